from fractions import Fraction

import pytest

from m2bridge import Field, InputError, LinearCode


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("QQ", "QQ"),
        (None, "QQ"),
        (2, "GF(2)"),
        ("GF(9)", "GF(9)"),
        ("3^2", "GF(9)"),
        ("ZZ/3", "GF(3)"),
        (" gf 4", "GF(4)"),
    ],
)
def test_spellings(name, shown):
    assert str(Field.of(name)) == shown


@pytest.mark.parametrize(
    ("order", "conway"),
    [(4, "a^2+a+1"), (9, "a^2+2*a+2"), (64, "a^6+a^4+a^3+a+1"), (25, "a^2+4*a+2")],
)
def test_the_default_modulus_is_conways(order, conway):
    assert Field.of(order).modulus_text == conway


@pytest.mark.parametrize(
    ("name", "modulus", "message"),
    [
        (6, None, "6 is not a prime power"),
        (1, None, "not a prime power"),
        ("ZZ/4", None, "not a field"),
        ("RR", None, "not a field"),
        ("2^9999", None, "limit"),
        (9, "a^2-1", "not irreducible"),
        (9, "a^3+2a+1", "degree 2"),
        (9, "(a^999999)^999999", "degree 2"),
        (9, "1/a", "no division"),
        (3, "a+1", "k > 1"),
    ],
)
def test_bad_fields(name, modulus, message):
    with pytest.raises(InputError, match=message):
        Field.of(name, modulus)


def test_elements():
    field = Field.of(9, "a^2+1")
    assert [
        field.text(field.element(e))
        for e in ("a^2", "1/a", "(a+1)**2", "2a+4", "-a^2", Fraction(1, 2))
    ] == [*("2", "2*a", "2*a", "2*a+1", "1", "2")]
    assert Field.of(4).element(2) == 0
    assert Field.of().element("−3/4 + 0.25") == Fraction(-1, 2)


@pytest.mark.parametrize(
    ("entry", "field", "message"),
    [
        ("1/3", 3, "row 1, column 2: .*denominator that is 0 in GF.3"),
        ("1/(a+a)", 4, "denominator"),
        ("1/0", "QQ", "denominator 0"),
        ("a", 5, "--field"),
        ("9^9^9", "QQ", "limit"),
        ("(" * 99 + "1" + ")" * 99, "QQ", "nests deeper"),
        (1 / 3, "QQ", "rounded"),
        (1e20, "QQ", "rounded"),
        ("__import__('os')", "QQ", "not a number"),
    ],
)
def test_bad_entries(entry, field, message):
    with pytest.raises(InputError, match=message):
        LinearCode([[1, entry]], field)
