"""The sheets of a time study, in the forms that people keep them."""

from fractions import Fraction

import attrs
import pytest

import stabrad
from stabrad import InputError, Instance

LINE = Instance(
    {10: 30, 20: 40, 30: 20, 40: 25},
    [(10, 20), (20, 30), (30, 40)],
    cycle_time=75,
    balance=[[10, 20], [30, 40]],
    names={10: "Cut", 20: "Sew collar", 30: "Hem", 40: "Press"},
    unit="s",
)
MODELS = attrs.evolve(
    LINE, times={10: {"A": 30, "B": 33}, 20: {"A": 40, "B": 35}, 30: {"A": 20}, 40: 25}
)


@pytest.fixture
def study(tmp_path):
    def times_in(text, line=LINE, **options):
        (path := tmp_path / "study.csv").write_text(text.replace("|", "\n"), encoding="utf-8")
        found = stabrad.time_study(line, "salbpf", path, max_moves=0, **options)
        return {each.key: each.new for each in found.new_times}

    return times_in


@pytest.mark.parametrize(
    "text",
    [
        "Task,Time|10,33|30,21",
        "Operation;Time (s)|cut;33,0|HEM;21,0",
        "No.,Operation,Time|1,Cut,33|2,Hem,21",
        "Task,Old time,New time|10,30,33|30,20,21",
        "Task,Time (min)|10,0.55|30,0.35",
        "Task,Time|10,0:33|30,0:21",
        "Times in minutes|Task,Time|10,0.55|30,0.35",
        "Task,1,2,3,Average|10,32,33,34,99|30,20,22,,99|20,,,,|Total,52,55,34,198",
        "Task,T1 (s),T2|10,32,34|30,21,-",
        "Task,Readings,,|10,32,33,34|30,20,22,21",
        "Task,Readings,,|,1,2,3|10,32,33,34|30,20,22,21",
        "Task,Cycle,Time|10,1,32|,2,34|30,1,20|,2,22",
        "Task,Cycle,Time|10.0,1.0,32|10.0,2.0,34|30.0,1.0,21",
        "Task,Time|10,32|30,20|10,34|30,22",
        "Cycle,Cut,Hem|1,32,20|2,34,22|Average,99,99",
        "Cycle,10,30|1,32,20|2,34,22",
        "Cycle,Cut (s),Hem (s)|1,29,20|2,31,22|Rating,110%,100%",
        "Task,Observed time,Rating,Standard time|10,30,110,99|30,21,100,99",
        "Task,Time,Rating|10,30,1.1|30,20,1.05",
        "Operation,1,2,3,Rating|Cut,29,30,31,110|Hem,19,20,21,105",
        "No,Operation,1,2,Rating,Allowance|10,Cut,24,26,120,10%|30,Hem,19,21,100,5%",
        "Task,Time,Rating (%),Allowance|10,25,120,10%|30,20,100,5%",
        "Task,Time,Allowance|10,30,0.10|30,20,0.05",
        "Task,Time,Allowance factor|10,30,1.10|30,20,1.05",
        "Task,Time,Rating|10,29,110%|10,31,|30,20,105%",
    ],
)
def test_forms(study, text):
    assert study(text) == {10: 33, 30: 21}


@pytest.mark.parametrize(
    "text",
    [
        "Task,A,B|10,31,34|30,21,",
        "Task,Time A (s),Time B (s)|10,31,34|30,21,",
        "Task,A 1,A 2,B 1,B 2|10,30,32,33,35|30,21,,,",
        "Task,Model,Time|10,A,31|10,b,34|30,,21",
    ],
)
def test_products(study, text):
    assert study(text, MODELS) == {"10 (A)": 31, "10 (B)": 34, "30 (A)": 21}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Task,Time|10,33|50,21", "line 3, cell A3: the line has no task '50'; use one"),
        ("Task,Time,Rating|10,33,4|30,21,5", "rating is 4, which may be meant in several ways"),
        ("Task,Time,Rating|10,33,0.08|30,21,0.1", "write it as a percentage"),
        ("Task,Time,Rating|10,33,110|30,21,0.9", "others in its column are written another way"),
        ("Task,Time,Rating|10,33,110%|30,21,", "cell C3: the rating is missing"),
        ("Task,Time,Rating (Bedaux)|10,33,60|30,21,80", "a scale of its own"),
        ("Task,Time,Allowance|10,33,1.15|30,21,1.1", "allowance is 1.15, which may be meant"),
        ("Task,Time,Allowance (s)|10,33,4|30,21,3", "holds times, but the allowance"),
        ("Task,Standard time,Rating|10,33,90%|30,21,95%", "may have the rating in it already"),
        ("Allowance: 15%|Task,Time|10,33|30,21", "apply it with --allowance"),
        ("Task,Time|10,33|30,21|Allowance,15%", "apply it with --allowance"),
        ("Task,1,2,3|10,33,34,32|Rating,90,95,100", "apply it with --rating"),
        ("Task,Time|10,0.55|30,0.35", "state it with --study-unit"),
        ("Task,1,2,3|10,33,87,141|30,54,108,162", "a watch that keeps running"),
        ("Task,1,2,3|10,33,0,32|30,21,22,20", "leave the cell blank"),
        ("Task,1,2,3|10,33,x,32|30,21,22,20", "cell C2: the time is 'x'"),
        ("Task,Time|10,33|,54", "a time but no task"),
        ("Task,Element,Time|10,pick up,3|10,cut,30", "may be its parts"),
        ("Task id,Name,Time|10,Hem,33|30,Cut,21", "name different tasks"),
        ("Task,Time,Duration|10,33,34|30,21,22", "choose with --study-column time=Time or"),
        ("Task,Model,Time|10,A,31|10,B,34", "the line has one product"),
        ("Task,Time", "it has no times"),
    ],
)
def test_refusals(study, text, words):
    with pytest.raises(InputError, match=words):
        study(text)


@pytest.mark.parametrize(
    ("text", "words"),
    [("Task,Time|10,33", "names no product"), ("Task,A,B|30,21,22", "for B, which skips it")],
)
def test_refusals_about_products(study, text, words):
    with pytest.raises(InputError, match=words):
        study(text, MODELS)


def test_the_ways_out(study):
    assert study("Allowance: 10%|Task,Time|10,30", allowance="10%") == {10: 33}
    assert study("Task,Time|10,0.55", unit="min") == {10: 33}
    assert study("Task,SAM,Rating|10,0.55,90%", columns={"rating": None}) == {10: 33}
    assert study("Task,Ann,Bob,Cy|10,32,34,99", columns={"time": "B:C"}) == {10: 33}
    assert study("Task,Time (TMU)|10,1000") == {10: 36}
    with pytest.raises(InputError, match="it has its own rating; leave out --rating"):
        study("Task,Time,Rating|10,30,110%", rating="90%")
    with pytest.raises(InputError, match="state that with --unit"):
        study("Task,Time (min)|10,0.55", attrs.evolve(LINE, unit=None))


def test_a_workbook_with_a_sheet_for_each_product(tmp_path):
    import openpyxl

    book = openpyxl.Workbook()
    book.active.append(["Timed on Monday"])
    for name, times in {"A": [30, 32, 90], "B": [33, 35]}.items():
        sheet = book.create_sheet(name)
        sheet.append(["Task", "Rating", "Cycle 1", "Cycle 2", "Cycle 3"])
        sheet.append([10, 1.1, *times])
        sheet["B2"].number_format = "0%"
        sheet["E2"].font = openpyxl.styles.Font(strike=True)
    book.save(path := tmp_path / "study.xlsx")
    found = stabrad.time_study(MODELS, "salbpf", path, max_moves=0).new_times
    assert [(each.new, each.readings) for each in found] == [
        (Fraction("34.1"), 2),
        (Fraction("37.4"), 2),
    ]
    assert found[0].deviation == Fraction("1.556")
