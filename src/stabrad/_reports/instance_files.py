"""An instance as JSON, ``.alb`` or CSV, with nothing lost."""

import json
import re
from collections.abc import Callable, Collection
from fractions import Fraction
from typing import Any

from stabrad._model.errors import InputError, excerpt
from stabrad._model.instance import Instance
from stabrad._model.limits import MAX_FILE_BYTES
from stabrad._model.numbers import readable
from stabrad._model.tasks import Task
from stabrad._readers.read import parse
from stabrad._readers.tables.columns.amounts import without_noise
from stabrad._readers.tables.sources.grid import text_cell
from stabrad._readers.text import FORMULA_STARTS
from stabrad._reports.sheets import as_text, csv_text

# What a format may be unable to hold: its name after --drop, and in words.
PARTS = {
    "ids": "ids other than whole numbers",
    "manual": "which tasks are automated",
    "stations": "the number of stations",
    "cycle-time": "the cycle time",
    "balance": "the balance",
    "weights": "the weights",
    "extras": "the extras",
}
_BEYOND = {
    "json": (),
    "alb": ("ids", "manual", "balance", "weights", "extras"),
    "csv": ("stations", "cycle-time", "extras"),
}
FORMATS = tuple(_BEYOND)

_SIMPLE_ID = re.compile(r"\w([\w./ -]*\w)?")
# A spreadsheet that splits at these, and not at commas, would find a formula behind them.
_SPLIT_FORMULA = re.compile(rf"[;\t\r\n][\s\"]*[{re.escape(''.join(FORMULA_STARTS))}]")


def instance_file(line: Instance, kind: str) -> bytes:
    """Return a file's content, after checking that it reads back as the same instance."""
    if lost := [part for part in _BEYOND[kind] if _has(line, part)]:
        raise InputError(
            f"a .{kind} file cannot hold {', or '.join(PARTS[part] for part in lost)}; "
            f"write .json, or add --drop {','.join(lost)}"
        )
    writers: dict[str, Callable[[Instance], str]] = {"json": _json, "alb": _alb, "csv": _csv}
    text = writers[kind](line)
    # Without the mark, Excel takes UTF-8 for its own code page.
    data = text.encode("utf-8" if text.isascii() or kind != "csv" else "utf-8-sig", "replace")
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"the file would be past the limit of {MAX_FILE_BYTES // 2**20} MiB")
    try:
        again = Instance(**parse(data)[0])
    except InputError as error:
        raise InputError(f"a .{kind} file would not read back ({error}); write .json") from None
    expected = _parts(line)
    if changed := [name for name, part in _parts(again).items() if part != expected[name]]:
        raise InputError(f"a .{kind} file would change the {changed[0]} of this line; write .json")
    return data


def without(line: Instance, parts: Collection[str]) -> Instance:
    """Return the instance less some of its `PARTS`. Without ids, the tasks are numbered from 1."""
    ids = {task: i if "ids" in parts else task for i, task in enumerate(line.tasks, 1)}
    fields: dict[str, Any] = {
        "manual": [ids[task] for task in line.manual],
        "stations": line.stations,
        "cycle_time": line.cycle_time,
        "balance": line.balance and [[ids[task] for task in tasks] for tasks in line.balance],
        "weights": line.weights and {ids[task]: x for task, x in line.weights.items()},
        "extras": line.extras,
    }
    return Instance(
        {ids[task]: time for task, time in line.times.items()},
        [(ids[before], ids[after]) for before, after in line.precedence],
        **{name: value for name, value in fields.items() if name.replace("_", "-") not in parts},
    )


def _has(line: Instance, part: str) -> bool:
    if part == "ids":
        return not all(re.fullmatch("0|[1-9][0-9]{0,17}", str(task)) for task in line.tasks)
    if part == "manual":
        return len(line.manual) < len(line.tasks)
    return getattr(line, part.replace("-", "_")) not in (None, {})


def _parts(line: Instance) -> dict[str, object]:
    """Return what must survive. 1 and "1" are the same id, and a station's tasks have no order."""
    return {
        "ids": list(map(str, line.tasks)),
        "times": list(line.times.values()),
        "arcs": {(str(before), str(after)) for before, after in line.precedence},
        "manual tasks": list(map(str, line.manual)),
        "sizes": (line.stations, line.cycle_time),
        "balance": line.balance and [set(map(str, tasks)) for tasks in line.balance],
        "weights": line.weights and {str(task): x for task, x in line.weights.items()},
        "extras": dict(line.extras),
    }


def _json(line: Instance) -> str:
    def written(value: object) -> str:
        if not isinstance(value, list) or not value:
            return json.dumps(value)
        return "[\n    " + ",\n    ".join(map(json.dumps, value)) + "\n  ]"

    entries = (f'  "{key}": {written(value)}' for key, value in line.to_dict().items())
    return "{\n" + ",\n".join(entries) + "\n}\n"


def _alb(line: Instance) -> str:
    sections = {
        "number of tasks": [str(len(line.tasks))],
        "number of stations": None if line.stations is None else [str(line.stations)],
        "cycle time": None if line.cycle_time is None else [readable(line.cycle_time)],
        "task times": [f"{task} {readable(time)}" for task, time in line.times.items()],
        "precedence relations": [f"{before},{after}" for before, after in line.precedence],
        "end": [],
    }
    return "\n".join(
        "\n".join([f"<{name}>", *lines, ""])
        for name, lines in sections.items()
        if lines is not None
    )


def _csv(line: Instance) -> str:
    for name in map(str, line.tasks):
        if text_cell(str(as_text(name))).text != name or _SPLIT_FORMULA.search(name):
            raise InputError(
                f"a .csv file cannot hold the id {excerpt(name)}; write .json, or add --drop ids"
            )
    if line.balance and not all(line.balance):
        raise InputError(
            "a .csv file cannot hold an empty station; write .json, or add --drop balance"
        )
    before: dict[Task, list[str]] = {task: [] for task in line.tasks}
    for first, second in line.precedence:
        before[second].append(str(first))
    manual, names = set(line.manual), set(map(str, line.tasks))
    home = {task: k for k, tasks in enumerate(line.balance or (), 1) for task in tasks}
    spreads = {task: _number(weight) for task, weight in (line.weights or {}).items()}
    records = [
        {
            "Task": task,
            "Time": _number(time),
            "Predecessors": _list(before[task], names),
            "Type": "manual" if task in manual else "automated",
            "Station": home.get(task),
            "Spread": spreads.get(task),
        }
        for task, time in line.times.items()
    ]
    optional = {"Station": line.balance, "Spread": line.weights}
    return csv_text(records, [name for name in records[0] if optional.get(name, True)])


def _number(number: Fraction) -> str:
    # A long decimal that would be taken for float noise is kept exact as a fraction.
    written = readable(number)
    return written if without_noise(written) == written else str(number)


def _list(tasks: list[str], names: set[str]) -> str:
    # The space keeps a spreadsheet from making a decimal out of "3,10".
    plain = ", ".join(tasks)
    is_clear = len(tasks) < 2 or (all(map(_SIMPLE_ID.fullmatch, tasks)) and plain not in names)
    return plain if is_clear else json.dumps(tasks, ensure_ascii=False)
