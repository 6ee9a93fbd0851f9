"""Vertex names as they were typed."""

import re
import unicodedata
from collections import Counter
from collections.abc import Hashable, Iterable
from fractions import Fraction

from m2bridge.errors import quoted
from m2bridge.formats.options import Reading

_FULL_WIDTH_DIGITS = {0xFF10 + digit: str(digit) for digit in range(10)}
_WHOLE = re.compile(r"(0|[1-9][0-9]{0,17})(?:[.,]0)?")
_SCIENTIFIC = re.compile(r"[0-9]\.[0-9]{1,20}[eE]\+[01]?[0-9]")


def _whole_number(name: str) -> int | None:
    """A spreadsheet's 7.0 and numpy's 7.0e+00 are 7, but 07 and 7.10 may be labels."""
    name = name if name.isascii() else name.translate(_FULL_WIDTH_DIGITS)
    if match := _WHOLE.fullmatch(name):
        return int(match[1])
    if _SCIENTIFIC.fullmatch(name) and Fraction(name).denominator == 1:
        return int(Fraction(name))
    return None


def vertex_names(typed: Iterable[str], reading: Reading) -> dict[str, Hashable]:
    """Integers if all are whole numbers, and otherwise text."""
    numbers = {name: _whole_number(name) for name in dict.fromkeys(typed)}
    words = [name for name, number in numbers.items() if number is None]
    if not words:
        return dict(numbers)
    if 4 * len(words) <= len(numbers):
        reading.notes.append(f"{quoted(words[0])} is taken as a vertex, though most are numbers")
    names = {name: unicodedata.normalize("NFC", name).replace("\xa0", " ") for name in numbers}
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
