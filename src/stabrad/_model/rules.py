"""What a line forbids, whichever problem is asked of it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, Self

import attrs

from stabrad._model.errors import InputError, excerpt
from stabrad._model.limits import MAX_ID_LENGTH, MAX_STATIONS, MAX_TASKS
from stabrad._model.numbers import count, is_whole
from stabrad._model.tasks import (
    Balance,
    Roster,
    Task,
    listed,
    name_some,
    station_name,
    the_station,
    the_stations,
)


def _in_any_order(groups: Iterable[Iterable[Task]]) -> frozenset[frozenset[Task]]:
    return frozenset(map(frozenset, groups))


@attrs.frozen(kw_only=True)
class Rules:
    """A balance that breaks one of these does not exist. It is false if there are none.

    Attributes
    ----------
    together
        Groups of tasks that share a station.
    apart
        Groups of tasks of which no two share a station.
    stations
        For some tasks, the only stations that they may use, counted from 1.
    kinds, max_kinds
        For some tasks a kind, such as their tool, and the most kinds that a station may hold.
    """

    together: tuple[tuple[Task, ...], ...] = attrs.field(default=(), eq=_in_any_order)
    apart: tuple[tuple[Task, ...], ...] = attrs.field(default=(), eq=_in_any_order)
    stations: Mapping[Task, tuple[int, ...]] = attrs.field(factory=dict, hash=False)
    kinds: Mapping[Task, str] = attrs.field(factory=dict, hash=False)
    max_kinds: int | None = None

    @classmethod
    def read(cls, given: object, roster: Roster) -> Self:
        """Return the rules that a user gave, checked against the line's tasks."""
        if isinstance(given, Rules):
            given = given.to_dict()
        if not isinstance(given, Mapping):
            raise InputError(f"the rules must map names to rules, not be {excerpt(given)}")
        known = attrs.fields_dict(cls)
        for name in given.keys() - known:
            raise InputError(f"there is no rule {excerpt(name)}; known: {', '.join(known)}")
        pins = _by_task(given.get("stations"), "stations", roster)
        kinds = _by_task(given.get("kinds"), "kinds", roster)
        most = given.get("max_kinds")
        return cls(
            together=_groups(given.get("together"), "together", roster),
            apart=_groups(given.get("apart"), "apart", roster),
            stations={task: _numbers(allowed, task) for task, allowed in pins.items()},
            kinds={task: _kind(kind, task) for task, kind in kinds.items()},
            max_kinds=None if most is None else count(most, "'max_kinds'", MAX_TASKS),
        )

    def to_dict(self) -> dict[str, Any]:
        """Return the rules that there are, as JSON holds them."""
        every = {
            "together": [list(group) for group in self.together],
            "apart": [list(group) for group in self.apart],
            "stations": {str(task): list(allowed) for task, allowed in self.stations.items()},
            "kinds": {str(task): kind for task, kind in self.kinds.items()},
            "max_kinds": self.max_kinds,
        }
        return {name: rule for name, rule in every.items() if rule}

    def __bool__(self) -> bool:
        return bool(self.together or self.apart or self.stations or self.kinds or self.max_kinds)


NO_RULES = Rules()


def breaches(rules: Rules, balance: Balance, names: Sequence[str] = ()) -> Iterator[str]:
    """Yield in words each rule that a balance breaks. Tasks that it lacks break none."""

    def station(number: int) -> str:
        return the_station(station_name(names, number))

    home = {task: number for number, tasks in enumerate(balance, 1) for task in tasks}
    for group in rules.together:
        homes = {home[task]: task for task in reversed(group) if task in home}
        if len(homes) > 1:
            (k, one), (m, other), *_ = sorted(homes.items())
            yield (
                f"tasks {name_some(group)} go together, "
                f"but task {one} is in {station(k)} and task {other} in {station(m)}"
            )
    for group in rules.apart:
        first: dict[int, Task] = {}
        for task in filter(home.__contains__, group):
            if (other := first.setdefault(home[task], task)) != task:
                yield f"tasks {other} and {task} stay apart, but share {station(home[task])}"
    for task, allowed in rules.stations.items():
        if task in home and home[task] not in allowed:
            yield f"{_pin_in_words(task, allowed, names)}, but is in {station(home[task])}"
    for number, tasks in enumerate(balance, 1) if rules.max_kinds else ():
        kinds = sorted({rules.kinds[task] for task in tasks if task in rules.kinds})
        if len(kinds) > (rules.max_kinds or 0):
            yield (
                f"{station(number)} holds {len(kinds)} kinds ({name_some(kinds)}), "
                f"but may hold {rules.max_kinds}"
            )


def one_by_one(rules: Rules, names: Sequence[str] = ()) -> Iterator[tuple[str, Rules]]:
    """Yield each single rule, in words and as it is. `joined` puts them together again."""
    for group in rules.together:
        yield f"tasks {name_some(group)} go together", Rules(together=(group,))
    for group in rules.apart:
        yield f"tasks {name_some(group)} stay apart", Rules(apart=(group,))
    for task, allowed in rules.stations.items():
        yield _pin_in_words(task, allowed, names), Rules(stations={task: allowed})
    for task, kind in rules.kinds.items() if rules.max_kinds else ():
        words = f"task {task} is of kind {kind}, with at most {rules.max_kinds} in a station"
        yield words, Rules(kinds={task: kind}, max_kinds=rules.max_kinds)


def joined(several: Iterable[Rules]) -> Rules:
    """Return all of some rules. Where two say different things of one task, the later counts."""
    parts = list(several)
    return Rules(
        together=tuple(dict.fromkeys(group for part in parts for group in part.together)),
        apart=tuple(dict.fromkeys(group for part in parts for group in part.apart)),
        stations={task: allowed for part in parts for task, allowed in part.stations.items()},
        kinds={task: kind for part in parts for task, kind in part.kinds.items()},
        max_kinds=next((part.max_kinds for part in reversed(parts) if part.max_kinds), None),
    )


def _pin_in_words(task: Task, allowed: tuple[int, ...], names: Sequence[str]) -> str:
    return f"task {task} may only use {the_stations([station_name(names, k) for k in allowed])}"


def _groups(given: object, rule: str, roster: Roster) -> tuple[tuple[Task, ...], ...]:
    groups = []
    for number, group in enumerate(
        () if given is None else listed(given, repr(rule), MAX_TASKS), 1
    ):
        where = f"group {number} of {rule!r}"
        tasks = tuple(roster.find(task, where) for task in listed(group, where, MAX_TASKS))
        if len(set(tasks)) < len(tasks):
            raise InputError(f"{where} names a task twice")
        if len(tasks) > 1:
            groups.append(tasks)
    return tuple(dict.fromkeys(groups))


def _by_task(given: Any, rule: str, roster: Roster) -> dict[Task, Any]:
    if given is None:
        return {}
    if not hasattr(given, "items"):
        raise InputError(f"the rule {rule!r} must map tasks to values, not be {excerpt(given)}")
    pairs = listed(given.items(), repr(rule), MAX_TASKS)
    found = {roster.find(task, f"the rule {rule!r}"): value for task, value in pairs}
    if len(found) < len(pairs):
        raise InputError(f"the rule {rule!r} names a task twice")
    ordered = sorted(found, key=roster.position.__getitem__)
    return {task: found[task] for task in ordered if found[task] is not None}


def _numbers(given: Any, task: Task) -> tuple[int, ...]:
    what = f"the stations allowed for task {task}"
    numbers = [given] if is_whole(given) else listed(given, what, MAX_STATIONS)
    if not numbers:
        raise InputError(f"{what} are none; name at least one, or leave the task out of the rule")
    return tuple(sorted({count(number, f"one of {what}", MAX_STATIONS) for number in numbers}))


def _kind(given: object, task: Task) -> str:
    if not (is_whole(given) or isinstance(given, str)) or not 0 < len(str(given)) <= MAX_ID_LENGTH:
        raise InputError(
            f"the kind of task {task} is {excerpt(given)}, "
            f"but must be text of 1 to {MAX_ID_LENGTH:,} characters"
        )
    return str(given)
