"""Negative-cycle cuts, then branching on edges if a gap remains."""

import heapq
import math
from collections.abc import Callable
from itertools import count

import numpy as np

from m2bridge.budget import Budget
from m2bridge.engines.combinatorial.frustration import local_search
from m2bridge.engines.combinatorial.frustration.core import Core
from m2bridge.engines.combinatorial.frustration.relaxation import Relaxation
from m2bridge.engines.combinatorial.frustration.separation import violated_cycles
from m2bridge.engines.combinatorial.graphs.structure import Frame

Fixed = dict[int, int]
"""Edges decided by branching: 1 for frustrated, 0 for satisfied. They always form a forest."""


class BranchAndCut:
    """`is_settled` is asked after every round, and may report progress."""

    def __init__(self, core: Core, is_settled: Callable[[], bool]) -> None:
        self._core, self._is_settled = core, is_settled
        self._relaxation = Relaxation(core)
        self._serial = count()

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
        queue: list[tuple[float, int, Fixed]] = [(0.0, 0, {})]
        while queue and not self._is_settled():
            inherited, _, fixed = heapq.heappop(queue)
            bound = max(inherited, self.cut(budget, fixed))
            if math.ceil(bound) < core.upper:
                if self._is_settled():
                    return
                edge = self._branching_edge(fixed)
                for value in () if edge is None else (0, 1):
                    heapq.heappush(queue, (bound, -next(self._serial), {**fixed, edge or 0: value}))
            core.prove(math.ceil(queue[0][0]) if queue else core.upper)

    def _branching_edge(self, fixed: Fixed) -> int | None:
        """The heaviest undecided edge; None once the fixed ones decide all, which is then offered."""
        core, removal = self._core, self._relaxation.removal
        signs = np.sign(core.weights)
        links = [
            (*core.ends[e].tolist(), int(signs[e]) * (1 - 2 * value)) for e, value in fixed.items()
        ]
        forest = Frame(core.order, links)
        roots = np.array(forest.root)[core.ends]
        free = np.flatnonzero(roots[:, 0] != roots[:, 1])
        if not len(free):
            core.offer(np.array(forest.side))
            return None
        doubt = np.minimum(removal, 1 - removal) * np.abs(core.weights)
        at_vertex = np.bincount(core.ends.ravel(), np.repeat(doubt, 2), core.order)
        scores = doubt * np.sqrt(at_vertex[core.ends].prod(axis=1))
        return int(free[scores[free].argmax()])
