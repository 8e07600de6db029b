import math

import attrs
import pytest
from matplotlib.figure import Figure

import stabrad
from stabrad import InputError, plot

# The fuller station has three tasks and 6 to spare, so its margin is 6 / min(gamma, 3).
LINE = stabrad.Instance([2, 2, 2, 1], stations=2, cycle_time=12, balance=[[1, 2, 3], [4]])


def radii(*gammas, **options):
    return [stabrad.radius(LINE, "salbpf", gamma=gamma, **options) for gamma in gammas]


def drawn(results):
    ax = plot.gamma_curve(results, Figure().add_subplot())
    lines = {line.get_marker(): line.get_xydata().tolist() for line in ax.lines}
    return ax, {key: [p for p in xy if not math.isnan(p[0])] for key, xy in lines.items()}


def test_exact_radii_are_markers_in_order_and_the_box_comes_last():
    ax, points = drawn(radii(None, 2, "3/2", 1))
    assert points["o"] == [[1, 6], [1.5, 4], [2, 3], [2.5, 2]]
    assert [label.get_text() for label in ax.get_xticklabels()] == ["1", "1.5", "2", "all"]


def test_bounds_are_intervals_and_never_markers():
    one, two, three = radii(1, 2, 3)
    one = attrs.evolve(one, status="bounded", radius=None, lower=None, upper=math.inf)
    two = attrs.evolve(two, status="bounded", radius=None, lower=three.radius)
    _, points = drawn([one, two, three])
    assert points["o"] == [[3, 2]]
    assert points["_"] == [[1, 0], *points["^"], [2, 2], [2, 3]]


def test_a_mapping_gives_a_curve_for_each_label():
    best = [stabrad.most_stable(LINE, "salbpf", gamma=gamma) for gamma in (1, 2)]
    ax, points = drawn({"$own$": radii(1, 2), "best": best})
    assert points["s"] == [[1, 8], [2, 4]]
    assert [label.get_text() for label in ax.get_legend().get_texts()] == ["$own$", "best"]


@pytest.mark.parametrize(
    ("results", "words"),
    [
        (lambda: radii(1, 1), "same gamma"),
        (lambda: radii(1) + radii(2, relative=True), "differ in unit"),
        (lambda: [stabrad.solve(LINE, "salbpf")], "takes a RadiusResult"),
        (lambda: radii(1)[0], "must be a list"),
    ],
)
def test_what_makes_no_curve_is_refused(results, words):
    with pytest.raises(InputError, match=words):
        drawn(results())


def test_results_without_a_radius_leave_a_title():
    overloaded = stabrad.radius(attrs.evolve(LINE, cycle_time=5), "salbpf")
    assert "No result" in drawn([overloaded])[0].get_title(loc="left")
