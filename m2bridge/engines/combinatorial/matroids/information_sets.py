"""A generator matrix that is systematic on one information set, and the levels searched on it."""

from functools import cached_property, lru_cache
from math import comb, inf
from typing import Any

import numpy as np

from m2bridge.budget import Budget
from m2bridge.engines.combinatorial.hierarchy import greedy_unions
from m2bridge.engines.combinatorial.jit import Array
from m2bridge.engines.combinatorial.matroids import arithmetic, search_kernels
from m2bridge.engines.protocol import seconds_for
from m2bridge.model.matrix import Matrix
from m2bridge.model.matroid import mask_of

MAX_SUBSPACE_ORDER = 256
_MAX_SETS = 32
_MAX_SUBSPACE_LEVEL = 60


class InformationSet:
    """The first `size` columns of the matrix are the code; any others are the tail T."""

    def __init__(self, matrix: Matrix, size: int, used: set[int]) -> None:
        order = [*sorted(range(size), key=used.__contains__), *range(size, matrix.width)]
        permuted = matrix.columns(order)
        others = sorted(set(range(matrix.width)) - set(permuted.pivots))
        self.columns = [order[place] for place in (*permuted.pivots, *others)][:size]
        self.rest = permuted.reduced.columns(others)
        self.rank = permuted.rank
        self.width = size - self.rank
        self.shared = len(used.intersection(self.columns[: self.rank]))
        """How many of its columns earlier information sets have."""

    @classmethod
    def disjoint(cls, matrix: Matrix, size: int, budget: Budget) -> list["InformationSet"]:
        found: list[InformationSet] = []
        used: set[int] = set()
        while len(found) < _MAX_SETS:
            budget.check()
            candidate = cls(matrix, size, used)
            if candidate.shared == candidate.rank:
                break
            found.append(candidate)
            used.update(candidate.columns[: candidate.rank])
        return found

    def greedy_supports(self) -> list[int]:
        """Unions of rows, taken among rows that are independent on the tail."""
        rows: Any = range(self.rank)
        if self.rest.width > self.width:
            tail = self.rest.columns(range(self.width, self.rest.width))
            rows = Matrix(tail.field, tuple(zip(*tail.rows, strict=True)), self.rank).pivots
        others = self.columns[self.rank :]
        return greedy_unions(
            [
                1 << self.columns[i]
                | mask_of(c for c, x in zip(others, self.rest.rows[i], strict=False) if x)
                for i in rows
            ]
        )

    def seconds(self, dimension: int, level: int) -> float:
        return min(self._costs(dimension, level))

    def search(self, dimension: int, level: int, to_beat: int, budget: Budget) -> int | None:
        """The best support below `to_beat` of a subcode with `level` of these columns in it."""
        by_flats, by_subspaces = self._costs(dimension, level)
        kernel, build = (
            (search_kernels.through_flats, self._flat_arguments)
            if by_flats < by_subspaces
            else (search_kernels.through_subspaces, self._subspace_arguments)
        )
        share = 1 + comb(self.rank, level) // 4096
        results: list[tuple[Array, Array]] = []

        def arguments() -> tuple[Any, ...]:
            results.append((np.array([to_beat, 0]), np.zeros(len(self.columns), np.int64)))
            return *build(dimension, level), np.array([0, 0, share]), *results[-1]

        kernel.run(budget, min(by_flats, by_subspaces) * 2e9, arguments)
        result, support = min(results, key=lambda pair: pair[0].tolist())
        if result[0] == to_beat:
            return None
        return mask_of(self.columns[place] for place in support.nonzero()[0])

    def _costs(self, dimension: int, level: int) -> tuple[float, float]:
        field = self.rest.field
        slowdown = arithmetic.slowdown(field)
        return _level_costs(
            self.rank, self.width, field.order, field.degree, slowdown, dimension, level
        )

    @cached_property
    def _entries(self) -> tuple[Array, Array]:
        return arithmetic.for_kernels(self.rest)

    def _flat_arguments(self, dimension: int, level: int) -> tuple[Any, ...]:
        (entries, field), depth = self._entries, level - dimension + 1
        minors = np.zeros((depth, level, entries.shape[1]), entries.dtype)
        scratch = np.zeros((depth, 3, self.width + 3), np.int64)
        return entries, self.width, dimension, field, np.arange(level), minors, scratch

    def _subspace_arguments(self, dimension: int, level: int) -> tuple[Any, ...]:
        (entries, field), (multiples, packing) = self._entries, self._packed
        tails, steps = entries[:, self.width :].copy(), dimension * level + 1
        return (
            *(multiples, packing, tails, dimension, field, np.arange(level)),
            np.zeros((steps, multiples.shape[2]), np.int64),
            np.zeros((dimension + 1, multiples.shape[2]), np.int64),
            np.zeros((steps, 5), np.int64),
            np.zeros((dimension, tails.shape[1]), np.int64),
        )

    @cached_property
    def _packed(self) -> tuple[Array, Array]:
        """Every multiple of every row, in lanes wide enough to add two residues."""
        field = self.rest.field
        prime, order = field.characteristic, field.order
        entries, digits = self._entries[0][:, None, : self.width], np.arange(order)[:, None]
        if field.modulus:
            logs = np.where(
                (entries != 0) & (digits != 0), (entries + digits - 2) % (order - 1) + 1, 0
            )
            products = np.argsort(arithmetic.tables(field)[1])[logs]
        else:
            products = entries * digits % prime
        bits = (prime - 1).bit_length() + 1
        lanes = 62 // bits
        blocks = np.pad(products, [(0, 0), (0, 0), (0, -self.width % lanes)])
        blocks = blocks.reshape(self.rank, order, blocks.shape[2] // lanes, 1, lanes)
        planes = blocks // prime ** np.arange(field.degree)[:, None] % prime
        shifts = np.arange(lanes) * bits
        multiples = (
            (planes << shifts).sum(axis=4).reshape(self.rank, order, planes.shape[2] * field.degree)
        )
        return np.ascontiguousarray(multiples), np.array(
            [prime, field.degree, bits, lanes, (1 << shifts).sum()]
        )


@lru_cache(maxsize=100_000)
def _level_costs(
    rank: int, width: int, order: int, degree: int, slowdown: int, dimension: int, level: int
) -> tuple[float, float]:
    """Seconds through flats and through subspaces, before pruning."""
    choices, contracted = comb(rank, level), level - dimension
    huge = dimension * contracted * order.bit_length() > 600
    subspaces = 10**100 if huge else arithmetic.gaussian_binomial(level, dimension, order)
    nodes = 1 + min(
        subspaces, comb(width, min(max(0, contracted - 1), width // 2)) * (contracted > 1)
    )
    by_flats = seconds_for(
        choices * nodes * (width + 5) * (6 * dimension + 6 + width // 4), 5e-10 * slowdown
    )
    if order > MAX_SUBSPACE_ORDER or level > _MAX_SUBSPACE_LEVEL:
        return by_flats, inf
    if dimension == 1:
        subspaces = (order - 1) ** (level - 1)
    words = degree * (1 + width * (order.bit_length() // degree + 1) // 62)
    return by_flats, seconds_for(choices * (subspaces + level * dimension) * (words + 4), 1e-9)
