"""What a line engineer reads of crews, products, output and overruns."""

import json
import re
import shlex
from fractions import Fraction
from pathlib import Path

import attrs
import pytest

import robots
import stabrad
from stabrad import Instance
from stabrad._reports.units import Units, chance

POLO = """Task,Time (s),Predecessors,Station,SD (s)
Placket,34,,Front,3
Pocket,22,,Front,2
Collar,95,Placket,Collar,8
Seams,70,Collar,Sides,6
Hem,24,Seams,Finish,2
"""
# At station 1, B has the larger load, but A has more tasks that drift.
BIKE = Instance(
    {1: {"A": 20, "B": 50}, 2: {"A": 26}, 3: {"A": 70, "B": 20}},
    [(1, 3)],
    balance=[[1, 2], [3]],
    names={3: "wheels"},
    unit="s",
)


@pytest.fixture
def say(run, tmp_path, monkeypatch):
    """Give a function that runs a command, and returns its text with single spaces, or its JSON."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "100")
    Path("polo.csv").write_text(POLO, encoding="utf-8")
    Path("bike.json").write_text(json.dumps(BIKE.to_dict()), encoding="utf-8")

    def said(command):
        status, out, err = run(*shlex.split(command))
        assert status == 0, err
        return json.loads(out) if "--json" in command else re.sub(r"[\s─]+", " ", out)

    return said


def test_a_table_gives_crew_load_and_pace_and_a_rival_its_people(say):
    out = say("radius polo.csv --crews 1,2,2,1 --tolerance 30%")
    assert "6 people; crews of up to 2. Cycle time 56 s (~64.2 pieces an hour)" in out
    assert "Station Crew Load Pace Idle Margin Drifted Tasks" in out
    assert "Collar 2 95 s 47.5 s 8.5 s 17 s" in out
    assert f"efficiency {245 / (6 * 56):.1%}" in out
    assert re.search("Rival Crew Load Pace Drifted .* (The crews stay|People: station)", out)


def test_a_balance_that_differs_only_in_its_crews_is_not_the_one_to_keep(say):
    Path("two.csv").write_text("Task,Time,Predecessors,Station\na,30,,1\nb,10,a,2\n")
    out = say("stablest two.csv --takt 31 --crews 1,2 --apart a,b")
    assert "moves 0 tasks. People: station 1 goes from 1 to 2, station 2 goes from 2 to 1." in out


def test_tasks_longer_than_the_takt_get_their_crews_and_the_advice_works(say):
    out = say("radius polo.csv --takt 45")
    assert "Collar takes 95 s and needs a crew of 3; Seams takes 70 s and needs a crew of 2." in out
    # The work is 245 s, so 5 people are too few.
    assert "the takt needs 6 people, and that is proved" in out
    assert "If no task moves, it needs 8 people, in crews of 2, 3, 2, 1." in out
    assert "This balance with crews makes the takt: Station Crew" in out
    advised = say(re.search(r"stabrad (rebalance .*?) --out", out)[1] + " --json")
    assert advised["steps"]
    found = say("radius polo.csv --takt 45 --json")["figures"]["with_crews"]
    assert (found["least_crews"], found["people_upper"]) == ({"Collar": 3, "Seams": 2}, 6)
    line = attrs.evolve(stabrad.read("polo.csv"), balance=None, stations=4, max_crew=3)
    assert Fraction(found["cycle_time_now"]) == stabrad.solve(line, "salbp2").objective


def test_many_long_tasks_are_all_listed(say):
    Path("long.json").write_text(json.dumps(Instance(range(11, 35, 4), stations=3).to_dict()))
    out = say("solve long.json --takt 10")
    assert "as 6 tasks are too long for it. Task Time Least crew 6 31 4 5 27 3 4 23 3" in out
    assert "2 15 2 1 11 2 With crews of up to 4" in out


def test_a_cycle_time_that_one_task_sets_points_to_crews(say):
    out = say("radius polo.csv")
    assert "Collar alone sets the cycle time" in out
    assert "61.25 s (~58.7 pieces an hour). To ask, give --people 4 --max-crew 2." in out
    assert Fraction(say("solve polo.csv --people 4 --max-crew 2 --json")["objective"]) < 95
    assert "alone sets" not in say(
        "radius polo.csv --stations 2 --balance Placket,Pocket,Collar|Seams,Hem"
    )


def test_the_product_that_breaks_first_need_not_be_the_slowest(say):
    out = say("radius bike.json --takt 80 --manual 1,2")
    assert "Station 1 (for A) breaks first" in out
    assert "Station Load Idle Margin Tasks 1 50 s 30 s 17 s" in out
    assert "A breaks first, at station 1." in out
    assert "Station A Margin B Margin 1 46 s 17 s 50 s 30 s" in out
    assert "No takt margin: 2 stations over takt" in say("radius bike.json --takt 40")


def test_a_share_can_grow_exactly_until_a_station_misses_takt(say):
    out = say("radius bike.json --takt 55 --mix A=1,B=1")
    assert "The share of A can grow from 50% to 70% before station 2 misses takt." in out
    assert "A 50% 70% 2 B 50% 100% none" in out
    found = say("radius bike.json --takt 55 --mix A=1,B=1 --json")["figures"]["products"]["A"]
    assert (found["largest_share"], found["limiting_station"]) == ("7/10", 2)
    assert say("radius bike.json --takt 55 --mix A=70,B=30 --json")["radius"] == "0"
    assert say("radius bike.json --takt 55 --mix A=71,B=29 --json")["status"] == "infeasible"


def test_ranges_name_task_and_product_and_the_slack_of_the_whole_crew(say):
    out = say("ranges bike.json --takt 55 --crews 1,2")
    assert "wheels (3) for A 70 s 0 s 110 s 40 s 2 40 s" in out


def test_the_forecast_stands_apart_before_and_after_the_moves(say):
    out = say("radius polo.csv --takt 100")
    assert (
        "not proved: with independent, normal task times, station Collar overruns on about 27%"
        in out
    )
    assert "Forecast" not in say("radius polo.csv --takt 100 --column deviation=")
    flags = "rebalance polo.csv --takt 57 --crews 1,2,2,1 --max-moves 1"
    assert re.search(r"Station Chance before Chance after Front 39% (<0.1|0\.\d)%", say(flags))
    figures = say(f"{flags} --json")["figures"]
    # Front has 1 s to spare, against a deviation of the root of 13.
    assert figures["before"]["forecast"]["overrun_chances"][0] == pytest.approx(0.39076, abs=1e-5)
    assert figures["steps"][-1]["forecast"]["anywhere"] < figures["before"]["forecast"]["anywhere"]


@pytest.mark.parametrize(
    "command",
    ["radius", "solve", "stablest", "ranges", "regret --drift 1", "curve --drift 1", "count"],
)
def test_every_answer_gives_pieces_an_hour(say, command):
    assert "~37.8 pieces an hour" in say(f"{command} polo.csv")
    assert say(f"{command} polo.csv --json")["figures"]["pieces_an_hour"] == "720/19"


def test_figures_are_left_out_where_unused_and_do_not_hinder_verify(say):
    assert "figures" not in say("demo --json")
    Path("r.json").write_text(json.dumps(say("radius polo.csv --takt 100 --json")))
    assert say("verify polo.csv r.json").startswith("Accepted")


@pytest.mark.parametrize(
    ("unit", "pace", "words"),
    [
        ("min", "1/2", "120 pieces an hour"),
        ("TMU", 1500, "~66.6 pieces an hour"),
        ("h", 1, "1 piece an hour"),
        ("h", 3, "~0.333 pieces an hour"),
        ("days", 1, ""),
        (None, 1, ""),
        ("s", 0, ""),
    ],
)
def test_output_is_rounded_down_and_needs_a_known_unit(unit, pace, words):
    assert Units(Instance([1], unit=unit), relative=False).output(Fraction(pace)) == words


def test_a_chance_is_never_called_certain():
    assert [*map(chance, [0, 0.0123, 0.0999, 0.27, 1])] == ["<0.1%", "1.2%", "10%", "27%", ">99%"]


def test_the_paper_refuses_products(say, run):
    status, _, err = run("paper", "bike.json")
    assert status == 2
    assert "for one product, and one person at each station" in err


def test_the_page_goes_on_to_what_crews_give(say):
    pytest.importorskip("matplotlib")
    out = say("report polo.csv --takt 45 --stations 4 --manual Hem")
    assert out.startswith("The line needs crews, and 6 people, to make its takt of 45 s; it has 4")
    page = Path("report.html").read_text(encoding="utf-8")
    assert "<figcaption>With crews</figcaption>" in page
    assert re.search(r'class="under"[^>]*>\N{MULTIPLICATION SIGN}3<', page)
    assert "<dt>Forecast</dt>" in page


def test_the_picture_and_the_notebook_show_paces_and_crews():
    plot = pytest.importorskip("stabrad.plot")
    from matplotlib.figure import Figure

    line = attrs.evolve(BIKE, cycle_time=55, max_crew=2, crews=[1, 2])
    result = stabrad.radius(line, "salbpf")
    ax = plot.loads(line, result, Figure().add_subplot())
    labels = [
        each.get_text().replace("\N{MULTIPLICATION SIGN}", "x") for each in ax.get_yticklabels()
    ]
    assert labels == ["1 x1: A", "1 x1: B", "2 x2: A", "2 x2: B"]
    ends = {round(x) for each in ax.patches for x in each.get_path().vertices[:, 0]}
    assert {46, 50, 35, 10} <= ends
    assert 70 not in ends
    assert re.search("station.*crew.*tasks", result._repr_html_())
    with pytest.raises(stabrad.InputError, match=r"name one, as in '3 \(A\)'"):
        plot.ball(line, result, Figure().add_subplot(), tasks=[3])


def test_a_strangers_options_are_shown_in_words(say, add_plugin):
    add_plugin("robots", robots)
    Path("r.json").write_text(json.dumps(Instance([4, 9, 5], [(1, 2), (2, 3)]).to_dict()))
    out = say("radius r.json --problem robots --stations 2")
    assert re.search("Station Option Term Drifted Tasks 1 fast", out)
    assert "Options: station 1 goes from fast to slow, station 2 goes from slow to fast." in out


def test_a_start_that_the_plugin_cannot_count_gets_no_figures(say, examples):
    line = Instance([4, 9, 5], unit="s", deviations={1: 1}, extras={"speeds": [1, 2]}, stations=2)
    Path("q.json").write_text(json.dumps(line.to_dict()))
    command = "rebalance q.json --problem qcmax --balance 1|2|3"
    assert "Forecast" not in say(command)
    assert "figures" not in say(f"{command} --json")
