"""`get` gives the whole value or raises, and `put` of what it gave is `===` to the original.

In one session a ring or an ideal goes back by its identity. So each value is also pickled, which
cuts that tie, and sent to a second Macaulay2, which must rebuild it from what Python holds.
"""

import pickle
import random
from fractions import Fraction

import numpy
import pytest
import sympy
from sympy.abc import T, a, b, t, x, y

import m2bridge
from m2bridge import BettiTable, ConversionError, Ideal, InputError, Macaulay2, Ring

SCALARS = ["ZZ", "QQ", "ZZ/2", "ZZ/32003", "GF 5", "GF 4", "GF 27", "GF(ZZ/3[b]/(b^2+1))"]
VARIABLES = ["x,y,z", "a,b,c", "z,y,x", "w_1..w_3", "u_(1,2),u_(0,-1),v'"]
ORDERS = ["GRevLex", "Lex", "GLex", "{2,1}", "{Weights => {3,1,2}, Lex}", "Eliminate 1"]
DEGREES = ["{1,1,1}", "{2,3,5}", "{ {1,0},{0,1},{1,1} }", "{ {1,-1},{1,0},{1,2} }"]
VALUES = [
    "R", "0_R", "1_R", "f()", "{f(), f(), 0_R}", "(f(), 1, {f()})", "scalar()", "{scalar(), 0_K}",
    "ideal(f(), f())", "ideal 0_R", "matrix { {f(), 0}, {1, f()} }", "map(R^0, R^2, 0)",
    "matrix { {scalar(), 1_K} }", "vars R", "transpose vars R", "vector {f(), R_0}",
    "map(R^1, R^1, { {R_0} }, Degree => degree R_0)", "R^{degree R_0, -degree R_1}",
    "set {f(), R_0}", "hashTable {R_0 => f(), {R_1} => ideal R_1}",
]  # fmt: skip
GRADED_VALUES = [
    "C", "C.dd_1", "C.dd_2", "betti C", "poincare I", "hilbertSeries I", "gens gb I", "syz gens I",
    "poincare R^{degree R_0, 0 * degree R_0}",
]  # fmt: skip
PORTRAIT = """
free = R -> if instance(R, QuotientRing) then free ambient R else R;
portrait = v -> (
    if instance(v, BettiTally) then sort pairs v
    else if instance(v, RingElement) then {toString v, portrait ring v}
    else if instance(v, PolynomialRing) then {toExternalString monoid v, portrait coefficientRing v}
    else if instance(v, QuotientRing) and ambient v =!= ZZ then {
        sort apply(first entries presentation(free v, v), toString), portrait free v}
    else if instance(v, GaloisField) and v.degree > 1 then toString (ideal ambient v)_0
    else if instance(v, Ring) then {v === ZZ, char v}
    else if instance(v, Ideal) then apply(v_*, portrait)
    else if instance(v, Module) then {degrees v, portrait ring v}
    else if instance(v, Vector) then {"vector", portrait v#0}
    else if instance(v, Matrix) then portrait {entries v, target v, source v, degree v}
    else if instance(v, Set) then sort apply(keys v, toString @@ portrait)
    else if class v === HashTable then sort apply(pairs v, toString @@ portrait)
    else if instance(v, BasicList) then {class v, apply(toList v, portrait)}
    else if instance(v, HashTable) then apply(4, i -> portrait v.dd_i)
    else v);
"""


@pytest.fixture(scope="module")
def stranger(program):
    with Macaulay2(program) as session:
        session.eval(PORTRAIT)
        yield session


@pytest.fixture(scope="module")
def home(program):
    with Macaulay2(program) as session:
        session.eval(PORTRAIT)
        yield session


def random_ring(rng):
    """Code for K and R, and whether R is fit for a resolution."""
    scalars, kind = rng.choice(SCALARS), rng.choice(["plain", "plain", "quotient", "laurent"])
    order = "Lex, Inverses => true" if kind == "laurent" else rng.choice(ORDERS)
    monoid = f"{rng.choice(VARIABLES)}, Degrees => {rng.choice(DEGREES)}, MonomialOrder => {order}"
    code = f"b = symbol b; K = {scalars}; R = K[{monoid}];"
    if kind == "quotient":
        code += "R = R / ideal(R_0^3, R_1^2 * R_2^2); R = R / ideal(R_2^4);"
    least = -2 if kind == "laurent" else 0
    code += f"""setRandomSeed {rng.randrange(999)};
        scalar = () -> random K;
        f = () -> sum(3, i -> scalar() * product(gens R, v -> v^(random({least}, 2))));"""
    return code, kind != "laurent" and scalars != "ZZ"


@pytest.mark.parametrize("seed", range(24))
def test_the_law_in_random_rings(home, stranger, seed):
    rng = random.Random(seed)
    ring, resolves = random_ring(rng)
    home.eval(ring)
    codes = rng.sample(VALUES, 8)
    if resolves:
        home.eval("I = ideal(R_0^2, R_0*R_1, R_2^3); C = res(I, LengthLimit => 3);")
        codes += rng.sample(GRADED_VALUES, 4)
    got = [home.get(f"original{k} = {code}") for k, code in enumerate(codes)]
    home.eval("later = K(monoid [apply(gens R, baseName)]); use later;")
    for k, (code, value) in enumerate(zip(codes, got, strict=True)):
        home.put("sent", value)
        assert home.get(f"sent === original{k}"), (ring, code)
        stranger.put("sent", pickle.loads(pickle.dumps(value)))
        there = stranger.eval("toString portrait sent")
        if "GF" in ring and "K[a" in ring:  # the generator travels under another name
            there = there.replace("a'", "a").replace("b'", "b")
        assert there == home.eval(f"toString portrait original{k}"), (ring, code)


@pytest.mark.parametrize(
    "code",
    [
        "[1, {2}]", "1 => 2", "new VerticalList from {1}", "tally {1, 1, 2}",
        "set { {1}, {2, [3]} }",
        "new OptionTable from {Strategy => 1}", "set {hashTable {1 => {2}}}", "symbol someName",
        "{Lex, someName_(1,2), local hidden}", '"a" || "b"', "toRR(20, 1/3)", "-0.", "3/1",
        "2.^-1074",
        "{1/2, 2^70, true}", "factor 360", "factor(-12/35)", "factor 1", "QQ^2", "ZZ", "GF 9",
        "QQ[]", "1_(QQ[])", "R = QQ[x,y]; factor(3*x^2*(x - y))",
        "R = QQ[x,y]; monomialIdeal(x, y^2)",
        "R = QQ[x,y]; reduceHilbert hilbertSeries ideal(x, y)", "R = QQ[x]; x^(10^9) - 1",
        "R = QQ[x,y,DegreeRank => 2]; multigraded betti res ideal(x, y)",
        "R = QQ[x,y,MonomialOrder => RevLex, Global => false]; x + y^2", "R = ZZ[x]/(4, x^2); 3*x",
        "R = QQ[Variables => 2]; R_0", "R = QQ[x_{1,2}, x_foo]; R_0 + R_1", "R = QQ[x]; res R^0",
        "fold((v, i) -> {v}, 0, toList(1..99))", "Pair = new Type of List; new Pair from {1, 2}",
        "matrix { {2^20000, 1/3^20000} }", "2_(ZZ/9223372036854775783)",
    ],
)  # fmt: skip
def test_the_law_for_odd_values(home, code):
    home.put("sent", home.get(f"x = symbol x; original = ({code})"))
    assert home.get("sent === original")


@pytest.mark.parametrize(
    "code",
    ["new MutableList from {1}", "new MutableHashTable from {1 => 2}", "mutableIdentity(QQ, 2)"],
)
def test_a_mutable_value_comes_back_as_a_copy(home, code):
    home.put("sent", home.get(f"original = {code}"))
    assert home.get("(class sent === class original, sent === original)") == (True, False)
    assert home.get("sent") == home.get("original")


def test_negative_exponents(home):
    assert home.get("R = QQ[x]; poincare R^{1,0}").as_expr() == 1 + 1 / T
    laurent = home.get("L = QQ[t, Inverses => true, MonomialOrder => Lex]; t^-2")
    assert laurent == t**-2
    home.put("sent", [laurent * t + 1, 1 / t])
    assert home.get("sent === {t^-1 + 1, t^-1}")
    with pytest.raises(ConversionError, match="invert x"):
        home.put("sent", 1 / x)


def test_degrees_are_kept(home):
    home.eval("R = QQ[x,y,Degrees => {2,3}]; I = ideal(x^2, y^2); C = res I;")
    assert home.get("I").ring.degrees == ((2,), (3,))
    assert home.get("I") != Ideal.of([x**2, y**2])
    assert home.get("I") == Ideal.of([x**2, y**2], degrees=[2, 3]) == Ideal.of(home.get("I_*"))
    assert m2bridge.regularity(home.get("I"), m2=home) == 8
    resolution = home.get("C")
    assert resolution.betti() == home.get("betti C")
    assert (resolution.map(1) * resolution.map(2)).expand().is_zero_matrix
    assert resolution.map(2).source.degrees == resolution[2].degrees == ((10,),)
    series = home.get("hilbertSeries I").as_expr()
    assert sympy.expand(sympy.cancel(series)) == 1 + T**2 + T**3 + T**5


def test_multigraded_tables(home):
    home.eval("R = QQ[x,y,z,Degrees => { {1,0},{0,1},{1,1} }]; M = coker matrix { {x^2, x*y, z} };")
    for module in ("M", "M ** R^{ {3,1}, {0,0} }"):
        table = home.get(f"B = betti res({module})")
        for form in ("multigraded B", "toString B", "peek B"):
            assert BettiTable.parse(home.eval(form)).multidegrees == table.multidegrees != ()
        assert BettiTable.parse(home.eval("B")) == table
    assert (table[1, (1, 1)], table[1, (2, 0)], table[1, 2]) == (2, 1, 3)
    assert table != BettiTable.from_multidegrees(
        (i, d[::-1], *n) for i, d, *n in table.multidegrees
    )


def test_a_variable_named_as_the_generator(home):
    poly = home.get("K = GF 4; R = K[a,b]; K_0 * a + b")
    assert poly.as_expr() == sympy.Symbol("a'") * a + b


def test_arithmetic_stays_in_the_ring(home):
    poly = home.get("R = QQ[x,y,MonomialOrder => Lex]; f = x + y^2")
    home.eval("S = QQ[x,y];")
    home.put("sent", [poly**2, poly * poly + 1, poly.diff(y)])
    assert home.get("sent === {f^2, f^2 + 1, 2 * R_1}")
    assert {poly, sympy.Poly(x + y**2, domain="QQ")} == {poly}


@pytest.mark.parametrize(
    "ring", ["GF(4)[x,y]", "ZZ/5[x,y]/(x^2)", "QQ[a][x,y]", "frac(ZZ/7[x,y])", "GF(4)[y,x,a]"]
)
def test_a_plain_expression_joins_the_current_ring(home, ring):
    home.eval(f"R = {ring};")
    factor = "a" if "a" in ring.replace("frac", "") or "GF" in ring else "1"
    expression = sympy.sympify(factor) * x * y + y / 3
    home.put("sent", [expression, sympy.Matrix([[expression]])])
    assert home.get(f"sent#0 === {factor}*x*y + y * (3_R)^-1 and sent#1_(0,0) === sent#0")


def test_a_ring_of_another_kind_is_not_joined(home):
    home.eval("R = QQ[x,y,Degrees => {2,3}];")
    home.put("sent", Ideal.of([x**2, y**2]))
    assert home.get("degrees ring sent") == [[1], [1]]
    home.put("sent", Ring(m2bridge.Field.of(5), (x, y), relations=(x**2,)))
    assert home.get("(char sent, dim sent, degrees sent)") == (5, 1, [[1], [1]])
    home.eval("R = QQ[x,y,SkewCommutative => true];")
    with pytest.raises(ConversionError, match="commutative"):
        home.put("sent", x * y)


@pytest.mark.parametrize("name", ["ideal", "res", "if", "QQ", "m2bridgeDo"])
def test_no_name_hides_a_built_in(home, name):
    with pytest.raises(InputError, match=f"assign to {name}"):
        home.put(name, 1)
    home.put("sent", sympy.Symbol(name) ** 2 + sympy.Symbol(f"{name}_1"))
    assert home.get("toString sent") == f"{name}^2+{name}_1"
    assert home.get("if true then length res ideal vars(QQ[Variables => 2])") == 2


def test_the_users_variables_are_left_alone(m2):
    m2.eval("points = a = t = p = loops = 7; before = dictionaryPath;")
    ideal = m2bridge.vanishing_ideal([[1, "a"], [0, 1]], 4, m2=m2)
    assert m2.get("before === dictionaryPath")
    m2.put("sent", [ideal, m2bridge.Matroid.from_circuits([[1]])])
    assert m2.get("(points, a, t, p, loops, #bases sent#1)") == (7, 7, 7, 7, 7, 1)


@pytest.mark.slow
def test_long_lists_and_large_matrices(home):
    numbers = list(range(-100_000, 110_000))
    home.put("sent", numbers)
    assert home.get("sent") == numbers
    for extreme in (0, 127, 128, 2**63 - 1, 2**63, -(2**70)):
        home.put("sent", [[0, extreme] * 150, [extreme] * 300, [Fraction(1, 2)] * 50_000])
        assert home.get("apply(sent, sum)") == [150 * extreme, 300 * extreme, 25_000]
    array = numpy.random.default_rng(0).integers(-9, 9, (150, 200))
    home.put("sent", array)
    assert home.get("sent").tolist() == array.tolist()


def test_a_ring_of_1200_variables(home):
    home.eval("R = QQ[w_1..w_1200]; original = {w_1 * w_1200^2 + 1, ideal(w_7, w_8)};")
    got = home.get("original")
    assert got[0].as_expr() == sympy.Symbol("w_1") * sympy.Symbol("w_1200") ** 2 + 1
    home.put("sent", pickle.loads(pickle.dumps(got)))
    assert home.get("sent === original")
