"""stabrad's own instance format, which `Instance.to_dict` writes."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

from stabrad._model.errors import InputError, excerpt
from stabrad._model.limits import MAX_TASKS
from stabrad._model.lines.crews import with_options
from stabrad._model.lines.time_names import time_key
from stabrad._model.tasks import Roster, listed, task_id

INSTANCE_FORMAT = 1

LABELS = ("unit", "clock", "station_names", "weight_name", "deviations")
"""The fields that change what is shown of a line, and no proved answer."""

PLAIN_FIELDS = (
    "stations",
    "cycle_time",
    "balance",
    "extras",
    "rules",
    "uncertain_stations",
    "people",
    "max_crew",
    "crews",
    "mix",
    *LABELS,
)
"""The fields that are about the whole line, and not about single tasks or arcs."""

_PASSED_ON = ("precedence", *PLAIN_FIELDS)


def instance_fields(document: Any) -> dict[str, Any]:
    """Return the arguments of `Instance` for what `Instance.to_dict` gives."""
    if isinstance(document, Mapping):
        if "status" in document and "tasks" not in document:
            raise InputError(
                "this is a result, not an instance; name the file of the line that it is for"
            )
        if document.get("format", INSTANCE_FORMAT) not in (INSTANCE_FORMAT, str(INSTANCE_FORMAT)):
            raise InputError(
                f"the file has format {excerpt(document['format'])}, but this stabrad reads "
                f"format {INSTANCE_FORMAT}; install a newer release"
            )
    _check_keys(document, "the instance", ["tasks"], ["format", "station_options", *_PASSED_ON])
    entries = listed(document["tasks"], "'tasks'", MAX_TASKS)
    ids = []
    for number, entry in enumerate(entries, 1):
        _check_keys(
            entry, f"entry {number} of 'tasks'", ["id", "time"], ["manual", "weight", "name"]
        )
        try:
            ids.append(task_id(entry["id"]))
        except InputError as error:
            raise InputError(f"entry {number} of 'tasks': {error}") from None
    roster = Roster(ids)
    if document.get("station_options") is not None:
        stations = document.get("balance")
        balance = None if stations is None else roster.partition(stations)
        document = {
            **document,
            "balance": with_options(balance, document["station_options"], "station_options"),
        }
    return {
        "times": {entry["id"]: entry["time"] for entry in entries},
        "manual": _manual(entries),
        "weights": weights_in(
            (e["id"], e["weight"]) for e in entries if e.get("weight") is not None
        ),
        "names": {e["id"]: e["name"] for e in entries if e.get("name") is not None},
        **{key: document[key] for key in _PASSED_ON if key in document},
        "clock": False if document.get("clock") is None else document["clock"],
    }


def manual_in(task: Any, flag: object) -> list[Any]:
    """Return what a task's ``manual`` lets drift: the task, some of its times, or nothing."""
    if isinstance(flag, list | tuple):
        return [_own_name(task, name, "manual") for name in flag]
    # Text is refused, since "false" would count as true.
    if flag not in (True, False):
        raise InputError(
            f"'manual' of task {task} must be true or false, or list some of its times"
        )
    return [task] if flag else []


def weights_in(given: Iterable[tuple[Any, Any]]) -> dict[Any, Any] | None:
    """Return the weights by name, from each task's ``weight``: a number, or one for each name."""
    weights: dict[Any, Any] = {}
    for task, own in given:
        if isinstance(own, Mapping):
            weights |= {_own_name(task, name, "weight"): each for name, each in own.items()}
        else:
            weights[task] = own
    return weights or None


def _own_name(task: Any, name: object, key: str) -> object:
    if str(name) != str(task) and not str(name).startswith(f"{task} ("):
        raise InputError(
            f"{key!r} of task {task} names {excerpt(name)}, which is none of its times; "
            f"write the name as results do, as in {time_key(task, 'set-up')!r}"
        )
    return name


def _manual(entries: list[dict[str, Any]]) -> list[Any]:
    unmarked = [entry["id"] for entry in entries if "manual" not in entry]
    marked = [name for e in entries if "manual" in e for name in manual_in(e["id"], e["manual"])]
    if marked and unmarked:
        raise InputError(
            f"task {marked[0]} is marked manual and task {unmarked[0]} is not marked at all, "
            "which may mean either; give every task 'manual': true or false"
        )
    return marked or unmarked


def _check_keys(value: object, what: str, needed: list[str], optional: Collection[str]) -> None:
    if not isinstance(value, Mapping):
        raise InputError(f"{what} must be a JSON object, not {excerpt(value)}; write it as {{...}}")
    known = [*needed, *optional]
    for key in value:
        if key not in known:
            raise InputError(
                f"{what} has the unknown key {excerpt(key)}; "
                f"delete it, or rename it to one of {', '.join(known)}"
            )
    for key in needed:
        if key not in value:
            raise InputError(f"{what} has no {key!r}; add it")
