"""A matrix in LaTeX."""

import re

from m2bridge.errors import InputError
from m2bridge.formats.files import line_of
from m2bridge.formats.matrix_text import MatrixText
from m2bridge.formats.options import Reading

BEGIN = re.compile(r"\\begin\{([pbBvV]?(?:small)?matrix\*?|array)\}(?:\[\w\])?")
_DECORATION = re.compile(r"\\(?:hline|[hv]?phantom\{[^{}]*\}|[,;:! ]|quad)|[~$]")
_FRACTION = re.compile(r"\\[dt]?frac\s*(?:\{([^{}]*)\}|([0-9]))\s*(?:\{([^{}]*)\}|([0-9]))")
_EXPONENT = re.compile(
    r"\s*(?:\\right\s*\S|[])])?\s*(?:\\!)*\^\s*\{?\s*(?:\\(?:math\w+|text|rm)\s*\{?)?(\\?\w+|.)"
)


def read_latex(text: str, reading: Reading) -> MatrixText:
    text = re.sub(r"(?<!\\)%[^\n]*", "", text)
    begins = list(BEGIN.finditer(text))
    if len(begins) != 1:
        raise InputError(f"expected one LaTeX matrix or array, but found {len(begins)}")
    start, closing = begins[0].end(), f"\\end{{{begins[0][1]}}}"
    line = line_of(text, start)
    if (end := text.find(closing, start)) < 0:
        raise InputError(f"line {line}: the matrix has no {closing}")
    body = text[start:end]
    if begins[0][1] == "array":
        body = re.sub(r"^[ \t]*\{(?:[^{}]|\{[^{}]*\})*\}", "", body)
    rows = []
    for source in re.split(r"\\\\(?:\[[^]]*\])?|\\cr\b", body):
        row = _FRACTION.sub(
            lambda m: f"(({m[1] or m[2]})/({m[3] or m[4]}))", _DECORATION.sub(" ", source)
        )
        if row.strip():
            cells = row.replace("\\alpha", "a").replace("\\cdot ", "*").split("&")
            rows.append(
                (
                    line + source[: -len(source.lstrip())].count("\n"),
                    [cell.strip() for cell in cells],
                )
            )
        line += source.count("\n")
    exponent = _EXPONENT.match(text, end + len(closing))
    if exponent and exponent[1] not in ("T", "t", "\\top", "\\intercal"):
        raise InputError(f"line {line}: the matrix has an exponent other than a transpose")
    return MatrixText(rows, transposed=bool(exponent))
