import random
from itertools import product

import networkx
import numpy
import pytest

from m2bridge import SignedGraph
from m2bridge.budget import Budget
from m2bridge.engines.combinatorial.frustration import (
    eigenvalue,
    exhaustive,
    local_search,
    reductions,
    solve,
)
from m2bridge.engines.combinatorial.frustration.branch_and_cut import BranchAndCut
from m2bridge.engines.combinatorial.frustration.core import Core
from tests import oracle

BUDGET = Budget()


def index_of(graph):
    solution = solve.frustration(len(graph.vertices), graph.links, BUDGET)
    assert solution.lower == len(solution.removed)
    return solution.lower


def random_core(seed, order):
    rng = random.Random(seed)
    weights = {vertex: {} for vertex in range(order)}
    for u, v in networkx.gnp_random_graph(order, rng.choice([0.4, 0.7, 1]), seed).edges:
        weights[u][v] = weights[v][u] = rng.choice([-3, -1, -1, -1, 1, 2])
    return Core(weights)


def optimum(seed, order):
    exhaustive.by_table(core := random_core(seed, order))
    return core.upper


@pytest.mark.parametrize("table_vertices", [0, 22])
@pytest.mark.parametrize("split_from", [0, 99])
@pytest.mark.parametrize("contract", [True, False])
def test_against_brute_force(table_vertices, split_from, contract, monkeypatch):
    monkeypatch.setattr(exhaustive, "MAX_TABLE_VERTICES", table_vertices)
    monkeypatch.setattr(reductions, "SPLIT_FROM", split_from)
    if not contract:
        monkeypatch.setattr(reductions.Reduction, "_contract_heavy_edges", _drop_isolated)
    for seed in range(60):
        graph = oracle.random_graph(seed, 9, 8 + seed % 25)
        assert index_of(graph) == oracle.frustration(graph)


def _drop_isolated(self, weights):
    for vertex in [vertex for vertex, row in weights.items() if not row]:
        del weights[vertex]


@pytest.mark.parametrize("heuristics", [True, False])
def test_branch_and_cut(heuristics, monkeypatch):
    if not heuristics:
        monkeypatch.setattr(local_search, "round_relaxation", lambda *_: None)
    for seed in range(25):
        core, bounds = random_core(seed, 10), []
        BranchAndCut(core, lambda: bounds.append(core.lower) or core.is_solved).branch(BUDGET)  # noqa: B023
        assert core.lower == core.upper == core.cost(core.sides) == optimum(seed, 10) >= max(bounds)


def test_russian_dolls(mode):
    for seed in range(10):
        exhaustive.by_search(core := random_core(seed, 12), BUDGET)
        assert core.lower == core.upper == optimum(seed, 12)


def test_the_eigenvalue_is_a_lower_bound():
    for seed in range(30):
        bound = eigenvalue.EigenvalueBound(random_core(seed, 12))
        plain = bound.prove(BUDGET)
        bound.tighten(BUDGET, lambda: False)
        assert 0.5 * optimum(seed, 12) <= plain <= bound.value <= optimum(seed, 12)


def test_the_eigenvalue_bounds_each_branch():
    for seed in range(10):
        core, rng = random_core(seed, 9), random.Random(seed)
        bound = eigenvalue.EigenvalueBound(core)
        solutions = [numpy.array(sides) for sides in product((1, -1), repeat=9)]
        for _ in range(3):
            edge, value = core.open_edges(bound.fixed, bound.removal())[0], rng.randrange(2)
            bound = bound.restricted(edge, value)
            core.upper = 10**6
            bound.tighten(BUDGET, lambda: False)
            solutions = [sides for sides in solutions if core.frustrated(sides)[edge] == value]
            assert bound.value <= min(map(core.cost, solutions))


def test_branching_on_the_eigenvalue(monkeypatch):
    monkeypatch.setattr(local_search, "round_relaxation", lambda *_: None)
    for seed in range(4):
        core = random_core(seed, 7)
        eigenvalue.branch(core, eigenvalue.EigenvalueBound(core), lambda: False, BUDGET)
        assert core.lower == core.upper == optimum(seed, 7)


@pytest.mark.parametrize("order", [5, 12, 23, 31, 40, 75])
def test_edge_biparticity_of_complete_graphs(order):
    graph = SignedGraph(networkx.complete_graph(order).edges).negative()
    assert index_of(graph) == order * (order - 1) // 2 - order**2 // 4


@pytest.mark.parametrize("table_vertices", [0, 22])
def test_edge_biparticity_of_the_dodecahedron(table_vertices, monkeypatch):
    monkeypatch.setattr(exhaustive, "MAX_TABLE_VERTICES", table_vertices)
    assert index_of(SignedGraph(networkx.dodecahedral_graph().edges).negative()) == 6


def test_a_negative_loop_and_an_opposite_pair_count_one_each():
    assert index_of(SignedGraph([(1, 1, -1), (1, 1, 1), (1, 2, 1), (1, 2, -1)])) == 2
