"""What counts as a sign, in a file and in Python alike."""

import numbers
import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from m2bridge.errors import InputError, quoted

SIGN_OPTIONS = ("positive", "negative", "parity")
SIGN_NAMES = ("sign", "signs", "polarity", "weight", "rating", "value", "score", "signedweight")
"""The columns and attributes that may hold the sign, the most telling first."""

_MINUS_SIGNS = str.maketrans(dict.fromkeys("−–—‐‑‒﹣－", "-") | {"＋": "+"})
_POSITIVE = "+ pos positive plus friend ally trust activation activates activate"
_NEGATIVE = "- neg negative minus enemy foe distrust inhibition inhibits inhibit repression"
_WORDS = dict.fromkeys(_POSITIVE.split(), 1) | dict.fromkeys(_NEGATIVE.split(), -1)
_NUMBER = re.compile(
    r"([-+]?) ?([0-9]+(?:[.,' ][0-9]+)*[.,]?|[.,][0-9]+)(e[-+]?[0-9]+|/0*[1-9]\d*)?"
)


def weight(value: Any) -> float | None:
    """A number with the sign of `value`, which is 1 or -1 only for a plain sign; else None."""
    if isinstance(value, numbers.Real):
        number: Any = value
        if number != number:  # NaN
            return None
        return (
            0.0 if number == 0 else (1.0 if number > 0 else -1.0) * (1 if abs(number) == 1 else 2)
        )
    text = unicodedata.normalize("NFKC", str(value)).translate(_MINUS_SIGNS).strip().lower()
    if text in _WORDS:
        return _WORDS[text]
    match = _NUMBER.fullmatch(text)
    if not match:
        return None
    # Read from the digits, since 1e-400 is not 0 and 1,5 and 1.5 have the same sign.
    if not re.search("[1-9]", match[2]):
        return 0.0
    is_unit = re.fullmatch(r"0*1([.,]0*)?(e[-+]?0+)?", match[2] + (match[3] or ""))
    return (-1.0 if match[1] == "-" else 1.0) * (1 if is_unit else 2)


def interpret(
    values: Sequence[Any], option: str | None, place: Callable[[int], str]
) -> tuple[list[int], list[str]]:
    """The sign of each edge, and notes on the choices made. A missing value is None."""
    if option is not None and option not in SIGN_OPTIONS:
        raise InputError(f"--signs must be one of {', '.join(SIGN_OPTIONS)}, not {quoted(option)}")
    if option in ("positive", "negative"):
        sign = 1 if option == "positive" else -1
        return [sign] * len(values), [f"every edge is taken as {option} (--signs {option})"]
    weights = _weights(values, place)
    if option == "parity":
        for index, number in enumerate(weights):
            if number not in (None, 0, 1):
                raise InputError(
                    f"{place(index)}: --signs parity takes 0, 1 or nothing, "
                    f"not {quoted(values[index])}"
                )
        note = "0 is read as positive, and 1 or nothing as negative (--signs parity)"
        return [1 if number == 0 else -1 for number in weights], [note]
    kinds = set(weights)
    if kinds <= {None}:
        note = "the graph has no signs and is taken as positive (see --signs negative)"
        return [1] * len(values), [note] if values else []
    if 0 in kinds and kinds <= {0, 1, None}:
        raise InputError(
            f"{place(weights.index(0))}: the signs are only 0 and 1; "
            "give --signs parity to read 0 as positive and 1 as negative"
        )
    for missing, fault in ((None, "has no sign"), (0, "has the sign 0")):
        if missing in kinds:
            raise InputError(
                f"{place(weights.index(missing))} {fault}; write + or -, or give every edge "
                "one sign with --signs positive or --signs negative"
            )
    notes = ["weights are reduced to their signs"] if kinds - {1, -1} else []
    return [1 if number and number > 0 else -1 for number in weights], notes


def choose_attribute(edge_data: Sequence[Mapping[Any, Any]], wanted: str | None) -> Any:
    """The attribute with the signs: the one wanted; else `sign`; else one that has a
    negative value.
    """
    present = {str(key).lower(): key for data in edge_data for key in data}
    if wanted is not None:
        if edge_data and wanted.lower() not in present:
            raise InputError(f"no edge has the attribute {quoted(wanted)}")
        return present.get(wanted.lower())
    usual = [present[name] for name in SIGN_NAMES if name in present]
    if "sign" in present:
        return present["sign"]
    signed = [
        key
        for key in dict.fromkeys([*usual, *present.values()])
        if any((weight(data[key]) or 0) < 0 for data in edge_data if key in data)
    ]
    if len(signed) > 1 and signed[0] not in usual:
        raise InputError(
            f"the attributes {' and '.join(map(quoted, signed))} could each hold the signs; "
            "name one with --columns, or in Python with attribute="
        )
    return next(iter(signed or usual), None)


def _weights(values: Sequence[Any], place: Callable[[int], str]) -> list[float | None]:
    known: dict[str, float | None] = {}
    weights: list[float | None] = []
    for index, value in enumerate(values):
        if isinstance(value, str) and value in known:
            weights.append(known[value])
            continue
        number = None if value is None or isinstance(value, bool) else weight(value)
        if number is None and value is not None:
            raise InputError(
                f"{place(index)}: {quoted(value)} is not a sign; write + or -, a signed number, "
                "positive or negative, or set the signs aside with --signs positive"
            )
        if isinstance(value, str):
            known[value] = number
        weights.append(number)
    return weights
