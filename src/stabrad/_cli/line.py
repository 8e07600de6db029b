"""Turns a file and flags into an instance and a problem."""

from typing import Any

import attrs

from stabrad._hooks.defaults import FEWEST_STATIONS, least_cycle_time
from stabrad._model.errors import InputError
from stabrad._model.extras import Extras
from stabrad._model.instance import Instance, with_balance, with_checked
from stabrad._readers.balances import parse_balance, parse_tasks
from stabrad._readers.read import read
from stabrad._readers.text import located


@attrs.frozen
class LineFlags:
    """The command line's word on the instance, as typed."""

    file: str
    stations: str | None = None
    cycle_time: str | None = None
    manual: str | None = None
    balance: str | None = None
    problem: str | None = None
    extras: dict[str, Any] = attrs.field(factory=dict)

    @classmethod
    def take(cls, flags: dict[str, Any]) -> "LineFlags":
        """Remove these flags from a command's. The others are named as the library's arguments."""
        return cls(**{name: flags.pop(name) for name in attrs.fields_dict(cls) if name in flags})

    def instance(self) -> Instance:
        """Read the file, with the flags overriding it."""
        manual = None if self.manual is None else parse_tasks(self.manual)
        instance = read(self.file, self.stations, self.cycle_time, manual)
        instance = with_checked(instance, extras=Extras({**instance.extras, **self.extras}))
        if self.balance is None:
            return instance
        with located("--balance"):
            return with_balance(instance, parse_balance(self.balance))

    def load(self) -> tuple[Instance, str, str]:
        """Return the instance, the problem, and why that problem if the user named none."""
        instance = self.instance()
        if self.problem is not None:
            return instance, self.problem, ""
        by_stations = least_cycle_time(instance)
        no_arcs = "" if instance.precedence else " and there are no arcs"
        ranks = (
            (self.stations, self.cycle_time, "the flags give"),
            (instance.stations, instance.cycle_time, "the file gives"),
        )
        for stations, cycle_time, source in ranks:
            if stations is not None and cycle_time is not None:
                raise InputError(
                    f"{source} both a number of stations and a cycle time; "
                    f"choose with --problem {by_stations} or --problem {FEWEST_STATIONS}"
                )
            if stations is not None:
                return instance, by_stations, f"as {source} a number of stations{no_arcs}"
            if cycle_time is not None:
                return instance, FEWEST_STATIONS, f"as {source} a cycle time"
        if instance.balance is not None:
            return instance, by_stations, f"as the balance gives a number of stations{no_arcs}"
        raise InputError(f"{self.file} gives no size; add --stations M or --cycle-time C")
