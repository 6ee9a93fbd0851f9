"""A matrix over a given field, with the row reduction that inputs and re-checks need."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import flint

from m2bridge.model.field import Element, Field


@dataclass(frozen=True)
class Matrix:
    """Rows of field elements. Columns are counted from 0 here."""

    field: Field
    rows: tuple[tuple[Element, ...], ...]
    width: int

    def columns(self, chosen: Iterable[int]) -> "Matrix":
        chosen = list(chosen)
        rows = tuple(tuple(row[column] for column in chosen) for row in self.rows)
        return Matrix(self.field, rows, len(chosen))

    def over_smallest_field(self) -> "Matrix":
        """The same entries over the prime field if they lie in it, which changes no rank."""
        prime = self.field.characteristic
        if self.field.modulus and all(entry < prime for row in self.rows for entry in row):
            return Matrix(Field(prime), self.rows, self.width)
        return self

    @cached_property
    def reduced(self) -> "Matrix":
        """The non-zero rows of the reduced row echelon form."""
        field = self.over_smallest_field().field
        rows: Iterable[Iterable[Element]]
        if not self.rows or not self.width:
            rows = []
        elif not field.characteristic:
            entries = [[field.to_flint(entry) for entry in row] for row in self.rows]
            echelon, rank = flint.fmpq_mat(entries).rref()
            rows = (map(field.from_flint, row) for row in echelon.tolist()[:rank])
        elif not field.modulus and field.characteristic < 2**63:
            echelon, rank = flint.nmod_mat(list(self.rows), field.characteristic).rref()
            rows = (map(int, row) for row in echelon.tolist()[:rank])
        else:
            rows = self._eliminate()
        return Matrix(self.field, tuple(map(tuple, rows)), self.width)

    @property
    def rank(self) -> int:
        return len(self.reduced.rows)

    @cached_property
    def pivots(self) -> list[int]:
        """The first basis among the columns."""
        return [next(j for j, entry in enumerate(row) if entry) for row in self.reduced.rows]

    def kernel(self) -> "Matrix":
        """A matrix whose rows are a basis of the vectors orthogonal to every row."""
        rows = []
        for free in sorted(set(range(self.width)) - set(self.pivots)):
            vector: list[Element] = [0] * self.width
            vector[free] = 1
            for pivot, row in zip(self.pivots, self.reduced.rows, strict=True):
                vector[pivot] = self.field.negative(row[free])
            rows.append(tuple(vector))
        return Matrix(self.field, tuple(rows), self.width)

    def _eliminate(self) -> list[list[Element]]:
        """Gauss-Jordan by hand, for the fields over which python-flint has no matrices."""
        rows = [[self.field.to_flint(entry) for entry in row] for row in self.rows]
        rank = 0
        for column in range(self.width):
            found = next((i for i in range(rank, len(rows)) if rows[i][column] != 0), None)
            if found is None:
                continue
            scale = 1 / rows[found][column]
            pivot = [entry * scale for entry in rows[found]]
            rows[found] = rows[rank]
            for i, row in enumerate(rows):
                if i != rank and (factor := row[column]) != 0:
                    rows[i] = [x - factor * y for x, y in zip(row, pivot, strict=True)]
            rows[rank] = pivot
            rank += 1
        return [[self.field.from_flint(entry) for entry in row] for row in rows[:rank]]
