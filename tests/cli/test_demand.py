"""A takt from a rate or a demand, and pins by kind."""

import json
from fractions import Fraction

import pytest

import stabrad
from stabrad import InputError


@pytest.fixture
def sheet(tmp_path):
    def save(unit=" (s)"):
        path = tmp_path / "line.csv"
        path.write_text(f"Task,Time{unit},Tool\n1,4,Crane\n2,9,drill\n3,5,Crane\n")
        return path

    return save


@pytest.mark.parametrize(
    ("unit", "given", "takt"),
    [
        (" (s)", {"cycle_time": "60/h"}, 60),
        (" (min)", {"cycle_time": "80 pcs / hour"}, Fraction(3, 4)),
        (" (s)", {"cycle_time": "1,5/min"}, 40),
        (" (ms)", {"cycle_time": "8 per s"}, 125),
        (" (TMU)", {"cycle_time": "50/h"}, 2000),
        (" (1/100 min)", {"cycle_time": "60/h"}, 100),
        ("", {"cycle_time": "60/h", "unit": "min"}, 1),
        (" (s)", {"cycle_time": "1/2min"}, 30),
        (" (s)", {"demand": 480, "available": "7.5h"}, Fraction(225, 4)),
        (" (min)", {"demand": "90", "available": "7h30min"}, 5),
        (" (h)", {"demand": 2.5, "available": "7:30:00"}, 3),
    ],
)
def test_takts(sheet, unit, given, takt):
    assert stabrad.read(sheet(unit), **given).cycle_time == takt


@pytest.mark.parametrize(
    ("unit", "given", "words"),
    [
        ("", {"cycle_time": "60/h"}, "--unit s"),
        ("", {"demand": 9, "available": "1h"}, "--unit s"),
        (" (s)", {"cycle_time": "0/h"}, "gives no takt"),
        (" (s)", {"cycle_time": "60/shift"}, "7.5h"),
        (" (s)", {"unit": "min"}, "converts none"),
        (" (s)", {"demand": 480}, "give both"),
        (" (s)", {"demand": 480, "available": "7:30"}, "hours or minutes"),
        (" (s)", {"demand": 480, "available": 450}, "have a unit"),
        (" (s)", {"demand": 480, "available": "8h", "cycle_time": 3}, "leave out"),
    ],
)
def test_refusals(sheet, unit, given, words):
    with pytest.raises(InputError, match=words):
        stabrad.read(sheet(unit), **given)


def test_a_demand_is_that_of_a_running_line(run, sheet):
    flags = "--demand", "300", "--available", "1h", "--balance", "1,3|2", "--json"
    result = json.loads(run("radius", sheet(), *flags)[1])
    assert (result["problem"], result["cycle_time"]) == ("salbpf", "12")


def test_a_list_gives_crews_products_and_demand(tmp_path):
    (tmp_path / "a.csv").write_text("Task,X,Y\n1,30,10\n2,,8\n")
    (tmp_path / "list.csv").write_text(
        "file,products,mix,max_crew,demand,available,unit,problem\n"
        'a.csv,"X,Y","X=1,Y=1",2,300,1h,s,salbp1\n'
    )
    study = stabrad.batch(tmp_path / "list.csv", tmp_path / "out", analysis="solve", jobs=1)
    [row], [record] = study.rows, study.records()
    assert (record["balance"], record["max_crew"]) == ("1,2 @2", 2)
    assert (row["cycle_time"], row["objective"], row["crews"]) == ("12", "2", [2])


def test_a_pin_takes_a_kind(run, sheet, tmp_path):
    out = tmp_path / "out.json"
    run("convert", sheet(), out, "--pin", "3=1", "--pin", "crane=2,4")
    assert stabrad.read(out).rules.stations == {1: (2, 4), 3: (1,)}
    assert "the kinds are Crane, drill" in run("convert", sheet(), out, "--pin", "saw=1")[2]
