"""Circuits, grown an element at a time, at a cost that follows their number."""

from itertools import pairwise
from math import comb

import numpy as np

from m2bridge.budget import Budget
from m2bridge.engines.combinatorial.jit import Array, Kernel, helper, next_ticket, stopped
from m2bridge.engines.combinatorial.matroids import arithmetic
from m2bridge.engines.combinatorial.matroids.arithmetic import cross
from m2bridge.engines.combinatorial.matroids.rank_table import BASE
from m2bridge.errors import TooLargeError
from m2bridge.model.matrix import Matrix

MAX_WORKSPACE = 50_000_000
MEAN_LENGTH = 24


def too_many(cap: int) -> TooLargeError:
    return TooLargeError(
        f"the list is longer than the cap of {cap:,} sets of {MEAN_LENGTH} elements on average"
    )


def of_matrix(matrix: Matrix, dual: bool, cap: int, budget: Budget) -> list[list[int]]:
    """The circuits, or the cocircuits, with elements counted from 0 and in no order."""
    entries, rows, columns, field = arithmetic.standard_form(matrix)
    if dual:
        entries, rows, columns = entries.T, columns, rows
    depth = len(rows) + 2
    if depth * entries.size > MAX_WORKSPACE:
        raise TooLargeError(f"a connected part has {matrix.width:,} elements")
    most = min(cap, comb(matrix.width, len(rows) + 1))
    outputs: list[tuple[Array, Array]] = []

    def arguments() -> tuple[Array, ...]:
        minors = np.zeros((depth, *entries.shape), entries.dtype)
        row_stack = np.zeros((depth, len(rows)), np.int64)
        column_stack = np.zeros((depth, len(columns)), np.int64)
        minors[0], row_stack[0], column_stack[0] = entries, rows, columns
        room = min(cap * MEAN_LENGTH, most * (len(rows) + 1))
        outputs.append((np.empty(room, np.int32), np.zeros(most + 1, np.int64)))
        return minors, row_stack, column_stack, np.zeros(depth, np.int64), field, *outputs[-1]

    counts = _grow.run(budget, min(2**matrix.width, 10**18) * max(1, entries.size), arguments)
    lengths = sum(int(ends[count]) for count, (_, ends) in zip(counts, outputs, strict=True))
    if min(counts) < 0 or sum(counts) > cap or lengths > cap * MEAN_LENGTH:
        raise too_many(cap)
    circuits = []
    for count, (elements, ends) in zip(counts, outputs, strict=True):
        listed = elements[: ends[count]].tolist()
        circuits += [listed[start:end] for start, end in pairwise(ends[: count + 1].tolist())]
    return circuits


def of_rank_table(table: Array, dual: bool, cap: int, budget: Budget) -> list[list[int]]:
    """For a matroid with no matrix: the dependent sets whose subsets are all independent."""
    size, found = len(table).bit_length() - 1, []

    def independent(subsets: Array) -> Array:
        if dual:
            return np.asarray(table[subsets ^ (len(table) - 1)] == table[-1])
        return np.asarray(table[subsets] == np.bitwise_count(subsets) + BASE)

    for start in range(0, len(table), 1 << 20):
        budget.check()
        subsets = np.arange(start, min(start + (1 << 20), len(table)))
        subsets = subsets[~independent(subsets)]
        for bit in range(size):
            subsets = subsets[(subsets >> bit & 1 == 0) | independent(subsets & ~(1 << bit))]
        found += [[e for e in range(size) if subset >> e & 1] for subset in subsets.tolist()]
        if len(found) > cap:
            raise too_many(cap)
    return found


@helper
def _branch_column(minor: Array, chosen: int, width: int) -> int:
    """A column in the sparsest chosen row, or -1 if that row is zero."""
    fewest, branch = width + 1, width - 1
    for row in range(chosen):
        count, last = 0, -1
        for column in range(width):
            if minor[row, column] != 0:
                count, last = count + 1, column
        if count < fewest:
            fewest, branch = count, last
    return branch


@Kernel
def _grow(
    minors: Array,
    rows: Array,
    columns: Array,
    widths: Array,
    field: Array,
    elements: Array,
    ends: Array,
    control: Array,
) -> int:
    """The circuits through the chosen elements, which label the first `depth` rows of [I | A].

    A row is a cocircuit, and a circuit never meets a cocircuit in one element. So take a column
    from a chosen row: either it is chosen too, or it is deleted. Returns -1 when out of room.
    """
    height = rows.shape[1]
    depth = count = branch = 0
    widths[0] = columns.shape[1]
    ticket = next_ticket(control)
    while depth >= 0 and not stopped(control):
        minor, width = minors[depth], widths[depth]
        j = _branch_column(minor, depth, width)
        if j < 0:
            depth -= 1
            continue
        i = depth
        while i < height and minor[i, j] == 0:
            i += 1
        mine = True
        if depth <= 1 and (depth == 1 or i == height):
            branch += 1
            mine = branch > ticket
            if mine:
                ticket = next_ticket(control)
        if mine and i == height:
            row = 0
            while row < depth and minor[row, j] != 0:
                row += 1
            if row == depth:
                end = ends[count]
                if count + 1 == len(ends) or end + depth >= len(elements):
                    return -1
                for row in range(depth):
                    elements[end + row] = rows[depth, row]
                elements[end + depth] = columns[depth, j]
                count += 1
                ends[count] = end + depth + 1
        elif mine:
            _pivot(minor, minors[depth + 1], depth, width, i, j, field)
            for row in range(height):
                rows[depth + 1, row] = rows[depth, depth if row == i else row]
            for column in range(width):
                columns[depth + 1, column] = columns[depth, column]
            rows[depth + 1, depth], columns[depth + 1, j] = columns[depth, j], rows[depth, i]
            widths[depth + 1] = width
        for row in range(height):
            minor[row, j] = minor[row, width - 1]
        columns[depth, j], widths[depth] = columns[depth, width - 1], width - 1
        depth += mine and i < height
    return count


@helper
def _pivot(
    source: Array, target: Array, place: int, width: int, i: int, j: int, field: Array
) -> None:
    """Exchange row i with column j, up to the scale of each row, and swap row i with `place`."""
    lead = source[i, j]
    for row in range(len(source)):
        old = i if row == place else place if row == i else row
        factor = source[old, j]
        if old == i or factor == 0:
            for column in range(width):
                target[row, column] = source[old, column]
        else:
            for column in range(width):
                target[row, column] = cross(
                    source[old, column], lead, factor, source[i, column], field
                )
        target[row, j] = 1 if old == i else cross(0, 0, factor, 1, field)
