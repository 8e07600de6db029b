"""Plans and conversions of lines with crews and with products."""

import csv
import json
from fractions import Fraction

import attrs
import openpyxl
import pytest

import stabrad
from stabrad._model.tasks import Station
from stabrad._readers.parsed import ReadOptions
from stabrad._readers.read import read_file
from stabrad._reports.plan.file import PlanFile

CREWS = """Task,Time (s),SD,Predecessors,Station,Operators
cut,40,2,,Cuffs,2
hem,10,1,cut,Cuffs,
sew,90,6,hem,Collar,1
press,20,1,sew,End,1
"""
PRODUCTS = """Task;Time S (s);Time XL (s);Predecessors;Station
cut;30;20,5;;1
weld;;25;cut;1
drill;25;;cut;1
pack;5;10;weld drill;2
"""
KINDS = pytest.mark.parametrize("kind", ["csv", "xlsx"])


def columns_of(path, sheet=0):
    if path.suffix == ".csv":
        text = path.read_text("utf-8-sig")
        rows = list(csv.reader(text.splitlines(), delimiter=";" if ";" in text[:9] else ","))
    else:
        rows = list(openpyxl.load_workbook(path).worksheets[sheet].values)
    end = next((i for i, row in enumerate(rows) if not row[0]), len(rows))
    return {header: list(map(str, cells)) for header, *cells in zip(*rows[:end], strict=True)}


def planned(source, kind, balance, name="plan", **options):
    line, _, table = read_file(source, ReadOptions(**options))
    line = attrs.evolve(line, max_crew=max(line.max_crew, 3) if line.crews else 1)
    out = source.with_name(f"{name}.{kind}")
    PlanFile(str(out), line, table and table(), []).write(balance, takt=Fraction(60))
    assert stabrad.read(out) == attrs.evolve(line, balance=balance)
    return out


NEW = [Station(["cut", "hem"], 1), Station(["sew"], 2), Station(["press"], 1)]


@KINDS
def test_a_plan_shows_the_crews_and_the_next_one_replaces_its_figures(save, kind):
    out = planned(save(CREWS), kind, NEW)
    table = columns_of(out)
    assert (table["Operators"], table["Previous crew"]) == (list("1121"), list("2211"))
    if kind == "csv":
        assert table["Station pace (s)"] == ["50", "50", "45", "20"]
        assert table["Station pieces an hour"] == ["72", "72", "80", "180"]
    else:
        stations = columns_of(out, 1)
        assert (stations["Pace (s)"], stations["Crew"]) == (["50", "45", "20"], list("121"))
        work = list(openpyxl.load_workbook(out).worksheets[2].values)
        assert (1, "1 person", None, "from station Cuffs to station Collar") in work
    again = columns_of(planned(out, kind, [["cut"], Station(["hem", "sew"], 3), ["press"]], "next"))
    assert list(again) == list(table)
    assert stabrad.read(out, columns={"station": None}).balance is None
    assert again["Previous crew"] == list("1221")


def test_names_of_people_stay_beside_the_new_crews(save):
    saved = "Task,Time,Station,Operators\ncut,4,1,Ann & Bo\nhem,3,1,\nsew,9,2,Cy\npress,2,3,Di\n"
    table = columns_of(planned(save(saved), "csv", NEW, columns={"crew": "Operators"}))
    assert (table["Operators"][0], table["Crew"]) == ("Ann & Bo", list("1121"))


@KINDS
def test_a_plan_shows_each_products_load(save, kind):
    balance = [["cut", "weld"], ["drill", "pack"]]
    out = planned(save(PRODUCTS), kind, balance, products=["S", "XL"])
    assert "Computed time" not in columns_of(out)
    if kind == "csv":
        assert columns_of(out)["Station load XL (s)"] == ["45,5", "45,5", "10", "10"]
    else:
        stations = columns_of(out, 1)
        assert (stations["Pace (s)"], stations["Load S (s)"]) == (["45.5", "30"], ["30", "30"])
    assert stabrad.read(out, products=["XL"]).products == ("XL",)


@KINDS
def test_the_sheets_of_products_become_one_table(save, kind):
    book = {"A": [["Task", "Time"], ["x", 4], ["y", 5]], "B": [["Task", "Time"], ["y", 7]]}
    out = planned(save(book), kind, [["x"], ["y"]], products=["A", "B"])
    assert columns_of(out)["Time A"] == ["4", "5"]


@KINDS
def test_a_plan_keeps_options_that_are_words(save, kind):
    planned(save("Task,Time\nx,4\ny,5\n"), kind, [Station(["x"], "fast"), Station(["y"], "slow")])


@KINDS
@pytest.mark.parametrize(
    ("saved", "flags"),
    [
        (CREWS, ["--takt", "60/h"]),
        (PRODUCTS, ["--takt", "50", "--products", "S,XL"]),
        (PRODUCTS, ["--takt", "42", "--products", "S,XL", "--mix", "S=3,XL=1"]),
    ],
)
def test_rebalance_writes_a_plan_that_reads_back(run, save, tmp_path, kind, saved, flags):
    source, out, line = save(saved), tmp_path / f"plan.{kind}", tmp_path / "line.json"
    (result := tmp_path / "r.json").write_text(
        run("rebalance", source, *flags, "--out", out, "--json")[1]
    )
    run("convert", source, line, *flags[2:], "--balance", result, "--drop", "people")
    assert stabrad.read(out) == stabrad.read(line)
    assert stabrad.read(out).deviations == stabrad.read(line).deviations
    assert json.loads(run("radius", out, *flags[:2], "--json")[1])["status"] == "exact"


MIXED = stabrad.Instance(
    [{"A": 4, "B": Fraction(1, 3)}, {"B": 0}, {"A": 2}, {"A": 6, "B": 1}],
    balance=[[1], [2], [3], [4]],
    crews=[1, 2, 3, 4],
    max_crew=5,
    mix={"A": 3, "B": 1},
    deviations={1: 1},
)


@pytest.fixture
def convert(run, tmp_path):
    def converted(line, kind, *flags):
        (source := tmp_path / "line.json").write_text(json.dumps(line.to_dict()))
        status, _, error = run("convert", source, out := tmp_path / f"out.{kind}", *flags)
        return error if status else stabrad.read(out)

    return converted


@pytest.mark.parametrize("kind", ["json", "csv", "xlsx"])
@pytest.mark.parametrize("line", [MIXED, stabrad.Instance([3, 4], max_crew=2)])
def test_convert_keeps_crews_and_products(convert, kind, line):
    again = convert(line, kind, "--drop", "names")
    assert (again, again.deviations) == (line, line.deviations)


def test_what_a_format_cannot_hold_is_dropped_only_on_request(convert):
    assert "--drop people" in convert(MIXED, "csv", "--people", "10")
    assert "--drop crews,products,balance" in convert(MIXED, "alb")
    line = convert(MIXED, "alb", "--people", "10", "--drop", "crews,products,balance")
    assert line == stabrad.Instance([Fraction(37, 12), 0, 1.5, 4.75])
