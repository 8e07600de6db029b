"""The table of head counts and the time study, on worked examples and from the command."""

import json
import math
from fractions import Fraction

import attrs
import pytest

import stabrad
from lines import ROOT
from stabrad import InputError, Instance
from stabrad._engine.optimum import Optimum

EXAMPLES = ROOT / "docs" / "examples"
LINE = Instance(
    [40, 30, 10, 20], [(1, 2), (2, 3), (3, 4)], cycle_time=76, balance=[[1, 2], [3, 4]], unit="s"
)


@pytest.fixture
def saved(tmp_path):
    def save(line=LINE, study=""):
        (tmp_path / "line.json").write_text(json.dumps(line.to_dict()))
        (tmp_path / "study.csv").write_text(study)
        return tmp_path / "line.json", tmp_path / "study.csv"

    return save


def test_the_least_head_count_for_the_takt_gets_a_row():
    line = Instance([10] * 6, cycle_time=10, balance=[[1, 2, 3], [4, 5, 6]])
    rows = stabrad.head_counts(line, 1).records()
    assert [(row["people"], row["cycle_time"], row["moves_for_takt"]) for row in rows] == [
        (1, 60, None),
        (2, 30, None),
        (3, 20, None),
        (6, 10, 4),
    ]
    assert [row["moves_for_output"] for row in rows] == [3, 0, 2, 4]


def test_a_line_with_only_a_takt_or_only_a_balance():
    by_takt = stabrad.head_counts(attrs.evolve(LINE, balance=None, cycle_time=45), 0)
    assert (by_takt.present, by_takt.head_counts[0].moves_for_takt) == (3, None)
    assert stabrad.head_counts(attrs.evolve(LINE, cycle_time=None), 0).takt == 70
    with pytest.raises(InputError, match="no head count to start from"):
        stabrad.head_counts(Instance([1, 2]))


def test_the_table_from_the_command_is_read_back_and_rechecked(run, saved):
    status, out, _ = run("headcount", saved()[0], "--around", 1, "--json")
    stored = json.loads(out)
    assert (status, stored["head_counts"][2]["pieces_an_hour"]) == (0, "90")
    assert stabrad.load(stored) == stabrad.head_counts(LINE, 1)
    assert stabrad.verify(LINE, stored, lower=True).lower == "confirmed"
    stored["head_counts"][2]["moves_for_output"] = 0
    assert "moves_for_output is not that of" in stabrad.verify(LINE, stored).message
    assert "The takt of 76 s (~47.3 pieces an hour) needs 2" in run("headcount", saved()[0])[1]


def test_the_table_names_the_tasks_that_need_crews(run, saved):
    out = run("headcount", saved()[0], "--takt", 19, "--around", 0)[1]
    assert "is out of reach without crews" in out
    assert "task 1 takes 40 s and needs a crew of 3, task 2 takes 30 s and needs a crew of 2" in out
    assert "give --max-crew 3" in out


def test_the_table_says_what_it_takes_for_granted(run, saved):
    flags = "headcount", saved()[0], "--around", 1, "--pin", "4=2", "--extra", "speeds=[1,2]"
    out = run(*flags)[1]
    assert "With the pins at their places, the takt of 76 s" in out
    assert "those of a smaller line" in out
    extras, pins = stabrad.load(json.loads(run(*flags, "--json")[1])).notes
    assert "no account of the extras 'speeds'" in extras
    assert "counts places" in pins
    assert pins in out
    assert not stabrad.head_counts(LINE, 0).notes


def test_the_idle_time_of_a_crew_is_that_of_all_its_people(run, saved):
    flags = "--takt", 40, "--balance", "1,2 @2 | 3,4 @2"
    out = run("radius", saved()[0], *flags)[1]
    assert "Takt margin: 5 s" in out
    assert "it has 10 s of idle time, among its 2 people, for the drift of 2 tasks" in out


def test_the_spread_is_offered_with_what_it_lacks(run, saved):
    some = "Task,1,2\n1,40,42\n2,29,31\n"
    assert "2 still have none" in run("timestudy", *saved(study=some))[1]
    out = run("timestudy", *saved(study=some + "3,9,11\n4,19,21\n"))[1]
    assert "spread=Standard deviation" in out
    assert "every manual task" not in out


def test_a_table_without_time_is_bounded():
    assert stabrad.head_counts(LINE, time_limit=0).status == "bounded"


@pytest.mark.parametrize(
    "analysis",
    [stabrad.head_counts, lambda line, **more: stabrad.time_study(line, "salbp2", {1: 60}, **more)],
)
def test_ctrl_c_leaves_a_result_that_holds(analysis):
    for last in range(1, 30, 4):
        reports = iter(range(last - 1))

        def listener(_, reports=reports):
            if next(reports, None) is None:
                raise KeyboardInterrupt

        try:
            result, is_whole = analysis(LINE, progress=listener), True
        except stabrad.Interrupted as interrupted:
            result, is_whole = interrupted.result, False
        assert stabrad.verify(LINE, result)
        assert last > 1 or not is_whole


def test_ctrl_c_in_the_advice_on_a_missed_takt_is_reported(run, saved, monkeypatch):
    class Stopped(Optimum):
        def close(self):
            raise KeyboardInterrupt

    monkeypatch.setattr("stabrad._analyses.least_stations.Optimum", Stopped)
    status, out, _ = run("radius", saved()[0], "--takt", 45)
    assert (status, "takt" in out) == (130, True)


@pytest.mark.parametrize(
    ("times", "drift", "inside", "makes_takt", "is_best"),
    [
        ({1: 42}, 2, True, True, True),
        ({1: 43, 2: 33}, 3, True, True, True),
        ({1: 45}, 5, False, True, True),
        ({1: 47}, 7, False, False, False),
        ({1: 16}, 24, False, True, False),
    ],
)
def test_the_verdicts_of_a_time_study(times, drift, inside, makes_takt, is_best):
    found = stabrad.time_study(LINE, "salbp1", times)
    verdicts = found.drift, found.inside_radius, found.makes_takt, found.is_best
    assert verdicts == (drift, inside, makes_takt, is_best)
    assert (found.rebalance is None) == is_best
    assert stabrad.load(json.loads(json.dumps(found.to_dict()))) == found
    assert stabrad.verify(LINE, found, lower=True)
    assert (
        "does not follow" in stabrad.verify(LINE, attrs.evolve(found, is_best=not is_best)).message
    )


def test_readings_are_rated_and_averaged():
    found = stabrad.time_study(LINE, "salbpf", {3: [8, 10, 12]}, rating="110%", allowance=0.1)
    [time] = found.new_times
    assert (time.new, time.deviation) == (Fraction("12.1"), Fraction("2.42"))
    assert found.updated(LINE).deviations == {3: time.deviation}
    with pytest.raises(InputError, match="names unknown task 9"):
        stabrad.time_study(LINE, "salbpf", {9: 1})


def test_a_change_in_an_automated_task_is_outside_every_ball(run, saved):
    line = attrs.evolve(LINE, manual=[1, 2])
    found = stabrad.time_study(line, "salbpf", {3: "10.1"})
    assert (found.drift, found.inside_radius, found.makes_takt) == (math.inf, False, True)
    assert "outside every ball" in " ".join(
        run("timestudy", *saved(line, "Task,Time\n3,11"))[1].split()
    )


def test_a_new_time_longer_than_the_cycle_time(run, saved, tmp_path):
    status, out, err = run(
        "timestudy", *saved(study="Task,Time\n1,80"), "--out", tmp_path / "p.csv"
    )
    assert (status, out.splitlines()[0]) == (0, "At the new times, the balance misses its takt")
    assert "needs a crew of 2" in " ".join(out.split())
    assert "was not written" in err


def test_the_advice_after_a_time_study_asks_about_the_new_times(run, saved):
    out = run("timestudy", *saved(study="Task,Time\n1,70\n4,70"), "--takt", 76)[1]
    assert "It needs 3" in out
    assert "stabrad timestudy" in out


def test_a_time_study_gives_the_output_at_the_new_times(run, saved):
    files = saved(study="Task,Time\n1,42")
    assert "to 72 s (50 pieces an hour)" in " ".join(run("timestudy", *files)[1].split())
    stored = json.loads(run("timestudy", *files, "--json")[1])
    assert stored["figures"]["pieces_an_hour"] == "50"
    assert stabrad.load(stored) == stabrad.time_study(LINE, "salbp1", {1: 42})


def test_the_plan_of_a_time_study_has_the_new_times(run, tmp_path):
    files, plan = (EXAMPLES / "sewing.csv", EXAMPLES / "stopwatch.csv"), tmp_path / "plan.xlsx"
    assert run("timestudy", *files, "--takt", 65.5, "--max-moves", 0, "--out", plan)[0] == 0
    line = stabrad.read(plan, columns={"spread": "Standard deviation"})
    assert (line.times[12], line.weights[12]) == (Fraction("50.568"), Fraction("3.429"))
    assert line.crews[:4] == (2, 2, 2, 2)


def test_the_page_has_the_table(run, saved, tmp_path):
    pytest.importorskip("jinja2")
    page = tmp_path / "report.html"
    stored = json.loads(run("report", saved()[0], "--out", page, "--json")[1])
    assert "With more or fewer stations" in page.read_text(encoding="utf-8")
    assert stabrad.load(stored)["head_count_table"] == stabrad.head_counts(LINE)
    assert stabrad.verify(LINE, stored)
