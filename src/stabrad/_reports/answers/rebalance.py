"""The report on the steps from a balance in use."""

from collections.abc import Iterator
from fractions import Fraction

from stabrad._model.balances import homes
from stabrad._model.instance import Instance
from stabrad._model.lines.crews import head_count
from stabrad._model.tasks import (
    Task,
    continued_names,
    name_some,
    option_of,
    station_names,
    the_station,
    the_stations,
)
from stabrad._reports.blocks import Block, Headline, Listing, Table
from stabrad._reports.formatter import Formatter
from stabrad._reports.stations import setting, stations
from stabrad._reports.words import capitalised, counted, sentence
from stabrad._results.rebalance import RebalanceResult, RebalanceStep, Transfer

_MOST_MOVES_TOLD = 60
_PINS_COUNT_PLACES = (
    "A pin holds a task to a place, counted from the start of the line. It does not follow its "
    "station when an earlier one closes or opens. To allow for that, pin the task to the station "
    "before its own, or after it, as well."
)


def rebalance_report(instance: Instance, result: RebalanceResult, why: str = "") -> Iterator[Block]:
    """Yield the steps, the moves of each in words, and the stations after the last."""
    formatter = Formatter(instance, result)
    yield Headline(headline(formatter, result))
    fault = f"As it stands, {result.start_fault}." if result.start_fault else ""
    if words := sentence([fault, distance_from_best(formatter, result), unproved(result)]):
        yield words
    yield setting(formatter, result, why)
    is_resized = result.stations not in (None, len(result.start)) or result.max_crew > 1
    if is_resized and result.rules.stations and not result.pins_follow:
        yield _PINS_COUNT_PLACES
    if not result.steps:
        return
    yield steps_table(formatter, result)
    yield from moves_and_stations(formatter, result)


def moves_and_stations(
    formatter: Formatter, result: RebalanceResult
) -> Iterator[str | Listing | Table]:
    """Yield the moves of each step, and then the stations after the last."""
    plans = [step for step in result.steps if is_a_change(result, step)]
    if len(plans) > 1:
        yield "Each step starts from the balance in use, not from the step before it."
    for step in plans:
        yield Listing(f"{capitalised(effort(step))}:", instructions(formatter, result, step))
    last = result.steps[-1]
    title = f"After {effort(last, briefly=True)}" if last in plans else "Station"
    names = names_after(formatter, result, last)
    before = result.start if last in plans else None
    yield from stations(formatter, last.balance, title, names=names, before=before)


def is_a_change(result: RebalanceResult, step: RebalanceStep) -> bool:
    """Tell whether a step does anything to the tasks, the people or the options in use."""
    return bool(step.moved or step.placed or step.transfers or _switches(result, step))


def effort(step: RebalanceStep, briefly: bool = False) -> str:
    """Return what a step takes, such as "2 moves and 1 change of people"."""
    moves, people = counted(step.moves, "move"), sum(each.people for each in step.transfers)
    if not people or (briefly and step.moves):
        return moves
    changes = counted(people, "change")
    return changes if briefly else f"{moves} and " * bool(step.moves) + f"{changes} of people"


def headline(formatter: Formatter, result: RebalanceResult) -> str:
    """Say in one line what the last step reaches."""
    reach = counted(result.max_moves, "move")
    if result.status == "infeasible":
        is_hopeless = result.best is None and result.best_is_proved
        return "No balance is feasible" if is_hopeless else f"No feasible balance is within {reach}"
    if not result.steps:
        return f"Stopped before a feasible balance within {reach} was found"
    last, proof = result.steps[-1], "exact" if result.status == "exact" else "not exact"
    if not is_a_change(result, last) and not result.start_fault:
        found = "is" if result.status == "exact" else "was found"
        return f"Keep your balance: no better one {found} within {reach}"
    return f"With {effort(last)}: {outcome(formatter, last)}, {proof}"


def outcome(formatter: Formatter, step: RebalanceStep) -> str:
    """Return a step's objective and margin, as far as the problem has them."""
    parts = (
        []
        if formatter.problem.declared.feasibility_only
        else [f"{formatter.noun} {formatter.objective(step.objective)}"]
    )
    if step.margin is not None:
        parts.append(f"takt margin {formatter.drift(step.margin)}")
    elif output := formatter.output(_cycle_time(formatter, step)):
        parts[0] += f" ({output})"
    return " and ".join(parts)


def _cycle_time(formatter: Formatter, step: RebalanceStep) -> Fraction | None:
    """Return a step's objective if that is the pace of a line."""
    declared = formatter.problem.declared
    is_pace = declared.straight_line and declared.terms_are in ("station loads", "station paces")
    return step.objective if is_pace else None


def steps_table(formatter: Formatter, result: RebalanceResult) -> Table:
    """List the steps, without the columns that would tell nothing."""
    steps = result.steps
    columns = {"Moves": [str(step.moves) for step in steps]}
    if any(step.transfers for step in steps):
        columns["People changed"] = [str(sum(t.people for t in step.transfers)) for step in steps]
    if not formatter.problem.declared.feasibility_only:
        columns[formatter.noun.capitalize()] = [
            formatter.objective(step.objective) for step in steps
        ]
    if any(rates := [formatter.rate(_cycle_time(formatter, step)) for step in steps]):
        columns["Pieces an hour"] = rates
    if any(step.margin is not None for step in steps):
        margins = (step.margin or Fraction(0) for step in steps)
        columns["Takt margin"] = list(map(formatter.drift, margins))
    is_resized = any(len(step.balance) != len(result.start) for step in steps)
    if is_resized and "Number of stations" not in columns:
        columns["Stations"] = [str(len(step.balance)) for step in steps]
    people = [head_count(step.balance) for step in steps]
    is_restaffed = result.max_crew > 1 and set(people) != {head_count(result.start)}
    if is_restaffed and "Number of people" not in columns:
        columns["People"] = list(map(str, people))
    if result.status != "exact":
        columns["Proved best"] = ["yes" if result.is_proved(step) else "no" for step in steps]
    return Table(tuple(columns), list(zip(*columns.values(), strict=True)), range(len(columns)))


def names_after(formatter: Formatter, result: RebalanceResult, step: RebalanceStep) -> list[str]:
    """Return the names of a step's stations. Each keeps the one that it has now."""
    before = station_names(formatter.line.station_names, len(result.start))
    return continued_names(before, step.origins)


def instructions(
    formatter: Formatter, result: RebalanceResult, step: RebalanceStep, most: int = _MOST_MOVES_TOLD
) -> list[str]:
    """Return what to do for a step: its stations, its `most` first moves, and its people."""
    before = station_names(formatter.line.station_names, len(result.start))
    after, kept = continued_names(before, step.origins), set(step.origins)
    closed = [name for number, name in enumerate(before, 1) if number not in kept]
    opened = [
        f"{name} ({f'after {after[k - 1]}' if k else 'at the start'})"
        for k, name in enumerate(after)
        if step.origins[k] is None
    ]
    todo = [
        f"{verb} {the_stations(names)}"
        for verb, names in [("close", closed), ("open", opened)]
        if names
    ]
    for moves, noun in [(step.moved, "move"), (step.placed, "new task")]:
        # To leave out a single one would save no line.
        shown = moves if len(moves) <= most + 1 else moves[:most]
        for move in shown:
            source = move.from_station and before[move.from_station - 1]
            todo.append(
                _move_words(formatter, move.task, source or None, after[move.to_station - 1])
            )
        if len(shown) < len(moves):
            todo.append(f"and {counted(len(moves) - len(shown), f'more {noun}')}")
    todo += [_transfer_words(each, before, after) for each in step.transfers]
    todo += [
        f"give {the_station(after[k])} the option {option_of(step.balance[k])}"
        for k in _switches(result, step)
    ]
    return [*todo, *_shifted_pins(formatter, step, before, after)]


def _transfer_words(transfer: Transfer, before: list[str], after: list[str]) -> str:
    """Return a change of people, such as "move one person from station Cuffs to Collar"."""
    who = "one person" if transfer.people == 1 else f"{transfer.people} people"
    source, target = transfer.from_station, transfer.to_station
    if source is None:
        return f"add {who} at {the_station(after[(target or 0) - 1])}"
    if target is None:
        return f"free {who} from {the_station(before[source - 1])}"
    return f"move {who} from {the_station(before[source - 1])} to {after[target - 1]}"


def _switches(result: RebalanceResult, step: RebalanceStep) -> list[int]:
    """Return the indices of a step's stations that take another option, and not a crew."""
    return [
        k
        for k, (station, origin) in enumerate(zip(step.balance, step.origins, strict=True))
        if isinstance(option := option_of(station), str)
        and (origin is None or option != option_of(result.start[origin - 1]))
    ]


def _move_words(formatter: Formatter, task: Task, source: str | None, target: str) -> str:
    """Return one move, such as "move fit the axle from station 2 to 3 (task 7)"."""
    name = formatter.line.names.get(task) or formatter.task(task, "task ")
    which = f" (task {task})" * (formatter.line.names.get(task, str(task)) != str(task))
    if source is None:
        return f"put {name} into {the_station(target)}{which}"
    return f"move {name} from {the_station(source)} to {target}{which}"


def _shifted_pins(
    formatter: Formatter, step: RebalanceStep, before: list[str], after: list[str]
) -> Iterator[str]:
    """Warn of pinned tasks that come to another station, as one before theirs closes or opens."""
    pins, home = formatter.line.rules.stations, homes(step.balance)
    shifted = [
        f"{formatter.task(task, 'task ')} at {the_station(after[home[task]])}"
        for task, places in pins.items()
        if max(places) <= len(before) and after[home[task]] not in {before[k - 1] for k in places}
    ]
    if shifted:
        yield (
            "note that a pin counts places from the start of the line, "
            f"which now puts {name_some(shifted)}"
        )


def distance_from_best(formatter: Formatter, result: RebalanceResult) -> str:
    """Say how far the last step is from the best balance with any number of moves."""
    best, last = result.best, result.steps[-1] if result.steps else None
    if best is None:
        return ""
    if best == last:
        return "No number of moves does better." if result.best_is_proved else ""
    which = "The best balance of all" if result.best_is_proved else "The best balance found"
    moves = counted(best.moves, "move")
    told = f"{which} has {outcome(formatter, best)}; the one found takes {moves}."
    if last is None:
        return f"{told} Allow more with --max-moves."
    if last.objective > best.objective:
        above = formatter.amount(last.objective - best.objective)
        return f"{told} The last step is {above} above that."
    if isinstance(last.margin, Fraction) and isinstance(best.margin, Fraction):
        short = formatter.drift(best.margin - last.margin)
        return f"{told} The last step falls short of that by {short}."
    return told


def unproved(result: RebalanceResult) -> str:
    """Say what is not proved, if anything, and what would help."""
    if result.status != "bounded":
        return ""
    proved = "nothing is proved"
    if result.proved_moves is not None:
        proved = f"only up to {counted(result.proved_moves, 'move')} is all proved"
    return (
        f"The search stopped early, and {proved}. "
        f"--max-moves {result.max_moves} with a longer --time-limit may find better steps."
    )
