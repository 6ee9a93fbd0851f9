"""Negative-cycle cuts, then branching on edges if a gap remains."""

import heapq
import math
from collections.abc import Callable
from itertools import count

import numpy as np

from m2bridge.budget import Budget
from m2bridge.engines.combinatorial.frustration import local_search
from m2bridge.engines.combinatorial.frustration.core import Core, Fixed
from m2bridge.engines.combinatorial.frustration.relaxation import Relaxation
from m2bridge.engines.combinatorial.frustration.separation import violated_cycles

_CANDIDATES, _PROMISING, _NEW_TRIALS = 60, 10, 3


class BranchAndCut:
    """`is_settled` is asked after every round, and may report progress."""

    def __init__(self, core: Core, is_settled: Callable[[], bool]) -> None:
        self._core, self._is_settled = core, is_settled
        self._relaxation = Relaxation(core)
        self._serial = count()
        self._gains: dict[int, float] = {}

    def cut(self, budget: Budget, fixed: Fixed | None = None) -> float:
        """Add cuts until they stop paying. Returns a bound for the solutions that obey `fixed`."""
        core, relaxation = self._core, self._relaxation
        relaxation.fix(fixed or {})
        patience, least_gain = (2, 0.03) if fixed else (12, 0.02)
        history: list[float] = []
        while True:
            history.append(relaxation.solve(budget))
            bound = max(history)
            if not fixed:
                core.prove(math.ceil(bound))
            if math.ceil(bound) < core.upper and (len(history) > 1 or fixed):
                local_search.round_relaxation(core, relaxation.removal, next(self._serial), budget)
            stalled = len(history) > patience and bound - history[-1 - patience] < least_gain
            if self._is_settled() or math.ceil(bound) >= core.upper or stalled:
                return bound
            flipped = relaxation.flipped
            cycles = violated_cycles(
                core, np.where(flipped, 0, relaxation.removal), flipped, budget
            )
            if not cycles:
                return bound
            relaxation.add(cycles)

    def branch(self, budget: Budget) -> None:
        """Always take the open branch with the least bound, which is then the bound for all."""
        core = self._core
        queue: list[tuple[float, int, Fixed, list[int]]] = []

        def open_branch(fixed: Fixed, bound: float, candidates: list[int]) -> None:
            if math.ceil(bound) < core.upper:
                heapq.heappush(queue, (bound, -next(self._serial), fixed, candidates))

        open_branch({}, self.cut(budget), self._candidates({}))
        while queue and not self._is_settled():
            bound, _, fixed, candidates = heapq.heappop(queue)
            if candidates and math.ceil(bound) < core.upper:
                for child in self._best_split(fixed, bound, candidates, budget):
                    open_branch(*child)
            core.prove(min(core.upper, math.ceil(queue[0][0])) if queue else core.upper)
        if not queue:
            core.prove(core.upper)

    def _best_split(
        self, fixed: Fixed, bound: float, candidates: list[int], budget: Budget
    ) -> list[tuple[Fixed, float, list[int]]]:
        """Try the edge that has paid best so far, and a few that were never tried."""
        known = [edge for edge in candidates if edge in self._gains]
        trials = [edge for edge in candidates[:_PROMISING] if edge not in known][:_NEW_TRIALS]
        splits = {}
        for edge in trials + sorted(known, key=self._gains.__getitem__)[-1:]:
            splits[edge] = [
                (child, max(bound, self.cut(budget, child)), self._candidates(child))
                for child in ({**fixed, edge: 0}, {**fixed, edge: 1})
            ]
            gain = math.sqrt(math.prod(0.05 + child[1] - bound for child in splits[edge]))
            self._gains[edge] = (gain + self._gains.get(edge, gain)) / 2
        return splits[max(splits, key=self._gains.__getitem__)]

    def _candidates(self, fixed: Fixed) -> list[int]:
        return self._core.open_edges(fixed, self._relaxation.removal)[:_CANDIDATES]
