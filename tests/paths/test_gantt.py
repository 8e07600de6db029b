import pytest
from matplotlib.figure import Figure

import stabrad
from shops import flow_shop
from stabrad import plot

SHOP = stabrad.Instance(
    [3, 2, 6, 7], [(1, 2), (3, 4)], extras={"machines": {1: 1, 2: 2, 3: 1, 4: 2}}
)


def bars(ax, label):
    """Return the start, the end and the row of each bar of one kind."""
    [patch] = [each for each in ax.patches if each.get_label() == label]
    boxes = patch.get_path().vertices.reshape(-1, 5, 2)
    return [(round(box[0, 0], 1), round(box[1, 0], 1), round(box[2, 1] - 0.22, 1)) for box in boxes]


def draw(line, result):
    return plot.gantt(line, result, Figure().add_subplot())


def test_a_schedule_and_its_critical_path():
    ax = draw(SHOP, stabrad.solve(SHOP, "jobshop"))
    assert bars(ax, "manual task") == [(0, 6, 0), (6, 9, 0), (6, 13, 1), (13, 15, 1)]
    assert bars(ax, "longest path") == [(0, 6, 0), (6, 13, 1), (13, 15, 1)]


def test_the_path_that_breaks_it_and_the_rival():
    result = stabrad.radius(SHOP, "jobshop")
    ax = draw(SHOP, result)
    assert len(bars(ax, "manual task")) == 12
    assert bars(ax, "longest path")[-1] == (13, 15.5, 4.4)
    assert bars(ax, "manual task")[8] == (0, 2.5, 6.8)
    assert "Radius: 0.5, exact" in ax.get_title("left")


def test_a_flow_shop_has_a_row_for_each_machine():
    line = flow_shop(3, 4, 0)
    assert len(draw(line, stabrad.solve(line, "flowshop")).get_yticks()) == 4


def test_a_plugin_without_start_times_is_refused():
    line = stabrad.Instance([1, 2], stations=2)
    with pytest.raises(stabrad.InputError, match="no start times"):
        draw(line, stabrad.solve(line, "pcmax"))


@pytest.mark.parametrize(("flags", "word"), [([], "Schedule."), (["--picture=loads"], "loads.")])
def test_the_flag_draws_a_schedule_unless_told_otherwise(run, tmp_path, flags, word):
    (tmp_path / "shop.txt").write_text("2 2\n0 3 1 2\n0 6 1 7\n")
    assert run("radius", tmp_path / "shop.txt", "--plot", tmp_path / "a.svg", *flags)[0] == 0
    assert word in (tmp_path / "a.svg").read_text(encoding="utf-8")
