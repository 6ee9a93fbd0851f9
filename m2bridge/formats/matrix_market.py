"""Matrix Market, read exactly: scipy's reader would round large integers to floats."""

import re
from itertools import product

from m2bridge.errors import InputError, quoted
from m2bridge.formats.matrix_text import MatrixText
from m2bridge.formats.options import Reading
from m2bridge.model.source import MAX_MATRIX_ENTRIES, check_limit

_BANNER = re.compile(
    r"\s*%%?matrixmarket\s+matrix\s+(coordinate|array)\s+(integer|real|pattern)\s+(general|symmetric|skew-symmetric)",
    re.IGNORECASE,
)


def read_matrix_market(text: str, reading: Reading) -> MatrixText:
    if not (banner := _BANNER.match(text)):
        raise InputError(
            "line 1: expected a Matrix Market banner for an integer, real or pattern matrix"
        )
    layout, kind, symmetry = (word.lower() for word in banner.groups())
    lines = [
        (n, line.split())
        for n, line in enumerate(text.split("\n"), 1)
        if line.strip()[:1] not in ("", "%")
    ]
    sparse = layout == "coordinate"
    if not lines or len(lines[0][1]) != 2 + sparse:
        raise InputError("the line with the size of the matrix is missing")
    (first, sizes), *entries = lines
    height, width, *declared = (_whole(word, first) for word in sizes)
    check_limit(max(1, height) * max(1, width), MAX_MATRIX_ENTRIES, "matrix entries")
    if symmetry != "general" and height != width:
        raise InputError(f"line {first}: a {symmetry} matrix must be square")
    skew = symmetry == "skew-symmetric"
    if sparse:
        places = [
            (_whole(words[0], n) - 1, _whole(words[1 % len(words)], n) - 1) for n, words in entries
        ]
    else:
        places = [
            (i, j)
            for j, i in product(range(width), range(height))
            if symmetry == "general" or i >= j + skew
        ]
    expected = declared[0] if sparse else len(places)
    if len(entries) != expected:
        raise InputError(
            f"line {first} promises {expected} entries, but the file has {len(entries)}"
        )
    cells: dict[tuple[int, int], str] = {}
    for (number, words), (i, j) in zip(entries, places, strict=True):
        if len(words) != 2 * sparse + (kind != "pattern") or not (
            0 <= i < height and 0 <= j < width
        ):
            raise InputError(f"line {number} is not an entry of a {height} x {width} {kind} matrix")
        if (i, j) in cells:
            raise InputError(f"line {number} gives the entry ({i + 1}, {j + 1}) a second time")
        value = "1" if kind == "pattern" else words[-1]
        if symmetry != "general":
            cells[j, i] = (
                (value[1:] if value[0] == "-" else "-" + value.lstrip("+")) if skew else value
            )
        cells[i, j] = value
    return MatrixText(
        [(first, [cells.get((i, j), "0") for j in range(width)]) for i in range(height)]
    )


def _whole(word: str, line: int) -> int:
    if not re.fullmatch("[0-9]{1,18}", word):
        raise InputError(f"line {line}: {quoted(word)} is not a whole number")
    return int(word)
