"""The report on a stability radius."""

import math
from collections.abc import Iterator
from decimal import ROUND_UP
from fractions import Fraction

from stabrad._model.instance import Instance
from stabrad._model.numbers import Drift
from stabrad._model.tasks import Balance, Task, name_some
from stabrad._reports.answers.solution import NO_BALANCE
from stabrad._reports.answers.takt import limits_in_words, takt_report
from stabrad._reports.blocks import Block, Headline, Table
from stabrad._reports.findings import loss_by_speed
from stabrad._reports.formatter import Formatter
from stabrad._reports.lines.crews import crew_changes
from stabrad._reports.lines.forecast import brief_forecast
from stabrad._reports.stations import details, rival_table, setting, stations
from stabrad._reports.words import capitalised, sentence
from stabrad._results.results import Parts, RadiusResult, Witness

_FEW = 6
_CHOSEN = (
    "No balance was given, so this is about one that the search chose. "
    "'stabrad stablest' may find a more stable one."
)


def radius_report(instance: Instance, result: RadiusResult, why: str = "") -> Iterator[Block]:
    """Yield the radius, its meaning, the stations, and how the balance is lost."""
    formatter = Formatter(instance, result)
    if formatter.problem.declared.feasibility_only:
        yield from takt_report(formatter, result, why, is_given=instance.balance is not None)
        return
    yield Headline(_headline(formatter, result))
    if result.balance is None or result.objective is None:
        yield setting(formatter, result, why)
        return
    yield sentence([_meaning(formatter, result), _CHOSEN * (instance.balance is None)])
    if formatter.takt is not None:
        yield from filter(None, [brief_forecast(formatter, result.balance)])
    yield f"{setting(formatter, result, why)} {objective_and_tolerance(formatter, result)}"
    if result.parts is not None:
        yield sentence(
            [_parts(formatter, result.parts), limits_in_words(formatter, result.balance)]
        )
    elif result.status == "infeasible":
        yield limits_in_words(formatter, result.balance)
    yield from stations_and_loss(formatter, result)
    if result.witness is not None and result.upper is not None:
        yield from details(formatter, result.balance)


def objective_and_tolerance(formatter: Formatter, result: RadiusResult) -> str:
    """State both, and that a tolerance does nothing where that is so."""
    told = formatter.stated(result.objective or Fraction(0))
    if not result.tolerance:
        return told
    told = f"{told.removesuffix('.')}, tolerance {formatter.objective(result.tolerance)}"
    is_void = formatter.counts_stations and result.tolerance < 1
    return f"{told}{f', which is less than a {formatter.head} and changes nothing' * is_void}."


def stations_and_loss(formatter: Formatter, result: RadiusResult) -> Iterator[Table | str]:
    """Yield the stations of a result's balance, then how it is lost, and to which rival."""
    assert result.balance is not None
    witness = result.witness
    is_drifted = witness is not None and result.upper is not None
    yield from stations(
        formatter, result.balance, drifted=witness.times if witness and is_drifted else None
    )
    if witness is not None and is_drifted:
        yield _loss(formatter, result, witness)
    if witness is not None and witness.rival is not None:
        yield rival_table(formatter, witness.rival, witness.times if is_drifted else None)
        yield from filter(None, [crew_changes(formatter, result.balance, witness.rival)])


def _headline(formatter: Formatter, result: RadiusResult) -> str:
    if result.balance is None:
        return NO_BALANCE[result.status]
    if result.status == "infeasible":
        return "No radius: the balance is infeasible"
    if result.upper is None:
        return f"No radius: the balance is not {formatter.holding(result.tolerance)}"
    if result.status == "exact":
        return f"Stability radius: {formatter.drift(result.upper)}, exact"
    bounds = [] if result.lower is None else [f"at least {formatter.drift(result.lower)}"]
    bounds += (
        [] if result.upper == math.inf else [f"at most {formatter.drift(result.upper, ROUND_UP)}"]
    )
    return f"Stability radius: {' and '.join(bounds) or 'no bound yet'}, not exact"


def _meaning(formatter: Formatter, result: RadiusResult) -> str:
    if result.status == "infeasible":
        return (
            f"{capitalised(overloaded(formatter, result.witness))} at the nominal times. "
            "'stabrad rebalance' finds the fewest moves that mend it."
        )
    if result.gap is not None:
        return (
            f"The rival below is better by {formatter.amount(result.gap)} at the nominal times. "
            "'stabrad rebalance' finds the few moves that gain most, and 'stabrad regret' what "
            "drift can cost if you keep yours. To accept that lead, give a --tolerance above it."
        )
    if result.status != "exact":
        stopped = "The search stopped early; a longer --time-limit may close the bounds."
        if result.lower is None:
            return f"The balance is not yet proved {formatter.holding(result.tolerance)}. {stopped}"
        return sentence([promise(formatter, result) if result.lower else "", stopped])
    if result.lower:
        return sentence(
            [promise(formatter, result), loss_by_speed(formatter, result, "The loss beyond that")]
        )
    faster = loss_by_speed(formatter, result, "That loss")
    return sentence([why_zero(formatter, result), faster, _way_past_zero(formatter, result)])


def promise(formatter: Formatter, result: RadiusResult, subject: str = "The balance") -> str:
    """Say what a positive lower bound guarantees."""
    holds = formatter.holding(result.tolerance)
    if not isinstance(result.lower, Fraction):
        return f"{subject} stays {holds} however far the manual tasks' times drift."
    bound = "at most" if result.ball == "closed" and result.status == "exact" else "less than"
    how = ", all at once and independently" * (formatter.ball.gamma is None)
    moves = formatter.each_moves(bound, result.lower)
    return f"{subject} stays {holds} as long as {moves}, up or down{how}."


def _parts(formatter: Formatter, parts: Parts) -> str:
    def until(drift: Drift) -> str:
        return "at any drift" if drift == math.inf else f"up to a drift of {formatter.drift(drift)}"

    rivals = "It is not yet known how far it keeps its rivals off."
    if parts.optimality is not None:
        rivals = f"It keeps its rivals off {until(parts.optimality)}."
    elif parts.optimality_lower is not None:
        rivals = f"It keeps its rivals off at least {until(parts.optimality_lower)}."
    binds = {"boundary": "The boundary at zero", None: ""}.get(parts.binds, parts.binds) or ""
    feasible = f"The balance is feasible {until(parts.feasibility)}."
    return sentence([feasible, rivals, binds and f"{binds.capitalize()} sets the radius."])


def why_zero(formatter: Formatter, result: RadiusResult) -> str:
    """Say why a radius is 0."""
    witness = result.witness
    if witness is not None and witness.task is not None:
        task = formatter.task(witness.task, "Task ")
        return f"{task} takes no time, so it has no room to drift within the non-negative times."
    if witness is not None and witness.cause == "overload":
        station = (
            capitalised(formatter.station(witness.station)) if witness.station else "The balance"
        )
        return f"{station} is exactly at its limit, so the least delay overloads it."
    if result.tolerance:
        return "A rival is already better by exactly the tolerance, so the least drift is enough."
    return "Another balance is just as good, and the least drift puts it ahead by a hair."


def _way_past_zero(formatter: Formatter, result: RadiusResult) -> str:
    cause = result.witness.cause if result.witness else ""
    if cause == "overload":
        return (
            "'stabrad rebalance' finds the few moves that make most room, and a looser limit, "
            "such as a longer --cycle-time, makes some."
        )
    if cause != "rival" or formatter.problem.term_shape == "constant":
        return ""
    if result.tolerance:
        return "A larger tolerance gives a positive radius."
    return (
        "That is usual with whole-number times. To ask how far times can drift before a rival "
        "wins by a margin that matters, use --tolerance, as in --tolerance 2%."
    )


def overloaded(formatter: Formatter, witness: Witness | None) -> str:
    """Say which limit a witness breaks."""
    if witness is None or witness.station is None:
        return "the balance breaks a limit"
    return f"{formatter.station(witness.station)} is overloaded"


def _loss(formatter: Formatter, result: RadiusResult, witness: Witness) -> str:
    if witness.task is not None:
        task = formatter.task(witness.task, "task ")
        return f"Drifted: {task} reaches zero, which the ball may not pass with --inside."
    outcome = overloaded(formatter, witness)
    if witness.rival is not None:
        margin = f" by more than {formatter.amount(result.tolerance)}" if result.tolerance else ""
        beaten = formatter.station(witness.station) if witness.station else "the balance"
        outcome = f"this rival beats {beaten}{margin}"
    how = drifted(formatter, witness, result.balance or ())
    return f"{how} Then {outcome}{':' if witness.rival else '.'}"


def drifted(formatter: Formatter, witness: Witness, balance: Balance) -> str:
    """Say how the times of a witness differ from the nominal ones, if they do."""
    now, then, ball = witness.times, formatter.times, formatter.ball.around(balance)
    changes = {key: now.units[key] * then.scale - then.units[key] * now.scale for key in now}
    longer = [key for key, change in changes.items() if change > 0]
    shorter = [key for key, change in changes.items() if change < 0]
    moves = [_taking(formatter, longer, "longer")] if longer else []
    if len(shorter) > _FEW and len(longer) + len(shorter) == len(ball.moving):
        moves.append(f"all {'other ' if longer else ''}{formatter.drifting} tasks take less time")
    elif shorter:
        moves.append(_taking(formatter, shorter, "less time"))
    reach = f"each by up to {formatter.drift(ball.distance(now), ROUND_UP)}"
    return f"Drifted: {' and '.join(moves)}, {reach}." if moves else ""


def _taking(formatter: Formatter, tasks: list[Task], way: str) -> str:
    if len(tasks) == 1:
        return f"{formatter.task(tasks[0], 'task ')} takes {way}"
    return f"tasks {name_some(map(formatter.task, tasks))} take {way}"
