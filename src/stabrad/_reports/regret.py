"""The reports on what drift can cost."""

import math
from collections.abc import Iterator
from fractions import Fraction

from stabrad._analyses.regret import RegretCurve, RegretPoint, RegretResult
from stabrad._model.instance import Instance
from stabrad._reports.blocks import Block, Headline, Table
from stabrad._reports.solution import NO_BALANCE
from stabrad._reports.stations import setting, station_table
from stabrad._reports.words import both_ways, decimal, drift_words, each_moves, sentence


def regret_report(instance: Instance, result: RegretResult, why: str = "") -> Iterator[Block]:
    """Yield the regret, and the times and the rival that reach it."""
    witness, drift = result.witness, drift_words(result.drift, result.relative)
    if result.balance is None or result.objective is None or witness is None:
        yield Headline(NO_BALANCE[result.status])
        yield setting(instance, result, why)
        return
    if result.lower is None or result.upper is None:
        yield Headline(f"Regret at a drift of {drift}: the balance can become infeasible")
        broken = f"Station {witness.station} is overloaded" if witness.station else "A limit breaks"
        remedy = _feasible_until(result) or "It is infeasible at the nominal times already."
        yield f"{broken} at the drifted times below. {remedy} Relieve it, or loosen the limit."
    else:
        exact = f"{both_ways(result.upper)}, exact" if result.status == "exact" else ""
        yield Headline(f"Regret at a drift of {drift}: {exact or regret_cell(result)}")
        yield sentence(
            [
                f"If {each_moves(result, result.drift, 'at most')}, this balance trails the best",
                f"one for those times by at most {decimal(result.upper)}.",
                _share(result.upper, result.objective),
                "If you can afford that, there is no need to rebalance.",
            ]
        )
    yield f"{setting(instance, result, why)} Objective {decimal(result.objective)}."
    loads = {"Load": instance.times, "Drifted": witness.times}
    yield station_table("Station", result.balance, result.manual, loads)
    if witness.rival is not None and result.lower:
        yield f"At the drifted times, this rival is better by {decimal(result.lower)}:"
        yield station_table("Rival", witness.rival, result.manual, loads)


def curve_report(instance: Instance, curve: RegretCurve, why: str = "") -> Iterator[Block]:
    """Yield the regret at each drift."""
    if curve.objective is None:
        yield Headline(NO_BALANCE[curve.status])
        yield setting(instance, curve, why)
        return
    yield Headline("Regret against drift")
    yield sentence(
        [
            "Regret is the most by which this balance can trail the best one. Find the drift that",
            "you expect, and rebalance if its regret is more than you can afford.",
            _feasible_until(curve),
        ]
    )
    yield f"{setting(instance, curve, why)} Objective {decimal(curve.objective)}."
    yield curve_table(curve)


def curve_table(curve: RegretCurve) -> Table:
    """List the points of a curve."""
    rows = [
        (
            drift_words(point.drift, curve.relative),
            regret_cell(point),
            f"{float(point.upper / curve.objective):.1%}"
            if point.upper is not None and curve.objective
            else "",
        )
        for point in curve.points
    ]
    return Table(("Drift", "Regret", "Of the objective, at most"), rows, (0, 1, 2))


def regret_cell(point: RegretPoint | RegretResult) -> str:
    """Return the regret, its bounds, or why there is none."""
    if point.lower is None or point.upper is None:
        return "infeasible" if point.status == "infeasible" else "unknown"
    if point.status == "exact":
        return decimal(point.upper)
    return f"{decimal(point.lower)} to {decimal(point.upper)}"


def _share(amount: Fraction | float, whole: Fraction) -> str:
    return f"That is {float(amount / whole):.1%} of its objective." if whole and amount else ""


def _feasible_until(result: RegretResult | RegretCurve) -> str:
    if result.feasibility is None or result.feasibility == math.inf:
        return ""
    drift = drift_words(result.feasibility, result.relative)
    return f"The balance is feasible up to a drift of {drift}."
