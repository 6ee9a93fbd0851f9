"""The frustration index of any signed graph, or bounds on it when time runs out."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import inf

from m2bridge.budget import Budget
from m2bridge.engines.combinatorial.frustration import eigenvalue, exhaustive, local_search
from m2bridge.engines.combinatorial.frustration.core import Core
from m2bridge.engines.combinatorial.frustration.reductions import Reduction
from m2bridge.engines.combinatorial.graphs.structure import Frame
from m2bridge.model.graph import Link

DENSE_DEGREE = 8
"""From this mean degree on, a small core goes to the exhaustive search and not to branching."""
_FIRST_CUT_SECONDS = 5.0
_WORTH_SLOWER_NODES = 3


@dataclass(frozen=True)
class Solution:
    lower: int
    removed: list[int]
    sides: list[int]
    methods: list[str]


def frustration(order: int, links: Sequence[Link], budget: Budget, enough: float = inf) -> Solution:
    """Stops early once the index is proven to be at least `enough`."""
    reduction = Reduction(links, budget)
    cores = sorted(reduction.cores, key=lambda core: core.order)
    methods = {"reductions": None}

    def lower() -> int:
        return reduction.constant + sum(core.lower for core in cores)

    def is_settled(core: Core) -> bool:
        if budget.progress:
            upper = reduction.constant + sum(each.upper for each in cores)
            budget.report(lower() / max(1, upper), f"between {lower()} and {upper}")
        return core.is_solved or (enough < inf and lower() >= enough)

    with budget.until_stopped():
        for core in cores:
            budget.check()
            if core.order <= exhaustive.MAX_TABLE_VERTICES:
                exhaustive.by_table(core)
                methods["every switching"] = None
            else:
                local_search.anneal(core, 100, 0, budget)
                methods["local search"] = None
        # Every core gets its cheap bounds before any is given the rest of the time.
        solvers = [_CoreSolver(core, is_settled, methods) for core in cores if not core.is_solved]
        for stage in (_CoreSolver.bound, _CoreSolver.close_gap):
            for solver in solvers:
                stage(solver, budget)
    ties = reduction.ties + [
        (core.vertices[0], vertex, side * int(core.sides[0]))
        for core in cores
        for vertex, side in zip(core.vertices[1:], core.sides[1:].tolist(), strict=True)
    ]
    sides = Frame(order, ties).side
    removed = [edge for edge, (u, v, sign) in enumerate(links) if sides[u] * sides[v] != sign]
    return Solution(lower(), removed, sides, list(methods))


class _CoreSolver:
    def __init__(
        self, core: Core, is_settled: Callable[[Core], bool], methods: dict[str, None]
    ) -> None:
        from m2bridge.engines.combinatorial.frustration.branch_and_cut import BranchAndCut

        self._core, self._is_settled, self._methods = core, is_settled, methods
        self._cuts = BranchAndCut(core, lambda: is_settled(core))
        self._cut_bound = self._seed = 0
        self._eigenvalue: eigenvalue.EigenvalueBound | None = None

    def bound(self, budget: Budget) -> None:
        core = self._core
        # Cycles cannot prove more than a third of the weight, as each has three edges or more.
        beyond_cycles = 3 * core.upper > abs(core.weights).sum()
        if not beyond_cycles and self._starts("negative-cycle cuts (HiGHS)"):
            first = budget.within(_FIRST_CUT_SECONDS)
            with first.until_stopped():
                self._cuts.cut(first)
            self._cut_bound = core.lower
        self._anneal(1000, budget)
        if core.order <= eigenvalue.MAX_VERTICES and self._starts("an eigenvalue bound"):
            self._eigenvalue = eigenvalue.EigenvalueBound(core)
            self._eigenvalue.prove(budget)
        self._anneal(10_000, budget)

    def close_gap(self, budget: Budget) -> None:
        """Branch on whichever bound is the stronger at the root."""
        core, spectral = self._core, self._eigenvalue
        is_dense = 2 * len(core.weights) >= DENSE_DEGREE * core.order
        if is_dense and core.order <= exhaustive.MAX_SEARCH_VERTICES:
            if self._starts("Russian doll search"):
                exhaustive.by_search(core, budget)
            return
        if spectral:
            spectral.tighten(budget, lambda: self._is_settled(core))
        for _ in range(3):
            self._anneal(30_000, budget)
        if spectral and spectral.value > self._cut_bound + _WORTH_SLOWER_NODES:
            if self._starts("branching on the eigenvalue bound"):
                eigenvalue.branch(core, spectral, lambda: self._is_settled(core), budget)
        elif self._starts("branch and cut (HiGHS)"):
            self._cuts.branch(budget)

    def _anneal(self, sweeps: int, budget: Budget) -> None:
        if self._starts("local search"):
            self._seed += 1
            sweeps = min(sweeps, 10**8 // len(self._core.weights) + 1)
            local_search.anneal(self._core, sweeps, self._seed, budget)

    def _starts(self, method: str) -> bool:
        if self._is_settled(self._core):
            return False
        self._methods[method] = None
        return True
