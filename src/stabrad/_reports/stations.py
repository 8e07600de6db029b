"""What the reports of all results share: the setting, and tables of stations."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from stabrad._model.affine import Affine
from stabrad._model.instance import manual_tasks
from stabrad._model.tasks import Balance, Task, station_name, the_station, the_stations
from stabrad._model.times import Times
from stabrad._reports.blocks import Table
from stabrad._reports.formatter import Formatter
from stabrad._reports.units import percent
from stabrad._reports.words import counted, sentence
from stabrad._results.results import Result

_MOST_NAMES = 200
# Laying out more names than this would take a noticeable part of a time limit.
_MOST_NAMES_IN_ALL = 2_000
_MOST_ROWS = 500
_MOST_TERMS = 12


def setting(formatter: Formatter, result: Result, why: str) -> str:
    """Say which problem was solved, why that one, and on what."""
    tasks = len(formatter.line.times)
    manual = len(manual_tasks(formatter.line))
    facts = [f"{counted(tasks, 'task')}, {manual:,} of them manual"]
    if 0 < manual < tasks:
        facts[0] += " (*)"
    if result.stations is not None:
        facts.append(counted(result.stations, "station"))
    if result.uncertain_stations:
        names = [station_name(formatter.line.station_names, k) for k in result.uncertain_stations]
        facts.append(f"every task drifts at {the_stations(names)}")
    if result.gamma is not None:
        facts.append(f"gamma {formatter.number(result.gamma)}")
    if result.rules:
        facts.append("under rules")
    if isinstance(result.admissible, tuple):
        facts.append(f"judged among {counted(len(result.admissible), 'admissible balance')}")
    if formatter.takt is not None:
        facts.append(f"takt {formatter.time(formatter.takt)}")
    if result.solver is not None:
        facts.append(f"searched with {result.solver}")
    # A user who names no problem, and has a takt, knows a running line by no other name.
    is_running = why and formatter.problem.declared.feasibility_only
    chosen = "A running line" if is_running else f"Problem {result.problem}"
    chosen += f" ({why}):" if why else ":"
    return sentence([chosen, "; ".join(facts) + ".", *result.notes])


def found_stations(
    formatter: Formatter, balance: Balance | None, is_given: bool
) -> Iterator[Table | str]:
    """Yield the balance that an answer is about, unless it is the user's own."""
    if balance is not None and not is_given:
        yield "No balance was given, so this is about the best one found:"
        yield from stations(formatter, balance)


def stations(
    formatter: Formatter,
    balance: Balance,
    title: str = "Station",
    drifted: Times | None = None,
    names: Sequence[str] = (),
) -> Iterator[Table | str]:
    """Yield a table of the stations, and a sentence on the whole line.

    The stations have the line's names, unless other `names` are given.
    """
    names = names or formatter.line.station_names
    measures = formatter.measures(balance)
    columns = {} if measures is None else _loads(formatter, measures, drifted)
    if measures is not None and formatter.counts_loads:
        columns = _with_room(formatter, balance, measures) | columns
    yield _table(formatter, title, balance, columns, names)
    if words := _line_summary(formatter, balance, names):
        yield words


def rival_table(formatter: Formatter, rival: Balance, drifted: Times | None) -> Table:
    """List a rival's stations, at the nominal and the drifted times."""
    measures = formatter.measures(rival)
    columns = _loads(formatter, measures, drifted) if measures else {}
    return _table(formatter, "Rival", rival, columns, formatter.line.station_names)


def _line_summary(formatter: Formatter, balance: Balance, names: Sequence[str]) -> str:
    """State the takt or cycle time, the efficiency and the bottleneck, or else the terms."""
    measures = formatter.measures(balance)
    if measures is None:
        values = [
            formatter.number(term.at(formatter.times)) for term in formatter.problem.terms(balance)
        ]
        if not 1 < len(values) <= _MOST_TERMS:
            return ""
        return f"The objective is the largest of the terms {', '.join(values)}."
    loads = [each.at(formatter.times) for each in measures]
    largest = max(loads)
    others = loads.count(largest) - 1
    bottleneck = the_station(station_name(names, loads.index(largest) + 1))
    bottleneck += f" and {others:,} more" * bool(others)
    if not formatter.counts_loads:
        return f"The objective is the largest term, that of {bottleneck}."
    pace = largest if formatter.takt is None else formatter.takt
    name = formatter.noun.capitalize() if formatter.takt is None else "Takt"
    facts = [f"{name} {formatter.time(pace)}"]
    # A line over takt runs at the pace of its bottleneck.
    if (pace := max(pace, largest)) > 0:
        facts.append(f"efficiency {percent(sum(loads) / (pace * len(loads)))}")
    at = "" if formatter.takt is None else f", at {formatter.time(largest)}"
    return sentence([f"{', '.join(facts)}. Bottleneck: {bottleneck}{at}.", formatter.margin_key])


def _loads(
    formatter: Formatter, measures: Sequence[Affine], drifted: Times | None
) -> dict[str, list[str]]:
    heading, words = (
        ("Load", formatter.time) if formatter.counts_loads else ("Term", formatter.number)
    )
    sets = {heading: formatter.times} | ({} if drifted is None else {"Drifted": drifted})
    return {
        name: [words(each.at(times)) for each in measures[:_MOST_ROWS]]
        for name, times in sets.items()
    }


def _with_room(
    formatter: Formatter, balance: Balance, measures: Sequence[Affine]
) -> dict[str, list[str]]:
    """Return the idle times, and the drifts that use them up, behind a place for the loads."""
    loads = [each.at(formatter.times) for each in measures]
    pace = max(loads) if formatter.takt is None else formatter.takt
    ball = formatter.ball.around(balance)

    def margin(measure: Affine, idle: Fraction) -> str:
        if idle < 0:
            return "over"
        drift = ball.drift_to_gain(idle, measure.coefficients, strictly=True)
        return formatter.margin(drift)

    idle = [pace - load for load in loads[:_MOST_ROWS]]
    return {
        "Load": [],
        "Idle": list(map(formatter.time, idle)),
        "Margin": list(map(margin, measures, idle)),
    }


def _table(
    formatter: Formatter,
    title: str,
    balance: Balance,
    columns: dict[str, list[str]],
    names: Sequence[str],
) -> Table:
    line = formatter.line
    # Marking every task would tell nothing.
    manual = manual_tasks(line)
    marked = manual if len(manual) < len(line.times) else ()
    most = _MOST_NAMES
    if len(line.times) > _MOST_NAMES_IN_ALL:
        most = min(most, max(10, _MOST_NAMES_IN_ALL // len(balance)))

    def tasks(station: tuple[Task, ...]) -> str:
        shown = [
            formatter.task(task) + "*" * (task in marked)
            for task in formatter.in_order(station)[:most]
        ]
        if len(station) > most:
            shown.append(f"and {len(station) - most:,} more")
        return ", ".join(shown) or "(idle)"

    rows = [
        (station_name(names, k + 1), *(column[k] for column in columns.values()), tasks(station))
        for k, station in enumerate(balance[:_MOST_ROWS])
    ]
    header = title, *columns, "Tasks"
    return Table(header, rows, range(len(columns) + 1), left_out=len(balance) - len(rows))
