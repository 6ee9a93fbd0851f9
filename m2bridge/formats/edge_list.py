"""A table with an edge on each row."""

import re
from itertools import chain

from m2bridge.errors import InputError, quoted
from m2bridge.formats.headers import Columns, named_columns, plain, sign_column
from m2bridge.formats.names import vertex_names
from m2bridge.formats.options import Reading
from m2bridge.formats.table import SPREADSHEET_ERROR, Row, Table
from m2bridge.model import signs
from m2bridge.model.graph import SignedGraph

_HEADER_WITHIN = 20
_SAMPLE_ROWS = 2000
_SPREADSHEET_ERROR = re.compile(SPREADSHEET_ERROR)
_NUMERAL = re.compile(r"[-+−]?[0-9][0-9.,/]*")
_NEVER_SIGNS = re.compile(r"id|index|key|time.*|date.*|year|[xyz]|lat.*|lon.*|")
_HINT = "name the columns with --columns SOURCE,TARGET,SIGN"


def read_edges(table: Table, reading: Reading) -> SignedGraph:
    rows, header, columns = _layout(table, reading)
    if not rows:
        raise InputError("the file has no edges")
    source, target, sign = columns
    width = len(header) if header else max(3, len(rows[0][1]))
    for number, cells in rows:
        if len(cells) > width:
            raise InputError(f"line {number} has {len(cells)} cells, where {width} were expected")
        if len(cells) <= max(source, target) or not cells[source] or not cells[target]:
            raise InputError(f"line {number} does not name two vertices: {quoted(' '.join(cells))}")
        if error := _SPREADSHEET_ERROR.match(cells[source]) or _SPREADSHEET_ERROR.match(
            cells[target]
        ):
            raise InputError(f"line {number}: {error[0]} is a spreadsheet's error, not a vertex")
    values = [_cell(cells, sign) or None for _, cells in rows]
    if header and sign is not None and not any(values) and not reading.signs:
        raise InputError(f"line {rows[0][0]} has no sign, nor has any other; see --signs")
    found, notes = signs.interpret(values, reading.signs, lambda index: f"line {rows[index][0]}")
    reading.notes.extend(notes)
    shown = [quoted(header[c]) if header else str(c + 1) for c in columns if c is not None]
    reading.details.append(f"{'' if header else 'no header, '}columns {', '.join(shown)}")
    names = vertex_names(
        chain.from_iterable((cells[source], cells[target]) for _, cells in rows), reading
    )
    edges = ((names[c[source]], names[c[target]], s) for (_, c), s in zip(rows, found, strict=True))
    numbered = all(isinstance(name, int) for name in names.values())
    return SignedGraph(edges, sorted(names.values()) if numbered else ())  # type: ignore[type-var]


def _cell(cells: list[str], column: int | None) -> str:
    return cells[column] if column is not None and column < len(cells) else ""


def _layout(table: Table, reading: Reading) -> tuple[list[Row], list[str] | None, Columns]:
    """The rows of data, the header if there is one, and what each column holds."""
    rows, wanted = table.rows, reading.columns
    by_number = wanted and all(
        name.isdecimal() and 0 < len(name) < 9 and int(name) for name in wanted
    )
    place, columns = _find_header(rows, None if by_number else wanted)
    header = None
    if place is not None:
        for number, cells in rows[:place]:
            if (
                len(cells) > 2
                and signs.weight(cells[2]) is not None
                and len(cells) == len(rows[place][1])
            ):
                raise InputError(f"line {number} looks like an edge, but is above the header")
        header, rows = rows[place][1], rows[place + 1 :]
        if place:
            reading.details.append("title skipped")
        if len(header) == 2 and not wanted:
            reading.notes.append(
                f"line {table.rows[place][0]} is taken as a header and not as an edge"
            )
        if repeat := next((number for number, cells in rows if cells == header), None):
            raise InputError(f"line {repeat} repeats the header")
    elif (
        rows
        and len(table.last_comment) == len(rows[0][1])
        and (columns := named_columns(table.last_comment))
    ):
        header = table.last_comment
    if wanted and by_number:
        source, target, *sign = (int(name) - 1 for name in wanted)
        if rows and max([source, target, *sign]) >= max(len(cells) for _, cells in rows):
            raise InputError(f"--columns {','.join(wanted)} names a column that no row has")
        return rows, header, Columns(source, target, next(iter(sign), None))
    if header is None or columns is None:
        while len(rows) > 1 and _is_title(rows[0][1]):
            reading.details.append(f"line {rows[0][0]} skipped as a title")
            rows = rows[1:]
        if rows:
            _check_plain_layout(rows, reading)
        return rows, None, Columns(0, 1, 2 if any(len(cells) > 2 for _, cells in rows) else None)
    if not wanted and reading.signs not in ("positive", "negative"):
        columns = columns._replace(sign=_best_sign_column(rows, header, columns, reading))
    return rows, header, columns


def _is_title(cells: list[str]) -> bool:
    """Several words in one cell, which are not an edge written with spaces."""
    words = cells[0].split()
    return (
        len(cells) == 1 and len(words) > 1 and all(signs.weight(word) is None for word in words[:3])
    )


def _find_header(rows: list[Row], wanted: list[str] | None) -> tuple[int | None, Columns | None]:
    for place, (_, cells) in enumerate(rows[:_HEADER_WITHIN]):
        if wanted:
            names = [cell.casefold() for cell in cells]
            if all(name.casefold() in names for name in wanted):
                source, target, *rest = (names.index(name.casefold()) for name in wanted)
                return place, Columns(source, target, next(iter(rest), None))
        elif (columns := named_columns(cells)) and (
            len(cells) > 2 or _are_labels(cells, rows, place)
        ):
            return place, columns
    if wanted:
        raise InputError(f"--columns {','.join(wanted)}: no header has these names")
    # Unknown names are a header over numbered vertices, or beside a known name for the sign.
    for place, (_, cells) in enumerate(rows[:_HEADER_WITHIN]):
        below = [row for _, row in rows[place + 1 : _SAMPLE_ROWS]]
        if any(signs.weight(cell) is not None for cell in cells) or not below:
            break
        sign = sign_column(cells)
        others = [column for column in range(len(cells)) if column != sign]
        numbered = all(_NUMERAL.fullmatch(cell) for row in below for cell in row[:2])
        if sign is not None and len(cells) == 3:
            return place, Columns(others[0], others[1], sign)
        if numbered and len(cells) == len(below[0]) <= 3 and len(cells) > 1:
            return place, Columns(0, 1, 2 if len(cells) == 3 else None)
    return None, None


def _are_labels(cells: list[str], rows: list[Row], place: int) -> bool:
    """Vertices may be called u and v; then those names come again, or edges come before them."""
    others = rows[:place] + rows[place + 1 :]
    edges_above = any(len(row) == 2 for _, row in rows[:place])
    return not edges_above and not any(cell in cells for _, row in others for cell in row)


def _carries_signs(rows: list[Row], column: int) -> bool:
    """Whether some cell is negative, or is a sign written as a word or a symbol."""
    cells = {_cell(row, column) for _, row in rows}
    return any((number := signs.weight(c)) and (number < 0 or not c[-1].isdigit()) for c in cells)


def _best_sign_column(
    rows: list[Row], header: list[str], columns: Columns, reading: Reading
) -> int | None:
    """A column called `sign`; else the only one that has signs in it; else one called `weight`."""
    if columns.sign is not None and "sign" in plain(header[columns.sign]):
        return columns.sign
    others = [
        c
        for c, name in enumerate(header)
        if c not in columns[:2] and not _NEVER_SIGNS.fullmatch(plain(name))
    ]
    signed = [column for column in others if _carries_signs(rows, column)]
    if columns.sign in signed or (columns.sign is not None and not signed):
        return columns.sign
    if len(signed) > 1:
        raise InputError(
            f"{' and '.join(quoted(header[c]) for c in signed)} could each hold the signs; {_HINT}"
        )
    if not signed:
        signed = [c for c in others if {_cell(row, c) for _, row in rows} <= {"0", "1", "+1"}][:1]
    if signed:
        reading.notes.append(
            f"the signs are taken from the column {quoted(header[signed[0]])} (see --columns)"
        )
    elif others:
        reading.notes.append(
            f"the column {quoted(header[others[0]])} is not read as signs (see --columns)"
        )
    return next(iter(signed), None)


def _check_plain_layout(rows: list[Row], reading: Reading) -> None:
    """With no header the columns are source, target, sign. Refuse a table that says otherwise."""
    sample, (first, cells) = rows[:_SAMPLE_ROWS], rows[0]
    for column in (0, 1) if reading.format != "edges" else ():
        values = [(number, _cell(row, column)) for number, row in sample]
        negative = next(
            (n for n, cell in values if _NUMERAL.fullmatch(cell) and cell[0] in "-−"), None
        )
        symbols = sum(bool(signs.weight(cell)) and not cell[-1].isdigit() for _, cell in values)
        if negative or 2 * symbols > len(values):
            raise InputError(
                f"line {negative or first}: column {column + 1} "
                f"holds signs and not vertices; {_HINT}, "
                "or give --format matrix, adjacency or edges"
            )
    if len(cells) <= 3:
        return
    extra = [cell for _, row in sample for cell in row[3:]]
    if reading.format != "edges" and all(
        re.fullmatch(r"[-+−]?[0-9a]{1,3}(/[0-9]+)?", cell) for cell in extra
    ):
        raise InputError(
            f"line {first} has {len(cells)} numbers and no "
            f"header: give --format matrix for the rows "
            "of a matrix, --format adjacency, or --format edges"
        )
    if not _carries_signs(rows, 2) and any(
        _carries_signs(rows, c) for c in range(3, min(len(cells), 20))
    ):
        raise InputError(f"line {first}: the signs seem to come after column 3; {_HINT}")
    reading.details.append("later columns ignored")
