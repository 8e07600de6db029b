"""The base of all that the library returns."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import attrs

from stabrad._model.numbers import text
from stabrad._model.rules import Rules
from stabrad._results.display import as_html

RESULT_FORMAT = 1


def plain(value: Any) -> Any:
    """Return a field of a result as JSON holds it."""
    if isinstance(value, Fraction | float):
        return text(value)
    if isinstance(value, Record | Rules):
        return value.to_dict()
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, tuple):
        return [plain(item) for item in value]
    return value


@attrs.frozen(kw_only=True)
class Record:
    """Frozen data whose JSON has one key for each field."""

    def to_dict(self) -> dict[str, Any]:
        """Return the fields as JSON values, with exact numbers as text."""
        fields = attrs.fields(type(self))
        return {field.name: plain(getattr(self, field.name)) for field in fields}

    def _repr_html_(self) -> str:
        return as_html(self)
