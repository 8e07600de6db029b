import io
import random
import warnings
from fractions import Fraction
from functools import partial
from itertools import combinations
from xml.etree import ElementTree

import attrs
import numpy as np
import pytest
from matplotlib.figure import Figure

import stabrad
from lines import PROBLEMS, paper_line, random_line
from stabrad import plot
from stabrad.paper import example
from stabrad.plot._files import render
from stabrad.plot._layers import lay_out
from stabrad.plot._precedence import _colours
from stabrad.plot._text import bounds, name


def axes(**settings):
    return Figure(figsize=(10, 8)).add_subplot(**settings)


def runs(ax, label):
    """Return the runs of points of the line with a label."""
    [line] = [line for line in ax.lines if line.get_label().startswith(label)]
    data = np.array(line.get_data_3d()).T if ax.name == "3d" else line.get_xydata()
    pieces = np.split(data, np.flatnonzero(np.isnan(data[:, 0])) + 1)
    return [piece[:-1].tolist() for piece in pieces if len(piece)]


def widths(ax, label):
    [patch] = [patch for patch in ax.patches if patch.get_label() == label]
    return [float(np.ptp(corners[:, 0])) for corners in patch.get_path().to_polygons()]


def title(ax):
    return ax.get_title(loc="left").replace("\n", " ")


def test_loads_stack_the_times_and_whiskers_span_the_ball():
    line, ax = example(), axes()
    assert plot.loads(line, stabrad.radius(line, "salbp2"), ax, rival=False) is ax
    assert (widths(ax, "manual task"), widths(ax, "automated")) == ([6, 4, 1], [3, 4, 7])
    spans = [[x for x, _ in run] for run in runs(ax, "load within the radius")]
    assert spans == [[8, 10], [7, 9], [7, 9]]


def test_whiskers_stop_where_a_time_reaches_zero():
    result = stabrad.regret(example(), "salbp2", drift=3)
    ax = plot.loads(example(), result, axes())
    assert [x for x, _ in runs(ax, "load within the drift")[2]] == [7, 11]
    assert sum(widths(ax, "manual task")) == 2 * 11, "the rival is drawn too"


def test_bounds_are_drawn_and_named_as_bounds():
    exact = stabrad.radius(example(), "salbp2")
    result = attrs.evolve(exact, status="bounded", radius=None, lower=Fraction(1, 2))
    ax = plot.loads(example(), result, axes())
    assert "at least 0.5 and at most 1, not exact" in title(ax)
    assert [x for x, _ in runs(ax, "within the lower bound")[0]] == [8.5, 9.5]
    ax = plot.ball(example(), result, axes(), tasks=[1, 3])
    assert np.ptp(runs(ax, "ball of the lower bound"), axis=(0, 1)).tolist() == [1, 1]
    assert np.ptp(runs(ax, "ball of the upper bound"), axis=(0, 1)).tolist() == [2, 2]
    assert bounds(Fraction(20, 21), Fraction(22, 21)) == "at least ≈0.9523 and at most ≈1.048"


def test_the_ball_is_cut_off_at_zero():
    result = stabrad.radius(example(), "salbp2", tolerance=1)
    assert result.radius == Fraction(3, 2)
    corners = runs(plot.ball(example(), result, axes(projection="3d")), "ball of radius")
    assert np.min(corners, axis=(0, 1)).tolist() == [2.5, 0, 4.5]
    assert np.max(corners, axis=(0, 1)).tolist() == [5.5, 2.5, 7.5]


def test_the_curve_has_dots_only_where_it_is_exact():
    curve = stabrad.regret_curve(example(), "salbp2", drift=2, points=3)
    first, middle, last = curve.points
    middle = attrs.evolve(middle, status="bounded", regret=None, upper=Fraction(1))
    ax = plot.regret_curve(attrs.evolve(curve, points=(first, middle, last)), axes())
    assert runs(ax, "exact") == [[[0, 0]], [[2, last.regret]]]
    assert runs(ax, "between") == [[[1, 0], [1, 1]]]


def test_ranges_and_comparison_end_where_the_results_do():
    line = example()
    result = stabrad.task_ranges(line, "salbp2")
    ax = plot.task_ranges(line, result, axes())
    tasks = [int(label.get_text()) for label in ax.get_yticklabels()]
    [ends] = runs(ax, "lost beyond")
    drawn = {(tasks[int(y)], x + line.times[tasks[int(y)]]) for x, y in ends}
    assert drawn == {(task, end) for task, both in result.ranges.items() for end in both if end}
    ax = plot.comparison(stabrad.compare(line, ["salbp2", "salbp1"]), axes())
    assert runs(ax, "lost beyond") == [[[1, 0], [0, 1]]]


@pytest.mark.parametrize("seed", range(20))
def test_the_layout_keeps_every_order_and_no_other(seed):
    import networkx as nx

    rng = random.Random(seed)
    arcs = [arc for arc in combinations(range(25), 2) if rng.random() < 0.15]
    layers = lay_out(25, rng.sample(arcs, len(arcs)), widest=4)
    level = {node: y for y, row in enumerate(layers.rows) for node in row}
    needed = nx.transitive_reduction(nx.DiGraph(arcs)).edges
    assert {(route[0], route[-1]) for route in layers.routes} == set(needed)
    assert all(np.all(np.diff([level[node] for node in route]) == 1) for route in layers.routes)
    assert max(sum(node < 25 for node in row) for row in layers.rows) <= 4


def test_the_diagram_names_each_station_in_words_too():
    texts = {text.get_text() for text in plot.precedence(example(), ax=axes()).texts}
    assert texts == {"3\nS1", "4\nS1", "1\nS2", "6\nS2", "2\nS3", "5\nS3"}


def test_neighbouring_stations_differ_in_colour():
    # With colours in plain turns, station 1 would share its own with one that it is linked to.
    tasks = range(1, 31)
    line = stabrad.Instance([1] * 30, [(1, task) for task in tasks[1:]])
    colours = _colours(line, {task: task - 1 for task in tasks})
    assert all(colours[k] not in (colours[k - 1], colours[0]) for k in range(1, 30))


def test_several_times_of_a_task_can_be_drawn(examples):
    line = stabrad.Instance([3, 4], extras={"worker_times": {1: [3, 5], 2: [8, 4]}})
    ax = plot.task_ranges(line, stabrad.task_ranges(line, "alwabp"), ax=axes())
    assert any("2 (worker 2)" in label.get_text() for label in ax.get_yticklabels())
    assert "Radius: 2" in title(plot.loads(line, stabrad.radius(line, "alwabp"), ax=axes()))


def test_names_stay_text():
    names = ["<script>", "$x^$", "[bold]", "安装", "\x1b\uffff"]
    line = stabrad.Instance(dict.fromkeys(names, 2), stations=2)
    result, ranges = stabrad.radius(line, "pcmax"), stabrad.task_ranges(line, "pcmax")
    for draw, shown in [
        (partial(plot.loads, line, result), names[:4]),
        (partial(plot.precedence, line, result), names[:4]),
        (partial(plot.task_ranges, line, ranges), names[:4]),
        (partial(plot.ball, line, result, tasks=names[:3]), names[:3]),
    ]:
        text = " ".join(ElementTree.fromstring(render(draw, "svg").data).itertext())
        assert [each for each in shown if each not in text] == []


def test_a_long_name_keeps_both_ends():
    assert name("bolt-the-arm-" * 50 + "left", 13) == "bolt-the…left"


@pytest.mark.parametrize("seed", range(9))
def test_any_result_of_any_line_can_be_drawn(seed):
    problem = PROBLEMS[seed % len(PROBLEMS)]
    line = random_line(random.Random(seed), problem, 1, 5)
    limit = 0 if seed == 8 else None
    result = stabrad.radius(line, problem, tolerance="10%", relative=seed > 5, time_limit=limit)
    curve = stabrad.regret_curve(line, problem, drift=1, points=3, time_limit=limit)
    ranges = stabrad.task_ranges(line, problem, time_limit=limit)
    pictures = [partial(each, line, result) for each in (plot.loads, plot.ball, plot.region)]
    pictures += [partial(plot.regret_curve, curve), partial(plot.task_ranges, line, ranges)]
    for draw in pictures:
        ax = axes()
        assert draw(ax=ax) is ax
        assert title(ax)
        assert np.isfinite([*ax.get_xlim(), *ax.get_ylim()]).all()


def test_a_long_line_is_summarised():
    line = stabrad.Instance([1] * 2000, balance=[range(k, k + 20) for k in range(1, 2001, 20)])
    result = stabrad.radius(line, "pcmax", time_limit=0)
    ax = plot.loads(line, result, axes())
    assert (widths(ax, "manual task"), "20 most loaded" in title(ax)) == ([20] * 20, True)
    assert "first 100 of 2,000" in title(plot.precedence(line, result, axes()))


def test_without_axes_pyplot_gets_a_figure():
    from matplotlib import pyplot

    pyplot.switch_backend("agg")
    ax = plot.ball(example(), stabrad.radius(example(), "salbp2"))
    with warnings.catch_warnings(action="error"):
        pyplot.savefig(io.BytesIO())
    assert (ax.name, pyplot.gcf().axes) == ("3d", [ax])
    pyplot.close("all")


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda r, ax: plot.loads(stabrad.Instance([1, 2]), r, ax), "another line"),
        (lambda r, ax: plot.loads(attrs.evolve(paper_line(), times=[1] * 6), r, ax), "times diff"),
        (lambda r, ax: plot.regret_curve(r, ax), "takes a RegretCurve, not a RadiusResult"),
        (lambda r, ax: plot.ball(example(), r, ax, tasks=[1, 2, 3]), "projection='3d'"),
        (lambda r, ax: plot.region(example(), r, ax, tasks=[1, 1]), "2 different tasks"),
        (lambda r, ax: plot.region(example(), r, ax, tasks=[1, 4]), "task 4 is automated"),
    ],
)
def test_what_does_not_fit_is_refused(draw, message):
    with pytest.raises(stabrad.InputError, match=message):
        draw(stabrad.radius(example(), "salbp2"), axes())
