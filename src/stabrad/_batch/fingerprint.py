"""Digests that tell whether a question has changed since an earlier run."""

import hashlib
import json
import sys
from collections import deque
from collections.abc import Iterable, Mapping, Set
from types import CodeType, FunctionType, ModuleType

from stabrad._model.instance import Instance
from stabrad._model.instance_format import LABELS

# These differ between two runs of the same code.
_INCIDENTAL = {"__firstlineno__", "__slotnames__", "__dict__", "__weakref__", "__module__"}


def digest(value: object) -> str:
    """Return a digest of JSON values. Stored keys depend on it, so it must never change."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:32]


def line_digest(line: Instance) -> str:
    """Return a digest of all that bears on a line's answers, which its names and unit do not."""
    plain = {key: value for key, value in line.to_dict().items() if key not in LABELS}
    plain["tasks"] = [{k: v for k, v in task.items() if k != "name"} for task in plain["tasks"]]
    rules = plain.pop("rules", {})
    if not (line.rules.kinds and line.rules.max_kinds):
        # Either forbids nothing without the other.
        rules = {name: rule for name, rule in rules.items() if name not in ("kinds", "max_kinds")}
    for name in rules.keys() & {"together", "apart"}:
        rules[name] = sorted({tuple(sorted(map(str, group))) for group in rules[name]})
    return digest(plain | ({"rules": rules} if rules else {}))


def code_digest(value: object) -> str:
    """Return a digest of a user's functions and classes, with the values that they refer to.

    A pickle will not serve: it holds line numbers, the names of notebook cells and random ids.
    """
    return _Walk().digest(value)


class _Walk:
    def __init__(self) -> None:
        # Each object is kept, so that no other can take its id.
        self._seen: dict[int, tuple[object, str]] = {}

    def digest(self, value: object) -> str:
        if value is None or isinstance(value, str | bytes | float | complex):
            return repr(value)
        if type(value) is int:
            return hex(value)
        if id(value) not in self._seen:
            self._seen[id(value)] = value, "cycle"
            parts = [self.digest(part) for part in _parts(value)]
            in_order = sorted(parts) if isinstance(value, Set) else parts
            self._seen[id(value)] = value, digest([type(value).__name__, *in_order])
        return self._seen[id(value)][1]


def _parts(value: object) -> Iterable[object]:
    if isinstance(value, ModuleType):
        own = {} if _is_library(value.__name__) else vars(value)
        return [value.__name__, *(item for item in own.items() if not item[0].startswith("__"))]
    if isinstance(value, type | FunctionType) and _is_library(value.__module__):
        # A library's wrapper, such as that of `register`, may hold the user's code.
        held = _enclosed(value) if isinstance(value, FunctionType) else ()
        return value.__module__, value.__qualname__, *held
    if isinstance(value, type):
        members = (item for item in vars(value).items() if item[0] not in _INCIDENTAL)
        return [value.__bases__, *members]
    if isinstance(value, FunctionType):
        return _function_parts(value)
    if isinstance(value, CodeType):
        return value.co_code, value.co_consts, value.co_names
    if isinstance(value, property):
        return [value.fget]
    if isinstance(value, Mapping):
        # From Python 3.13 on a class holds its line number, which says nothing of what it does.
        return [item for item in value.items() if item[0] != "__firstlineno__"]
    if isinstance(value, list | tuple | deque | Set):
        return value
    try:
        # Decorators such as functools.cache pickle as a bare name.
        return [getattr(value, "__wrapped__", None) or value.__reduce_ex__(4)]
    except Exception:
        return [getattr(value, "__dict__", None)]


def _function_parts(function: FunctionType) -> Iterable[object]:
    scope = function.__globals__
    return [
        function.__code__,
        function.__defaults__,
        function.__kwdefaults__,
        *_enclosed(function),
        *(scope[name] for name in _names(function.__code__) if name in scope),
    ]


def _enclosed(function: FunctionType) -> Iterable[object]:
    for cell in function.__closure__ or ():
        try:
            yield cell.cell_contents
        except ValueError:
            yield None


def _names(code: CodeType) -> Iterable[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _is_library(module: str | None) -> bool:
    top = (module or "").partition(".")[0]
    if top == "__main__":
        return False
    place = getattr(sys.modules.get(top), "__file__", None) or ""
    installed = "site-packages" in place or "dist-packages" in place
    return installed or top == "stabrad" or top in sys.stdlib_module_names
