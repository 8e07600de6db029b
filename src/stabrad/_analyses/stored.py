"""A stored result's fields, read with the care that any input gets."""

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from stabrad._model.errors import InputError, excerpt
from stabrad._model.limits import MAX_RESULT_DIGITS
from stabrad._model.numbers import Drift, exact_within
from stabrad._results.record import RESULT_FORMAT, Record


class Stored:
    """One JSON object of a result. A missing or ill-formed field raises `InputError`."""

    def __init__(self, fields: object, what: str) -> None:
        if not isinstance(fields, Mapping):
            raise InputError(f"{what} must be a JSON object, not {excerpt(fields)}")
        self.fields: Mapping[str, Any] = fields
        self._what = what

    @classmethod
    def result(cls, result: object) -> "Stored":
        """Return the fields of a result, or of what its ``to_dict`` gave."""
        stored = cls(result.to_dict() if isinstance(result, Record) else result, "the result")
        if stored["format"] != RESULT_FORMAT:
            raise InputError(
                f"the result has format {excerpt(stored['format'])}, but this stabrad reads "
                f"format {RESULT_FORMAT}; a newer release may read it"
            )
        return stored

    def __getitem__(self, key: str) -> Any:
        if key not in self.fields:
            raise InputError(f"{self._what} has no {key!r}")
        return self.fields[key]

    def part(self, key: str) -> "Stored":
        """Return a field that is an object."""
        return Stored(self[key], f"{key!r} of {self._what}")

    def number(self, key: str) -> Fraction:
        """Return a field that is a finite number."""
        return exact_within(self[key], f"{key!r} of {self._what}", MAX_RESULT_DIGITS)

    def bound(self, key: str) -> Drift | None:
        """Return a field that is a number, infinite or null."""
        if self[key] is None:
            return None
        return math.inf if self[key] == "inf" else self.number(key)

    def choice(self, key: str, *choices: str) -> str:
        """Return a field that is one of a few words."""
        if self[key] not in choices:
            raise InputError(
                f"{key!r} of {self._what} is {excerpt(self[key])}, not one of {', '.join(choices)}"
            )
        return str(self[key])
