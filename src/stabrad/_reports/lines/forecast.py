"""The chances of overrunning, which rest on an assumption and are kept apart from all proofs."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from stabrad._analyses.overruns import Chances, overrun_chances
from stabrad._model.errors import StabradError
from stabrad._model.instance import Instance, manual_tasks
from stabrad._model.lines.time_names import by_task
from stabrad._model.tasks import Balance, station_name, station_names, the_station
from stabrad._reports.blocks import Table
from stabrad._reports.formatter import Formatter
from stabrad._reports.units import chance
from stabrad._reports.words import counted, sentence

ASSUMPTION = "independent, normal task times"


def chances(
    formatter: Formatter, balance: Balance, level: Fraction | None = None
) -> Chances | None:
    """Return the chances of passing a level, by default the takt or else the cycle time."""
    if formatter.line.deviations is None or (own := formatter.level(balance)) is None:
        return None
    return overrun_chances(formatter.line, balance, own if level is None else level)


def measurable(formatter: Formatter, in_use: Balance | None) -> Balance | None:
    """Return a balance in use, unless the plugin cannot count it, as it has too many stations."""
    try:
        return in_use if in_use and formatter.measures(in_use) else None
    except StabradError:
        return None


def weakest(formatter: Formatter, found: Chances, names: Sequence[str] = ()) -> str:
    """Return a clause on the station that overruns most often."""
    share = chance(max(found.stations))
    if share.startswith("<"):
        return "no station overruns on as many as 0.1% of its pieces"
    place = the_station(station_name(names or formatter.line.station_names, found.weakest))
    share = "over 99%" if share.startswith(">") else f"about {share}"
    return f"{place} overruns on {share} of its pieces"


def brief_forecast(formatter: Formatter, balance: Balance) -> str:
    """Return one sentence on the weakest station, to stand near a margin."""
    if (found := chances(formatter, balance)) is None:
        return ""
    return f"Forecast, not proved: with {ASSUMPTION}, {weakest(formatter, found)}."


def forecast(
    formatter: Formatter, balance: Balance, names: Sequence[str], before: Balance | None = None
) -> Iterator[Table | str]:
    """Yield each station's chance of overrunning, beside that in the balance `before`, if any.

    The stations before have the line's names. Without a takt, both are held to the cycle time
    before, since against its own every bottleneck overruns half of the time.
    """
    if formatter.line.deviations is None:
        return
    before = measurable(formatter, before)
    level = formatter.level(before or balance)
    if level is None or (found := chances(formatter, balance, level)) is None:
        return
    columns = {"Chance of overrunning": _by_name(names, found)}
    anywhere = [chance(found.anywhere)]
    if before and (earlier := chances(formatter, before)):
        columns = {
            "Chance before": _by_name(formatter.line.station_names, earlier),
            "Chance after": columns["Chance of overrunning"],
        }
        anywhere.insert(0, chance(earlier.anywhere))
    yield _meaning(formatter, level)
    called = dict.fromkeys(name for column in reversed(columns.values()) for name in column)
    rows = [(name, *(column.get(name, "") for column in columns.values())) for name in called]
    yield Table(("Station", *columns), [*rows, ("any", *anywhere)], range(len(columns) + 1))


def _by_name(names: Sequence[str], found: Chances) -> dict[str, str]:
    called = station_names(names, len(found.stations))
    return dict(zip(called, map(chance, found.stations), strict=True))


def without_deviation(line: Instance) -> int:
    """Count the manual tasks that have no standard deviation."""
    return len(set(manual_tasks(line)) - by_task(line.deviations or (), line.tasks).keys())


def _meaning(formatter: Formatter, level: Fraction) -> str:
    line, limit = formatter.line, "the takt" if formatter.takt is not None else "a cycle"
    unknown = without_deviation(line)
    products = "Each chance is that of the worst product."
    if line.mix:
        products = "Each piece is one product, drawn from the mix; none makes up for another."
    return sentence(
        [
            f"Forecast, not proved: the share of pieces on which a station needs more than {limit}",
            f"of {formatter.time(level)}{' for each of its people' * (line.max_crew > 1)}.",
            f"It assumes {ASSUMPTION} with the standard deviations given, and no buffers.",
            products * bool(line.products),
            f"Without a standard deviation, and so taken as constant: "
            f"{counted(unknown, 'manual task')}." * bool(unknown),
        ]
    )
