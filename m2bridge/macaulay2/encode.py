"""Python values as nested lists of numbers and strings, which the driver rebuilds."""

import math
import numbers
import re
from collections.abc import Mapping, Set
from typing import Any

import flint

from m2bridge.errors import InputError, quoted
from m2bridge.model.betti import BettiTable
from m2bridge.model.field import Element, Field

MAX_NESTING = 50
_ANY_RING = "any"
"""A generator's name that no known ring over ZZ has, so an expression joins the current ring."""
_VARIABLE = re.compile(r"([^\W\d_](?:[^\W_]|')*)(?:_[({]?(-?[0-9]+(?:, ?-?[0-9]+)*)[)}]?)?")


def encode(value: Any, depth: int = 0) -> Any:
    if depth > MAX_NESTING:
        raise InputError(f"the value nests deeper than the limit of {MAX_NESTING}")
    if value is None or isinstance(value, bool | str | numbers.Rational):
        return value
    if isinstance(value, float) and math.isinf(value):
        return ["infinity", 1 if value > 0 else -1]
    if isinstance(value, float) and not math.isnan(value):
        return ["real", *value.as_integer_ratio()]
    if isinstance(value, BettiTable):
        return ["betti", value.entries]
    if isinstance(value, Mapping):
        return ["table", [encode(pair, depth + 1) for pair in value.items()]]
    for kinds, tag in ((list | range, "list"), (tuple, "sequence"), (Set, "set")):
        if isinstance(value, kinds):
            return [tag, [encode(item, depth + 1) for item in value]]
    return _algebraic(value, depth)


def _algebraic(value: Any, depth: int) -> Any:
    import numpy
    import sympy
    from sympy.polys.agca.extensions import ExtensionElement
    from sympy.polys.domains.modularinteger import ModularInteger

    from m2bridge.macaulay2.rings import Ideal, Ring, symbols_in

    def tagged(kind: str, ring: Ring, polynomials: list[Any], *shape: int) -> list[Any]:
        terms = [[(e, _digits(ring.field, c)) for e, c in ring.terms(p)] for p in polynomials]
        field = [ring.field.characteristic, ring.field.modulus] if ring.field else [None, []]
        variables = [_variable(symbol) for symbol in ring.variables]
        return [kind, [*field, _variable(ring.generator)[0], variables], terms, *shape]

    if isinstance(value, numpy.ndarray | numpy.generic):
        if value.ndim != 2:
            return encode(value.tolist(), depth + 1)
        return tagged("matrix", Ring(None), value.ravel().tolist(), *value.shape)
    if isinstance(value, Ring):
        return tagged("ring", value, [])
    if isinstance(value, Ideal):
        return tagged("ideal", value.ring, list(value))
    if isinstance(value, sympy.MatrixBase):
        ring = getattr(value, "ring", None) or Ring(None, symbols_in([value]), _ANY_RING)
        return tagged("matrix", ring, list(value), *value.shape)
    if isinstance(value, sympy.Poly):
        return tagged("polynomial", Ring.over(value.domain, value.gens), [value])
    if isinstance(value, sympy.Expr):
        return tagged("polynomial", Ring(None, symbols_in([value]), _ANY_RING), [value])
    if isinstance(value, ExtensionElement):
        return tagged("polynomial", Ring.over(value.ext), [value.ext.to_sympy(value)])
    if isinstance(value, ModularInteger | flint.nmod):
        prime = value.modulus() if isinstance(value, flint.nmod) else value.mod
        return tagged("polynomial", Ring(Field.of(int(prime))), [int(value)])
    raise InputError(f"cannot send a {type(value).__name__} to Macaulay2: {quoted(value)}")


def _digits(field: Field | None, element: Element) -> list[int]:
    if field and field.characteristic:
        return field.digits(element)
    return [element.numerator, element.denominator]


def _variable(symbol: Any) -> list[Any]:
    """The name and the indices of x, x_1 or x_(1,2)."""
    match = _VARIABLE.fullmatch(str(symbol))
    if not match:
        raise InputError(f"{quoted(str(symbol))} is not a Macaulay2 variable such as x or x_(1,2)")
    return [match[1], [int(index) for index in re.findall("-?[0-9]+", match[2] or "")]]
