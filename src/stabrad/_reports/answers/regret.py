"""The reports on what drift can cost."""

import math
from collections.abc import Iterator
from decimal import ROUND_DOWN, ROUND_UP
from fractions import Fraction

from stabrad._model.instance import Instance
from stabrad._reports.answers.radius import drifted, overloaded
from stabrad._reports.answers.solution import NO_BALANCE
from stabrad._reports.blocks import Block, Headline, Table
from stabrad._reports.formatter import Formatter
from stabrad._reports.lines.crews import crew_changes
from stabrad._reports.stations import details, found_stations, rival_table, setting, stations
from stabrad._reports.words import capitalised, sentence
from stabrad._results.regret import RegretCurve, RegretPoint, RegretResult

CURVE_MEANING = (
    "Regret is the most by which this balance can trail the one that is best for the drifted "
    "times. Find the drift that you expect, and rebalance if you cannot afford its regret."
)
_STOPPED = "The search stopped early; a longer --time-limit may close the bounds."


def regret_report(instance: Instance, result: RegretResult, why: str = "") -> Iterator[Block]:
    """Yield the regret, and the times and the rival that reach it."""
    formatter = Formatter(instance, result)
    witness, drift = result.witness, formatter.drift(result.drift)
    if result.balance is None or result.objective is None or witness is None:
        yield Headline(NO_BALANCE[result.status])
        yield setting(formatter, result, why)
        return
    if result.lower is None or result.upper is None:
        yield Headline(f"Regret at a drift of {drift}: the balance can become infeasible")
        broken = capitalised(overloaded(formatter, witness))
        remedy = (
            _feasible_until(formatter, result) or "It is infeasible at the nominal times already."
        )
        yield f"{broken} at the drifted times below. {remedy} Relieve it, or loosen the limit."
    elif result.status == "exact" and formatter.problem.declared.feasibility_only:
        yield Headline(f"Regret at a drift of {drift}: 0, exact")
        holds = formatter.holding(Fraction(0))
        yield f"The balance stays {holds} if {formatter.each_moves('at most', result.drift)}."
    else:
        exact = f"{formatter.objective(result.upper)}, exact" if result.status == "exact" else ""
        bounded = f"{regret_cell(formatter, result)}, not exact"
        yield Headline(f"Regret at a drift of {drift}: {exact or bounded}")
        yield sentence(
            [
                f"If {formatter.each_moves('at most', result.drift)}, this balance trails the best",
                f"one for those times by at most {formatter.objective(result.upper, ROUND_UP)}.",
                _share(result.upper, result.objective),
                "If you can afford that, keep the balance. If not, 'stabrad curve' shows how much"
                " of it is there without drift, and 'stabrad stablest' what to switch to."
                if result.upper
                else "There is no need to rebalance.",
                _STOPPED * (result.status == "bounded"),
            ]
        )
    yield sentence([setting(formatter, result, why), formatter.stated(result.objective)])
    yield from stations(formatter, result.balance, drifted=witness.times)
    if witness.rival is not None and result.lower:
        how = drifted(formatter, witness, result.balance)
        lead = f"this rival is better by {formatter.objective(result.lower)}:"
        yield f"{how} Then {lead}" if how else f"At the nominal times, {lead}"
        yield rival_table(formatter, witness.rival, witness.times)
        yield from filter(None, [crew_changes(formatter, result.balance, witness.rival)])
    yield from details(formatter, result.balance)


def curve_report(instance: Instance, curve: RegretCurve, why: str = "") -> Iterator[Block]:
    """Yield the regret at each drift."""
    formatter = Formatter(instance, curve)
    if curve.objective is None:
        yield Headline(NO_BALANCE[curve.status])
        yield setting(formatter, curve, why)
        return
    states = {"exact": ", exact", "bounded": ", not all exact"}
    yield Headline(f"Regret against drift{states.get(curve.status, '')}")
    yield sentence(
        [curve_summary(formatter, curve), CURVE_MEANING, _STOPPED * (curve.status == "bounded")]
    )
    yield sentence([setting(formatter, curve, why), formatter.stated(curve.objective)])
    yield curve_table(formatter, curve)
    yield from found_stations(formatter, curve.balance, instance.balance is not None)


def curve_summary(formatter: Formatter, curve: RegretCurve) -> str:
    """Say what the balance loses without drift, and at the last point where it is feasible."""
    known = [point for point in curve.points if point.upper is not None]
    if not known:
        return "The balance is infeasible at the nominal times; relieve it, or loosen the limit."
    first, last = known[0], known[-1]
    start = f"Without drift the balance trails the best one by {regret_cell(formatter, first)}."
    if first.upper == 0:
        start = f"Without drift the balance is {formatter.holding(Fraction(0))}."
    end = ""
    if last is not first and last.upper is not None:
        cost = (
            f"can trail by up to {formatter.objective(last.upper, ROUND_UP)}"
            if last.upper
            else "still is"
        )
        bound = " (an upper bound)" * (last.status != "exact")
        end = f"If {formatter.each_moves('at most', last.drift)}, it {cost}{bound}."
    return sentence([start, end, _feasible_until(formatter, curve)])


def curve_table(formatter: Formatter, curve: RegretCurve) -> Table:
    """List the points of a curve."""
    rows = [
        (
            formatter.drift(point.drift),
            regret_cell(formatter, point),
            "at most " * (point.status != "exact")
            + f"{float(point.upper / abs(curve.objective)):.1%}"
            if point.upper is not None and curve.objective
            else "",
        )
        for point in curve.points
    ]
    return Table(("Drift", "Regret", "Of the objective"), rows, (0, 1, 2))


def regret_cell(formatter: Formatter, point: RegretPoint | RegretResult) -> str:
    """Return the regret, its bounds, or why there is none."""
    if point.lower is None or point.upper is None:
        return "infeasible" if point.status == "infeasible" else "unknown"
    if point.status == "exact":
        return formatter.objective(point.upper)
    lower = formatter.objective(point.lower, ROUND_DOWN)
    return f"{lower} to {formatter.objective(point.upper, ROUND_UP)}"


def _share(amount: Fraction | float, whole: Fraction) -> str:
    return f"That is {float(amount / abs(whole)):.1%} of its objective." if whole and amount else ""


def _feasible_until(formatter: Formatter, result: RegretResult | RegretCurve) -> str:
    if result.feasibility is None or result.feasibility == math.inf:
        return ""
    drift = formatter.drift(result.feasibility)
    return f"The balance is feasible up to a drift of {drift}."
