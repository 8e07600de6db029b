"""The radius against gamma."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import cycle, groupby
from pathlib import PurePath

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import PercentFormatter
from matplotlib.transforms import ScaledTranslation

from stabrad._model.errors import InputError
from stabrad._model.numbers import Drift, readable
from stabrad._model.tasks import listed
from stabrad._reports.words import drift_heading
from stabrad._results.batch import ERROR, OF_RADII, BatchResult, Row, analysis_of
from stabrad._results.results import RadiusResult
from stabrad._results.stablest import StablestResult
from stabrad.plot import _canvas as c
from stabrad.plot._subject import expect
from stabrad.plot._text import lettering, name

_COLOURS = (c.BLUE, c.VERMILION, c.GREEN, c.PURPLE, c.ORANGE, c.SKY, c.INK)
_MARKERS = "osDvPX"
_MOST_CURVES = 12
_MOST_RESULTS = 10_000
_MOST_TICKS = 12
_POINTS_APART = 6
_OF_A_LINE = ("manual", "uncertain_stations", "rules", "extras")


def gamma_curve(
    results: Iterable[RadiusResult] | Mapping[str, Iterable[RadiusResult]] | BatchResult,
    ax: Axes | None = None,
) -> Axes:
    """Draw the radius against gamma: a marker where it is exact, and an interval where bounded.

    A result with no gamma stands at the right end, where all tasks may drift in full.

    Parameters
    ----------
    results
        What `stabrad.radius` or `stabrad.most_stable` returned for several gammas, or a mapping
        from labels to such lists, or a study, which gets a curve for each line and question. The
        first 12 curves are drawn.
    ax
        Where to draw. By default on a new figure.
    """
    every = _curves(results)
    curves = dict(list(every.items())[:_MOST_CURVES])
    shown = [result for curve in curves.values() for result in curve]
    if not shown:
        return c.nothing_to_draw(ax, "No result has a radius to draw")
    if len({drift_heading("", result) for result in shown}) > 1:
        raise InputError("these radii differ in unit, by relative or weights; draw each kind apart")
    ax = c.canvas(ax, 4.2)
    places = _places(ax, {result.gamma for result in shown})
    ends = [end for result in shown for end in (result.lower, result.upper)]
    top = 1.15 * float(max((end for end in ends if isinstance(end, Fraction)), default=0)) or 1
    shifts = (_POINTS_APART * (k - (len(curves) - 1) / 2) for k in range(len(curves)))
    styles = zip(cycle(_COLOURS), cycle(_MARKERS), shifts)
    drawn: list[Artist | None] = [
        _draw(ax, label, curve, places, top, style)
        for (label, curve), style in zip(curves.items(), styles, strict=False)
    ]
    if any(result.radius is None for result in shown):
        drawn.append(Line2D([], [], color=c.GREY, marker="|", ms=12, ls="", label="bounds only"))
    endless = [(places[result.gamma], top) for result in shown if result.upper == math.inf]
    drawn.append(c.mark(ax, endless, "^", color=c.INK, label="no finite upper bound"))
    ax.set(ylim=(-0.03 * top, 1.04 * top), ylabel=drift_heading("Radius", shown[0]))
    if shown[0].relative:
        ax.yaxis.set_major_formatter(PercentFormatter(1))
    ax.grid(axis="y", color=c.PALE_GREY)
    ax.set_axisbelow(True)
    cut = f"The first {len(curves)} of {len(every):,} curves" * (len(curves) < len(every))
    c.entitle(ax, "Stability radius against gamma", cut)
    c.explain(ax, drawn, below=40)
    if (legend := ax.get_legend()) is not None:
        for label in legend.get_texts():
            label.set(**lettering([label.get_text()]))
    return ax


def _curves(results: object) -> dict[str, list[RadiusResult]]:
    """Return the results that have a radius or bounds on one, by label and in order of gamma."""
    if isinstance(results, BatchResult):
        results = _of_study(results)
    given = results if isinstance(results, Mapping) else {"exact": results}
    curves = {}
    for label, some in given.items():
        curve = listed(some, "the results for plot.gamma_curve", _MOST_RESULTS)
        for result in curve:
            expect(result, "gamma_curve", RadiusResult)
        if len({result.gamma for result in curve}) < len(curve):
            raise InputError(
                "two results have the same gamma; give a mapping with a list for each curve"
            )
        if curve := [result for result in curve if result.upper is not None]:
            curves[str(label)] = sorted(curve, key=lambda result: result.gamma or math.inf)
    return curves


def _of_study(study: BatchResult) -> dict[str, list[RadiusResult]]:
    """Group the radii of a study by all but gamma, and label each group by what sets it apart."""
    groups: dict[tuple[object, ...], list[Row]] = defaultdict(list)
    radii = [r for r in study.rows if r["status"] != ERROR and analysis_of(r) in OF_RADII]
    # A row of an earlier release has no digest of its line.
    of_line = ("line",) if all("line" in row for row in radii) else _OF_A_LINE
    for row in radii:
        options = sorted(item for item in row.get("options", {}).items() if item[0] != "gamma")
        line = (str(row.get(field)) for field in ("path", *of_line))
        groups[(*_traits(row), *line, *options)].append(row)
    traits = [_traits(rows[0]) for rows in groups.values()]
    differs = [len(set(column)) > 1 for column in zip(*traits, strict=True)]
    curves: dict[str, list[RadiusResult]] = {}
    for words, rows in zip(traits, groups.values(), strict=True):
        label = ", ".join(w for w, d in zip(words, differs, strict=True) if w and d) or words[0]
        label = f"{label} ({len(curves) + 1})" if label in curves else label
        kind = StablestResult if analysis_of(rows[0]) == "most_stable" else RadiusResult
        curves[label] = [kind.from_dict(row) for row in rows]
    return curves


def _traits(row: Row) -> tuple[str, ...]:
    return (
        PurePath(row["file"]).name,
        row["problem"],
        f"m={row['stations']}" if row["stations"] else "",
        f"people={row['people']}" if row.get("people") else "",
        f"c={readable(Fraction(row['cycle_time']))}" if row["cycle_time"] else "",
        f"tolerance {row.get('options', {}).get('tolerance', 0)}",
        analysis_of(row).replace("_", " "),
    )


def _places(ax: Axes, gammas: set[Fraction | None]) -> dict[Fraction | None, float]:
    """Set up the axis of gamma, and return where each one stands on it."""
    finite = sorted(gamma for gamma in gammas if gamma is not None)
    places: dict[Fraction | None, float] = {gamma: float(gamma) for gamma in finite}
    left, right = (float(finite[0]), float(finite[-1])) if finite else (1, 1)
    step = max((right - left) / 5, 0.5)
    ticks = {float(g): readable(g) for g in finite[:: len(finite) // _MOST_TICKS + 1]}
    if None in gammas:
        places[None] = right = right + step
        ticks[right] = "all"
        ax.axvline(right - step / 2, color=c.GREY, lw=0.8, ls="--")
    ax.set_xticks(list(ticks), list(ticks.values()))
    ax.set_xlim(left - step / 3, right + step / 3)
    ax.set_xlabel("Gamma: how many tasks may drift in full at once")
    return places


def _draw(
    ax: Axes,
    label: str,
    curve: Sequence[RadiusResult],
    places: Mapping[Fraction | None, float],
    top: float,
    style: tuple[str, str, float],
) -> Artist:
    """Draw one curve, and return its entry in the legend."""
    colour, marker, shift = style

    def point(result: RadiusResult, end: Drift | None) -> tuple[float, float]:
        return places[result.gamma], min(float(end or 0), top)

    stretches = groupby(curve, key=lambda result: result.radius is not None)
    exact = [[point(r, r.radius) for r in run] for is_exact, run in stretches if is_exact]
    intervals = [[point(r, r.lower), point(r, r.upper)] for r in curve if r.radius is None]
    # The markers are what is proved. The line between them only leads the eye.
    c.stroke(ax, exact, color=colour, ls=":", marker=marker, ms=5)
    # The intervals of one gamma stand side by side, in the legend's order, so that none is hidden.
    aside = ax.transData + ScaledTranslation(shift / 72, 0, ax.figure.dpi_scale_trans)
    c.stroke(ax, intervals, color=colour, marker="_", ms=_POINTS_APART, transform=aside)
    return Line2D([], [], color=colour, ls=":", marker=marker, ms=5, label=name(label, 60))
