import csv
import io
import json
import math

import attrs
import pytest

import stabrad
from lines import SAMPLE, paper_line
from stabrad import InputError, Instance
from toys import without_search


def rows(line, problems=("salbp2", "salbp1", "pcmax"), **options):
    return {row.problem: row for row in stabrad.compare(line, problems, **options).rows}


def test_rows_are_radius_results_with_derived_sizes():
    line = paper_line()
    found = rows(line)
    assert found["salbp2"] == stabrad.radius(line, "salbp2")
    assert (found["salbp1"].cycle_time, found["salbp1"].objective) == (9, 3)
    assert "cycle time 9 is derived" in found["salbp1"].notes[0]
    assert all(stabrad.verify(line, row.to_dict()) for row in found.values())
    by_cycle = rows(attrs.evolve(line, stations=None, cycle_time=13))
    assert (by_cycle["salbp2"].stations, by_cycle["salbp1"].notes) == (2, ())


def test_a_balance_is_judged_where_it_is_valid():
    backwards = ((2, 5), (1, 6), (3, 4))
    found = rows(attrs.evolve(paper_line(), stations=None, balance=backwards))
    assert (found["pcmax"].balance, found["pcmax"].radius) == (backwards, 1)
    assert (found["salbp2"].status, found["salbp2"].objective) == ("exact", 9)
    assert "not valid here" in found["salbp2"].notes[0]


def test_a_tolerance_keeps_its_unit():
    line = paper_line()
    timed = rows(line, tolerance=1)
    assert (timed["pcmax"].tolerance, timed["salbp1"].status) == (1, "skipped")
    assert rows(line, ["salbp1"], tolerance=1)["salbp1"].tolerance == 1
    assert [row.tolerance for row in rows(line, tolerance="100%").values()] == [9, 3, 9]
    assert [row.tolerance for row in rows(line, tolerance={"salbp1": 1}).values()] == [0, 1, 0]
    with pytest.raises(InputError, match="salbp3"):
        rows(line, tolerance={"salbp3": 1})


def test_a_problem_that_cannot_take_the_line_is_a_row(add_plugin):
    add_plugin("broken", None)
    found = rows(Instance([1, 2], stations=3), None)
    assert found["pcmax"].radius == math.inf
    assert "too many" in found["salbp2"].reason
    assert found["broken"].to_dict().keys() == {"problem", "status", "reason"}


def test_a_slow_problem_leaves_bounds_and_starves_no_other(add_plugin, kernel):
    slow = add_plugin("slow", without_search("salbp2"))
    found = rows(stabrad.read(SAMPLE), [slow, "salbp1"], time_limit=3)
    assert (found["slow"].status, found["salbp1"].status) == ("bounded", "exact")


def test_ctrl_c_keeps_the_finished_rows():
    def interrupt(progress):
        if progress.stage.startswith("pcmax"):
            raise KeyboardInterrupt

    with pytest.raises(stabrad.Interrupted) as caught:
        stabrad.compare(paper_line(), ["salbp2", "pcmax", "salbp1"], progress=interrupt)
    assert [row.status for row in caught.value.result.rows] == ["exact", "bounded", "skipped"]


def test_the_command(run, tmp_path):
    path = tmp_path / "line"
    path.write_text(json.dumps(Instance({"=1+1": 6, "b": 6}, cycle_time=10).to_dict()))
    flags = ["compare", path, "--problems", "salbp1,pcmax"]
    table = list(csv.DictReader(io.StringIO(run(*flags, "--csv")[1])))
    assert [(row["radius"], row["balance"]) for row in table] == [
        ("1.0", "'=1+1 | b"),
        ("inf", "'=1+1 | b"),
    ]
    document = json.loads(run(*flags, "--tolerance", "salbp1=1", "--json")[1])
    assert (document["format"], document["rows"][0]["radius"]) == (1, "4")
    assert "Skipped: the tolerance" in run(*flags, "--tolerance", "1")[1]
