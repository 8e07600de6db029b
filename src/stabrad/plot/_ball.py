"""The stability ball, as in the paper's Fig. 2."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import combinations, product
from typing import Any, NamedTuple

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from stabrad._model.errors import InputError
from stabrad._model.instance import Instance
from stabrad._model.numbers import Drift
from stabrad._model.tasks import Task
from stabrad._results.results import RadiusResult
from stabrad.paper import Study
from stabrad.plot import _canvas as c
from stabrad.plot._subject import NO_BALANCE, Subject, expect, named_tasks
from stabrad.plot._text import bounds, brief, lettering, name, own_upper, radius_words


class Outline(NamedTuple):
    """A ball to draw. It is dashed unless it is what is proved of the radius."""

    drift: Drift
    label: str
    is_dashed: bool = False


def ball(
    instance: Instance,
    result: RadiusResult | Study,
    ax: Axes | None = None,
    *,
    tasks: Iterable[Task] | None = None,
) -> Axes:
    """Draw the stability ball, cut off at zero, in the times of up to three manual tasks.

    Parameters
    ----------
    instance
        The line that the result is about.
    result
        What `radius`, `most_stable` or `paper.study` returned.
    ax
        Where to draw; for three tasks it needs ``projection="3d"``. By default on a new figure.
    tasks
        One to three manual tasks. By default those that the witness moves most.
    """
    expect(result, "ball", RadiusResult, Study)
    if result.balance is None:
        return c.nothing_to_draw(ax, NO_BALANCE)
    subject = Subject(instance, result)
    is_flat = ax is not None and ax.name != "3d" and not isinstance(ax.figure, c.Sheet)
    is_cut = (subject.ball.gamma or 3) < 3
    chosen = subject.telling_tasks(2 if is_flat or is_cut else 3)
    if tasks is not None:
        chosen = named_tasks(subject.timing, tasks, 1, 2 if is_cut else 3)
    if not chosen:
        return c.nothing_to_draw(ax, "No task is manual, so there is no ball")
    ax = c.canvas(ax, 6.4 if len(chosen) > 1 else 2.4, 6.4, solid=len(chosen) == 3)
    if (ax.name == "3d") != (len(chosen) == 3):
        raise InputError("three tasks need axes with projection='3d', and fewer need flat ones")
    outlines = outlines_of(result)
    reach = widest_reach(subject, chosen, outlines) * 8 / 5 or typical_time(subject, chosen)
    window = frame(ax, subject, chosen, reach)
    drawn = draw_balls(ax, subject, chosen, outlines, window)
    radius = (
        radius_words(result, instance) if isinstance(result, RadiusResult) else brief(result.radius)
    )
    count = len(subject.timing.manual)
    part = f"In the times of {len(chosen)} of the {count:,} manual tasks" * (len(chosen) < count)
    if part and subject.timing.owners:
        part = f"In {len(chosen)} of the {count:,} times that drift"
    c.entitle(ax, f"The stability ball. Radius: {radius}", part)
    c.explain(ax, drawn)
    return ax


def _as_in_the_paper(radius: Drift) -> str:
    is_simple = isinstance(radius, Fraction) and max(radius.as_integer_ratio()) < 1000
    return str(radius) if is_simple else brief(radius)


def outlines_of(result: RadiusResult | Study) -> list[Outline]:
    """Return the balls that a result proves something of."""
    if isinstance(result, Study):
        exact, printed = map(_as_in_the_paper, (result.radius, result.theorem2))
        return [
            Outline(result.radius, f"Definition 1: {exact}"),
            Outline(result.theorem2, f"Theorem 2 as printed: {printed}", True),
        ]
    lower, upper = result.lower, own_upper(result)
    if lower is not None and lower == upper:
        label = f"ball of radius {bounds(lower, upper, result.relative)}"
        return [Outline(lower, label if isinstance(lower, Fraction) else "the ball has no end")]
    outlines = [] if lower is None else [Outline(lower, "ball of the lower bound")]
    if isinstance(upper, Fraction):
        outlines.append(Outline(upper, "ball of the upper bound", True))
    return outlines


def widest_reach(subject: Subject, tasks: Sequence[Task], outlines: Iterable[Outline]) -> Fraction:
    """Return the most that one of the tasks moves in a finite ball."""
    drifts = [outline.drift for outline in outlines if isinstance(outline.drift, Fraction)]
    return max(drifts, default=Fraction(0)) * max(map(subject.ball.weight, tasks))


def typical_time(subject: Subject, tasks: Sequence[Task]) -> Fraction:
    """Return a positive time that gives a picture of these tasks its scale."""
    times = subject.timing.times
    return max(times[task] for task in tasks) or max(times.values()) or Fraction(1)


def frame(
    ax: Axes, subject: Subject, tasks: Sequence[Task], reach: Fraction
) -> list[tuple[Fraction, Fraction]]:
    """Give each task an axis about its time, and return the non-negative times that it shows."""
    names = [subject.in_unit(f"Time of task {name(subject.label(task), 30)}") for task in tasks]
    window = []
    for axis, task, label in zip("xyz", tasks, names, strict=False):
        time = subject.timing.times[task]
        # Floats could not tell the ends of a narrower window apart.
        half = max(reach, time / 10**9)
        low = max(time - half, Fraction(0))
        window.append((low, low + 2 * half))
        getattr(ax, f"set_{axis}lim")(*map(float, window[-1]))
        getattr(ax, f"set_{axis}label")(label, **lettering(names))
    ax.locator_params(nbins=6)
    if len(tasks) == 1:
        ax.set(ylim=(-1, 1), yticks=[])
        ax.spines["left"].set_visible(False)
    elif len(tasks) == 3:
        solid: Any = ax
        solid.set_box_aspect((1, 1, 1), zoom=0.92)
    return window


def draw_balls(
    ax: Axes,
    subject: Subject,
    tasks: Sequence[Task],
    outlines: Iterable[Outline],
    window: Sequence[tuple[Fraction, Fraction]],
) -> list[Artist | None]:
    """Draw the balls and their centre. An infinite ball fills the window."""
    drawn: list[Artist | None] = []
    for drift, label, is_dashed in outlines:
        spans: list[tuple[Any, Any]] = [
            subject.span(task, drift)
            if isinstance(drift, Fraction)
            else (shown if subject.ball.weight(task) else subject.span(task, Fraction(0)))
            for task, shown in zip(tasks, window, strict=True)
        ]
        spans += [(-0.3, 0.3)] * (len(tasks) == 1)
        ends = list(product((0, 1), repeat=len(spans)))
        edges = [
            [[span[side] for span, side in zip(spans, end, strict=True)] for end in pair]
            for pair in combinations(ends, 2)
            if sum(a != b for a, b in zip(*pair, strict=True)) == 1
        ]
        colour, line = (c.VERMILION, "--") if is_dashed else (c.BLUE, "-")
        look = {"color": colour, "ls": line, "lw": 1.6, "label": label, "clip_on": False}
        if isinstance(drift, Fraction) and len(tasks) == 2 and subject.ball.gamma:
            corners = _corners(subject, tasks, drift)
            drawn.append(c.stroke(ax, [[*corners, corners[0]]], **look))
            c.fill(ax, [corners] * (not is_dashed), fc=c.BLUE, alpha=0.25, lw=0)
            continue
        if isinstance(drift, Fraction):
            drawn.append(c.stroke(ax, edges, **look))
        else:
            drawn.append(Patch(fc=colour, alpha=0.25, label=label))
        if not is_dashed:
            _shade(ax, spans)
    centre = [subject.timing.times[task] for task in tasks] + [Fraction(0)] * (len(tasks) == 1)
    return [*drawn, c.mark(ax, [centre], "+", color=c.INK, ms=7, label="nominal times")]


def _corners(subject: Subject, pair: Sequence[Task], drift: Fraction) -> c.Corners:
    """Return the corners, in turn, of a ball whose budget two tasks share."""
    ways = [(2, 1), (1, 2), (-1, 2), (-2, 1), (-2, -1), (-1, -2), (1, -2), (2, -1)]
    ball = subject.ball
    peaks = (
        ball.peak(
            drift, {t: x / (ball.weight(t) or Fraction(1)) for t, x in zip(pair, way, strict=True)}
        )
        for way in ways
    )
    return [(float(times[pair[0]]), float(times[pair[1]])) for times in peaks]


def _shade(ax: Any, spans: Sequence[tuple[Any, Any]]) -> None:
    lows, highs = ([float(span[side]) for span in spans] for side in (0, 1))
    if len(spans) == 2:
        c.fill(ax, [c.box(*lows, *highs)], fc=c.BLUE, alpha=0.25, lw=0)
    else:
        sizes = [high - low for low, high in zip(lows, highs, strict=True)]
        ax.bar3d(*lows, *sizes, color=c.SKY, alpha=0.15, shade=False)
