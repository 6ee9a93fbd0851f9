"""Signed adjacency matrices, with or without labels."""

from collections.abc import Sequence

from m2bridge.errors import InputError, quoted
from m2bridge.formats.names import vertex_names
from m2bridge.formats.options import Reading
from m2bridge.formats.table import Row
from m2bridge.model import signs
from m2bridge.model.graph import SignedGraph

_TITLE_WITHIN = 5


def labelled_part(rows: list[Row]) -> tuple[list[str], list[Row]] | None:
    """The labels and the rest, if the same labels run along the top and down the side."""
    for top, (_, cells) in enumerate(rows[:_TITLE_WITHIN]):
        body = rows[top + 1 :]
        has_rows_above = any(len(above) >= len(cells) for _, above in rows[:top])
        if has_rows_above or len(body) < 2 or not 0 <= len(cells) - len(body) <= 1:
            continue
        labels, side = cells[-len(body) :], [row[0] for _, row in body]
        # Without an empty or textual corner, numbers could be a first row of entries.
        has_corner = len(cells) > len(body) and signs.weight(cells[0]) is None
        if not has_corner and max(len(row) for _, row in body) <= len(cells):
            continue
        if sorted(labels) != sorted(side) and list(map(str.casefold, labels)) == list(
            map(str.casefold, side)
        ):
            labels = side
        if len(set(side)) == len(side) and sorted(labels) == sorted(side):
            by_label = {row[0]: (number, row[1:]) for number, row in body}
            entries = (cell for _, row in by_label.values() for cell in row)
            if not cells[0] or all(not cell or signs.weight(cell) is not None for cell in entries):
                return labels, [by_label[label] for label in labels]
    return None


def could_be_matrix(rows: list[Row]) -> bool:
    """A square table of numbers.

    Two or three columns are an edge list unless they look like a matrix.
    """
    size = len(rows)
    if size < 2 or any(len(cells) != size for _, cells in rows):
        return False
    values = [[signs.weight(cell) for cell in cells] for _, cells in rows]
    if any(value is None for row in values for value in row):
        return False
    symmetric = all(rows[i][1][j] == rows[j][1][i] for i in range(size) for j in range(i))
    is_small = all(
        cell.lstrip("+-−")[:1].isdigit() and abs(signs.weight(cell) or 0) <= 1
        for _, r in rows
        for cell in r
    )
    has_zero = any(0 in row for row in values)
    return (
        size > 3
        or (is_small and has_zero)
        or (symmetric and not any(values[i][i] for i in range(size)))
    )


def read_adjacency(rows: list[Row], reading: Reading) -> SignedGraph:
    labels: Sequence[str] = [str(number) for number in range(1, len(rows) + 1)]
    if labelled := labelled_part(rows):
        labels, rows = labelled
    elif len(rows) > 1 and len(rows[0][1]) == len(rows) - 1 == len(set(rows[0][1])):
        labels, rows = rows[0][1], rows[1:]
    elif rows and all(
        len(cells) == len(rows) + 1 and signs.weight(cells[0]) is None for _, cells in rows
    ):
        labels, rows = (
            [cells[0] for _, cells in rows],
            [(number, cells[1:]) for number, cells in rows],
        )
    if len(set(labels)) < len(labels):
        raise InputError("two vertices of the adjacency matrix have the same label")
    arcs = {}
    for i, (number, cells) in enumerate(rows):
        if len(cells) > len(rows) or (len(cells) < len(rows) and not labelled):
            raise InputError(
                f"line {number} has {len(cells)} entries, but an "
                f"adjacency matrix of {len(rows)} rows is square"
            )
        for j, cell in enumerate(cells):
            if cell not in ("", "0", ".") and (value := signs.weight(cell)) != 0:
                if value is None or (i == j and cell == "-"):
                    raise InputError(
                        f"line {number}, column {j + 1}: {quoted(cell)} is not a sign or 0"
                    )
                arcs[i, j] = value
    if all(arcs.get((j, i), 0) * value > 0 for (i, j), value in arcs.items()):
        arcs = {(i, j): value for (i, j), value in arcs.items() if i <= j}
    elif any(i < j for i, j in arcs) and any(i > j for i, j in arcs):
        reading.notes.append(
            "the matrix is not symmetric, so each entry is an edge (see --merge-reciprocal)"
        )
    if reading.signs == "parity":
        raise InputError("--signs parity does not suit an adjacency matrix, where 0 means no edge")
    unsigned = set(arcs.values()) == {1}
    found, notes = signs.interpret(
        [None if unsigned else v for v in arcs.values()], reading.signs, str
    )
    reading.notes.extend(notes)
    reading.format = "adjacency"
    names = list(vertex_names(labels, reading).values())
    return SignedGraph(
        ((names[i], names[j], sign) for (i, j), sign in zip(arcs, found, strict=True)), names
    )
