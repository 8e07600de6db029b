"""The report on each task's range."""

import math
from collections.abc import Iterator

from stabrad._analyses.ranges import RangesResult
from stabrad._model.instance import Instance
from stabrad._model.numbers import Drift
from stabrad._model.tasks import name_some
from stabrad._reports.blocks import Block, Headline, Table
from stabrad._reports.solution import NO_BALANCE
from stabrad._reports.stations import setting
from stabrad._reports.words import decimal, drift_words, holding, sentence

_WATCHED = 3


def ranges_report(instance: Instance, result: RangesResult, why: str = "") -> Iterator[Block]:
    """Yield the ranges, the most sensitive task first."""
    if result.balance is None:
        yield Headline(NO_BALANCE[result.status])
    elif result.margins is None:
        yield Headline("No task ranges")
        yield why_no_ranges(result)
    else:
        yield Headline(f"Task ranges, {'exact' if result.status == 'exact' else 'not all exact'}")
        yield ranges_meaning(result)
    yield setting(instance, result, why)
    if result.margins:
        yield ranges_table(instance, result)


def why_no_ranges(result: RangesResult) -> str:
    """Say why a balance has no ranges."""
    if result.gap is not None:
        return (
            f"The balance is not optimal: a rival is better by {decimal(result.gap)}. "
            "Allow that with --tolerance, or see 'stabrad stablest'."
        )
    if result.status == "infeasible":
        return "The balance is infeasible at the nominal times."
    return f"The balance is not yet proved {holding(result.tolerance)}; try a longer --time-limit."


def ranges_meaning(result: RangesResult) -> str:
    """Say what the ranges promise, and which tasks to watch."""
    limited = [task for task, margin in (result.margins or {}).items() if margin < math.inf]
    return sentence(
        [
            f"The balance stays {holding(result.tolerance)} while any one task's time stays inside",
            "its range and the others stay put.",
            f"Watch first: {name_some(limited[:_WATCHED])}."
            if limited
            else "No task needs watching.",
            "An end marked ? is proved safe, but may lie further out."
            * (result.ranges != result.outer),
        ]
    )


def ranges_table(instance: Instance, result: RangesResult) -> Table:
    """List the ranges."""
    ranges, outer = result.ranges or {}, result.outer or {}

    def end(proved: Drift, limit: Drift) -> str:
        return decimal(proved) + " ?" * (proved != limit)

    rows = [
        (
            str(task),
            decimal(instance.times[task]),
            *map(end, ranges[task], outer[task]),
            drift_words(margin, result.relative),
        )
        for task, margin in (result.margins or {}).items()
    ]
    return Table(("Task", "Time", "Lowest", "Highest", "Margin"), rows, (1, 2, 3, 4))
