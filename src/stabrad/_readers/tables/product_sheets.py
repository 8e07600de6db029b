"""Joins the lines of several sheets, one for each product, into one line."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any, TypeVar

from stabrad._model.digraph import topological_order
from stabrad._model.errors import InputError, excerpt
from stabrad._model.lines.time_names import time_key
from stabrad._model.tasks import Station, Task, crew_of, name_some, the_station
from stabrad._readers.tables.arcs import ArcTable
from stabrad._readers.tables.columns.choices import LINK_ROLES
from stabrad._readers.tables.columns.references import Names
from stabrad._readers.tables.columns.spreads import by_time
from stabrad._readers.tables.columns.stations import in_line_order, station_key
from stabrad._readers.tables.headers.layout import Table
from stabrad._readers.tables.headers.words import fold, seconds_in
from stabrad._readers.tables.line import TableLine
from stabrad._readers.text import located

_Key = TypeVar("_Key")
_Value = TypeVar("_Value")


def product_lines(
    tables: Mapping[str, Table], asked: Mapping[str, str], chain: bool
) -> dict[str, TableLine]:
    """Read each product's table. Its links may name a task that only other products have."""

    def read(table: Table, roles: Mapping[str, str], all_tasks: Sequence[Task] = ()) -> TableLine:
        with located(table.grid.origin):
            return TableLine(table, roles, chain=chain, all_tasks=all_tasks)

    try:
        return {product: read(table, asked) for product, table in tables.items()}
    except InputError as error:
        unlinked = {**asked, **dict.fromkeys(LINK_ROLES, "")}
        try:
            lines = [read(table, unlinked) for table in tables.values()]
        except InputError:
            raise error from None
        if any(line.roles.id is None for line in lines):
            raise
    tasks = list(dict.fromkeys(task for line in lines for task in line.tasks.values()))
    if all(isinstance(task, int) for task in tasks):
        # Whether "3-5" may be a range goes by the order of the tasks.
        tasks.sort()
    return {product: read(table, asked, tasks) for product, table in tables.items()}


class ProductSheets:
    """The `lines` of some products, and any arcs kept `apart`. An id names one task on all sheets.

    Attributes
    ----------
    fields
        The arguments of `Instance`.
    """

    def __init__(self, lines: Mapping[str, TableLine], apart: tuple[str, ArcTable] | None) -> None:
        self._lines, self._apart = lines, apart
        self._own = {product: line.fields for product, line in lines.items()}
        self._require_ids()
        self.fields: dict[str, Any] = {}
        self._times(self._scales())
        arcs = [arc for own in self._own.values() for arc in own["precedence"]]
        arcs += (arc for line in lines.values() for arc in line.outside_arcs)
        self.fields["precedence"] = list(dict.fromkeys(arcs))
        if apart:
            with located(f"the links in {apart[0]}"):
                self.fields["precedence"] = apart[1].arcs(Names(self.fields["times"]))
        self._names()
        self._manual()
        self._stations()
        self._rules()

    def _place(self, product: str) -> str:
        return self._lines[product].table.grid.origin

    def _require_ids(self) -> None:
        for product, line in self._lines.items():
            if line.roles.id is None:
                raise InputError(
                    f"{self._place(product)} has no ids, which tell the tasks that the products "
                    f"share; add them, or name their column with {line.table.any_flag('id')}"
                )

    def _scales(self) -> dict[str, Fraction]:
        """Settle the unit, and return what each product's times are multiplied by."""
        units = {product: own["unit"] for product, own in self._own.items()}
        self.fields["clock"] = any(own.get("clock") for own in self._own.values())
        if len(set(units.values())) == 1:
            self.fields["unit"] = next(iter(units.values()))
            return dict.fromkeys(units, Fraction(1))
        self.fields["unit"], scales = "s", {}
        for product, unit in units.items():
            if (length := seconds_in(unit or "")) is None:
                raise InputError(
                    f"the times on {self._place(product)} are not in the unit of the others; "
                    "add (s) or (min) to each sheet's header"
                )
            scales[product] = length
        return scales

    def _times(self, scales: Mapping[str, Fraction]) -> None:
        """Join the times, and the amounts that go with each of them."""
        times: dict[Task, dict[str, Fraction]] = {}
        for product, own in self._own.items():
            for task, time in own["times"].items():
                times.setdefault(task, {})[product] = time * scales[product]
        self.fields["times"] = times
        weighted = [product for product, own in self._own.items() if own.get("weights")]
        if weighted and (bare := [product for product in self._own if product not in weighted]):
            raise InputError(
                f"{self._place(weighted[0])} has spreads, but {self._place(bare[0])} has none; "
                "add them, or ignore them all with --column spread="
            )
        if weighted:
            self.fields["weight_name"] = self._own[weighted[0]]["weight_name"]
        for field in ("weights", "deviations"):
            amounts: dict[Task, dict[str, Fraction]] = {}
            for product, own in self._own.items():
                for task, amount in (own.get(field) or {}).items():
                    amounts.setdefault(task, {})[product] = amount * scales[product]
            whole = {task: own for task, own in amounts.items() if len(own) == len(times[task])}
            self.fields[field] = (
                by_time(whole)
                | {
                    time_key(task, product): amount
                    for task in amounts.keys() - whole
                    for product, amount in amounts[task].items()
                }
                or None
            )

    def _names(self) -> None:
        names = {product: own.get("names", {}) for product, own in self._own.items()}
        self._agreed(
            {product: {t: fold(x) for t, x in own.items()} for product, own in names.items()},
            "task {} has different names",
            "give different tasks different ids, or ignore the names with --column name=",
        )
        self.fields["names"] = {t: x for own in reversed(names.values()) for t, x in own.items()}

    def _manual(self) -> None:
        said = {
            product: dict.fromkeys(own["times"], False) | dict.fromkeys(own["manual"], True)
            for product, own in self._own.items()
            if "manual" in own
        }
        if said:
            manual = self._agreed(said, "task {} is manual and automated", "make them agree")
            self.fields["manual"] = [t for t in self.fields["times"] if manual.get(t, True)]

    def _stations(self) -> None:
        stations = {
            product: dict(zip(own["station_names"], own["balance"], strict=True))
            for product, own in self._own.items()
            if "balance" in own
        }
        if not stations:
            return
        ignore = "or ignore the stations with --column station="
        names = {station_key(name): name for own in reversed(stations.values()) for name in own}
        homes = self._agreed(
            {
                product: {t: station_key(name) for name, tasks in own.items() for t in tasks}
                for product, own in stations.items()
            },
            "task {} is at different stations",
            f"give it one station for all products, {ignore}",
        )
        if homeless := [task for task in self.fields["times"] if task not in homes]:
            raise InputError(f"no sheet gives task {homeless[0]} a station; give it one, {ignore}")
        crews = self._agreed(
            {
                product: {the_station(names[station_key(x)]): crew_of(own[x]) for x in own}
                for product, own in stations.items()
                if self._lines[product].details.used.get("crew")
            },
            "{} has different crews",
            "give it one crew for all products, or ignore the crews with --column crew=",
        )
        tasks: dict[str, list[Task]] = {
            names[station_key(x)]: [] for o in stations.values() for x in o
        }
        for task in self.fields["times"]:
            tasks[names[homes[task]]].append(task)
        order = self._order(tasks, ([names[station_key(x)] for x in o] for o in stations.values()))
        self.fields["station_names"] = order
        self.fields["balance"] = [Station(tasks[x], crews.get(the_station(x), 1)) for x in order]

    def _order(self, tasks: dict[str, list[Task]], orders: Iterable[list[str]]) -> list[str]:
        """Put the stations in line order, though a product may skip some."""
        steps = {step for order in orders for step in pairwise(order)}
        try:
            names = [str(name) for name in topological_order(list(tasks), steps)]
        except InputError:
            names = list(tasks)
        return in_line_order({name: tasks[name] for name in names}, self.fields["precedence"])

    def _rules(self) -> None:
        own = {product: fields.get("rules", {}) for product, fields in self._own.items()}
        rules: dict[str, Any] = {
            name: [group for each in own.values() for group in each.get(name, ())]
            for name in ("together", "apart")
        }
        rules["kinds"] = self._agreed(
            {product: each.get("kinds", {}) for product, each in own.items()},
            "task {} has different kinds",
            "make them agree, or ignore the kinds with --column kind=",
        )
        rules["max_kinds"] = min(
            filter(None, (x.get("max_kinds") for x in own.values())), default=0
        )
        rules["stations"] = self._agreed(
            {product: dict(self._pins(product)) for product in own},
            "task {} is fixed to different stations",
            "make them agree, or ignore them with --column pin=",
        )
        self.fields["rules"] = {name: rule for name, rule in rules.items() if rule}

    def _pins(self, product: str) -> Iterator[tuple[Task, list[int]]]:
        """Yield a sheet's pins by the places of the stations in the whole line."""
        own = self._own[product]
        places = {station_key(x): k for k, x in enumerate(self.fields.get("station_names", ()), 1)}
        moved = {k: places[station_key(x)] for k, x in enumerate(own.get("station_names", ()), 1)}
        for task, numbers in own.get("rules", {}).get("stations", {}).items():
            yield task, sorted(moved.get(number, number) for number in numbers)

    def _agreed(
        self, said: Mapping[str, Mapping[_Key, _Value]], fault: str, way_out: str
    ) -> dict[_Key, _Value]:
        """Return all that the sheets say, unless two of them differ."""
        first: dict[_Key, tuple[str, _Value]] = {}
        for product, values in said.items():
            for key, value in values.items():
                earlier, known = first.setdefault(key, (product, value))
                if known != value:
                    raise InputError(
                        f"{fault.format(key)} on {self._place(earlier)} and "
                        f"{self._place(product)}; {way_out}"
                    )
        return {key: value for key, (_, value) in first.items()}

    def account(self) -> Iterator[str]:
        """Yield how the sheets were read. What holds for all of them is said once."""
        times = self.fields["times"]
        shared = sum(len(own) == len(self._lines) for own in times.values())
        yield (
            f"Products: {name_some(map(excerpt, self._lines))}, one on each sheet. By their ids, "
            f"{shared:,} of the {len(times):,} tasks are common to all."
        )
        if self._apart:
            yield f"Precedence: in {self._apart[0]}, {self._apart[1]}."
        told = {product: line.account for product, line in self._lines.items()}
        if self.fields["precedence"]:
            told = {p: [x for x in own if "Precedence: none" not in x] for p, own in told.items()}
        common = [x for x in next(iter(told.values())) if all(x in own for own in told.values())]
        yield from common
        for product, own in told.items():
            yield from (f"On {self._place(product)}: {x}" for x in own if x not in common)
