"""Checking the theorems, and tabulating invariants, over a family of graphs."""

import os
import time
from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sized
from contextlib import ExitStack
from itertools import islice
from pathlib import Path
from typing import Any

from m2bridge.analysis.problems import FieldName, as_subject, select
from m2bridge.analysis.report import Interrupted
from m2bridge.analysis.schedule import engine_names
from m2bridge.budget import Budget, Progress, checked_timeout
from m2bridge.engines.combinatorial.jit import core_count
from m2bridge.engines.protocol import Problem
from m2bridge.errors import Error, InputError, Macaulay2UnavailableError, TooLargeError, quoted
from m2bridge.macaulay2.locate import locate
from m2bridge.model.field import Field
from m2bridge.model.graph import SignedGraph
from m2bridge.verification import executors
from m2bridge.verification.families import Family, Member
from m2bridge.verification.job import Conjecture, Job, Outcome, failure
from m2bridge.verification.results import SCHEMA, CsvExport, Record, ResultsFile
from m2bridge.verification.summary import Summary
from m2bridge.verification.theorems import STATEMENTS

GRAPH_SECONDS = 120.0
MAX_JOBS = 1024
_BATCH_SECONDS = 0.25
_MAX_BATCH = 64
_BATCHES_PER_SLOT = 8

PathName = str | os.PathLike[str]


def sweep(
    graphs: Iterable[Any],
    field: FieldName = None,
    *,
    modulus: str | None = None,
    only: str | Iterable[str] | None = None,
    engine: str | Iterable[str] = "auto",
    m2: PathName | None = None,
    conjecture: Conjecture | Mapping[str, Conjecture] | None = None,
    output: PathName | None = None,
    csv: PathName | None = None,
    counterexamples: PathName = "counterexamples",
    jobs: int | None = None,
    scheduler: str | None = None,
    timeout: float | None = None,
    graph_timeout: float = GRAPH_SECONDS,
    progress: Progress | None = None,
) -> Summary:
    """Examine each graph, in worker processes. The arguments are the command line's options.

    `conjecture(graph, report)` returns True, False, or None where it does not apply; a
    dictionary names several. With `output`, a second call resumes the first.
    """
    budget = Budget(progress=progress, label="sweep").within(checked_timeout(timeout))
    ground, engines = Field.of(field, modulus), engine_names(engine)
    names = select(Problem(ground, SignedGraph([])), only)[1]
    conjectures = _named(conjecture)
    job = Job(
        ground,
        None if only is None else names,
        engines,
        os.fspath(m2) if m2 else None,
        checked_timeout(graph_timeout),
        conjectures,
    )
    if jobs is not None and not 1 <= jobs <= MAX_JOBS:
        raise InputError(f"--jobs must be from 1 to {MAX_JOBS}, not {jobs}")
    family = _as_family(graphs)
    options = {
        "family": family.description,
        "field": ground.description,
        "only": job.only,
        "engines": engines,
        "conjectures": list(conjectures),
    }
    summary = Summary(tuple(conjectures), notes=[] if scheduler else _macaulay2_notes(job))
    members, folder = iter(family), Path(counterexamples)
    with ExitStack() as stack:
        if output and csv and Path(output).resolve() == Path(csv).resolve():
            raise InputError("--csv and -o name the same file")
        results = (
            ResultsFile(stack.enter_context(_open(output, "a+b")), options) if output else None
        )
        finished = False
        with budget.until_stopped():
            for record in results.stored() if results else ():
                _check_same_graph(record, next(members, None), output)
                summary.add(record, folder)
            summary.resumed = summary.graphs
            export = (
                CsvExport(stack.enter_context(_open(csv, "w", newline="", encoding="utf-8")), names)
                if csv
                else None
            )
            for record in results.stored() if results and export else ():
                export.append(record)  # type: ignore[union-attr]
            executor = (
                executors.cluster(job, scheduler)
                if scheduler
                else executors.local(job, jobs or core_count())
            )
            for member, outcome in _outcomes(members, stack.enter_context(executor), budget):
                record = {
                    "schema": SCHEMA,
                    "index": summary.graphs,
                    **_identity(member),
                    "field": str(ground),
                }
                record |= outcome | {"options": options}
                for sink in (results, export):
                    if sink:
                        sink.append(record)
                summary.add(record, folder)
                budget.report(
                    family.size and summary.graphs / family.size, f"{summary.graphs} graphs"
                )
            finished = True
    if budget.interrupted.is_set():
        summary.stopped = "interrupted"
        raise Interrupted(summary)
    if not finished:
        summary.stopped = "time ran out"
    elif not summary.graphs:
        raise InputError("the family has no graphs")
    return summary


def _named(conjecture: Conjecture | Mapping[str, Conjecture] | None) -> dict[str, Conjecture]:
    if conjecture is None:
        return {}
    if not isinstance(conjecture, Mapping):
        return _named(
            {
                getattr(conjecture, "__name__", "<lambda>").replace(
                    "<lambda>", "conjecture"
                ): conjecture
            }
        )
    for name, function in conjecture.items():
        if not callable(function) or any(name == statement.name for statement in STATEMENTS):
            raise InputError(
                f"the conjecture {quoted(name)} must be a function, with a name of its own"
            )
    return dict(conjecture)


def _as_family(graphs: Iterable[Any]) -> Family:
    if isinstance(graphs, Family):
        return graphs
    if isinstance(graphs, str) or not isinstance(graphs, Iterable):
        raise InputError(
            f"a sweep takes an iterable of graphs, such as signed_graphs(5), not {quoted(graphs)}"
        )

    def members() -> Iterator[Member]:
        for number, given in enumerate(graphs, 1):
            if not isinstance(graph := as_subject(given), SignedGraph):
                raise InputError(f"member {number} of the family is not a graph")
            yield graph

    return Family({"given": True}, members, len(graphs) if isinstance(graphs, Sized) else None)


def _macaulay2_notes(job: Job) -> list[str]:
    """With no Macaulay2, a sweep that names it would only record the same failure for
    every graph.
    """
    if job.engines and "m2" not in job.engines:
        return []
    try:
        locate(job.m2)
    except Macaulay2UnavailableError as error:
        if job.engines or job.m2:
            raise
        return [str(error)]
    return []


def _open(path: PathName, mode: str, **options: Any) -> Any:
    try:
        return Path(path).open(mode, **options)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None


def _identity(member: Member) -> Record:
    if isinstance(member, InputError):
        return {"name": None, "graph": None}
    names = [vertex if isinstance(vertex, int | str) else str(vertex) for vertex in member.vertices]
    graph = {
        "vertices": names,
        "edges": [[names[u], names[v], sign] for u, v, sign in member.links],
    }
    notes = {"notes": list(member.source.notes)} if member.source.notes else {}
    return {"name": member.source.name, "graph": graph, **notes}


def _check_same_graph(record: Record, member: Member | None, output: PathName | None) -> None:
    if member is None or _identity(member)["graph"] != record["graph"]:
        raise InputError(
            f"{output}, line {record['index'] + 1}: the family has changed since this was written; "
            "name another file"
        )


def _outcomes(
    members: Iterator[Member], executor: executors.Executor, budget: Budget
) -> Iterator[tuple[Member, Outcome]]:
    """In the family's order, with a bounded number of batches under way.

    Batches grow while they are quick.
    """
    pending: deque[tuple[list[Member], Any]] = deque()
    started, done, size, slots, counted = time.monotonic(), 0, 1, 1, 0.0
    fault: InputError | None = None
    while True:
        if time.monotonic() - counted > 5:
            slots, counted = executor.slots(), time.monotonic()
        while not fault and len(pending) < slots * _BATCHES_PER_SLOT:
            batch: list[Member] = []
            try:
                batch.extend(islice(members, size))
            except InputError as error:  # finish the graphs before it, so that none is lost
                fault = error
            if not batch:
                break
            pending.append(
                (batch, executor.submit([m for m in batch if isinstance(m, SignedGraph)]))
            )
        if not pending:
            break
        batch, future = pending.popleft()
        outcomes = iter(_wait(future, budget))
        for member in batch:
            yield (
                member,
                failure("unreadable", str(member))
                if isinstance(member, InputError)
                else next(outcomes),
            )
        done += len(batch)
        rate = done / slots / (time.monotonic() - started)
        size = max(1, min(_MAX_BATCH, int(rate * _BATCH_SECONDS)))
    if fault:
        raise fault


def _wait(future: Any, budget: Budget) -> list[Outcome]:
    while True:
        budget.check()
        try:
            return list(future.result(timeout=0.2))
        except TimeoutError:
            continue
        except Error:
            raise
        except Exception as error:  # Dask's own: the scheduler is gone, or workers keep dying
            raise TooLargeError(
                f"the workers failed, and the sweep can be resumed: {error!r}"
            ) from None
