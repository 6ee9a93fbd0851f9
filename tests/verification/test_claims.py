import json
import subprocess
from xml.etree import ElementTree

import pytest

import m2bridge
from tests.conftest import EXAMPLES, run_cli

TRIANGLE = "[[claim]]\nname = 'T'\nedges = [[1, 2, 1], [2, 3, 1], [1, 3, 1]]\n"


@pytest.fixture
def claims(tmp_path):
    def write(text):
        (tmp_path / "claims.toml").write_text(text)
        return tmp_path / "claims.toml"

    return write


@pytest.mark.slow
def test_the_paper(program):
    verification = m2bridge.reproduce(m2=program)
    assert verification.ok and len(verification.claims) == 101
    for verdict in verification.claims:
        assert "combinatorial" in verdict.engines
        assert "m2" in verdict.engines or "distance" in verdict.invariant


def test_a_false_claim_shows_the_witness(claims, tmp_path):
    path = claims(TRIANGLE + "expect = { weights = [3, 3], circuits = [], dimension = 2 }")
    done = run_cli("verify", path, "--engine", "combinatorial", "--junit", tmp_path / "out.xml")
    assert done.returncode == 1
    assert "entry 1 is 2, not 3, attained by the edges [" in done.stdout
    assert "[1, 2, 3] is missing" in done.stdout
    suite = ElementTree.parse(tmp_path / "out.xml").find("testsuite")
    assert (suite.get("tests"), suite.get("failures")) == ("3", "2")
    names = {element.get("name") for element in suite.iter("property")}
    assert {"version.m2bridge", "input.sha256", "seconds.combinatorial"} <= names


@pytest.mark.parametrize("demand", ["engines = ['m2']", "min_engines = 2"])
def test_an_unmet_demand_is_never_a_pass(claims, demand):
    path = claims(f"{TRIANGLE}{demand}\nexpect = {{ dimension = 2 }}")
    done = run_cli("verify", path, "--engine", "combinatorial", "--json")
    assert (done.returncode, json.loads(done.stdout)["claims"][0]["status"]) == (3, "unchecked")


def test_what_nothing_can_check_is_never_a_pass(claims):
    edges = [[u, v, 1] for u in range(14) for v in range(u)]
    verification = m2bridge.verify(
        claims(f"[[claim]]\nedges = {edges}\nexpect.circuit_betti = [[0, 0, 1]]")
    )
    assert (verification.claims[0].status, verification.exit_status) == ("unchecked", 3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no claims"),
        ("[[claims]]", "did you mean claim"),
        ("schema = 2\n" + TRIANGLE, "schema 2"),
        (TRIANGLE, "nothing is claimed"),
        (TRIANGLE + "feild = 3", r"claim 1 \('T'\): unknown key 'feild'; did you mean field"),
        (TRIANGLE + "expect.wieghts = [2, 3]", "did you mean weights"),
        (TRIANGLE + "expect.dimension = true", "must be an integer"),
        (TRIANGLE + "expect.dimension = 2\nengines = ['magma']", "unknown engine"),
        (TRIANGLE + "expect.dimension = 2\nsigns = 'negative'", "does not apply"),
        (TRIANGLE + "expect.dimension = 2\nfield = []", "empty"),
        ("[[claim]]\ninput = 'gone.csv'\nexpect.dimension = 2", "gone.csv: cannot be read"),
        (TRIANGLE + "degree = '2'", "degree must be an integer, not '2'"),
        (TRIANGLE + "engines = 2", "engines must be a string or a list, not 2"),
        ("[[claim]\n", "not valid TOML.*line 1"),
    ],
)
def test_bad_files(claims, text, message):
    with pytest.raises(m2bridge.InputError, match=message):
        m2bridge.verify(claims(text))


@pytest.mark.slow
def test_kept_scripts_run_without_us(program, tmp_path):
    assert m2bridge.verify(EXAMPLES / "claims.toml", m2=program, keep=tmp_path).ok
    scripts = sorted(tmp_path.glob("01-*.m2"))
    assert len(scripts) >= 3
    for script in scripts:
        rerun = subprocess.run(
            [program, "--script", script], capture_output=True, text=True, timeout=60
        )
        assert rerun.stdout == script.with_suffix(".out").read_text()


@pytest.mark.parametrize("name", ["prism.csv", "hexacode.m2", "vamos.json"])
@pytest.mark.parametrize("piped", [False, True])
def test_analyze_writes_claims_that_hold(name, piped, tmp_path):
    path, text = tmp_path / "new.toml", (EXAMPLES / name).read_text()
    arguments = [
        "analyze",
        "-" if piped else EXAMPLES / name,
        "--engine",
        "combinatorial",
        "--claims",
        path,
    ]
    assert run_cli(*arguments, stdin=text).returncode == 0
    verification = m2bridge.verify(path, engine="combinatorial")
    assert verification.ok and len(verification.claims) >= 11
    assert "exists already" in run_cli(*arguments, stdin=text).stderr


def test_junit_as_jenkins_and_gitlab_take_it(claims, tmp_path):
    path = claims(f"{TRIANGLE}expect.dimension = 2\n{TRIANGLE}expect.dimension = 3\n")
    run_cli("verify", path, path, "--engine", "combinatorial", "--junit", tmp_path / "out.xml")
    cases = ElementTree.parse(tmp_path / "out.xml").findall("testsuite/testcase")
    assert len({(case.get("classname"), case.get("name")) for case in cases}) == len(cases) == 4
    assert {child.tag for case in cases for child in case} == {"failure", "system-out"}
    assert all("input.sha256: " in case.findtext("system-out") for case in cases)


def test_junit_fails_where_the_exit_status_does(tmp_path):
    done = run_cli(
        *("analyze", EXAMPLES / "hexacode.m2", "--only", "higher_spectra"),
        *("--engine", "combinatorial,m2", "--m2", "no-such-program", "--junit", tmp_path / "out"),
    )
    assert done.returncode == 3
    assert ElementTree.parse(tmp_path / "out").find("testsuite").get("errors") == "1"


def test_a_legacy_code_page_gets_a_note(tmp_path):
    text = TRIANGLE.replace("'T'", "'Треугольник'") + "expect.dimension = 2"
    (tmp_path / "claims.toml").write_bytes(text.encode("cp1251"))
    done = run_cli("verify", tmp_path / "claims.toml", "--engine", "combinatorial")
    assert done.returncode == 0 and "Windows-1252 (save it as UTF-8)" in " ".join(
        done.stdout.split()
    )
    (tmp_path / "own.j2").write_bytes("-- Треугольник".encode("cp1251"))
    done = run_cli("script", EXAMPLES / "prism.csv", "--template", tmp_path / "own.j2")
    assert "Windows-1252" in done.stderr
