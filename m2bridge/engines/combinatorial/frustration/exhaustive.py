"""Every way to form two camps: all at once for few vertices, with pruning for a few more."""

import numpy as np

from m2bridge.budget import Budget
from m2bridge.engines.combinatorial.frustration.core import Core
from m2bridge.engines.combinatorial.jit import Array, Kernel, next_ticket, stopped

MAX_TABLE_VERTICES = 22
MAX_SEARCH_VERTICES = 60
_TICKET_DEPTH = 8


def by_table(core: Core) -> None:
    """The agreement of every switching, doubling the table with each vertex. Vertex 0 stays put."""
    weights = core.dense().astype(np.int32)
    agreement, pulls = np.zeros(1, np.int32), weights[1:, :1]
    for vertex in range(1, core.order):
        agreement = np.concatenate([agreement + pulls[0], agreement - pulls[0]])
        step = weights[vertex + 1 :, vertex, None]
        pulls = np.concatenate([pulls[1:] + step, pulls[1:] - step], axis=1)
    core.offer(1 - 2 * (int(agreement.argmax()) << 1 >> np.arange(core.order) & 1))
    core.prove(core.upper)


def by_search(core: Core, budget: Budget) -> None:
    """Russian doll search: solve ever longer tails of the vertices, each a bound for the next."""
    weights = core.dense()
    order = np.argsort(-np.abs(weights).sum(axis=1), kind="stable")
    weights, size = np.ascontiguousarray(weights[order][:, order]), core.order
    optima, sides = np.zeros(size + 1, np.int64), np.ones(size, np.int64)
    for first in reversed(range(size - 1)):
        pull = weights[first, first + 1 :] * sides[first + 1 :]
        sides[first] = 1 if pull.sum() >= 0 else -1
        extended = optima[first + 1] + (np.abs(pull).sum() - abs(pull.sum())) // 2
        results: list[tuple[Array, Array]] = []

        def arguments() -> tuple[object, ...]:
            results.append((np.array([extended, 0]), sides.copy()))  # noqa: B023
            scratch = np.zeros((size + 1, size), np.int64), np.zeros((3, size + 1), np.int64)
            return weights, optima, first, *scratch, *results[-1]  # noqa: B023

        _solve_tail.run(budget, size * 2.0 ** (size - first), arguments)
        (optima[first], _), sides = min(results, key=lambda pair: pair[0].tolist())
        core.prove(int(optima[first]))
    core.offer(sides[np.argsort(order)])
    core.prove(int(optima[0]))


@Kernel
def _solve_tail(
    weights: Array,
    optima: Array,
    first: int,
    pulls: Array,
    stack: Array,
    result: Array,
    best: Array,
    control: Array,
) -> None:
    """Bound: the cost so far, the cheaper side of each later vertex, and the later
    vertices' optimum.

    Costs are doubled, as the edges' total weight less their agreement.
    """
    size = len(weights)
    tried, sides, costs = stack[0], stack[1], stack[2]
    depth, branch, ticket = first, 0, next_ticket(control)
    tried[first] = 1
    while depth >= first and not stopped(control):
        if tried[depth] == 2:
            depth -= 1
            continue
        side = 1 if (pulls[depth, depth] >= 0) == (tried[depth] == 0) else -1
        tried[depth] += 1
        sides[depth] = side
        cost, slack = costs[depth] - side * pulls[depth, depth], 0
        row, before, after = (
            weights[depth, depth + 1 :],
            pulls[depth, depth + 1 :],
            pulls[depth + 1, depth + 1 :],
        )
        for later in range(len(row)):
            after[later] = before[later] + side * row[later]
            cost += abs(row[later])
            slack += abs(after[later])
        if depth == first + _TICKET_DEPTH:
            branch += 1
            if branch <= ticket:
                continue
            ticket = next_ticket(control)
        # Every thread must meet the same branches, so none prunes above the tickets.
        if (depth >= first + _TICKET_DEPTH or depth + 1 == size) and cost - slack + 2 * optima[
            depth + 1
        ] >= 2 * result[0]:
            continue
        if depth + 1 == size:
            result[0], result[1] = cost // 2, branch
            for vertex in range(first, size):
                best[vertex] = sides[vertex]
        else:
            depth += 1
            tried[depth], costs[depth] = 0, cost
