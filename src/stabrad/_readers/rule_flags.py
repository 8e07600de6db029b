"""Rules that are given beside a file."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from stabrad._model.errors import InputError, excerpt
from stabrad._model.instance import Instance, with_checked
from stabrad._model.limits import MAX_STATIONS, MAX_TASKS
from stabrad._model.numbers import count
from stabrad._model.rules import Rules, joined
from stabrad._model.tasks import Roster, name_some
from stabrad._readers.balances import parse_tasks
from stabrad._readers.text import way_out

_RANGE = re.compile(r"([0-9]+)\s*-\s*([0-9]+)")


def parse_rules(
    together: Iterable[str],
    apart: Iterable[str],
    pins: Iterable[str],
    max_kinds: str | None,
    station_names: Sequence[str] = (),
) -> dict[str, Any]:
    """Return the rules in the flags, as `Instance` takes them."""
    stations: dict[str, list[int]] = {}
    for pin in pins:
        task, _, numbers = (part.strip() for part in pin.rpartition("="))
        if not task or not parse_tasks(numbers):
            raise InputError(f"--pin {excerpt(pin)} is not TASK=STATIONS; write it as --pin 3=2,4")
        if task in stations:
            raise InputError(f"--pin names task {task} twice; list its stations as in --pin 3=2,4")
        stations[task] = parse_stations(f"--pin {excerpt(pin)}", numbers, station_names)
    rules = {
        "together": [_group("--together", written) for written in together],
        "apart": [_group("--apart", written) for written in apart],
        "stations": stations,
        "max_kinds": None if max_kinds is None else count(max_kinds, "--max-kinds", MAX_TASKS),
    }
    return {name: rule for name, rule in rules.items() if rule}


def parse_stations(flag: str, written: str, names: Sequence[str]) -> list[int]:
    """Return the places of a flag's stations, which go by their names if the line has any."""
    from stabrad._readers.tables.columns.pins import StationPlaces

    places = StationPlaces(names)
    if names and (found := places.listed(written)):
        return found
    # On a line whose stations are called 1, 2, 4 and 5, a 3 is a mistake and not a place.
    is_ambiguous = any(n is not None and n <= len(names) for n in places.by_number)
    if names and (is_ambiguous or re.search(r"[^-0-9,\s]", written)):
        raise InputError(
            f"{flag} names a station that the line does not have; "
            f"its stations are {name_some(names)}"
        )
    with way_out("write the stations as in 2,4"):
        return _numbers(written, f"a station of {flag}")


def _numbers(written: str, what: str) -> list[int]:
    """Return the numbers in text such as ``1,3-5``."""
    numbers: set[int] = set()
    for part in set(parse_tasks(written)):
        ends = span.groups() if (span := _RANGE.fullmatch(part)) else [part]
        bounds = [count(end, what, MAX_STATIONS) for end in ends]
        numbers.update(range(min(bounds), max(bounds) + 1))
    return sorted(numbers)


def with_rules(line: Instance, given: Mapping[str, Any] | None) -> Instance:
    """Return a line with more rules. A task's stations, and the most kinds, replace its own.

    Stations may be given to a kind in place of a task.
    """
    if not given:
        return line
    roster = Roster(line.times)
    if isinstance(given, Mapping) and isinstance(given.get("stations"), Mapping):
        given = {**given, "stations": _pins_by_task(given["stations"], line, roster)}
    with way_out("name the tasks by their ids in the file"):
        rules = joined([line.rules, Rules.read(given, roster)])
    if rules.max_kinds and not rules.kinds and given.get("max_kinds"):
        raise InputError(
            "no task has a kind, so --max-kinds would limit nothing; "
            "name the column of the kinds with --column kind=HEADER, or leave the flag out"
        )
    return with_checked(line, rules=Rules.read(rules, roster))


def _pins_by_task(pins: Mapping[Any, Any], line: Instance, roster: Roster) -> dict[Any, Any]:
    """Let the pin of a kind hold for each of its tasks, unless that has a pin of its own."""
    own = {task: pins[name] for name in pins if (task := roster.get(name)) is not None}
    kinds = line.rules.kinds
    by_kind: dict[Any, Any] = {}
    for name in (name for name in pins if roster.get(name) is None):
        exact = [task for task, kind in kinds.items() if kind == name]
        loose = [task for task, kind in kinds.items() if kind.casefold() == str(name).casefold()]
        if not loose:
            known = f"the kinds are {name_some(dict.fromkeys(kinds.values()))}"
            raise InputError(
                f"a pin names unknown task {excerpt(name)}; name the tasks by their ids in the "
                f"file, or by a kind: {known if kinds else '--column kind=HEADER gives those'}"
            )
        by_kind |= dict.fromkeys(exact or loose, pins[name])
    return by_kind | own


def _group(flag: str, written: str) -> list[str]:
    tasks = list(dict.fromkeys(parse_tasks(written)))
    if len(tasks) < 2:
        raise InputError(f"{flag} {excerpt(written)} needs two tasks; write it as {flag} 1,2")
    return tasks
