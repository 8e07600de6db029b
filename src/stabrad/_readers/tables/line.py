"""Turns a table into the fields of an instance, and gives an account of it."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise, product
from typing import TYPE_CHECKING

import attrs

from stabrad._model.errors import InputError
from stabrad._model.limits import MAX_ARCS
from stabrad._model.lines.crews import with_options
from stabrad._model.tasks import Arc, Task, crew_of, name_some, task_id
from stabrad._readers.parsed import Parsed
from stabrad._readers.tables.arcs import (
    ArcTable,
    arcs_beside,
    linked_arcs,
    mended_lists,
    struck_lists,
)
from stabrad._readers.tables.columns.amounts import Amounts, require_value
from stabrad._readers.tables.columns.choices import LINK_ROLES, Chosen, chosen_columns, set_aside
from stabrad._readers.tables.columns.counts import count_columns
from stabrad._readers.tables.columns.formula import Formula, frequency_remarks
from stabrad._readers.tables.columns.links import Link, Trial, named_links
from stabrad._readers.tables.columns.products import Products, Sources, product_remarks, timed_by
from stabrad._readers.tables.columns.references import RETYPE, Names, as_id
from stabrad._readers.tables.columns.roles import find_roles
from stabrad._readers.tables.columns.rules import rule_columns
from stabrad._readers.tables.columns.stations import gives_balance
from stabrad._readers.tables.details import Details
from stabrad._readers.tables.headers import vocabulary as known
from stabrad._readers.tables.headers.layout import Table
from stabrad._readers.tables.headers.words import UNIT_NAMES, other_unit, says
from stabrad._readers.tables.outline import Outline
from stabrad._readers.tables.rows import (
    STRUCK,
    require_few_rows,
    require_sure_header,
    require_whole_rows,
    task_rows,
)
from stabrad._readers.tables.shapes import require_no_matrix
from stabrad._readers.tables.sources.grid import Cell, Grid, Kind, Row, Strike
from stabrad._readers.tables.staffing import read_crews
from stabrad._readers.tables.whole import WholeTable
from stabrad._readers.text import located, way_out

if TYPE_CHECKING:
    from stabrad._readers.tables.sources.books.sheet import Sheet


class TableLine:
    """Reads a table. Arcs that are kept `apart`, with the name of their place, outrank its own.

    With `chain`, each row's task precedes that of the next. `products` names their columns.
    If the table is one of several, its links may name any of `all_tasks`.

    Attributes
    ----------
    fields
        The arguments of `Instance`.
    outside_arcs
        The links with a task of another table, which `fields` leaves out.
    account
        The sentences that say how they were found.
    """

    def __init__(
        self,
        table: Table,
        asked: Mapping[str, str],
        apart: tuple[str, ArcTable] | None = None,
        chain: bool = False,
        products: Sources = (),
        all_tasks: Sequence[Task] = (),
    ) -> None:
        require_few_rows(len(table.rows))
        self.formula = formula = timed_by(table, asked, products)
        self.chosen = _settled_columns(table, asked, formula)
        self.table = formula.added_to(table) if formula else table
        written, table = table, self.table
        if chain and not named_links(table, self.chosen):
            self.chosen |= dict.fromkeys(LINK_ROLES)
        if apart is None and not self.chosen.keys() & LINK_ROLES and (beside := arcs_beside(table)):
            self.chosen |= {"from": beside.own, "to": beside.link.columns[0]}
            apart = "this table", beside
        ruled = rule_columns(table, self.chosen)
        ruled = {c: role for c, role in ruled.items() if not gives_balance(table, c, self.chosen)}
        referred = apart[1].references() if apart else None
        self.roles = find_roles(table, self.chosen, referred, aside=ruled)
        time = formula.operands[0] if formula else self.roles.time
        require_whole_rows(written, attrs.evolve(self.roles, time=time))
        rows, self.skipped = task_rows(table, self.roles, self.chosen)
        require_sure_header(table, self.roles, rows)
        outline, self.summaries = Outline(table, self.roles, rows).summaries(self.chosen) or (
            None,
            {},
        )
        self.listed = self._ids(rows)
        ids = self.roles.id
        struck = [row[ids.index].text for row in self.skipped.get(STRUCK, ())] if ids else []
        self.names = Names(dict.fromkeys([*all_tasks, *self.listed.values()]), struck)
        self.tasks = {row: task for row, task in self.listed.items() if row not in self.summaries}
        self.details = details = Details(table, self.chosen, self.roles, self.tasks)
        self.fields, self.account = details.fields, details.account
        found = {"id": self.roles.id, "time": self.roles.time, "outline": outline}
        for role, column in (*found.items(), *((role, c) for c, role in ruled.items())):
            details.use(role, *filter(None, [column]))
        for link in self.roles.links:
            details.use(link.role, *link.columns)
        times = self._times()
        own = self._arcs_apart(*apart) if apart else self._own_arcs()
        arcs, others = self._between_tasks(own), set(all_tasks) - set(self.listed.values())
        self.outside_arcs = [arc for arc in arcs if others.intersection(arc)]
        arcs = [arc for arc in arcs if others.isdisjoint(arc)] if others else arcs
        self.fields["precedence"] = self._chained(arcs) if chain else arcs
        if not (self.fields["precedence"] or self.outside_arcs) and len(self.tasks) > 1:
            if not apart and not self.chosen.keys() & LINK_ROLES:
                require_no_matrix(table, self.names, rows)
            self._say_no_arcs()
        details.read(times)
        read_crews(details, self.skipped.get("a total", ()), is_named="crew" in asked)
        self._as_noted()
        if not formula:
            self.account += frequency_remarks(table, time, details.free)
        if not self.chosen.get("time"):
            self.account += product_remarks(table, time, details.free)
        self._left_out(self.skipped | {f"a summary, by {outline}": list(self.summaries)})

    def parsed(
        self, grid: Grid, sheet: "Sheet | None" = None, others: "Sequence[Sheet]" = ()
    ) -> Parsed:
        """Return the outcome, given the whole `grid` of the table's sheet, and the `others`."""
        beside = self.chosen.get("from"), self.chosen.get("to")
        columns = [column for column in self.table.columns if column not in beside]
        roles = {role: each for role, each in self.details.used.items() if each}
        products = {}
        if isinstance(self.formula, Products):
            columns.remove(self.formula.column)
            products = dict(zip(self.formula.names, self.formula.operands, strict=True))
            roles["time"] = self.formula.operands
        whole = WholeTable(
            separator=grid.separator,
            header=tuple(column.header for column in columns),
            grid=grid,
            sheet=sheet,
            other_sheets=others,
            table=self.table,
            columns=columns,
            tasks=self.tasks,
            roles=roles,
            products=products,
            skipped=self.skipped,
            summaries=list(self.summaries),
        )
        return Parsed(self.fields, self.table.grid.origin, self.account, lambda: whole)

    def _ids(self, rows: list[Row]) -> dict[Row, Task]:
        if (column := self.roles.id) is None:
            return {row: number for number, row in enumerate(rows, 1)}
        # A summary needs no id of its own.
        taken = {"", *(row[column.index].text for row in rows if row not in self.summaries)}
        rows = [r for r in rows if r not in self.summaries or r[column.index].text not in taken]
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
            with located(place), way_out("shorten it"):
                task = task_id(as_id(Cell(cell.text[:-2]) if is_floats else cell))
            if first.setdefault(task, row) is not row:
                raise InputError(
                    f"{place}: task {task} is given twice, first in row "
                    f"{self.table.grid.row_name(first[task])}; "
                    f"{self._for_repeats(first[task], row)}"
                )
        return {row: task for task, row in first.items()}

    def _for_repeats(self, first: Row, again: Row) -> str:
        table = self.table
        ends = [row for row in table.rows if table.repeats_header(row) or len(row.own()) < 2]
        if table.grid.labels is None and any(first.number < r.number < again.number for r in ends):
            end = next(row.number for row in ends if row.number > first.number)
            whole = f"rename the repeats, or number the rows with {table.flag('id')}"
            headings = (cell.text for row in (*table.titles, *ends) for cell in row.own().values())
            if any(says(text, known.STATION) and text[-1].isdigit() for text in headings):
                return whole
            return (
                f"if the tables make one line, {whole}, and if each is a whole line, pick one as "
                f"with {table.cells_flag(end)}"
            )
        return (
            f"rename one of them, or if {self.roles.id} does not hold the ids, name the column "
            f"that does, or number the rows with {table.flag('id')}"
        )

    def _times(self) -> Amounts:
        column, formula = self.roles.time, self.formula
        by_product = None
        if isinstance(formula, Products):
            by_product, times = formula.by_product(self.table, self.tasks, self.roles.lists)
        elif formula:
            times = formula.times(self.table, self.tasks, self.roles.lists)
        else:
            times = self.details.amounts(column, "time", self.tasks)
        if times.is_percent:
            raise InputError(
                f"{column} holds percentages, not times; "
                f"name the times with {self.table.any_flag('time')}"
            )
        self.fields["times"] = by_product or dict(
            zip(self.tasks.values(), times.values, strict=True)
        )
        if times.unit:
            self.fields |= {"unit": UNIT_NAMES[times.unit], "clock": times.is_clock}
        else:
            self.fields["unit"] = other_unit((formula.operands[0] if formula else column).header)
        if self.table.note and not self.fields["unit"]:
            self.fields["unit"] = self.table.note.unit or None
        self.account += [
            f"Ids: {self.roles.id or 'the tasks are numbered from 1'}.",
            f"Times: {', '.join([str(formula or column), *times.remarks])}.",
            *self.roles.remarks,
        ]
        return times

    def _as_noted(self) -> None:
        """Take the largest crew, the options and the mix from a plan's note, if they apply."""
        if (note := self.table.note) is None:
            return
        if note.options and "balance" in self.fields:
            with way_out("correct the cell that begins 'For stabrad'"):
                self.fields["balance"] = with_options(
                    self.fields["balance"], note.options, "station_options"
                )
        if note.max_crew and self.chosen.get("crew", True):
            in_use = map(crew_of, self.fields.get("balance", ()))
            self.fields["max_crew"] = most = max([note.max_crew, *in_use])
            self.account.append(f"Largest crew allowed: {most}, by the note for stabrad.")
        if isinstance(self.formula, Products) and note.mix.keys() == set(self.formula.names):
            self.fields["mix"] = note.mix
            amounts = name_some(f"{name}={amount}" for name, amount in note.mix.items())
            self.account.append(f"Mix: {amounts}, by the note for stabrad.")

    def _arcs_apart(self, place: str, arcs: ArcTable) -> list[Arc]:
        self.account.append(f"Precedence: in {place}, {arcs}.")
        self._say_struck(arcs.link, arcs.link.table.rows)
        with located(f"the links in {place}"):
            return arcs.arcs(self.names)

    def _own_arcs(self) -> list[Arc]:
        table, links = self.table, self.roles.links
        if not (is_chosen := any(map(self.chosen.get, LINK_ROLES))) and len(links) > 1:
            # Beside the ids of the predecessors there may be their names, or nothing at all.
            links = [k for k in links if Trial(table, self.roles.id, [k]).share > 1 / 2] or links
        found = {link: linked_arcs(link, self.listed.items(), self.names) for link in links}
        if not is_chosen and len(set(map(frozenset, found.values()))) > 1:
            flags = " or ".join(table.flag(link.role, link.columns[0]) for link in links)
            raise InputError(
                f"{' and '.join(map(str, links))} give different links; choose with {flags}"
            )
        for link in links:
            self._require_counting_from_one(link)
            side = "earlier" if link.role == "predecessors" else "later"
            guess = f", since all that it names are in {side} rows" if link.is_guess else ""
            self.account.append(f"{link.role.capitalize()}: {link}{guess}.")
            if mended := mended_lists(link, self.names):
                self.account.append(f"A decimal was read as two tasks in {name_some(mended, 5)}.")
            self._say_struck(link, self.listed)
        return [arc for arcs in found.values() for arc in arcs]

    def _say_struck(self, link: Link, rows: Iterable[Row]) -> None:
        if cells := struck_lists(link, rows):
            self.account.append(f"Links struck through, and not used: {name_some(cells, 6)}.")

    def _between_tasks(self, arcs: list[Arc]) -> list[Arc]:
        """Let an arc at a summary hold for all the tasks that it stands for."""
        parts = {
            self.listed[row]: [self.tasks[each] for each in rows]
            for row, rows in self.summaries.items()
            if row in self.listed
        }
        ends = [(parts.get(a, [a]), parts.get(b, [b])) for a, b in arcs] if parts else []
        if sum(len(before) * len(after) for before, after in ends) > MAX_ARCS:
            raise InputError(
                f"the links of the summary rows make more than {MAX_ARCS:,} links; "
                "link tasks instead"
            )
        return [arc for pair in ends for arc in product(*pair)] if parts else arcs

    def _chained(self, arcs: list[Arc]) -> list[Arc]:
        for before, after in arcs:
            if self.names.position[before] > self.names.position[after]:
                raise InputError(
                    f"task {before} precedes task {after}, but stands below it; leave out --chain, "
                    f"or ignore the lists with {self.table.flag(self.roles.links[0].role)}"
                )
        self.account.append("Precedence: each task precedes the one in the next row.")
        return list(pairwise(self.tasks.values()))

    def _say_no_arcs(self) -> None:
        hint = "; if the rows are in the order of work, add --chain"
        self.account.append(
            "Precedence: none, so every order of the tasks is taken to be allowed"
            f"{hint * (self.table.grid.labels is None)}."
        )

    def _require_counting_from_one(self, link: Link) -> None:
        column = link.columns[0]
        texts = {row[column.index].text for row in self.tasks}
        if self.roles.id is None and "0" in texts and texts & {"", "-", "[]"}:
            raise InputError(
                f"0 in {link} may mean no task, or the first if they count from 0; "
                "add a column of ids"
            )

    def _left_out(self, skipped: dict[str, list[Row]]) -> None:
        table, grid = self.table, self.table.grid
        if not table.header:
            self.account.append("No row is a header.")
        if table.note:
            self.account.append("The columns were taken as the plan's note for stabrad says.")
        ignored = [c for role, c in self.chosen.items() if c and role.startswith("ignored")]
        ignored = [c for c in ignored if c not in self.details.used.get("crew", ())]
        ignored = [c for c in ignored if not (table.note and c.header in table.note.figures)]
        if free := [*self.details.free, *ignored]:
            self.account.append(f"Columns not used: {name_some(map(str, free))}.")
        parts = [
            f"{name_some(map(grid.row_name, rows), 6)} ({kind})"
            for kind, rows in {"a title": table.titles, **skipped}.items()
            if rows
        ]
        if parts:
            self.account.append(f"Rows not used: {'; '.join(parts)}.")
        if table.settings:
            self.account.append(
                f"Beside the table, and not used: {name_some(table.settings, 6)}. "
                "Sizes are given with --stations and --takt."
            )
        if hidden := [row.number for row in self.tasks if row.number in grid.hidden_rows]:
            self.account.append(f"Hidden rows were read too: {name_some(hidden, 6)}.")


def _settled_columns(table: Table, asked: Mapping[str, str], formula: Formula | None) -> Chosen:
    """Return the roles that have been named, and set aside the columns that can have none."""
    if formula:
        chosen = chosen_columns(table, {**asked, "time": ""}) | {"time": formula.column}
        chosen |= {f"ignored {column.index}": None for column in formula.operands}
        chosen |= {f"time {column.index}": column for column in formula.operands}
    else:
        chosen = chosen_columns(table, asked)
    struck = [
        column
        for column in table.columns
        if any(row[column.index].struck is Strike.WHOLE for row in table.header[-1:])
    ]
    aside = [c for c in (*struck, *count_columns(table, chosen)) if c not in chosen.values()]
    return chosen | set_aside(aside)
