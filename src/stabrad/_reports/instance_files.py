"""An instance as JSON, ``.alb``, CSV or a workbook, with nothing lost that bears on an answer."""

import json
import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from itertools import chain, combinations, islice, pairwise
from typing import Any

import networkx as nx

from stabrad._model.errors import InputError
from stabrad._model.instance import Instance, with_checked
from stabrad._model.limits import MAX_CELLS, MAX_FILE_BYTES, MAX_TASKS
from stabrad._model.lines.crews import options_key
from stabrad._model.lines.time_names import by_task
from stabrad._model.numbers import readable
from stabrad._model.tasks import Task, option_of, refilled, station_names
from stabrad._readers.formats import parse
from stabrad._readers.plain.alb import all_stations
from stabrad._readers.tables.headers.words import seconds_in
from stabrad._reports.instance_tables import csv_file, xlsx_file

# What a format may be unable to hold: its name after --drop, and in words.
PARTS = {
    "ids": "ids other than whole numbers",
    "manual": "which tasks are automated",
    "stations": "the number of stations",
    "people": "the head count",
    "crews": "the crews",
    "products": "several products",
    "mix": "the mix",
    "cycle-time": "the cycle time",
    "balance": "the balance",
    "weights": "the weights",
    "uncertain-stations": "the uncertain stations",
    "extras": "the extras",
    "rules": "the rules",
    "kinds": "the kinds",
    "names": "the names",
    "unit": "the unit",
}
_BEYOND = {
    "json": (),
    "alb": (
        *("ids", "manual", "crews", "products", "balance", "weights"),
        *("uncertain-stations", "extras", "kinds"),
    ),
    "csv": ("stations", "people", "cycle-time", "uncertain-stations", "extras"),
    "xlsx": ("stations", "people", "cycle-time", "uncertain-stations", "extras"),
}
FORMATS = tuple(_BEYOND)
STATION_NAMES = "the stations' names"


def instance_file(line: Instance, kind: str) -> tuple[bytes, list[str]]:
    """Return a file's content, after checking that it reads back as the same instance.

    With it comes what it lacks of that which changes no answer, such as the names, in words.
    """
    if lost := [part for part in _BEYOND[kind] if _has(line, part)]:
        raise InputError(
            f"a .{kind} file cannot hold {', or '.join(PARTS[part] for part in lost)}; "
            f"write .json, or add --drop {','.join(lost)}"
        )
    if kind in ("json", "alb"):
        return _checked(line, kind, _json(line) if kind == "json" else _alb(line))
    write = csv_file if kind == "csv" else xlsx_file
    # Names such as Weld and Paint do not tell the order of their stations, and so need the note.
    # So do products, a mix, and a largest crew that no station has.
    needs_note = bool(line.products or line.max_crew > 1 or options_key(line.balance or ()))
    for has_note in (False, True) if needs_note or (line.station_names and line.balance) else ():
        with suppress(InputError):
            data, lacking = _checked(line, kind, write(line, has_note))
            if STATION_NAMES not in lacking:
                return data, lacking
    return _checked(line, kind, write(with_checked(line, station_names=()), needs_note))


def _checked(line: Instance, kind: str, data: bytes) -> tuple[bytes, list[str]]:
    if len(data) > MAX_FILE_BYTES:
        raise InputError(
            f"the file would be past the limit of {MAX_FILE_BYTES // 2**20} MiB; "
            "write another format"
        )
    try:
        again = Instance(**parse(data).fields)
    except InputError as error:
        raise InputError(f"a .{kind} file would not read back ({error}); write .json") from None
    changed, lacking = differences(line, again, kind)
    if changed:
        part = "rules" if changed[0] in ("together", "apart", "pins") else changed[0]
        drop = f", or add --drop {part}" if part in ("rules", "kinds", "weights") else ""
        raise InputError(f"a .{kind} file would change the {part} of this line; write .json{drop}")
    return data, lacking


def differences(line: Instance, again: Instance, kind: str) -> tuple[list[str], list[str]]:
    """Name what a line's copy has changed, and what it lacks of that which changes no answer."""
    expected = _parts(line, kind)
    changed = [name for name, part in _parts(again, kind).items() if part != expected[name]]
    return changed, lacking_labels(line, again)


def lacking_labels(line: Instance, again: Instance) -> list[str]:
    """Name what a line's copy lacks of that which changes no answer."""
    kept = _labels(again)
    return [name for name, label in _labels(line).items() if label and label != kept[name]]


def without(line: Instance, parts: Collection[str]) -> Instance:
    """Return the instance less some of its `PARTS`. Without ids, the tasks are numbered from 1."""
    ids = {task: i if "ids" in parts else task for i, task in enumerate(line.tasks, 1)}
    has_products = line.product_times is not None and "products" not in parts
    if line.products and not has_products:
        _require_whole_tasks(line, parts)
    deviations = {k: x for k, x in (line.deviations or {}).items() if has_products or k in ids}
    named = [*line.manual, *(line.weights or ()), *deviations]
    for task, names in by_task(named, line.tasks).items():
        times = (name for name in names if name != task)
        ids |= {name: f"{ids[task]}{str(name).removeprefix(str(task))}" for name in times}
    rules: dict[str, Any] = {
        "together": [[ids[task] for task in group] for group in line.rules.together],
        "apart": [[ids[task] for task in group] for group in line.rules.apart],
        "stations": {ids[task]: allowed for task, allowed in line.rules.stations.items()},
    }
    if "kinds" not in parts:
        rules["kinds"] = {ids[task]: kind for task, kind in line.rules.kinds.items()}
        rules["max_kinds"] = line.rules.max_kinds
    fields: dict[str, Any] = {
        "manual": [ids[task] for task in line.manual],
        "stations": None if line.max_crew > 1 else line.stations,
        "people": line.people if line.max_crew > 1 and "crews" not in parts else None,
        "max_crew": None if "crews" in parts else line.max_crew,
        "mix": line.mix if has_products else None,
        "deviations": {ids[key]: x for key, x in deviations.items()} or None,
        "cycle_time": line.cycle_time,
        "balance": line.balance
        and [
            refilled(() if "crews" in parts else x, map(ids.__getitem__, x)) for x in line.balance
        ],
        "weights": line.weights and {ids[task]: x for task, x in line.weights.items()},
        "extras": line.extras,
        "rules": rules,
        "uncertain_stations": line.uncertain_stations,
        "names": {ids[task]: name for task, name in line.names.items()},
        "station_names": line.station_names,
        "weight_name": None if "weights" in parts else line.weight_name,
        "unit": line.unit,
        "clock": line.clock and "unit" not in parts,
    }
    kept: Mapping[Task, Any] = (has_products and line.product_times) or line.times
    return Instance(
        {ids[task]: time for task, time in kept.items()},
        [(ids[before], ids[after]) for before, after in line.precedence],
        **{name: value for name, value in fields.items() if name.replace("_", "-") not in parts},
    )


def _require_whole_tasks(line: Instance, parts: Collection[str]) -> None:
    for part, names in (("manual", line.manual), ("weights", line.weights or ())):
        if part not in parts and not set(names) <= set(line.tasks):
            raise InputError(f"the products differ in {PARTS[part]}; drop {part} too")


def _has(line: Instance, part: str) -> bool:
    if part in ("stations", "people"):
        return line.stations is not None and (line.max_crew > 1) == (part == "people")
    if part in ("crews", "products"):
        return line.max_crew > 1 if part == "crews" else bool(line.products)
    if part == "ids":
        return not all(re.fullmatch("0|[1-9][0-9]{0,17}", str(task)) for task in line.tasks)
    if part == "manual":
        return line.manual != line.tasks
    if part == "kinds":
        return bool(line.rules.kinds and line.rules.max_kinds)
    if part == "uncertain-stations":
        return bool(line.uncertain_stations)
    return getattr(line, part.replace("-", "_")) not in (None, {})


def _parts(line: Instance, kind: str) -> dict[str, object]:
    """Return what must survive. 1 and "1" are the same id, and a station's tasks have no order."""
    rules = line.rules
    # The format .alb has only pairs.
    apart = _apart_pairs(line) if kind == "alb" else rules.apart
    linked: nx.Graph[Task] = nx.Graph(chain.from_iterable(map(pairwise, rules.together)))
    return {
        "ids": list(map(str, line.tasks)),
        "times": list((line.product_times or line.times).values()),
        "mix": line.mix,
        "arcs": {(str(before), str(after)) for before, after in line.precedence},
        "manual tasks": list(map(str, line.manual)),
        "sizes": (line.stations, line.cycle_time),
        "balance": line.balance and [set(map(str, tasks)) for tasks in line.balance],
        "crews": (line.max_crew, list(map(option_of, line.balance or ()))),
        "weights": line.weights and {str(task): x for task, x in line.weights.items()},
        "extras": dict(line.extras),
        "together": {frozenset(map(str, group)) for group in nx.connected_components(linked)},
        "apart": {frozenset(map(str, group)) for group in apart},
        "pins": {str(task): allowed for task, allowed in rules.stations.items()},
        "kinds": _has(line, "kinds") and (_labels(line)["the kinds"], rules.max_kinds),
    }


def _labels(line: Instance) -> dict[str, object]:
    stations = station_names(line.station_names, len(line.balance or line.station_names))
    return {
        "the names": {str(task): name.split() for task, name in line.names.items()},
        STATION_NAMES: line.station_names and [name.split() for name in stations],
        "the unit": line.unit and (seconds_in(line.unit) or line.unit),
        "that times are shown as on a clock": line.clock,
        "the standard deviations": {str(key): x for key, x in (line.deviations or {}).items()},
        "the kinds": {str(task): kind for task, kind in line.rules.kinds.items()},
    }


def _apart_pairs(line: Instance) -> list[tuple[Task, Task]]:
    pairs = chain.from_iterable(combinations(group, 2) for group in line.rules.apart)
    return list(islice(pairs, MAX_TASKS + 1))


def _json(line: Instance) -> bytes:
    def written(value: object) -> str:
        if not isinstance(value, list) or not value:
            return json.dumps(value)
        return "[\n    " + ",\n    ".join(map(json.dumps, value)) + "\n  ]"

    entries = (f'  "{key}": {written(value)}' for key, value in line.to_dict().items())
    return ("{\n" + ",\n".join(entries) + "\n}\n").encode()


def _alb(line: Instance) -> bytes:
    every = all_stations(len(line.tasks), line.stations)
    if len(every) * len(line.rules.stations) > MAX_CELLS:
        raise InputError("a .alb file cannot hold so many pins; write .json, or add --drop rules")
    linked = chain.from_iterable(map(pairwise, line.rules.together))
    barred = {task: sorted(set(every) - set(each)) for task, each in line.rules.stations.items()}
    sections = {
        "number of tasks": [str(len(line.tasks))],
        "number of stations": None if line.stations is None else [str(line.stations)],
        "cycle time": None if line.cycle_time is None else [readable(line.cycle_time)],
        "task times": [f"{task} {readable(time)}" for task, time in line.times.items()],
        "precedence relations": [f"{before},{after}" for before, after in line.precedence],
        "linked tasks": [f"{one},{other}" for one, other in linked] or None,
        "incompatible tasks": [f"{one},{other}" for one, other in _apart_pairs(line)] or None,
        "tasks excluded from station": [
            f"{task}:{','.join(map(str, numbers))}" for task, numbers in barred.items() if numbers
        ]
        or None,
        "end": [],
    }
    return "\n".join(
        "\n".join([f"<{name}>", *lines, ""])
        for name, lines in sections.items()
        if lines is not None
    ).encode()
