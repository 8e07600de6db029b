"""The gain against the moves."""

import math
from decimal import ROUND_DOWN

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, PercentFormatter

from stabrad._model.instance import Instance
from stabrad._reports.answers.rebalance import headline
from stabrad._reports.formatter import Formatter
from stabrad._reports.words import capitalised, counted, drift_heading, printable
from stabrad._results.rebalance import RebalanceResult, RebalanceStep
from stabrad.plot import _canvas as c
from stabrad.plot._subject import expect
from stabrad.plot._text import brief, lettering, name

_MOST_LABELS = 14


def steps(instance: Instance, result: RebalanceResult, ax: Axes | None = None) -> Axes:
    """Draw what each number of moves can reach, and the best balance of all as a level.

    The height is the objective, or the takt margin if the steps differ only in that.

    Parameters
    ----------
    instance
        The line, which gives the unit.
    result
        What `stabrad.rebalance` returned.
    ax
        Where to draw. By default on a new figure.
    """
    expect(result, "steps", RebalanceResult)
    formatter = Formatter(instance, result)
    if not result.steps:
        return c.nothing_to_draw(ax, headline(formatter, result))
    ax = c.canvas(ax, 4)
    first, last = result.steps[0], result.steps[-1]
    margins = [step.margin for step in result.steps]
    by_margin = first.objective == last.objective and not {None, math.inf} & set(margins)

    def height(step: RebalanceStep) -> float:
        return float((step.margin or 0) if by_margin else step.objective)

    def label(step: RebalanceStep) -> str:
        if by_margin and step.margin is not None:
            return brief(step.margin, ROUND_DOWN, result.relative)
        return brief(step.objective)

    end = max(last.moves, min(result.max_moves, sum(map(len, result.start))))
    corners = [(step.moves, height(step)) for step in result.steps]
    stairs = [[*corners, (end, height(last))]]
    c.stroke(ax, stairs, color=c.BLUE, drawstyle="steps-post")
    proved = sum(map(result.is_proved, result.steps))
    drawn: list[Artist | None] = [
        c.mark(ax, corners[:proved], "o", color=c.BLUE, label="proved best"),
        c.mark(ax, corners[proved:], "s", color=c.VERMILION, mfc="white", label="best found"),
    ]
    best = result.best
    if best is not None and not (by_margin and best.objective < last.objective):
        which = "best of all" if result.best_is_proved else "best found at all"
        about = f"{which}: {label(best)}, found with {counted(best.moves, 'move')}"
        drawn.append(ax.axhline(height(best), color=c.GREY, ls="--", label=about, zorder=1))
    # Labels stand on the side of a corner that the stairs leave free.
    lift = 5 if by_margin else -12
    for step in result.steps[:: math.ceil(len(result.steps) / _MOST_LABELS)]:
        place = step.moves, height(step)
        ax.annotate(
            label(step), place, (-4, lift), textcoords="offset points", ha="right", size=c.SMALL
        )
    pad = max(0.5, (end - first.moves) * 0.06)
    ax.margins(y=0.15)
    ax.autoscale_view()
    ax.set(xlim=(first.moves - pad, end + pad), xlabel="Tasks moved")
    heading = (
        printable(drift_heading("Takt margin", result, instance.weight_name))
        if by_margin
        else capitalised(formatter.noun)
    )
    if heading == "Takt margin" and instance.unit:
        heading += f" ({name(instance.unit)})"
    ax.set_ylabel(heading, **lettering([heading]))
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    if by_margin and result.relative:
        ax.yaxis.set_major_formatter(PercentFormatter(1))
    ax.grid(axis="y", color=c.PALE_GREY)
    ax.set_axisbelow(True)
    c.entitle(ax, headline(formatter, result))
    c.explain(ax, drawn)
    return ax
