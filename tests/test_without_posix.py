"""Python with what Windows lacks taken away. The other two engines work, in sweeps too."""

import json

import pytest

from tests.conftest import EXAMPLES, run_cli

WITHOUT_POSIX = """
import os, select, subprocess, sys, concurrent.futures.thread, logging, random, threading
for name in "register_at_fork fork killpg setsid sysconf sched_getaffinity getuid".split():
    vars(os).pop(name, None)
del select.poll
sys.modules.update(dict.fromkeys(["fcntl", "termios", "pty", "resource"]))
"""


@pytest.fixture
def cli(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(WITHOUT_POSIX)
    return lambda *words: run_cli(*words, env={"PYTHONPATH": str(tmp_path)}, cwd=tmp_path)


def test_analyze_says_why_macaulay2_is_left_out(cli):
    done = cli("analyze", EXAMPLES / "example-6.3.csv")
    assert done.returncode == 0
    assert "Agreed by combinatorial, sympy: all values" in done.stdout
    assert "Macaulay2 is left out: the bridge needs POSIX" in done.stdout
    assert cli("analyze", EXAMPLES / "example-6.3.csv", "--engine", "m2").returncode == 3


@pytest.mark.slow
def test_the_other_commands(cli):
    assert "WSL" in cli("doctor").stdout
    assert cli("verify", EXAMPLES / "claims.toml").returncode == 0
    assert "Matroids" in cli("script", EXAMPLES / "prism.csv").stdout
    for resumed in (0, 3):
        done = cli("sweep", "--vertices", 3, "-o", "out", "--json")
        assert (done.returncode, json.loads(done.stdout)["resumed"]) == (0, resumed)
