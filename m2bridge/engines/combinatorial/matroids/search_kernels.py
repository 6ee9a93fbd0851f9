"""One level of the search in search.py, in two ways.

The matrix is [I | A | T]. For each choice W of w rows, both kernels look for the r-dimensional
subspace of their span with the fewest non-zero columns in A, among those of rank r on T (if T
has columns). `result` holds the weight to beat, counting w for I, then the ticket that beat it.
`support` marks the columns of [I | A] for that subspace.
"""

from m2bridge.engines.combinatorial.jit import Array, Kernel, helper, next_ticket, popcount, stopped
from m2bridge.engines.combinatorial.matroids.arithmetic import (
    contract,
    cross,
    parallel_classes,
    rank_in_place,
)


@helper
def _advance(chosen: Array, height: int) -> bool:
    """Step to the next choice of rows in lexicographic order; False after the last."""
    place = len(chosen) - 1
    while place >= 0 and chosen[place] == height - len(chosen) + place:
        place -= 1
    if place < 0:
        return False
    chosen[place] += 1
    for later in range(place + 1, len(chosen)):
        chosen[later] = chosen[later - 1] + 1
    return True


@helper
def _next_choice(chosen: Array, height: int, cursor: Array, control: Array) -> bool:
    """`cursor` holds the choices passed, the end of this ticket's share, and a share's length."""
    wanted = cursor[0] + 1
    if wanted > cursor[1]:
        wanted = next_ticket(control) * cursor[2] + 1
        cursor[1] = wanted + cursor[2] - 1
    while cursor[0] < wanted:
        if cursor[0] and not _advance(chosen, height):
            return False
        cursor[0] += 1
    return not stopped(control)


@helper
def _record(
    weight: int, chosen: Array, height: int, cursor: Array, result: Array, support: Array
) -> None:
    result[0], result[1] = weight, cursor[0]
    for row in range(height):
        support[row] = 0
    for row in chosen:
        support[row] = 1


@Kernel
def through_flats(
    entries: Array,
    width: int,
    dimension: int,
    field: Array,
    chosen: Array,
    minors: Array,
    scratch: Array,
    cursor: Array,
    result: Array,
    support: Array,
    control: Array,
) -> None:
    """Contract w - r parallel classes of A, in increasing order. The cost ignores the field.

    A class passed over stays in the support, which prunes the search.
    """
    height, level = len(entries), len(chosen)
    last = level - dimension
    while _next_choice(chosen, height, cursor, control):
        for row in range(level):
            for column in range(entries.shape[1]):
                minors[0, row, column] = entries[chosen[row], column]
        depth, start, entering = 0, 0, True
        while depth >= 0 and not stopped(control):
            minor, leaders, sizes = minors[depth], scratch[depth, 0, :width], scratch[depth, 1]
            state = scratch[depth, 2]  # the next column, the weight passed over, the whole weight
            if entering:
                parallel_classes(minor, level - depth, leaders, sizes, field)
                state[0], state[1], state[2] = start, level, level
                for column in range(width):
                    sizes[column] = 0
                    if leaders[column] >= 0:
                        sizes[leaders[column]] += 1
                        state[1] += leaders[column] < start
                        state[2] += 1
                entering = False
            if depth == last:
                if state[2] < result[0] and (
                    width == minor.shape[1]
                    or rank_in_place(minor, dimension, width, field) == dimension
                ):
                    _record(state[2], chosen, height, cursor, result, support)
                    for column in range(width):
                        support[height + column] = leaders[column] >= 0
                depth -= 1
                continue
            while state[0] < width and state[1] < result[0] and not entering:
                column = state[0]
                state[0] += 1
                state[1] += sizes[column]
                entering = sizes[column] > 0 and (
                    depth + 1 < last or state[2] - sizes[column] < result[0]
                )
            if entering:
                start = state[0]
                contract(minor, minors[depth + 1], level - depth, start - 1, field)
            depth += 1 if entering else -1


@Kernel
def through_subspaces(
    multiples: Array,
    packing: Array,
    tails: Array,
    dimension: int,
    field: Array,
    chosen: Array,
    words: Array,
    unions: Array,
    stack: Array,
    tail_rows: Array,
    cursor: Array,
    result: Array,
    support: Array,
    control: Array,
) -> None:
    """Build each reduced echelon basis with no zero column, a digit at a time, last pivot first.

    multiples[row, digit] is that multiple of a row of A, packed into lanes of words, a word for
    each power of the field's generator. Each vector reads its digits from the last position
    down to its pivot, for which the digit q stands. A vector that reaches the weight to beat
    ends the branch.
    """
    height, order, length = multiples.shape
    prime, degree, bits, lanes, ones = packing[0], packing[1], packing[2], packing[3], packing[4]
    tops, level = ones << bits - 1, len(chosen)
    while _next_choice(chosen, height, cursor, control):
        depth = 0
        stack[0, 0], stack[0, 1], stack[0, 2], stack[0, 3], stack[0, 4] = -1, 0, level - 1, 0, 0
        while depth >= 0 and not stopped(control):
            stack[depth, 0] += 1
            digit, vector, position = stack[depth, 0], stack[depth, 1], stack[depth, 2]
            pivots, covered, bit = stack[depth, 3], stack[depth, 4], 1 << position
            later = dimension - 1 - vector
            if digit < order and position == later:
                digit = stack[depth, 0] = order
            elif digit == 0 and later == 0 and not covered & bit:
                continue
            elif digit > 0 and pivots & bit:
                digit = order + 1
            if digit > order or (
                digit == order and (pivots & (2 * bit - 1) or (later == 0 and position))
            ):
                depth -= 1
                continue
            row, before, after = (
                multiples[chosen[position], 1 if digit == order else digit],
                words[depth],
                words[depth + 1],
            )
            for i in range(length):
                total = before[i] + row[i]
                after[i] = total - ((total + tops - prime * ones & tops) >> bits - 1) * prime
            if digit == order:
                weight = level
                for block in range(length // degree):
                    union = unions[vector, block]
                    for plane in range(degree):
                        union |= after[block * degree + plane] + tops - ones & tops
                        after[block * degree + plane] = 0
                    unions[vector + 1, block] = union
                    weight += popcount(union)
                if weight >= result[0]:
                    continue
                if later == 0:
                    if _independent_on_tails(tails, chosen, stack, depth, order, tail_rows, field):
                        _record(weight, chosen, height, cursor, result, support)
                        for column in range(len(support) - height):
                            top = column % lanes * bits + bits - 1
                            support[height + column] = unions[dimension, column // lanes] >> top & 1
                    continue
                vector, position, pivots = vector + 1, level, pivots | bit
            depth += 1
            stack[depth, 0], stack[depth, 1], stack[depth, 2] = -1, vector, position - 1
            stack[depth, 3], stack[depth, 4] = pivots, covered | bit if digit else covered


@helper
def _independent_on_tails(
    tails: Array, chosen: Array, stack: Array, depth: int, order: int, rows: Array, field: Array
) -> bool:
    for column in range(tails.shape[1]):
        for vector in range(len(rows)):
            rows[vector, column] = 0
        for step in range(depth + 1):
            digit, vector = 1 if stack[step, 0] == order else stack[step, 0], stack[step, 1]
            entry = tails[chosen[stack[step, 2]], column]
            rows[vector, column] = cross(rows[vector, column], 1, digit, entry, field)
    return tails.shape[1] == 0 or rank_in_place(rows, len(rows), 0, field) == len(rows)
