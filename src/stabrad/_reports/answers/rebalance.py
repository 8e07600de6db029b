"""The report on the steps from a balance in use."""

from collections.abc import Iterator
from fractions import Fraction

from stabrad._model.instance import Instance
from stabrad._model.tasks import name_some
from stabrad._reports.answers.takt import no_move_helps
from stabrad._reports.blocks import Block, Headline, Table
from stabrad._reports.formatter import Formatter
from stabrad._reports.stations import setting, stations
from stabrad._reports.words import counted, sentence
from stabrad._results.rebalance import Move, RebalanceResult, RebalanceStep

_MOST_MOVES_TOLD = 60


def rebalance_report(instance: Instance, result: RebalanceResult, why: str = "") -> Iterator[Block]:
    """Yield the steps, the moves of each in words, and the stations after the last."""
    formatter = Formatter(instance, result)
    yield Headline(headline(formatter, result))
    fault = f"As it stands, {result.start_fault}." if result.start_fault else ""
    if formatter.problem.declared.feasibility_only:
        fault = sentence([fault, no_move_helps(formatter, result.stations)])
    if words := sentence([fault, distance_from_best(formatter, result), unproved(result)]):
        yield words
    yield setting(formatter, result, why)
    if not result.steps:
        return
    yield steps_table(formatter, result)
    plans = [step for step in result.steps if step.moved or step.placed]
    if len(plans) > 1:
        yield "Each step starts from the balance in use, not from the step before it."
    for step in plans:
        todo = "; ".join(instructions(formatter, result, step))
        yield f"{counted(step.moves, 'move')}: {todo}."
    last = result.steps[-1]
    title = f"After {counted(last.moves, 'move')}" if last in plans else "Station"
    yield from stations(formatter, last.balance, title)


def headline(formatter: Formatter, result: RebalanceResult) -> str:
    """Say in one line what the last step reaches."""
    reach = counted(result.max_moves, "move")
    if result.status == "infeasible":
        is_hopeless = result.best is None and result.best_is_proved
        return "No balance is feasible" if is_hopeless else f"No feasible balance is within {reach}"
    if not result.steps:
        return f"Stopped before a feasible balance within {reach} was found"
    last, proof = result.steps[-1], "exact" if result.status == "exact" else "not exact"
    if not last.moves and not result.start_fault:
        found = "is" if result.status == "exact" else "was found"
        return f"Keep your balance: no better one {found} within {reach}"
    return f"With {counted(last.moves, 'move')}: {outcome(formatter, last)}, {proof}"


def outcome(formatter: Formatter, step: RebalanceStep) -> str:
    """Return a step's objective and margin, as far as the problem has them."""
    parts = (
        []
        if formatter.problem.declared.feasibility_only
        else [f"{formatter.noun} {formatter.objective(step.objective)}"]
    )
    if step.margin is not None:
        parts.append(f"takt margin {formatter.drift(step.margin)}")
    return " and ".join(parts)


def steps_table(formatter: Formatter, result: RebalanceResult) -> Table:
    """List the steps, without the columns that would tell nothing."""
    steps = result.steps
    columns = {"Moves": [str(step.moves) for step in steps]}
    if not formatter.problem.declared.feasibility_only:
        columns[formatter.noun.capitalize()] = [
            formatter.objective(step.objective) for step in steps
        ]
    if any(step.margin is not None for step in steps):
        margins = (step.margin or Fraction(0) for step in steps)
        columns["Takt margin"] = list(map(formatter.drift, margins))
    is_resized = any(len(step.balance) != len(result.start) for step in steps)
    if is_resized and "Number of stations" not in columns:
        columns["Stations"] = [str(len(step.balance)) for step in steps]
    if result.status != "exact":
        columns["Proved best"] = ["yes" if result.is_proved(step) else "no" for step in steps]
    return Table(tuple(columns), list(zip(*columns.values(), strict=True)), range(len(columns)))


def instructions(formatter: Formatter, result: RebalanceResult, step: RebalanceStep) -> list[str]:
    """Return what to do for a step, with the stations numbered as in the balance in use."""
    numbers = range(1, len(result.start) + 1)
    closed = sorted(set(numbers).difference(step.origins))
    todo = [f"close station{'s'[: len(closed) - 1]} {name_some(closed)}"] if closed else []
    moves = [*step.moved, *step.placed]
    todo += [move_words(formatter, step, move) for move in moves[:_MOST_MOVES_TOLD]]
    if len(moves) > _MOST_MOVES_TOLD:
        todo.append(f"and {len(moves) - _MOST_MOVES_TOLD:,} more, which --json lists")
    if any(origin not in (None, k) for k, origin in enumerate(step.origins, 1)):
        todo.append(f"then number the stations 1 to {len(step.balance)}")
    return todo


def move_words(formatter: Formatter, step: RebalanceStep, move: Move) -> str:
    """Return one move, such as "move fit the axle from station 2 to 3 (task 7)"."""
    task, origin = move.task, step.origins[move.to_station - 1]
    name = formatter.line.names.get(task) or formatter.task(task, "task ")
    which = f" (task {task})" * (formatter.line.names.get(task, str(task)) != str(task))
    if move.from_station is None:
        return f"put {name} into {f'station {origin}' if origin else _opened(step, move)}{which}"
    return f"move {name} from station {move.from_station} to {origin or _opened(step, move)}{which}"


def _opened(step: RebalanceStep, move: Move) -> str:
    before = [origin for origin in step.origins[: move.to_station] if origin is not None]
    place = f"after {before[-1]}" if before else "at the start"
    is_only = step.origins.count(None) == 1
    return f"a new station {place}" if is_only else f"the new station {move.to_station} ({place})"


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
