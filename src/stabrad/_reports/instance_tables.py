"""An instance as a table that stabrad reads back: CSV or a workbook."""

import json
import math
import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import NamedTuple

import attrs

from stabrad._model.errors import InputError, excerpt
from stabrad._model.instance import Instance
from stabrad._model.lines.crews import options_key
from stabrad._model.numbers import readable
from stabrad._model.tasks import Task, crew_of, option_of, station_names
from stabrad._readers.parsed import Stored
from stabrad._readers.tables.columns.amounts import without_noise
from stabrad._readers.tables.headers.note import Note
from stabrad._readers.tables.headers.words import other_unit, seconds_in
from stabrad._readers.tables.sources.grid import text_cell
from stabrad._reports.sheets import as_text, csv_rows, literal

_SHORT_NUMBER = re.compile(r"[0-9.]{1,15}")
_SHORT_CLOCK = re.compile(r"([0-9]{1,3}):([0-9]{2}):([0-9]{2}(?:\.[0-9]{1,3})?)")
_SIMPLE_ID = re.compile(r"\w([\w./ -]*\w)?")
_WHOLE_NUMBER = re.compile(r"0|[1-9][0-9]{0,8}")


class OwnColumn(NamedTuple):
    """A header that is known for its role, and the cells of the tasks that have one."""

    header: str
    cells: Mapping[Task, object]


def csv_file(line: Instance, has_note: bool = False) -> bytes:
    """Return a line as CSV. A note at its end says what the headers cannot."""
    for text in map(str, line.tasks):
        if text_cell(str(as_text(text))).text != text:
            raise InputError(
                f"a .csv file cannot hold the id {excerpt(text)}; write .json, or add --drop ids"
            )
    columns = _filled(line, "csv").values()
    rows = [[each.cells.get(task) for each in columns] for task in line.tasks]
    notes = [[], *([text] for text in _note(line))] if has_note else []
    text = csv_rows([[each.header for each in columns], *rows, *notes])
    # Without the mark, Excel takes UTF-8 for its own code page.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig", "replace")


def xlsx_file(line: Instance, has_note: bool = False) -> bytes:
    """Do as `csv_file` does, for a workbook."""
    from stabrad._reports.workbooks import Book

    columns = _filled(line, "xlsx")
    rows = [
        [typed_cell(role, each.cells.get(task)) for role, each in columns.items()]
        for task in line.tasks
    ]
    notes = [[], *([Stored(text)] for text in _note(line))] if has_note else []
    book = Book()
    book.add_table("Tasks", [[Stored(each.header) for each in columns.values()], *rows, *notes])
    return book.content()


def own_columns(line: Instance) -> dict[str, OwnColumn]:
    """Return a column for each role, which may be empty. Stations go by their names."""
    before: dict[Task, list[str]] = {task: [] for task in line.tasks}
    for first, second in line.precedence:
        before[second].append(str(first))
    manual, ids, rules = set(line.manual), set(map(str, line.tasks)), line.rules
    is_known = line.unit and (seconds_in(line.unit) or other_unit(f"({line.unit})"))
    limit = f" (max {rules.max_kinds} per station)" if rules.max_kinds else ""
    names = station_names(line.station_names, len(line.balance or ()))
    called = dict(enumerate(names, 1))
    pins = {t: ", ".join(called.get(k, str(k)) for k in ks) for t, ks in rules.stations.items()}
    homes = {
        task: int(name) if _WHOLE_NUMBER.fullmatch(name) else name
        for name, tasks in zip(names, line.balance or (), strict=True)
        for task in tasks
    }
    crews = {task: crew_of(tasks) for tasks in line.balance or () for task in tasks}
    return {
        "id": OwnColumn("Task", {task: task for task in line.tasks}),
        "name": OwnColumn("Task name", line.names),
        **_time_columns(line, f" ({line.unit})" if is_known else ""),
        "predecessors": OwnColumn("Predecessors", {t: _list(before[t], ids) for t in line.tasks}),
        "manual": OwnColumn(
            "Type", {task: "manual" if task in manual else "automated" for task in line.tasks}
        ),
        "station": OwnColumn("Station", homes),
        "crew": OwnColumn("Crew", crews if line.max_crew > 1 else {}),
        "spread": OwnColumn("Spread", _of_tasks(line.weights, line)),
        "deviation": OwnColumn("Standard deviation", _of_tasks(line.deviations, line)),
        "pin": OwnColumn("Pinned to", pins),
        "together": OwnColumn("Together group", _labels(rules.together, "T")),
        "apart": OwnColumn("Apart group", _labels(rules.apart, "A")),
        "kind": OwnColumn(f"Tool{limit}", rules.kinds),
    }


def product_role(product: str) -> str:
    """Return the role of the column of a product's times."""
    return f"time of {product}"


def holds_amounts(role: str) -> bool:
    """Tell whether the column of a role holds times or the like."""
    return role in ("time", "spread", "deviation") or role.startswith(product_role(""))


def line_note(line: Instance, headers: Mapping[str, str]) -> Note:
    """Return what no column can say of a line's crews and products. `headers` go by role."""
    scale = math.lcm(*(share.denominator for share in (line.mix or {}).values()))
    stations = line.balance or ()
    return Note(
        products={name: headers[product_role(name)] for name in line.products},
        mix={name: int(share * scale) for name, share in (line.mix or {}).items()},
        max_crew=line.max_crew if line.max_crew > 1 else 0,
        options=list(map(option_of, stations)) * (options_key(stations) == "station_options"),
    )


def typed_cell(role: str, value: object) -> Stored:
    """Return a value of `own_columns` as a workbook holds it."""
    text, is_amount = "" if value is None else str(value), holds_amounts(role)
    is_whole = isinstance(value, int) or (role == "station" and _WHOLE_NUMBER.fullmatch(text))
    if (is_amount or is_whole) and _SHORT_NUMBER.fullmatch(text):
        return Stored(float(text))
    if is_amount and (clock := _SHORT_CLOCK.fullmatch(text)):
        seconds = 3600 * int(clock[1]) + 60 * int(clock[2]) + Fraction(clock[3])
        return Stored(float(seconds / 86_400), "[m]:ss" + re.sub("[0-9]", "0", clock[3][2:]))
    return Stored(literal(text) or None)


def _note(line: Instance) -> list[str]:
    headers = {role: column.header for role, column in own_columns(line).items() if column.cells}
    return attrs.evolve(
        line_note(line, headers),
        columns={role: headers[role] for role in headers.keys() & {"crew"}},
        stations=station_names(line.station_names, len(line.balance or ())),
    ).texts()


def _filled(line: Instance, kind: str) -> dict[str, OwnColumn]:
    if line.balance and not all(line.balance):
        raise InputError(
            f"a .{kind} file cannot hold an empty station; write .json, or add --drop balance"
        )
    return {role: column for role, column in own_columns(line).items() if column.cells}


def _time_columns(line: Instance, unit: str) -> dict[str, OwnColumn]:
    if (table := line.product_times) is None:
        return {"time": OwnColumn(f"Time{unit}", _times(line, line.times))}
    return {
        product_role(name): OwnColumn(
            " ".join(f"Time {name}{unit}".split()),
            _times(line, {task: own[name] for task, own in table.items() if name in own}),
        )
        for name in line.products
    }


def _of_tasks(amounts: Mapping[Task, Fraction] | None, line: Instance) -> dict[Task, str]:
    """Return the amounts of whole tasks. A column cannot hold those of single times."""
    return {task: _number(x) for task, x in (amounts or {}).items() if task in line.times}


def _times(line: Instance, times: Mapping[Task, Fraction]) -> dict[Task, str]:
    is_seconds = seconds_in(line.unit or "s") == 1
    fits = all((time * 10**9) % 1 == 0 and time < 10**9 for time in times.values())
    write = clock_text if line.clock and is_seconds and fits else _number
    return {task: write(time) for task, time in times.items()}


def clock_text(seconds: Fraction) -> str:
    """Return a time as h:mm:ss."""
    # Without the hours, a spreadsheet would take 1:30 for an hour and a half.
    minutes, rest = divmod(seconds, 60)
    return f"{minutes // 60}:{minutes % 60:02}:{'0' * (rest < 10)}{readable(rest)}"


def _labels(groups: Iterable[Iterable[Task]], letter: str) -> dict[Task, str]:
    labels: dict[Task, list[str]] = {}
    for number, group in enumerate(groups, 1):
        for task in group:
            labels.setdefault(task, []).append(f"{letter}{number}")
    return {task: ", ".join(each) for task, each in labels.items()}


def _number(number: Fraction) -> str:
    # A long decimal that would be taken for float noise is kept exact as a fraction.
    written = readable(number)
    return written if without_noise(written) == written else str(number)


def _list(tasks: list[str], names: set[str]) -> str:
    # The space keeps a spreadsheet from making a decimal out of "3,10".
    plain = ", ".join(tasks)
    is_clear = len(tasks) < 2 or (all(map(_SIMPLE_ID.fullmatch, tasks)) and plain not in names)
    return plain if is_clear else json.dumps(tasks, ensure_ascii=False)
