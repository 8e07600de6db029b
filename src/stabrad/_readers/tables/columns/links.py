"""Finds the columns that list predecessors or successors."""

import re
from contextlib import suppress
from functools import cached_property

import attrs

from stabrad._model.errors import InputError
from stabrad._model.tasks import Task
from stabrad._readers.tables.columns.choices import LINK_ROLES, Chosen
from stabrad._readers.tables.columns.references import Names, as_id, is_nothing
from stabrad._readers.tables.headers import vocabulary as known
from stabrad._readers.tables.headers.layout import Column, Table
from stabrad._readers.tables.headers.words import LINKS, Meaning, fold, is_amount, only_says, says
from stabrad._readers.tables.sources.grid import Cell

_SAMPLE = 300
_VAGUE = (Meaning.UNKNOWN, Meaning.TASK, Meaning.ID)


@attrs.frozen(eq=False)
class Link:
    """Predecessors or successors, in one column or spread over several."""

    table: Table
    role: str
    columns: list[Column]
    is_guess: bool = False

    def __str__(self) -> str:
        more = len(self.columns) - 1
        return f"{self.columns[0]}" + (f" and {more} more beside it" if more else "")


@attrs.frozen(slots=False)
class Trial:
    """How well a sample of the links fits some column, or the row numbers, as the ids."""

    table: Table
    ids: Column | None
    links: list[Link]

    @cached_property
    def names(self) -> Names:
        """The supposed tasks. A row with no id keeps its place."""
        rows = enumerate(self.table.core, 1)
        if self.ids is None:
            return Names(number for number, _ in rows)
        return Names(
            as_id(row[self.ids.index]) if row[self.ids.index].text else f"\0{number}"
            for number, row in rows
        )

    @cached_property
    def found(self) -> list[list[int] | None]:
        """The rows that each cell refers to, or None where it names something else."""
        cells = [
            cell
            for link in self.links
            for column in link.columns
            for cell in link.table.cells(column)[:_SAMPLE]
            if not is_nothing(cell)
        ]
        return [self.rows_in(cell) for cell in cells]

    @property
    def share(self) -> float:
        """The share of the cells that refer to tasks."""
        return sum(rows is not None for rows in self.found) / max(1, len(self.found))

    def rows_in(self, cell: Cell) -> list[int] | None:
        """Return the rows that a cell refers to, if it does."""
        with suppress(InputError):
            return [self.names.position[task] for task in self.names.listed(cell)]
        return None


def named_links(table: Table, chosen: Chosen) -> list[Link]:
    """Return the links that the user or the headers name."""
    if picked := [(role, column) for role in LINK_ROLES if (column := chosen.get(role))]:
        return [_with_neighbours(table, role, [column], chosen) for role, column in picked]
    groups: dict[tuple[str, str], list[Column]] = {}
    for column in table.named(*LINKS):
        role = column.meaning.name.lower()
        if role not in chosen and column not in chosen.values():
            # "Predecessor 1" and "Predecessor 2" make one list.
            stem = re.sub(r"[\d ]+", "", fold(column.header))
            groups.setdefault((role, stem), []).append(column)
    links = [_with_neighbours(table, role, group, chosen) for (role, _), group in groups.items()]
    direct = [link for link in links if not says(link.columns[0].header, known.INDIRECT)]
    return direct or links


def pair_columns(table: Table) -> tuple[Column, Column] | None:
    """Return the columns that are called "from" and "to", if there are both."""
    starts, stops = (
        [
            column
            for column in table.columns
            if says(column.header, end) and only_says(column.header, end, known.TASK, known.CODE)
            if not says(column.header, other)
        ]
        for end, other in ((known.FROM, known.TO), (known.TO, known.FROM))
    )
    return (starts[0], stops[0]) if len(starts) == len(stops) == 1 else None


def unnamed_link(
    table: Table, ids: Column | None, free: list[Column], has_time: bool, chosen: Chosen
) -> tuple[list[Link], list[str]]:
    """Return a column of references whose header, if any, does not tell their direction.

    Numbers that would make a task its own predecessor are passed over with a remark, not refused.
    So are those that point both ways, once the user has named the times.
    """
    free = [
        column
        for column in free
        if not says(column.header, known.OUTLINE) and column not in chosen.values()
    ]
    trial = Trial(table, ids, [])
    found = {column: arcs for column in free if (arcs := _references(trial, column))}
    if not has_time and not table.header:
        found = {column: arcs for column, arcs in found.items() if column is not free[0]}
    numeric = [c for c in found if all(is_amount(x) or is_nothing(x) for x in table.cells(c))]
    passed = [
        c
        for c in numeric
        if (chosen.get("time") and len({other < row for row, other in found[c]}) > 1)
        or ((chosen.get("time") or _is_count_like(found[c])) and any(a == b for a, b in found[c]))
    ]
    numeric = numeric if chosen.get("time") else []
    found = {column: arcs for column, arcs in found.items() if column not in passed}
    if not found:
        return [], _passed_over(table, passed)
    column, arcs = next(iter(found.items()))
    rows = {row for row, _ in arcs}
    is_sure = not table.header or (
        2 * len(rows) >= len(table.core[:_SAMPLE]) and len(arcs) > len(rows)
    )
    if is_sure and column.meaning in _VAGUE and (len(found) == 1 or not table.header):
        if all(other < row for row, other in arcs):
            return [Link(table, "predecessors", list(found), is_guess=True)], []
        if all(other > row for row, other in arcs):
            return [Link(table, "successors", list(found), is_guess=True)], []
    if chosen.get("id") and set(found) <= set(numeric):
        return [], _passed_over(table, numeric)
    before, after = (table.flag(role, column) for role in LINK_ROLES)
    if says(column.header, known.PARENT):
        after += f" or {table.flag('outline', column)}"
    raise InputError(
        f"{column} names tasks, which may be predecessors or successors; choose with {before} or "
        f"{after}, or ignore it with {table.flag('predecessors')}"
    )


def _is_count_like(arcs: list[tuple[int, int]]) -> bool:
    """Tell whether each row has one number, and a few of them recur."""
    return len(dict(arcs)) == len(arcs) >= 2 * len({other for _, other in arcs})


def _passed_over(table: Table, columns: list[Column]) -> list[str]:
    return [
        f"If the numbers in {column} are tasks, add {table.flag('predecessors', column)}."
        for column in columns[:3]
    ]


def _references(trial: Trial, column: Column) -> list[tuple[int, int]]:
    """Return the pairs of rows that a column joins, unless it merely holds small numbers."""
    cells = [row[column.index] for row in trial.table.core[:_SAMPLE]]
    listed = {i: trial.rows_in(cell) for i, cell in enumerate(cells) if not is_nothing(cell)}
    arcs = [(row, other) for row, others in listed.items() for other in others or ()]
    fitting = sum(others is not None for others in listed.values())
    if 3 * fitting < 2 * len(listed) or 4 * sum(row == other for row, other in arcs) > len(arcs):
        return []
    is_numbers = all(is_amount(cells[i]) and len(others or ()) < 2 for i, others in listed.items())
    if is_numbers and column.meaning not in _VAGUE:
        return []
    # Some task has no predecessor, and some has no successor.
    is_full = len(listed) == len(trial.table.core) or (is_numbers and len(listed) == len(cells))
    return [] if is_full else arcs


def _with_neighbours(table: Table, role: str, columns: list[Column], chosen: Chosen) -> Link:
    """Add the columns with no header, or the same merged one, into which a list runs on."""
    columns = list(columns)
    for column in table.columns if table.header else ():
        if column.index == columns[-1].index + 1 and column not in chosen.values():
            cells = [row for row in table.core if column.index in row.cells]
            runs_on = all(column.index - 1 in row.cells for row in cells)
            if not column.header and runs_on and not _is_notes(table, column, columns[0]):
                columns.append(column)
    return Link(table, role, columns)


def _is_notes(table: Table, column: Column, link: Column) -> bool:
    """Tell whether no cell of a column is an id, whichever column holds those."""
    others = (other for other in table.columns if other.index < link.index)
    tasks: set[Task] = {as_id(cell) for other in others for cell in table.cells(other)}
    return not any(as_id(cell) in tasks or cell.text.isdigit() for cell in table.cells(column))
