"""Checks what a user gives for each field of an `Instance`, and returns it in its final form."""

import math
from collections import Counter
from collections.abc import Iterable, Set
from typing import TYPE_CHECKING, Any

from stabrad._model.errors import InputError, excerpt
from stabrad._model.limits import MAX_ID_LENGTH, MAX_SCALE_DIGITS, MAX_STATIONS, MAX_TASKS
from stabrad._model.lines.products import (
    ByProduct,
    checked_products,
)
from stabrad._model.lines.time_names import by_task, in_line_order, task_of, task_or_time, time_key
from stabrad._model.numbers import Number, count, is_whole, non_negative
from stabrad._model.tasks import Roster, Task, listed, task_id
from stabrad._model.times import Times

if TYPE_CHECKING:
    pass


def checked_times(pairs: Iterable[tuple[Any, Number]], what: str) -> Times:
    """Return the times, or the like, of distinct tasks."""
    given = [(task_id(task), value) for task, value in pairs]
    if not given:
        raise InputError("there are no tasks")
    Roster(task for task, _ in given)
    times = {task: non_negative(value, f"the {what} of task {task}") for task, value in given}
    scale, too_large = 1, 10**MAX_SCALE_DIGITS
    for time in times.values():
        scale = math.lcm(scale, time.denominator)
        if scale > too_large:
            raise InputError(
                f"the common denominator of the {what}s is past the limit of "
                f"{MAX_SCALE_DIGITS} digits; round them"
            )
    return Times.of(times)


def checked_table(pairs: list[tuple[Any, Any]]) -> ByProduct:
    """Return each task's time for each product, if all are within the limits on numbers."""
    tasks = [task_id(task) for task, _ in pairs]
    Roster(tasks)
    table = checked_products(zip(tasks, (own for _, own in pairs), strict=True))
    checked_times(enumerate(time for own in table.values() for time in own.values()), "time")
    return table


def checked_manual(given: object, roster: Roster) -> tuple[Task, ...]:
    """Return the tasks, or the single times of tasks, that drift."""
    what = "the list of manual tasks"
    names = {task_or_time(name, roster, what) for name in listed(given, what, MAX_TASKS)}
    # A manual task's times all drift, so naming one as well adds nothing.
    spare = {name for name in names - roster.position.keys() if task_of(name, roster) in names}
    return tuple(in_line_order(names - spare, roster))


def checked_weights(given: Any, roster: Roster, manual: tuple[Task, ...]) -> Times | None:
    """Return the weights in the order of the tasks. Every manual task must have one."""
    if hasattr(given, "items"):
        pairs = [
            (task_or_time(name, roster, "'weights'"), weight) for name, weight in task_pairs(given)
        ]
    else:
        values = listed(given, "the weights", MAX_TASKS)
        if len(values) != len(roster.position):
            raise InputError(f"there are {len(values)} weights for {len(roster.position)} tasks")
        pairs = list(zip(roster.position, values, strict=True))
    place = {name: k for k, name in enumerate(in_line_order((name for name, _ in pairs), roster))}
    weighted = by_task(place, roster.position)
    for name in manual:
        # Whether the named times are all that a task has is for `Timing` to tell.
        if name not in place and name not in weighted and task_of(name, roster) not in place:
            raise InputError(f"task {name} is manual, but has no weight")
    pairs.sort(key=lambda pair: place[pair[0]])
    return checked_times(pairs, "weight") if pairs else None


def checked_deviations(given: Any, roster: Roster, table: ByProduct | None) -> Times | None:
    """Return the standard deviations of the times."""
    if not hasattr(given, "items"):
        raise InputError(f"'deviations' must map tasks to numbers, not be {excerpt(given)}")
    of_products = {time_key(task, name) for task, own in (table or {}).items() for name in own}
    pairs = task_pairs(given)
    if isinstance(given, Times):
        # These are an instance's own. A variant of it with fewer tasks drops the spare ones.
        pairs = [(key, x) for key, x in pairs if key in of_products or key in roster.position]
    pairs = [
        (key if key in of_products else roster.find(key, "'deviations'"), x) for key, x in pairs
    ]
    return checked_times(pairs, "standard deviation") if pairs else None


class _Names(dict[Task, str]):
    """An instance's own names. A variant of it with fewer tasks drops the spare ones."""


def checked_names(given: Any, roster: Roster) -> _Names:
    """Return what people call some of the tasks."""
    if isinstance(given, _Names):
        return _Names((task, name) for task, name in given.items() if task in roster.position)
    if not hasattr(given, "items"):
        raise InputError(f"the names must map tasks to text, not be {excerpt(given)}")
    return _Names(
        (roster.find(task, "'names'"), checked_text(name, f"the name of {task}", MAX_ID_LENGTH))
        for task, name in listed(given.items(), "the names", MAX_TASKS)
        if name not in (None, "")
    )


def checked_stations(given: object) -> tuple[int, ...]:
    """Return the numbers of the uncertain stations, in order and each once."""
    numbers = listed(given, "the uncertain stations", MAX_STATIONS)
    return tuple(sorted({count(each, "an uncertain station", MAX_STATIONS) for each in numbers}))


def checked_station_names(given: object) -> tuple[str, ...]:
    """Return the stations' names, which must differ."""
    names = tuple(
        checked_text(str(name) if is_whole(name) else name, "a station's name", MAX_ID_LENGTH)
        for name in listed(given, "the stations' names", MAX_STATIONS)
    )
    for name, times in Counter(names).most_common(1):
        if times > 1:
            raise InputError(f"{times} stations are called {excerpt(name)}; rename all but one")
    # Stations that are numbered from 1 need no names, and then go on counting as a line grows.
    return () if all(name == str(k) for k, name in enumerate(names, 1)) else names


def checked_text(given: object, what: str, longest: int) -> str:
    """Return text that is neither empty nor too long."""
    if not isinstance(given, str) or not 0 < len(given) <= longest:
        raise InputError(
            f"{what} is {excerpt(given)}, but must be text of 1 to {longest:,} characters"
        )
    return str(given)


def task_pairs(times: Any) -> list[tuple[Any, Any]]:
    """Return each task with its value, from a mapping or from a list whose tasks count from 1."""
    # A pandas Series has items() too, and its index holds the ids.
    if hasattr(times, "items"):
        return listed(times.items(), "the list of tasks", MAX_TASKS)
    if isinstance(times, Set):
        raise InputError("the times must be a list or a mapping; a set has no order")
    return list(enumerate(listed(times, "the list of tasks", MAX_TASKS), 1))
