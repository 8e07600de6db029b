"""Turns a file and flags into an instance and a problem."""

from functools import cached_property
from typing import Any

import attrs
import click

from stabrad._cli.given import given_balance, given_plan, watch_extras, with_stations_of
from stabrad._model.errors import InputError
from stabrad._model.extras import Extras
from stabrad._model.instance import Instance, with_checked
from stabrad._model.tasks import Balance, Roster, refilled, station_names
from stabrad._problems.implied import implied_problem
from stabrad._readers.balances import parse_tasks
from stabrad._readers.durations import one_cycle_time, with_demand
from stabrad._readers.overrides import Overrides, parse_mix, parse_products
from stabrad._readers.parsed import ReadOptions, SourceTable
from stabrad._readers.read import Reading, read_file
from stabrad._readers.rule_flags import parse_rules, parse_stations, with_rules
from stabrad._readers.text import located
from stabrad._reports.words import printable


@attrs.frozen
class LineFlags:
    """The command line's word on the instance, as typed."""

    file: str
    stations: str | None = None
    people: str | None = None
    max_crew: str | None = None
    crews: str | None = None
    mix: str | None = None
    cycle_time: str | None = None
    takt: str | None = None
    demand: str | None = None
    available: str | None = None
    unit: str | None = None
    manual: str | None = None
    uncertain_stations: str | None = None
    balance: str | None = None
    problem: str | None = None
    extras: dict[str, Any] = attrs.field(factory=dict)
    sheet: str | None = None
    columns: dict[str, str] | None = None
    arcs: str | None = None
    cells: str | None = None
    chain: bool = False
    encoding: str | None = None
    products: str | None = None
    together: tuple[str, ...] = ()
    apart: tuple[str, ...] = ()
    pins: tuple[str, ...] = ()
    max_kinds: str | None = None

    @classmethod
    def take(cls, flags: dict[str, Any]) -> "LineFlags":
        """Remove these flags from a command's. The others are named as the library's arguments."""
        return cls(**{name: flags.pop(name) for name in attrs.fields_dict(cls) if name in flags})

    @property
    def is_takt(self) -> bool:
        """Whether the cycle time was given as that of a running line."""
        return self.takt is not None or self.demand is not None

    @property
    def _options(self) -> ReadOptions:
        given = {key: getattr(self, key) for key in attrs.fields_dict(ReadOptions)}
        if self.products is not None:
            given["products"] = parse_products(self.products)
        return ReadOptions(**given)

    @cached_property
    def _plan(self) -> Instance | None:
        return None if self.balance is None else given_plan(self.balance, self._options)

    @cached_property
    def _overrides(self) -> Overrides:
        return Overrides(
            stations=self.stations,
            cycle_time=with_demand(
                one_cycle_time(self.cycle_time, self.takt), self.demand, self.available
            ),
            unit=self.unit,
            manual=None if self.manual is None else parse_tasks(self.manual),
            people=self.people,
            max_crew=self.max_crew,
            crews=None if self.crews is None else parse_tasks(self.crews),
            mix=None if self.mix is None else parse_mix(self.mix),
        )

    @cached_property
    def _reading(self) -> Reading:
        reading = read_file(self.file, self._options, self._overrides)
        if len(reading.account) > 1:
            click.echo("\n".join(map(printable, reading.account)), err=True)
        return reading

    def account(self) -> tuple[str, ...]:
        """Return the sentences that say how the file was read."""
        return self._reading.account

    def plugin(self) -> str | None:
        """Return the plugin in whose own format the file is, if any."""
        return self._reading.account.plugin

    def table(self) -> SourceTable | None:
        """Return the user's own table, if the file is one."""
        return None if self._reading.table is None else self._reading.table()

    def instance(self) -> Instance:
        """Read the file, once, with the flags overriding it."""
        instance = self._without_balance_flag()
        if self.balance is None:
            return self._overrides.with_balance(instance, instance.balance)
        with located("--balance"):
            balance = Roster(instance.times).partition(self._given_stations(self.balance))
            return self._overrides.with_balance(instance, balance)

    def load(self) -> tuple[Instance, str, str]:
        """Return the instance, the problem, and why that problem if the user named none."""
        instance = self.instance()
        return instance, *self._problem_for(instance)

    def load_start(self) -> tuple[Instance, Balance, str, str]:
        """Do as `load` does, and also return the balance in use, which may lack tasks."""
        from stabrad._analyses.rebalancing.moves import Start

        instance = self._without_balance_flag()
        start = instance.balance
        if self.balance is not None:
            with located("--balance"):
                given = self._given_stations(self.balance)
                found = Start(given, Roster(instance.times)).balance
                start = tuple(map(refilled, given, found))
        is_own = start == instance.balance
        instance, start = self._overrides.staffed(instance, start)
        if start is None:
            raise InputError(
                f"{self.file} gives no balance to start from; add --balance, or a station column"
            )
        if is_own or instance.max_crew != self._reading.line.max_crew:
            instance = with_checked(instance, balance=start if is_own else None)
        if is_own and instance.rules.stations and not instance.station_names and self.table():
            # In a sheet, the numbers of the stations are their names, and pins are to follow those.
            instance = with_checked(instance, station_names=tuple(station_names((), len(start))))
        return instance, start, *self._problem_for(with_checked(instance, balance=start))

    def _given_stations(self, written: str) -> Any:
        if self._plan is None:
            return given_balance(written, self._reading.line.tasks)
        return self._plan.balance

    def _without_balance_flag(self) -> Instance:
        line = self._reading.line
        with located("--balance"):
            line = line if self._plan is None else with_stations_of(line, self._plan)
        rules = parse_rules(
            self.together, self.apart, self.pins, self.max_kinds, line.station_names
        )
        instance = with_rules(line, rules)
        if self.uncertain_stations is not None:
            places = parse_stations(
                "--uncertain-stations", self.uncertain_stations, line.station_names
            )
            instance = with_checked(instance, uncertain_stations=tuple(places))
        extras = Extras({**instance.extras, **self.extras})
        watch_extras(extras, self.extras)
        return with_checked(instance, extras=extras)

    def _problem_for(self, instance: Instance) -> tuple[str, str]:
        if self.problem is not None:
            return self.problem, ""
        if (plugin := self.plugin()) is not None:
            return plugin, "as its plugin read the file"
        sizes = self._overrides.size, self._overrides.cycle_time, "the flags give"
        if implied := implied_problem(instance, sizes, is_takt=self.is_takt):
            return implied
        size = "--people P" if instance.max_crew > 1 else "--stations M"
        raise InputError(f"{self.file} gives no size; add {size} or --cycle-time C")
