"""The report on each task's range."""

import math
from collections.abc import Iterator
from decimal import ROUND_DOWN, ROUND_UP
from fractions import Fraction
from itertools import starmap

from stabrad._analyses.margins import margins
from stabrad._model.instance import Instance
from stabrad._model.lines.time_names import label_of
from stabrad._model.numbers import Drift
from stabrad._model.tasks import Task, station_name
from stabrad._reports.answers.solution import NO_BALANCE
from stabrad._reports.blocks import Block, Headline, Table
from stabrad._reports.formatter import Formatter
from stabrad._reports.stations import found_stations, setting
from stabrad._reports.words import counted, sentence, shortened
from stabrad._results.ranges import RangesResult

_WATCHED = 3


def ranges_report(instance: Instance, result: RangesResult, why: str = "") -> Iterator[Block]:
    """Yield the ranges, the most sensitive task first."""
    formatter = Formatter(instance, result)
    if result.balance is None:
        yield Headline(NO_BALANCE[result.status])
    elif result.margins is None:
        yield Headline("No task ranges")
        yield why_no_ranges(formatter, result)
    else:
        yield Headline(f"Task ranges, {'exact' if result.status == 'exact' else 'not all exact'}")
        yield ranges_meaning(formatter, result)
    is_pace = formatter.objective_is_time and formatter.hourly(result.objective)
    stated = formatter.stated(result.objective) if result.objective and is_pace else ""
    yield sentence([setting(formatter, result, why), stated])
    yield from ranges_table(formatter, result)
    yield from found_stations(formatter, result.balance, instance.balance is not None)


def why_no_ranges(formatter: Formatter, result: RangesResult) -> str:
    """Say why a balance has no ranges."""
    if result.gap is not None:
        return (
            f"The balance is not {formatter.holding(result.tolerance)}: a rival is better by "
            f"{formatter.amount(result.gap)}. To keep it, give a --tolerance above that; to "
            "replace it, see 'stabrad stablest'."
        )
    if result.status == "infeasible":
        return "The balance is infeasible at the nominal times; see 'stabrad stablest'."
    holds = formatter.holding(result.tolerance)
    return f"The balance is not yet proved {holds}; try a longer --time-limit."


def ranges_meaning(formatter: Formatter, result: RangesResult) -> str:
    """Say what the ranges promise, and which tasks to watch."""
    is_tight = 0 in (result.margins or {}).values() and result.status == "exact"
    return sentence(
        [
            f"The balance stays {formatter.holding(result.tolerance)} while any one task's time",
            "stays inside its range and the others stay put.",
            watch_first(formatter, result),
            _together(formatter, result) * bool(sensitive_tasks(formatter, result)),
            "A margin of 0 often comes from a tie, which --tolerance looks past."
            * (is_tight and not result.tolerance and formatter.problem.term_shape != "constant"),
            "An end marked ? is proved safe, but may lie further out; try a longer --time-limit."
            * (result.ranges != result.outer),
        ]
    )


def _together(formatter: Formatter, result: RangesResult) -> str:
    """Warn that ranges do not add up, and give the slack of the first task's station."""
    told = "A range holds for one task alone: several tasks can each stay inside their ranges, and"
    slacks = _station_slacks(formatter, result)
    first = next((task for task in sensitive_tasks(formatter, result) if task in slacks), None)
    if first is None:
        return f"{told} together lose the balance. The stability radius holds for all at once."
    number, slack = slacks[first]
    owner = formatter.problem.timing.owner(first)
    product = f" for {label_of(first, owner)}" * bool(formatter.line.products)
    product += ", while the other products keep their times" * (len(formatter.line.mix or ()) > 1)
    return (
        f"{told} together overload their station. The tasks of {formatter.station(number)} share "
        f"{formatter.time(slack, ROUND_DOWN)} of slack{product}. Time a station's tasks "
        "together, and rebalance if they use up its slack."
    )


def _station_slacks(formatter: Formatter, result: RangesResult) -> dict[Task, tuple[int, Fraction]]:
    """Return the station of each time that drifts, and its idle time, if there is a takt.

    That is as the task's own time counts it: a crew of two has twice the idle time of its pace.
    """
    if formatter.takt is None or result.balance is None:
        return {}
    found = margins(formatter.problem, formatter.ball, result.balance).stations
    moving = formatter.ball.around(result.balance).moving
    return {
        key: (each.station, each.idle / factor)
        for each, limit in zip(found, formatter.problem.limits(result.balance), strict=True)
        for key, factor in limit.coefficients.items()
        if each.station and key in moving
    }


def watch_first(formatter: Formatter, result: RangesResult) -> str:
    """Name the most sensitive tasks, each with the nearer end of its range."""

    def watch(task: Task, rises: bool) -> str:
        low, high = (result.ranges or {})[task]
        end = (
            f"up to {formatter.time(high, ROUND_DOWN)}"
            if rises
            else f"down to {formatter.time(low, ROUND_UP)}"
        )
        now = formatter.time(formatter.times[task])
        return f"{shortened(formatter.task(task), 60)} (now {now}, safe {end})"

    is_exact = result.status == "exact"
    if not (first := list(sensitive_tasks(formatter, result).items())[:_WATCHED]):
        return "No task needs watching." if is_exact else "No end of a range was found in time."
    unproved = ", of those reached in time" * (not is_exact)
    return f"Watch first{unproved}: {', '.join(starmap(watch, first))}."


def sensitive_tasks(formatter: Formatter, result: RangesResult) -> dict[Task, bool]:
    """Return the tasks proved able to lose the balance, and whether rising does so sooner.

    The most sensitive comes first. A task that the search has not reached has a proved margin of
    0, but is no more urgent for that.
    """
    ball, nearest = formatter.ball, {}
    for task, (low, high) in (result.outer or {}).items():
        if weight := ball.weight(task):
            time = formatter.times[task]
            up, down = (high - time) / weight, (time - low) / weight if low else math.inf
            if result.status == "exact" and result.margins and result.margins[task] < up:
                down = result.margins[task]
            if min(up, down) < math.inf:
                nearest[task] = min(up, down), up <= down
    return {task: nearest[task][1] for task in sorted(nearest, key=lambda task: nearest[task][0])}


def reached_tasks(formatter: Formatter, result: RangesResult) -> list[Task]:
    """Return the tasks of whose ranges anything is known, the sensitive ones first."""
    known = [task for task, (low, high) in (result.ranges or {}).items() if low < high]
    return list(dict.fromkeys([*sensitive_tasks(formatter, result), *known, *_settled(result)]))


def _settled(result: RangesResult) -> list[Task]:
    outer = result.outer or {}
    return [task for task, ends in (result.ranges or {}).items() if ends == outer[task]]


def ranges_table(formatter: Formatter, result: RangesResult) -> Iterator[Table | str]:
    """List the ranges, rounded inwards, and count the tasks that the search did not reach."""
    ranges, outer, drifts = result.ranges or {}, result.outer or {}, result.margins or {}
    slacks = _station_slacks(formatter, result)

    def shared(task: Task) -> tuple[str, ...]:
        if task not in slacks:
            return ("", "") if slacks else ()
        number, slack = slacks[task]
        return station_name(formatter.line.station_names, number), formatter.time(slack, ROUND_DOWN)

    def end(proved: Drift, limit: Drift, rounding: str) -> str:
        return formatter.time(proved, rounding) + " ?" * (proved != limit)

    rows = [
        (
            formatter.task(task),
            formatter.time(formatter.times[task]),
            *map(end, ranges[task], outer[task], (ROUND_UP, ROUND_DOWN)),
            "at least " * (ranges[task] != outer[task]) + formatter.margin(drifts[task]),
            *shared(task),
        )
        for task in reached_tasks(formatter, result)
    ]
    if rows:
        header = "Task", "Time", "Lowest", "Highest", "Margin"
        yield Table(header + ("Station", "Shared slack") * bool(slacks), rows, range(1, 7))
        yield from filter(None, [formatter.margin_key])
    if len(rows) < len(ranges):
        yield f"The search did not reach {counted(len(ranges) - len(rows), 'task')}."
