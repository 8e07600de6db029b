"""A result as the rows of a data frame."""

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, get_args, get_origin

import attrs

from stabrad._model.numbers import Drift, text
from stabrad._model.tasks import written
from stabrad._results.decoding import field_types

_ALSO_EXACT = ("radius", "regret")


def as_float(number: Drift) -> float:
    """Return the nearest float, which past the largest is infinity."""
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf


def flat_rows(record: attrs.AttrsInstance) -> list[dict[str, Any]]:
    """Return one row, or one for each member of the record's last list of records."""
    shared = _row(record)
    lists = [name for name, hint in field_types(type(record)).items() if _lists_records(hint)]
    return [shared | _row(each) for each in getattr(record, lists[-1])] if lists else [shared]


def _lists_records(hint: object) -> bool:
    return get_origin(hint) is tuple and attrs.has(get_args(hint)[0])


def _row(record: attrs.AttrsInstance) -> dict[str, Any]:
    row: dict[str, Any] = {}
    for name, hint in field_types(type(record)).items():
        value = getattr(record, name)
        kinds = {hint} if get_origin(hint) is tuple else {hint, *get_args(hint)}
        if name == "witness":
            row["cause"] = value and value.cause
        elif name in ("balance", "rival"):
            row[name] = value and written(value)
        elif name == "notes":
            row[name] = " ".join(value)
        elif Fraction in kinds:
            row[name] = None if value is None else as_float(value)
            row |= {f"{name}_exact": text(value)} if name in _ALSO_EXACT else {}
        elif hasattr(value, "records") and getattr(attrs.fields(type(record)), name).repr:
            row |= {f"{name}_{key}": item for key, item in _row(value).items()}
        elif not any(map(_is_compound, kinds)):
            row[name] = value
    return row


def _is_compound(hint: Any) -> bool:
    return get_origin(hint) in (tuple, Mapping) or (isinstance(hint, type) and attrs.has(hint))
