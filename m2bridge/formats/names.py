"""Vertex names as they were typed."""

import re
import unicodedata
from collections import Counter
from collections.abc import Hashable, Iterable

from m2bridge.errors import quoted
from m2bridge.formats.options import Reading

_WHOLE = re.compile(r"(0|[1-9][0-9]{0,17})(?:[.,]0)?")


def vertex_names(typed: Iterable[str], reading: Reading) -> dict[str, Hashable]:
    """Integers if all are whole numbers (a spreadsheet's 7.0 is 7), and otherwise text."""
    distinct = list(dict.fromkeys(typed))
    numbers = {name: int(match[1]) for name in distinct if (match := _WHOLE.fullmatch(name))}
    if len(numbers) == len(distinct):
        return dict(numbers)
    names = {name: unicodedata.normalize("NFC", name) for name in distinct}
    alike: dict[str, str] = {}
    for name in names.values():
        key = re.sub(r"^0+(?=[0-9])|\.0+$|\s", "", name.casefold())
        if (first := alike.setdefault(key, name)) != name:
            reading.notes.append(
                f"{quoted(first)} and {quoted(name)} are taken as different vertices"
            )
            break
    return dict(names)


def distinct_labels(labels: dict[Hashable, str]) -> dict[Hashable, str]:
    """A label for each vertex id. Vertices that share one stay apart."""
    counts = Counter(labels.values())
    if len(counts) == len(labels):
        return labels
    marked = {
        key: label if counts[label] == 1 else f"{label} ({key})" for key, label in labels.items()
    }
    return marked if len(set(marked.values())) == len(marked) else {key: str(key) for key in labels}
