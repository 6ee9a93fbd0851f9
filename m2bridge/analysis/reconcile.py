"""From each engine's answer to one result, and the checks between results."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from m2bridge.analysis.ranks import circuit_kind
from m2bridge.analysis.report import Result, Run
from m2bridge.analysis.witnesses import WitnessChecker
from m2bridge.engines.protocol import Answer, Problem


def within(value: Any, lower: Any, upper: Any) -> bool:
    """For a number, or entry by entry for a hierarchy."""
    if isinstance(lower, list):
        return (
            isinstance(value, list)
            and len(value) == len(lower)
            and all(map(within, value, lower, upper))
        )
    return isinstance(value, int) and bool(lower <= value <= upper)


def wei_dual(size: int, weights: list[int]) -> list[int]:
    """For checks only. Each engine has its own, as engines share no mathematics."""
    return sorted(set(range(1, size + 1)) - {size + 1 - weight for weight in weights})


def reconcile(problem: Problem, runs: dict[str, dict[str, Run]]) -> dict[str, Result]:
    checker = WitnessChecker(problem)
    results = {name: _combine(name, by_engine, checker) for name, by_engine in runs.items()}
    for names, fault in list(_contradictions(problem, results)):
        for name in names:
            results[name] = Result(name, "disagreement", results[name].runs, reason=fault)
    if problem.graph and problem.field.characteristic != 2:
        links = problem.graph.links
        if (circuits := results.get("circuits")) and circuits.status == "exact":
            kinds = [circuit_kind(links, circuit) for circuit in circuits.value]
            results["circuits"] = replace(circuits, details={"kinds": kinds})
        if (girth := results.get("dual_minimum_distance")) and girth.witness:
            results[girth.name] = replace(
                girth, details={"kind": circuit_kind(links, girth.witness)}
            )
    return results


def _combine(name: str, runs: dict[str, Run], checker: WitnessChecker) -> Result:
    answers = {engine: run.answer for engine, run in runs.items() if run.answer}
    if not answers:
        return Result(
            name, "skipped", runs, reason="; ".join(f"{e}: {run.reason}" for e, run in runs.items())
        )
    exact = {engine: answer for engine, answer in answers.items() if not answer.bounds}
    best = next(iter((exact or answers).values()))
    if exact and not all(_admits(answer, best.value) for answer in answers.values()):
        return Result(name, "disagreement", runs, reason="the engines disagree")
    if best.bounds and not within(best.bounds[0], *best.bounds):
        return Result(name, "disagreement", runs, reason="the lower bound is above the upper one")
    for engine, answer in answers.items():
        if (answer is best or answer.witness is not None) and (
            fault := checker.fault(name, answer)
        ):
            return Result(
                name,
                "disagreement",
                runs,
                reason=f"the answer of {engine} failed its re-check: {fault}",
            )
    engines = tuple(exact or answers)
    if best.bounds:
        return Result(
            name, "bounded", runs, engines, None, *best.bounds, best.witness, best.details
        )
    return Result(
        name, "exact", runs, engines, best.value, witness=best.witness, details=best.details
    )


def _admits(answer: Answer, value: Any) -> bool:
    return within(value, *answer.bounds) if answer.bounds else bool(answer.value == value)


def _contradictions(
    problem: Problem, results: dict[str, Result]
) -> Iterator[tuple[tuple[str, str], str]]:
    """Identities that hold for every input, between values that may come from different methods."""

    def first(weights: list[int]) -> int | None:
        return next(iter(weights), None)

    identities: list[tuple[str, str, Callable[[Any], Any], str]] = [
        ("weights", "dual_weights", partial(wei_dual, problem.size), "Wei duality (Theorem 2.7)"),
        ("weights", "dimension", len, "the length of a hierarchy"),
        ("weights", "minimum_distance", first, "the definition of the minimum distance"),
        ("dual_weights", "dual_minimum_distance", first, "the definition of the minimum distance"),
    ]
    for side, prefix in (("circuit", "dual_"), ("cocircuit", "")):
        identities += [
            (f"{side}_betti", f"{prefix}weights", lambda table: table.weights, "Theorem 4.2"),
            (
                f"{side}_betti",
                f"{side}_regularity",
                lambda table: table.regularity,
                "Definition 4.1",
            ),
        ]
        table, sets = results.get(f"{side}_betti"), results.get(f"{side}s")
        if (
            table
            and sets
            and table.status == sets.status == "exact"
            and table.value.totals.get(1, 0) != len(sets.value)
        ):
            yield (table.name, sets.name), f"the table does not have one generator for each {side}"
    if problem.graph:
        cuts = "edge_connectivities" if problem.field.characteristic == 2 else "cogirths"
        identities.append((cuts, "weights", list, "Theorem 3.16"))
    for source, target, convert, rule in identities:
        given, other = results.get(source), results.get(target)
        if given and other and given.status == "exact" and other.status in ("exact", "bounded"):
            implied = convert(given.value)
            if not (
                implied == other.value
                if other.status == "exact"
                else within(implied, other.lower, other.upper)
            ):
                yield (source, target), f"{source} and {target} contradict {rule}"
