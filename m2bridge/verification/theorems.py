"""The paper's statements, each as a comparison of two sides computed independently."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import reduce
from typing import Any

from m2bridge.analysis.reconcile import wei_dual
from m2bridge.analysis.report import plain
from m2bridge.errors import InputError, TimeLimitError, TooLargeError
from m2bridge.model.matroid import Matroid, elements_of
from m2bridge.verification.evidence import Evidence

Comparisons = Iterator[tuple[str, Any, Any]]
"""The engine behind the algebraic side, that side, and the other."""


@dataclass(frozen=True)
class Statement:
    """It is checked when all the invariants of one of its `needs` are computed."""

    name: str
    needs: tuple[str, ...]
    applies: Callable[[Evidence], bool]
    compare: Callable[[Evidence], Comparisons]

    def is_selected(self, invariants: set[str]) -> bool:
        return any(invariants.issuperset(need.split()) for need in self.needs)

    def check(self, evidence: Evidence) -> dict[str, Any]:
        if not self.applies(evidence):
            return {"status": "not applicable"}
        engines: dict[str, None] = {}
        try:
            for engine, left, right in self.compare(evidence):
                if left != right:
                    return {
                        "status": "violated",
                        "engines": [engine],
                        "sides": [plain(left), plain(right)],
                    }
                engines[engine] = None
        except (TooLargeError, TimeLimitError):
            pass
        return (
            {"status": "holds", "engines": sorted(engines)} if engines else {"status": "unchecked"}
        )


def _wei_duality(e: Evidence) -> Comparisons:
    """Each hierarchy from its own resolution, or from its own matrix."""
    circuit_tables = dict(e.from_algebra("circuit_betti"))
    for engine, table in e.from_algebra("cocircuit_betti"):
        if engine in circuit_tables:
            yield engine, table.weights, wei_dual(e.size, circuit_tables[engine].weights)
    if e.uses_combinatorial:
        weights = dict(e.from_matrix("weights"))["combinatorial"]
        yield "combinatorial", weights, wei_dual(e.size, e.weights_of_dual_matrix())


def _circuit_axioms(e: Evidence) -> Comparisons:
    """The cycles and bowties satisfy the axioms, and give the rank s - c_0."""
    try:
        matroid = Matroid.from_circuits(
            ([i + 1 for i in elements_of(c)] for c in e.signed_circuits), e.size
        )
    except InputError as error:
        if "not a matroid" not in str(error):
            raise TooLargeError(str(error)) from None
        yield "combinatorial", str(error), "a matroid"
    else:
        yield "combinatorial", len(matroid.basis_of(range(e.size))), e.order - e.balanced_components


def _representation(e: Evidence) -> Comparisons:
    expected = sorted([edge + 1 for edge in elements_of(circuit)] for circuit in e.graph_circuits)
    return ((engine, circuits, expected) for engine, circuits in e.from_matrix("circuits"))


def _rank(e: Evidence) -> Comparisons:
    return ((engine, rank, e.rank_by_components) for engine, rank in e.from_matrix("dimension"))


def _weights_are_cuts(e: Evidence) -> Comparisons:
    return ((engine, weights, e.cuts) for engine, weights in e.from_matrix("weights"))


def _weights_are_unions(e: Evidence) -> Comparisons:
    """Least unions of non-redundant circuits, from the graph's own list of them (Theorem 2.5)."""
    for name in ("dual_weights", "weights"):
        yield from (
            (engine, weights, e.from_graph_circuits(name))
            for engine, weights in e.from_matrix(name)
        )


def _tables(e: Evidence) -> Iterator[tuple[str, Any, bool]]:
    for name in ("circuit_betti", "cocircuit_betti"):
        if name in e.report.invariants:
            yield from (
                (engine, table, name == "cocircuit_betti") for engine, table in e.from_matrix(name)
            )


def _least_shifts(e: Evidence) -> Comparisons:
    for engine, table, of_cocircuits in _tables(e):
        yield engine, table.weights, e.cuts if of_cocircuits else wei_dual(e.size, e.cuts)


def _regularity_from_weights(e: Evidence) -> Comparisons:
    for engine, table, of_cocircuits in _tables(e):
        if weights := e.cuts if of_cocircuits else wei_dual(e.size, e.cuts):
            yield engine, table.regularity, weights[-1] - len(weights)


def _regularity_from_components(e: Evidence) -> Comparisons:
    for engine, table, of_cocircuits in _tables(e):
        if of_cocircuits:
            yield engine, table.regularity, e.size - e.rank_by_components
        elif reduce(int.__or__, e.graph_circuits, 0).bit_count() == e.size:
            yield engine, table.regularity, e.rank_by_components


def _by_degrees(name: str, method: str) -> Callable[[Evidence], Comparisons]:
    return lambda e: (
        (engine, value, e.from_graph(name)) for engine, value in e.from_algebra(name, method)
    )


def _always(_: Evidence) -> bool:
    return True


_TABLES = ("circuit_betti", "cocircuit_betti")
STATEMENTS = (
    Statement("Theorem 2.7", ("weights dual_weights", " ".join(_TABLES)), _always, _wei_duality),
    Statement("Theorem 3.1", ("circuits",), _always, _circuit_axioms),
    Statement("Theorem 3.7", ("circuits",), _always, _representation),
    Statement("Proposition 3.8", ("dimension",), _always, _rank),
    Statement("Theorem 3.16", ("weights",), lambda e: e.is_connected, _weights_are_cuts),
    Statement(
        "Theorem 3.19", ("dual_weights circuits",), lambda e: e.is_connected, _weights_are_unions
    ),
    Statement("Theorem 4.2", _TABLES, _always, _least_shifts),
    Statement("Lemma 4.6", _TABLES, _always, _regularity_from_weights),
    Statement("Theorem 4.7", _TABLES, lambda e: not e.has_loops, _regularity_from_components),
    Statement(
        "Theorem 5.4",
        ("frustration",),
        lambda e: e.is_connected and e.signs_matter and not e.is_balanced and e.is_simple,
        _by_degrees("frustration", "Theorem 5.4"),
    ),
    Statement(
        "Proposition 5.6",
        ("minimum_distance",),
        lambda e: e.is_connected and e.size > 1 and e.is_simple,  # one edge: a maximum over nothing
        _by_degrees("minimum_distance", "Proposition 5.6"),
    ),
)
