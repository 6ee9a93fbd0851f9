"""Break the mathematics of each method in the tables, and see that the wrong value is caught.

Nothing here names a method. The faults are mutants of the code that a method is seen to run.
"""

import contextlib
import random
import warnings
from collections import defaultdict
from dataclasses import replace
from functools import cache, partial
from operator import is_
from unittest.mock import patch

import flint
import pytest

from m2bridge import LinearCode, Matroid, SignedGraph, codes
from m2bridge.analysis.analyze import carry_out
from m2bridge.analysis.invariants import ENGINES
from m2bridge.analysis.planner import Planner
from m2bridge.analysis.problems import pose, select
from m2bridge.analysis.report import plain
from m2bridge.analysis.schedule import Schedule
from m2bridge.analysis.workbench import Workbench, methods_of
from m2bridge.budget import Budget
from m2bridge.engines import mathematics
from m2bridge.engines.combinatorial import families, jit
from m2bridge.errors import TooLargeError
from m2bridge.verification.evidence import Evidence
from m2bridge.verification.theorems import STATEMENTS
from tests.analysis.mutants import Stuck, home_of, limited, mutants_at, traced
from tests.oracle import every_invariant

pytestmark = pytest.mark.slow

METHODS = [method for engine in ENGINES for method in methods_of(engine)]
EVERY_METHOD = pytest.mark.parametrize("method", METHODS, ids=lambda m: f"{m.engine}: {m.name}")


def sample_of(subject, field=None, **options):
    """Read once, by honest code, and copied for each use, since a matrix keeps its echelon form."""
    problem = pose(subject, field, **options)[0]
    matrices = {name: it for name, it in vars(problem).items() if name in ("generator", "subcode")}
    return lambda: replace(problem, **{name: it and replace(it) for name, it in matrices.items()})


_WHEEL = [(0, 1, -1), (0, 2, 1), (0, 3, 1), (1, 2, 1), (2, 3, -1), (1, 4, 1), (3, 4, -1)]
_PARTS = [(0, 0, -1), (0, 1, 1), (0, 1, -1), (1, 2, 1), (3, 4, 1), (4, 5, -1), (3, 5, -1)]
_TERNARY = [[1, 0, 0, 1, 1, 2, 0], [0, 1, 0, 1, 2, 0, 0], [0, 0, 1, 1, 0, 1, 2]]
_BINARY = [[1, 0, 0, 1, 1, 0, 1], [0, 1, 0, 1, 0, 1, 1], [0, 0, 1, 0, 1, 1, 1]]
SAMPLES = [
    sample_of(SignedGraph(_WHEEL), 3),
    sample_of(SignedGraph((u, v, 1) for u, v, _ in _WHEEL), 3),
    sample_of(SignedGraph(_PARTS), 3),
    sample_of(LinearCode(_TERNARY, 3), subcode=_TERNARY[:1], weight=1),
    sample_of(LinearCode(_BINARY, 2), subcode=_BINARY[:1], weight=2),
    sample_of(LinearCode([[1, 1, 1, 1, 1], [0, 1, 2, 3, 4], [0, 1, 4, 9, 16]], "QQ")),
    sample_of(Matroid.from_circuits([[1, 2, 3], [1, 4, 5], [2, 3, 4, 5]], 5)),
    sample_of(SignedGraph([(0, 1), (0, 1), (1, 2), (2, 3), (2, 3), (3, 0)]), 3),
    sample_of(codes.cartesian(3, 2, [[0, 1], [0, 1, 2]]), weight=2),
    sample_of(codes.reed_solomon(4, 2, ["0", "1", "a", "a+1"]), weight=2),
]

SHARED_HELPERS = ("model.matrix", "model.elimination", "model.matroid", "model.graph")
WITHOUT_MATHEMATICS = {
    *("combinatorial.jit", "combinatorial.memory", "protocol", "matrix.m2.j2", "field.m2.j2"),
    *(
        f"{e}.{part}"
        for e in (*ENGINES, "combinatorial.counting")
        for part in ("methods", "workspace")
    ),
    *("m2.costs", "m2.scripts", "combinatorial.codes.plans", "combinatorial.bits"),
    "combinatorial.account",
}


@cache
def truth(sample):
    return {name: plain(value) for name, value in every_invariant(sample()).items()}


@pytest.fixture(scope="module")
def workbench(any_program):
    with Workbench(any_program) as shared:
        yield shared


@pytest.fixture(autouse=True)
def leading(method, monkeypatch):
    """The planner takes this method wherever it may, and kernels stay Python."""
    honest = Planner.cheapest

    def cheapest(self, name, engines, allowance, suits=lambda _: True, among=lambda _: True):
        if method.engine in engines and among(method):
            with contextlib.suppress(TooLargeError):
                return honest(self, name, [method.engine], 1e6, suits, lambda it: it is method)
        return honest(self, name, engines, allowance, suits, among)

    monkeypatch.setattr(Planner, "cheapest", cheapest)
    monkeypatch.setattr(jit, "INTERPRETED_STEPS", float("inf"))
    monkeypatch.setattr(jit, "NUMPY_STEPS", -1)
    if mathematics.FOOTPRINT in method.mathematics:
        monkeypatch.setattr("m2bridge.analysis.schedule._can_lead", lambda _: True)
    if mathematics.CONNECTED_SETS in method.mathematics:
        monkeypatch.setattr(families, "DENSE_NULLITY", 0)
    monkeypatch.setattr(flint, "nmod_mat", partial(over_a_prime, flint.nmod_mat))
    warnings.simplefilter("ignore")


def over_a_prime(matrix_type, rows, modulus):
    """FLINT ends the process if a mutant asks it to reduce modulo anything else."""
    assert flint.fmpz(modulus).is_prime()
    return matrix_type(rows, modulus)


class Subject:
    """A method, with the places that it runs for each sample and invariant."""

    def __init__(self, method, workbench):
        self.method, self.workbench, self.places, self.pieces = method, workbench, {}, {}
        self.trials = 8 if method.engine == "combinatorial" else 2
        for sample in SAMPLES if method.engine == "combinatorial" else SAMPLES[::4]:
            for name in sorted(method.gives.keys() & truth(sample).keys()):
                with traced() as places:
                    run = self._run(sample, name)
                if run and run.is_exact:
                    assert plain(run.answer.value) == truth(sample)[name]
                    self.places[sample, name], self.pieces[sample, name] = places, run.mathematics

    def _run(self, sample, name):
        planner = Planner(sample(), self.workbench)
        with contextlib.suppress(TooLargeError):
            choice = planner.cheapest(
                name, [self.method.engine], 9, among=partial(is_, self.method)
            )
            return planner.run(choice, Budget().within(6))
        return None

    def mutants(self, homes):
        places = set().union(*self.places.values())
        return mutants_at({place for place in places if is_in(home_of(place[0]), homes)})

    def misled(self, mutant):
        """The tasks on which the planted mutant gives an exact value that is wrong."""
        place = (mutant.path, getattr(mutant, "line", None))
        tasks = [task for task, ran in self.places.items() if place in {it[::2] for it in ran}]
        for sample, name in random.Random(place[1]).sample(tasks, min(len(tasks), self.trials)):
            try:
                with limited(0.5):
                    run = self._run(sample, name)
                is_wrong = run.is_exact and plain(run.answer.value) != truth(sample)[name]
            except (Exception, Stuck):
                return
            if is_wrong:
                yield sample, name
            elif not run.answer:
                return

    def schedule(self, sample, names, engines, cross_check):
        problem, names = select(sample(), names)
        return Schedule(problem, names, engines, self.workbench, Budget(), cross_check=cross_check)


@cache
def subject_of(method, workbench):
    return Subject(method, workbench)


def is_in(home, homes):
    return any(home == each or home.startswith(f"{each}.") for each in homes)


def report_of(schedule):
    return carry_out(schedule, SignedGraph([]).source)


@EVERY_METHOD
def test_a_method_runs_only_the_mathematics_that_it_declares(method, workbench):
    subject = subject_of(method, workbench)
    assert subject.places, "no sample reaches this method"
    for task, places in subject.places.items():
        declared = [home for piece in subject.pieces[task] for home in piece.homes]
        undeclared = {
            (home_of(path), function)
            for path, function, _ in places
            if ("engines" in path.parts or not function)
            and "gaussian_binomial" not in (function or "")  # estimates count subspaces
            and not is_in(home_of(path), [*declared, *WITHOUT_MATHEMATICS])
        }
        assert undeclared == set(), task[1]


@EVERY_METHOD
def test_cross_check_catches_a_fault_in_each_piece(method, workbench):
    subject, caught = subject_of(method, workbench), defaultdict(int)
    engines = [it for it in ENGINES if it != "m2" or it == method.engine]
    pieces = {piece.name: piece.homes for piece in set().union(*subject.pieces.values())}
    for piece, homes in sorted(pieces.items()) + [(name, [name]) for name in SHARED_HELPERS]:
        for mutant in subject.mutants(homes)[: 150 if piece == method.mathematics[0].name else 15]:
            with mutant.planted():
                for sample, name in subject.misled(mutant):
                    report = report_of(subject.schedule(sample, [name], engines, True))
                    is_alone = "no independent method" in report[name].lack_of_routes
                    status = report.exit_status
                    assert status == 1 or (status == 3 and is_alone), (mutant, report.to_dict())
                    caught[piece] += 1
            if caught[piece] >= subject.trials:
                break
    assert caught[method.mathematics[0].name], "no mutant gave a wrong value"


def check_of(statement, subject, sample):
    """The verdict, and the invariants for which one of its sides came from the method."""
    engines = [it for it in ENGINES if it in (subject.method.engine, "combinatorial")]
    schedule = subject.schedule(sample, statement.needs[0].split(), engines, False)
    honest, made = Planner.run, defaultdict(set)

    def run(planner, choice, budget):
        found = honest(planner, choice, budget)
        if choice.method is subject.method:
            made[f"{found.engine}: {found.method}"].add(choice.invariant)
        return found

    with patch.object(Planner, "run", run):
        verdict = statement.check(Evidence(report_of(schedule), schedule.planner, Budget()))
    return verdict["status"], {name for it in verdict.get("methods", ()) for name in made[it]}


def is_violated(statement, subject, sample, mutant):
    with mutant.planted(), contextlib.suppress(Exception, Stuck), limited(2):
        return check_of(statement, subject, sample)[0] == "violated"
    return False


@EVERY_METHOD
def test_every_statement_that_uses_a_method_fails_with_it(method, workbench):
    subject, unshaken = subject_of(method, workbench), []
    graphs = [sample for sample in SAMPLES if sample().graph]
    homes = [*(piece.homes for piece in method.mathematics), SHARED_HELPERS]
    mutants = [mutant for each in homes for mutant in subject.mutants(each)[:60]]
    for statement in STATEMENTS:
        verdicts = {sample: check_of(statement, subject, sample) for sample in graphs}
        assert "violated" not in {status for status, _ in verdicts.values()}
        using = [sample for sample, (_, names) in verdicts.items() if names]
        trials = ((sample, mutant) for mutant in mutants for sample in using)
        if using and not any(is_violated(statement, subject, *trial) for trial in trials):
            unshaken.append(statement.name)
    assert unshaken == []
