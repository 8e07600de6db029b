"""The flags that several commands share."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

from stabrad._cli.given import given_extra
from stabrad._model.errors import InputError, excerpt
from stabrad._readers.balances import read_balances

_Command = TypeVar("_Command", bound=Callable[..., Any])


def stacked(*decorators: Callable[[Any], Any]) -> Callable[[_Command], _Command]:
    """Return one decorator that applies several, the first on top."""

    def apply(command: _Command) -> _Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


def columns_by_role(settings: tuple[str, ...], flag: str = "--column") -> dict[str, str] | None:
    """Return the header that each use of a flag gives a role."""
    columns = {}
    for setting in settings:
        role, equals, name = setting.partition("=")
        if not equals:
            raise InputError(f"{flag} {excerpt(setting)} must have the form ROLE=HEADER")
        if role.strip() in columns:
            raise InputError(f"{flag} names the role {excerpt(role)} twice")
        columns[role.strip()] = name
    return columns or None


def balance_flag(about: str = "") -> Callable[[_Command], _Command]:
    """Return ``--balance``, with a command's own words about it."""
    return click.option(
        "--balance",
        metavar='"3,4|1,6|2,5"|RESULT.json|PLAN.xlsx',
        help="The tasks of each station (3,4 @2 has a crew of 2), a result that --json printed, "
        f"or a plan. {about}",
    )


problem_option = click.option(
    "--problem",
    metavar="NAME",
    help="A name from 'stabrad plugins', or A+B for A's balances under B's objective. By default a "
    "station count means salbp2 (pcmax without links), a cycle time salbp1, and both salbpf.",
)
stations_option = click.option(
    "--stations", metavar="M", help="The number of stations or machines."
)
crew_options = stacked(
    click.option("--people", metavar="P", help="The head count of a line with crews."),
    click.option(
        "--max-crew",
        metavar="Q",
        help="The most people at one station. By default the largest crew in use, or else 1.",
    ),
    click.option("--crews", metavar="1,2,1", help="The people at each station of the balance."),
)
mix_option = click.option(
    "--mix",
    metavar="A=3,B=1",
    help="The amount of each product. Without a mix, every product must make the pace.",
)
cycle_time_option = click.option(
    "--cycle-time",
    metavar="C",
    help="The largest load that a station may have, such as 300, 300s, 5min or 5:00.",
)
takt_option = click.option(
    "--takt",
    metavar="C",
    help="The cycle time of a running line, or its rate, such as 60/h. With stations or a balance, "
    "it means salbpf.",
)
demand_options = stacked(
    click.option("--demand", metavar="N", help="The pieces to make. It gives the takt."),
    click.option("--available", metavar="7.5h", help="The working time for the demand."),
    click.option("--unit", metavar="s|min|h", help="That of the times, if the file names none."),
)
manual_option = click.option(
    "--manual",
    metavar="1,2,3",
    help="The tasks whose times drift. By default the file's, or else all.",
)
uncertain_stations_option = click.option(
    "--uncertain-stations",
    metavar="1,4",
    help="The stations at which every task drifts, an automated one too.",
)
extra_option = click.option(
    "--extra",
    "extras",
    metavar="KEY=JSON",
    multiple=True,
    callback=lambda _context, _flag, settings: dict(map(given_extra, settings)),
    help="Set a plugin's own data, as in --extra 'speeds=[1,2]', or from a file, as in "
    "--extra speeds=@speeds.json. May be repeated.",
)
# These are the fields of `ReadOptions`.
reading_options = stacked(
    click.option("--sheet", metavar="NAME", help="The sheet of a workbook that holds the tasks."),
    click.option(
        "--column",
        "columns",
        metavar="ROLE=HEADER",
        multiple=True,
        callback=lambda _context, _flag, settings: columns_by_role(settings),
        help="The column of a table, by header, letter or number, for a role: id, name, time, "
        "predecessors, successors, manual, automated, station, crew, spread, deviation, pin, "
        "together, apart, kind or outline. ROLE= turns a role off, and time=C+D joins two columns "
        "by +, - or *. May be repeated.",
    ),
    click.option(
        "--products",
        metavar="C,D|NAME=C,...",
        help="The column of each product's times, or its sheet. A blank skips the task.",
    ),
    click.option(
        "--arcs", metavar="FILE|SHEET", help="A table's links, where they are kept apart from it."
    ),
    click.option("--cells", metavar="A14:C23", help="Where the table is, in a crowded sheet."),
    click.option("--chain", is_flag=True, help="The order of a table's rows is the precedence."),
    click.option(
        "--encoding", metavar="NAME", help="That of a text file, such as cp1251, if not Unicode."
    ),
)
rule_options = stacked(
    click.option(
        "--together",
        metavar="1,2",
        multiple=True,
        help="Tasks that share a station. May be repeated.",
    ),
    click.option(
        "--apart",
        metavar="3,5",
        multiple=True,
        help="Tasks of which no two share a station. May be repeated.",
    ),
    click.option(
        "--pin",
        "pins",
        metavar="3=2,4",
        multiple=True,
        help="A task or a kind, and the only stations that it may use, by name or number. "
        "May be repeated.",
    ),
    click.option(
        "--max-kinds", metavar="N", help="The most kinds of task that a station may hold."
    ),
)
line_options = stacked(
    click.argument("file"),
    stations_option,
    crew_options,
    cycle_time_option,
    takt_option,
    demand_options,
    mix_option,
    manual_option,
    uncertain_stations_option,
    rule_options,
    extra_option,
    reading_options,
)
balance_option = balance_flag("By default the file's, or else an optimal balance.")
tolerance_option = click.option(
    "--tolerance",
    metavar="X|X%",
    default="0",
    help="A rival must be better by more than this, in the objective's unit or as a share of it.",
)
relative_option = click.option(
    "--relative", is_flag=True, help="Measure each task's drift as a share of its time."
)
gamma_option = click.option(
    "--gamma",
    metavar="G",
    help="At most this many tasks drift in full at once, or more of them in part. By default all.",
)
inside_option = click.option(
    "--inside",
    is_flag=True,
    help="Let no time be cut off at zero: the radius ends where one gets there.",
)
admissible_option = click.option(
    "--admissible",
    metavar="FILE",
    callback=lambda _context, _flag, path: None if path is None else read_balances(path),
    help="Let only these balances compete: a JSON list, or one on each line as for --balance.",
)
time_limit_option = click.option(
    "--time-limit",
    metavar="S",
    default="60",
    show_default=True,
    help="Seconds after which proved bounds are printed; inf for no limit.",
)
threads_option = click.option(
    "--threads",
    metavar="N",
    default="1",
    show_default=True,
    help="How many the search may run. They change no exact answer.",
)
search_options = stacked(
    time_limit_option,
    click.option(
        "--gap",
        metavar="X|X%",
        default="0",
        help="Stop once the bounds differ by no more than this, or this share of the upper one.",
    ),
    threads_option,
)
radius_options = stacked(
    balance_option,
    tolerance_option,
    relative_option,
    gamma_option,
    inside_option,
    admissible_option,
    search_options,
)
