"""Timing, and the table of results."""

import os
import random
import subprocess
import sys
import time
from dataclasses import dataclass, field
from pathlib import Path

import m2bridge


def best_time(action, repeats=3):
    """The least time of several runs, and the last result."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        result = action()
        times.append(time.perf_counter() - started)
    return min(times), result


def ours(subject, only, repeats=4, **options):
    """A whole `analyze` call, re-checks included. The best of several leaves start-up out."""
    return best_time(
        lambda: m2bridge.analyze(subject, only=only, engine="combinatorial", **options), repeats
    )


def command(*arguments, env=None):
    """Seconds, peak memory in MB and output of a whole command in a new process."""
    # A fresh launcher, because a child's peak memory starts from its parent's.
    launcher = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:]);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss >> 10)"
    )
    line = [
        sys.executable,
        "-S",
        "-c",
        launcher,
        sys.executable,
        "-m",
        "m2bridge",
        *map(str, arguments),
    ]
    seconds, done = best_time(
        lambda: subprocess.run(
            line, capture_output=True, text=True, env=os.environ | (env or {}), check=True
        ),
        1,
    )
    output, _, megabytes = done.stdout.rstrip().rpartition("\n")
    return seconds, int(megabytes), output


def signed(graph, negative=0.0, seed=0):
    rng = random.Random(seed)
    return m2bridge.SignedGraph(
        (u, v, -1 if rng.random() < negative else 1) for u, v in graph.edges()
    )


def shown(seconds):
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


@dataclass
class Bench:
    m2: str | None
    data: Path | None
    scratch: Path
    missed: list[str] = field(default_factory=list)

    def row(self, job, measured, peer="", target="", met=True):
        if not met:
            self.missed.append(job)
        print(f"| {job} | {measured} | {peer} | {target}{'' if met else ' MISSED'} |", flush=True)

    def ratio(self, job, seconds, peer, peer_seconds, wanted, same=True):
        """`same` says that both sides gave the same answer."""
        if not same:
            raise AssertionError(f"{job}: {peer} gave another answer")
        ratio = peer_seconds / seconds
        self.row(
            job,
            shown(seconds),
            f"{peer}: {shown(peer_seconds)}",
            f"{ratio:,.1f}x (wanted {wanted}x)",
            ratio >= wanted,
        )

    def absent(self, job, why):
        self.row(job, "not run", why)
