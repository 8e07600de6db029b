"""Station loads, stacked by task."""

import heapq
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from matplotlib.artist import Artist
from matplotlib.axes import Axes

from stabrad._model.affine import Affine
from stabrad._model.instance import Instance
from stabrad._model.lines.crews import head_count
from stabrad._model.lines.paces import paced_products
from stabrad._model.tasks import Balance, Task, station_name
from stabrad._reports.answers.takt import replaced
from stabrad._reports.formatter import Formatter
from stabrad._reports.words import counted, sentence
from stabrad._results.regret import RegretResult
from stabrad._results.results import RadiusResult, Result, SolveResult
from stabrad._results.stablest import StablestResult
from stabrad.plot import _canvas as c
from stabrad.plot._subject import NO_BALANCE, Subject, expect
from stabrad.plot._text import (
    CREW_KEY,
    bounds,
    breadth,
    brief,
    lettering,
    name,
    option_mark,
    own_upper,
    radius_words,
    station_label,
)

_MOST_STATIONS = 60
# No name would be legible, and every row costs time.
_LONG_LINE, _MOST_STATIONS_OF_A_LONG_LINE = 1_000, 20
_MOST_LABELS = 200
TOP, BOTTOM, _WHISKER = -0.4, 0.22, 0.38


class _Row(NamedTuple):
    """One station's load or pace, for one product if each must make the pace."""

    number: int
    label: str
    load: Affine
    y: float = 0


def loads(
    instance: Instance, result: Result, ax: Axes | None = None, *, rival: bool = True
) -> Axes:
    """Draw the load of each station, stacked by task, with the drift as whiskers.

    With crews, a bar is the station's pace. Products have a bar each, or with a mix their average.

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
        balances |= beside(result)
    formatter, times = Formatter(instance, result), subject.timing.times
    every = [_rows(subject, formatter, each) for each in balances.values()]
    noun = "pace" if subject.line.max_crew > 1 else "load"
    groups, y = [], 0.0
    for number, own in enumerate(every):
        shown = _shown(subject, own, is_first=number == 0)
        groups.append([row._replace(y=y + k) for k, row in enumerate(shown)])
        y += len(shown) + 1.3
    ax = c.canvas(ax, 1.7 + min(0.36 * y, max(7, 0.125 * y)))
    rows = [row for group in groups for row in group]
    several = len(groups) > 1
    ax.set_ylim(rows[-1].y + 0.7, -1.4 if several else -0.7)
    pitch = c.room(ax)[1] / y
    ticked = rows[:: 1 + int(6.5 / pitch)]
    called = [row.label for row in ticked]
    ax.set_yticks([row.y - 0.1 for row in ticked], called, **lettering(called))
    ax.tick_params(axis="y", length=0, labelsize=min(c.SMALL, max(6, pitch - 2)))
    extras = [*_whiskers(ax, subject, result, groups[0], noun)]
    extras += [_limit(ax, formatter, every[0], noun), _drifted(ax, subject, result, rows, noun)]
    longest = max(float(row.load.at(times)) for row in rows)
    ax.set_xlim(0, 1.02 * max(longest, ax.dataLim.x1) or 1)
    bars = _bars(ax, subject, rows, pitch)
    for (heading, each), group in zip(balances.items(), groups, strict=True) if several else ():
        largest = brief(max(row.load.at(times) for row in group))
        people = f", {counted(head_count(each), 'person')}" * (noun == "pace")
        words = f" {heading}: {len(each):,} stations{people}, largest {noun} {largest}"
        ax.text(0, group[0].y - 0.52, words, fontsize=min(9, max(7, pitch)), weight="bold")
    most = max(map(len, groups))
    left_out = (
        f"Only the {most} most loaded {'bars' if instance.products else 'stations'} are drawn."
    )
    c.entitle(ax, title(result, subject), left_out * (max(map(len, every)) > most))
    heading = "Pace: load divided by crew" if noun == "pace" else "Load"
    heading = subject.in_unit(heading + ", averaged over the mix" * bool(subject.line.mix))
    ax.set_xlabel(heading, **lettering([heading]))
    ax.set_ylabel("Station" + f" ({CREW_KEY})" * (noun == "pace"))
    c.explain(ax, [*bars, *extras])
    return ax


def beside(result: Result) -> dict[str, Balance]:
    """Return the balance to draw beside a result's, if there is one, by its heading."""
    if isinstance(result, StablestResult) and (own := replaced(result)):
        return {"Yours": own}
    witness = getattr(result, "witness", None)
    if witness is None or witness.rival is None:
        return {}
    return {} if isinstance(result, RegretResult) and not result.lower else {"Rival": witness.rival}


def _rows(subject: Subject, formatter: Formatter, balance: Balance) -> list[_Row]:
    line = subject.line
    paces = formatter.paces(balance) if subject.problem.has_paces else None
    products = paced_products(line) if paces else (None,)
    loads = paces or [[Affine.load(keys)] for keys in subject.counted(balance)]
    rows = []
    for number, (station, own) in enumerate(zip(balance, loads, strict=True), 1):
        called = [station_label(station_name(line.station_names, number)), option_mark(station)]
        for product, load in zip(products, own, strict=True):
            label = sentence(called) + (f": {name(product, 12)}" if product else "")
            rows.append(_Row(number, label, load))
    return rows


def _shown(subject: Subject, rows: list[_Row], is_first: bool) -> list[_Row]:
    lost = subject.witness.station if subject.witness and is_first else None

    def rank(index: int) -> tuple[bool, Fraction]:
        return rows[index].number == lost, rows[index].load.at(subject.timing.times)

    is_long = len(subject.timing.times) > _LONG_LINE
    most = _MOST_STATIONS_OF_A_LONG_LINE if is_long else _MOST_STATIONS
    return [rows[k] for k in sorted(heapq.nlargest(most, range(len(rows)), key=rank))]


def _bars(ax: Axes, subject: Subject, rows: list[_Row], pitch: float) -> list[Artist | None]:
    times, manual = subject.timing.times, set(subject.timing.manual)
    is_crowded = len(times) > _LONG_LINE
    boxes: dict[bool, list[c.Corners]] = {True: [], False: []}
    labels = []
    for row in rows:
        left = 0.0
        for drifts in (False, True):
            parts: dict[Task | None, Fraction] = {}
            for key, factor in row.load.coefficients.items():
                if (key in manual) == drifts:
                    task = subject.timing.owner(key) if subject.line.products else key
                    part = None if is_crowded else task
                    parts[part] = parts.get(part, 0) + factor * times[key]
            for part, time in parts.items():
                width = float(time)
                boxes[drifts].append(c.box(left, row.y + TOP, left + width, row.y + BOTTOM))
                labels += (
                    [] if part is None else [(width, left + width / 2, row.y, subject.label(part))]
                )
                left += width
    label_bars(ax, labels, pitch)
    bars: list[Artist | None] = [
        c.fill(ax, boxes[True], fc=c.PALE_BLUE, ec=c.BLUE, lw=0.6, label="manual task"),
        c.fill(ax, boxes[False], fc="white", ec="#BDBDBD", lw=0.6, hatch="///", label="automated"),
    ]
    # A hatch takes the edge's colour, which is too pale to part two tasks.
    c.fill(ax, boxes[False], fc="none", ec="#666666", lw=0.6)
    return bars


def label_bars(ax: Axes, labels: list[tuple[float, float, float, str]], pitch: float) -> None:
    """Name the widest bars. Each is given by its width, its middle, its row and its name."""
    labels = heapq.nlargest(_MOST_LABELS, labels, key=lambda label: label[0])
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
    ax: Axes, subject: Subject, result: Result, rows: list[_Row], noun: str
) -> Iterator[Artist | None]:
    drifts: list[tuple[object, str, str]] = []
    if isinstance(result, RegretResult):
        drifts = [(result.drift, "-", f"{noun} within the drift")]
    elif isinstance(result, RadiusResult) and result.lower == own_upper(result):
        drifts = [(result.lower, "-", f"{noun} within the radius")]
    elif isinstance(result, RadiusResult):
        drifts = [(result.lower, "-", "within the lower bound")]
        drifts.append((own_upper(result), ":", "within the upper bound"))
    for drift, line, label in drifts:
        if isinstance(drift, Fraction) and drift:
            runs = [
                [(end, row.y + _WHISKER) for end in subject.load_span(row.load, drift)]
                for row in rows
            ]
            yield c.stroke(ax, runs, color=c.INK, lw=1, ls=line, marker="|", ms=5, label=label)


def _drifted(
    ax: Axes, subject: Subject, result: Result, rows: list[_Row], noun: str
) -> Artist | None:
    witness = subject.witness
    if witness is None or witness.times == subject.timing.times or "Yours" in beside(result):
        return None
    points = [(row.load.at(witness.times), row.y + _WHISKER) for row in rows]
    label = f"{noun} {'at the worst times' if isinstance(result, RegretResult) else 'when lost'}"
    return c.mark(ax, points, "D", color=c.VERMILION, ms=3.5, label=label)


def _limit(ax: Axes, formatter: Formatter, rows: list[_Row], noun: str) -> Artist | None:
    value, what = formatter.takt, "takt"
    if value is None:
        value, what = max(row.load.at(formatter.times) for row in rows), f"largest {noun}"
    output = formatter.output(value).replace("~", "≈") * formatter.counts_loads
    label = f"{what} {brief(value)}" + f" ({output})" * bool(output)
    return ax.axvline(float(value), color=c.GREY, ls="--", lw=1, label=label)


def title(result: Result, subject: Subject, what: str = "Station loads") -> str:
    """Say what is drawn, and what the result has found."""
    if subject.problem.declared.feasibility_only and isinstance(result, RadiusResult):
        is_over = result.status == "infeasible"
        margin = "none, the line is over takt" if is_over else radius_words(result, subject.line)
        return f"{what}. Takt margin: {margin}"
    if subject.problem.declared.feasibility_only and isinstance(result, SolveResult):
        return f"{what} of a balance that meets the takt"
    if isinstance(result, RadiusResult):
        allowance = f", at a tolerance of {brief(result.tolerance)}" if result.tolerance else ""
        return f"{what}. Radius: {radius_words(result, subject.line)}{allowance}"
    if isinstance(result, RegretResult):
        cost = bounds(result.lower, result.upper)
        if result.status == "infeasible":
            cost = "none, the balance can become infeasible"
        drift = brief(result.drift, percent=result.relative)
        unproved = ", not exact" * (result.status == "bounded")
        return f"{what}. Regret at a drift of {drift}: {cost}{unproved}"
    if isinstance(result, SolveResult):
        noun = subject.problem.declared.objective_name
        return f"{what}. Optimal {noun}: {bounds(result.lower, result.upper)}"
    return what
