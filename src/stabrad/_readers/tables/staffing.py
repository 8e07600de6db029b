"""Gives the balance of a table its crews, or says why its column of people was not used."""

from collections.abc import Mapping, Sequence

from stabrad._model.digraph import topological_order
from stabrad._model.errors import InputError
from stabrad._model.tasks import Station, Task, name_some
from stabrad._readers.tables.crew_column import CrewColumn, crew_columns, one_crew_column
from stabrad._readers.tables.details import Details
from stabrad._readers.tables.headers import vocabulary as known
from stabrad._readers.tables.headers.note import MOVED, PREVIOUS
from stabrad._readers.tables.headers.words import says
from stabrad._readers.tables.sources.grid import Row


def read_crews(details: Details, totals: Sequence[Row], is_named: bool) -> None:
    """Add the crews to the fields, once the stations are read.

    `totals` are the table's rows of totals. Only a column that the user has named, and not a
    plan's note, gives crews without stations.
    """
    table, chosen = details.table, details.chosen
    if "crew" in chosen:
        if (column := chosen["crew"]) and (details.stations or is_named):
            stations = details.stations or _one_task_each(details)
            found = CrewColumn(table, column, _rows(details, stations))
            _take(details, found, stations, found.crews())
        return
    taken = {column for role, column in chosen.items() if not role.startswith("ignored")}
    taken.update(column for columns in details.used.values() for column in columns)
    if not (columns := crew_columns(table, (c for c in table.columns if c not in taken))):
        return
    if not details.stations:
        details.account.append(
            f"{columns[0]} was not used for crews, as the table has no stations. If each task has "
            f"that many people to itself, add {table.flag('crew', columns[0])}. To deal people out "
            "afresh, give --people and --max-crew."
        )
        return
    found = one_crew_column(table, columns, _rows(details, details.stations))
    if reason := _why_unused(details, found):
        flag = table.flag("crew", found.column)
        details.account.append(f"{found.column} {reason}; to take it for the crews, add {flag}.")
        return
    if found.has_no_crew and found.unmanned:
        return
    crews = found.crews()
    if not found.has_no_crew:
        found.require_sure(crews, totals)
    _take(details, found, details.stations, crews)


def _why_unused(details: Details, found: CrewColumn) -> str:
    if found.holds_names:
        return "holds names, which were not counted"
    if found.has_fractions and says(found.column.header, known.NEEDED):
        return "seems to say what the tasks need, and was not used"
    # A plan that knows of crews has a note. Without one, the numbers have moved with their tasks.
    headers = {column.header for column in details.table.columns}
    if headers >= {PREVIOUS, MOVED} and not (details.table.note or found.has_no_crew):
        return "may date from before the moves, and was not used"
    return ""


def _one_task_each(details: Details) -> dict[str, list[Task]]:
    """Return a station for each task, which has the task's id for its name."""
    if details.fields.get("rules", {}).get("stations"):
        raise InputError(
            "the crews make each task a station, which the fixed stations contradict; add a "
            f"column Station, or ignore them with {details.table.flag('pin')}"
        )
    order = topological_order(list(details.tasks.values()), details.fields["precedence"])
    details.account.append("Current balance: each task has a station of its own.")
    return {str(task): [task] for task in order}


def _rows(details: Details, stations: Mapping[str, list[Task]]) -> dict[str, list[Row]]:
    rows = {task: row for row, task in details.tasks.items()}
    return {name: [rows[task] for task in tasks] for name, tasks in stations.items()}


def _take(
    details: Details, found: CrewColumn, stations: Mapping[str, list[Task]], crews: list[int]
) -> None:
    details.use("crew", found.column)
    details.fields["balance"] = list(map(Station, stations.values(), crews))
    details.fields["station_names"] = list(stations)
    each = name_some(crews) if max(crews) > 1 else "one at each station"
    details.account.append(
        f"Crews: {found.column}{found.remark}, with {sum(crews):,} people in all ({each}); "
        f"{details.table.flag('crew')} turns this off."
    )
