"""Several products, in columns or on sheets."""

import shlex
from fractions import Fraction

import pandas as pd
import pytest

import stabrad
from stabrad import InputError
from stabrad._readers.overrides import parse_products

TIMES = {"cut": {"A": 4, "B": 5}, "weld": {"B": 90}, "pack": {"A": 3, "B": 0}}
LINE = stabrad.Instance(TIMES, [("cut", "weld"), ("cut", "pack")])
HEADER = ["Task", "Time (s)", "After", "Station", "Operators"]
A = [HEADER, ["cut", 4, "", "Saw", 1], ["pack", 3, "cut", "End", 1]]
B = [HEADER, ["cut", 5, "", "Saw", 1], ["weld", 90, "cut", "Bay", 2], ["pack", 0, "cut", "End", 1]]


def columns(headers, weld=",90"):
    return f"Task,{headers},Predecessors\ncut,4,5,\nweld,{weld},cut\npack,3,0,cut\n"


@pytest.mark.parametrize(
    ("saved", "products"),
    [
        (columns("A,B"), ["A", "B"]),
        (columns("Time A (s),Time B (s)"), ["A", "B"]),
        (columns("A (s),B (s)"), ["A", "B"]),
        (columns("time_A,time_B", "-,90"), [2, 3]),
        (columns("Time (A),Time (B)", "n/a,90") + "Total,7,95,\n", ["Time (A)", "Time (B)"]),
        (columns("Time (s),Time (s)", ",1.5 min"), {"A": "B", "B": "C"}),
        (
            {"Notes": [["Rev", 2]], "L": [x.split(",") for x in columns("t_A,t_B").split()]},
            {"A": "t_A", "B": "t_B"},
        ),
    ],
)
def test_columns(table, saved, products):
    line, account = table(saved, products=products)
    assert (line, line.products) == (LINE, ("A", "B"))
    assert "for product B" in account


@pytest.mark.parametrize(
    "headers", ["DESK (S),WALL (S)", "Desk \uff08s\uff09,Wall \uff08s\uff09", "Desk s,Wall s"]
)
def test_a_products_name_is_as_typed_and_has_no_unit(table, headers):
    line, _ = table(columns(headers), products=["Desk", "Wall"])
    assert (line.products, line.unit) == (("Desk", "Wall"), "s")


def test_a_task_of_another_product_stays_with_its_links(table):
    saved = "Task,X,Y,Z,Predecessors\n1,4,5,6,\n2,,,7,1\n3,2,,1,2\n"
    line, account = table(saved, products=["X", "Y"])
    assert (line.product_times[2], line.precedence) == ({}, ((1, 2), (2, 3)))
    assert "no time at all for 2" in account


def test_a_data_frame():
    frame = pd.DataFrame({"task": list(TIMES), "A": [4, None, 3], "B": [5, 90, 0]})
    line = stabrad.Instance.from_dataframe(frame, products=["A", "B"], mix={"A": 1, "B": 3})
    assert (line.product_times, line.mix["A"]) == (TIMES, Fraction(1, 4))


def test_a_time_that_is_merged_across_the_products_serves_both(table):
    rows = [["Task", "X", "Y"], ["cut", 4], ["weld", 2, 7]]
    line, _ = table({"L": rows}, lambda book: book.active.merge_cells("B2:C2"), products=["X", "Y"])
    assert line.product_times["cut"] == {"X": 4, "Y": 4}


def test_a_spread_in_per_cent_is_one_of_each_products_time(table):
    line, _ = table("Task,X,Y,Spread (%)\n1,10,20,10\n2,,30,10\n", products=["X", "Y"])
    assert dict(line.weights) == {"1 (X)": 1, "1 (Y)": 2, 2: 3}


@pytest.mark.parametrize(
    "saved",
    [
        columns("Time A,Time B"),
        columns("Sedan,Van", "8,90"),
        "Task,Sedan,Van\ncut,4,9\nweld,6,\npack,3,\n",
        "Task,Time A,Time B\ncut,4,4\nweld,6,6\npack,3,\n",
        {"Model A": A, "Model B": B},
    ],
)
def test_products_are_never_guessed_and_the_hint_works(table, saved):
    try:
        line, told = table(saved)
        assert not line.products
    except InputError as error:
        told = str(error)
    flag = shlex.split(told.partition("--products ")[2].replace("'", ""))[0].rstrip(",.")
    assert len(table(saved, products=parse_products(flag))[0].products) == 2


@pytest.mark.parametrize(
    ("saved", "options", "words"),
    [
        (columns("X,Y", ","), {}, "weld has no time for any of the products"),
        (columns("X,Y", "soon,3"), {}, "cell B3: the time of task weld for X"),
        (columns("X,Z"), {}, "no column 'Y' for a product"),
        (columns("X (TMU),Y (s)"), {}, "differ in their units"),
        (columns("X,Y"), {"columns": {"time": "X"}}, "leave one of them out"),
        (columns("X,Y"), {"products": ["X", "B"]}, "named for two products"),
        (columns("X,Y"), {"products": "X,Y"}, "must be a list"),
        ({"X": A, "Z": B}, {}, "no sheet 'Y' for a product"),
        ({"X": A, "Y": [*B[:3], ["pack", 0, "", "Bay", 2]]}, {}, "pack is at different stations"),
        ({"X": A, "Y": [*B[:3], ["pack", 0, "", "End", 2]]}, {}, "End has different crews"),
        ({"X": A, "Y": [["Task", "Time"], ["cut", 5]]}, {}, "not in the unit of the others"),
        ({"X": A, "Y": [["Time (s)"], [5], [7]]}, {}, "sheet 'Y' has no ids"),
        (
            {n: [["No", "Description", "Time"], [1, f"fit {n}", 5]] for n in "XY"},
            {},
            "task 1 has different names on sheet 'X' and sheet 'Y'",
        ),
    ],
)
def test_refusals(table, saved, options, words):
    with pytest.raises(InputError, match=words):
        table(saved, **{"products": ["X", "Y"]} | options)


@pytest.mark.parametrize(
    ("headers", "products", "fault"),
    [
        ("Model A,Model B", ["A", "B"], "letter of 'Task', or the product in 'Model A'"),
        ("Model C,Model B", ["B", "C"], "letter of 'Model C', or the product in 'Model B'"),
        ("Small,Large", ["A", "B"], "letter of 'Task', which seems to hold no product's times"),
    ],
)
def test_a_name_is_not_silently_taken_for_a_letter(table, headers, products, fault):
    with pytest.raises(InputError, match=fault):
        table(f"Task,{headers}\n1,4,5\n2,6,7\n", products=products)


def test_sheets_share_their_tasks_stations_and_crews(table):
    minutes = [["Task", "Time (min)", *HEADER[2:]], ["cut", 0.1, "", "Saw", 1], *B[2:]]
    line, account = table({"A": A, "B": minutes, "Notes": [["x"]]}, products=["A", "B"])
    assert line.product_times == {**TIMES, "cut": {"A": 4, "B": 6}, "weld": {"B": 5400}}
    assert (line.station_names, line.crews) == (("Saw", "Bay", "End"), (1, 2, 1))
    assert set(line.precedence) == set(LINE.precedence)
    assert "2 of the 3 tasks are common" in account


def test_a_link_may_name_a_task_of_another_sheet(table):
    def book(before):
        return {"A": [*A[:2], ["pack", 3, before, "End", 1]], "B": B}

    line, _ = table(book("weld"), products=["A", "B"])
    assert set(line.precedence) == {*LINE.precedence, ("weld", "pack")}
    assert line.product_times == TIMES
    with pytest.raises(InputError, match=r"sheet 'A'.*unknown task 'glue'"):
        table(book("glue"), products=["A", "B"])


def test_links_on_a_sheet_of_their_own_serve_all_products(table):
    book = {name: [row[:2] for row in rows] for name, rows in (("A", A), ("B", B))}
    book["Links"] = [["From", "To"], *map(list, LINE.precedence)]
    with pytest.raises(InputError, match="--arcs Links"):
        table(book, products=["A", "B"])
    assert table(book, products=["A", "B"], arcs="Links")[0].precedence == LINE.precedence
