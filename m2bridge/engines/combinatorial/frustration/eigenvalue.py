"""A lower bound from an eigenvalue, which is strong on dense graphs, where cycles are weak.

For any y and any sides s, s'Ws <= sum(y) + n * (the largest eigenvalue of W - diag(y)). A good
y comes from the semidefinite relaxation, solved by turning a unit vector at each vertex.
"""

import math

import numpy as np

from m2bridge.budget import Budget
from m2bridge.engines.combinatorial.frustration.core import Core
from m2bridge.engines.combinatorial.jit import Array, Kernel, stopped

MAX_VERTICES = 2000
_SWEEPS = 400
_SAFETY = 1e-9
"""Relative to the matrix's norm; LAPACK's error is a small multiple of n times 1e-16."""


def prove_bound(core: Core, budget: Budget) -> None:
    starts, heads, edges = core.adjacency
    dimension = min(32, math.isqrt(2 * core.order) + 1)
    vectors = np.random.default_rng(0).normal(size=(core.order, dimension))
    shifts = np.zeros(core.order)
    arguments = (starts, heads, core.weights[edges], vectors, shifts)
    _turn_vectors.run(budget, _SWEEPS * len(heads) * dimension, lambda: arguments, threads=1)
    matrix = core.dense() - np.diag(shifts)
    largest = np.linalg.eigvalsh(matrix)[-1] + _SAFETY * np.abs(matrix).sum(axis=1).max()
    agreement = (math.fsum(shifts) + core.order * largest) / 2
    core.prove(math.ceil((int(np.abs(core.weights).sum()) - agreement) / 2))


@Kernel
def _turn_vectors(
    starts: Array, heads: Array, weights: Array, vectors: Array, shifts: Array, control: Array
) -> None:
    """v_i = the weighted sum of its neighbours, normalised; y_i is that sum's length."""
    for _ in range(_SWEEPS):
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
