"""Running batches of graphs on this machine's cores or on a Dask cluster.

Either way each thread keeps a worker process of its own, so that a graph that hangs or crashes
costs only that process.
"""

import os
import secrets
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from multiprocessing import Pipe
from typing import Any

import cloudpickle

from m2bridge.errors import Error, InputError, TooLargeError, quoted
from m2bridge.model.graph import SignedGraph
from m2bridge.verification.job import Job, Outcome, failure

_START_SECONDS = 120
_GRACE_SECONDS = 3
_CONNECT_SECONDS = 10
_SINGLE_THREADED = dict.fromkeys(
    ("M2BRIDGE_THREADS", "OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"), "1"
)


@dataclass(frozen=True)
class Order:
    """A job as it travels: `sweep` tells apart the sweeps that share a cluster."""

    sweep: str
    job: bytes
    search_path: list[str]
    seconds: float


class _Worker:
    def __init__(self, order: Order) -> None:
        self.connection, far_end = Pipe()
        self.process = subprocess.Popen(
            [
                sys.executable,
                "-P",
                "-m",
                "m2bridge.verification.worker",
                str(far_end.fileno()),
                str(os.getpid()),
            ],
            pass_fds=[far_end.fileno()],
            stdin=subprocess.DEVNULL,
            stdout=2,
            env=os.environ
            | _SINGLE_THREADED
            | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            start_new_session=True,
        )
        far_end.close()
        self.connection.send((order.search_path, order.job))

    def accepts(self, graphs: list[SignedGraph]) -> bool:
        with suppress(EOFError, OSError):
            self.connection.send(graphs)
            return self.connection.poll(_START_SECONDS) and self.connection.recv() == "started"
        return False

    def stop(self) -> int:
        self.process.kill()
        return self.process.wait()


_workers: dict[tuple[str, int], _Worker] = {}
_dismissed: set[str] = set()
_lock = threading.Lock()


def _worker_for(order: Order, graphs: list[SignedGraph]) -> _Worker:
    """This thread's worker, at work on the graphs. One that has ended since is replaced."""
    key = order.sweep, threading.get_ident()
    if (worker := _workers.get(key)) and worker.accepts(graphs):
        return worker
    with _lock:
        if order.sweep in _dismissed:
            raise Error("the sweep has ended")
        if worker:
            worker.stop()
        worker = _workers[key] = _Worker(order)
    if not worker.accepts(graphs):
        raise TooLargeError(f"a worker process could not start (exit status {worker.stop()})")
    return worker


def examine_batch(order: Order, graphs: list[SignedGraph]) -> list[Outcome]:
    """A batch that hangs or crashes is run again a graph at a time, to find the culprit."""
    worker = _worker_for(order, graphs)
    try:
        if worker.connection.poll(min(order.seconds + _GRACE_SECONDS, 1e6)):
            return list(worker.connection.recv())
        worker.stop()
        outcome = failure("timeout", f"it took more than {order.seconds:g} s")
    except (EOFError, OSError):
        outcome = failure("crashed", f"its worker ended with exit status {worker.stop()}")
    if order.sweep in _dismissed:
        raise Error("the sweep has ended")
    return [outcome] if len(graphs) == 1 else [examine_batch(order, [g])[0] for g in graphs]


def dismiss(sweep: str) -> None:
    with _lock:
        _dismissed.add(sweep)
        for key in [key for key in _workers if key[0] == sweep]:
            _workers.pop(key).stop()


@dataclass(frozen=True)
class Executor:
    submit: Callable[[list[SignedGraph]], Any]
    """Returns a future for the outcomes."""
    slots: Callable[[], int]


def _order(job: Job) -> Order:
    try:
        pickled = cloudpickle.dumps(job)
    except Exception as error:  # pickling runs code of the user's objects
        raise InputError(f"the conjecture cannot be sent to a worker process: {error}") from None
    return Order(
        secrets.token_hex(8), pickled, [entry or os.curdir for entry in sys.path], job.seconds
    )


@contextmanager
def local(job: Job, jobs: int) -> Iterator[Executor]:
    order, pool = _order(job), ThreadPoolExecutor(jobs)
    try:
        yield Executor(lambda graphs: pool.submit(examine_batch, order, graphs), lambda: jobs)
    finally:
        dismiss(order.sweep)
        pool.shutdown(cancel_futures=True)


@contextmanager
def cluster(job: Job, address: str) -> Iterator[Executor]:
    """Dask runs the batches of a lost worker again on another."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: install the cluster extra") from None
    order = _order(job)
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler {quoted(address)}: {error}") from None

    def submit(graphs: list[SignedGraph]) -> Any:
        return client.submit(examine_batch, order, graphs, pure=False, retries=2)

    try:
        yield Executor(submit, lambda: max(1, sum(client.nthreads().values())))
    finally:
        with suppress(Exception):  # the cluster may be gone; idle workers end by themselves
            client.run(dismiss, order.sweep, on_error="ignore", callback_timeout=_CONNECT_SECONDS)
        client.close()
