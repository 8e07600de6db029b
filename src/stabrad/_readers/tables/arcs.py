"""Reads arcs: from a task table's own lists, or from a table of their own."""

import re
from collections.abc import Iterable
from functools import partial
from itertools import dropwhile

import attrs

from stabrad._model.errors import InputError
from stabrad._model.limits import MAX_ARCS
from stabrad._model.tasks import Arc, Task
from stabrad._readers.tables.columns.amounts import require_value, sure_marks
from stabrad._readers.tables.columns.links import Link, named_links, pair_columns
from stabrad._readers.tables.columns.references import Names, as_id, either
from stabrad._readers.tables.headers.layout import Column, Table, lay_out
from stabrad._readers.tables.headers.words import IDS, Meaning, is_amount
from stabrad._readers.tables.sources.grid import Cell, Grid, Row, Strike

ARC_SHAPES = "two columns, from and to, or a task and its predecessors"

_PAIR = re.compile(r"[(\[]?([^,;>→()\[\]]+?)\s*(?:[,;→]|-*>)\s*([^,;>→()\[\]]+)[)\]]?")
_DASHED_PAIR = re.compile(r"([0-9]+) ?- ?([0-9]+)")
_SHORT_PAIR = re.compile(r"([0-9]+),([0-9]*[1-9])")
_KEPT_PAIR = re.compile(r"[0-9]+,[0-9]*0")


@attrs.frozen
class ArcTable:
    """Arcs that are kept apart: each row joins the task in `own` to those in `link`."""

    own: Column
    link: Link

    def __str__(self) -> str:
        ends = (self.own, self.link) if self.link.role == "successors" else (self.link, self.own)
        return "from {} to {}".format(*ends)

    def references(self) -> list[Link]:
        """Return all its columns, as evidence of which ids are meant."""
        return [Link(self.link.table, self.link.role, [self.own, *self.link.columns])]

    def arcs(self, names: Names) -> list[Arc]:
        """Return the arcs."""
        table, rows = self.link.table, self.link.table.rows
        if any(all(names.get(c.text) for c in row.cells.values()) for row in table.header):
            raise InputError("the header may be a link; add a row with from and to above it")
        if (
            rows
            and not table.header
            and all(map(partial(_is_label, names), rows[0].cells.values()))
        ):
            rows = rows[1:]
        if (
            rows
            and {cell.text for cell in rows[-1].cells.values()} == {"-1"}
            and not names.get("-1")
        ):
            rows = rows[:-1]
        _require_counting_from_one(table, rows, names)
        owners = []
        for row in rows:
            cells = (row[column.index] for column in self.link.columns)
            is_paired = any(cell.text and cell.struck is not Strike.WHOLE for cell in cells)
            if is_paired and not table.repeats_header(row):
                if not row[self.own.index].text:
                    raise InputError(
                        f"{table.place(row, self.own)}: an end of a link is missing; "
                        "fill it in, or delete the row"
                    )
                require_value(row[self.own.index], table.place(row, self.own))
                owners += [(row, task) for task in _listed(table, row, self.own, names)]
        return linked_arcs(self.link, owners, names)


def arc_table(grid: Grid, is_asked: bool) -> ArcTable | None:
    """Return the arcs in a grid. Unless it `is_asked` to hold them, its headers must say so."""
    grid = _with_pairs_split(_without_brackets(grid))
    table = lay_out(grid, of_arcs=True)
    # In a list of pairs, a later row that reads like a header is an arc between such words.
    is_headed = sum(len(row.own()) > 1 for row in table.titles) < 1 + 2 * (len(table.columns) > 2)
    if is_headed and (pair := pair_columns(table)):
        return ArcTable(pair[0], Link(table, "successors", [pair[1]]))
    links = {link.role: link for link in reversed(named_links(table, {})) if is_headed}
    owners = [column for meaning in IDS for column in table.named(meaning)]
    if len(links) == 2 and not any(c.meaning in (Meaning.ID, Meaning.TASK) for c in owners):
        return ArcTable(links["predecessors"].columns[0], links["successors"])
    if links:
        link = links.get("predecessors") or links["successors"]
        others = [column for column in table.columns if column not in link.columns]
        return ArcTable((owners or others)[0], link) if others else None
    if not is_asked or len(table.columns) != 2:
        return None
    # Only the tasks can tell whether the first of these rows is a header.
    rows = list(dropwhile(lambda row: len(row.own()) < 2, grid.rows))
    start, end = (Column(column.index, ()) for column in table.columns)
    return ArcTable(start, Link(Table(grid, [], [], rows, [start, end]), "successors", [end]))


def arcs_beside(table: Table) -> ArcTable | None:
    """Return the arcs in columns "from" and "to" that an empty one parts from the tasks."""
    if (pair := pair_columns(table)) is None:
        return None
    ends = {column.index for column in pair}
    near = {index + step for index in ends for step in (-1, 1)} - ends
    listing = {column for link in named_links(table, {}) for column in link.columns}
    if listing.difference(pair):
        return None
    if any(column.index in near for column in table.columns):
        raise InputError(
            f"{pair[0]} and {pair[1]} may hold links, or details of a task; move links to "
            "a sheet or file of their own, name one column as with "
            f"{table.flag('predecessors', pair[0])}, or ignore both with "
            f"{table.flag('predecessors')}"
        )
    return ArcTable(pair[0], Link(table, "successors", [pair[1]]))


def linked_arcs(link: Link, owners: Iterable[tuple[Row, Task]], names: Names) -> list[Arc]:
    """Return the arcs between each row's task and those that the row lists."""
    arcs: list[Arc] = []
    owners = list(owners)
    _require_intact_lists(link, owners, names)
    for row, task in owners:
        for column in link.columns:
            others = _listed(link.table, row, column, names)
            if task in others:
                raise InputError(
                    f"{link.table.place(row, column)}: task {task} is among its own {link.role}, "
                    "which is a cycle; take it out of the list"
                )
            arcs += [(o, task) if link.role == "predecessors" else (task, o) for o in others]
        if len(arcs) > MAX_ARCS:
            raise InputError(f"the links are past the limit of {MAX_ARCS:,}; drop the implied ones")
    return arcs


def mended_lists(link: Link, names: Names) -> list[str]:
    """Return the cells whose decimal stood for a list, and could stand for only one."""
    return [
        link.table.place(row, column)
        for column in link.columns
        for row in link.table.core
        if "." in (cell := row[column.index]).text
        and not cell.struck
        and names.get(str(as_id(cell))) is None
        and names.readings(cell.text)
    ]


def struck_lists(link: Link, rows: Iterable[Row]) -> list[str]:
    """Return the cells whose links are left out, as they are struck through."""
    return [
        link.table.place(row, column)
        for row in rows
        for column in link.columns
        if row[column.index].struck is Strike.WHOLE
    ]


def _listed(table: Table, row: Row, column: Column, names: Names) -> list[Task]:
    cell = row[column.index]
    return names.listed_at(cell, table.place(row, column)) if cell.text else []


def _require_intact_lists(link: Link, owners: list[tuple[Row, Task]], names: Names) -> None:
    """Refuse "3,1" where a spreadsheet with decimal commas may have saved it for "3,10"."""
    table = link.table
    cells = [(row, task, c, row[c.index]) for row, task in owners for c in link.columns]
    if table.grid.separator in (None, ",") or any(_KEPT_PAIR.fullmatch(c.text) for *_, c in cells):
        return
    if "." in sure_marks(table, table.named(Meaning.TIME)):
        return
    for row, task, column, cell in cells:
        pair = _SHORT_PAIR.fullmatch(cell.text)
        if not pair or int(pair[1]) < int(pair[2]) or names.get(cell.text) is not None:
            continue
        readings = [reading for reading in names.readings(cell.text) if task not in reading]
        if len(readings) > 1:
            raise InputError(
                f"{table.place(row, column)}{either(cell.text, readings).removeprefix('it')}, "
                "with a space after the comma"
            )


def _require_counting_from_one(table: Table, rows: list[Row], names: Names) -> None:
    """Refuse pairs that name a task 0 and never the last, where the tasks are 1, 2 and so on."""
    count, texts = len(names.position), {cell.text for row in rows for cell in row.cells.values()}
    is_numbered = list(names.position) == list(range(1, count + 1))
    is_pairs = all(text.isdecimal() or text == "-1" for text in texts)
    if is_numbered and is_pairs and "0" in texts and str(count) not in texts:
        row = next(row for row in rows if any(cell.text == "0" for cell in row.cells.values()))
        raise InputError(
            f"0 in row {table.grid.row_name(row)} may mean no task, or the first if they count "
            "from 0; delete such rows, or give the times a column of ids from 0"
        )


def _without_brackets(grid: Grid) -> Grid:
    """Mend pairs such as "(1,2)", which their comma has split."""

    def bare(row: Row) -> Row:
        one, other = row[0].text, row[1].text
        if len(row.cells) != 2 or one[:1] + other[-1:] not in ("()", "[]") or one[-1] in ")]":
            return row
        return attrs.evolve(row, cells={0: Cell(one[1:].strip()), 1: Cell(other[:-1].strip())})

    return attrs.evolve(grid, rows=list(map(bare, grid.rows)))


def _with_pairs_split(grid: Grid) -> Grid:
    """Make two columns of one whose cells, below any titles, are each a pair such as "1;2"."""
    if any(len(row.own()) > 1 for row in grid.rows):
        return grid
    texts = ((row, row[min(row.cells)].text[:300]) for row in grid.rows)
    pairs = [(row, _PAIR.fullmatch(text) or _DASHED_PAIR.fullmatch(text)) for row, text in texts]
    pairs = list(dropwhile(lambda each: not each[1] or not re.search(r"\d|>", each[1][0]), pairs))
    rows = [Row(row.number, {0: Cell(m[1]), 1: Cell(m[2])}, 2) for row, m in pairs if m]
    return attrs.evolve(grid, rows=rows) if rows and len(rows) == len(pairs) else grid


def _is_label(names: Names, cell: Cell) -> bool:
    return names.get(cell.text) is None and not is_amount(cell)
