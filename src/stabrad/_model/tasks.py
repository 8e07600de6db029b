"""Task ids, the collections of them that users pass in, and what people call the stations."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence, Set
from functools import cached_property
from itertools import chain, count, islice
from typing import Any, Self, TypeAlias

from stabrad._model.errors import InputError, excerpt
from stabrad._model.limits import MAX_ID_LENGTH, MAX_STATIONS, MAX_TASKS
from stabrad._model.numbers import is_whole

Task: TypeAlias = int | str
Arc: TypeAlias = tuple[Task, Task]
Balance: TypeAlias = tuple[tuple[Task, ...], ...]
BalanceLike: TypeAlias = Iterable[Iterable[Task]]
Option: TypeAlias = int | str


class Station(tuple[Task, ...]):
    """The tasks of a station, as a tuple, together with the option that the station takes.

    An option that is a whole number is a crew. Any other is a word, such as a type of robot. A
    plain tuple of tasks counts as a station with a crew of 1.
    """

    option: Option

    def __new__(cls, tasks: Iterable[Task] = (), option: Option = 1) -> Self:
        station = super().__new__(cls, tasks)
        station.option = option
        return station

    def __eq__(self, other: object) -> bool:
        return tuple.__eq__(self, other) is True and self.option == getattr(other, "option", 1)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = tuple.__hash__

    def __repr__(self) -> str:
        return f"Station({tuple(self)!r}, {self.option!r})"


def option_of(station: Iterable[Task]) -> Option:
    """Return the option that a station of a balance takes. Without any, that is a crew of 1."""
    return station.option if isinstance(station, Station) else 1


def crew_of(station: Iterable[Task]) -> int:
    """Return how many people work at a station."""
    return option if isinstance(option := option_of(station), int) else 1


def refilled(station: Iterable[Task], tasks: Iterable[Task]) -> tuple[Task, ...]:
    """Return a station with the same option, and other tasks."""
    return Station(tasks, station.option) if isinstance(station, Station) else tuple(tasks)


def has_options(balance: Iterable[Iterable[Task]]) -> bool:
    """Tell whether any station of a balance carries an option."""
    return any(issubclass(kind, Station) for kind in set(map(type, balance)))


def refilled_all(balance: Sequence[Iterable[Task]], tasks: Iterable[Iterable[Task]]) -> Balance:
    """Do as `refilled` does for each station. It is quick where none has an option."""
    return tuple(map(refilled, balance, tasks) if has_options(balance) else map(tuple, tasks))


_PLAIN_LISTS = {list, tuple, Station}
_PLAIN_IDS = {int, str}
_NEW_NAME = re.compile(r"new\W*([0-9]{1,9})", re.IGNORECASE)


def task_id(value: Any) -> Task:
    """Return a plain int or str for a value that can name a task."""
    if is_whole(value) and int(value).bit_length() <= MAX_ID_LENGTH:
        return int(value)
    if isinstance(value, str) and 0 < len(value) <= MAX_ID_LENGTH:
        return str(value)
    raise InputError(
        f"{excerpt(value)} cannot be a task id: "
        f"use a whole number, or text of 1 to {MAX_ID_LENGTH:,} characters"
    )


def listed(values: Any, what: str, most: int) -> list[Any]:
    """Return the items of a collection, reading no further than the limit."""
    try:
        # networkx's views of nodes and edges are mappings, but sets too.
        if isinstance(values, str | bytes | Mapping) and not isinstance(values, Set):
            raise TypeError
        remaining = iter(values)
    except TypeError:
        raise InputError(f"{what} must be a list, not {excerpt(values)}") from None
    items = list(islice(remaining, most + 1))
    if len(items) > most:
        raise InputError(f"{what} has more than {most:,} entries, which is the limit")
    return items


def name_some(tasks: Iterable[Task], most: int = 12) -> str:
    """Return the first few ids, and how many more there are."""
    names = [str(task) for task in tasks]
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def written(balance: Balance, comma: str = ",") -> str:
    """Return a balance as ``--balance`` takes it. A crew of 2 is ``@2`` after the tasks."""
    return " | ".join(
        comma.join(map(str, station)) + f" @{option_of(station)}" * (option_of(station) != 1)
        for station in balance
    )


def station_name(names: Sequence[str], number: int) -> str:
    """Return what people call the station at a place in the line, counted from 1.

    `names` are those of `Instance.station_names`. Without any, a station goes by its number.
    """
    if not names:
        return str(number)
    return names[number - 1] if number <= len(names) else _new_name(names, number - len(names))


def station_names(names: Sequence[str], stations: int) -> list[str]:
    """Return what people call each of the first so many stations of a line."""
    return [station_name(names, number) for number in range(1, stations + 1)]


def continued_names(before: Sequence[str], origins: Iterable[int | None]) -> list[str]:
    """Return the names of the stations after some were closed or opened.

    `origins` has each station's number among those `before`, from 1, or None if it is opened. A
    station keeps its name, and the name of a closed one is not used again.
    """
    opened = count(1)
    return [_new_name(before, next(opened)) if k is None else before[k - 1] for k in origins]


def the_station(name: str) -> str:
    """Return a station's name for a sentence, such as "station OP10", but "Station 3" as it is."""
    return name if "station" in name.lower() else f"station {name}"


def the_stations(names: Sequence[str]) -> str:
    """Do as `the_station` does for one station or several, such as "stations OP10, OP30"."""
    return the_station(names[0]) if len(names) == 1 else f"stations {name_some(names)}"


def _new_name(taken: Sequence[str], number: int) -> str:
    # A line that an earlier plan has extended already has some such names.
    earlier = [int(match[1]) for name in taken if (match := _NEW_NAME.fullmatch(name))]
    return f"New {max(earlier, default=0) + number}"


class Roster:
    """The tasks of one instance, found by id or by the text of the id."""

    def __init__(self, tasks: Iterable[Task]) -> None:
        ids = list(tasks)
        self.position = dict(zip(ids, range(len(ids)), strict=True))
        # JSON keys and command lines cannot tell 1 from "1".
        is_mixed = len(set(map(type, ids))) > 1
        if len(self._by_text if is_mixed else self.position) < len(ids):
            [(repeated, _)] = Counter(map(str, ids)).most_common(1)
            raise InputError(f"task {repeated} is given twice")

    @cached_property
    def _by_text(self) -> dict[str, Task]:
        return {str(task): task for task in self.position}

    def get(self, reference: object) -> Task | None:
        """Return the task that a reference means, if any."""
        return self._by_text.get(str(task_id(reference)))

    def find(self, reference: object, where: str) -> Task:
        """Return the task that a reference means."""
        task = self.get(reference)
        if task is None:
            raise InputError(f"{where} names unknown task {excerpt(reference)}")
        return task

    def subset(self, references: object, what: str) -> tuple[Task, ...]:
        """Return the tasks referred to, once each, in the instance's order."""
        tasks = {self.find(reference, what) for reference in listed(references, what, MAX_TASKS)}
        return tuple(sorted(tasks, key=self.position.__getitem__))

    def tidy(self, balance: Balance) -> Balance:
        """Return a balance with each station's tasks in the instance's order."""
        place = self.position.__getitem__
        return refilled_all(balance, (sorted(tasks, key=place) for tasks in balance))

    def partition(self, stations: object, what: str = "the balance") -> Balance:
        """Return stations that hold every task exactly once, as tuples of the true ids."""
        if (plain := self._plain_partition(stations)) is not None:
            return plain
        homes: dict[Task, int] = {}
        balance = []
        for number, station in enumerate(listed(stations, what, MAX_STATIONS), 1):
            where = f"station {number} of {what}"
            tasks = tuple(self.find(task, where) for task in listed(station, where, MAX_TASKS))
            for task in tasks:
                if task in homes:
                    raise InputError(
                        f"{what} has task {task} twice: in stations {homes[task]} and {number}"
                    )
                homes[task] = number
            balance.append(refilled(station, tasks))
        if len(homes) < len(self.position):
            missing = [task for task in self.position if task not in homes]
            raise InputError(
                f"{what} leaves out task{'s'[: len(missing) - 1]} {name_some(missing)}"
            )
        return tuple(balance)

    def _plain_partition(self, stations: Any) -> Balance | None:
        """Accept at little cost what needs no conversion, as searches' answers do."""
        if type(stations) not in _PLAIN_LISTS or not _PLAIN_LISTS.issuperset(map(type, stations)):
            return None
        if len(stations) > MAX_STATIONS or sum(map(len, stations)) != len(self.position):
            return None
        tasks = list(chain.from_iterable(stations))
        if _PLAIN_IDS.issuperset(map(type, tasks)) and self.position.keys() == set(tasks):
            return refilled_all(stations, stations)
        return None
