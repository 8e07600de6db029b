"""Finds the tasks and the arcs among a file's tables."""

import logging
import re
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from stabrad._model.errors import InputError, excerpt
from stabrad._readers.containers import is_workbook
from stabrad._readers.parsed import Parsed, ReadOptions
from stabrad._readers.tables.arcs import ARC_SHAPES, ArcTable, arc_table
from stabrad._readers.tables.columns.choices import (
    LINK_ROLES,
    Columns,
    checked_columns,
)
from stabrad._readers.tables.columns.formula import named_parts
from stabrad._readers.tables.columns.products import Sources, checked_sources, distinct_names
from stabrad._readers.tables.headers.layout import Table, lay_out, quoted
from stabrad._readers.tables.headers.words import Meaning, meaning, topic
from stabrad._readers.tables.line import TableLine
from stabrad._readers.tables.product_sheets import ProductSheets, product_lines
from stabrad._readers.tables.rows import NO_TASKS, require_few_rows
from stabrad._readers.tables.shapes import require_rows_of_tasks
from stabrad._readers.tables.sheets import (
    open_sheets,
    sheet_named,
    sheet_names,
    sheets_of_arcs,
    task_sheet,
    with_arcs_found,
)
from stabrad._readers.tables.sources.code_pages import recode
from stabrad._readers.tables.sources.delimited import count_rows, read_bare_times, read_delimited
from stabrad._readers.tables.sources.graphviz import graph_grid, is_graph
from stabrad._readers.tables.sources.grid import Grid
from stabrad._readers.tables.sources.ranges import CellRange
from stabrad._readers.tables.sources.values import frame_grid, has_default_header
from stabrad._readers.text import PathLike, decode, located, numbered_lines, read_bytes

if TYPE_CHECKING:
    from stabrad._readers.tables.sources.books.sheet import Sheet


def read_text_table(text: str, options: ReadOptions) -> Parsed:
    """Read a text that has none of the other formats."""
    (asked, cells), products = _checked(options), checked_sources(options.products)
    if is_graph(text):
        raise InputError(
            "this is a Graphviz file, which gives only links; name a table or a list of the times, "
            "and this file with --arcs"
        )
    if cells is None:
        require_few_rows(count_rows(text))
    bare = read_bare_times(text) if options.arcs or options.chain else None
    grid = bare or read_delimited(text, topic)
    if not _is_table(grid) and not options.columns and not options.needs_table:
        number, line = next(numbered_lines(text))
        raise InputError(
            f"line {number}: {excerpt(line)} begins none of the formats that stabrad reads (a "
            "table, JSON, .alb, .IN2, 'm n times...' and 'p p_cmax'); save the tasks as CSV, "
            "under a header such as Task,Time"
        )
    apart = _arcs_in_file(options.arcs, options.encoding) if options.arcs else None
    found = TableLine(
        _task_table(grid, asked, cells, products), asked, apart, options.chain, products
    )
    if bare:
        _require_no_count(found, is_chained=options.chain)
    return found.parsed(grid)


def read_workbook(data: bytes, options: ReadOptions) -> Parsed:
    """Read a workbook. Its arcs may be on one of its sheets, or else in a file."""
    return read_sheets(open_sheets(data), options)


def read_sheets(sheets: "list[Sheet]", options: ReadOptions) -> Parsed:
    """Do as `read_workbook` does, for a workbook that is open."""
    (asked, cells), arcs = _checked(options), options.arcs
    name = cells.sheet if cells and cells.sheet else options.sheet
    products = checked_sources(options.products)
    if products and name is None and _are_sheets(sheets, products):
        return _read_product_sheets(sheets, products, options)
    arc_sheet = sheet_named(sheets, arcs) if isinstance(arcs, str) else None
    others = [each for each in sheets if each is not arc_sheet]
    if name is None:
        tasks: Sheet | None = task_sheet(others, asked, cells, products)
    else:
        tasks = sheet_named(sheets, str(name))
    if tasks is None:
        raise InputError(
            f"there is no sheet {excerpt(name)}; there are {sheet_names(sheets)}: "
            "name one with --sheet"
        )
    if options.sheet is not None and sheet_named(sheets, str(options.sheet)) is not tasks:
        raise InputError("--sheet and --cells name different sheets; leave out --sheet")
    others = [each for each in others if each is not tasks]
    apart = _arcs_apart(sheets, arc_sheet, options)
    with located(tasks.grid.origin):
        table = _task_table(tasks.grid, asked, cells, products)
        if not (apart or asked.keys() & LINK_ROLES or options.chain or table.note):
            line, arc_sheet = with_arcs_found(table, asked, others, products)
        else:
            line = TableLine(table, asked, apart, options.chain, products)
    if unused := [each for each in others if each is not arc_sheet]:
        line.account.append(f"Sheets not used: {sheet_names(unused)}.")
    return line.parsed(tasks.grid, tasks, [each for each in sheets if each is not tasks])


def _are_sheets(sheets: "list[Sheet]", products: Sources) -> bool:
    """Tell whether products are named by their sheets, and not by their columns."""
    missing = [source for _, source in products if sheet_named(sheets, source) is None]
    if missing and len(missing) < len(products) and len(sheets) > 1:
        raise InputError(
            f"there is no sheet {excerpt(missing[0])} for a product; there are "
            f"{sheet_names(sheets)}: name some of them, or for columns add --sheet"
        )
    return not missing


def _read_product_sheets(sheets: "list[Sheet]", products: Sources, options: ReadOptions) -> Parsed:
    asked, cells = _checked(options)
    own = [sheet for _, source in products if (sheet := sheet_named(sheets, source))]
    if options.arcs:
        asked = dict.fromkeys(LINK_ROLES, "") | asked
    tables = {}
    for name, sheet in zip(distinct_names(products, (x.name for x in own)), own, strict=True):
        with located(sheet.grid.origin):
            tables[name] = _task_table(sheet.grid, asked, cells)
    lines = product_lines(tables, asked, options.chain)
    others = [each for each in sheets if each not in own]
    arc_sheet = sheet_named(sheets, options.arcs) if isinstance(options.arcs, str) else None
    is_open = not (options.arcs or options.chain or asked.keys() & LINK_ROLES)
    if is_open and (found := sheets_of_arcs(others)):
        raise InputError(
            f"the links may be on sheet {sheet_names(found)}; take them with "
            f"--arcs {quoted(found[0].name)}, or ignore them by naming the sheets' own, as in "
            "--column predecessors=HEADER"
        )
    line = ProductSheets(lines, _arcs_apart(sheets, arc_sheet, options))
    account = list(line.account())
    if unused := [each for each in others if each is not arc_sheet]:
        account.append(f"Sheets not used: {sheet_names(unused)}.")
    return Parsed(line.fields, f"sheets {sheet_names(own)}", account)


def _arcs_apart(
    sheets: "list[Sheet]", arc_sheet: "Sheet | None", options: ReadOptions
) -> tuple[str, ArcTable] | None:
    if arc_sheet is not None:
        return _asked_arcs(arc_sheet.grid.origin, arc_sheet.grid)
    otherwise = f", or name a sheet with --arcs: the sheets are {sheet_names(sheets)}"
    return _arcs_in_file(options.arcs, options.encoding, otherwise) if options.arcs else None


def read_frame(frame: Any, columns: Columns | None, products: object = None) -> dict[str, Any]:
    """Return the arguments of `Instance` for a data frame, and log how it was read."""
    grid, asked = frame_grid(frame), checked_columns(columns)
    sources = checked_sources(products)
    if has_default_header(frame):
        # Such columns are called 0, 1 and so on, where a sheet's count from 1.
        asked = {r: str(int(name) + 1) if name.isdecimal() else name for r, name in asked.items()}
        sources = [(n or x, str(int(x) + 1)) if x.isdecimal() else (n, x) for n, x in sources]
    line = TableLine(_task_table(grid, asked, None, sources), asked, products=sources)
    logging.getLogger("stabrad").info("Read a data frame. %s", " ".join(line.account))
    return line.fields


def _checked(options: ReadOptions) -> tuple[dict[str, str], CellRange | None]:
    asked = checked_columns(options.columns)
    if options.chain and options.arcs:
        raise InputError("--chain and --arcs both give the precedence; leave one of them out")
    return asked, None if options.cells is None else CellRange.read(options.cells)


def _is_table(grid: Grid) -> bool:
    """Tell whether a text has several columns, or one of times."""
    return any(row.fields > 1 or meaning(row[0].text) is Meaning.TIME for row in grid.rows[:200])


def _require_no_count(line: TableLine, is_chained: bool) -> None:
    """Refuse a bare list whose first number may count the others, unless an arc shows it not to."""
    times = list(line.fields["times"].values())
    is_last_named = not is_chained and any(len(times) in arc for arc in line.fields["precedence"])
    if (
        times[0] == len(times) - 1
        and not is_last_named
        and line.roles.time.meaning is not Meaning.TIME
    ):
        raise InputError(
            f"the first number, {times[0]}, may be a time or the number of tasks; "
            "put the header Time above it, or in its place"
        )


def _task_table(
    grid: Grid, asked: Mapping[str, str], cells: CellRange | None, products: Sources = ()
) -> Table:
    if cells and not (grid := cells.crop(grid)).rows:
        raise InputError(f"the cells {cells.written} are empty; name others with --cells")
    names = [*asked.values(), *named_parts(asked.get("time", "")), *(x for _, x in products)]
    table = lay_out(grid, [name for name in names if len(name) > 1])
    require_rows_of_tasks(grid, table, {**asked, "time": products[0][1]} if products else asked)
    if not table.rows:
        raise InputError(NO_TASKS)
    return table


def _arcs_in_file(
    path: PathLike, encoding: str | None, otherwise: str = ""
) -> tuple[str, ArcTable]:
    with located(f"the links in {path}"):
        try:
            data = read_bytes(path)
        except InputError as error:
            raise InputError(f"{error}{otherwise}") from None
        if not is_workbook(data):
            # A first line of one number counts the arcs or the tasks.
            text = re.sub(r"\A *[0-9]+ *(?=[\r\n])", "", decode(data, encoding))
            grid = graph_grid(recode(text, topic)[0]) or read_delimited(text, topic)
        else:
            shown = [each for each in open_sheets(data) if not each.is_hidden and each.grid.rows]
            fitting = [each for each in shown if arc_table(each.grid, len(shown) == 1)]
            if len(fitting) != 1:
                raise InputError(f"no one sheet holds them; keep just one that has {ARC_SHAPES}")
            grid = fitting[0].grid
    return _asked_arcs(str(Path(path)), grid)


def _asked_arcs(place: str, grid: Grid) -> tuple[str, ArcTable]:
    with located(f"the links in {place}"):
        if (arcs := arc_table(grid, is_asked=True)) is None:
            raise InputError(f"none are found; write them as {ARC_SHAPES}")
    return place, arcs
