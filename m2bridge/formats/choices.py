"""The names that --format takes, apart from the readers so that --help imports none of them."""

FORMATS = (
    "edges", "adjacency", "matrix", "pajek", "graphml", "gml", "graph6", "sparse6",
    "latex", "matrixmarket", "circuits", "bases",
)  # fmt: skip
ALIASES = {
    **dict.fromkeys(("csv", "tsv", "xlsx", "edgelist", "edge-list"), "edges"),
    **dict.fromkeys(("m2", "macaulay2", "sage", "numpy", "python"), "matrix"),
    **dict.fromkeys(("mtx", "matrix-market"), "matrixmarket"),
    "net": "pajek",
    "g6": "graph6",
    "s6": "sparse6",
    "tex": "latex",
}
