"""The report on a balance at times that were measured again."""

from collections.abc import Iterator
from decimal import ROUND_UP
from fractions import Fraction

from stabrad._model.instance import Instance
from stabrad._model.tasks import name_some, station_name, station_names, the_stations
from stabrad._reports.answers import rebalance
from stabrad._reports.blocks import Block, Headline, Table
from stabrad._reports.formatter import Formatter
from stabrad._reports.lines.forecast import forecast, without_deviation
from stabrad._reports.stations import setting
from stabrad._reports.words import capitalised, counted, sentence
from stabrad._results.time_study import NewTime, TimeStudyResult

_MOST_ROWS = 500


def time_study_report(line: Instance, result: TimeStudyResult, why: str = "") -> Iterator[Block]:
    """Yield the verdict, the drift against the radius, the stations, and what to move."""
    formatter = Formatter(line, result)
    yield Headline(_headline(formatter, result))
    yield sentence([_drift(formatter, result), _radius(formatter, result)])
    if words := sentence(
        [_used_up(formatter, result), _objective(formatter, result), _output(formatter, result)]
    ):
        yield words
    yield setting(formatter, result, why)
    yield _times_table(formatter, result)
    if any(each.deviation is not None for each in result.new_times):
        yield _as_spread(result.updated(line))
    if any(each.before != each.after or each.is_used_up for each in result.slack):
        yield _slack_table(formatter, result)
    yield from _moves(result.updated(line), result)


def is_taken(result: TimeStudyResult) -> bool:
    """Tell whether the problem takes the new times. If not, there is no optimum and no step."""
    return bool(result.rebalance or result.optimum or result.is_best)


def _as_spread(updated: Instance) -> str:
    told = (
        "The standard deviations can be the tasks' spread: --out writes them into the plan, "
        "where a later command takes them with --column 'spread=Standard deviation'."
    )
    if missing := without_deviation(updated):
        verb = "has" if missing == 1 else "have"
        told += f" That needs one for every manual task, and {missing:,} still {verb} none."
    return told


def _headline(formatter: Formatter, result: TimeStudyResult) -> str:
    keeps = "its takt" if formatter.line.cycle_time is not None else "its limits"
    parts = []
    if result.makes_takt is not None:
        parts.append(f"still makes {keeps}" if result.makes_takt else f"misses {keeps}")
    is_broken = result.makes_takt is False and formatter.problem.limit_shape != "none"
    if not formatter.problem.declared.feasibility_only and not is_broken:
        state = {True: "is", False: "is not", None: "may or may not be"}[result.is_best]
        held = result.radius.status not in ("not_optimal", "infeasible")
        state = {"is": "is still", "is not": "is no longer"}.get(state, state) if held else state
        parts.append(f"{state} {formatter.holding(result.radius.tolerance)}")
    is_mixed = result.makes_takt != result.is_best
    return f"At the new times, the balance {(', but ' if is_mixed else ' and ').join(parts)}"


def _drift(formatter: Formatter, result: TimeStudyResult) -> str:
    changed = [each for each in result.new_times if each.new != each.old]
    if not changed:
        return "No time has changed."
    ball = formatter.ball.around(result.balance)
    told = f"{capitalised(counted(len(changed), 'time'))} changed"
    if fixed := [formatter.task(e.key, "task ") for e in changed if not ball.weight(e.key)]:
        which = "has" if len(fixed) == 1 else "have"
        return (
            f"{told}. Of those, {name_some(fixed, 5)} {which} a time that was taken to be fixed, "
            "so the change is outside every ball, and no radius covers it."
        )
    furthest = max(changed, key=lambda each: abs(each.new - each.old) / ball.weight(each.key))
    budget = "" if ball.gamma is None else f" under a gamma of {formatter.number(ball.gamma)}"
    return (
        f"{told}, by a drift of {formatter.drift(result.drift, ROUND_UP)}{budget}; "
        f"{formatter.task(furthest.key, 'task ')} moved furthest."
    )


def _radius(formatter: Formatter, result: TimeStudyResult) -> str:
    radius = result.radius
    if radius.status in ("infeasible", "not_optimal"):
        state = formatter.holding(radius.tolerance) if radius.status != "infeasible" else "feasible"
        return f"The balance was not {state} at the old times, so it had no radius."
    if isinstance(result.drift, float):
        return ""
    noun = "takt margin" if formatter.problem.declared.feasibility_only else "stability radius"
    if radius.radius is not None:
        size = f", which is {formatter.drift(radius.radius)}"
    elif result.inside_radius:
        size = f", which is at least {formatter.drift(radius.lower or Fraction(0))}"
    else:
        is_known = isinstance(radius.upper, Fraction)
        size = f", which is at most {formatter.drift(radius.upper or 0, ROUND_UP)}" * is_known
    if result.inside_radius is None:
        return f"The time ran out before it was proved whether that is inside the {noun}{size}."
    holds = " The balance holds all the same, as this drift is not the worst of its size."
    told = f"That is {'inside' if result.inside_radius else 'outside'} the {noun}{size}."
    return told + holds * bool(result.is_best and not result.inside_radius)


def _used_up(formatter: Formatter, result: TimeStudyResult) -> str:
    before = {each.station for each in result.slack if each.before < 0}
    now = dict.fromkeys(each.station for each in result.slack if each.is_used_up)
    names = formatter.line.station_names
    fresh = [station_name(names, k) for k in now if k not in before]
    still = [station_name(names, k) for k in now if k in before]
    used = f"used up {'their' if fresh[1:] else 'its'} slack"
    over = f"{'were' if still[1:] else 'was'} over already"
    return sentence(
        f"{capitalised(the_stations(own))} {words}."
        for own, words in [(fresh, used), (still, over)]
        if own
    )


def _objective(formatter: Formatter, result: TimeStudyResult) -> str:
    old, optimum = result.radius.objective, result.optimum
    if old is None or optimum is None:
        return ""
    show = formatter.objective_with_output
    went = (
        f"stays {show(old)}"
        if old == result.objective
        else f"goes from {show(old)} to {show(result.objective)}"
    )
    told = f"The {formatter.noun} {went}."
    if optimum.objective is None or optimum.objective == result.objective:
        return told
    best = "The best balance" if optimum.status == "exact" else "The best balance found"
    return f"{told} {best} now has {show(optimum.objective)}."


def _output(formatter: Formatter, result: TimeStudyResult) -> str:
    """Say how fast a line with a takt can run, where that is not its objective."""
    takt = formatter.takt
    if takt is None or not result.slack or formatter.objective_is_time:
        return ""
    before = takt - min(each.before for each in result.slack)
    after = takt - min(each.after for each in result.slack)
    if before == after:
        return f"The slowest pace stays {formatter.with_output(after)}."
    paces = f"{formatter.with_output(before)} to {formatter.with_output(after)}"
    return f"The slowest pace goes from {paces}."


def _times_table(formatter: Formatter, result: TimeStudyResult) -> Table:
    shown = result.new_times[:_MOST_ROWS]
    columns = {
        "Task": [formatter.task(each.key) for each in shown],
        "Old": [formatter.time(each.old) for each in shown],
        "New": [formatter.time(each.new) for each in shown],
        "Change": [_change(formatter, each) for each in shown],
    }
    if any(each.readings > 1 for each in shown):
        columns["Readings"] = [str(each.readings) for each in shown]
        columns["Std dev"] = [
            "" if e.deviation is None else formatter.time(e.deviation) for e in shown
        ]
    rows = list(zip(*columns.values(), strict=True))
    return Table(tuple(columns), rows, range(1, len(columns)), len(result.new_times) - len(rows))


def _change(formatter: Formatter, time: NewTime) -> str:
    change = time.new - time.old
    size = formatter.time(abs(change))
    if formatter.relative and time.old:
        size = formatter.drift(abs(change) / time.old, ROUND_UP)
    sign = "+" if change > 0 else "-" * (change < 0)
    return "~" * size.startswith("~") + sign + size.lstrip("~")


def _slack_table(formatter: Formatter, result: TimeStudyResult) -> Table:
    """List the stations whose idle time has changed or is used up."""
    every = [each for each in result.slack if each.before != each.after or each.is_used_up]
    shown, names = every[:_MOST_ROWS], formatter.line.station_names
    columns = {"Station": [station_name(names, each.station) for each in shown]}
    if any(each.product for each in shown):
        columns["Product"] = [each.product or "" for each in shown]
    words = formatter.time if formatter.counts_loads else formatter.number
    columns["Idle before"] = [words(each.before) for each in shown]
    columns["Idle now"] = [words(each.after) for each in shown]
    columns["Slack"] = ["over" if e.after < 0 else "used up" * e.is_used_up for e in shown]
    rows = list(zip(*columns.values(), strict=True))
    numeric = range(len(columns) - 3, len(columns) - 1)
    return Table(tuple(columns), rows, numeric, len(every) - len(rows))


def _moves(updated: Instance, result: TimeStudyResult) -> Iterator[Block]:
    steps = result.rebalance
    if is_taken(result) and not (steps and steps.steps):
        names = station_names(updated.station_names, len(result.balance))
        yield from forecast(Formatter(updated, result), result.balance, names)
    if steps is None:
        return
    formatter = Formatter(updated, steps)
    remarks = rebalance.distance_from_best(formatter, steps), rebalance.unproved(steps)
    yield sentence([f"{rebalance.headline(formatter, steps)}.", *remarks])
    if steps.steps:
        yield rebalance.steps_table(formatter, steps)
        yield from rebalance.moves_and_stations(formatter, steps)
