import json
import math
from fractions import Fraction

import attrs
import pytest
from hypothesis import given
from hypothesis import strategies as st

import oracle
import stabrad
from lines import SAMPLE, lines, paper_line, tolerances
from stabrad import Instance

HAIR = Fraction(1, 10**60)


@given(data=st.data(), tolerance=tolerances)
def test_the_balance_holds_just_inside_each_end_and_not_beyond(variant, data, tolerance):
    line = data.draw(lines(variant.base, fewest=2, most=4))
    result = stabrad.task_ranges(line, variant.name, tolerance=tolerance)
    balances = list(oracle.all_balances(line, variant.base))

    def holds(task, time):
        times = dict(line.times) | {task: time}
        own, *costs = (variant.cost(line, each, times) for each in [result.balance, *balances])
        return own is not None and own - result.tolerance <= min(c for c in costs if c is not None)

    assert (result.status, result.outer, set(result.ranges)) == (
        "exact",
        result.ranges,
        set(line.manual),
    )
    for task, (low, high) in result.ranges.items():
        top = min(high, 10**40)
        assert all(
            holds(task, low + share * (top - low)) for share in (HAIR, Fraction(1, 3), 1 - HAIR)
        )
        assert low == 0 or not holds(task, low - HAIR)
        assert high == math.inf or not holds(task, high + HAIR)


def test_the_most_sensitive_task_comes_first():
    line = Instance([20, 4, 19], cycle_time=30, balance=[[1, 2], [3]])
    plain = stabrad.task_ranges(line, "salbp1")
    assert plain.ranges == {1: (7, 26), 2: (0, 10), 3: (6, 30)}
    assert plain.margins == {1: 6, 2: 6, 3: 11}
    assert list(stabrad.task_ranges(line, "salbp1", relative=True).ranges) == [1, 3, 2]
    assert list(stabrad.task_ranges(attrs.evolve(line, weights=[0, 1, 2]), "salbp1").ranges) == [
        3,
        2,
        1,
    ]


def test_a_beaten_balance_has_none():
    result = stabrad.task_ranges(paper_line(), "salbp2", [[3], [1], [2, 4, 5, 6]])
    assert (result.status, result.ranges, result.gap) == ("not_optimal", None, 6)


def test_ctrl_c_leaves_ranges_inside_the_true_ones(kernel):
    line = stabrad.read(SAMPLE)
    whole = stabrad.task_ranges(line, "salbp2", tolerance="2%")

    def interrupt(progress):
        if progress.lower == 7:
            raise KeyboardInterrupt

    with pytest.raises(stabrad.Interrupted) as caught:
        stabrad.task_ranges(line, "salbp2", tolerance="2%", progress=interrupt)
    part = caught.value.result
    assert part.status == "bounded"
    for task, (low, high) in whole.ranges.items():
        assert part.outer[task][0] <= low <= part.ranges[task][0]
        assert part.ranges[task][1] <= high <= part.outer[task][1]


def test_the_command(run, tmp_path):
    path = tmp_path / "line"
    path.write_text(json.dumps(paper_line().to_dict()))
    assert "Watch first: " in run("ranges", path, "--balance", "3,4|1,6|2,5", "--relative")[1]
    assert "better by 6" in run("ranges", path, "--balance", "3|1|2,4,5,6")[1]
    assert "No task needs" in run("ranges", path, "--manual", "")[1]


def test_a_time_that_falls_is_tried_over_its_whole_range_by_the_model(examples):
    jobs = Instance([1, 3, 4], extras={"speeds": [1, 3]})
    assert stabrad.task_ranges(jobs, "qcmax", [[1], [2, 3]]).ranges[3] == (Fraction(3, 2), 6)
