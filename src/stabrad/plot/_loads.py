"""Station loads, stacked by task."""

import heapq
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from matplotlib.artist import Artist
from matplotlib.axes import Axes

from stabrad._model.instance import Instance
from stabrad._model.tasks import Balance, Task, station_name
from stabrad._results.regret import RegretResult
from stabrad._results.results import RadiusResult, Result, SolveResult
from stabrad._results.stablest import StablestResult
from stabrad.plot import _canvas as c
from stabrad.plot._subject import NO_BALANCE, Subject, expect
from stabrad.plot._text import (
    bounds,
    breadth,
    brief,
    lettering,
    name,
    own_upper,
    radius_words,
    station_label,
)

_MOST_STATIONS = 60
# No name would be legible, and every row costs time.
_LONG_LINE, _MOST_STATIONS_OF_A_LONG_LINE = 1_000, 20
_MOST_LABELS = 200
_TOP, _BOTTOM, _WHISKER = -0.4, 0.22, 0.38


class _Row(NamedTuple):
    y: float
    number: int
    tasks: tuple[Task, ...]


def loads(
    instance: Instance, result: Result, ax: Axes | None = None, *, rival: bool = True
) -> Axes:
    """Draw the load of each station, stacked by task, with the drift as whiskers.

    Parameters
    ----------
    instance
        The line that the result is about.
    result
        Any result that has a balance. The whiskers reach as far as a load can within its
        radius, or within the drift of a regret.
    ax
        Where to draw. By default on a new figure.
    rival
        Also draw the rival that wins, or, beside the most stable balance, the user's own.
    """
    expect(result, "loads", Result)
    balance: Balance | None = getattr(result, "balance", None)
    if balance is None:
        return c.nothing_to_draw(ax, NO_BALANCE)
    subject = Subject(instance, result)
    balances = {"Most stable" if isinstance(result, StablestResult) else "The balance": balance}
    if rival:
        balances |= _beside(result)
    balances = {heading: subject.counted(each) for heading, each in balances.items()}
    groups, y = [], 0.0
    for number, each in enumerate(balances.values()):
        shown = _shown(subject, each, is_first=number == 0)
        groups.append([_Row(y + k, station + 1, each[station]) for k, station in enumerate(shown)])
        y += len(shown) + 1.3
    ax = c.canvas(ax, 1.7 + min(0.36 * y, max(7, 0.125 * y)))
    rows = [row for group in groups for row in group]
    several = len(groups) > 1
    ax.set_ylim(rows[-1].y + 0.7, -1.4 if several else -0.7)
    pitch = c.room(ax)[1] / y
    ticked = rows[:: 1 + int(6.5 / pitch)]
    called = [station_label(station_name(instance.station_names, row.number)) for row in ticked]
    ax.set_yticks([row.y - 0.1 for row in ticked], called, **lettering(called))
    ax.tick_params(axis="y", length=0, labelsize=min(c.SMALL, max(6, pitch - 2)))
    extras = [*_whiskers(ax, subject, result, groups[0]), _limit(ax, subject, balance)]
    extras.append(_drifted(ax, subject, result, rows))
    longest = max(float(subject.timing.times.load(row.tasks)) for row in rows)
    ax.set_xlim(0, 1.02 * max(longest, ax.dataLim.x1) or 1)
    bars = _bars(ax, subject, rows, pitch)
    for (heading, each), group in zip(balances.items(), groups, strict=True) if several else ():
        largest = brief(max(map(subject.timing.times.load, each)))
        words = f" {heading}: {len(each):,} stations, largest load {largest}"
        ax.text(0, group[0].y - 0.52, words, fontsize=min(9, max(7, pitch)), weight="bold")
    most = max(map(len, groups))
    left_out = f"Only the {most} most loaded stations are drawn."
    c.entitle(ax, _title(result, subject), left_out * (max(map(len, balances.values())) > most))
    heading = subject.in_unit("Load")
    ax.set_xlabel(heading, **lettering([heading]))
    ax.set_ylabel("Station")
    c.explain(ax, [*bars, *extras])
    return ax


def _beside(result: Result) -> dict[str, Balance]:
    if isinstance(result, StablestResult) and result.own and result.own.balance and result.moves:
        return {"Yours": result.own.balance}
    witness = getattr(result, "witness", None)
    if witness is None or witness.rival is None:
        return {}
    return {} if isinstance(result, RegretResult) and not result.lower else {"Rival": witness.rival}


def _shown(subject: Subject, balance: Balance, is_first: bool) -> list[int]:
    lost = subject.witness.station if subject.witness and is_first else None

    def rank(index: int) -> tuple[bool, Fraction]:
        return index + 1 == lost, subject.timing.times.load(balance[index])

    is_long = len(subject.timing.times) > _LONG_LINE
    most = _MOST_STATIONS_OF_A_LONG_LINE if is_long else _MOST_STATIONS
    return sorted(heapq.nlargest(most, range(len(balance)), key=rank))


def _bars(ax: Axes, subject: Subject, rows: list[_Row], pitch: float) -> list[Artist | None]:
    times, manual = subject.timing.times, set(subject.timing.manual)
    is_crowded = len(times) > _LONG_LINE
    boxes: dict[bool, list[c.Corners]] = {True: [], False: []}
    labels = []
    for row in rows:
        left = 0.0
        for drifts in (False, True):
            tasks = [task for task in row.tasks if (task in manual) == drifts]
            for part in [tasks] if is_crowded and tasks else [[task] for task in tasks]:
                width = float(times.load(part))
                boxes[drifts].append(c.box(left, row.y + _TOP, left + width, row.y + _BOTTOM))
                labels += (
                    [] if is_crowded else [(width, left + width / 2, row.y, subject.label(part[0]))]
                )
                left += width
    _label(ax, heapq.nlargest(_MOST_LABELS, labels, key=lambda label: label[0]), pitch)
    bars: list[Artist | None] = [
        c.fill(ax, boxes[True], fc=c.PALE_BLUE, ec=c.BLUE, lw=0.6, label="manual task"),
        c.fill(ax, boxes[False], fc="white", ec="#BDBDBD", lw=0.6, hatch="///", label="automated"),
    ]
    # A hatch takes the edge's colour, which is too pale to part two tasks.
    c.fill(ax, boxes[False], fc="none", ec="#666666", lw=0.6)
    return bars


def _label(ax: Axes, labels: list[tuple[float, float, float, Task]], pitch: float) -> None:
    size = min(7.5, pitch * 0.62)
    letters_per_unit = c.room(ax)[0] / ax.get_xlim()[1] / (size * c.LETTER)
    fitting = []
    for width, x, y, task in labels if size >= 5 else ():
        most = int(width * letters_per_unit)
        if most >= min(5, breadth(str(task))):
            fitting.append((x, y - 0.07, name(task, min(most, 40))))
    style = lettering(text for _, _, text in fitting)
    for x, y, text in fitting:
        ax.text(x, y, text, fontsize=size, ha="center", va="center", in_layout=False, **style)


def _whiskers(
    ax: Axes, subject: Subject, result: Result, rows: list[_Row]
) -> Iterator[Artist | None]:
    drifts: list[tuple[object, str, str]] = []
    if isinstance(result, RegretResult):
        drifts = [(result.drift, "-", "load within the drift")]
    elif isinstance(result, RadiusResult) and result.lower == own_upper(result):
        drifts = [(result.lower, "-", "load within the radius")]
    elif isinstance(result, RadiusResult):
        drifts = [(result.lower, "-", "within the lower bound")]
        drifts.append((own_upper(result), ":", "within the upper bound"))
    for drift, line, label in drifts:
        if isinstance(drift, Fraction) and drift:
            runs = [
                [(end, row.y + _WHISKER) for end in subject.load_span(row.tasks, drift)]
                for row in rows
            ]
            yield c.stroke(ax, runs, color=c.INK, lw=1, ls=line, marker="|", ms=5, label=label)


def _drifted(ax: Axes, subject: Subject, result: Result, rows: list[_Row]) -> Artist | None:
    witness = subject.witness
    if witness is None or witness.times == subject.timing.times or "Yours" in _beside(result):
        return None
    points = [(witness.times.load(row.tasks), row.y + _WHISKER) for row in rows]
    label = "load at the worst times" if isinstance(result, RegretResult) else "load when lost"
    return c.mark(ax, points, "D", color=c.VERMILION, ms=3.5, label=label)


def _limit(ax: Axes, subject: Subject, balance: Balance) -> Artist | None:
    problem, times = subject.problem, subject.timing.times
    if problem.limit_shape == "capacity":
        value, what = Fraction(-problem.limits(balance)[0].constant), "takt"
    else:
        value, what = max(map(times.load, subject.counted(balance))), "largest load"
    return ax.axvline(float(value), color=c.GREY, ls="--", lw=1, label=f"{what} {brief(value)}")


def _title(result: Result, subject: Subject) -> str:
    if subject.problem.declared.feasibility_only and isinstance(result, RadiusResult):
        is_over = result.status == "infeasible"
        margin = "none, the line is over takt" if is_over else radius_words(result, subject.line)
        return f"Station loads. Takt margin: {margin}"
    if subject.problem.declared.feasibility_only and isinstance(result, SolveResult):
        return "Station loads of a balance that meets the takt"
    if isinstance(result, RadiusResult):
        allowance = f", at a tolerance of {brief(result.tolerance)}" if result.tolerance else ""
        return f"Station loads. Radius: {radius_words(result, subject.line)}{allowance}"
    if isinstance(result, RegretResult):
        cost = bounds(result.lower, result.upper)
        if result.status == "infeasible":
            cost = "none, the balance can become infeasible"
        drift = brief(result.drift, percent=result.relative)
        unproved = ", not exact" * (result.status == "bounded")
        return f"Station loads. Regret at a drift of {drift}: {cost}{unproved}"
    if isinstance(result, SolveResult):
        noun = subject.problem.declared.objective_name
        return f"Station loads. Optimal {noun}: {bounds(result.lower, result.upper)}"
    return "Station loads"
