"""Reads what a table may say of its tasks besides their times and arcs."""

from functools import partial
from typing import Any

from stabrad._model.errors import InputError
from stabrad._model.limits import MAX_ID_LENGTH
from stabrad._model.tasks import Task, name_some, station_name
from stabrad._readers.tables.columns.amounts import Amounts, read_amounts
from stabrad._readers.tables.columns.choices import Chosen, undecided
from stabrad._readers.tables.columns.counts import require_no_count
from stabrad._readers.tables.columns.deviations import as_deviations, is_standard_deviation
from stabrad._readers.tables.columns.manual import manual_tasks
from stabrad._readers.tables.columns.names import name_column, read_names
from stabrad._readers.tables.columns.pins import read_pins
from stabrad._readers.tables.columns.references import Names, is_nothing
from stabrad._readers.tables.columns.roles import Roles
from stabrad._readers.tables.columns.rules import kind_columns, most_kinds, read_groups, read_kinds
from stabrad._readers.tables.columns.spreads import as_weights
from stabrad._readers.tables.columns.stations import (
    as_noted,
    holds_pins,
    read_stations,
    station_column,
)
from stabrad._readers.tables.headers.layout import Column, Table
from stabrad._readers.tables.headers.words import Meaning
from stabrad._readers.tables.sources.grid import Cell, Row


class Details:
    """The columns of some tasks, as they are given their roles one by one.

    Attributes
    ----------
    fields
        The arguments of `Instance`.
    account
        The sentences that say how they were found.
    used
        The columns that have each role.
    stations
        The current balance, by the table's names for its stations.
    """

    def __init__(self, table: Table, chosen: Chosen, roles: Roles, tasks: dict[Row, Task]) -> None:
        self.table, self.chosen, self.roles, self.tasks = table, chosen, roles, tasks
        self.fields: dict[str, Any] = {}
        self.account: list[str] = []
        self.used: dict[str, list[Column]] = {}
        self.stations: dict[str, list[Task]] = {}

    @property
    def free(self) -> list[Column]:
        """The columns that have no role so far."""
        taken = {*self.chosen.values(), *(c for columns in self.used.values() for c in columns)}
        return [column for column in self.table.columns if column not in taken]

    def use(self, role: str, *columns: Column) -> None:
        """Give columns a role."""
        self.used.setdefault(role, []).extend(columns)

    def amounts(self, column: Column, what: str, tasks: dict[Row, Task]) -> Amounts:
        """Read the times or the like of some tasks."""
        rows = {row: f"the {what} of task {task}" for row, task in tasks.items()}
        return read_amounts(self.table, column, rows, self.roles.lists)

    def read(self, times: Amounts) -> None:
        """Read all the details, once the fields have the times and the arcs."""
        self._names()
        self._manual()
        self._stations()
        self._pins()
        self._groups("together")
        self._groups("apart")
        self._kinds()
        self._spreads(times)
        self._deviations(times)

    def _rule(self, name: str, rule: object) -> None:
        if rule:
            self.fields.setdefault("rules", {})[name] = rule

    def _names(self) -> None:
        if column := name_column(self.table, self.chosen, self.free):
            self.use("name", column)
            self.fields["names"] = read_names(self.table, self.tasks, column)
            self.account.append(f"Names: {column}.")

    def _manual(self) -> None:
        free = [column for column in self.free if not most_kinds(column)]
        if found := manual_tasks(self.table, self.tasks, self.chosen, free):
            column, manual = found
            self.use("automated" if self.chosen.get("automated") else "manual", column)
            self.fields["manual"] = manual
            self.account.append(
                f"Manual tasks: {len(manual):,} of {len(self.tasks):,}, by {column}."
            )

    def _stations(self) -> None:
        table, arcs, chosen = self.table, self.fields["precedence"], self.chosen
        # A user who names the columns is not held up by others that only look like stations.
        is_settled = bool(chosen.get("id") or chosen.get("time")) and "station" not in chosen
        free = [column for column in self.free if not most_kinds(column)]
        try:
            if (column := station_column(table, self.tasks, chosen, free, bool(arcs))) is None:
                return
            if "station" not in chosen and holds_pins(self.tasks, column):
                if not self.used.get("pin") and "pin" not in chosen:
                    read_pins(table, self.tasks, column, {})
                    self.use("pin", column)
                return
            if "station" not in chosen:
                require_no_count(table, self.tasks, column, self.roles.time)
            stations = read_stations(table, self.tasks, column, arcs)
        except InputError as error:
            if not is_settled:
                raise
            self.account.append(f"No current balance was read, as {error}.")
            return
        if is_settled and len(stations) == 1 and not any(map(str.isdigit, "".join(stations))):
            return
        self.use("station", column)
        stations = as_noted(table, self.tasks, stations, chosen.get("order"))
        self.use("order", *filter(None, [chosen.get("order")]))
        self.stations, self.fields["balance"] = stations, list(stations.values())
        self.fields["station_names"] = list(stations)
        self.account.append(f"Current balance: {column}, in the order {name_some(stations)}.")
        if odd := [name for name in stations if name.isalpha() and is_nothing(Cell(name))]:
            self.account.append(f"Taken for the name of a station, not a blank: {name_some(odd)}.")
        if not all(column.index in row.cells for row in self.tasks):
            self.account.append(
                "Each station holds for the rows below it; if it binds only its own task, add "
                f"{table.flag('pin', column)}."
            )

    def _pins(self) -> None:
        columns = self.used.get("pin", [])
        if len(columns) > 1:
            raise undecided(self.table, "pin", "the fixed stations", columns)
        for column in columns:
            self._rule("stations", pins := read_pins(self.table, self.tasks, column, self.stations))
            called = partial(station_name, list(self.stations))
            shown = (f"{task} to {' or '.join(map(called, each))}" for task, each in pins.items())
            self.account.append(
                f"Fixed stations: {column}, which binds {name_some(shown, 6) or 'no task'}; "
                f"{self.table.flag('pin')} turns this off."
            )

    def _groups(self, role: str) -> None:
        if columns := self.used.get(role):
            names = Names(self.tasks.values())
            groups = [
                g for c in columns for g in read_groups(self.table, self.tasks, names, c, role)
            ]
            self._rule(role, groups)
            shown = name_some((f"({name_some(group, 6)})" for group in groups), 6)
            self.account.append(
                f"{role.capitalize()}: {shown or 'no tasks'}, by {name_some(map(str, columns))}; "
                f"{self.table.flag(role)} turns this off."
            )

    def _kinds(self) -> None:
        columns = kind_columns(self.table, self.chosen, self.free)
        if len(columns) > 1:
            if any(map(most_kinds, columns)):
                raise undecided(self.table, "kind", "the kinds", columns)
            flags = " or ".join(self.table.flag("kind", column) for column in columns)
            self.account.append(f"For --max-kinds, choose the kinds with {flags}.")
        elif columns and (kinds := read_kinds(self.table, self.tasks, columns[0])):
            self.use("kind", columns[0])
            self._rule("kinds", kinds)
            self._rule("max_kinds", most := most_kinds(columns[0]))
            limit = f"at most {most}" if most else "--max-kinds limits how many there are"
            self.account.append(
                f"Kinds: {len(set(kinds.values())):,}, by {columns[0]}; {limit} in a station."
            )

    def _spreads(self, times: Amounts) -> None:
        table = self.table
        free = [*self.free, *filter(None, [self.chosen.get("deviation")])]
        filled = [c for c in free if any(c.index in row.cells for row in self.tasks)]
        spreads = [column for column in filled if column.meaning is Meaning.SPREAD]
        if len(spreads) > 1 and "spread" not in self.chosen:
            raise undecided(table, "spread", "the spreads", spreads)
        if (column := self.chosen.get("spread", next(iter(spreads), None))) is None:
            deviations = [column for column in filled if column.meaning is Meaning.DEVIATION]
            if deviations and "spread" not in self.chosen:
                flag = table.flag("spread", deviations[0])
                self.account.append(
                    f"To measure drift in multiples of {deviations[0]}, add {flag}."
                )
            return
        self.use("spread", column)
        manual = set(self.fields.get("manual", self.tasks.values()))
        tasks = {
            row: task
            for row, task in self.tasks.items()
            if task in manual or any(map(str.isdigit, row[column.index].text))
        }
        try:
            found = self.amounts(column, "spread", tasks)
        except InputError as error:
            raise InputError(f"{error} ({table.flag('spread')} ignores the column)") from None
        own = {task: self.fields["times"][task] for task in tasks.values()}
        weights, remarks = as_weights(table, column, found, own, times.unit)
        self.fields["weights"] = weights or None
        self.fields["weight_name"] = column.header[:MAX_ID_LENGTH] or None
        self.account.append(
            f"Spreads: {', '.join([str(column), *remarks])}. They are the tasks' weights, so a "
            f"radius counts spreads, not time; {table.flag('spread')} turns this off."
        )

    def _deviations(self, times: Amounts) -> None:
        table, spreads = self.table, self.used.get("spread", [])
        filled = [c for c in self.free if any(c.index in row.cells for row in self.tasks)]
        found = [column for column in (*spreads, *filled) if is_standard_deviation(column)]
        column = self.chosen.get("deviation", found[0] if len(found) == 1 else None)
        if column is None:
            unsure = found or [*spreads, *(c for c in filled if c.meaning is Meaning.DEVIATION)]
            if unsure and "deviation" not in self.chosen:
                self.account.append(
                    f"If {unsure[0]} holds standard deviations, "
                    f"{table.flag('deviation', unsure[0])} gives the chances of overrunning."
                )
            return
        cells = {row: row[column.index] for row in self.tasks}
        tasks = {
            row: self.tasks[row]
            for row, cell in cells.items()
            if any(map(str.isdigit, cell.text)) or (cell.text and not is_nothing(cell))
        }
        if not tasks:
            return
        try:
            amounts = self.amounts(column, "standard deviation", tasks)
            own = {task: self.fields["times"][task] for task in tasks.values()}
            deviations, remarks = as_deviations(table, column, amounts, own, times.unit)
        except InputError as error:
            if "deviation" in self.chosen:
                raise
            self.account.append(f"{column} gives no chances of overrunning: {error}.")
            return
        self.use("deviation", column)
        self.fields["deviations"] = deviations
        self.account.append(
            f"Standard deviations: {', '.join([str(column), *remarks])}. They give the chances of "
            f"overrunning; {table.flag('deviation')} turns this off."
        )
