"""The report on each task's range."""

import math
from collections.abc import Iterator
from decimal import ROUND_DOWN, ROUND_UP

from stabrad._analyses.ranges import RangesResult
from stabrad._model.ball import DriftBall
from stabrad._model.instance import Instance
from stabrad._model.numbers import Drift
from stabrad._model.tasks import Task
from stabrad._reports.blocks import Block, Headline, Table
from stabrad._reports.solution import NO_BALANCE
from stabrad._reports.stations import found_stations, setting
from stabrad._reports.words import decimal, drift_heading, drift_words, holding, sentence, shortened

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
        yield ranges_meaning(instance, result)
    yield setting(instance, result, why)
    if result.margins:
        yield ranges_table(instance, result)
    yield from found_stations(instance, result.balance)


def why_no_ranges(result: RangesResult) -> str:
    """Say why a balance has no ranges."""
    if result.gap is not None:
        return (
            f"The balance is not {holding(result.tolerance)}: a rival is better by "
            f"{decimal(result.gap)}. To keep it, give a --tolerance above that; to replace it, "
            "see 'stabrad stablest'."
        )
    if result.status == "infeasible":
        return "The balance is infeasible at the nominal times; see 'stabrad stablest'."
    return f"The balance is not yet proved {holding(result.tolerance)}; try a longer --time-limit."


def ranges_meaning(instance: Instance, result: RangesResult) -> str:
    """Say what the ranges promise, and which tasks to watch."""
    is_tight = 0 in (result.margins or {}).values() and result.status == "exact"
    return sentence(
        [
            f"The balance stays {holding(result.tolerance)} while any one task's time stays inside",
            "its range and the others stay put.",
            watch_first(instance, result),
            "Time those again, and rebalance if one leaves its range."
            * bool(sensitive_tasks(instance, result)),
            "A margin of 0 often comes from a tie, which --tolerance looks past."
            * (is_tight and not result.tolerance),
            "An end marked ? is proved safe, but may lie further out; try a longer --time-limit."
            * (result.ranges != result.outer),
        ]
    )


def watch_first(instance: Instance, result: RangesResult) -> str:
    """Name the most sensitive tasks, each with the nearer end of its range."""

    def watch(task: Task) -> str:
        time, (low, high) = instance.times[task], (result.ranges or {})[task]
        may_fall = low > 0 or (result.margins or {})[task] == 0 != high - time
        end = f"up to {decimal(high, ROUND_DOWN)}"
        if high == math.inf or (may_fall and time - low < high - time):
            end = f"down to {decimal(low, ROUND_UP)}"
        return f"{shortened(str(task), 60)} (now {decimal(time)}, safe {end})"

    is_exact = result.status == "exact"
    if not (limited := sensitive_tasks(instance, result)[:_WATCHED]):
        return "No task needs watching." if is_exact else "No end of a range was found in time."
    unproved = ", of those whose ends were found in time" * (not is_exact)
    return f"Watch first{unproved}: {', '.join(map(watch, limited))}."


def sensitive_tasks(instance: Instance, result: RangesResult) -> list[Task]:
    """Return the tasks that are proved able to lose the balance, the most sensitive first."""
    if result.status == "exact":
        return [task for task, margin in (result.margins or {}).items() if margin < math.inf]
    # A task that the search has not reached has a proved margin of 0, and is no more urgent for it.
    ball, reach = DriftBall(instance, result.relative), {}
    for task, (low, high) in (result.outer or {}).items():
        time = instance.times[task]
        move = min(high - time, time - low if low else math.inf)
        if move < math.inf and ball.weight(task):
            reach[task] = move / ball.weight(task)
    return sorted(reach, key=reach.__getitem__)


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
    return Table(
        ("Task", "Time", "Lowest", "Highest", drift_heading("Margin", result)), rows, (1, 2, 3, 4)
    )
