"""Delimited text and spreadsheets as rows of cells."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

from m2bridge.errors import InputError, quoted
from m2bridge.formats.files import check_size
from m2bridge.formats.headers import named_columns
from m2bridge.formats.options import Reading
from m2bridge.model.signs import weight
from m2bridge.model.source import MAX_EDGES, check_limit

Row = tuple[int, list[str]]
"""A line number, and the cells up to the last that is not empty."""

_SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
SPREADSHEET_ERROR = r"#(?:N/A|DIV/0!|REF!|NAME\?|VALUE!|NUM!|NULL!)"
_SAMPLE_ROWS = 200
_COMMENT = re.compile(rf'\s*"?(?!{SPREADSHEET_ERROR})(?:[#%]|//|--(?![0-9]))')
_COMMENT_WITH_GAP = re.compile(r'\s*"?(?:[#%]+|//|--)(?:\s|$)')
_HASHTAG_NAME = re.compile(
    r'^#?[^#%\n,;|]++[,;|] ?"?#[^\s#]|^[ \t]*#?[^#%\s]++[ \t]++#[^\s#]', re.MULTILINE
)
_TRAILING_COMMENT = re.compile(r'\s#(?:\s[^",;|\t]{0,500}+)?$')
_NETWORKX_DATA = re.compile(r"\s\{(?:'(?:sign|weight)': ([^,{}\n]+))?\}$")
_WORD = re.compile(r'"([^"]*)"|([^ \t\xa0]+)')
_MAX_SHEET_CELLS = 20_000_000


@dataclass
class Table:
    rows: list[Row]
    last_comment: list[str]
    """The cells of the comment just above the data, which may be a header."""


def from_text(text: str, reading: Reading) -> Table:
    check_limit(text.count("\n"), 2 * MAX_EDGES, "lines")
    lines = text.split("\n")
    declared = re.fullmatch(r'"?sep=(.)"?\s*', lines[0])
    # Where a second vertex is named #x, a line that starts with #x is an edge.
    comment = _COMMENT_WITH_GAP if "#" in text and _HASHTAG_NAME.search(text) else _COMMENT
    last_comment, has_data, comments = "", False, 0
    for index, line in enumerate(lines):
        if comment.match(line) or (declared and index == 0):
            last_comment = last_comment if has_data else line.lstrip('#%/- \t"')
            lines[index], comments = "", comments + 1
        elif line.strip():
            has_data = True
            if "#" in line:
                line = lines[index] = _TRAILING_COMMENT.sub("", line)
            if line.endswith("}"):
                lines[index] = _NETWORKX_DATA.sub(r" \1", line)
    sample = list(islice(filter(str.strip, lines), _SAMPLE_ROWS))
    separator = declared[1] if declared else max(_SEPARATORS, key=lambda s: _fit(sample, s))
    reading.details.append(f"separated by {_SEPARATORS.get(separator, quoted(separator))}")
    if comments:
        reading.details.append(f"comment lines skipped: {comments}")
    header = re.split(r"[\s,;|]+", last_comment.strip())
    return Table(list(_split(lines, separator)), header)


def _split(lines: Iterable[str], separator: str) -> Iterator[Row]:
    if separator == " ":
        for number, line in enumerate(lines, 1):
            if cells := [(inner or bare) for inner, bare in _WORD.findall(line)]:
                yield number, cells
        return
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    first = 1
    try:
        for cells in reader:
            if reader.line_num > first and len(cells) < 2:
                raise InputError(f"line {first}: a quotation mark is not closed")
            if reader.line_num > first and any(cell.count(separator) > 1 for cell in cells):
                raise InputError(f"line {first}: a quoted cell runs over several rows")
            if cells := _trimmed(cells):
                yield first, cells
            first = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {first}: {error}") from None


def _trimmed(cells: Iterable[str]) -> list[str]:
    trimmed = [cell.strip() for cell in cells]
    while trimmed and not trimmed[-1]:
        trimmed.pop()
    return trimmed


def _fit(sample: list[str], separator: str) -> tuple[int, int]:
    """How many lines split into an edge with a sign or under a header, and how many
    split at all.
    """
    rows = []
    for line in sample:
        try:
            rows += [cells for _, cells in _split([line], separator)]
        except InputError:
            continue
    if separator == " ":  # a comma inside a cell is either a decimal comma or the true separator
        rows = [
            cells
            for cells in rows
            if not any(
                re.search("[,;|]", cell) and (place < 2 or weight(cell) is None)
                for place, cell in enumerate(cells)
            )
        ]
    split = sum(len(cells) > 1 for cells in rows)
    if widths := [len(cells) for cells in rows[:20] if named_columns(cells)]:
        return sum(len(cells) == widths[0] for cells in rows), split
    signed = sum(len(cells) > 2 and weight(cells[2]) is not None for cells in rows)
    return signed if separator != " " or 2 * signed > split else 0, split


def from_workbook(data: bytes, reading: Reading) -> Table:
    try:
        check_size(sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist()))
        with warnings.catch_warnings(action="ignore"):
            sheets = _sheets(data, reading.sheet)
    except InputError:
        raise
    except Exception as error:  # openpyxl lets zip, XML and lookup errors through
        raise InputError(f"not a readable .xlsx workbook: {error}") from None
    if len(sheets) > 1:
        raise InputError(
            f"the sheets {', '.join(map(quoted, sheets))} all hold data; choose with --sheet"
        )
    reading.details.extend(f"sheet {quoted(title)}" for title in sheets)
    rows = next(iter(sheets.values()), [])
    return Table([row for row in rows if not _COMMENT_WITH_GAP.match(row[1][0])], [])


def _sheets(data: bytes, wanted: str | None) -> dict[str, list[Row]]:
    import openpyxl

    workbook = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    if wanted is not None and wanted not in workbook.sheetnames:
        raise InputError(
            f"--sheet {quoted(wanted)} is none of {', '.join(map(quoted, workbook.sheetnames))}"
        )
    sheets: dict[str, list[Row]] = {}
    seen = 0
    for sheet in workbook.worksheets if wanted is None else [workbook[wanted]]:
        sheet.reset_dimensions()  # some writers declare too small a range
        for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
            check_limit(seen := seen + len(values) + 1, _MAX_SHEET_CELLS, "cells")
            if cells := _trimmed("" if value is None else str(value) for value in values):
                sheets.setdefault(sheet.title, []).append((number, cells))
    return sheets
