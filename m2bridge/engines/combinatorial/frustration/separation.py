"""Negative cycles that a fractional removal fails to break, as shortest paths in the
double cover.
"""

import numpy as np

from m2bridge.budget import Budget
from m2bridge.engines.combinatorial.frustration.core import Core
from m2bridge.engines.combinatorial.jit import Array, Kernel, helper, next_ticket, stopped
from m2bridge.errors import DisagreementError

_STEP = 1e-6
"""Added to every length, so that among equal cycles the one with the fewest edges wins."""
_MAX_LENGTH = 200


def violated_cycles(
    core: Core, lengths: Array, flipped: Array, budget: Budget
) -> list[tuple[int, ...]]:
    """Cycles shorter than 1 that are negative once the `flipped` edges change sign.

    Every negative cycle has an edge that the best solution frustrates, so start from those.
    """
    negative = (core.weights < 0) ^ flipped
    closing = np.flatnonzero((core.frustrated(core.sides) ^ flipped) & (lengths < 1 - 1e-4))
    starts, heads, edges = core.adjacency
    # One search serves all the closing edges at a vertex, so give each edge to its busier end.
    ends = core.ends[closing]
    load = np.bincount(ends.ravel(), minlength=core.order)
    ends = np.where((load[ends[:, 0]] >= load[ends[:, 1]])[:, None], ends, ends[:, ::-1])
    order = np.argsort(ends[:, 0], kind="stable")
    closing, ends = closing[order], np.ascontiguousarray(ends[order])
    groups = np.flatnonzero(np.diff(ends[:, 0], prepend=-1, append=-1))
    targets = 2 * ends[:, 1] + (1 - negative[closing])
    found = np.zeros((len(closing), min(_MAX_LENGTH, core.order) + 2), np.int64)
    arcs = (starts, 2 * heads + negative[edges], edges, lengths + _STEP)
    states, room = 2 * core.order, 2 * len(heads) + 2

    def arguments() -> tuple[Array, ...]:
        scratch = (
            np.full(states, np.inf),
            np.zeros((4, states), np.int64),
            np.zeros(room),
            np.zeros(room, np.int64),
        )
        return *arcs, groups, ends[:, 0].copy(), targets, closing, *scratch, found

    _shortest_cycles.run(budget, 20 * len(groups) * len(heads), arguments)
    found = found[found[:, 0] > 0, : found[:, 0].max(initial=0) + 1]
    _check_negative_cycles(found, core, negative)
    return list(dict.fromkeys(tuple(sorted(row[1 : row[0] + 1])) for row in found.tolist()))


def _check_negative_cycles(found: Array, core: Core, negative: Array) -> None:
    """Every lower bound rests on these rows: each must meet every vertex evenly, and be odd."""
    listed = np.arange(found.shape[1] - 1) < found[:, :1]
    rows, edges = listed.nonzero()[0], found[:, 1:][listed]
    visits = np.sort((rows[:, None] * core.order + core.ends[edges]).ravel())
    if (visits[::2] != visits[1::2]).any() or not (np.bincount(rows, negative[edges]) % 2).all():
        raise DisagreementError("a cut for the frustration index is not a negative cycle")


@helper
def _push(keys: Array, items: Array, size: int, key: float, item: int) -> None:
    while size and keys[size - 1 >> 1] > key:
        keys[size], items[size] = keys[size - 1 >> 1], items[size - 1 >> 1]
        size = size - 1 >> 1
    keys[size], items[size] = key, item


@helper
def _drop_least(keys: Array, items: Array, size: int) -> None:
    """`size` is that of the heap afterwards."""
    place = 0
    while 2 * place + 1 < size:
        child = 2 * place + 1
        child += child + 1 < size and keys[child + 1] < keys[child]
        if keys[child] >= keys[size]:
            break
        keys[place], items[place] = keys[child], items[child]
        place = child
    keys[place], items[place] = keys[size], items[size]


@Kernel
def _shortest_cycles(
    starts: Array,
    heads: Array,
    edges: Array,
    lengths: Array,
    groups: Array,
    roots: Array,
    targets: Array,
    closing: Array,
    distances: Array,
    scratch: Array,
    keys: Array,
    items: Array,
    found: Array,
    control: Array,
) -> None:
    """Dijkstra's algorithm on the states 2 * vertex + parity.

    A row of `found` is a count, then edges.
    """
    last_edge, previous, touched, wanted = scratch[0], scratch[1], scratch[2], scratch[3]
    while not stopped(control):
        group = next_ticket(control)
        if group >= len(groups) - 1:
            break
        first, last, reach = groups[group], groups[group + 1], 0.0
        for index in range(first, last):
            wanted[targets[index]] = 1
            reach = max(reach, 1 - 1e-4 - lengths[closing[index]])
        source, missing = 2 * roots[first], last - first
        distances[source], touched[0], keys[0], items[0] = 0.0, source, 0.0, source
        size = count = 1
        while size and missing:
            distance, state = keys[0], items[0]
            size -= 1
            _drop_least(keys, items, size)
            if distance > distances[state]:
                continue
            missing -= wanted[state]
            for arc in range(starts[state >> 1], starts[(state >> 1) + 1]):
                onward, longer = heads[arc] ^ state & 1, distance + lengths[edges[arc]]
                if longer < reach and longer < distances[onward]:
                    if distances[onward] == np.inf:
                        touched[count] = onward
                        count += 1
                    distances[onward], last_edge[onward], previous[onward] = (
                        longer,
                        edges[arc],
                        state,
                    )
                    _push(keys, items, size, longer, onward)
                    size += 1
        for index in range(first, last):
            wanted[targets[index]] = 0
            if distances[targets[index]] + lengths[closing[index]] < 1 - 1e-4:
                _simple_cycle(
                    targets[index], source, closing[index], last_edge, previous, found[index]
                )
        for place in range(count):
            distances[touched[place]] = np.inf


@helper
def _simple_cycle(
    target: int, source: int, closing: int, last_edge: Array, previous: Array, row: Array
) -> None:
    """The path and its closing edge; or, if the path meets a vertex twice, the cycle in between."""
    start, stop, count, state = target, source, 0, target
    while state != source and stop == source:
        state = previous[state]
        earlier = target
        while earlier != state:
            if earlier == state ^ 1:
                start, stop, closing = earlier, state, -1
            earlier = previous[earlier]
    while start != stop and count + 2 < len(row):
        count += 1
        row[count], start = last_edge[start], previous[start]
    if start == stop:
        row[0], row[count + 1] = count + (closing >= 0), closing
