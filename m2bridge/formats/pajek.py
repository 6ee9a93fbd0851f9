"""Pajek .net. networkx's reader loses the order of the edges, and cannot mix arcs with edges."""

import re
from collections.abc import Hashable

from m2bridge.errors import InputError, quoted
from m2bridge.formats.names import distinct_labels, vertex_names
from m2bridge.formats.options import Reading
from m2bridge.model import signs
from m2bridge.model.graph import SignedGraph
from m2bridge.model.source import MAX_EDGES, MAX_VERTICES, check_limit

_WORD = re.compile(r'"([^"]*)"|(\S+)')
_SECTIONS = ("network", "vertices", "arcs", "edges", "arcslist", "edgeslist", "matrix")
_DRAWING_KEYS = frozenset("c w p s a ap l lp lr lphi lc la fos font h1 h2 a1 a2 k1 k2".split())  # noqa: SIM905


def read_pajek(text: str, reading: Reading) -> SignedGraph:
    labels: dict[Hashable, str] = {}
    arcs: list[tuple[int, int, int, str | None]] = []
    order, section, matrix_row = None, "", 0

    def vertex(word: str) -> int:
        if not re.fullmatch("[0-9]{1,9}", word) or not 1 <= int(word) <= (order or 0):
            raise InputError(
                f"line {number}: {quoted(word)} is not a vertex from 1 to {order or 0}"
            )
        return int(word)

    for number, line in enumerate([*text.split("\n"), "*network"], 1):
        words = [inner or bare for inner, bare in _WORD.findall(line)]
        if not words or line.lstrip().startswith(("%", "#")):
            continue
        if line.lstrip().startswith("*"):
            if section == "matrix" and matrix_row != order:
                raise InputError(
                    f"line {number}: the matrix above has {matrix_row} rows, not {order}"
                )
            section, matrix_row = words[0][1:].lower(), 0
            if section not in _SECTIONS:
                raise InputError(
                    f"line {number}: the section {quoted(words[0])} is not part of one network"
                )
            if section == "vertices":
                if order is not None or len(words) < 2 or not re.fullmatch("[0-9]{1,18}", words[1]):
                    raise InputError(f"line {number}: expected one line '*Vertices N' in the file")
                check_limit(order := int(words[1]), MAX_VERTICES, "vertices")
        elif section == "vertices":
            labels[vertex(words[0])] = words[1] if len(words) > 1 and words[1] else words[0]
        elif section in ("arcs", "edges") and len(words) > 1:
            value = words[2] if len(words) > 2 and words[2] not in _DRAWING_KEYS else None
            arcs.append((number, vertex(words[0]), vertex(words[1]), value))
        elif section.endswith("list"):
            arcs += [(number, vertex(words[0]), vertex(word), None) for word in words[1:]]
        elif section == "matrix" and len(words) == order:
            row = vertex(str(matrix_row := matrix_row + 1))
            arcs += [
                (number, row, j, word) for j, word in enumerate(words, 1) if signs.weight(word) != 0
            ]
        else:
            raise InputError(f"line {number} does not fit its section: {quoted(line.strip())}")
        check_limit(len(arcs), MAX_EDGES, "edges")
    values = [value for *_, value in arcs]
    if any(values) and None in values and not reading.signs:
        reading.notes.append("lines with no value are positive, as in Pajek")
        values = [value or "1" for value in values]
    found, notes = signs.interpret(values, reading.signs, lambda index: f"line {arcs[index][0]}")
    reading.notes.extend(notes)
    typed = distinct_labels({v: labels.get(v, str(v)) for v in range(1, (order or 0) + 1)})
    names = vertex_names(typed.values(), reading)
    edges = (
        (names[typed[u]], names[typed[v]], s) for (_, u, v, _), s in zip(arcs, found, strict=True)
    )
    return SignedGraph(edges, names.values())
