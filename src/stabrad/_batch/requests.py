"""Reads each entry of a study, and states the rows that it asks for."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import product
from pathlib import Path
from typing import Any

import attrs

from stabrad._batch.fingerprint import digest, line_digest
from stabrad._batch.journal import Journal
from stabrad._batch.lists import Entry, is_file
from stabrad._batch.questions import Question, several
from stabrad._batch.results import Row
from stabrad._batch.settings import Settings
from stabrad._model.errors import InputError, StabradError
from stabrad._model.extras import Extras
from stabrad._model.instance import Instance, size_fields, with_checked
from stabrad._model.limits import MAX_CREW, MAX_STATIONS
from stabrad._model.lines.fields import checked_stations
from stabrad._model.numbers import count, exact, text
from stabrad._model.tasks import Roster, listed
from stabrad._problems.implied import implied_problem
from stabrad._readers.balances import listed_balance, listed_tasks, parse_balance, parse_tasks
from stabrad._readers.durations import typed_time
from stabrad._readers.overrides import Overrides, parse_mix, parse_products
from stabrad._readers.parsed import ReadOptions
from stabrad._readers.read import Account, read_file
from stabrad._readers.rule_flags import with_rules


class Takt(str):
    """A cycle time, as typed, that was given as that of a running line."""


def _cycle_time(given: Any) -> Any:
    """Check a cycle time. One with a unit stays as typed, since each line has its own unit."""
    time, has_unit = typed_time(given)
    return given if has_unit else time


_CHECKS: dict[str, Callable[[Any], Any]] = {
    "stations": lambda given: count(given, "the number of stations", MAX_STATIONS),
    "people": lambda given: count(given, "the number of people", MAX_STATIONS),
    "max_crew": lambda given: count(given, "the largest crew", MAX_CREW),
    "crews": lambda given: listed(given, "the crews", MAX_STATIONS),
    "mix": lambda given: given,
    "unit": lambda given: given,
    "cycle_time": _cycle_time,
    "manual": lambda given: listed_tasks(given, "the list of manual tasks"),
    "balance": lambda given: listed_balance(given, "the balance"),
    "uncertain_stations": checked_stations,
}
_SIZES = {"stations": "numbers of stations", "people": "head counts", "cycle_time": "cycle times"}
_FROM_CELL: dict[str, Callable[[str], Any]] = {
    "stations": str,
    "people": str,
    "max_crew": str,
    "crews": parse_tasks,
    "mix": str,
    "unit": str,
    "products": str,
    "cycle_time": str,
    "manual": parse_tasks,
    "balance": str,
    "uncertain_stations": parse_tasks,
}


@attrs.frozen
class RowRequest:
    """One row before its answer. It has an `instance`, or else a `reason` why not."""

    head: Row
    question: Question
    instance: Instance | None
    reason: str | None
    account: Sequence[str]


@attrs.frozen
class _Line:
    """A file as it was read with one set of sizes. `content` is a digest of the line."""

    instance: Instance | None
    reason: str | None
    account: Sequence[str]
    problems: Sequence[str | None]
    content: str
    labels: Row


def reason_for(error: Exception) -> str:
    """Return what a row says of an error."""
    if isinstance(error, StabradError):
        return str(error)
    return f"{type(error).__name__}: {error}".removesuffix(": ")


class Reading:
    """How the files of one study are read. `overrides` outrank the lists, which outrank files."""

    def __init__(
        self,
        problems: Sequence[str],
        overrides: Mapping[str, Any],
        extras: Mapping[str, Any] | None,
        options: ReadOptions,
        rules: Mapping[str, Any] | None = None,
    ) -> None:
        self._problems, self._extras, self._rules = problems, Extras(extras), rules
        self._options = options
        given = {name: value for name, value in overrides.items() if value is not None}
        lists = {name: several(given.pop(name), _SIZES[name]) for name in _SIZES if name in given}
        self._has_takt = any(isinstance(each, Takt) for each in lists.get("cycle_time", ()))
        fixed = {name: _CHECKS[name](value) for name, value in given.items()}
        choices = (dict.fromkeys(map(_CHECKS[name], values)) for name, values in lists.items())
        self._variants = [dict(zip(lists, each, strict=True)) | fixed for each in product(*choices)]

    @property
    def size_count(self) -> int:
        """In how many combinations of sizes each file is read."""
        return len(self._variants)

    def problems_of(self, entry: Entry) -> Sequence[str | None]:
        """Return a problem for each row of an entry, or None where its sizes are to decide."""
        return self._problems or [entry.cells.get("problem")]

    def requests(
        self, entry: Entry, questions: Sequence[Question], settings: Settings, journal: Journal
    ) -> Iterator[RowRequest]:
        """Yield an entry's rows: one for each size, problem and question."""
        paths = _paths(entry, journal)
        for overrides in self._variants:
            line = self._line(entry, overrides)
            for problem, question in product(line.problems, questions):
                identity = line.content, problem, settings.plugins.get(problem or "")
                keys = {digest([at, *identity, question.options]): at for at in paths}
                key = next((key for key in keys if key in journal), next(iter(keys)))
                head = {"key": key, "file": entry.name, "path": keys[key], "problem": problem}
                head |= line.labels | question.labels
                yield RowRequest(head, question, line.instance, line.reason, line.account)

    def _line(self, entry: Entry, overrides: Mapping[str, Any]) -> _Line:
        cells = {
            key: read(entry.cells[key]) for key, read in _FROM_CELL.items() if key in entry.cells
        }
        if "takt" in entry.cells:
            cells["cycle_time"] = Takt(entry.cells["takt"])
        if overrides.keys() & {"stations", "people"}:
            cells = {key: cell for key, cell in cells.items() if key not in ("stations", "people")}
        given = {**cells, **overrides}
        instance, reason = None, None
        account: Sequence[str] = ()
        problems = self.problems_of(entry)
        try:
            instance, told = self._read(entry.path, given)
            account = tuple(told) if len(told) > 1 else ()
            problems = [
                each or told.plugin or self._implied(instance, overrides, cells)
                for each in problems
            ]
        except Exception as error:
            reason = reason_for(error).removeprefix(f"{entry.path}: ")
        if instance is None:
            content = digest({key: str(given[key]) for key in given})
            labels = _valid_sizes(given) | {"tasks": None, "line": None}
        else:
            content = line_digest(instance)
            labels = size_fields(instance.stations, instance.max_crew) | {
                "cycle_time": text(instance.cycle_time)
            }
            labels |= {"tasks": len(instance.tasks), "line": content}
        return _Line(None if reason else instance, reason, account, problems, content, labels)

    def _read(self, path: Path, given: Mapping[str, Any]) -> tuple[Instance, Account]:
        fields = {key: given.get(key) for key in attrs.fields_dict(Overrides)}
        if isinstance(fields["mix"], str):
            fields["mix"] = parse_mix(fields["mix"])
        overrides = Overrides(**fields)
        options = self._options
        if options.products is None and "products" in given:
            options = attrs.evolve(options, products=parse_products(given["products"]))
        instance, account, _ = read_file(path, options, overrides)
        instance = with_rules(instance, self._rules)
        instance = with_checked(instance, extras=Extras({**instance.extras, **self._extras}))
        if "uncertain_stations" in given:
            instance = attrs.evolve(instance, uncertain_stations=given["uncertain_stations"])
        if isinstance(stated := given.get("balance"), str):
            stated = parse_balance(stated, instance.tasks)
        balance = instance.balance if stated is None else Roster(instance.times).partition(stated)
        return overrides.with_balance(instance, balance), account

    def _implied(
        self, instance: Instance, overrides: Mapping[str, Any], cells: Mapping[str, Any]
    ) -> str:
        ranks = (overrides, "the flags give"), (cells, "the list gives")
        sizes = [
            (rank.get("stations", rank.get("people")), rank.get("cycle_time"), source)
            for rank, source in ranks
        ]
        is_takt = self._has_takt
        if "cycle_time" not in overrides:
            is_takt = isinstance(cells.get("cycle_time"), Takt)
        if implied := implied_problem(instance, *sizes, is_takt=is_takt):
            return implied[0]
        raise InputError("the file gives no size; add --stations M or --cycle-time C")


def _valid_sizes(given: Mapping[str, Any]) -> dict[str, Any]:
    """Return the sizes that tell the rows of an unreadable file apart."""
    sizes: dict[str, Any] = {}
    for name, as_json in (("stations", int), ("cycle_time", lambda c: text(exact(c)))):
        try:
            sizes[name] = as_json(_CHECKS[name](given.get(name)))
        except InputError:
            sizes[name] = None
    with suppress(InputError):
        sizes["people"] = _CHECKS["people"](given.get("people"))
    return sizes


def _paths(entry: Entry, journal: Journal) -> list[str]:
    """Return the way from the results to a file, and those that did before either moved."""
    earlier = journal.paths_of(entry.name)
    dead_ends = (path for path in earlier if not is_file(journal.folder / path))
    return [_relative(entry.path, journal.folder), *dead_ends]


def _relative(path: Path, home: Path) -> str:
    try:
        # The file's own name is kept, since two links to one file are two inputs.
        place = Path(os.path.realpath(path.parent), path.name)
        return Path(os.path.relpath(place, home)).as_posix()
    except ValueError:
        return path.absolute().as_posix()
