"""Finds the tasks and the arcs among a file's tables."""

import logging
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from stabrad._model.errors import InputError, excerpt
from stabrad._model.tasks import name_some
from stabrad._readers.containers import is_workbook
from stabrad._readers.tables.arcs import ArcTable, arc_table
from stabrad._readers.tables.columns.choices import (
    LINK_ROLES,
    Columns,
    checked_columns,
    chosen_columns,
)
from stabrad._readers.tables.columns.links import Link, Trial, named_links
from stabrad._readers.tables.headers import vocabulary as known
from stabrad._readers.tables.headers.layout import Table, lay_out, quoted
from stabrad._readers.tables.headers.words import IDS, LINKS, Meaning, meaning, says, topic
from stabrad._readers.tables.line import TableLine
from stabrad._readers.tables.sources.delimited import read_delimited
from stabrad._readers.tables.sources.grid import Grid
from stabrad._readers.tables.sources.values import frame_grid, has_default_header
from stabrad._readers.text import PathLike, decode, located, read_bytes

if TYPE_CHECKING:
    from stabrad._readers.tables.sources.workbook import Sheet

Reading: TypeAlias = tuple[dict[str, Any], str, list[str]]
"""The arguments of `Instance`, what they came from, and the sentences that say how."""

_ARC_SHAPES = "two columns, from and to, or a task and its predecessors"


def is_table(grid: Grid) -> bool:
    """Tell whether a text has several columns, or one of times."""
    return any(row.fields > 1 or meaning(row[0].text) is Meaning.TIME for row in grid.rows[:200])


def read_text_table(grid: Grid, columns: Columns | None, arcs: PathLike | None) -> Reading:
    """Read the cells of a text file."""
    asked = checked_columns(columns)
    line = TableLine(_task_table(grid, asked), asked, _arcs_in_file(arcs) if arcs else None)
    return line.fields, grid.origin, line.account


def read_workbook(
    data: bytes, sheet: str | None, columns: Columns | None, arcs: PathLike | None
) -> Reading:
    """Read a workbook. `arcs` is one of its sheets, or else a file."""
    asked, sheets = checked_columns(columns), _sheets(data)
    arc_sheet = _sheet_named(sheets, arcs) if isinstance(arcs, str) else None
    others = [each for each in sheets if each is not arc_sheet]
    tasks = _task_sheet(others, asked) if sheet is None else _sheet_named(sheets, str(sheet))
    if tasks is None:
        raise InputError(f"there is no sheet {excerpt(sheet)}; there are {_names(sheets)}")
    others = [each for each in others if each is not tasks]
    apart = None
    if arc_sheet is not None:
        apart = _asked_arcs(arc_sheet.grid.origin, arc_sheet.grid)
    elif arcs:
        apart = _arcs_in_file(arcs, f"; the sheets are {_names(sheets)}")
    grid = tasks.grid
    with located(grid.origin):
        table = _task_table(grid, asked)
        if apart is None and not asked.keys() & LINK_ROLES:
            line, arc_sheet = _with_arcs_found(table, asked, others)
        else:
            line = TableLine(table, asked, apart)
    if unused := [each for each in others if each is not arc_sheet]:
        line.account.append(f"Sheets not used: {_names(unused)}.")
    return line.fields, grid.origin, line.account


def read_frame(frame: Any, columns: Columns | None) -> dict[str, Any]:
    """Return the arguments of `Instance` for a data frame, and log how it was read."""
    grid, asked = frame_grid(frame), checked_columns(columns)
    if has_default_header(frame):
        # Such columns are called 0, 1 and so on, where a sheet's count from 1.
        asked = {r: str(int(name) + 1) if name.isdecimal() else name for r, name in asked.items()}
    line = TableLine(_task_table(grid, asked), asked)
    logging.getLogger("stabrad").info("Read a data frame. %s", " ".join(line.account))
    return line.fields


def _task_table(grid: Grid, asked: Mapping[str, str]) -> Table:
    table = lay_out(grid, [name for name in asked.values() if len(name) > 1])
    firsts = [meaning(row[min(row.cells)].text) for row in grid.rows[:10]]
    is_turned = len(grid.rows) <= 10 and Meaning.TIME in firsts and len(table.columns) > 3
    if is_turned and set(firsts) & set(IDS) and not table.named(Meaning.TIME) and not asked:
        raise InputError("the tasks run across the columns; transpose the table to one in each row")
    if not table.rows:
        raise InputError("there are no tasks")
    return table


def _sheets(data: bytes) -> "list[Sheet]":
    from stabrad._readers.tables.sources.workbook import open_workbook

    return open_workbook(data)


def _sheet_named(sheets: "list[Sheet]", name: str) -> "Sheet | None":
    exact = [each for each in sheets if each.name == name]
    loose = [each for each in sheets if each.name.strip().casefold() == name.strip().casefold()]
    return next(iter(exact + loose), None)


def _names(sheets: "list[Sheet]") -> str:
    return name_some(excerpt(each.name) + " (hidden)" * each.is_hidden for each in sheets)


def _flags(flag: str, sheets: "list[Sheet]") -> str:
    return " or ".join(f"{flag} {quoted(each.name)}" for each in sheets[:6])


def _task_sheet(sheets: "list[Sheet]", asked: Mapping[str, str]) -> "Sheet":
    shown = [each for each in sheets if not each.is_hidden and each.grid.rows]
    signs = {each: _signs_of_tasks(each.grid, asked) for each in shown} if len(shown) > 1 else {}
    best = [each for each in shown if signs.get(each) == max(signs.values(), default=None)]
    if not best:
        hidden = [each for each in sheets if each.is_hidden]
        way_out = f"; read a hidden one with {_flags('--sheet', hidden)}" if hidden else ""
        raise InputError(f"the workbook's visible sheets are empty{way_out}")
    if len(best) > 1:
        names = " or ".join(excerpt(each.name) for each in best[:6])
        raise InputError(
            f"the tasks may be on sheet {names}; choose with {_flags('--sheet', best)}"
        )
    return best[0]


def _signs_of_tasks(grid: Grid, asked: Mapping[str, str]) -> int:
    """Return 2 for a sheet whose headers speak of tasks, 1 for one with numbers, and else 0."""
    try:
        table = lay_out(grid, asked.values())
        chosen = chosen_columns(table, asked)
    except InputError:
        return 0
    numeric = [column for column in table.columns if table.holds_amounts(column)]
    meanings = {column.meaning for column in numeric}
    if chosen.get("time") or (table.named(*IDS, *LINKS) and Meaning.TIME in meanings):
        return 2
    if not meanings & {Meaning.TIME, Meaning.PERHAPS_TIME, Meaning.UNKNOWN}:
        return 0
    if len(table.columns) == 2 and arc_table(grid, _is_called_arcs(grid.origin)):
        return 0
    return 2 if table.named(Meaning.ID, Meaning.TASK, *LINKS) else int(len(table.core) > 1)


def _is_called_arcs(name: str) -> bool:
    return says(name, known.PREDECESSORS, known.SUCCESSORS, known.ARCS)


def _with_arcs_found(
    table: Table, asked: Mapping[str, str], others: "list[Sheet]"
) -> "tuple[TableLine, Sheet | None]":
    """Read a table with the arcs of the one other sheet that has some, if there is such a sheet."""
    has_own = any(Trial(table, None, [link]).found for link in named_links(table, {}))
    found: dict[Sheet, ArcTable] = {}
    for each in others:
        if (has_own and (each.is_hidden or each.excess)) or _signs_of_tasks(each.grid, {}) == 2:
            continue
        if arcs := arc_table(each.grid, _is_called_arcs(each.name)):
            found[each] = arcs
    if not has_own and len(found) == 1 and not next(iter(found)).is_hidden:
        [(sheet, arcs)] = found.items()
        return TableLine(table, asked, (sheet.grid.origin, arcs)), sheet
    line = TableLine(table, asked)
    own = set(line.fields["precedence"])
    if own:
        rivals = [each for each, arcs in found.items() if _differ(arcs, line)]
    else:
        rivals = [each for each in others if each in found or _may_hold_arcs(each, line)]
    if rivals:
        links = line.roles.links
        flag = table.flag(links[0].role, links[0].columns[0]) if own else table.flag("predecessors")
        raise InputError(
            f"{'other' if own else 'its'} arcs may be on sheet {_names(rivals)}; take them, as "
            f"{_ARC_SHAPES}, with {_flags('--arcs', rivals)}, or ignore them with {flag}"
        )
    return line, None


def _differ(arcs: ArcTable, line: TableLine) -> bool:
    with suppress(InputError):
        return not set(arcs.arcs(line.names)) <= set(line.fields["precedence"])
    return False


def _may_hold_arcs(sheet: "Sheet", line: TableLine) -> bool:
    if _signs_of_tasks(sheet.grid, {}) == 2 or not sheet.grid.rows:
        return False
    table = lay_out(sheet.grid)
    links = (Link(table, "successors", [column]) for column in table.columns)
    fitting = sum(Trial(line.table, line.roles.id, [link]).share > 3 / 4 for link in links)
    return fitting > 1 or (_is_called_arcs(sheet.name) and len(table.columns) > 1)


def _arcs_in_file(path: PathLike, otherwise: str = "") -> tuple[str, ArcTable]:
    with located(f"the arcs in {path}"):
        try:
            data = read_bytes(path)
        except InputError as error:
            raise InputError(f"{error}{otherwise}") from None
        if not is_workbook(data):
            grid = read_delimited(decode(data), topic)
        else:
            shown = [each for each in _sheets(data) if not each.is_hidden and each.grid.rows]
            fitting = [each for each in shown if arc_table(each.grid, len(shown) == 1)]
            if len(fitting) != 1:
                raise InputError(f"exactly one sheet must have {_ARC_SHAPES}")
            grid = fitting[0].grid
    return _asked_arcs(str(Path(path)), grid)


def _asked_arcs(place: str, grid: Grid) -> tuple[str, ArcTable]:
    with located(f"the arcs in {place}"):
        if (arcs := arc_table(grid, is_asked=True)) is None:
            raise InputError(f"expected {_ARC_SHAPES}")
    return place, arcs
