"""The report on a stability radius."""

import math
from collections.abc import Iterator
from fractions import Fraction

from stabrad._hooks.defaults import RUNNING_LINE
from stabrad._model.ball import DriftBall
from stabrad._model.instance import Instance
from stabrad._model.numbers import Drift
from stabrad._model.tasks import Task, name_some
from stabrad._reports.blocks import Block, Headline, Table
from stabrad._reports.solution import NO_BALANCE
from stabrad._reports.stations import setting, station_table
from stabrad._reports.takt import limits_report, takt_report
from stabrad._reports.words import both_ways, decimal, drift_words, each_moves, holding, sentence
from stabrad._results.results import Parts, RadiusResult, Witness

_FEW = 6


def radius_report(instance: Instance, result: RadiusResult, why: str = "") -> Iterator[Block]:
    """Yield the radius, its meaning, the stations, and how the balance is lost."""
    if result.problem == RUNNING_LINE:
        yield from takt_report(instance, result, why)
        return
    yield Headline(_headline(result))
    if result.balance is None or result.objective is None:
        yield setting(instance, result, why)
        return
    yield _meaning(result)
    allowance = f", tolerance {decimal(result.tolerance)}" if result.tolerance else ""
    yield f"{setting(instance, result, why)} Objective {decimal(result.objective)}{allowance}."
    if result.parts is not None:
        yield _parts(result.parts)
    yield from stations_and_loss(instance, result)
    yield from limits_report(instance, result)


def stations_and_loss(instance: Instance, result: RadiusResult) -> Iterator[Table | str]:
    """Yield the stations of a result's balance, then how it is lost, and to which rival."""
    assert result.balance is not None
    witness, loads = result.witness, {"Load": instance.times}
    if witness is not None and result.upper is not None:
        loads["Drifted"] = witness.times
    yield station_table("Station", result.balance, result.manual, loads)
    if witness is not None and result.upper is not None:
        yield _loss(instance, result, witness)
    if witness is not None and witness.rival is not None:
        yield station_table("Rival", witness.rival, result.manual, loads)


def _headline(result: RadiusResult) -> str:
    if result.balance is None:
        return NO_BALANCE[result.status]
    if result.status == "infeasible":
        return "No radius: the balance is infeasible"
    if result.upper is None:
        return "No radius: the balance is not optimal"
    if result.status == "exact":
        return f"Stability radius: {both_ways(result.upper)}, exact"
    bounds = [] if result.lower is None else [f"at least {both_ways(result.lower)}"]
    bounds += [] if result.upper == math.inf else [f"at most {both_ways(result.upper)}"]
    return f"Stability radius: {' and '.join(bounds) or 'no bound yet'}, not exact"


def _meaning(result: RadiusResult) -> str:
    if result.status == "infeasible":
        return f"{overloaded(result.witness).capitalize()} at the nominal times."
    if result.gap is not None:
        return (
            f"The rival below is better by {both_ways(result.gap)} at the nominal times. Ask "
            "'stabrad stablest' for the best balance to switch to, or 'stabrad regret' what drift "
            "can cost if you keep yours, or allow the gap with --tolerance."
        )
    holds = holding(result.tolerance)
    if result.status != "exact":
        stopped = "The search stopped early; a longer --time-limit may close the bounds."
        if result.lower is None:
            return f"The balance is not yet proved {holds}. {stopped}"
        return sentence([promise(result) if result.lower else "", stopped])
    return promise(result) if result.lower else why_zero(result)


def promise(result: RadiusResult) -> str:
    """Say what a positive lower bound guarantees."""
    holds = holding(result.tolerance)
    if not isinstance(result.lower, Fraction):
        return f"The balance stays {holds} however far the manual tasks' times drift."
    bound = "at most" if result.ball == "closed" and result.status == "exact" else "less than"
    return (
        f"The balance stays {holds} as long as {each_moves(result, result.lower, bound)}, "
        "up or down, all at once and independently."
    )


def _parts(parts: Parts) -> str:
    def until(drift: Drift) -> str:
        return "at any drift" if drift == math.inf else f"up to a drift of {both_ways(drift)}"

    rivals = "It is not yet known how far it keeps its rivals off."
    if parts.optimality is not None:
        rivals = f"It keeps its rivals off {until(parts.optimality)}."
    elif parts.optimality_lower is not None:
        rivals = f"It keeps its rivals off at least {until(parts.optimality_lower)}."
    binds = {"boundary": "The boundary at zero", None: ""}.get(parts.binds, parts.binds) or ""
    feasible = f"The balance is feasible {until(parts.feasibility)}."
    return sentence([feasible, rivals, binds and f"{binds.capitalize()} sets the radius."])


def why_zero(result: RadiusResult) -> str:
    if result.witness is not None and result.witness.cause == "boundary":
        return f"Task {result.witness.task} takes no time, so --inside leaves no room to drift."
    if result.witness is not None and result.witness.cause == "overload":
        station = f"Station {result.witness.station}" if result.witness.station else "The balance"
        return (
            f"{station} is exactly at its limit, so the least delay overloads it. --tolerance "
            "helps only against rivals. 'stabrad stablest' looks for a balance with more room, "
            "and a looser limit, such as a longer --cycle-time, makes some."
        )
    if result.tolerance:
        return (
            "A rival is already better by exactly the tolerance, so the least drift puts it "
            "beyond. Try a larger --tolerance."
        )
    return (
        "Another balance is just as good, and the least drift puts it ahead. That is usual with "
        "whole-number times, and the loss is tiny. To ask how far times can drift before a rival "
        "wins by a margin that matters, use --tolerance, as in --tolerance 2%."
    )


def overloaded(witness: Witness | None) -> str:
    if witness is None or witness.station is None:
        return "the balance breaks a limit"
    return f"station {witness.station} is overloaded"


def _loss(instance: Instance, result: RadiusResult, witness: Witness) -> str:
    if witness.cause == "boundary":
        return (
            f"Drifted: task {witness.task} reaches zero, which the ball may not pass with --inside."
        )
    outcome = overloaded(witness)
    if witness.rival is not None:
        margin = f" by more than {decimal(result.tolerance)}" if result.tolerance else ""
        beaten = f"station {witness.station}" if witness.station else "the balance"
        outcome = f"this rival beats {beaten}{margin}"
    how = drifted(instance, witness, result.relative)
    return f"{how} Then {outcome}{':' if witness.rival else '.'}"


def drifted(instance: Instance, witness: Witness, relative: bool) -> str:
    """Say how the times of a witness differ from the nominal ones, if they do."""
    nominal = instance.times
    longer = [task for task, time in witness.times.items() if time > nominal[task]]
    shorter = [task for task, time in witness.times.items() if time < nominal[task]]
    drift = DriftBall(instance, relative).distance(witness.times)
    moves = [_taking(longer, "longer")] if longer else []
    if len(shorter) > _FEW and len(longer) + len(shorter) == len(instance.manual):
        moves.append(f"all {'other ' if longer else ''}manual tasks take less time")
    elif shorter:
        moves.append(_taking(shorter, "less time"))
    weighted = " times its weight" if instance.weights and not relative else ""
    reach = f"each by up to {drift_words(drift, relative)}{weighted}"
    return f"Drifted: {' and '.join(moves)}, {reach}." if moves else ""


def _taking(tasks: list[Task], way: str) -> str:
    return (
        f"task {tasks[0]} takes {way}"
        if len(tasks) == 1
        else f"tasks {name_some(tasks)} take {way}"
    )
