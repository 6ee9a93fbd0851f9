"""Re-checking each witness on the original input."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

from m2bridge.analysis.ranks import Rank, SignedForest, graph_rank, rank_function
from m2bridge.engines.protocol import Answer, Problem

_LISTED_SETS_CHECKED = 50
"""Of a list of circuits, which is a value and not a witness, an even sample is checked."""


class WitnessChecker:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._everything = range(problem.size)

    def fault(self, invariant: str, answer: Answer) -> str | None:
        """What is wrong with the witness, if anything."""
        value = answer.bounds[1] if answer.bounds else answer.value
        if invariant in ("circuits", "cocircuits"):
            return self._listing_fault(value, invariant == "cocircuits")
        if answer.witness is None:
            return None
        several = isinstance(value, list)
        sets = answer.witness if several else [answer.witness]
        for members in sets:
            if len(set(members)) < len(members) or (
                members and not 1 <= min(members) <= max(members) <= self._problem.size
            ):
                return "a witness is not a set of edge numbers"
        sets = [{edge - 1 for edge in members} for members in sets]
        if invariant.endswith("regularity"):
            dual = invariant.startswith("co")
            found = len(sets[0]) - self._loss(self._rank)(sets[0]) if dual else self._rank(sets[0])
            return None if found == value else f"its witness has the regularity {found}"
        if [len(members) for members in sets] != (value if several else [value]):
            return "its witness has another size"
        if invariant in ("frustration", "edge_biparticity"):
            return self._balance_fault(
                sets[0], answer.details.get("camps"), invariant == "frustration"
            )
        if invariant == "dimension":
            return (
                None
                if self._rank(sets[0]) == value == self._rank(self._everything)
                else "its witness is no basis"
            )
        gain = self._gain(invariant)
        first = self._problem.weight_index or 1 if invariant in ("weight", "relative_weight") else 1
        for r, members in enumerate(sets, first):
            if gain(members) < r:
                return f"its witness for r = {r} carries only {gain(members)} dimensions"
        return None

    @cached_property
    def _rank(self) -> Rank:
        return rank_function(self._problem)

    def _loss(self, rank: Rank) -> Callable[[set[int]], int]:
        """The dimension of the subcode that a set supports."""
        full = rank(self._everything)
        return lambda members: full - rank([e for e in self._everything if e not in members])

    def _gain(self, invariant: str) -> Callable[[set[int]], int]:
        graph, subcode = self._problem.graph, self._problem.subcode
        if invariant.startswith("dual"):
            return lambda members: len(members) - self._rank(members)
        if graph and invariant in ("cogirths", "edge_connectivities"):
            return self._loss(graph_rank(graph.links, invariant == "cogirths"))
        whole = self._loss(self._rank)
        if subcode and invariant.startswith("relative"):
            part = self._loss(lambda columns: subcode.columns(columns).rank)
            return lambda members: whole(members) - part(members)
        return whole

    def _balance_fault(self, removed: set[int], camps: Any, signed: bool) -> str | None:
        graph = self._problem.graph
        assert graph
        kept = [
            (u, v, sign if signed else -1)
            for e, (u, v, sign) in enumerate(graph.links)
            if e not in removed
        ]
        if not SignedForest().add(kept).is_balanced:
            return "removing its witness leaves a negative cycle"
        if camps is not None:
            side = dict.fromkeys(camps[0], 1) | dict.fromkeys(camps[1], -1)
            sides = [side.get(vertex, 0) for vertex in graph.vertices]
            if (
                0 in sides
                or len(camps[0]) + len(camps[1]) != len(sides)
                or any(sides[u] * sides[v] != s for u, v, s in kept)
            ):
                return "its camps do not agree with the edges that remain"
        return None

    def _listing_fault(self, sets: list[list[int]], dual: bool) -> str | None:
        nullity = self._gain("weights" if dual else "dual_weights")
        most = max(1, min(_LISTED_SETS_CHECKED, 50_000 // max(1, self._problem.entry_count)))
        for listed in sets[:: -(-len(sets) // most) or 1]:
            members = {edge - 1 for edge in listed}
            if (
                not members <= set(self._everything)
                or nullity(members) != 1
                or any(nullity(members - {edge}) for edge in sorted(members)[:20])
            ):
                return f"{listed} is not a {'co' * dual}circuit"
        return None
