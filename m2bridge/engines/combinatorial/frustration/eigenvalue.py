"""A lower bound from an eigenvalue, which is strong on dense graphs, where cycles alone are weak.

For any y and any sides s, s'Ws <= sum(y) + n * (the largest eigenvalue of W - diag(y)). A good
y comes from the semidefinite relaxation, solved by turning a unit vector at each vertex.
Negative cycles tighten it: a price paid on each edge of a cycle is earned back at least once.
"""

import copy
import heapq
import math
from collections.abc import Callable
from itertools import chain, count

import numpy as np

from m2bridge.budget import Budget
from m2bridge.engines.combinatorial.frustration import local_search
from m2bridge.engines.combinatorial.frustration.core import Core, Fixed
from m2bridge.engines.combinatorial.frustration.separation import violated_cycles
from m2bridge.engines.combinatorial.jit import Array, Kernel, stopped

MAX_VERTICES = 2000
_SWEEPS = 400
_SAFETY = 1e-9
"""Relative to the matrix's norm; LAPACK's error is a small multiple of n times 1e-16."""
_PRICE_STEPS = 30
_ROUNDS_PER_PROOF = 6
_LEAST_STEP, _LEAST_GAIN = 0.1, 0.1

Demand = tuple[int, ...]
"""At least one of these holds: an edge e that is frustrated, or an edge ~e that is not."""


class EigenvalueBound:
    """A bound for the solutions that obey `fixed`, which only ever improves."""

    def __init__(self, core: Core) -> None:
        self._core, self._signs = core, np.sign(core.weights)
        dimension = min(32, math.isqrt(2 * core.order) + 1)
        self._vectors = np.random.default_rng(0).normal(size=(core.order, dimension))
        self._prices: dict[Demand, float] = {}
        self._costs = np.abs(core.weights).astype(float)
        self.fixed: Fixed = {}
        self.value = 0.0

    def restricted(self, edge: int, frustrated: int) -> "EigenvalueBound":
        child = copy.copy(self)
        child._vectors, child.fixed = self._vectors.copy(), {**self.fixed, edge: frustrated}
        return child

    def prove(self, budget: Budget) -> float:
        """The bound for the present prices, which holds however poor the vectors are."""
        core, vectors = self._core, self._vectors.copy() if self._prices else self._vectors
        shifts = self._turn(vectors, _SWEEPS, budget)
        matrix = np.diag(-shifts)
        u, v = core.ends.T
        matrix[u, v] = matrix[v, u] = self._costs * self._signs
        largest = np.linalg.eigvalsh(matrix)[-1] + _SAFETY * (1 + np.abs(matrix).sum(axis=1).max())
        agreement = (math.fsum(shifts) + core.order * largest) / 2
        earned = math.fsum(
            price * (1 - sum(e < 0 for e in demand)) for demand, price in self._prices.items()
        )
        bound = earned + (math.fsum(self._costs) - float(agreement)) / 2
        self.value = max(self.value, bound)
        if not self.fixed:
            core.prove(math.ceil(bound))
        return bound

    def tighten(self, budget: Budget, is_settled: Callable[[], bool]) -> None:
        """Raise the price of each demand that the vectors fall short of, until the bound stalls."""
        core, step, best = self._core, 1.0, -math.inf
        fixings = [(edge if frustrated else ~edge,) for edge, frustrated in self.fixed.items()]
        while step > _LEAST_STEP and math.ceil(self.value) < core.upper and not is_settled():
            for turn in range(_ROUNDS_PER_PROOF):
                removal = self.removal()
                flipped = removal > (0.5 if turn % 2 else 0.9)
                cycles = violated_cycles(
                    core, np.where(flipped, 1 - removal, removal), flipped, budget
                )
                marks = np.where(
                    flipped, ~np.arange(len(removal)), np.arange(len(removal))
                ).tolist()
                demands = fixings + [tuple(marks[edge] for edge in cycle) for cycle in cycles]
                self._adjust_prices(dict.fromkeys(demands, 0.0) | self._prices, step, budget)
            local_search.round_relaxation(core, self.removal(), 0, budget)
            bound = self.prove(budget)
            step, best = step if bound > best + _LEAST_GAIN else step / 2, max(best, bound)

    def removal(self) -> Array:
        """How frustrated the vectors leave each edge, from 0 to 1."""
        first, second = self._vectors[self._core.ends.T]
        return np.asarray(
            np.clip((1 - self._signs * np.einsum("ij,ij->i", first, second)) / 2, 0, 1)
        )

    def _adjust_prices(self, demands: dict[Demand, float], step: float, budget: Budget) -> None:
        if not demands:
            return
        terms, lengths = (
            np.fromiter(chain.from_iterable(demands), np.int64),
            np.array(list(map(len, demands))),
        )
        edges, signs = np.maximum(terms, ~terms), np.where(terms < 0, -1, 1)
        owners, prices = (
            np.repeat(np.arange(len(demands)), lengths),
            np.array(list(demands.values())),
        )
        # Demands that share edges share the step; a fixed edge must move the vectors on its own.
        steps = step / np.where(lengths == 1, 0.25, np.bincount(owners, np.bincount(edges)[edges]))
        required = 1 - np.bincount(owners, terms < 0)
        for _ in range(_PRICE_STEPS):
            shortfall = required - np.bincount(owners, signs * self.removal()[edges])
            prices = np.maximum(0, prices + steps * shortfall)
            paid = np.bincount(edges, signs * prices[owners], len(self._costs))
            self._costs = np.abs(self._core.weights) - paid
            self._turn(self._vectors, 2, budget)
        self._prices = {demand: p for demand, p in zip(demands, prices.tolist(), strict=True) if p}

    def _turn(self, vectors: Array, sweeps: int, budget: Budget) -> Array:
        starts, heads, edges = self._core.adjacency
        shifts = np.zeros(len(vectors))
        arguments = (starts, heads, (self._costs * self._signs)[edges], sweeps, vectors, shifts)
        _turn_vectors.run(
            budget, sweeps * len(heads) * vectors.shape[1], lambda: arguments, threads=1
        )
        return shifts


def branch(
    core: Core, root: EigenvalueBound, is_settled: Callable[[], bool], budget: Budget
) -> None:
    """Always split the open branch with the least bound, which is then the bound for all."""
    serial = count()
    queue = [(root.value, 0, root)]
    while queue and not is_settled():
        _, _, parent = heapq.heappop(queue)
        for edge in core.open_edges(parent.fixed, parent.removal())[
            : math.ceil(parent.value) < core.upper
        ]:
            for child in (parent.restricted(edge, 0), parent.restricted(edge, 1)):
                child.tighten(budget, is_settled)
                if math.ceil(child.value) < core.upper:
                    heapq.heappush(queue, (child.value, -1 - next(serial), child))
        core.prove(min(core.upper, math.ceil(queue[0][0])) if queue else core.upper)


@Kernel
def _turn_vectors(
    starts: Array,
    heads: Array,
    weights: Array,
    sweeps: int,
    vectors: Array,
    shifts: Array,
    control: Array,
) -> None:
    """v_i = the weighted sum of its neighbours, normalised; y_i is that sum's length."""
    for _ in range(sweeps):
        for vertex in range(len(vectors)):
            if stopped(control):
                return
            vector = vectors[vertex]
            for axis in range(len(vector)):
                vector[axis] *= 1e-9
            for arc in range(starts[vertex], starts[vertex + 1]):
                other, weight = vectors[heads[arc]], weights[arc]
                for axis in range(len(vector)):
                    vector[axis] += weight * other[axis]
            squares = 1e-30
            for entry in vector:
                squares += entry * entry
            shifts[vertex] = math.sqrt(squares)
            for axis in range(len(vector)):
                vector[axis] /= shifts[vertex]
