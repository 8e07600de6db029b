"""Pictures with one bar in each row: the task ranges, and the comparison across problems."""

import math
from collections.abc import Sequence
from decimal import ROUND_DOWN, ROUND_UP
from itertools import islice
from typing import NamedTuple

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from stabrad._model.instance import Instance
from stabrad._model.numbers import Drift
from stabrad._reports.answers.comparison import comparison_title
from stabrad._reports.answers.ranges import reached_tasks, why_no_ranges
from stabrad._reports.formatter import Formatter
from stabrad._reports.words import drift_heading
from stabrad._results.comparison import Comparison, ComparisonRow, stable_share
from stabrad._results.counts import CountResult
from stabrad._results.ranges import RangesResult
from stabrad._results.results import RadiusResult
from stabrad.plot import _canvas as c
from stabrad.plot._subject import NO_BALANCE, Subject, expect
from stabrad.plot._text import breadth, brief, lettering, name, radius_words

_MOST_TASKS = 30


class _Bar(NamedTuple):
    """From 0 to `proved`, and perhaps on to `possible`. Both may be negative, or infinite."""

    row: int
    proved: Drift
    possible: Drift
    is_at_zero_time: bool = False


def task_ranges(instance: Instance, result: RangesResult, ax: Axes | None = None) -> Axes:
    """Draw how far the time of each of the 30 most sensitive tasks can go by itself.

    Parameters
    ----------
    instance
        The line that the result is about.
    result
        What `stabrad.task_ranges` returned.
    ax
        Where to draw. By default on a new figure.
    """
    expect(result, "task_ranges", RangesResult)
    if result.balance is None:
        return c.nothing_to_draw(ax, NO_BALANCE)
    subject, formatter = Subject(instance, result), Formatter(instance, result)
    if result.ranges is None or result.outer is None:
        return c.nothing_to_draw(ax, why_no_ranges(formatter, result))
    if not result.ranges:
        return c.nothing_to_draw(ax, "No task is manual, so there are no ranges")
    times, order = formatter.times, reached_tasks(formatter, result)
    if not order:
        return c.nothing_to_draw(ax, "The search stopped before it reached any task's range")
    shown = {task: result.ranges[task] for task in islice(order, _MOST_TASKS)}
    known = ", as far as the search got" * (result.status != "exact")
    bars = [
        _Bar(row, proved - times[task], possible - times[task], possible == 0)
        for row, task in enumerate(shown)
        for proved, possible in zip(shown[task], result.outer[task], strict=True)
    ]
    notes = [
        f"{brief(low, ROUND_UP)} to {brief(high, ROUND_DOWN)}"
        + ", or wider" * ((low, high) != result.outer[task])
        for task, (low, high) in shown.items()
    ]
    ax = c.canvas(ax, 1.9 + 0.23 * len(shown))
    indent = _draw(
        ax, [name(subject.label(task), 28) for task in shown], bars, notes, "the balance holds"
    )
    heading = subject.in_unit("Change in the task's time")
    ax.set_xlabel(heading, **lettering([heading]))
    c.entitle(
        ax,
        f"Times at which the balance stays {formatter.holding(result.tolerance)}, "
        "one task at a time",
        f"The {len(shown)} most sensitive of {len(result.ranges):,} manual tasks{known}"
        * (len(shown) < len(result.ranges)),
        indent=indent,
    )
    return ax


def comparison(result: Comparison, ax: Axes | None = None) -> Axes:
    """Draw the radius of one line under each problem, or its share of stable optimal balances.

    Parameters
    ----------
    result
        What `stabrad.compare` returned.
    ax
        Where to draw. By default on a new figure.
    """
    expect(result, "comparison", Comparison)
    if result.by == "count":
        return _shares(result, ax)
    radii = {k: row for k, row in enumerate(result.rows) if isinstance(row, RadiusResult)}
    bars = [_Bar(k, row.lower or 0, row.upper) for k, row in radii.items() if row.upper is not None]
    notes = [
        radius_words(row) if isinstance(row, RadiusResult) else "skipped" for row in result.rows
    ]
    ax = c.canvas(ax, 1.6 + 0.36 * len(notes))
    problems = [row.problem for row in result.rows]
    floors = [(floor, problems.index(problem)) for problem, floor in result.floors.items()]
    marks = c.mark(ax, floors, "D", color=c.ORANGE, mec=c.INK, ms=5, zorder=4, label="floor")
    indent = _draw(ax, list(map(name, problems)), bars, notes, "proved", marks)
    for first in islice(radii.values(), 1):
        ax.set_xlabel(drift_heading("Drift", first))
        if first.relative:
            ax.xaxis.set_major_formatter(PercentFormatter(1))
    c.entitle(ax, comparison_title(result), indent=indent)
    return ax


def _shares(result: Comparison, ax: Axes | None) -> Axes:
    ax = c.canvas(ax, 1.4 + 0.36 * len(result.rows))
    shares = enumerate(map(stable_share, result.rows))
    bars = [c.box(0, row - 0.3, float(share), row + 0.3) for row, share in shares if share]
    c.fill(ax, bars, fc=c.SKY, lw=0)
    names = [name(row.problem) for row in result.rows]
    indent = _label_rows(ax, names, list(map(_count_words, result.rows)))
    ax.set(xlim=(-0.02, 1), xlabel="Stable, of the optimal balances")
    ax.xaxis.set_major_formatter(PercentFormatter(1))
    c.entitle(ax, comparison_title(result), indent=indent)
    return ax


def _count_words(row: ComparisonRow) -> str:
    if not isinstance(row, CountResult) or row.status == "infeasible":
        return row.status
    if row.status == "bounded":
        return "not known, as the count stopped early"
    return f"{row.stable:,} of {row.count:,}"


def _draw(
    ax: Axes,
    names: Sequence[str],
    bars: Sequence[_Bar],
    notes: Sequence[str],
    meaning: str,
    marks: Artist | None = None,
) -> float:
    """Draw bars with names on their left and notes on their right. Return the names' width."""
    finite = [float(end) for bar in bars for end in (bar.proved, bar.possible) if end != math.inf]
    left, right = min([0, *finite]), max([0, *finite])
    margin = 0.06 * (right - left) or 1
    edge = right + 2 * margin

    def x(end: Drift) -> float:
        return min(float(end), edge)

    solid = [c.box(0, bar.row - 0.3, x(bar.proved), bar.row + 0.3) for bar in bars if bar.proved]
    unknown = [
        [(x(bar.proved), bar.row), (x(bar.possible), bar.row)]
        for bar in bars
        if bar.proved != bar.possible
    ]
    endless = [(edge + margin / 4, bar.row) for bar in bars if bar.proved == math.inf]
    losses = [bar for bar in bars if bar.possible != math.inf and not bar.is_at_zero_time]
    ends = [(bar.possible, bar.row) for bar in losses]
    drawn: list[Artist | None] = [
        c.fill(ax, solid, fc=c.SKY, lw=0, label=meaning),
        c.stroke(ax, unknown, color=c.VERMILION, ls=":", lw=1.6, label="not decided"),
        c.mark(ax, ends, "|", color=c.INK, ms=11, mew=1.4, label="lost beyond"),
        c.mark(ax, endless, ">", color=c.BLUE, label="without end"),
        marks,
    ]
    ax.set_xlim(left - margin / 3, edge + margin / 2)
    c.explain(ax, drawn)
    return _label_rows(ax, names, notes)


def _label_rows(ax: Axes, names: Sequence[str], notes: Sequence[str]) -> float:
    """Write names on the left of the rows and notes on their right. Return the names' width."""
    ax.axvline(0, color=c.GREY, lw=0.8, zorder=1)
    ax.set_ylim(len(names) - 0.4, -0.6)
    ax.set_yticks(range(len(names)), names, **lettering(names))
    ax.tick_params(axis="y", length=0)
    ax.spines["left"].set_visible(False)
    beside = ax.get_yaxis_transform()
    for row, note in enumerate(notes):
        ax.text(1.01, row, note, transform=beside, va="center", fontsize=c.SMALL)
    return max(map(breadth, names)) * c.SMALL * c.LETTER - 40
