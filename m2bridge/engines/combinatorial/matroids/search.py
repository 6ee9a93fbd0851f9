"""Weights of long codes in the manner of Brouwer and Zimmermann, with proven bounds all along.

Take disjoint information sets. Once every subcode with at most w_j support in set j has been
seen, any other has weight at least the sum of the w_j + 1. Levels are searched cheapest first,
on the code and its dual, whose bounds Wei duality carries across.
"""

import heapq
from collections.abc import Iterable

from m2bridge.budget import Budget
from m2bridge.engines.combinatorial.hierarchy import Hierarchy
from m2bridge.engines.combinatorial.matroids import arithmetic
from m2bridge.engines.combinatorial.matroids.information_sets import InformationSet
from m2bridge.model.matrix import Matrix

MAX_ENTRIES = 300_000
_MAX_LARGER_DIMENSION = 120
_PRUNING_ALLOWANCE = 30
"""A level estimated at more than this many times the time left is not started."""


class Search:
    """The bounds for one code. `hierarchy` improves in place."""

    def __init__(self, matrix: Matrix, size: int) -> None:
        self._matrix, self._size = matrix, size
        self._sets = [InformationSet(matrix, size, set())]
        self._done: dict[int, list[int]] = {}
        self.is_relative = matrix.width > size
        self.hierarchy = Hierarchy.at_most(size, self._sets[0].greedy_supports())

    def prepare(self, budget: Budget) -> None:
        self._sets = InformationSet.disjoint(self._matrix, self._size, budget)
        if not self.is_relative:
            self.hierarchy.lower[-1] = self.hierarchy.upper[-1]
            for information_set in self._sets[1:]:
                budget.check()
                for index, support in enumerate(information_set.greedy_supports()):
                    self.hierarchy.offer(index, support)

    def is_open(self, dimension: int) -> bool:
        return self.hierarchy.lower[dimension - 1] < self.hierarchy.upper[dimension - 1]

    def next_step(self, dimension: int) -> tuple[float, int]:
        """The information set on which the lower bound rises soonest, and that level's cost."""
        done = self._done.setdefault(dimension, [dimension - 1] * len(self._sets))

        def seconds(index: int, last: int) -> float:
            levels = range(done[index] + 1, last + 1)
            return sum(self._sets[index].seconds(dimension, level) for level in levels)

        gain, index = min(
            (seconds(j, max(done[j] + 1, each.shared)), j) for j, each in enumerate(self._sets)
        )
        gap = self.hierarchy.upper[dimension - 1] - self._bound(dimension)
        if self._sets[0].rank - done[0] < 30 and seconds(0, self._sets[0].rank) <= gain * gap:
            index = 0
        return seconds(index, done[index] + 1), index

    def take_step(self, dimension: int, index: int, budget: Budget) -> None:
        done, bounds = self._done[dimension], self.hierarchy
        support = self._sets[index].search(
            dimension, done[index] + 1, bounds.upper[dimension - 1], budget
        )
        if support is not None:
            bounds.offer(dimension - 1, support)
        done[index] += 1
        exhausted = done[index] == self._sets[index].rank
        proven = min(
            bounds.upper[dimension - 1], self._size if exhausted else self._bound(dimension)
        )
        bounds.lower[dimension - 1] = max(bounds.lower[dimension - 1], proven)
        bounds.tighten(0 if self.is_relative else self._matrix.field.order)

    def _bound(self, dimension: int) -> int:
        levels = zip(self._done[dimension], self._sets, strict=True)
        return sum(max(0, done + 1 - each.shared) for done, each in levels)


def weights(matrix: Matrix, known: Hierarchy | None, only: int | None, budget: Budget) -> Hierarchy:
    """Bounds on the hierarchy of a matrix of full rank over a finite field; or on one weight."""
    size, rank = matrix.width, len(matrix.rows)
    searches = [Search(matrix, size)]
    if known:
        searches[0].hierarchy.absorb(known)
    with budget.until_stopped():
        if not only and 0 < size - rank <= max(rank, _MAX_LARGER_DIMENSION):
            searches.append(Search(matrix.kernel(), size))
        _run(searches, only, budget)
    _share_bounds(searches)
    return searches[0].hierarchy.tighten()


def relative_weights(code: Matrix, subcode: Matrix, only: int | None, budget: Budget) -> Hierarchy:
    """Subcodes that meet `subcode` in 0 alone are those of full rank modulo it: on the tail."""
    tail = subcode.columns(code.pivots).kernel()
    rows = tuple(
        row + extra
        for row, extra in zip(code.reduced.rows, zip(*tail.rows, strict=True), strict=True)
    )
    search = Search(
        arithmetic.over_finite_field(Matrix(code.field, rows, len(rows[0]))), code.width
    )
    with budget.until_stopped():
        _run([search], only, budget)
    return search.hierarchy.tighten()


def _share_bounds(searches: list[Search]) -> None:
    if len(searches) == 2:
        code, dual = (search.hierarchy for search in searches)
        code.absorb(dual.tighten().dual())
        dual.absorb(code.tighten().dual())


def _run(searches: list[Search], only: int | None, budget: Budget) -> None:
    queue: list[tuple[float, int, int, int]] = []

    def enqueue(side: int, dimensions: Iterable[int]) -> None:
        for dimension in filter(searches[side].is_open, dimensions):
            budget.check()
            seconds, index = searches[side].next_step(dimension)
            heapq.heappush(queue, (seconds, side, dimension, index))

    for side, search in enumerate(searches):
        search.prepare(budget)
        enqueue(side, [only] if only else range(1, len(search.hierarchy.upper) + 1))
    while queue and queue[0][0] < _PRUNING_ALLOWANCE * budget.remaining:
        _, side, dimension, index = heapq.heappop(queue)
        if searches[side].is_open(dimension):
            bounds = searches[0].hierarchy
            settled = sum(map(int.__eq__, bounds.lower, bounds.upper))
            budget.report(
                settled / len(bounds.upper), f"{settled} of {len(bounds.upper)} weights settled"
            )
            searches[side].take_step(dimension, index, budget)
            _share_bounds(searches)
            enqueue(side, [dimension])
