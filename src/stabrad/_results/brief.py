"""A result's repr, which fits a few lines however long the line is."""

from collections.abc import Mapping
from decimal import Context, Decimal
from fractions import Fraction

import attrs

from stabrad._model.errors import excerpt

_LONGEST_NUMBER = 24
_LONGEST_LIST = 60
_LONGEST_TEXT = 120
_NOUNS = {"balance": "station", "rival": "station", "times": "time", "edge": "time"}
_SIX_DIGITS = Context(prec=6)


def brief(record: attrs.AttrsInstance) -> str:
    """Return the fields that have a value, with long ones counted instead of listed."""
    values = {f.name: getattr(record, f.name) for f in attrs.fields(type(record)) if f.repr}
    shown = (f"{name}={_short(name, value)}" for name, value in values.items() if value is not None)
    return f"{type(record).__name__}({', '.join(shown)})"


def _short(name: str, value: object) -> str:
    if isinstance(value, Fraction):
        if len(text := str(value)) <= _LONGEST_NUMBER:
            return text
        return f"~{_SIX_DIGITS.divide(Decimal(value.numerator), Decimal(value.denominator))}"
    if isinstance(value, tuple | Mapping):
        if _is_small(value) and len(text := repr(value)) <= _LONGEST_LIST:
            return text
        noun = _NOUNS.get(name, "task" if isinstance(value, Mapping) else "item")
        return f"<{len(value):,} {noun}{'s' * (len(value) != 1)}>"
    if attrs.has(type(value)):
        return f"{type(value).__name__}(...)"
    return excerpt(value, _LONGEST_TEXT)


def _is_small(value: object) -> bool:
    if isinstance(value, tuple):
        return len(value) <= _LONGEST_LIST and all(map(_is_small, value))
    return isinstance(value, int | str)
