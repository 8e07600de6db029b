"""A column of people beside the stations."""

from pathlib import Path

import pytest

import stabrad
from stabrad import InputError

SEWING = Path(__file__).parents[3] / "docs/examples/sewing.csv"
STATIONS = "A A B C C D".replace("A", "Cuffs").replace("B", "Back").split()


def sheet(cells, header="Operators", stations=STATIONS, more=""):
    rows = zip(range(1, 7), (7, 19, 31, 12, 23, 5), stations, cells.split("|"), strict=True)
    return (
        f"Task,Time,Station,{header}\n" + "".join(",".join(map(str, r)) + "\n" for r in rows) + more
    )


def test_the_sewing_sample():
    line = stabrad.read(SEWING, cycle_time="60/h")
    assert (line.crews, line.max_crew) == ((3, 2, 2, 1, 2, 2, 2, 3, 1, 1, 2), 3)
    assert line.station_names[:2] == ("Cuffs", "Collar")
    assert (line.cycle_time, line.weights, len(line.deviations)) == (60, None, 25)


def test_a_number_of_stations_leaves_the_crews_unused_and_says_so(caplog):
    with caplog.at_level("INFO", "stabrad"):
        line = stabrad.read(SEWING, stations=11)
    assert (line.stations, line.max_crew, line.crews) == (11, 1, None)
    assert "crews were not used" in caplog.text


@pytest.mark.parametrize(
    "header",
    ["Operators", "Manpower", "No. of operator", "Crew size", "Operator(s)", "Anzahl Mitarbeiter"],
)
def test_headers(table, header):
    line, account = table(sheet("2|2|1|3|3|1", header))
    assert line.crews == (2, 1, 3, 1)
    assert "7 people in all" in account
    assert "not used" not in account


@pytest.mark.parametrize(
    "cells",
    ["2||1|3||1", "|2|1|3|-|1", "2.0|0|1|3|3|1", "2 people|2|1 op|3|3|1", "0.5|1.5|1|1.33|1.66|1"],
)
def test_cells(table, cells):
    assert table(sheet(cells))[0].crews == (2, 1, 3, 1)


def test_merged_cells(table):
    rows = [["Task", "Time", "Station", "Operators"], [1, 5, "S1", 2], [2, 9], [3, 4, "S2", 1]]

    def merge(book):
        book.active.merge_cells("C2:C3")
        book.active.merge_cells("D2:D3")

    assert table({"Line": rows}, edit=merge)[0].crews == (2, 1)


@pytest.mark.parametrize(
    ("cells", "more", "words"),
    [
        ("2|1|1|3|3|1", "", "cell D3 gives station Cuffs a crew of 1, but line 2"),
        ("2|2||3|3|1", "", "gives station Back nobody"),
        ("1.5|1.5|1|2|2|1", "", "station Cuffs has 1.5 people"),
        ("0.5|1|0.5|2|2|1", "", "station Cuffs has 1.5 people"),
        ("2|2|Ann|3|3|1", "", "'Ann', which is no number of people"),
        ("2|2|-2|3|3|1", "", "no number of people"),
        ("2|2|4711|3|3|1", "", "whole number up to 100"),
        ("1|1|2|3|3|4", "", "may number the people"),
        ("2|2|1|3|3|1", "Total,97,,12", "as if each task had its own"),
    ],
)
def test_doubts_are_refused_with_a_way_out(table, cells, more, words):
    saved = sheet(cells, more=more)
    with pytest.raises(InputError, match=f"{words}.*--column crew=$"):
        table(saved)
    assert table(saved, columns={"crew": None})[0].max_crew == 1


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Operator", "2|2|1|3|3|1"),
        ("Crew no.", "2|2|1|3|3|1"),
        ("Helpers", "2|2|1|3|3|1"),
        ("Operators", "1|0|0|1|1|1"),
        ("Operators", "Ann|Ann|Bo|Cy|Cy|Di"),
        ("Manpower required", "0.2|0.6|1.1|0.4|0.8|0.2"),
    ],
)
def test_what_gives_no_crews(table, header, cells):
    line, account = table(sheet(cells, header))
    assert (line.max_crew, len(line.balance)) == (1, 4)
    assert f"not used: '{header}'" in account


def test_the_people_in_use_outrank_those_that_are_needed(table):
    cells = "3,2|3,2|2,1|3,3|3,3|1,1"
    assert table(sheet(cells, "Operators required,Operators"))[0].crews == (2, 1, 3, 1)
    with pytest.raises(InputError, match="the crews may be in 'Workers' or in 'Operators'"):
        table(sheet(cells, "Workers,Operators"))


def test_names_are_counted_on_request(table):
    named = {"crew": "Operators"}
    assert table(sheet('Ann & Bo|ann|Cy|"Di, Ed"|Flo|Gus'), columns=named)[0].crews == (2, 1, 3, 1)
    with pytest.raises(InputError, match="'Ann' works at both station Cuffs and station Back"):
        table(sheet("Ann|Bo|Ann|Di|Di|Ed"), columns=named)


def test_without_stations_the_account_says_how_to_use_the_column(table):
    saved = "Task,Time,After,Manpower\nhem,70,cut,3\ncut,20,,1\n"
    line, account = table(saved)
    assert line.balance is None
    assert "--column crew=Manpower" in account
    line, _ = table(saved, columns={"crew": "Manpower"})
    assert (line.station_names, line.crews) == (("cut", "hem"), (1, 3))


def test_a_plan_from_before_crews_reads_as_it_did(table):
    cells = "2,Cuffs,|1,Back,yes|1,Back,|3,C,|3,C,|1,D,"
    line, account = table(sheet(cells, "Operators,Previous station,Moved"))
    assert line.max_crew == 1
    assert "before the moves" in account
