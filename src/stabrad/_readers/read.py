"""Reads a line from a file, with what its caller adds."""

import logging
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

import attrs

from stabrad._model.errors import InputError
from stabrad._model.instance import Instance, with_checked
from stabrad._model.numbers import Number
from stabrad._model.tasks import Task, crew_of
from stabrad._readers.durations import in_unit, stated_unit, with_demand
from stabrad._readers.formats import parse_any
from stabrad._readers.overrides import Overrides
from stabrad._readers.parsed import Parsed, ReadOptions, SourceTable
from stabrad._readers.text import PathLike, located, read_bytes, way_out


class Account(tuple[str, ...]):
    """The sentences that say how a file was read: one, unless it left room for judgement.

    Attributes
    ----------
    plugin
        The plugin that read it, if one did. The file then implies that problem.
    """

    plugin: str | None = None


class Reading(NamedTuple):
    """A line, how it was read, and what gives its table if it had one."""

    line: Instance
    account: Account
    table: Callable[[], SourceTable] | None


def read(
    path: PathLike,
    stations: Number | None = None,
    cycle_time: Number | None = None,
    manual: Iterable[Task] | None = None,
    *,
    people: Number | None = None,
    max_crew: Number | None = None,
    crews: Iterable[Number] | None = None,
    mix: Mapping[str, Number] | None = None,
    demand: Number | None = None,
    available: str | None = None,
    unit: str | None = None,
    products: Sequence[str | int] | Mapping[str, str | int] | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str | int | None] | None = None,
    arcs: PathLike | None = None,
    cells: str | None = None,
    chain: bool = False,
    encoding: str | None = None,
) -> Instance:
    """Read an instance from a table, JSON, ``.alb``, ``.IN2``, machines' text or a plugin's file.

    How it was read is logged to the logger ``stabrad``, at the level INFO.

    Parameters
    ----------
    path
        The file. Its content tells its format.
    stations, cycle_time, manual
        As for `Instance`. Each overrides what the file says. The cycle time may be given as
        ``"5:00"``, ``"300s"``, ``"5min"`` or ``"12/h"``, and is then turned into the line's unit.
    people, max_crew, crews, mix
        As for `Instance`. Each overrides what the file says.
    demand, available
        A number of pieces, and the working time for them, such as ``"7.5h"``. Together they give
        the cycle time.
    unit
        That of the times, if the file names none.
    products
        The column of each product's times, or its sheet. A mapping gives the products names.
    sheet
        The sheet of a workbook that holds the tasks.
    columns
        A table's column, by header, letter or number from 1, for any of the roles ``id``, ``name``,
        ``time``, ``predecessors``, ``successors``, ``manual``, ``automated``, ``station``,
        ``crew``, ``spread``, ``deviation``, ``pin``, ``together``, ``apart``, ``kind`` and
        ``outline``. None turns a role off. The roles left out are found by their headers.
    arcs
        The sheet or file that holds a table's arcs.
    cells
        Where the table is, such as ``"A14:C23"``.
    chain
        Whether the order of a table's rows is the precedence.
    encoding
        That of a text file, such as ``"cp1251"``. By default it is told from the content.

    Raises
    ------
    InputError
        If the file is unreadable, faulty or ambiguous.
    """
    options = ReadOptions(
        sheet=sheet,
        columns=columns,
        arcs=arcs,
        cells=cells,
        chain=chain,
        encoding=encoding,
        products=products,
    )
    given = Overrides(
        stations=stations,
        cycle_time=with_demand(cycle_time, demand, available),
        unit=unit,
        manual=manual,
        people=people,
        max_crew=max_crew,
        crews=crews,
        mix=mix,
    )
    reading = read_file(path, options, given)
    logging.getLogger("stabrad").info("%s", " ".join(reading.account))
    with located(path):
        return given.with_balance(reading.line, reading.line.balance)


def read_file(path: PathLike, options: ReadOptions, overrides: Overrides | None = None) -> Reading:
    """Do as `read` does, and keep all that was learnt.

    The crews of the `overrides` are left to the caller, who may have another balance for them.
    """
    overrides = overrides or Overrides()
    given, cycle_time = overrides.fields(), overrides.cycle_time
    with located(path):
        (fields, origin, account, table), plugin = _parse(read_bytes(path), options, overrides)
        if overrides.size is not None:
            fields["people"] = None
        if cycle_time is not None:
            fields["cycle_time"] = None
        if overrides.unit is not None:
            given["unit"] = stated_unit(fields.get("unit"), overrides.unit)
        if "mix" in given and table and not _has_products(fields["times"]):
            raise InputError("a mix needs several products; name their columns with --products")
        with way_out("correct it in the file" + " or in the flags" * bool(given)):
            line = Instance(**fields | given)
        if cycle_time is not None:
            time, note = in_unit(cycle_time, line.unit)
            line = with_checked(line, cycle_time=time)
            account += filter(None, [note])
    if "manual" in given and table and "manual" in fields:
        account.append("The manual tasks that were named replace the table's.")
    has_no_sheets = options.sheet is not None and not origin.startswith("sheet")
    if has_no_sheets or (options.columns and not origin):
        account.append(f"It has no {'sheets' if origin else 'sheets or columns'} to choose from.")
    counts = {"task": len(line.tasks), "precedence link": len(line.precedence)}
    found = " and ".join(f"{n:,} {noun}{'s' * (n != 1)}" for noun, n in counts.items())
    told = Account([f"Read {path}{f' ({origin})' * bool(origin)}: {found}.", *account])
    told.plugin = plugin
    return Reading(line, told, table)


def _parse(data: bytes, options: ReadOptions, overrides: Overrides) -> tuple[Parsed, str | None]:
    """Parse a file. A number of stations asks for one person at each, whatever a table has now."""
    parsed, plugin = parse_any(data, options)
    columns = options.columns or {}
    asks_for_crews = (overrides.max_crew, overrides.crews) != (None, None) or "crew" in columns
    has_crews = any(crew_of(station) > 1 for station in parsed.fields.get("balance") or ())
    if overrides.stations is None or asks_for_crews or not (parsed.table and has_crews):
        return parsed, plugin
    parsed, plugin = parse_any(data, attrs.evolve(options, columns={**columns, "crew": None}))
    parsed.account.append(
        "Its crews were not used, as --stations puts one person at each station; "
        "to keep them, give --people."
    )
    return parsed, plugin


def _has_products(times: Mapping[Task, object]) -> bool:
    return any(isinstance(time, Mapping) for time in times.values())
