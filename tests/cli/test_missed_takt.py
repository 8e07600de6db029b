"""What an engineer is told about a line that misses its takt, or nearly does."""

import json
import random
import re
import shlex
import shutil
from html import unescape
from pathlib import Path

import pytest

import stabrad
from differential.cases import draw_case
from differential.truth import Truth
from kernel.questions import EXAMPLES
from lines import ROOT
from stabrad._analyses.least_stations import least_stations
from stabrad._hooks.problem import Problem
from stabrad._page import sections
from stabrad.plot._files import Image


@pytest.fixture(autouse=True)
def lines(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sections, "render", lambda *_: Image(b"", "", 1, False, False))
    shutil.copy(ROOT / "docs" / "examples" / "chair.csv", "chair.csv")
    # The work fits 3 stations of 10, but no two of the tasks share one.
    rows = "".join(f"t{k},6,{min(k, 3)}\n" for k in range(1, 6))
    Path("my line.csv").write_text(f"Task,Time (s),Station\n{rows}")


def page_text():
    return " ".join(
        unescape(re.sub("<[^>]*>", " ", Path("report.html").read_text("utf-8"))).split()
    )


def test_the_least_stations_agree_with_enumeration():
    for seed in range(EXAMPLES):
        fields = draw_case(random.Random(seed), "salbpf", "solve").line
        counts = range(1, len(fields["times"]) + 1)
        feasible = [m for m in counts if Truth(fields | {"stations": m}, "salbpf").feasible]
        least = least_stations(Problem(stabrad.Instance(**fields), "salbpf"), 1, 60)
        assert least.enough == min(feasible, default=None)
        assert least.too_few == min(feasible, default=len(counts) + 1) - 1


@pytest.mark.parametrize("command", ["radius", "solve", "stablest", "ranges", "rebalance"])
def test_the_least_number_is_proved_and_its_command_gives_the_plan(run, command):
    out = run(command, "my line.csv", "--takt", "10", "--column", "time=B", "--apart", "t1,t2")[1]
    assert "No balance of 3 stations makes this takt. It needs 5, and that is proved" in out
    program, *arguments = shlex.split(re.search("^  (stabrad .*)", out, re.M)[1])
    assert (program, {"time=B", "t1,t2"} <= set(arguments)) == ("stabrad", True)
    assert "With 2 moves" in run(*arguments)[1]
    assert sorted(map(len, stabrad.read("plan.xlsx").balance)) == [1] * 5


def test_a_crew_that_is_enough_is_not_raised(run):
    out = run("radius", "chair.csv", "--takt", "107")[1]
    assert "  stabrad rebalance chair.csv --takt 107 --out plan.xlsx\n" in out
    assert "It needs" not in out


def test_the_page_leads_with_the_least_crew_and_its_plan(run):
    out = run("report", "my line.csv", "--takt", "10", "--relative")[1]
    assert out.startswith("The line needs 5 stations to make its takt of 10 s, and has 3")
    after = page_text().partition("After 2 moves Load")[2].partition("Takt")[0]
    assert (after.count("6 s 4 s ~66.6%"), "over" in after) == (5, False)


def test_a_line_without_a_balance_gets_a_plan_too(run):
    flags = "--takt", "10", "--stations", "3", "--column", "station="
    results = json.loads(run("report", "my line.csv", *flags, "--json")[1])
    assert results["radius"]["status"] == "infeasible"
    assert "needs 5 stations" in page_text()
    assert len(results["useful"]["stablest"]["balance"]) == 5


def test_stations_that_stay_over_takt_are_shown_so(run):
    run("report", "my line.csv", "--takt", "5", "--relative")
    after = page_text().partition("After 1 move Load")[2].partition("Takt")[0]
    assert after.count(" over ") == 3
    assert "No number of stations makes this takt" in page_text()


def test_ranges_hold_alone_and_share_their_stations_slack(run):
    out = " ".join(run("ranges", "my line.csv", "--takt", "21")[1].split())
    assert "A range holds for one task alone" in out
    assert "The tasks of station 3 share 3 s of slack" in out
    assert "t3 6 s 0 s 9 s 3 s 3 3 s" in out


def test_a_shortened_list_of_moves_adds_up(run):
    rows = "".join(f"t{k},1,{1 + (k == 0)}\n" for k in range(200))
    Path("long.csv").write_text(f"Task,Time,Station\n{rows}")
    out = run("rebalance", "long.csv", "--takt", "100", "--time-limit", "5")[1]
    listed = re.search(r"^99 moves:\n((?:  .*\n)+)", out, re.M)[1].splitlines()
    assert (len(listed), listed[-1]) == (61, "  and 39 more moves")


@pytest.mark.parametrize(
    "command",
    [
        "radius --takt 125",
        "regret --takt 125 --drift 1/2",
        "curve --takt 125 --drift 1",
        "ranges --takt 125",
        "solve --cycle-time 20.5",
        "rebalance --takt 109 --max-moves 3",
        "report --takt 125",
    ],
)
def test_text_for_people_has_no_fractions_and_none_of_our_own_words(run, command):
    name, *flags = command.split()
    _, out, error = run(name, "chair.csv", *flags)
    text = out + error + (page_text().partition("Stability of")[2] if name == "report" else "")
    text = re.sub(r"\{[^}]*\}", "", text)
    assert re.findall(r"\d/\d|Objective 0|salbpf|\barcs?\b|the weight\b|in weights", text) == []
    assert "'Spread (s)'" in text
