"""Matrices as Macaulay2, Sage, numpy, sympy and Python write or print them."""

import re
from dataclasses import dataclass

from m2bridge.errors import InputError, quoted
from m2bridge.formats.files import line_of
from m2bridge.formats.options import Reading
from m2bridge.formats.table import Row
from m2bridge.model.field import Field
from m2bridge.model.source import MAX_MATRIX_ENTRIES, check_limit


@dataclass
class MatrixText:
    rows: list[Row]
    transposed: bool = False
    field: Field | None = None


_COMMENT = re.compile(r"-\*.*?(?:\*-|\Z)|(?:--|#)[^\n]*", re.DOTALL)
_PROMPT = re.compile(
    r"^[ \t]*(?:i+[0-9]+ :|o+[0-9]+ =|sage:|\.\.\.\.:|>>>|Out ?\[[0-9]+\]:|In ?\[[0-9]+\]:)",
    re.MULTILINE,
)
_START = re.compile(r"[{\[]\s*[{\[(]|(?<![\w)])\(\s*\((?=[^()]*,)")
_DISPLAY_ROW = re.compile(r"^[ \t]*(?:o+[0-9]+ = *)?(?:\{[-0-9, ]*\} *)?\|", re.MULTILINE)
_SAGE_ROW = re.compile(r"[ \t]*\[([^][]*)\][ \t]*")
_SAGE_RULE = re.compile(r"\[[-+]+\]")
_RING = re.compile(
    r"\bGF\s*\(\s*\(?ZZ\s*/\s*(?P<prime>[0-9]+)\)?\s*\[a\]\s*/\s*(?:ideal)?\s*\((?P<modulus>[^()]*)\)\s*\)"
    r"|\b(?:GF|FiniteField)\s*(?P<open>\()?\s*(?P<order>[0-9]+(?:\s*(?:\^|\*\*|,)\s*[0-9]+)?)"
    r"(?(open)\s*(?:,\s*(?:Variable\s*=>|names?\s*=)?\s*['\"]?a['\"]?\s*)?\))"
    r"|\b(?P<residues>ZZ\s*/\s*[0-9]+)|\b(?:Zmod|Integers)\((?P<sage>[0-9]+)\)"
)
_DISPLAYED_PRIME = re.compile(r"ZZ.*\n.*: Matrix \(-+\).*\n\s*([0-9]+)")
_TRANSPOSE = re.compile(r"\btranspose\b|\.T\b")
_HARMLESS = re.compile(
    r"\b(?:(?:mutable)?[Mm]atrix|(?:Immutable(?:Dense)?)Matrix|(?:as)?array|np|numpy|sympy|sp|map|sub|substitute"
    r"|promote|ZZ|QQ|LinearCode|linearCode)\b(?:\s*\^\s*[0-9]+)?|dtype\s*=\s*[\w.]+|\*\*|[\s(),.;]"
)


def looks_like_matrix(text: str) -> bool:
    code = _blanked(_PROMPT, _blanked(_COMMENT, text[:20_000]))
    opening = re.match(
        r"\s*(?:\w+\s*:?=\s*)?(?:[{\[]\s*[{\[(]|\(\s*\(|\[[^][\n]*\][ \t]*$)", code, re.MULTILINE
    )
    call = re.search(
        r"(?:[mM]atrix|array|map)\s*(?:\(|\{\s*\{)|^\w+\s*:?=\s*[{\[]\s*[{\[(]", code, re.MULTILINE
    )
    bars = _DISPLAY_ROW.search(code) and not re.search(
        r"^[^|\n]*\|[^|\n]*\|[^|\n]*\|", code, re.MULTILINE
    )
    return bool(opening or (call and _START.search(code)) or bars)


def read_matrix_text(text: str, reading: Reading) -> MatrixText:
    code = _blanked(_PROMPT, _blanked(_COMMENT, _blanked(_SAGE_RULE, text)))
    if _DISPLAY_ROW.search(text) and not _START.search(code):
        reading.details.append("as Macaulay2 prints it")
        return _macaulay2_display(text)
    if cut := re.search(r"\.\.\.|…", code):
        raise InputError(
            f"line {line_of(code, cut.start())}: the matrix is cut short by '...'; print all of it"
        )
    if start := _START.search(code):
        rows, end = _nested_rows(code, start.start())
        return MatrixText(rows, *_surroundings(code, start.start(), end, reading))
    rows = []
    for number, line in enumerate(code.split("\n"), 1):
        if match := _SAGE_ROW.fullmatch(line):
            rows.append((number, _cells(match[1].replace("|", " "))))
        elif line.strip() and not match and (rows or not re.fullmatch(r"\s*\w+\s*", line)):
            raise InputError(f"line {number} is not a row of a matrix: {quoted(line.strip())}")
    reading.details.append("as Sage prints it")
    return MatrixText(rows)


def _blanked(pattern: re.Pattern[str], text: str) -> str:
    """Removed, with the line numbers kept."""
    return pattern.sub(lambda match: "\n" * match[0].count("\n") or " ", text)


def _cells(row: str) -> list[str]:
    """Sage calls the generator of GF(p^k) zk, and prints spaces around + and -."""
    row = re.sub(r"\bz[0-9]+\b", "a", row)
    row = re.sub(r"\b(?:Fraction|Rational)\(\s*(-?[0-9]+),\s*([0-9]+)\s*\)", r"\1/\2", row)
    if "," not in row:
        return re.sub(r" ([-+]) ", r"\1", row).split()
    return [cell.strip().strip("'\"") for cell in row.strip().removesuffix(",").split(",")]


def _nested_rows(code: str, start: int) -> tuple[list[Row], int]:
    """The rows of the literal that opens at `start`, and where it ends."""
    rows: list[Row] = []
    closers: list[str] = []
    line, passed, row_start = line_of(code, start), start, start
    for bracket in re.compile(r"[][{}()]").finditer(code, start):
        opens, place = bracket[0] in "[{(", bracket.start()
        line, between, passed = (
            line + code.count("\n", passed, place),
            code[passed:place],
            place + 1,
        )
        if len(closers) == 1 and between.strip(", \t\n"):
            raise InputError(f"line {line}: {quoted(between.strip(', '))} stands between the rows")
        if opens:
            closers.append({"[": "]", "{": "}", "(": ")"}[bracket[0]])
            if len(closers) == 2:
                row_start = place + 1
                rows.append((line, []))
            elif len(closers) > 2 and bracket[0] != "(":
                raise InputError(f"line {line}: the lists nest deeper than rows of entries")
        elif closers.pop() != bracket[0]:
            raise InputError(f"line {line}: {bracket[0]} does not match the bracket that is open")
        elif len(closers) == 1:
            rows[-1][1].extend(_cells(code[row_start:place]))
            check_limit(len(rows) * len(rows[-1][1]), MAX_MATRIX_ENTRIES, "matrix entries")
        elif not closers:
            return rows, place + 1
    raise InputError(
        f"line {line_of(code, start)}: the bracket that opens the matrix is never closed"
    )


def _surroundings(code: str, start: int, end: int, reading: Reading) -> tuple[bool, Field | None]:
    """Whether the literal is transposed, and its ring. Anything else applied to it is refused."""
    if second := _START.search(code, end):
        raise InputError(
            f"line {line_of(code, second.start())} starts a second matrix; give one at a time"
        )
    if len(code) - end + start > 20_000:
        raise InputError("there is much more in the file than one matrix")
    statements, depth = [""], 0
    for character in code[:start] + "\0" + code[end:]:
        depth += (character in "([{") - (character in ")]}")
        continues = re.search(r"(?:=|\*\*|transpose|matrix)\s*$", statements[-1][-200:])
        if depth == 0 and (character == ";" or (character == "\n" and not continues)):
            statements.append("")
        else:
            statements[-1] += character
    own = next(statement for statement in statements if "\0" in statement)
    others = [
        statement.strip() for statement in statements if statement.strip() and statement is not own
    ]
    assignment = re.match(r"\s*(\w+)\s*:?=(?!>)", own)
    rest = own[assignment.end() :] if assignment else own
    for statement in others:  # a ring may have been given a name
        if (named := re.match(r"(\w+)(?:\.<a>)?\s*:?=(.*)", statement, re.DOTALL)) and (
            _RING.search(named[2]) or named[2].strip()[:2] in ("QQ", "ZZ")
        ):
            ring = re.sub(r"\[[^][]*\]\s*$", "", named[2])
            rest = re.sub(rf"\b{named[1]}\b(?:\s*\^\s*[0-9]+)?", lambda _: ring, rest)  # noqa: B023
        elif _TRANSPOSE.search(statement) or (named and assignment and named[1] == assignment[1]):
            raise InputError(
                f"the statement {quoted(statement)} may change the matrix; give the matrix alone"
            )
    fields = {_field_of(match) for match in _RING.finditer(rest)}
    if not fields:
        fields = {_field_of(match) for statement in others for match in _RING.finditer(statement)}
    rest = re.sub(r"\)\s*\^\s*[0-9]+", ")", _RING.sub("ZZ", rest))
    unknown = _HARMLESS.sub("", _TRANSPOSE.sub("", rest)).replace("\0", "")
    if unknown or len(fields) > 1:
        fault = (
            f"cannot read {quoted(unknown)} around the matrix"
            if unknown
            else "several fields are named"
        )
        raise InputError(
            f"line {line_of(code, start)}: {fault}; give the matrix alone, with --field"
        )
    if any(not _RING.search(statement) for statement in others):
        reading.notes.append("the statements other than the matrix and its ring are not run")
    return len(_TRANSPOSE.findall(own)) % 2 == 1, next(iter(fields), None)


def _field_of(ring: re.Match[str]) -> Field:
    if ring["modulus"]:
        degree = max(re.findall(r"\^\s*([0-9]{1,3})", ring["modulus"]), key=int, default=1)
        return Field.of(f"{ring['prime']}^{degree}", ring["modulus"])
    return Field.of(ring["order"] or ring["residues"] or f"ZZ/{ring['sage']}")


def _macaulay2_display(text: str) -> MatrixText:
    """Rows between bars. A wide matrix goes on below a line of dashes."""
    lines = list(enumerate(text.split("\n"), 1))
    pieces: list[tuple[int, str]] = []
    for number, line in lines:
        if opening := _DISPLAY_ROW.match(line):
            pieces.append((number, line[opening.end() :]))
        elif pieces:
            break
    del lines[: pieces[-1][0]]
    while len(lines) > len(pieces) and re.fullmatch(r"\s*-{3,}\s*", lines[0][1]):
        pieces = [
            (n, f"{row} {more}") for (n, row), (_, more) in zip(pieces, lines[1:], strict=False)
        ]
        del lines[: len(pieces) + 1]
    for number, row in pieces:
        if row.count("|") != 1 or not row.rstrip().endswith("|"):
            raise InputError(f"line {number}: the row does not end with |")
    if again := next((number for number, line in lines if _DISPLAY_ROW.match(line)), None):
        raise InputError(f"line {again} starts a second matrix; give one at a time")
    # Inside a matrix Macaulay2 prints a^2 as a2.
    rows = [(n, re.sub(r"a([0-9]+)", r"a^\1", row.replace("|", "")).split()) for n, row in pieces]
    below = "\n".join(line[:200] for _, line in lines[:8])
    prime, ring = _DISPLAYED_PRIME.search(below), _RING.search(below)
    return MatrixText(
        rows, field=Field.of(prime[1]) if prime else _field_of(ring) if ring else None
    )
