"""docs/reference.md, from the docstrings. `python -m tests.reference` writes it."""

import inspect
import re
from functools import cached_property
from pathlib import Path

import m2bridge

PAGE = Path(__file__).parents[1] / "docs" / "reference.md"
_OPENING = """# Python reference

Every public name of `m2bridge`, from its docstring. The examples run from the top of the clone.
`python -m tests.reference` writes this page.

```pycon
>>> from m2bridge import *
>>> from m2bridge.codes import *
>>> import sympy

```
"""


def public_values():
    values = {name: getattr(m2bridge, name) for name in sorted(m2bridge.__all__, key=str.lower)}
    families = {f"codes.{name}": getattr(m2bridge.codes, name) for name in m2bridge.codes.__all__}
    return {name: value for name, value in (values | families).items() if callable(value)}


def _call(name, function):
    if inspect.isclass(function) and issubclass(function, BaseException):
        return f"{name}({', '.join(base.__name__ for base in function.__bases__)})"
    signature = inspect.signature(function)
    parameters = [
        each.replace(annotation=each.empty)
        for each in signature.parameters.values()
        if each.name != "self"
    ]
    return f"{name}{signature.replace(parameters=parameters, return_annotation=signature.empty)}"


def _members(kind):
    """Those with a docstring of their own."""
    for name, member in sorted(vars(kind).items()):
        is_attribute = isinstance(member, property | cached_property)
        if not name.startswith("_") and (is_attribute or inspect.isroutine(member)):
            member = member if is_attribute else getattr(kind, name)
            if member.__doc__:
                summary = " ".join(inspect.cleandoc(member.__doc__).split("\n\n")[0].split())
                yield f"- `{name if is_attribute else _call(name, member)}`: {summary}"


def _section(name, value):
    examples = re.compile(r"^>>> .*?(?=\n\n|\Z)", re.MULTILINE | re.DOTALL)
    text = examples.sub(lambda found: f"```pycon\n{found[0]}\n\n```", inspect.getdoc(value))
    members = "\n".join(_members(value)) if inspect.isclass(value) else ""
    return "\n\n".join(filter(None, [f"## {name}", f"`{_call(name, value)}`", text, members]))


def page():
    return "\n".join([_OPENING, *(f"{_section(*each)}\n" for each in public_values().items())])


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
