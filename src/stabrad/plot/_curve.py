"""Regret against drift."""

from decimal import ROUND_DOWN
from fractions import Fraction
from itertools import groupby

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from stabrad._reports.words import drift_heading
from stabrad._results.regret import RegretCurve
from stabrad.plot import _canvas as c
from stabrad.plot._subject import NO_BALANCE, expect
from stabrad.plot._text import brief


def regret_curve(curve: RegretCurve, ax: Axes | None = None) -> Axes:
    """Draw regret against drift: a dot where it is exact, and an interval where it is bounded.

    Parameters
    ----------
    curve
        What `stabrad.regret_curve` returned.
    ax
        Where to draw. By default on a new figure.
    """
    expect(curve, "regret_curve", RegretCurve)
    if curve.objective is None:
        return c.nothing_to_draw(ax, NO_BALANCE)
    ax = c.canvas(ax, 4)
    end = float(curve.points[-1].drift) or 1
    stretches = groupby(curve.points, key=lambda point: point.regret is not None)
    exact = [
        [(p.drift, p.regret or 0) for p in points] for is_exact, points in stretches if is_exact
    ]
    intervals = [
        [(point.drift, point.lower), (point.drift, point.upper)]
        for point in curve.points
        if point.regret is None and point.lower is not None and point.upper is not None
    ]
    drawn: list[Artist | None] = [
        # The dots are what is proved. The line between them only leads the eye.
        c.stroke(ax, exact, color=c.BLUE, ls=":", marker="o", ms=5, label="exact"),
        c.stroke(ax, intervals, color=c.VERMILION, marker="_", ms=9, label="between these bounds"),
    ]
    top = 1.08 * max(0, ax.dataLim.y1) or 1
    if any(point.status == "infeasible" for point in curve.points):
        start = curve.feasibility or Fraction(0)
        label = f"can be infeasible beyond {brief(start, ROUND_DOWN, curve.relative)}"
        label = "infeasible at the nominal times" if curve.feasibility is None else label
        area = c.box(float(start), -top, 2 * end, top)
        drawn.append(c.fill(ax, [area], fc=c.PALE_GREY, ec=c.GREY, hatch="//", label=label))
    ax.set(xlim=(-0.02 * end, 1.02 * end), ylim=(-0.03 * top, top), ylabel="Regret")
    ax.set_xlabel(drift_heading("Drift", curve))
    if curve.relative:
        ax.xaxis.set_major_formatter(PercentFormatter(1))
    ax.grid(axis="y", color=c.PALE_GREY)
    ax.set_axisbelow(True)
    c.entitle(
        ax,
        "Regret: the most by which the balance can trail the best one. "
        f"Its objective is {brief(curve.objective)}.",
    )
    c.explain(ax, drawn)
    return ax
