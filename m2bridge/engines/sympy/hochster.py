"""Betti numbers of a squarefree monomial ideal, from simplicial homology.

Hochster's formula: beta_{i,X}(R/I) is the dimension of the reduced homology, in dimension
|X| - i - 1, of the complex restricted to X. Sets of variables are bit masks.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from sympy.polys.matrices import DomainMatrix

from m2bridge.budget import Budget
from m2bridge.engines.sympy.linear import rank
from m2bridge.errors import TooLargeError
from m2bridge.model.betti import BettiTable

MAX_VARIABLES = 16


def estimate(generators: list[int]) -> float:
    return sum(4e-7 * 2.15 ** support.bit_count() for support in _unions(generators))


def betti_table(generators: list[int], domain: Any, budget: Budget) -> BettiTable:
    supports = _unions(generators)
    non_faces = {
        generator | rest
        for generator in generators
        for rest in _subsets(max(supports) & ~generator)
    }
    counts = Counter({(0, 0): 1})
    for done, support in enumerate(supports - {0}):
        budget.report(done / len(supports))
        degree = support.bit_count()
        for face_size, dimension in _homology(support, non_faces, domain, budget).items():
            counts[degree - face_size, degree] += dimension
    return BettiTable(counts)


def _unions(generators: list[int]) -> set[int]:
    """On any other set the complex is a cone, and has no homology."""
    unions = {0}
    for generator in generators:
        unions |= {union | generator for union in unions}
        if max(unions).bit_count() > MAX_VARIABLES:
            raise TooLargeError(f"Hochster's formula is limited to {MAX_VARIABLES} variables")
    return unions


def _subsets(mask: int) -> Iterator[int]:
    subset = mask
    while subset:
        yield subset
        subset = (subset - 1) & mask
    yield 0


def _homology(support: int, non_faces: set[int], domain: Any, budget: Budget) -> dict[int, int]:
    """By the size of the faces, modulo the star of one vertex, which is contractible."""
    apex = support & -support
    cells: defaultdict[int, dict[int, int]] = defaultdict(dict)
    for face in _subsets(support ^ apex):
        if face not in non_faces and face | apex in non_faces:
            level = cells[face.bit_count()]
            level[face] = len(level)
    ranks: Counter[int] = Counter()
    for size, faces in cells.items():
        budget.check()
        if lower := cells.get(size - 1):
            rows = {i: row for face, i in faces.items() if (row := _boundary(face, lower, domain))}
            ranks[size] = rank(DomainMatrix(rows, (len(faces), len(lower)), domain))
    return {size: len(faces) - ranks[size] - ranks[size + 1] for size, faces in cells.items()}


def _boundary(face: int, lower: dict[int, int], domain: Any) -> dict[int, Any]:
    vertices = [1 << bit for bit in range(face.bit_length()) if face >> bit & 1]
    return {
        lower[face ^ vertex]: -domain.one if place % 2 else domain.one
        for place, vertex in enumerate(vertices)
        if face ^ vertex in lower
    }
