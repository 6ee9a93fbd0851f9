"""What is left of a graph after the reductions, with the best bounds known for it."""

from functools import cached_property

import numpy as np

from m2bridge.engines.combinatorial.jit import Array

Weights = dict[int, dict[int, int]]
"""For each pair of adjacent vertices, the positive less the negative edges between them."""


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
        self.lower = max(self.lower, min(lower, self.upper))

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
