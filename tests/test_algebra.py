import random

import pytest
import sympy
from sympy.abc import a, w, x, y, z

import m2bridge
from m2bridge import BettiTable, Ideal, InputError
from m2bridge.macaulay2 import session

TWISTED_CUBIC = [x * z - y**2, y * w - z**2, x * w - y * z]


@pytest.fixture(params=["m2", "sympy"])
def how(request, shared_m2):
    return {"engine": request.param, "m2": shared_m2}


@pytest.mark.parametrize("field", ["QQ", 2, 9])
def test_the_twisted_cubic(how, field):
    ideal = Ideal.of(TWISTED_CUBIC, field=field)
    assert m2bridge.hilbert_function(ideal, range(-1, 4), **how) == [0, 1, 4, 7, 10]
    assert (m2bridge.dimension(ideal, **how), m2bridge.degree(ideal, **how)) == (2, 3)


def test_extreme_ideals(how):
    for generators, expected in ([], (2, 1)), ([0], (2, 1)), ([1], (-1, 0)), ([x**2, y**3], (0, 6)):
        ideal = Ideal.of(generators, [x, y])
        assert (m2bridge.dimension(ideal, **how), m2bridge.degree(ideal, **how)) == expected
    assert m2bridge.betti_table(Ideal.of([0], [x]), **how) == BettiTable([(0, 0, 1)])
    assert m2bridge.dimension(Ideal.of([x + a * y, a * x + (a + 1) * y], field=4), **how) == 1


def test_three_collinear_points(how):
    ideal = m2bridge.vanishing_ideal([[1, -1, 0], [0, 1, -1], [1, 0, -1], [2, 0, -2]], **how)
    assert sorted(generator.total_degree() for generator in ideal) == [1, 3]


@pytest.mark.parametrize("field", ["QQ", 3, 4])
def test_the_engines_give_the_same_ideal_of_points(shared_m2, field):
    rng = random.Random(0)
    for _ in range(4):
        points = [
            [rng.choice([0, 1, "a" if field == 4 else 2]) for _ in range(2)] + [1] for _ in range(6)
        ]
        ideals = [
            m2bridge.vanishing_ideal(points, field, engine=e, m2=shared_m2) for e in ("m2", "sympy")
        ]
        shared_m2.put("both", ideals)
        assert shared_m2.get("both#0 == both#1 and numgens both#0 == numgens both#1")


def test_betti_numbers_that_depend_on_the_field(how):
    """The six-vertex triangulation of the projective plane."""
    v = sympy.symbols("v0:6")
    non_faces = ["012", "013", "024", "035", "045", "125", "134", "145", "234", "235"]
    generators = [sympy.prod(v[int(digit)] for digit in face) for face in non_faces]
    regularities = [
        m2bridge.regularity(Ideal.of(generators, field=field), **how) for field in ("QQ", 2)
    ]
    assert regularities == [2, 3]


def test_only_macaulay2_resolves_other_ideals(shared_m2):
    shared_m2.eval("S = I = K = 7;")
    assert m2bridge.betti_table(TWISTED_CUBIC, m2=shared_m2) == BettiTable(
        [(0, 0, 1), (1, 2, 3), (2, 3, 2)]
    )
    assert shared_m2.get("(S, I, K)") == (7, 7, 7)
    with pytest.raises(m2bridge.TooLargeError, match="squarefree"):
        m2bridge.betti_table(TWISTED_CUBIC, engine="sympy")


def test_the_fallback_is_announced(monkeypatch):
    def nowhere(_):
        raise m2bridge.Macaulay2UnavailableError("no Macaulay2 was found")

    monkeypatch.setattr(session, "locate", nowhere)
    with pytest.warns(UserWarning, match="using sympy"):
        assert m2bridge.degree([x * y]) == 2
    with pytest.raises(m2bridge.Macaulay2UnavailableError):
        m2bridge.degree([x * y], engine="m2")


def test_sympy_obeys_the_timeout():
    v, rng = sympy.symbols("v0:9"), random.Random(0)
    cubics = [
        sum(rng.randint(1, 9) * sympy.prod(rng.choices(v, k=3)) for _ in range(20))
        for _ in range(8)
    ]
    with pytest.raises(m2bridge.TimeLimitError):
        m2bridge.degree(cubics, engine="sympy", timeout=0.3)


@pytest.mark.parametrize("generators", [[x + 1], ["x"], [x / 2.0], [1 / x]])
def test_bad_ideals(generators):
    with pytest.raises(InputError):
        m2bridge.degree(generators, engine="sympy")
