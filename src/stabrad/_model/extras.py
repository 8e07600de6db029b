"""A plugin's own data, held as JSON values so that files and results can carry it."""

from collections.abc import Callable, Iterable, Iterator, KeysView, Mapping
from fractions import Fraction
from typing import Any

from stabrad._model.errors import InputError, excerpt
from stabrad._model.limits import MAX_NESTING
from stabrad._model.numbers import exact


class Extras(Mapping[str, Any]):
    """A mapping that hands out copies, so that nothing in it can be changed.

    Attributes
    ----------
    asked
        The keys that anybody has looked up, here or in the extras of a variant of the instance.
    """

    def __init__(self, data: Mapping[str, Any] | None = None) -> None:
        if data is not None and not isinstance(data, Mapping):
            raise InputError(f"extras must map names to values, not be {excerpt(data)}")
        self.asked: set[str] = data.asked if isinstance(data, Extras) else set()
        self._data: dict[str, Any] = _as_json(plain_extras(data or {}), "extras", 1)

    def __getitem__(self, key: object) -> Any:
        self.asked.add(str(key))
        return _copy(self._data[str(key)], _ByText)

    def __iter__(self) -> Iterator[str]:
        return iter(self._data)

    def __len__(self) -> int:
        return len(self._data)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Mapping) and self._data == plain_extras(other)

    def __hash__(self) -> int:
        return hash(frozenset(self._data))

    def __repr__(self) -> str:
        return repr(self._data)


def plain_extras(extras: Mapping[str, Any]) -> dict[str, Any]:
    """Return extras as plain JSON values. This does not count as looking them up."""
    return dict(_copy(extras._data, dict) if isinstance(extras, Extras) else extras)


class _ByText(dict[str, Any]):
    """JSON makes text of every key, so a task's id must find what its text does."""

    def __missing__(self, key: object) -> Any:
        if isinstance(key, str):
            raise KeyError(key)
        return self[str(key)]

    def __contains__(self, key: object) -> bool:
        return super().__contains__(key) or super().__contains__(str(key))

    def get(self, key: Any, default: Any = None, /) -> Any:
        return self[key] if key in self else default  # noqa: SIM401

    def pop(self, key: Any, /, *default: Any) -> Any:
        return super().pop(key if super().__contains__(key) else str(key), *default)

    def setdefault(self, key: Any, default: Any = None, /) -> Any:
        return self[key] if key in self else super().setdefault(key, default)

    def keys(self) -> Any:
        return KeysView(self)

    def copy(self) -> "_ByText":
        return _ByText(self)


def _copy(value: Any, mapping: Callable[[Iterable[tuple[str, Any]]], object]) -> Any:
    if isinstance(value, dict):
        return mapping((key, _copy(item, mapping)) for key, item in value.items())
    return [_copy(item, mapping) for item in value] if isinstance(value, list) else value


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
