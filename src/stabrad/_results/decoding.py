"""Reads JSON back into frozen classes by the types of their fields, trusting none of it."""

import math
import re
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import product
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, Union, cast, get_args, get_origin, get_type_hints

import attrs

from stabrad._model.errors import InputError, excerpt
from stabrad._model.extras import Extras
from stabrad._model.instance import Instance
from stabrad._model.limits import MAX_ADMISSIBLE, MAX_NESTING, MAX_RESULT_DIGITS
from stabrad._model.lines.crews import with_options
from stabrad._model.numbers import exact_within, is_whole
from stabrad._model.options import switch
from stabrad._model.tasks import Task, listed, task_id
from stabrad._model.times import Times

RESULT_FORMAT = 1

BALANCE_FIELDS = {"balance": "", "rival": "rival_", "start": "start_", "admissible": "admissible_"}
"""The fields that hold balances, with the prefix of their ``crews`` or ``station_options``."""

_Decoded = TypeVar("_Decoded")
_WHOLE = re.compile(r"0|-?[1-9][0-9]{0,300}")


def decoded(cls: type[_Decoded], fields: object) -> _Decoded:
    """Return an object of an attrs class. Keys that it lacks, from a later release, are left."""
    return cast("_Decoded", _Decoder().record(cls, fields, "the result"))


def checked_object(fields: object, what: str = "the result") -> Mapping[str, Any]:
    """Return a JSON object, unless it states a format that is not ours."""
    if not isinstance(fields, Mapping):
        raise InputError(f"{what} must be a JSON object, not {excerpt(fields)}")
    if fields.get("format", RESULT_FORMAT) != RESULT_FORMAT:
        raise InputError(
            f"{what} has format {excerpt(fields['format'])}, but this stabrad reads "
            f"format {RESULT_FORMAT}; a newer release may read it"
        )
    return fields


@cache
def field_types(cls: type) -> dict[str, Any]:
    """Return the type of each field of an attrs class."""
    hints = get_type_hints(cls)
    return {field.name: hints[field.name] for field in attrs.fields(cls)}


class _Decoder:
    """One result. JSON makes text of every key, so it notes the ids that it meets as values."""

    def __init__(self) -> None:
        self._ids: dict[str, Task] = {}
        self._has_digits_as_text = False

    def record(self, cls: type, given: object, what: str) -> object:
        fields, types = checked_object(given, what), field_types(cls)
        if fields.get("people") is not None and "stations" in types:
            fields = {**fields, "stations": fields["people"]}
        wanted = [field for field in attrs.fields(cls) if field.init]
        for field in wanted:
            if field.name not in fields and field.default is attrs.NOTHING:
                raise InputError(f"{what} has no {field.name!r}")
        present = [field.name for field in wanted if field.name in fields]
        # Lists of ids go first, and tell what the keys of the objects stand for.
        present.sort(key=lambda name: _holds_objects(fields[name]))
        values = {n: self._value(types[n], fields[n], f"{n!r} of {what}") for n in present}
        for name, key in product(values.keys() & BALANCE_FIELDS, ("crews", "station_options")):
            if (options := fields.get(BALANCE_FIELDS[name] + key)) is not None:
                values[name] = _with_options(values[name], options, key, name == "admissible")
        return cls(**values)

    def _value(self, hint: Any, given: Any, what: str) -> Any:
        origin, members = get_origin(hint), get_args(hint)
        if origin in (Union, UnionType):
            return self._either(members, given, what)
        if origin is tuple:
            return self._tuple(members, given, what)
        if origin is Literal:
            if given not in members:
                raise InputError(f"{what} is {excerpt(given)}, not one of {', '.join(members)}")
            return given
        if origin in (Mapping, dict) or hint is Times:
            return self._mapping(hint, given, what)
        if hint is Instance:
            return Instance.from_dict(given)
        if attrs.has(hint):
            return self.record(hint, given, what)
        return _plain(hint, given, what)

    def _either(self, members: tuple[Any, ...], given: Any, what: str) -> Any:
        if given is None and NoneType in members:
            return None
        kinds = [member for member in members if member is not NoneType]
        if set(kinds) == {Fraction, float}:
            return math.inf if given in ("inf", math.inf) else _plain(Fraction, given, what)
        if set(kinds) == {int, str}:
            return self._task(given, what)
        if str in kinds and isinstance(given, str):
            return given
        if len(kinds) > 1 and isinstance(given, Mapping) and all(map(attrs.has, kinds)):
            kinds.sort(key=lambda kind: -len(given.keys() & field_types(kind)))
        return self._value(kinds[0], given, what)

    def _tuple(self, members: tuple[Any, ...], given: Any, what: str) -> tuple[Any, ...]:
        items = listed(given, what, MAX_ADMISSIBLE)
        hints = members[:1] * len(items) if members[-1] is ... else members
        if len(hints) != len(items):
            raise InputError(f"{what} has {len(items)} entries, but must have {len(hints)}")
        return tuple(
            self._value(hint, item, f"entry {number} of {what}")
            for number, (hint, item) in enumerate(zip(hints, items, strict=True), 1)
        )

    def _mapping(self, hint: Any, given: Any, what: str) -> Mapping[Any, Any]:
        if not isinstance(given, Mapping):
            raise InputError(f"{what} must be a JSON object, not {excerpt(given)}")
        keys, values = (Task, Fraction) if hint is Times else get_args(hint)
        if values is Any:
            return _loose(given, what) if get_origin(hint) is dict else Extras(given)
        key_of = self._key if keys == Task else str
        found = {key_of(k): self._value(values, v, f"{k!r} of {what}") for k, v in given.items()}
        return _times(found, what) if hint is Times else found

    def _task(self, given: object, what: str) -> Task:
        try:
            task = task_id(given)
        except InputError as error:
            raise InputError(f"{what}: {error}") from None
        self._ids[str(task)] = task
        self._has_digits_as_text |= isinstance(task, str) and bool(_WHOLE.fullmatch(task))
        return task

    def _key(self, given: object) -> Task:
        text = str(task_id(given))
        if text in self._ids:
            return self._ids[text]
        # Only a result with no balance can have a key that it names nowhere else.
        return int(text) if _WHOLE.fullmatch(text) and not self._has_digits_as_text else text


def _with_options(stations: Any, options: object, key: str, are_several: bool) -> object:
    if not are_several:
        return with_options(stations, options, key)
    each = listed(options, f"the {key} of the admissible balances", MAX_ADMISSIBLE)
    if not isinstance(stations, tuple) or len(each) != len(stations):
        raise InputError(f"the result does not have {key} for each admissible balance")
    return tuple(with_options(*pair, key) for pair in zip(stations, each, strict=True))


def _holds_objects(value: object) -> bool:
    first = value[0] if isinstance(value, list) and value else value
    return isinstance(first, Mapping)


def _plain(hint: type, given: Any, what: str) -> object:
    if hint is Fraction:
        return exact_within(given, what, MAX_RESULT_DIGITS)
    if hint is bool:
        return switch(given, what)
    if hint is int and not is_whole(given):
        raise InputError(f"{what} is {excerpt(given)}, but must be a whole number")
    if hint is str and not isinstance(given, str):
        raise InputError(f"{what} is {excerpt(given)}, but must be text")
    return hint(given)


def _times(times: Mapping[Task, Fraction], what: str) -> Times:
    scale, too_large = 1, 10**MAX_RESULT_DIGITS
    for denominator in {time.denominator for time in times.values()}:
        if (scale := math.lcm(scale, denominator)) > too_large:
            raise InputError(f"{what} is past the limit of {MAX_RESULT_DIGITS:,} digits")
    return Times.of(times)


def _loose(value: Any, what: str, depth: int = 0) -> Any:
    """Return JSON as `json.loads` would have, though a file's decimals were read exactly."""
    if depth > 2 * MAX_NESTING:
        raise InputError(f"{what} is nested past the limit of {MAX_NESTING} levels")
    if isinstance(value, Mapping):
        return {key: _loose(item, what, depth + 1) for key, item in value.items()}
    if isinstance(value, list):
        return [_loose(item, what, depth + 1) for item in value]
    return float(value) if isinstance(value, Decimal) else value
