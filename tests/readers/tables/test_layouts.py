"""Times that are made of several columns, and layouts that have no one task in each row."""

import datetime
import re
import shlex
from fractions import Fraction

import pandas as pd
import pytest

from stabrad import InputError, Instance

PARTS = (
    "Task;Value-added time (s);Walk (min);Frequency;Share;Station\n"
    "cut;15,5;;2;50%;1\nbend;-;0,5;1;100%;1\nweld;36;0,1;3;25%;2\nTotal;51,5;0,6;;;\n"
)
SCHEDULE = "Task,Station,Start,Finish\ncut,1,0,15\nbend,1,15,42\nweld,2,0,36\n"


def times(line):
    return list(line.times.values())


@pytest.mark.parametrize("formula", ["B+C", "b + c", "Value-added time (s)+Walk (min)", "Walk+B"])
def test_a_sum_takes_blanks_for_nothing_and_turns_units(table, formula):
    line, account = table(PARTS, columns={"time": formula})
    assert (times(line), line.unit, len(line.balance)) == ([15.5, 30, 42], "s", 2)
    assert "Columns not used: 'Frequency', 'Share'." in account


@pytest.mark.parametrize(
    ("formula", "expected"),
    [("B*C", [30, 27]), ("B*D", ["7.5", 27]), ("B*C+E", [31, 29]), ("B-E", [14, 25])],
)
def test_products_and_differences(table, formula, expected):
    saved = "Task,Time (s),Qty,Share,Xq\ncut,15,2,50%,1\nbend,27,1,100%,2\n"
    assert times(table(saved, columns={"time": formula})[0]) == list(map(Fraction, expected))
    assert 'add --column "time=B*C"' in table(saved)[1]


def test_clock_times_are_subtracted_on_the_sheet_that_has_them(table):
    clock = [(datetime.time(8, minute), "h:mm") for minute in (0, 2, 5)]
    rows = [["Task", "Beginn", "Ende"], ["cut", *clock[:2]], ["bend", *clock[1:]]]
    line, _ = table({"Notes": [["a", 1], ["b", 2]], "Study": rows}, columns={"time": "Ende-Beginn"})
    assert (times(line), line.clock) == ([120, 180], True)


def test_a_data_frame_takes_a_formula():
    frame = pd.DataFrame({"task": ["cut", "bend"], "hand": [1, 2.5], "walk": [3, None]})
    assert times(Instance.from_dataframe(frame, columns={"time": "hand+walk"})) == [4, 2.5]


@pytest.mark.parametrize(
    ("saved", "expected"),
    [
        (SCHEDULE, [15, 27, 36]),
        (SCHEDULE.replace("Start,Finish", "開始時間,終了時間"), [15, 27, 36]),
        ("Task,Hand time,Walk time\ncut,15,\nbend,20,7\nweld,,36\n", [15, 27, 36]),
        ("Task,Manual,Walk time\ncut,15,0\nbend,20,7\nweld,30,6\n", [15, 27, 36]),
        ("Task,Manual,Auto\ncut,15,0\nbend,20,7\nweld,30,6\n", [15, 27, 36]),
        ("Task,Station 1,Station 2\ncut,15,\nbend,27,\nweld,,36\npack,,8\n", [15, 27, 36, 8]),
    ],
)
def test_the_refusal_names_a_formula_that_works(table, saved, expected):
    with pytest.raises(InputError) as refusal:
        table(saved)
    flag = shlex.split(str(refusal.value).rpartition("--column ")[2])[0]
    assert times(table(saved, columns=dict([flag.split("=")]))[0]) == expected


@pytest.mark.parametrize(
    ("saved", "formula", "words"),
    [
        (SCHEDULE, "Start-Finish", "row 2: 'Start' - 'Finish' is -15 for task cut"),
        (SCHEDULE.replace("1,15,42", "1,,42"), "D-C", "cell C3: 'Start' of task bend is missing"),
        (SCHEDULE.replace("1,15,42", "1,,"), "C+D", "cell C3: 'Start' of task bend is missing"),
        (SCHEDULE.replace("1,15,42", "1,x,4"), "C+D", "'x', which is no number"),
        (SCHEDULE, "D*2", "must join columns"),
        (SCHEDULE, "D+", "must join columns"),
        (SCHEDULE, "D-Begin", "there is no column 'Begin'"),
        ("Task,A (s),B (s)\ncut,1,2\nbend,3,4\n", "B*C", "is no time"),
        ("Task,Hand,Walk\ncut,1:00,2\nbend,0:30,4\n", "B+C", "'Walk' has no unit"),
    ],
)
def test_a_faulty_formula_is_refused(table, saved, formula, words):
    with pytest.raises(InputError, match=re.escape(words)):
        table(saved, columns={"time": formula})


@pytest.mark.parametrize(
    "header",
    [
        "Station 1,Time,Station 2,Time",
        "Anna,Zeit (s),Ben,Zeit (s)",
        "Poste 1,,Poste 2,\nTâche,Durée,Tâche,Durée",
        "工位1,时间,工位2,时间",
        "Station 1,Xq,Station 2,Xq",
        "Station 1,Time 1,Station 2,Time 2",
    ],
)
def test_stations_side_by_side_are_named_and_no_flag_is_offered(table, header):
    with pytest.raises(InputError, match="2 stations stand side by side") as refusal:
        table(f"{header}\ncut,15,weld,36\nbend,27,paint,19\ndrill,14,,\n")
    assert "--" not in str(refusal.value)


def test_two_lines_side_by_side_may_be_picked_from(table):
    saved = "Task,Time,,Task,Time\ncut,15,,weld,36\nbend,27,,paint,19\n"
    with pytest.raises(InputError, match=r"side by side.*if each is a whole line, pick one"):
        table(saved)
    assert times(table(saved, cells="D:E")[0]) == [36, 19]


def test_no_flag_picks_one_station_of_several(table):
    block = [["Task", "Time"], [1, 15], [2, 27]]
    with pytest.raises(InputError, match="each hold one station; put all tasks in one table"):
        table({"Station 1": block, "Station 2": block})
    stacked = {"Line": [["Station 1"], *block, ["Station 2"], *block]}
    with pytest.raises(InputError, match=r"number the rows with --column id=$"):
        table(stacked)
    assert times(table(stacked, columns={"id": None})[0]) == [15, 27, 15, 27]


@pytest.mark.parametrize("title", ["", "Line 2\n\n", "Input\n,Stations,2\n\n" + "note,,,,\n" * 12])
@pytest.mark.parametrize(
    "rows",
    [
        "Task,1,2,3,4\nTime,15,27,14,36\nPredecessors,,1,1,3",
        ",Vorgang,A,B,C,D\n,Beschreibung,cut,bend,drill,weld\n,Dauer,15,27,14,36",
        "Xq,A,B,C,D\n時間,15,27,14,36",
        "Duration,15,27,14,36\nJob,A,B,C,D",
    ],
)
def test_tasks_across_the_columns_are_named(table, title, rows):
    with pytest.raises(InputError, match=r"run across the columns.*; transpose"):
        table(f"{title}{rows}\n")


def test_they_are_named_under_an_unknown_word_too(table):
    saved = "Task,A,B,C,D\nXqz,15,27,14,36\n"
    for columns in (None, {"time": "Xqz"}):
        with pytest.raises(InputError, match="run across the columns"):
            table(saved, columns=columns)


def test_a_precedence_matrix_is_not_passed_over(table):
    saved = "Task,Time,A,B,C\nA,15,,x,\nB,27,,,x\nC,14,,,\n"
    with pytest.raises(InputError, match=r"precedence matrix.*--column predecessors="):
        table(saved)
    assert times(table(saved, columns={"predecessors": None})[0]) == [15, 27, 14]


def test_too_many_rows_are_refused_before_they_are_parsed(table, monkeypatch):
    monkeypatch.delattr("stabrad._readers.tables.read.read_delimited")
    with pytest.raises(InputError, match="limit of 250,000 tasks"):
        table("Time\n" + "1\n" * 600_000)
