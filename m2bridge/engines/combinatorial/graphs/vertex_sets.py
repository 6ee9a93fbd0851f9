"""Cogirths and edge connectivities by a recurrence over sets of vertices.

The r-th cogirth removes all edges but those kept by r disjoint balanced sets of vertices and by
a free remainder. With keep(T) the most edges of a balanced subgraph on T,
    best(S, r) = max of keep(T) + best(S - T, r - 1), over the T that hold the least vertex of S.
Only connected T matter, and only those that could beat a first solution.
"""

from functools import lru_cache

import numpy as np

from m2bridge.budget import Budget
from m2bridge.engines.combinatorial.graphs.structure import Frame
from m2bridge.engines.combinatorial.hierarchy import Hierarchy
from m2bridge.engines.combinatorial.jit import Array, Kernel, next_ticket, popcount, stopped

METHOD = "a recurrence over vertex subsets"
MAX_VERTICES = 24
MAX_EDGES = 16_000
PRUNE_FROM = 12
"""The number of vertices from which bounds pay for themselves."""
_NONE = -16_383
"""Stays negative when every edge is added, and within 16 bits when doubled."""
_TICKET_BITS = 6


def estimate(frame: Frame) -> float:
    if frame.order > MAX_VERTICES or len(frame.links) > MAX_EDGES:
        return float("inf")
    return float(3**frame.order * 5e-10 + 2**frame.order * 3e-7)


def memory(frame: Frame) -> float:
    return (2 * frame.order + 40) << frame.order if frame.order <= MAX_VERTICES else 0


def hierarchy(frame: Frame, budget: Budget) -> Hierarchy:
    order, rank = frame.order, len(frame.basis)
    counts = np.zeros((2, order, order), np.int64)
    for u, v, sign in frame.links:
        counts[int(sign < 0), max(u, v), min(u, v)] += 1
    neighbours = (counts.any(axis=0) | counts.any(axis=0).T) @ (1 << np.arange(order))
    inside, lean = np.zeros((2, 1 << order), np.int16)
    connected, keep = np.zeros(1 << order, np.bool_), np.full(1 << order, _NONE, np.int16)
    camp = np.zeros(1 << order, np.int32)
    _tabulate.run(
        budget, order << order, lambda: (counts, neighbours, inside, lean, connected), threads=1
    )
    arguments = (neighbours, inside, lean, connected, keep, camp)
    _balance.run(budget, 3**order, lambda: arguments, 1 + (len(keep) >> 8))

    parts = np.flatnonzero(_promising(keep, inside) if order >= PRUNE_FROM else connected)
    parts = parts[np.argsort(parts & -parts, kind="stable")]
    starts = np.searchsorted(parts & -parts, 1 << np.arange(order + 1))
    best = np.empty((1 << order, order + 1), np.int16)
    best[0], best[0, 0] = _NONE, 0
    # Sets with a given least vertex need only sets with a later one; small graphs take one call.
    for lows in (
        [(order - 1, 0)] if order < PRUNE_FROM else [(v, v) for v in reversed(range(order))]
    ):
        _partition.run(
            budget,
            3 ** (order - lows[1]) * 2,
            lambda: (parts, starts, keep, best, *lows),  # noqa: B023
            threads=1 if order < PRUNE_FROM else None,
        )
        budget.report(3.0 ** -lows[1])
    labels = np.zeros((order + 1, order), np.int64)
    _trace.run(
        budget, order << order, lambda: (parts, starts, keep, camp, inside, best, labels), order, 1
    )
    tails, heads, signs = np.array(frame.links, np.int64).reshape(-1, 3).T
    wanted = labels[order - rank + 1 :]
    removed = np.packbits(wanted[:, tails] * signs != wanted[:, heads], axis=1, bitorder="little")
    return Hierarchy.exact(
        len(frame.links), [int.from_bytes(row.tobytes(), "little") for row in removed]
    )


@lru_cache(maxsize=4)
def _sets_by_size(order: int) -> list[Array]:
    sizes = np.bitwise_count(np.arange(1 << order, dtype=np.int32))
    return [np.flatnonzero(sizes == size).astype(np.int32) for size in range(order + 1)]


def _promising(keep: Array, inside: Array) -> Array:
    """The parts of first solutions (one part and single vertices), and those that might
    beat them.
    """
    order = len(keep).bit_length() - 1
    groups = _sets_by_size(order)
    most_kept = [int(keep[group].max()) for group in groups]
    # bound[n, r]: what n vertices could keep in r parts and a remainder, going by sizes alone.
    bound = np.full((order + 1, order + 1), _NONE, np.int64)
    bound[:, 0] = [inside[group].max() for group in groups]
    for n in range(1, order + 1):
        bound[n, 1:] = np.max([most_kept[t] + bound[n - t, :-1] for t in range(1, n + 1)], axis=0)
    first = np.array(
        [max(bound[order - r, 0], most_kept[order - r + 1]) for r in range(1, order + 1)]
    )
    promising = np.zeros(len(keep), np.bool_)
    for size, group in enumerate(groups[1:], 1):
        kept = keep[group]
        promising[group] = (kept >= 0) & (
            (size == 1) | (kept > (first - bound[order - size, :-1]).min())
        )
        promising[group[kept.argmax()]] = most_kept[size] >= 0
    return promising


@Kernel
def _tabulate(
    counts: Array, neighbours: Array, inside: Array, lean: Array, connected: Array, control: Array
) -> None:
    """For each set: the edges inside, the positive less the negative ones, and if it is
    connected.
    """
    top = 0
    for members in range(1, len(inside)):
        if stopped(control):
            return
        top += members >> top + 1
        positive = negative = 0
        for vertex in range(top + 1):
            if members >> vertex & 1:
                positive += counts[0, top, vertex]
                negative += counts[1, top, vertex]
                # A connected set stays connected without some vertex that has a neighbour in it.
                rest = members ^ 1 << vertex
                connected[members] |= rest == 0 or (
                    connected[rest] and neighbours[vertex] & rest != 0
                )
        inside[members] = inside[members ^ 1 << top] + positive + negative
        lean[members] = lean[members ^ 1 << top] + positive - negative


@Kernel
def _balance(
    neighbours: Array,
    inside: Array,
    lean: Array,
    connected: Array,
    keep: Array,
    camp: Array,
    control: Array,
) -> None:
    """keep(T) = negative(T) + max of lean(P) + lean(T - P), over the ways to form two camps.

    A vertex with one neighbour can choose its camp last, so only the 2-core is searched.
    """
    while not stopped(control):
        start = next_ticket(control) << 8
        if start >= len(keep):
            break
        for members in range(start, min(start + 256, len(keep))):
            if not connected[members] or stopped(control):
                continue
            core, before = members, 0
            while core != before:
                before = core
                for vertex in range(len(neighbours)):
                    if popcount(neighbours[vertex] & core & ~(1 << vertex)) == 1:
                        core &= ~(1 << vertex)
            others, ceiling = core & core - 1, (inside[core] + lean[core]) // 2
            most, choice, side = int(lean[core]), 0, others
            while side and most < ceiling:
                value = lean[np.uint32(side)] + lean[np.uint32(core ^ side)]
                if value > most:
                    most, choice = value, side
                side = side - 1 & others
            while core != members:
                for vertex in range(len(neighbours)):
                    bit = 1 << vertex
                    if members & ~core & bit and neighbours[vertex] & core:
                        core |= bit
                        if (
                            lean[choice | bit] + lean[core ^ choice ^ bit]
                            > lean[choice] + lean[core ^ choice]
                        ):
                            choice |= bit
            negative = (inside[members] - lean[members]) // 2
            keep[members], camp[members] = negative + lean[choice] + lean[members ^ choice], choice


@Kernel
def _partition(
    parts: Array, starts: Array, keep: Array, best: Array, first: int, last: int, control: Array
) -> None:
    """Fill `best` where the least vertex is `first` down to `last`.

    A ticket fixes the top vertices.
    """
    order = best.shape[1] - 1
    for low in range(first, last - 1, -1):
        shift = order if first > last else max(low + 1, order - _TICKET_BITS)
        middle = (1 << shift) - (2 << low)
        while not stopped(control):
            top = next_ticket(control) << shift if first == last else 0
            if top >= len(best):
                break
            for members in range(top | 1 << low, top + (1 << shift), 2 << low):
                for r in range(order + 1):
                    best[members, r] = _NONE
            for part in parts[starts[low] : starts[low + 1]]:
                if part >> shift & ~(top >> shift):
                    continue
                if stopped(control):
                    return
                free, kept = middle & ~part, keep[part]
                rest = free
                while True:
                    others = rest | top & ~part
                    source, target = best[others], best[others | part, 1:]
                    for r in range(popcount(others) + 1):
                        target[r] = max(target[r], np.int16(source[r] + kept))
                    if rest == 0:
                        break
                    rest = rest - 1 & free
            if first > last:
                break


@Kernel
def _trace(
    parts: Array,
    starts: Array,
    keep: Array,
    camp: Array,
    inside: Array,
    best: Array,
    labels: Array,
    control: Array,
) -> None:
    """labels[r]: 0 on the remainder and +-j on the camps of part j, for an optimum with r parts."""
    order, everything = labels.shape[1], len(best) - 1
    for count in range(1, order + 1):
        if stopped(control):
            return
        members, most = 0, -1
        for candidate in range(len(best)):
            if best[candidate, count] + inside[everything ^ candidate] > most:
                members, most = candidate, best[candidate, count] + inside[everything ^ candidate]
        for r in range(count, 0, -1):
            index = starts[popcount((members & -members) - 1)]
            while parts[index] & ~members or (
                keep[parts[index]] + best[members ^ parts[index], r - 1] != best[members, r]
            ):
                index += 1
            part = parts[index]
            for vertex in range(order):
                if part >> vertex & 1:
                    labels[count, vertex] = -r if camp[part] >> vertex & 1 else r
            members ^= part
