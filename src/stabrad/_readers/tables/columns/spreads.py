"""The column of how far each task's time may move."""

import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from stabrad._model.errors import InputError
from stabrad._model.lines.time_names import time_key
from stabrad._model.tasks import Task
from stabrad._readers.tables.columns.amounts import Amounts
from stabrad._readers.tables.headers import vocabulary as known
from stabrad._readers.tables.headers.layout import Column, Table
from stabrad._readers.tables.headers.words import says


def as_weights(
    table: Table, column: Column, found: Amounts, times: Mapping[Task, Any], unit: Fraction | None
) -> tuple[dict[Task, Fraction], list[str]]:
    """Return the spreads of the tasks that have these `times` in their `unit`, and how."""
    spreads = dict(zip(times, found.values, strict=True))
    if found.is_percent or says(column.header, known.PERCENT):
        weights = _shares_of(times, {task: x / 100 for task, x in spreads.items()})
        return weights, [*found.remarks, "as percentages of the times"]
    is_quotient = bool(re.search(r"(?i)/\s*(mean|av|μ|µ|mu|mittel|t\b|time|x)", column.header))
    if (is_quotient or says(column.header, known.RELATIVE)) and not found.unit:
        if 2 * sum(x > 1 for x in found.values) >= sum(x > 0 for x in found.values) > 0:
            raise InputError(
                f"{column} may hold shares of the times, or percentages; add (%) to its header, "
                f"write 10% as 0.1, or ignore it with {table.flag('spread')}"
            )
        weights = _shares_of(times, spreads)
        return weights, [*found.remarks, "as shares of the times"]
    if says(column.header, known.SQUARED):
        return spreads, [*found.remarks, "as they stand, though a variance is a squared time"]
    if found.unit and unit and found.unit != unit:
        weights = {task: x * found.unit / unit for task, x in spreads.items()}
        return weights, [*found.remarks, "turned into the unit of the times"]
    return spreads, found.remarks


def by_time(amounts: Mapping[Task, Mapping[str, Fraction]]) -> dict[Task, Fraction]:
    """Return an amount for each task, or one for each of its times where the products differ."""
    keyed: dict[Task, Fraction] = {}
    for task, own in amounts.items():
        is_one = len(set(own.values())) == 1
        keyed |= {task if is_one else time_key(task, name): x for name, x in own.items()}
    return keyed


def _shares_of(times: Mapping[Task, Any], shares: dict[Task, Fraction]) -> dict[Task, Fraction]:
    if not any(isinstance(time, Mapping) for time in times.values()):
        return {task: x * times[task] for task, x in shares.items()}
    return by_time({t: {p: x * time for p, time in times[t].items()} for t, x in shares.items()})
