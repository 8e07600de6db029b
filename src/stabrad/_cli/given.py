"""Values of flags that may come from files: ``--balance`` and ``--extra``."""

import os
from collections.abc import Collection, Iterable, Mapping
from typing import Any

import attrs
import click

from stabrad._model.errors import InputError, excerpt
from stabrad._model.extras import Extras
from stabrad._model.instance import Instance, with_checked
from stabrad._model.lines.crews import with_options
from stabrad._model.tasks import Task, station_name, station_names
from stabrad._readers.balances import listed_balance, parse_balance
from stabrad._readers.json_text import parse_json, read_json
from stabrad._readers.parsed import ReadOptions
from stabrad._readers.read import read_file
from stabrad._readers.text import located, read_bytes
from stabrad._reports.words import printable

_FILES = "stabrad.files"
_EXTRAS = "stabrad.extras"
_TABLES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".csv", ".tsv", ".txt")


def given_balance(written: str, tasks: Iterable[Task] = ()) -> Any:
    """Return the stations that ``--balance`` lists, or those of the file that it names."""
    if (plan := given_plan(written, ReadOptions())) is not None:
        return plan.balance
    if not _names_file(written, ".json"):
        return parse_balance(written, tasks)
    document = _read(written)
    with located(written):
        return _balance_in(document)


def given_plan(written: str, options: ReadOptions) -> Instance | None:
    """Return the line of the plan, or other table with stations, that ``--balance`` names.

    A plan reads by itself. Another table may need the `options` of the line's own file.
    """
    if not _names_file(written, *_TABLES):
        return None
    _noted().setdefault(_FILES, []).append(written)
    with located(written):
        read_bytes(written)
    fault = None
    for each in [ReadOptions(), options][: 1 + (options != ReadOptions())]:
        try:
            if (plan := read_file(written, each).line).balance is not None:
                return plan
        except InputError as error:
            fault = fault or str(error).partition("; ")[0]
    raise InputError(
        f"{fault or f'{written} gives no balance'}; give a plan that --out wrote, or a table "
        "with the columns Task, Time and Station"
    )


def with_stations_of(line: Instance, plan: Instance) -> Instance:
    """Return a line whose stations have a plan's names, and whose pins count those stations."""
    old, new = (station_names(x.station_names, len(x.balance or ())) for x in (line, plan))
    pins = dict(line.rules.stations)
    if old and old != new:
        planned = {str(task): places for task, places in plan.rules.stations.items()}
        for task, places in pins.items():
            names = [station_name(line.station_names, place) for place in places]
            kept = tuple(place for place, name in enumerate(new, 1) if name in names)
            pins[task] = planned.get(str(task), kept)
            if not pins[task]:
                raise InputError(
                    f"task {task} is bound to station {' or '.join(names)}, which the plan does "
                    "not have; give the plan as the line, or ignore the pins with --column pin="
                )
    rules = attrs.evolve(line.rules, stations=pins)
    return with_checked(line, station_names=plan.station_names, rules=rules)


def given_extra(setting: str) -> tuple[str, Any]:
    """Return the key and the value of ``KEY=JSON`` or ``KEY=@FILE``."""
    key, equals, value = setting.partition("=")
    if not key.strip() or not equals or value == "@":
        raise InputError(f"--extra {excerpt(setting)} must have the form KEY=JSON or KEY=@FILE")
    if value.startswith("@"):
        with located(f"--extra {key} (@ names a file; text needs double quotes)"):
            return key.strip(), _read(value[1:])
    with located(f"--extra {key} (text needs double quotes)"):
        return key.strip(), parse_json(value)


def files_read() -> list[str]:
    """Return the files that these flags have named so far, which no output may replace."""
    return list(_noted().get(_FILES, ()))


def watch_extras(extras: Mapping[str, Any], keys: Collection[str]) -> None:
    """Note the keys that flags set, for `warn_of_unread_extras`."""
    if isinstance(extras, Extras):
        _noted()[_EXTRAS] = keys, extras.asked


def warn_of_unread_extras() -> None:
    """Name each ``--extra`` that no plugin looked up, as it is likely to be misspelt."""
    keys, asked = _noted().pop(_EXTRAS, ((), ()))
    for key in keys:
        if key not in asked:
            warning = f"no plugin read --extra {key}; check its spelling, and --problem"
            click.echo(f"stabrad: warning: {printable(warning)}", err=True)


def _names_file(written: str, *endings: str) -> bool:
    # A task's id may end in .json too.
    is_list = not os.path.lexists(written) and any(mark in written for mark in ",|")
    return not is_list and written.lower().endswith(endings)


def _noted() -> dict[str, Any]:
    context = click.get_current_context(silent=True)
    return {} if context is None else context.meta


def _read(path: str) -> Any:
    _noted().setdefault(_FILES, []).append(path)
    return read_json(path)


def _balance_in(document: object) -> Any:
    if not isinstance(document, Mapping):
        raise InputError("this is no result; give a file that --json printed")
    holders: Any = [document]
    if isinstance(document.get("steps"), list):
        holders = document["steps"][-1:]
    elif isinstance(document.get("rows"), list):
        holders = document["rows"]
    elif "page" in document:
        holders = [document.get("radius")]
    found = [_held(each) for each in holders if isinstance(each, Mapping) and each.get("balance")]
    if not found:
        raise InputError("this result holds no balance")
    if any(other != found[0] for other in found):
        raise InputError("the rows of this result have different balances; store just one")
    return found[0]


def _held(holder: Mapping[str, Any]) -> Any:
    """Return the balance of a stored result, with its crews or other options."""
    for key in ("crews", "station_options"):
        if holder.get(key) is not None:
            return with_options(listed_balance(holder["balance"], "the balance"), holder[key], key)
    return holder["balance"]
