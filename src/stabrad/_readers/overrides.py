"""What is said of a line beside its file, and outranks it: sizes, crews, a mix and a unit."""

from collections.abc import Iterable, Mapping
from typing import Any

import attrs

from stabrad._model.errors import InputError, excerpt
from stabrad._model.instance import Instance, with_checked
from stabrad._model.limits import MAX_CREW
from stabrad._model.lines.crews import head_count, with_options, within_max_crew
from stabrad._model.numbers import Number, count
from stabrad._model.tasks import Balance, Task, crew_of
from stabrad._readers.balances import parse_tasks


@attrs.frozen(kw_only=True)
class Overrides:
    """The arguments of `read` that replace what a file says."""

    stations: Number | None = None
    cycle_time: Number | None = None
    manual: Iterable[Task] | None = None
    people: Number | None = None
    max_crew: Number | None = None
    crews: Iterable[Number] | None = None
    mix: Mapping[str, Number] | None = None
    unit: str | None = None

    def __attrs_post_init__(self) -> None:
        if self.stations is not None and self.people is not None:
            raise InputError(
                "--stations and --people both give the line's size; leave one of them out"
            )

    @property
    def size(self) -> Number | None:
        """The number of stations or of people, whichever is given."""
        return self.people if self.stations is None else self.stations

    def fields(self) -> dict[str, Any]:
        """Return the arguments of `Instance` that need nothing from the file."""
        given = {key: getattr(self, key) for key in ("stations", "manual", "people", "mix")}
        return {key: value for key, value in given.items() if value is not None}

    def staffed(self, line: Instance, balance: Balance | None) -> tuple[Instance, Balance | None]:
        """Return a line that allows the crews of a balance, and that balance with its crews.

        The balance need not hold every task. The line's own is left as it is.
        """
        if self.crews is not None:
            balance = with_options(balance, self.crews)
        most = max([line.max_crew, *map(crew_of, balance or ())])
        if self.max_crew is not None:
            most = count(self.max_crew, "the largest crew", MAX_CREW)
        if (largest := max(map(crew_of, balance or [()]))) > most:
            raise InputError(
                f"the balance has a crew of {largest}, but --max-crew allows {most}; raise that, "
                "give other --crews, or ignore a table's crews with --column crew="
            )
        if most > 1 and self.stations is not None:
            raise InputError(
                "the size of a line with crews is its head count; "
                "give --people for --stations, or ignore a table's crews with --column crew="
            )
        size = line.stations
        if balance and self.size is None:
            # A size that merely counts the stations or the people in use goes on doing so.
            in_use = len(balance) if line.max_crew == 1 else head_count(line.balance or ())
            size = head_count(balance) if size == in_use and most > 1 else size
        staffed = with_checked(line, max_crew=most, stations=size)
        return staffed, balance and within_max_crew(balance, most)

    def with_balance(self, line: Instance, balance: Balance | None) -> Instance:
        """Return a line with a whole balance, and with the crews that were given."""
        line, balance = self.staffed(line, balance)
        return with_checked(line, balance=balance)


def parse_products(written: str) -> list[str] | dict[str, str]:
    """Return the columns or sheets in text such as ``C,D``, or by name as in ``Small=C,Big=D``."""
    entries = parse_tasks(written)
    if not any("=" in entry for entry in entries):
        return entries
    pairs = [[part.strip() for part in entry.partition("=")] for entry in entries]
    products = {name: source or name for name, _, source in pairs}
    if len(products) < len(pairs):
        raise InputError(f"--products {excerpt(written)} names a product twice; name each once")
    return products


def parse_mix(written: str) -> dict[str, str]:
    """Return the amounts in text such as ``A=3,B=1`` or ``A=75%,B=25%``."""
    pairs = [[part.strip() for part in entry.rpartition("=")] for entry in parse_tasks(written)]
    mix = {product: amount for product, _, amount in pairs if product}
    if not mix or len(mix) < len(pairs):
        raise InputError(
            f"the mix {excerpt(written)} must give each product one amount; write it as A=3,B=1"
        )
    are_shares = all(amount.endswith("%") for amount in mix.values())
    return {product: amount[:-1] for product, amount in mix.items()} if are_shares else mix
