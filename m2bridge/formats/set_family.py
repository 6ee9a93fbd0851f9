"""A matroid as its circuits or its bases."""

import json
import re

from m2bridge.errors import InputError, quoted
from m2bridge.formats.options import Reading
from m2bridge.model.matroid import Matroid


def read_matroid(text: str, reading: Reading) -> Matroid:
    """JSON such as {"circuits": [[1, 2, 3]], "size": 4}; or, with --format, one set to
    a line or bracket.
    """
    size = None
    if re.match(r'\s*\{\s*"', text):
        try:
            document = json.loads(text)
        except (ValueError, RecursionError) as error:
            raise InputError(f"not valid JSON: {error}") from None
        size = document.pop("size", None)
        if list(document) not in (["circuits"], ["bases"]):
            raise InputError(
                f'expected "circuits" or "bases", and perhaps "size", not {quoted(list(document))}'
            )
        ((reading.format, sets),) = document.items()
    else:
        text = re.sub(r"(?:#|--)[^\n]*", "", text)
        if stray := re.search(r"[^][{}()0-9,;\s]|[0-9]{10}", text):
            line = text.count("\n", 0, stray.start()) + 1
            raise InputError(
                f"line {line}: elements must be numbers from 1, not {quoted(stray[0])}"
            )
        bracketed = re.compile(r"[{\[(]([^][{}()]*)[]})]")
        groups = bracketed.findall(text)
        if groups and re.search("[0-9]", bracketed.sub("", text)):
            raise InputError("some elements stand outside the brackets of their set")
        sets = [
            list(map(int, re.findall("[0-9]+", group)))
            for group in groups or filter(str.strip, text.split("\n"))
        ]
    return (Matroid.from_bases if reading.format == "bases" else Matroid.from_circuits)(sets, size)
