import random
from itertools import combinations

import networkx
import numpy
import pytest
import sympy

from m2bridge import InputError, LinearCode, Matroid, SignedGraph
from tests.oracle import random_graph


@pytest.mark.parametrize(
    "kind", [networkx.Graph, networkx.DiGraph, networkx.MultiGraph, networkx.MultiDiGraph]
)
def test_from_networkx(kind):
    graph = kind()
    graph.add_edge("a", "b", weight=-2.5)
    graph.add_edge("b", "c", weight=1)
    graph.add_node("alone")
    signed = SignedGraph.from_networkx(graph)
    assert signed.edges == (("a", "b", -1), ("b", "c", 1))
    assert "alone" in signed.vertices
    assert signed.source.notes == ("weights are reduced to their signs",)


def test_networkx_and_back_keeps_the_numbering():
    for graph in map(random_graph, range(20)):
        back = SignedGraph.from_networkx(graph.to_networkx())
        assert back.vertices == graph.vertices
        assert [({u, v}, s) for u, v, s in back.edges] == [({u, v}, s) for u, v, s in graph.edges]


@pytest.mark.parametrize("edge", [(1, 2, 0), (1, 2, "x"), (1,), 5, ([], 2, 1), (1, 2, 1, 1)])
def test_bad_edges(edge):
    with pytest.raises(InputError, match="edge 2"):
        SignedGraph([(1, 2, 1), edge])


def test_merging_pairs_each_arc_once():
    graph = SignedGraph([(1, 2, 1), (1, 2, 1), (2, 1, 1), (2, 1, -1), (3, 3, -1), (3, 3, -1)])
    assert graph.with_reciprocals_merged().edges == (
        (1, 2, 1),
        (1, 2, 1),
        (2, 1, -1),
        (3, 3, -1),
        (3, 3, -1),
    )


def test_an_incidence_matrix_is_a_graph_up_to_the_signs_of_its_columns():
    def graph_of(field):
        return SignedGraph.from_incidence_matrix(
            LinearCode([[-1, -1, -2, 0], [1, -1, 0, 0]], field).generator_matrix()
        )

    assert (
        graph_of("QQ").edges == graph_of(9).edges == ((1, 2, 1), (1, 2, -1), (1, 1, -1), (1, 1, 1))
    )
    assert graph_of(2) is None
    assert SignedGraph.from_incidence_matrix(LinearCode([[1]]).generator_matrix()) is None


def test_numpy_and_sympy_matrices():
    plain = LinearCode([[1, "1/2"], [0, -3]])
    assert LinearCode(numpy.array([[1, 0.5], [0, -3]])) == plain
    assert LinearCode(sympy.Matrix([[1, sympy.Rational(1, 2)], [0, -3]])) == plain
    assert LinearCode(sympy.Matrix([[sympy.Symbol("a") ** 2]]), 4).generator_matrix().rows == (
        (3,),
    )


def test_a_parity_check_matrix():
    assert LinearCode.from_parity_check([[1, 1, 1]], 3).generator_matrix().rows == (
        (2, 1, 0),
        (2, 0, 1),
    )


def accepted(build, family):
    try:
        build(family, 5)
    except InputError as error:
        assert "not a matroid" in str(error)
        return False
    return True


def test_the_axioms_against_their_statements():
    rng, verdicts = random.Random(0), set()
    for _ in range(400):
        bases = [set(b) for b in combinations(range(1, 6), rng.randint(1, 3)) if rng.random() < 0.8]
        exchange = all(
            any(a - {x} | {y} in bases for y in b - a) for a in bases for b in bases for x in a - b
        )
        assert accepted(Matroid.from_bases, bases) == (exchange and bool(bases))
        circuits = {
            frozenset(rng.sample(range(1, 6), rng.randint(1, 4))) for _ in range(rng.randint(0, 4))
        }
        valid = all(
            not (a < b or b < a) and all(any(c <= (a | b) - {e} for c in circuits) for e in a & b)
            for a, b in combinations(circuits, 2)
        )
        assert accepted(Matroid.from_circuits, circuits) == valid
        verdicts.add((exchange, valid))
    assert len(verdicts) == 4


def test_the_axioms_on_many_circuits():
    uniform = list(combinations(range(1, 13), 4))
    assert len(Matroid.from_circuits(uniform).masks) == 495
    with pytest.raises(InputError, match="not a matroid"):
        Matroid.from_circuits(
            [c for c in uniform if not set(c) < {1, 2, 3, 4, 5} or c[3] == 4 or c[0] == 2]
        )
