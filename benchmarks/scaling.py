"""The plot of time against size."""

import multiprocessing

import m2bridge
from benchmarks import inputs, peers
from benchmarks.harness import ours

_PEER_SECONDS = 40


def _until_slow(sizes, measure):
    points = []
    for size in sizes:
        try:
            points.append((size, measure(size)))
        except (m2bridge.TimeLimitError, multiprocessing.TimeoutError):
            break
    return points


def plot(bench, path):
    from matplotlib.figure import Figure

    def graph(edges):
        return inputs.random_graph(edges // 2 + 1, edges)

    def hierarchy_peer(edges):
        return peers.ghws(graph(edges).incidence_matrix(3), _PEER_SECONDS)[0]

    panels = {
        "Both Betti tables": {
            "m2bridge": _until_slow(
                range(8, 31, 2), lambda m: ours(graph(m), "circuit_betti,cocircuit_betti", 3)[0]
            ),
            "Procedure A.1": _until_slow(
                range(8, 31, 2),
                lambda m: peers.procedure("a1", graph(m), bench.m2, _PEER_SECONDS)[0],
            ),
        },
        "Weight hierarchy over GF(3)": {
            "m2bridge": _until_slow(
                range(8, 43, 2), lambda m: ours(graph(m), "weights", 3, field=3)[0]
            ),
            "GHWs": _until_slow(range(8, 43, 2), hierarchy_peer) if peers.has_ghws() else [],
        },
    }
    figure = Figure(figsize=(9, 3.6), layout="constrained")
    for axes, (title, curves) in zip(
        figure.subplots(1, 2, sharey=True), panels.items(), strict=True
    ):
        for (label, points), style in zip(curves.items(), ("o-", "s--"), strict=True):
            if points:
                axes.semilogy(*zip(*points, strict=True), style, label=label, markersize=4)
        axes.set(
            title=title,
            xlabel="edges of a random signed graph with m/2 + 1 vertices",
            ylabel="seconds",
        )
        axes.label_outer()
        axes.grid(alpha=0.3)
        axes.legend()
    figure.savefig(path, dpi=110)
