"""Python values from the JSON that the driver writes. Nothing here evaluates text."""

import json
from fractions import Fraction
from typing import Any

import flint

from m2bridge.model.betti import BettiTable
from m2bridge.model.field import Element, Field


def decode(text: str) -> Any:
    try:
        data = json.loads(text)
    except ValueError:  # Python itself refuses to read very long integers
        data = json.loads(text, parse_int=lambda digits: int(flint.fmpz(digits)))
    return _value(data)


def _value(data: Any) -> Any:
    if not isinstance(data, list):
        return data
    match data:
        case ["rational", numerator, denominator]:
            return Fraction(numerator, denominator)
        case ["infinity", sign]:
            return sign * float("inf")
        case ["real", digits]:
            return float(digits)
        case ["list", items]:
            return [_value(item) for item in items]
        case ["sequence", items]:
            return tuple(_value(item) for item in items)
        case ["set", items]:
            return {_hashable(_value(item)) for item in items}
        case ["table", keys, values]:
            return {_hashable(_value(k)): _value(v) for k, v in zip(keys, values, strict=True)}
        case ["betti", entries]:
            return BettiTable(entries)
    return _algebraic(data)


def _hashable(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return tuple(map(_hashable, value))
    if isinstance(value, dict):
        return frozenset((key, _hashable(item)) for key, item in value.items())
    return frozenset(value) if isinstance(value, set) else value


def _algebraic(data: list[Any]) -> Any:
    import sympy

    from m2bridge.macaulay2.rings import Ideal, Ring, RingMatrix

    kind, description, *parts = data
    if kind == "symbol":
        return sympy.Symbol(description)
    characteristic, modulus, generator, names = description
    field = None if characteristic is None else Field(characteristic, tuple(modulus))
    ring = Ring(field, tuple(map(sympy.Symbol, names)), generator)

    def coefficient(digits: list[int]) -> Element:
        if not characteristic:
            return Fraction(*digits)
        return sum(int(digit * characteristic**power) for power, digit in enumerate(digits))

    def polynomial(terms: list[Any]) -> Any:
        return ring.polynomial([(exponents, coefficient(digits)) for exponents, digits in terms])

    if kind == "ring":
        return ring
    if kind == "ideal":
        return Ideal(ring, tuple(map(polynomial, parts[0])))
    if kind == "matrix":
        height, width, entries = parts
        matrix = RingMatrix(height, width, [polynomial(entry).as_expr() for entry in entries])
        matrix.ring = ring
        return matrix
    return polynomial(parts[0]) if names else ring.domain.from_sympy(polynomial(parts[0]))
