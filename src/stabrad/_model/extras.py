"""A plugin's own data, held as JSON values so that files and results can carry it."""

import copy
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any

from stabrad._model.errors import InputError, excerpt
from stabrad._model.limits import MAX_NESTING
from stabrad._model.numbers import exact


class Extras(Mapping[str, Any]):
    """A mapping that hands out copies, so that nothing in it can be changed."""

    def __init__(self, data: Mapping[str, Any] | None = None) -> None:
        if data is not None and not isinstance(data, Mapping):
            raise InputError(f"extras must map names to values, not be {excerpt(data)}")
        self._data: dict[str, Any] = _as_json(data or {}, "extras", 1)

    def __getitem__(self, key: str) -> Any:
        return copy.deepcopy(self._data[key])

    def __iter__(self) -> Iterator[str]:
        return iter(self._data)

    def __len__(self) -> int:
        return len(self._data)

    def __hash__(self) -> int:
        return hash(frozenset(self._data))

    def __repr__(self) -> str:
        return repr(self._data)


def _as_json(value: Any, where: str, depth: int) -> Any:
    if depth > MAX_NESTING:
        raise InputError(f"extras are nested past the limit of {MAX_NESTING} levels")
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, str):
        return str(value)
    if getattr(value, "dtype", None) == "bool":
        return value.tolist()
    if isinstance(value, Mapping):
        plain = {str(key): _as_json(value[key], f"{where}.{key}", depth + 1) for key in value}
        if len(plain) < len(value):
            raise InputError(f"{where} has two keys that read the same")
        return plain
    if isinstance(value, Iterable) and getattr(value, "shape", None) != ():
        return [_as_json(item, f"{where}[{i}]", depth + 1) for i, item in enumerate(value)]
    number = exact(value, where)
    if number.denominator == 1:
        return int(number)
    return float(number) if number == Fraction(repr(float(number))) else str(number)
