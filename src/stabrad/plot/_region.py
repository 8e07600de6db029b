"""The region in which a balance holds, in the times of two tasks."""

from collections.abc import Iterable

from matplotlib.artist import Artist
from matplotlib.axes import Axes

from stabrad._analyses.polygons import Polygon, rectangle
from stabrad._analyses.region import Region, find_region
from stabrad._engine.clock import Clock
from stabrad._hooks.admissible import PREDICATE
from stabrad._model.errors import InputError, Interrupted
from stabrad._model.instance import Instance
from stabrad._model.numbers import Number
from stabrad._model.tasks import Task
from stabrad._reports.formatter import Formatter
from stabrad._results.results import RadiusResult
from stabrad.plot import _canvas as c
from stabrad.plot._ball import draw_balls, frame, outlines_of, typical_time, widest_reach
from stabrad.plot._subject import NO_BALANCE, Subject, expect, named_tasks


def region(
    instance: Instance,
    result: RadiusResult,
    ax: Axes | None = None,
    *,
    tasks: Iterable[Task] | None = None,
    time_limit: Number | None = None,
) -> Axes:
    """Draw where a balance holds as two tasks' times move, with the stability ball inside.

    The other tasks keep their times. What is drawn as lost is always proved. The rest is exact
    if the balances are few enough to list, and is otherwise sampled; the title says which.

    Parameters
    ----------
    instance
        The line that the result is about.
    result
        What `radius` or `most_stable` returned.
    ax
        Where to draw. By default on a new figure.
    tasks
        Two manual tasks. By default those that the witness moves furthest up and down.
    time_limit
        Seconds for the search for rivals.

    Raises
    ------
    Interrupted
        On Ctrl-C. Its `result` is the axes, with the picture so far.
    """
    clock = Clock(time_limit)
    expect(result, "region", RadiusResult)
    if result.admissible == PREDICATE:
        raise InputError("a result does not keep its predicate; list the admissible balances")
    if result.balance is None:
        return c.nothing_to_draw(ax, NO_BALANCE)
    subject = Subject(instance, result)
    pair = subject.telling_tasks(2) if tasks is None else named_tasks(subject.timing, tasks, 2, 2)
    if len(pair) < 2:
        return c.nothing_to_draw(ax, "The region needs two manual tasks")
    ax = c.canvas(ax, 6.8, 6.4)
    outlines = outlines_of(result)
    # One task alone can move several times as far as all can together.
    in_ball, typical = widest_reach(subject, pair, outlines), typical_time(subject, pair)
    window = frame(ax, subject, pair, max(min(15 * in_ball, typical), 2 * in_ball) or typical)
    (left, right), (bottom, top) = window
    corners = (left, bottom), (right, top)
    is_interrupted = False
    try:
        found = find_region(
            subject.problem, result.balance, result.tolerance, (pair[0], pair[1]), corners, clock
        )
    except Interrupted as interrupted:
        found, is_interrupted = interrupted.result, True
    drawn = _paint(ax, found, rectangle(*corners))
    holds = Formatter(instance, result).holding(result.tolerance)
    others = "The other tasks keep their times." * (len(subject.timing.manual) > 2)
    c.entitle(ax, f"Where the balance stays {holds}: {_proof(found)}", others)
    c.explain(ax, [*drawn, *draw_balls(ax, subject, pair, outlines, window)])
    if is_interrupted:
        raise Interrupted(ax)
    return ax


def _paint(ax: Axes, found: Region, window: Polygon) -> list[Artist | None]:
    """Paint each area over the one that it lies in."""
    broken = [window] * (found.feasible != (window,))
    beaten = found.feasible * (found.unbeaten != found.feasible)
    left = "it holds" if found.is_exact else "no winning rival found"
    colour = c.PALE_BLUE if found.is_finished else "white"
    return [
        c.fill(ax, broken, fc=c.PALE_GREY, ec=c.GREY, hatch="xx", lw=0, label="it is infeasible"),
        c.fill(ax, beaten, fc=c.PALE_ORANGE, ec=c.ORANGE, hatch="//", lw=0, label="a rival wins"),
        c.fill(ax, found.unbeaten, fc=colour, lw=0, label=left),
        c.mark(ax, found.holding, ".", color=c.BLUE, ms=3, label="sample: proved to hold"),
    ]


def _proof(found: Region) -> str:
    if found.is_exact:
        return "exact"
    return "sampled, not exact" if found.is_finished else "not exact, stopped early"
