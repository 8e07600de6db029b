"""Turns a file and flags into an instance and a problem."""

from functools import cached_property
from typing import Any

import attrs
import click

from stabrad._hooks.defaults import implied_problem
from stabrad._model.errors import InputError
from stabrad._model.extras import Extras
from stabrad._model.instance import Instance, with_balance, with_checked
from stabrad._readers.balances import parse_balance, parse_tasks
from stabrad._readers.read import read_with_account
from stabrad._readers.text import located
from stabrad._reports.words import printable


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
    sheet: str | None = None
    columns: dict[str, str] | None = None
    arcs: str | None = None

    @classmethod
    def take(cls, flags: dict[str, Any]) -> "LineFlags":
        """Remove these flags from a command's. The others are named as the library's arguments."""
        return cls(**{name: flags.pop(name) for name in attrs.fields_dict(cls) if name in flags})

    @cached_property
    def _reading(self) -> tuple[Instance, tuple[str, ...]]:
        manual = None if self.manual is None else parse_tasks(self.manual)
        instance, account = read_with_account(
            self.file,
            self.stations,
            self.cycle_time,
            manual,
            sheet=self.sheet,
            columns=self.columns,
            arcs=self.arcs,
        )
        # Only a table leaves room for judgement, and only its account has several sentences.
        if len(account) > 1:
            click.echo("\n".join(map(printable, account)), err=True)
        return instance, account

    def account(self) -> tuple[str, ...]:
        """Return the sentences that say how the file was read."""
        return self._reading[1]

    def instance(self) -> Instance:
        """Read the file, once, with the flags overriding it."""
        instance = self._reading[0]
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
        if implied := implied_problem(instance, (self.stations, self.cycle_time, "the flags give")):
            return instance, *implied
        raise InputError(f"{self.file} gives no size; add --stations M or --cycle-time C")
