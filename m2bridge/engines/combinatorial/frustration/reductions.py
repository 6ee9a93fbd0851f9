"""Shrinking a frustration problem without changing its optimum."""

from collections import defaultdict
from collections.abc import Sequence

from m2bridge.budget import Budget
from m2bridge.engines.combinatorial.frustration.core import Core, Weights
from m2bridge.model.graph import Link

SPLIT_FROM = 13
"""A smaller graph is quicker to solve than to split into blocks."""


class Reduction:
    """The optimum is `constant` plus those of the `cores`.

    `ties` are edges between original vertices that some optimum satisfies. With a spanning star
    of each core's solution they form a forest, which fixes the camps.
    """

    def __init__(self, links: Sequence[Link], budget: Budget) -> None:
        self.constant = 0
        self.ties: list[Link] = []
        self.cores: list[Core] = []
        whole: Weights = defaultdict(dict)
        for u, v, sign in links:
            self._add(whole, u, v, sign)
        waiting = [dict(whole)]
        while waiting:
            weights = waiting.pop()
            if budget.remaining:
                self._contract_heavy_edges(weights)
            blocks = (
                _blocks(weights) if len(weights) >= SPLIT_FROM and budget.remaining else [weights]
            )
            if len(blocks) > 1:
                waiting.extend(blocks)
            elif weights:
                self.cores.append(Core(weights))

    def _add(self, weights: Weights, u: int, v: int, weight: int) -> None:
        """Merge parallel edges.

        Of two opposite ones exactly one is frustrated, as is a negative loop.
        """
        if u == v:
            self.constant += max(0, -weight)
            return
        known = weights[u].pop(v, 0)
        weights[v].pop(u, None)
        if known * weight < 0:
            self.constant += min(abs(known), abs(weight))
        if known + weight:
            weights[u][v] = weights[v][u] = known + weight

    def _contract_heavy_edges(self, weights: Weights) -> None:
        """An edge as heavy as the others at its vertex can be satisfied: move that vertex."""
        waiting = dict.fromkeys(weights)
        while waiting:
            # In rounds, so that a hub is looked at once a round and not once for each neighbour.
            batch, waiting = waiting, {}
            for vertex in batch:
                if (row := weights.get(vertex)) is None:
                    continue
                heaviest = max(row, key=lambda other: abs(row[other]), default=None)
                if heaviest is None:
                    del weights[vertex]
                elif 2 * abs(row[heaviest]) >= sum(map(abs, row.values())):
                    sign = 1 if row[heaviest] > 0 else -1
                    self.ties.append((vertex, heaviest, sign))
                    for other, weight in weights.pop(vertex).items():
                        del weights[other][vertex]
                        self._add(weights, heaviest, other, weight * sign)
                        waiting[other] = None


def _blocks(weights: Weights) -> list[Weights]:
    import networkx

    graph = networkx.Graph((u, v) for u, row in weights.items() for v in row if u < v)
    blocks = []
    for edges in networkx.biconnected_component_edges(graph):
        block: Weights = defaultdict(dict)
        for u, v in edges:
            block[u][v] = block[v][u] = weights[u][v]
        blocks.append(dict(block))
    return blocks
