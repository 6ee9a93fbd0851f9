"""The cases with known answers that are kept beside the project."""

import json

import pytest

from m2bridge.cli.main import run
from tests.conftest import SHARED

LISTING = SHARED / "cases" / "expected.jsonl"
CASES = list(map(json.loads, LISTING.read_text().splitlines())) if LISTING.exists() else []
pytestmark = pytest.mark.skipif(not CASES, reason="the cases with known answers are not here")


def cases(*prefixes, key="expect"):
    chosen = [case for case in CASES if key in case and case["file"].startswith(prefixes)]
    return pytest.mark.parametrize(
        "case", chosen, ids=lambda case: " ".join([case["file"], *case["args"]])
    )


@pytest.fixture
def check(monkeypatch, capsys):
    monkeypatch.chdir(LISTING.parent)

    def check(case, *options, reaches_all=True):
        status = run(
            [
                "analyze",
                case["file"],
                *case["args"],
                "--only",
                ",".join(case["expect"]),
                "--json",
                *options,
            ]
        )
        found = json.loads(capsys.readouterr().out)["invariants"]
        exact = {
            name: result["value"] for name, result in found.items() if result["status"] == "exact"
        }
        assert status in ((0,) if reaches_all else (0, 3))
        assert exact and exact == {name: case["expect"][name] for name in exact}

    return check


@cases("")
def test_combinatorial(check, case):
    check(case, "--engine", "combinatorial")


@cases("corners/", "paper/")
def test_sympy(check, case):
    check(
        case,
        "--engine",
        "sympy",
        "--timeout",
        "60" if "corners" in case["file"] else "5",
        reaches_all="corners" in case["file"],
    )


@cases("corners/", "paper/")
def test_macaulay2(check, case, program):
    is_corner = "corners" in case["file"]
    check(
        case,
        "--engine",
        "m2",
        "--m2",
        program,
        "--timeout",
        "60" if is_corner else "8",
        reaches_all=is_corner,
    )


@cases("", key="refuse")
def test_refusals(case, monkeypatch, capsys):
    monkeypatch.chdir(LISTING.parent)
    assert run(["analyze", case["file"], *case["args"]]) == 2
    message = capsys.readouterr().err
    assert all(word.strip(":") in message for word in case["refuse"].split() if word != "name")
