"""Finds the sheets of the tasks and of the arcs in a workbook."""

from collections.abc import Mapping
from contextlib import suppress
from typing import TYPE_CHECKING

from stabrad._model.errors import InputError, excerpt
from stabrad._model.tasks import name_some
from stabrad._readers.tables.arcs import ARC_SHAPES, ArcTable, arc_table
from stabrad._readers.tables.columns.choices import (
    chosen_columns,
)
from stabrad._readers.tables.columns.links import Link, Trial, named_links
from stabrad._readers.tables.columns.products import Sources, products_flag, timed_by
from stabrad._readers.tables.headers import vocabulary as known
from stabrad._readers.tables.headers.layout import Table, lay_out, quoted
from stabrad._readers.tables.headers.note import is_plans_own
from stabrad._readers.tables.headers.words import IDS, LINKS, Meaning, meaning, says
from stabrad._readers.tables.line import TableLine
from stabrad._readers.tables.shapes import STACK_THEM
from stabrad._readers.tables.sources.grid import Grid
from stabrad._readers.tables.sources.ranges import CellRange

if TYPE_CHECKING:
    from stabrad._readers.tables.sources.books.sheet import Sheet


def open_sheets(data: bytes) -> "list[Sheet]":
    """Return the sheets of a workbook."""
    from stabrad._readers.tables.sources.workbook import open_workbook

    return open_workbook(data)


def sheet_named(sheets: "list[Sheet]", name: str) -> "Sheet | None":
    """Return the sheet of some name, in any case if need be."""
    exact = [each for each in sheets if each.name == name]
    loose = [each for each in sheets if each.name.strip().casefold() == name.strip().casefold()]
    return next(iter(exact + loose), None)


def sheet_names(sheets: "list[Sheet]") -> str:
    """List sheets for a message."""
    return name_some((excerpt(each.name) + " (hidden)" * each.is_hidden for each in sheets), 100)


def _flags(flag: str, sheets: "list[Sheet]") -> str:
    more = f", or likewise one of the {len(sheets) - 6:,} more" if sheets[6:] else ""
    return " or ".join(f"{flag} {quoted(each.name)}" for each in sheets[:6]) + more


def task_sheet(
    sheets: "list[Sheet]", asked: Mapping[str, str], cells: CellRange | None, products: Sources = ()
) -> "Sheet":
    """Return the one visible sheet that looks most like a table of tasks."""
    shown = [each for each in sheets if not each.is_hidden and each.grid.rows]
    grids = {each: cells.crop(each.grid) if cells else each.grid for each in shown}
    signs = {each: _signs_of_tasks(grids[each], asked, products) for each in shown if shown[1:]}
    best = [each for each in shown if signs.get(each) == max(signs.values(), default=None)]
    if not best:
        hidden = [each for each in sheets if each.is_hidden]
        way_out = (
            f"read a hidden one with {_flags('--sheet', hidden)}"
            if hidden
            else "put a task in each row"
        )
        raise InputError(f"the workbook's visible sheets are empty; {way_out}")
    if len(best) > 1 and all(meaning(each.name) is Meaning.STATION for each in best):
        raise InputError(f"the sheets {sheet_names(best)} each hold one station; {STACK_THEM}")
    if len(best) > 1:
        flag = products_flag([each.name for each in best[:12]])
        raise InputError(
            f"the tasks may be on sheet {sheet_names(best)}; choose with {_flags('--sheet', best)}"
            + f", or if each is a product, build them all with {flag}" * (not products)
        )
    return best[0]


def _signs_of_tasks(grid: Grid, asked: Mapping[str, str], products: Sources = ()) -> int:
    """Return 3 for a plan, 2 where headers speak of tasks, 1 for mere numbers, and else 0."""
    try:
        table = lay_out(grid, [*asked.values(), *(source for _, source in products)])
        if table.note:
            return 3
        formula = timed_by(table, asked, products)
        chosen = chosen_columns(table, {**asked, "time": ""} if formula else asked)
    except InputError:
        return 0
    if is_plans_own(grid):
        return 0
    numeric = [column for column in table.columns if table.holds_amounts(column)]
    meanings = {column.meaning for column in numeric}
    if formula or chosen.get("time") or (table.named(*IDS, *LINKS) and Meaning.TIME in meanings):
        return 2
    if not meanings & {Meaning.TIME, Meaning.PERHAPS_TIME, Meaning.UNKNOWN}:
        return 0
    if len(table.columns) <= 2 and arc_table(grid, _is_called_arcs(grid.origin)):
        return 0
    return 2 if table.named(Meaning.ID, Meaning.TASK, *LINKS) else int(len(table.core) > 1)


def _is_called_arcs(name: str) -> bool:
    return says(name, known.PREDECESSORS, known.SUCCESSORS, known.ARCS)


def with_arcs_found(
    table: Table, asked: Mapping[str, str], others: "list[Sheet]", products: Sources
) -> "tuple[TableLine, Sheet | None]":
    """Read a table with the arcs of the one other sheet that has some, if there is such a sheet."""
    has_own = any(Trial(table, None, [link]).found for link in named_links(table, {}))
    found: dict[Sheet, ArcTable] = {}
    for each in others:
        if (has_own and (each.is_hidden or each.excess)) or _holds_no_arcs(each):
            continue
        if arcs := arc_table(each.grid, _is_called_arcs(each.name)):
            found[each] = arcs
    if not has_own and len(found) == 1 and not next(iter(found)).is_hidden:
        [(sheet, arcs)] = found.items()
        return TableLine(table, asked, (sheet.grid.origin, arcs), products=products), sheet
    line = TableLine(table, asked, products=products)
    own = set(line.fields["precedence"])
    if own:
        rivals = [each for each, arcs in found.items() if _differ(arcs, line)]
    else:
        rivals = [each for each in others if each in found or _may_hold_arcs(each, line)]
    if rivals:
        links = line.roles.links
        flag = table.flag(links[0].role, links[0].columns[0]) if own else table.flag("predecessors")
        raise InputError(
            f"{'other' if own else 'its'} links may be on sheet {sheet_names(rivals)}; "
            "take them, as "
            f"{ARC_SHAPES}, with {_flags('--arcs', rivals)}, or ignore them with {flag}"
        )
    return line, None


def sheets_of_arcs(sheets: "list[Sheet]") -> "list[Sheet]":
    """Return the visible sheets that plainly hold arcs."""
    shown = [each for each in sheets if not each.is_hidden and not _holds_no_arcs(each)]
    return [each for each in shown if arc_table(each.grid, _is_called_arcs(each.name))]


def _holds_no_arcs(sheet: "Sheet") -> bool:
    return _signs_of_tasks(sheet.grid, {}) >= 2 or is_plans_own(sheet.grid)


def _differ(arcs: ArcTable, line: TableLine) -> bool:
    with suppress(InputError):
        return not set(arcs.arcs(line.names)) <= set(line.fields["precedence"])
    return False


def _may_hold_arcs(sheet: "Sheet", line: TableLine) -> bool:
    if _holds_no_arcs(sheet) or not sheet.grid.rows:
        return False
    table = lay_out(sheet.grid)
    links = (Link(table, "successors", [column]) for column in table.columns)
    fitting = sum(Trial(line.table, line.roles.id, [link]).share > 3 / 4 for link in links)
    return fitting > 1 or (_is_called_arcs(sheet.name) and len(table.columns) > 1)
