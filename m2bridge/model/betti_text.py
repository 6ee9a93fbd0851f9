"""Betti tables as people paste them from Macaulay2."""

import re
from dataclasses import dataclass, field

from m2bridge.errors import InputError, quoted

MAX_DEGREE = 10_000

Triple = tuple[int, int, int]
Line = tuple[int, list[str]]
"""A line number and the cells on that line."""

_OUTPUT_LABEL = re.compile(r"^\s*o+[0-9]+\s*=")
_FURNITURE = re.compile(r"^\s*(?:[io]+[0-9]+\s*:|--\s*[^-\s]|```)")
_RULE = re.compile(r"\s*-{3,}\s*")
_ROW = re.compile(r"\s*(total|-?[0-9]{1,9})\s*:(.*)")
_KEYED = re.compile(r"\((-?[0-9]{1,9}),\{[-0-9,]*\},(-?[0-9]{1,9})\)=>(-?[0-9]{1,999})")
_INTEGER = re.compile(r"-?[0-9]{1,999}")


@dataclass
class _Block:
    header: Line | None
    totals: Line | None = None
    rows: dict[int, Line] = field(default_factory=dict)

    def lines(self) -> list[Line]:
        return [line for line in (self.header, self.totals, *self.rows.values()) if line]


def read_betti_numbers(text: str) -> list[Triple]:
    """The triples (i, j, beta_ij) of the one table in `text`."""
    lines = [
        (number, "" if _FURNITURE.match(line) else _OUTPUT_LABEL.sub("", line))
        for number, line in enumerate(text.replace("−", "-").lstrip("\ufeff").splitlines(), 1)
    ]
    keyed = any("=>" in line or "BettiTally" in line for _, line in lines)
    has_rows = any(_ROW.fullmatch(line) for _, line in lines)
    triples = _read_keyed(lines) if keyed and not has_rows else _read_grid(lines)
    if any(max(abs(i), abs(j)) > MAX_DEGREE for i, j, _ in triples):
        raise InputError(f"a degree in the table is over the limit of {MAX_DEGREE:,}")
    return triples


def _read_keyed(lines: list[tuple[int, str]]) -> list[Triple]:
    """The output of `peek` or `toString`: keys (i, multidegree, j)."""
    text = "".join("".join(line.split()) for _, line in lines if not _RULE.fullmatch(line))
    if text.count("BettiTally") > 1:
        raise InputError("the text holds more than one table; give one at a time")
    rest = re.sub(r"new|(?:Multigraded)?BettiTally|from|[{},]", "", _KEYED.sub("", text))
    if rest or text.count("{") != text.count("}"):
        fault = f"cannot read {quoted(rest)}" if rest else "a brace is not closed"
        raise InputError(f"{fault}; expected entries such as (1,{{2}},2) => 3")
    return [(int(i), int(j), int(count)) for i, j, count in _KEYED.findall(text)]


def _read_grid(lines: list[tuple[int, str]]) -> list[Triple]:
    triples: list[Triple] = []
    seen: list[int] = []
    for block in _blocks(lines):
        first, *others = block.lines()
        for number, cells in others:
            if len(cells) != len(first[1]):
                raise InputError(
                    f"line {number} has {len(cells)} entries, but "
                    f"line {first[0]} has {len(first[1])}"
                )
        start = seen[-1] + 1 if seen else 0
        columns = _numbers(block.header) if block.header else range(start, start + len(first[1]))
        if len({*seen, *columns}) < len(seen) + len(columns):
            raise InputError(f"line {first[0]} repeats a column; give one table at a time")
        seen.extend(columns)
        if seen and seen != list(range(seen[0], seen[0] + len(seen))):
            raise InputError(f"line {first[0]}: the columns are not consecutive")
        triples.extend(_block_entries(block, list(columns)))
    return triples


def _block_entries(block: _Block, columns: list[int]) -> list[Triple]:
    triples = []
    for row, line in block.rows.items():
        for i, count in zip(columns, _numbers(line), strict=True):
            if count < 0:
                raise InputError(f"line {line[0]}: the entry {count} in column {i} is negative")
            triples.append((i, i + row, count))
    if block.totals:
        for i, total in zip(columns, _numbers(block.totals), strict=True):
            found = sum(count for column, _, count in triples if column == i)
            if found != total:
                raise InputError(
                    f"line {block.totals[0]}: column {i} adds up "
                    f"to {found}, but its total is {total}"
                )
    return triples


def _blocks(lines: list[tuple[int, str]]) -> list[_Block]:
    """Blocks with row labels, each extended by any unlabelled blocks that continue it."""
    blocks: list[_Block] = []
    loose: list[Line] = []
    for number, line in lines:
        if not (match := _ROW.fullmatch(line)):
            if line.strip() and not _RULE.fullmatch(line):
                loose.append((number, line.split()))
            continue
        label, cells = match[1], (number, match[2].split())
        if loose or not blocks or label == "total" or int(label) in blocks[-1].rows:
            header = loose.pop() if loose else None
            if header is None and blocks and not blocks[-1].header:
                raise InputError(f"line {number} starts a second table; give one at a time")
            _continue(blocks, loose)
            if header is None and blocks:
                raise InputError(f"line {number} starts a block with no column numbers above it")
            blocks.append(_Block(header))
        if label == "total":
            blocks[-1].totals = cells
        else:
            blocks[-1].rows[int(label)] = cells
    if not blocks:
        raise InputError("no Betti table found: expected a line 'total:' and rows such as '0: 1 .'")
    _continue(blocks, loose)
    return blocks


def _continue(blocks: list[_Block], loose: list[Line]) -> None:
    targets = blocks[-1].lines() if blocks else []
    if loose and (not targets or len(loose) % len(targets)):
        raise InputError(
            f"line {loose[0][0]} is not part of a table: {quoted(' '.join(loose[0][1]))}"
        )
    for index, (_, cells) in enumerate(loose):
        targets[index % len(targets)][1].extend(cells)
    loose.clear()


def _numbers(line: Line) -> list[int]:
    number, cells = line
    for cell in cells:
        if cell not in (".", "-") and not _INTEGER.fullmatch(cell):
            raise InputError(f"line {number}: {quoted(cell)} is not a whole number or a dot")
    return [0 if cell in (".", "-") else int(cell) for cell in cells]
