"""What the reports of all results share: the setting, and tables of stations."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from stabrad._model.affine import Affine, largest_value
from stabrad._model.instance import manual_tasks
from stabrad._model.lines.crews import head_count, options_key
from stabrad._model.tasks import (
    Balance,
    Task,
    crew_of,
    name_some,
    option_of,
    station_name,
    the_station,
    the_stations,
)
from stabrad._model.times import Times
from stabrad._reports.blocks import Table
from stabrad._reports.formatter import Formatter
from stabrad._reports.lines.forecast import forecast
from stabrad._reports.lines.products import product_tables
from stabrad._reports.units import percent
from stabrad._reports.words import counted, sentence
from stabrad._results.results import Result

_MOST_NAMES = 200
# Laying out more names than this would take a noticeable part of a time limit.
_MOST_NAMES_IN_ALL = 2_000
_MOST_ROWS = 500
_MOST_ON_A_PATH = 40
_MOST_TERMS = 12


def setting(formatter: Formatter, result: Result, why: str) -> str:
    """Say which problem was solved, why that one, and on what."""
    tasks = len(formatter.line.times)
    manual = len(manual_tasks(formatter.line))
    facts = [f"{counted(tasks, 'task')}, {manual:,} of them manual"]
    if 0 < manual < tasks:
        facts[0] += " (*)"
    if result.stations is not None:
        facts.append(counted(result.stations, formatter.head))
    elif result.max_crew > 1 and (balance := getattr(result, "balance", None)):
        facts.append(counted(head_count(balance), "person"))
    if result.max_crew > 1:
        facts.append(f"crews of up to {result.max_crew:,}")
    if formatter.line.products:
        facts.append(_products(formatter))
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
        facts.append(f"takt {formatter.with_output(formatter.takt)}")
    if result.solver is not None:
        facts.append(f"searched with {result.solver}")
    # A user who names no problem, and has a takt, knows a running line by no other name.
    is_running = why and formatter.problem.declared.feasibility_only
    chosen = "A running line" if is_running else f"Problem {result.problem}"
    chosen += f" ({why}):" if why else ":"
    return sentence([chosen, "; ".join(facts) + ".", *result.notes])


def _products(formatter: Formatter) -> str:
    products, mix = formatter.line.products, formatter.line.mix
    if mix is None:
        return f"products {name_some(products)}, each at full pace"
    return f"a mix of {name_some(f'{percent(mix[each])} {each}' for each in products)}"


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
    before: Balance | None = None,
) -> Iterator[Table | str]:
    """Yield a table of the stations, a sentence on the whole line, and its `details`.

    The stations have the line's names, unless other `names` are given. A table with `drifted`
    times is part of a proof, which the details would interrupt, so they are then left out.
    """
    names = names or formatter.line.station_names
    columns = _columns(formatter, balance, drifted, formatter.counts_loads)
    yield _table(formatter, title, balance, columns, names)
    if words := _line_summary(formatter, balance, names):
        yield words
    if drifted is None:
        yield from details(formatter, balance, names, before)


def details(
    formatter: Formatter, balance: Balance, names: Sequence[str] = (), before: Balance | None = None
) -> Iterator[Table | str]:
    """Yield the stations by product, and the forecast, beside that of a balance `before`."""
    names = names or formatter.line.station_names
    yield from product_tables(formatter, balance, names)
    yield from forecast(formatter, balance, names, before)


def rival_table(formatter: Formatter, rival: Balance, drifted: Times | None) -> Table:
    """List a rival's stations, at the nominal and the drifted times."""
    columns = _columns(formatter, rival, drifted, with_room=False)
    return _table(formatter, "Rival", rival, columns, formatter.line.station_names)


def _line_summary(formatter: Formatter, balance: Balance, names: Sequence[str]) -> str:
    """State the takt or cycle time, the efficiency and the bottleneck, or else the terms."""
    measures = formatter.measures(balance)
    if measures is None and formatter.problem.has_lazy_terms:
        path = list(formatter.problem.longest_term(balance, formatter.times).coefficients)
        named = ", ".join(map(formatter.task, path[:_MOST_ON_A_PATH]))
        rest = f" and {len(path) - _MOST_ON_A_PATH:,} more" * (len(path) > _MOST_ON_A_PATH)
        return f"The {formatter.noun} is the length of the path {named}{rest}." * bool(path)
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
        facts.append(f"efficiency {_efficiency(formatter, balance, loads, pace)}")
    at = "" if formatter.takt is None else f", at {formatter.time(largest)}"
    output = formatter.output(largest)
    told = f"{', '.join(facts)}. Bottleneck: {bottleneck}{at}."
    return sentence([told, output and f"That pace gives {output}.", formatter.margin_key])


def _efficiency(
    formatter: Formatter, balance: Balance, paces: Sequence[Fraction], pace: Fraction
) -> str:
    """Return the share of the people's time that is work, or its range over the products."""
    by_product = formatter.paces(balance) if formatter.line.products else None
    rows = [[f.at(formatter.times) for f in own] for own in zip(*by_product or (), strict=True)]
    work = [
        sum(x * crew_of(s) for x, s in zip(row, balance, strict=True))
        for row in rows or [list(paces)]
    ]
    least, most = (percent(each / (pace * head_count(balance))) for each in (min(work), max(work)))
    return most if least == most else f"{least} to {most} by product"


def _columns(
    formatter: Formatter, balance: Balance, drifted: Times | None, with_room: bool
) -> dict[str, list[str]]:
    """Return the loads, paces, idle times and margins. Each is that of the worst product."""
    if (measures := formatter.measures(balance)) is None:
        return {}
    words = formatter.time if formatter.counts_loads else formatter.number
    by_product = formatter.paces(balance) if formatter.problem.has_paces else None
    groups = (by_product or [[each] for each in measures])[:_MOST_ROWS]
    values = [each.at(formatter.times) for each in measures]
    columns = {"Load" if formatter.counts_loads else "Term": list(map(words, values[:_MOST_ROWS]))}
    if by_product and formatter.line.max_crew > 1:
        loads = (
            pace * crew_of(own) for pace, own in zip(values, balance[:_MOST_ROWS], strict=False)
        )
        columns = {"Load": list(map(words, loads)), "Pace": columns["Load"]}
    if with_room:
        level = max(values) if formatter.takt is None else formatter.takt
        ball = formatter.ball.around(balance)

        def margin(group: Sequence[Affine]) -> str:
            room = [(level - each.at(formatter.times), each.coefficients) for each in group]
            if any(idle < 0 for idle, _ in room):
                return "over"
            return formatter.margin(min(ball.drift_to_gain(*each, strictly=True) for each in room))

        columns["Idle"] = [words(level - value) for value in values[:_MOST_ROWS]]
        columns["Margin"] = list(map(margin, groups))
    if drifted is not None:
        columns["Drifted"] = [words(largest_value(group, drifted)) for group in groups]
    return columns


def _table(
    formatter: Formatter,
    title: str,
    balance: Balance,
    columns: dict[str, list[str]],
    names: Sequence[str],
) -> Table:
    line = formatter.line
    if key := options_key(balance):
        options = [str(option_of(station)) for station in balance[:_MOST_ROWS]]
        columns = {"Crew" if key == "crews" else "Option": options, **columns}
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
