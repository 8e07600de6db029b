"""What the reports of all results share: the setting, and tables of stations."""

from collections.abc import Collection, Iterator, Mapping

from stabrad._model.instance import Instance
from stabrad._model.tasks import Balance, Task
from stabrad._model.times import Times
from stabrad._reports.blocks import Table
from stabrad._reports.words import counted, decimal, sentence
from stabrad._results.results import Result

_MOST_NAMES = 200
# Laying out more names than this would take a noticeable part of a time limit.
_MOST_NAMES_IN_ALL = 2_000


def setting(instance: Instance, result: Result, why: str) -> str:
    """Say which problem was solved, why that one, and on what."""
    facts = [f"{counted(len(instance.times), 'task')}, {len(result.manual):,} of them manual"]
    if 0 < len(result.manual) < len(instance.times):
        facts[0] += " (*)"
    if result.stations is not None:
        facts.append(counted(result.stations, "station"))
    if result.cycle_time is not None:
        facts.append(f"cycle time {decimal(result.cycle_time)}")
    if result.rules:
        facts.append("under rules")
    if isinstance(result.admissible, tuple):
        facts.append(f"judged among {counted(len(result.admissible), 'admissible balance')}")
    chosen = f"Problem {result.problem}{f' ({why})' if why else ''}:"
    return sentence([chosen, "; ".join(facts) + ".", *result.notes])


def found_stations(instance: Instance, balance: Balance | None) -> Iterator[Table | str]:
    """Yield the balance that an answer is about, unless it is the user's own."""
    if balance is not None and instance.balance is None:
        yield "No balance was given, so this is about the best one found:"
        yield station_table("Station", balance, instance.manual, {"Load": instance.times})


def station_table(
    title: str, balance: Balance, manual: Collection[Task], loads: Mapping[str, Times]
) -> Table:
    """List the stations, with a column of loads for each set of times."""
    # Marking every task would tell nothing.
    marked = set(manual) if len(manual) < sum(map(len, balance)) else set()
    most = _MOST_NAMES
    if sum(map(len, balance)) > _MOST_NAMES_IN_ALL:
        most = min(most, max(10, _MOST_NAMES_IN_ALL // len(balance)))

    def names(station: tuple[Task, ...]) -> str:
        shown = [f"{task}*" if task in marked else str(task) for task in station[:most]]
        if len(station) > most:
            shown.append(f"and {len(station) - most:,} more")
        return ", ".join(shown) or "(idle)"

    rows = [
        (str(number), *(decimal(times.load(station)) for times in loads.values()), names(station))
        for number, station in enumerate(balance, 1)
    ]
    return Table((title, *loads, "Tasks"), rows, range(len(loads) + 1))
