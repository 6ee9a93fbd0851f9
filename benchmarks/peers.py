"""The other tools. Each returns its seconds, start-up left out, and its answer."""

import multiprocessing
import subprocess
from importlib.util import find_spec
from pathlib import Path

import highspy
import numpy as np

import m2bridge
from benchmarks.harness import best_time


def procedure(name, graph, program, timeout=None):
    source = m2bridge.render_template(Path(__file__).with_name(f"procedure_{name}.m2.j2"), graph)
    with m2bridge.Macaulay2(program) as m2:
        m2.eval('needsPackage "Matroids"; needsPackage "Points";')
        return best_time(lambda: m2.get(source, timeout), 1)


def has_ghws():
    return bool(find_spec("GHWs") and find_spec("passagemath_modules"))


def _ghws(rows, prime):
    from passagemath_modules import GF, LinearCode, matrix

    import GHWs  # isort: skip

    code = LinearCode(matrix(GF(prime), rows))
    return best_time(lambda: list(map(int, GHWs.hierarchy(code))), 1)


def ghws(matrix, timeout=None):
    """In a process of its own, since Sage takes over the signal handlers."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply_async(_ghws, (list(map(list, matrix.rows)), matrix.field.order)).get(
            timeout
        )


def subset_sum_pass(bits):
    values = np.ones(1 << bits, np.int32)

    def transform():
        for bit in range(bits):
            halves = values.reshape(-1, 2, 1 << bit)
            halves[:, 1] += halves[:, 0]

    return best_time(transform)[0]


def xor_model(graph):
    """A binary variable for each vertex's camp and for each edge's frustration."""
    solver = highspy.Highs()
    solver.silent()
    camps = [solver.addBinary() for _ in graph.vertices]
    for u, v, sign in graph.links:
        frustrated, other = solver.addBinary(obj=1), camps[v] if sign > 0 else 1 - camps[v]
        solver.addConstrs(frustrated >= camps[u] - other, frustrated >= other - camps[u])
    return best_time(solver.run, 1)[0], round(solver.getObjectiveValue())


def balanced_subgraph(program, path):
    """Hüffner's bsg prints one removed edge to a line."""
    seconds, done = best_time(
        lambda: subprocess.run([program], input=path.read_bytes(), capture_output=True, check=True),
        2,
    )
    return seconds, len(done.stdout.splitlines())
