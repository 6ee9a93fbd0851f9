"""What is left of a graph after the reductions, with the best bounds known for it."""

from functools import cached_property

import numpy as np

from m2bridge.engines.combinatorial.graphs.structure import Frame
from m2bridge.engines.combinatorial.jit import Array

Weights = dict[int, dict[int, int]]
"""For each pair of adjacent vertices, the positive less the negative edges between them."""
Fixed = dict[int, int]
"""Edges decided by branching: 1 for frustrated, 0 for satisfied. They always form a forest."""


class Core:
    """A simple graph with signed integer weights. A frustrated edge costs its absolute weight."""

    def __init__(self, weights: Weights) -> None:
        self.vertices = list(weights)
        self.order = len(weights)
        place = {vertex: index for index, vertex in enumerate(weights)}
        edges = [
            (place[u], place[v], w) for u, row in weights.items() for v, w in row.items() if u < v
        ]
        self.ends = np.array([edge[:2] for edge in edges], np.int64).reshape(-1, 2)
        self.weights = np.array([edge[2] for edge in edges], np.int64)
        self.sides = np.ones(self.order, np.int64)
        self.lower, self.upper = 0, self.cost(self.sides)

    @property
    def is_solved(self) -> bool:
        return self.lower >= self.upper

    def frustrated(self, sides: Array) -> Array:
        return np.asarray(sides[self.ends[:, 0]] * sides[self.ends[:, 1]] * self.weights < 0)

    def cost(self, sides: Array) -> int:
        return int(np.abs(self.weights[self.frustrated(sides)]).sum())

    def offer(self, sides: Array) -> None:
        if (cost := self.cost(sides)) < self.upper:
            self.sides, self.upper = sides.copy(), cost

    def prove(self, lower: int) -> None:
        """Not capped at `upper`: a bound above a solution is a fault, and must show as one."""
        self.lower = max(self.lower, lower)

    def open_edges(self, fixed: Fixed, removal: Array) -> list[int]:
        """Edges to branch on: those that `fixed` leaves open, heavy and doubtful ones first.

        When there are none, the fixed edges are a whole solution, which is offered.
        """
        signs = np.sign(self.weights)
        u, v = self.ends.T
        links = [(int(u[e]), int(v[e]), int(signs[e]) * (1 - 2 * x)) for e, x in fixed.items()]
        forest = Frame(self.order, links)
        roots = np.array(forest.root)[self.ends]
        free = np.flatnonzero(roots[:, 0] != roots[:, 1])
        if not len(free):
            self.offer(np.array(forest.side))
        doubt = np.minimum(removal, 1 - removal) * np.abs(self.weights)
        at_vertex = np.bincount(self.ends.ravel(), np.repeat(doubt, 2), self.order)
        scores = (doubt * np.sqrt(at_vertex[self.ends].prod(axis=1)))[free]
        best = np.argsort(-scores, kind="stable")[: max(1, (scores > 1e-6).sum())]
        return list(free[best].tolist())

    def dense(self) -> Array:
        matrix = np.zeros((self.order, self.order), np.int64)
        matrix[self.ends[:, 0], self.ends[:, 1]] = self.weights
        return matrix + matrix.T

    @cached_property
    def adjacency(self) -> tuple[Array, Array, Array]:
        """Where each vertex's arcs start, and for each arc its head and its edge."""
        tails = self.ends.ravel()
        arcs = np.argsort(tails, kind="stable")
        return np.searchsorted(tails[arcs], np.arange(self.order + 1)), tails[arcs ^ 1], arcs >> 1
