"""An instance as a table that stabrad reads back: CSV or a workbook."""

import io
import json
import re
from collections.abc import Iterable, Mapping
from fractions import Fraction

from stabrad._model.errors import InputError, excerpt
from stabrad._model.instance import Instance
from stabrad._model.numbers import readable
from stabrad._model.tasks import Task
from stabrad._readers.tables.columns.amounts import without_noise
from stabrad._readers.tables.headers.words import other_unit, seconds_in
from stabrad._readers.tables.sources.grid import letter, text_cell
from stabrad._readers.text import FORMULA_STARTS
from stabrad._reports.sheets import as_text, csv_text

_SHORT_NUMBER = re.compile(r"[0-9.]{1,15}")
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_SIMPLE_ID = re.compile(r"\w([\w./ -]*\w)?")
# A spreadsheet that splits at these, and not at commas, would find a formula behind them.
_SPLIT_FORMULA = re.compile(rf"[;\t\r\n][\s\"]*[{re.escape(''.join(FORMULA_STARTS))}]")


def csv_file(line: Instance) -> bytes:
    """Return a line as CSV."""
    texts = {
        "ids": map(str, line.tasks),
        "names": line.names.values(),
        "kinds": line.rules.kinds.values(),
    }
    for part, each in texts.items():
        for text in each:
            is_changed = part == "ids" and text_cell(str(as_text(text))).text != text
            if is_changed or _SPLIT_FORMULA.search(text):
                raise InputError(
                    f"a .csv file cannot hold the {part[:-1]} {excerpt(text)}; "
                    f"write .json, or add --drop {part}"
                )
    records = _records(line, "csv")
    text = csv_text(records, list(records[0]))
    # Without the mark, Excel takes UTF-8 for its own code page.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig", "replace")


def xlsx_file(line: Instance) -> bytes:
    """Return a line as a workbook."""
    from openpyxl import Workbook

    book, records, out = Workbook(), _records(line, "xlsx"), io.BytesIO()
    sheet, times = book.worksheets[0], list(line.times.values())
    sheet.title, sheet.freeze_panes = "Tasks", "A2"
    for column, title in enumerate(records[0], 1):
        values = [title, *(record[title] for record in records)]
        width = max(len(str(value or "")) for value in values)
        sheet.column_dimensions[letter(column - 1)].width = min(width + 3, 50)
        for row, value in enumerate(values, 1):
            cell, text = sheet.cell(row, column), "" if value is None else str(value)
            is_amount = title.startswith(("Time", "Spread"))
            if (is_amount or isinstance(value, int)) and _SHORT_NUMBER.fullmatch(text):
                cell.value = float(text)
            elif is_amount and re.fullmatch(r"[0-9:]{7,9}(\.[0-9]{1,3})?", text) and ":" in text:
                cell.value = float(times[row - 2] / 86_400)
                cell.number_format = "[m]:ss" + re.sub("[0-9]", "0", text[text.rfind(":") + 3 :])
            elif text:
                cell.value = _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
                cell.data_type, cell.number_format = "s", "@"
    book.save(out)
    return out.getvalue()


def _records(line: Instance, kind: str) -> list[dict[str, object]]:
    if line.balance and not all(line.balance):
        raise InputError(
            f"a .{kind} file cannot hold an empty station; write .json, or add --drop balance"
        )
    before: dict[Task, list[str]] = {task: [] for task in line.tasks}
    for first, second in line.precedence:
        before[second].append(str(first))
    manual, ids, rules = set(line.manual), set(map(str, line.tasks)), line.rules
    is_known = line.unit and (seconds_in(line.unit) or other_unit(f"({line.unit})"))
    limit = f" (max {rules.max_kinds} per station)" if rules.max_kinds else ""
    columns: dict[str, Mapping[Task, object]] = {
        "Task": {task: task for task in line.tasks},
        "Task name": line.names,
        f"Time ({line.unit})" if is_known else "Time": _times(line),
        "Predecessors": {task: _list(before[task], ids) for task in line.tasks},
        "Type": {task: "manual" if task in manual else "automated" for task in line.tasks},
        "Station": {task: k for k, tasks in enumerate(line.balance or (), 1) for task in tasks},
        "Spread": {task: _number(weight) for task, weight in (line.weights or {}).items()},
        "Pinned to": {task: ", ".join(map(str, each)) for task, each in rules.stations.items()},
        "Together group": _labels(rules.together, "T"),
        "Apart group": _labels(rules.apart, "A"),
        f"Tool{limit}": rules.kinds,
    }
    return [
        {title: cells.get(task) for title, cells in columns.items() if cells} for task in line.tasks
    ]


def _times(line: Instance) -> dict[Task, str]:
    is_seconds = seconds_in(line.unit or "s") == 1
    fits = all((time * 10**9) % 1 == 0 and time < 10**9 for time in line.times.values())
    write = _clock if line.clock and is_seconds and fits else _number
    return {task: write(time) for task, time in line.times.items()}


def _clock(seconds: Fraction) -> str:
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
