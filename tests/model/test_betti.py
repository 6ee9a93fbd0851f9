import pytest

from m2bridge import BettiTable, InputError
from tests.conftest import EXAMPLES

TABLE = BettiTable([(0, 0, 1), (1, 3, 4), (1, 4, 3), (2, 5, 12), (3, 6, 6)])
WRAPPED = """
            0 1
o5 = total: 1 7
         0: 1 .
         1: . .
         2: . 4
         3: . 3
     ----------
      2 3
     12 6
      . .
      . .
      . .
     12 6
"""


@pytest.mark.parametrize(
    "text",
    [
        (EXAMPLES / "table.txt").read_text(),
        "i5 : betti res I\r\n\r\n" + str(TABLE).replace("\n", "\r\n") + "\r\n\r\ni6 : ",
        str(TABLE).split("\n", 1)[1],
        WRAPPED,
        TABLE.wrapped(11),
        (
            "o7 = new BettiTally from {(0,{0},0) => 1, (1,{3},3) => 4, (1,{4},4)\n"
            "  ------\n => 3, (2,{5},5) => 12, (3,{6},6) => 6}"
        ),
        (
            "o6 = BettiTally{(0, {0}, 0) => 1  }\n (1, {3}, 3) => 4\n"
            " (1, {4}, 4) => 3\n (2, {5}, 5) => 12\n (3, {6}, 6) => 6"
        ),
    ],
)
def test_pasted_forms(text):
    assert BettiTable.parse(text) == TABLE


def test_negative_rows_and_empty_columns():
    table = BettiTable([(0, -2, 3), (2, 1, 100)])
    assert "-2: 3 .   ." in str(table)
    assert BettiTable.parse(str(table)) == table


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            str(TABLE).replace("total: 1 7", "total: 1 8"),
            "line 2: column 1 adds up to 7, but its total is 8",
        ),
        (str(TABLE).replace(". 4", ". -4"), "line 5: the entry -4 .* negative"),
        (str(TABLE).rsplit("\n", 1)[0], "adds up to"),
        (str(TABLE)[:-2], "line 6 has 3 entries"),
        (f"{TABLE}\n\n{TABLE}", "one table at a time"),
        ("new BettiTally from {(0,{0},0) => -1}", "negative"),
        ("new BettiTally from {(0,{0},0) => 1/2}", "cannot read"),
        ("new BettiTally from {(0,{0},0) => 1,", "not closed"),
        ("hello", "no Betti table"),
    ],
)
def test_broken_tables(text, message):
    with pytest.raises(InputError, match=message):
        BettiTable.parse(text)


def test_what_a_table_tells():
    assert TABLE.shifts == {0: [0], 1: [3, 4], 2: [5], 3: [6]}
    assert (TABLE.weights, TABLE.projective_dimension, TABLE.regularity, TABLE[2, 5]) == (
        [3, 5, 6],
        3,
        3,
        12,
    )
    assert TABLE.is_level and not TABLE.is_pure
    assert TABLE.resolution() == "0 -> R^6(-6) -> R^12(-5) -> R^4(-3) + R^3(-4) -> R -> R/I -> 0"


def test_level_needs_cohen_macaulay():
    two_monomials_with_a_common_factor = BettiTable([(0, 0, 1), (1, 2, 2), (2, 3, 1)])
    assert two_monomials_with_a_common_factor.is_pure
    assert not two_monomials_with_a_common_factor.is_level
