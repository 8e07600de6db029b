"""Balances written as text, and files that list them."""

import re
from collections.abc import Iterable
from typing import Any

from stabrad._model.errors import InputError
from stabrad._model.limits import MAX_STATIONS, MAX_TASKS
from stabrad._model.tasks import Balance, Station, Task, listed, refilled, task_id
from stabrad._readers.json_text import parse_json
from stabrad._readers.text import (
    PathLike,
    decode,
    located,
    numbered_lines,
    read_bytes,
    require_unicode,
)

_OPTION = re.compile(r"(?:^|\s)@(?=\S)")


def parse_tasks(written: str) -> list[str]:
    """Return the ids in text such as ``1,2,3``."""
    return [task.strip() for task in written.split(",") if task.strip()]


def parse_balance(written: str, tasks: Iterable[Task] = ()) -> Balance:
    """Return the stations in text such as ``3,4 @2|1,6|2,5``, where ``@2`` is a crew.

    What is the id of one of the line's `tasks` is never taken for a crew or another option.
    """
    known = set(map(str, tasks))
    return tuple(_station(parse_tasks(station), known) for station in written.split("|"))


def _station(ids: list[str], known: set[str]) -> tuple[Task, ...]:
    marks = list(_OPTION.finditer(ids[-1])) if ids and ids[-1] not in known else []
    if not marks:
        return tuple(ids)
    last, option = ids[-1][: marks[-1].start()].strip(), ids[-1][marks[-1].end() :]
    if not last and (len(ids) > 1 or not known):
        return tuple(ids)
    is_crew = re.fullmatch("-?[0-9]{1,9}", option)
    return Station([*ids[:-1], *filter(None, [last])], int(option) if is_crew else option)


def listed_tasks(tasks: object, what: str) -> list[Task]:
    """Return ids as a list that can be read once for each file."""
    return [task_id(task) for task in listed(tasks, what, MAX_TASKS)]


def listed_balance(balance: object, what: str) -> Balance:
    """Do as `listed_tasks` does, for a balance."""
    stations = listed(balance, what, MAX_STATIONS)
    return tuple(refilled(each, listed_tasks(each, f"a station of {what}")) for each in stations)


def read_balances(path: PathLike) -> Any:
    """Return the balances of a file: a JSON list, or one on each line as in `parse_balance`."""
    with located(path):
        text = decode(read_bytes(path))
        if text.lstrip().startswith(("[", "{")):
            return parse_json(text)
        require_unicode(text)
        if not text:
            raise InputError("the file is empty; write a balance on each line, as in 3,4|1,6|2,5")
        return [parse_balance(line) for _, line in numbered_lines(text)]
