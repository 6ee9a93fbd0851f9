"""The linear programme: remove at least one edge, in fractions, from every negative cycle."""

from itertools import chain

import highspy
import numpy as np

from m2bridge.budget import Budget
from m2bridge.engines.combinatorial.frustration.core import Core
from m2bridge.engines.combinatorial.jit import Array

_SCALE = 1 << 24
_SLICE_SECONDS = 0.5
_IDLE_ROUNDS = 6


class Relaxation:
    """x_e says that edge e is frustrated. A cycle's row counts 1 - x_e for its flipped edges."""

    def __init__(self, core: Core) -> None:
        self._costs = np.abs(core.weights)
        size = len(self._costs)
        self._columns = np.arange(size, dtype=np.int32)
        self._solver = highspy.Highs()
        for option, value in {"output_flag": False, "presolve": "off", "solver": "simplex"}.items():
            self._solver.setOptionValue(option, value)
        self._low, self._high = np.zeros(size, np.int64), np.ones(size, np.int64)
        self._solver.addVars(size, self._low.astype(float), self._high.astype(float))
        self._solver.changeColsCost(size, self._columns, self._costs.astype(float))
        self._lengths, self._edges, self._signs, self._demands, self._idle = np.zeros(
            (5, 0), np.int64
        )
        self.removal = np.zeros(size)

    def fix(self, fixed: dict[int, int]) -> None:
        self._low[:], self._high[:] = 0, 1
        self._low[list(fixed)] = self._high[list(fixed)] = list(fixed.values())
        self._solver.changeColsBounds(
            len(self._columns), self._columns, self._low.astype(float), self._high.astype(float)
        )

    @property
    def flipped(self) -> Array:
        """An edge fixed as frustrated is as good as a satisfied edge of the other sign."""
        return np.asarray(self._low == 1)

    def add(self, cycles: list[tuple[int, ...]]) -> None:
        self._drop_idle_rows()
        lengths = np.array([len(cycle) for cycle in cycles])
        edges = np.fromiter(chain.from_iterable(cycles), np.int64)
        starts = np.cumsum(lengths) - lengths
        signs, demands = 1 - 2 * self._low[edges], 1 - np.add.reduceat(self._low[edges], starts)
        self._solver.addRows(
            *(len(cycles), demands.astype(float), np.full(len(cycles), highspy.kHighsInf)),
            *(len(edges), starts.astype(np.int32), edges.astype(np.int32), signs.astype(float)),
        )
        self._lengths, self._edges = (
            np.append(self._lengths, lengths),
            np.append(self._edges, edges),
        )
        self._signs, self._demands = (
            np.append(self._signs, signs),
            np.append(self._demands, demands),
        )
        self._idle = np.append(self._idle, np.zeros(len(cycles), np.int64))

    def solve(self, budget: Budget) -> float:
        """A lower bound that holds whatever the solver's errors, since it is rebuilt in integers.

        Any multipliers y >= 0 give y'b + the least of (c - A'y)'x over the box. The solver only
        suggests them. The quotient is exact, the divisor being a power of 2.
        """
        while True:
            budget.check()
            limit = self._solver.getRunTime() + min(_SLICE_SECONDS, budget.remaining)
            self._solver.setOptionValue("time_limit", limit)
            self._solver.run()
            if self._solver.getModelStatus() != highspy.HighsModelStatus.kTimeLimit:
                break
        solution = self._solver.getSolution()
        self.removal = np.clip(np.nan_to_num(solution.col_value), self._low, self._high)
        self._idle = np.where(
            np.array(solution.row_value) > self._demands + 1e-6, self._idle + 1, 0
        )
        duals = np.clip(np.nan_to_num(solution.row_dual), 0, self._costs.max())
        multipliers = (duals * _SCALE).astype(np.int64)
        reduced = self._costs * _SCALE
        np.subtract.at(reduced, self._edges, np.repeat(multipliers, self._lengths) * self._signs)
        terms = np.append(
            multipliers * self._demands, np.minimum(reduced * self._low, reduced * self._high)
        )
        return int(sum(terms.tolist())) / _SCALE

    def _drop_idle_rows(self) -> None:
        idle = self._idle >= _IDLE_ROUNDS
        if idle.sum() * 5 > len(idle):
            self._solver.deleteRows(int(idle.sum()), np.flatnonzero(idle).astype(np.int32))
            kept = np.repeat(~idle, self._lengths)
            self._edges, self._signs = self._edges[kept], self._signs[kept]
            self._lengths, self._demands, self._idle = (
                self._lengths[~idle],
                self._demands[~idle],
                self._idle[~idle],
            )
