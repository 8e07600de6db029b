"""The base of all that the library returns."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any, Self

import attrs

from stabrad._model.instance import Instance
from stabrad._model.lines.crews import crews_of, options_beside
from stabrad._model.numbers import text
from stabrad._model.rules import Rules
from stabrad._model.tasks import option_of
from stabrad._results.brief import brief
from stabrad._results.decoding import BALANCE_FIELDS, decoded
from stabrad._results.decoding import RESULT_FORMAT as RESULT_FORMAT
from stabrad._results.display import as_html
from stabrad._results.flat import flat_rows


def plain(value: Any) -> Any:
    """Return a field of a result as JSON holds it."""
    if isinstance(value, Fraction | float):
        return text(value)
    if isinstance(value, Record | Rules | Instance):
        return value.to_dict()
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, tuple):
        return [plain(item) for item in value]
    return value


def _options(value: Any) -> dict[str, Any]:
    """Return the crews or options of a balance, or of each of several, by their key."""
    if not isinstance(value, tuple):
        return {}
    if not any(isinstance(item, tuple) for first in value[:1] for item in first[:1]):
        return options_beside(value)
    key = next((key for balance in value for key in options_beside(balance)), None)
    return {key: [list(map(option_of, balance)) for balance in value]} if key else {}


class WithCrews:
    """A record whose `balance` may have crews."""

    __slots__ = ()

    @property
    def crews(self) -> tuple[int, ...] | None:
        """The number of people at each station of `balance`, on a line with crews."""
        return crews_of(getattr(self, "balance", None))


@attrs.frozen(kw_only=True)
class Record:
    """Frozen data whose JSON has one key for each field. The fields' types say how it is read."""

    def __init_subclass__(cls) -> None:
        # attrs would give a subclass with no repr of its own one that lists every task.
        if "__repr__" not in vars(cls):
            cls.__repr__ = lambda self: brief(self)  # type: ignore[method-assign,arg-type]

    @classmethod
    def from_dict(cls, fields: Mapping[str, Any]) -> Self:
        """Return the record whose `to_dict` gave these fields, or raise `InputError`."""
        return decoded(cls, fields)

    def to_dict(self) -> dict[str, Any]:
        """Return the fields as JSON values, with exact numbers as text."""
        fields = {}
        for name in attrs.fields_dict(type(self)):
            fields[name] = plain(value := getattr(self, name))
            if name in BALANCE_FIELDS:
                fields |= {BALANCE_FIELDS[name] + key: x for key, x in _options(value).items()}
        return fields

    def records(self) -> list[dict[str, Any]]:
        """Return flat dicts, as ``pandas.DataFrame`` takes them: one, or one for each point.

        Numbers are floats; ``radius_exact`` and ``regret_exact`` have the fraction in text.
        """
        return flat_rows(self)

    def _repr_html_(self) -> str:
        return as_html(self)
