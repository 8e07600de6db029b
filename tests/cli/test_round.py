"""The engineer's round: from a sheet to its margin, to moves, to a plan, and back."""

import json
from datetime import time

import openpyxl
import pytest

ROWS = [
    ("No", "Operation", "Time", "After", "Station", "Owner"),
    (10, "cut tube", time(0, 1, 5), None, "OP1", "Ana"),
    (20, "=1+1", time(0, 0, 50), 10, "OP1", "Ana"),
    (30, "fit the axle", time(0, 0, 25), 20, "OP1", "Ana"),
    (40, "grease", time(0, 0, 40), 30, "OP2", "Bo"),
    (50, "pack", time(0, 0, 35), 40, "OP2", "Bo"),
]


@pytest.fixture(autouse=True)
def sheet(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    book = openpyxl.Workbook()
    for row in ROWS:
        book.active.append(row)
    book.active["B3"].data_type = "s"
    for [cell] in book.active["C2:C6"]:
        cell.number_format = "mm:ss"
    book.save("line.xlsx")
    return tmp_path / "line.xlsx"


@pytest.mark.parametrize("plan", ["plan.xlsx", "plan.csv"])
def test_an_overloaded_line_is_mended_and_reads_back(run, sheet, plan):
    before = sheet.read_bytes()
    out = run("radius", "line.xlsx", "--takt", "2:00", "--relative")[1]
    assert "station OP1 by 0:20" in out
    assert "fit the axle (30)" in out

    status, out, error = run("rebalance", "line.xlsx", "--takt", "2:00", "--out", plan)
    assert (status, f"Wrote {plan}." in error) == (0, True)
    assert "move fit the axle from station OP1 to OP2" in out

    result = json.loads(run("radius", plan, "--takt", "2:00", "--relative", "--json")[1])
    # The first station takes 115 s of 120.
    assert (result["balance"], result["radius"]) == ([[10, 20], [30, 40, 50]], "1/23")
    assert "cut tube (10), =1+1 (20)" in run("radius", plan, "--takt", "2:00")[1]
    assert sheet.read_bytes() == before


@pytest.mark.parametrize("command", ["solve", "stablest", "rebalance"])
def test_each_command_marks_the_move_and_keeps_the_other_columns(run, command):
    assert run(command, "line.xlsx", "--out", "plan.xlsx")[0] == 0
    header, *rows = openpyxl.load_workbook("plan.xlsx").worksheets[0].iter_rows(values_only=True)
    moved = [dict(zip(header, row, strict=True)) for row in rows if "yes" in row]
    assert [(row["Operation"], row["Station"], row["Owner"]) for row in moved] == [
        ("fit the axle", "OP2", "Ana")
    ]


def test_the_input_is_no_place_for_the_plan(run, sheet):
    before = sheet.read_bytes()
    status, out, error = run("rebalance", "line.xlsx", "--out", "line.xlsx")
    assert (status, out, "is the input" in error, sheet.read_bytes()) == (2, "", True, before)


def test_no_plan_is_written_without_a_balance(run, tmp_path):
    status, _, error = run("rebalance", "line.xlsx", "--takt", "1:30", "--out", "plan.xlsx")
    assert (status, "was not written" in error) == (0, True)
    assert not (tmp_path / "plan.xlsx").exists()
