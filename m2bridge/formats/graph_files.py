"""GraphML, GML, graph6 and sparse6."""

import re
from collections.abc import Hashable
from itertools import count
from typing import Any
from xml.etree import ElementTree

from m2bridge.errors import InputError, quoted
from m2bridge.formats.files import line_of
from m2bridge.formats.names import distinct_labels, vertex_names
from m2bridge.formats.options import Reading
from m2bridge.model import signs
from m2bridge.model.expression import MAX_NESTING
from m2bridge.model.graph import SignedGraph
from m2bridge.model.source import MAX_EDGES, MAX_VERTICES, check_limit

Attributed = tuple[Hashable, Hashable, dict[str, Any]]

_GML_TOKEN = re.compile(r'"[^"]*"|#[^\n]*|\b(graph|edge)\s*\[|\bmultigraph\s+[01]\b|[][]')


def _assemble(
    labels: dict[Hashable, str], edges: list[Attributed], reading: Reading
) -> SignedGraph:
    chosen = reading.columns[-1] if reading.columns else None
    attribute = signs.choose_attribute([data for *_, data in edges], chosen)
    values = [None if data.get(attribute) == "" else data.get(attribute) for *_, data in edges]
    found, notes = signs.interpret(
        values, reading.signs, lambda i: f"edge {i + 1} {quoted(edges[i][:2])}"
    )
    reading.notes.extend(notes)
    if attribute:
        reading.details.append(f"signs from the attribute {quoted(attribute)}")
    typed = distinct_labels(labels)
    names = vertex_names(typed.values(), reading)
    for number, (u, v, _) in enumerate(edges, 1):
        if u not in typed or v not in typed:
            raise InputError(
                f"edge {number} {quoted((u, v))} has an end that is not a declared node"
            )
    signed = (
        (names[typed[u]], names[typed[v]], s) for (u, v, _), s in zip(edges, found, strict=True)
    )
    return SignedGraph(signed, names.values())


def read_graphml(text: str, reading: Reading) -> SignedGraph:
    """networkx's reader loses the order of the edges, and drops those that share an id."""
    if entity := re.search("<!ENTITY", text):
        raise InputError(f"line {line_of(text, entity.start())}: XML entities are not accepted")
    try:
        root = ElementTree.fromstring(re.sub(r"^\s*<\?xml[^>]*>", "", text))
    except (ElementTree.ParseError, ValueError) as error:
        raise InputError(f"not well-formed GraphML: {error}") from None
    graphs = root.findall(".//{*}graph")
    if len(graphs) != 1 or root.find(".//{*}hyperedge") is not None:
        raise InputError(f"expected one graph and no hyperedges, but found {len(graphs)} graphs")
    keys = {key.get("id"): key for key in root.findall("{*}key")}

    def attributes(element: ElementTree.Element, kind: str) -> dict[str, str]:
        texts = {
            i: key.findtext("{*}default")
            for i, key in keys.items()
            if key.get("for", "all") in (kind, "all")
        }
        texts |= {data.get("key"): data.text for data in element.findall("{*}data")}
        return {
            str(keys[i].get("attr.name", i) if i in keys else i): text.strip()
            for i, text in texts.items()
            if text is not None
        }

    labels: dict[Hashable, str] = {}
    for node in graphs[0].findall("{*}node"):
        found = attributes(node, "node")
        labels[node.get("id")] = found.get("label") or found.get("name") or str(node.get("id"))
    edges: list[Attributed] = [
        (edge.get("source"), edge.get("target"), attributes(edge, "edge"))
        for edge in graphs[0].findall("{*}edge")
    ]
    return _assemble(labels, edges, reading)


def read_gml(text: str, reading: Reading) -> SignedGraph:
    import networkx

    numbers, depth = count(), 0

    def annotate(token: re.Match[str]) -> str:
        """Have networkx keep parallel edges, and number the edges so that their order survives."""
        nonlocal depth
        if token[0][0] in '"#':
            return token[0]
        depth += token[0].endswith("[") - (token[0] == "]")
        if depth > MAX_NESTING:
            raise InputError(f"line {line_of(text, token.start())} nests deeper than {MAX_NESTING}")
        if token[1]:
            return (
                f"{token[0]} multigraph 1 "
                if token[1] == "graph"
                else f"{token[0]} m2place {next(numbers)} "
            )
        return "" if token[0].startswith("multi") else token[0]

    annotated = _GML_TOKEN.sub(annotate, text).encode("ascii", "xmlcharrefreplace").decode()
    try:
        graph = networkx.parse_gml(annotated, label=None)
        edges = sorted(graph.edges(data=True), key=lambda edge: int(edge[2].pop("m2place")))
    except (networkx.NetworkXError, TypeError, ValueError, LookupError, AttributeError) as error:
        raise InputError(f"not valid GML: {str(error)[:200]}") from None
    reading.directed = graph.is_directed()
    labels = {
        node: str(data.get("label", data.get("name", node)))
        for node, data in graph.nodes(data=True)
    }
    return _assemble(labels, edges, reading)


def read_graph6(text: str, reading: Reading) -> SignedGraph:
    lines = text.split()
    if len(lines) != 1:
        raise InputError(f"expected one graph, but found {len(lines)}; `m2bridge sweep` takes many")
    order, edges = decode_graph6(lines[0])
    reading.format = "sparse6" if ":" in lines[0] else "graph6"
    return _assemble({v: str(v) for v in range(order)}, [(u, v, {}) for u, v in edges], reading)


def decode_graph6(line: str) -> tuple[int, list[tuple[int, int]]]:
    """The order and the edges of a line of graph6 or sparse6."""
    import networkx

    code = re.sub("^>>(graph|sparse)6<<", "", line.strip())
    match = re.fullmatch(r"(:?)(~~[?-~]{6}|~[?-}][?-~]{2}|[?-}])[?-~]*", code)
    if not match:
        raise InputError(f"{quoted(line.strip())} is not graph6 or sparse6")
    digits = match[2][{1: 0, 4: 1, 8: 2}[len(match[2])] :]
    order = sum(ord(digit) - 63 << 6 * place for place, digit in enumerate(reversed(digits)))
    check_limit(order, MAX_VERTICES, "vertices")
    check_limit(len(code), MAX_EDGES, "characters of graph6")
    try:
        graph = (networkx.from_sparse6_bytes if match[1] else networkx.from_graph6_bytes)(
            code.encode()
        )
    except (networkx.NetworkXError, ValueError, IndexError) as error:
        raise InputError(f"{quoted(code)} is not graph6 or sparse6: {error}") from None
    return order, sorted(((min(e), max(e)) for e in graph.edges()), key=lambda edge: edge[::-1])
