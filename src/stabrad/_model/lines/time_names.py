"""The names of a task's several times, by which users make one manual or give it a weight.

An instance does not know which times a plugin will give its tasks. So only the task in a name is
checked here, and `Timing` checks the label.
"""

from collections.abc import Iterable

from stabrad._model.errors import InputError, excerpt
from stabrad._model.tasks import Roster, Task


def time_key(task: Task, label: str) -> str:
    """Return the key of one of a task's several times, such as ``"7 (worker 2)"``.

    It stands for that time in an `Affine`, in `Goal.times`, in witnesses and ranges, and in an
    instance's ``manual`` and ``weights``.
    """
    return f"{task} ({label})"


def label_of(key: Task, task: Task) -> str:
    """Return the label from which `time_key` made a task's key."""
    return str(key)[len(str(task)) + 2 : -1]


def task_of(name: object, roster: Roster, where: str = "the line") -> Task:
    """Return the task that a reference means, either itself or by the name of one of its times."""
    if (task := roster.get(name)) is not None:
        return task
    # An id may hold brackets too, so the longest that fits is taken.
    start = name if isinstance(name, str) and name.endswith(")") else ""
    while start := start.rpartition(" (")[0]:
        if (task := roster.get(start)) is not None:
            return task
    raise InputError(f"{where} names unknown task {excerpt(name)}")


def task_or_time(name: object, roster: Roster, where: str) -> Task:
    """Return a task's true id, or the name of one of its times."""
    task = task_of(name, roster, where)
    return task if roster.get(name) is not None else str(name)


def in_line_order(names: Iterable[Task], roster: Roster) -> list[Task]:
    """Sort checked ids and names of times by their tasks. A task comes before its times."""
    place = roster.position
    return sorted(
        names,
        key=lambda name: (
            (place[name], "") if name in place else (place[task_of(name, roster)], str(name))
        ),
    )


def by_task(names: Iterable[Task], tasks: Iterable[Task]) -> dict[Task, list[Task]]:
    """Group checked ids and names of times by their tasks, of which only those named are keys."""
    roster = Roster(tasks)
    groups: dict[Task, list[Task]] = {}
    for name in names:
        groups.setdefault(name if name in roster.position else task_of(name, roster), []).append(
            name
        )
    return groups
