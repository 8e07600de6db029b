"""Turns a table into the fields of an instance, and gives an account of it."""

import re
from collections.abc import Mapping
from typing import Any

from stabrad._model.errors import InputError
from stabrad._model.tasks import Arc, Task, name_some, task_id
from stabrad._readers.tables.arcs import ArcTable, arcs_beside, linked_arcs, mended_lists
from stabrad._readers.tables.columns.amounts import Amounts, read_amounts, require_value
from stabrad._readers.tables.columns.choices import LINK_ROLES, chosen_columns, undecided
from stabrad._readers.tables.columns.links import Link, Trial
from stabrad._readers.tables.columns.manual import manual_tasks
from stabrad._readers.tables.columns.references import RETYPE, Names, as_id
from stabrad._readers.tables.columns.roles import find_roles
from stabrad._readers.tables.columns.stations import read_stations, station_column
from stabrad._readers.tables.headers.layout import Column, Table
from stabrad._readers.tables.headers.words import Meaning
from stabrad._readers.tables.rows import require_few_rows, require_whole_rows, task_rows
from stabrad._readers.tables.sources.grid import Cell, Kind, Row
from stabrad._readers.text import located


class TableLine:
    """Reads a table. Arcs that are kept `apart`, with the name of their place, outrank its own.

    Attributes
    ----------
    fields
        The arguments of `Instance`.
    account
        The sentences that say how they were found.
    """

    def __init__(
        self, table: Table, asked: Mapping[str, str], apart: tuple[str, ArcTable] | None = None
    ) -> None:
        require_few_rows(table)
        self.table, self.chosen = table, chosen_columns(table, asked)
        if apart is None and not asked.keys() & LINK_ROLES and (beside := arcs_beside(table)):
            self.chosen |= {"from": beside.own, "to": beside.link.columns[0]}
            apart = "this table", beside
        self.roles = find_roles(table, self.chosen, apart[1].references() if apart else None)
        require_whole_rows(table, self.roles)
        self.free = [c for c in table.columns if c not in self.chosen.values()]
        self._use(self.roles.time, *self.roles.lists)
        rows, skipped = task_rows(table, self.roles)
        self.tasks = self._ids(rows)
        self.names = Names(self.tasks.values())
        self.account: list[str] = []
        self.fields: dict[str, Any] = {}
        times = self._times()
        self.fields["precedence"] = self._arcs_apart(*apart) if apart else self._own_arcs()
        self._manual()
        self._stations()
        self._spreads(times)
        self._left_out(skipped)

    def _use(self, *columns: Column) -> None:
        self.free = [column for column in self.free if column not in columns]

    def _ids(self, rows: list[Row]) -> dict[Row, Task]:
        if (column := self.roles.id) is None:
            return {row: number for number, row in enumerate(rows, 1)}
        # A program that holds numbers as floats writes 1.0, 2.0 and so on.
        is_floats = all(re.fullmatch(r"[0-9]+\.0", row[column.index].text) for row in rows)
        first: dict[Task, Row] = {}
        for row in rows:
            cell, place = row[column.index], self.table.place(row, column)
            require_value(cell, place)
            if not cell.text:
                raise InputError(f"{place}: the id is missing; fill it in, or delete the row")
            if cell.kind in (Kind.DATE, Kind.CLOCK):
                raise InputError(f"{place}: the id is a date or a time; {RETYPE}")
            with located(place):
                task = task_id(as_id(Cell(cell.text[:-2]) if is_floats else cell))
            if first.setdefault(task, row) is not row:
                raise InputError(
                    f"{place}: task {task} is given twice, first in row "
                    f"{self.table.grid.row_name(first[task])}; if {column} does not hold the ids, "
                    f"name the column that does, or number the rows with {self.table.flag('id')}"
                )
        return {row: task for task, row in first.items()}

    def _amounts(self, column: Column, what: str, tasks: dict[Row, Task]) -> Amounts:
        rows = {row: f"the {what} of task {task}" for row, task in tasks.items()}
        return read_amounts(self.table, column, rows, self.roles.lists)

    def _times(self) -> Amounts:
        column, times = self.roles.time, self._amounts(self.roles.time, "time", self.tasks)
        if times.is_percent:
            raise InputError(f"{column} holds percentages, not times")
        self.fields["times"] = dict(zip(self.tasks.values(), times.values, strict=True))
        self.account += [
            f"Ids: {self.roles.id or 'the tasks are numbered from 1'}.",
            f"Times: {', '.join([str(column), *times.remarks])}.",
            *self.roles.remarks,
        ]
        return times

    def _arcs_apart(self, place: str, arcs: ArcTable) -> list[Arc]:
        self.account.append(f"Arcs: in {place}, {arcs}.")
        with located(f"the arcs in {place}"):
            return arcs.arcs(self.names)

    def _own_arcs(self) -> list[Arc]:
        table, links = self.table, self.roles.links
        if not (is_chosen := any(map(self.chosen.get, LINK_ROLES))) and len(links) > 1:
            # Beside the ids of the predecessors there may be their names, or nothing at all.
            links = [k for k in links if Trial(table, self.roles.id, [k]).share > 1 / 2] or links
        found = {link: linked_arcs(link, self.tasks.items(), self.names) for link in links}
        if not is_chosen and len(set(map(frozenset, found.values()))) > 1:
            flags = " or ".join(table.flag(link.role, link.columns[0]) for link in links)
            raise InputError(
                f"{' and '.join(map(str, links))} give different arcs; choose with {flags}"
            )
        for link in links:
            self._require_counting_from_one(link)
            side = "earlier" if link.role == "predecessors" else "later"
            guess = f", since all that it names are in {side} rows" if link.is_guess else ""
            self.account.append(f"{link.role.capitalize()}: {link}{guess}.")
            if mended := mended_lists(link, self.names):
                self.account.append(f"A decimal was read as two tasks in {name_some(mended, 5)}.")
        if not links:
            self.account.append("Arcs: none, since no column lists predecessors or successors.")
        return [arc for arcs in found.values() for arc in arcs]

    def _require_counting_from_one(self, link: Link) -> None:
        column = link.columns[0]
        texts = {row[column.index].text for row in self.tasks}
        if self.roles.id is None and "0" in texts and texts & {"", "-", "[]"}:
            raise InputError(
                f"0 in {link} may mean no task, or the first if they count from 0; "
                "add a column of ids"
            )

    def _manual(self) -> None:
        if found := manual_tasks(self.table, self.tasks, self.chosen, self.free):
            column, manual = found
            self._use(column)
            self.fields["manual"] = manual
            self.account.append(
                f"Manual tasks: {len(manual):,} of {len(self.tasks):,}, by {column}."
            )

    def _stations(self) -> None:
        arcs = self.fields["precedence"]
        if column := station_column(self.table, self.tasks, self.chosen, self.free, bool(arcs)):
            self._use(column)
            stations = read_stations(self.table, self.tasks, column, arcs)
            self.fields["balance"] = list(stations.values())
            self.account.append(f"Current balance: {column}, in the order {name_some(stations)}.")

    def _spreads(self, times: Amounts) -> None:
        table = self.table
        filled = [c for c in self.free if any(c.index in row.cells for row in self.tasks)]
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
        self._use(column)
        manual = set(self.fields.get("manual", self.tasks.values()))
        tasks = {
            row: task
            for row, task in self.tasks.items()
            if task in manual or any(map(str.isdigit, row[column.index].text))
        }
        try:
            found = self._amounts(column, "spread", tasks)
        except InputError as error:
            raise InputError(f"{error} ({table.flag('spread')} ignores the column)") from None
        weights, remarks = dict(zip(tasks.values(), found.values, strict=True)), found.remarks
        if found.is_percent:
            weights = {task: x * self.fields["times"][task] / 100 for task, x in weights.items()}
            remarks = [*remarks, "as percentages of the times"]
        elif found.unit and times.unit and found.unit != times.unit:
            weights = {task: x * found.unit / times.unit for task, x in weights.items()}
            remarks = [*remarks, "turned into the unit of the times"]
        self.fields["weights"] = weights or None
        self.account.append(
            f"Spreads: {', '.join([str(column), *remarks])}. They are the tasks' weights, so a "
            f"radius counts spreads, not time; {table.flag('spread')} turns this off."
        )

    def _left_out(self, skipped: dict[str, list[Row]]) -> None:
        table, grid = self.table, self.table.grid
        if not table.header:
            self.account.append("No row is a header.")
        if self.free:
            self.account.append(f"Columns not used: {name_some(map(str, self.free))}.")
        parts = [
            f"{name_some(map(grid.row_name, rows), 6)} ({kind})"
            for kind, rows in {"a title": table.titles, **skipped}.items()
            if rows
        ]
        if parts:
            self.account.append(f"Rows not used: {'; '.join(parts)}.")
        if hidden := [row.number for row in self.tasks if row.number in grid.hidden_rows]:
            self.account.append(f"Hidden rows were read too: {name_some(hidden, 6)}.")
