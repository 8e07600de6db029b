"""What all rows of a study share: the options of its analyses, and the user's own code."""

import math
import pickle
from collections.abc import Callable, Collection, Mapping
from importlib import import_module
from typing import Any

from stabrad._batch.fingerprint import code_digest, digest
from stabrad._batch.results import VERSION
from stabrad._engine.gap import Gap
from stabrad._hooks.registry import find_hooks, halves_of, registered_hooks, release_of
from stabrad._model.errors import InputError
from stabrad._model.limits import MAX_ADMISSIBLE
from stabrad._model.numbers import non_negative
from stabrad._model.options import Amount, switch
from stabrad._model.tasks import listed, option_of
from stabrad._readers.balances import listed_balance


def spelled_amount(given: Any, name: str) -> str | None:
    """Return a number or a percentage, checked and spelled in one way, or None for 0."""
    amount = Amount.read(given, f"the {name}")
    if not amount.value:
        return None
    return f"{amount.value * 100}%" if amount.is_share else str(amount.value)


def _gap(given: Any, name: str) -> str | None:
    return spelled_amount(given, name) if Gap.read(given) else None


def _seconds(given: Any, _: str) -> str | None:
    return None if given in (math.inf, "inf") else str(non_negative(given, "the time limit"))


def _balances(given: Any, _: str) -> str:
    if callable(given):
        return code_digest(given)
    return digest([list(map(_station, balance)) for balance in given])


def _station(tasks: Any) -> list[object]:
    # A crew of 1 is left out, as stored keys depend on that.
    return [*map(str, tasks), *[[option_of(tasks)]] * (option_of(tasks) != 1)]


# The options that are part of a row's identity, each with what checks it and spells it in one way.
# One that is off is left out, so that a new option does not outdate the rows of older releases.
_IDENTIFYING: dict[str, Callable[[Any, str], object]] = {
    "relative": switch,
    "inside": switch,
    "admissible": _balances,
    "time_limit": _seconds,
    "gap": _gap,
}


class Settings:
    """The keyword arguments that all rows share, and the problems that are named, checked.

    Attributes
    ----------
    options
        What a row records of the arguments.
    plugins
        For each problem that is not one of ours, its release or a digest of its code.
        ``"A+B"`` has those of both halves.
    parcel
        All that a worker needs besides an instance and its question.
    """

    def __init__(self, arguments: Mapping[str, Any], problems: Collection[str]) -> None:
        arguments = dict(arguments)
        if (given := arguments["admissible"]) is not None and not callable(given):
            balances = listed(given, "admissible", MAX_ADMISSIBLE)
            arguments["admissible"] = [listed_balance(b, "an admissible balance") for b in balances]
        for name in problems:
            find_hooks(name)
        halves = {name: halves_of(name) or (name,) for name in problems}
        used = dict.fromkeys(half for both in halves.values() for half in both)
        registered = {name: hooks for name in used if (hooks := registered_hooks(name))}
        releases = {name: release_of(name) for name in used if name not in registered}
        sent = {name: _sent(hooks, f"the plugin {name}") for name, hooks in registered.items()}
        self.options = {
            name: spelled
            for name, spell in _IDENTIFYING.items()
            if arguments[name] is not None and (spelled := spell(arguments[name], name))
        }
        marks = releases | {name: code_digest(hooks) for name, hooks in registered.items()}
        self.plugins = {
            name: "+".join(marks[half] or "" for half in both)
            if any(map(marks.get, both))
            else None
            for name, both in halves.items()
        }
        packed = _sent(arguments, "admissible") if callable(given) else pickle.dumps(arguments)
        self.parcel = pickle.dumps((VERSION, releases, sent, packed))

    @property
    def time_limit(self) -> float:
        """The seconds that one row may take."""
        limit = self.options.get("time_limit")
        return math.inf if limit is None else float(non_negative(str(limit), "the time limit"))


def _sent(code: object, what: str) -> bytes:
    # Unlike pickle, it sends what a script or a notebook defines by value.
    cloudpickle = import_module("cloudpickle")
    try:
        return bytes(cloudpickle.dumps(code))
    except Exception as error:
        raise InputError(
            f"{what} cannot be sent to a worker process ({error}); "
            "define it in a module that the workers can import"
        ) from None
