"""Tables whose plain reading gives wrong numbers."""

from fractions import Fraction

import pytest

from stabrad import InputError, Instance

BODY = "cut,15\nbend,27\ndrill,14\nweld,36\npaint,19\npack,8\n"
JOBS = Instance({row.split(",")[0]: row.split(",")[1] for row in BODY.split()})


@pytest.mark.parametrize("header", ["Task,2025", "Operation,03.01.2031", "Tâche,2030"])
def test_a_year_or_a_date_may_head_the_times(table, header):
    assert table(f"{header}\n{BODY}")[0] == JOBS


@pytest.mark.parametrize("header", ["Task,4711", "Xq,2025", "Description,40"])
def test_a_row_that_may_be_a_header_is_refused(table, header):
    with pytest.raises(InputError, match=r"row 1 may be a header or a task; .* line 1, cell B1"):
        table(f"{header}\n{BODY}")


@pytest.mark.parametrize(
    "header",
    ["Task,1,2,3", "Xq,1,2,3", ",1,2,3", "Task,2029,2030,2031", "Task,Readings,,\n,1,2,3"],
)
def test_numbered_columns_are_not_a_task(table, header):
    saved = f"{header}\n" + "".join(f"{row},{5 + i * i},9\n" for i, row in enumerate(BODY.split()))
    assert table(saved, columns={"time": "B"})[0] == JOBS
    with pytest.raises(InputError, match="choose with --column"):
        table(saved)


def plan(header, cells, times=(56, 63)):
    rows = BODY.split()
    rows[3:3], rows[:0] = [f"Finish,{times[1]}"], [f"Frame,{times[0]}"]
    pairs = zip(["Name,Duration", *rows], [header, *cells.split("|")], strict=True)
    return "".join(f"{row},{cell}\n" for row, cell in pairs)


@pytest.mark.parametrize(
    "saved",
    [
        plan("WBS", "1|1.1|1.2|1.3|2|2.1|2.2|2.3", times=(40, "")),
        plan("Xq", "1.0|1.1|1.2|1.3|2.0|2.1|2.2|2.3"),
        plan("Outline level", "1|2|2|2|1|2|2|2", times=(40, 50)),
        plan("Level", "0|1|1|1|0|1|1|1"),
        plan("Summary", "Yes|No|No|No|Yes|No|No|No"),
    ],
)
def test_summary_rows_are_left_out_where_an_outline_shows_them(table, saved):
    line, account = table(saved)
    assert line == JOBS
    assert "2, 6 (a summary, by" in account
    assert (
        len(table(saved.replace("Finish,,", "Finish,1,"), columns={"outline": None})[0].tasks) == 8
    )


@pytest.mark.parametrize(
    "saved",
    [
        plan("Note", "|||||||"),
        plan("Note", "|||||||").replace("Frame", "Chair,119,\nFrame"),
        "Task,Time\nFrame,119\n" + BODY,
        "Task,Time\n" + BODY.replace("weld", "Frame,56\nweld") + "Finish,63\n",
    ],
)
def test_and_refused_where_only_their_sums_do(table, saved):
    with pytest.raises(InputError, match=r"may be a task or a summary.*--column outline=$"):
        table(saved)


def test_a_column_of_parents_gives_the_outline_once_it_is_named(table):
    saved = plan("Parent", "|Frame|Frame|Frame||Finish|Finish|Finish")
    with pytest.raises(InputError, match="--column outline=Parent"):
        table(saved)
    assert table(saved, columns={"outline": "Parent"})[0] == JOBS


def test_dotted_ids_and_levels_that_do_not_add_up_are_tasks(table):
    assert len(table("Task,Time\n1,9\n1.1,4\n1.2,3\n2,5\n2.1,7")[0].tasks) == 5
    assert len(table(plan("Level", "1|2|2|2|1|2|2|2", times=(5, 6)))[0].tasks) == 8


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("cv", "0.1"),
        ("Coefficient of variation", "0.1"),
        ("CV (%)", "10"),
        ("CV percent", "10"),
        ("Rel. spread", "0.1"),
        ("cv", "10%"),
    ],
)
def test_a_relative_spread_is_multiplied_by_the_time(table, header, cell):
    line, _ = table(f"task,time,{header}\n1,40,{cell}\n2,5,{cell}", columns={"spread": header})
    assert line.weights == {1: 4, 2: Fraction(1, 2)}


def test_a_relative_spread_that_may_be_in_percent_is_refused(table):
    with pytest.raises(InputError, match=r"add \(%\) to its header"):
        table("task,time,cv\n1,40,10\n2,5,25", columns={"spread": "cv"})


@pytest.mark.parametrize("link", ["1FS+2", "1FS+2 days", "1SS", "1ff-1d", "2;1EA+3 Tage", "1+2d"])
def test_a_link_with_a_lag_is_refused_with_the_way_out(table, link):
    with pytest.raises(InputError, match=r"cell C4 has '1.*; write 1 if"):
        table(f"task,time,predecessors\n1,4,\n2,5,\n3,6,{link}")


def test_a_link_with_no_lag_is_an_arc(table):
    line, _ = table('task,time,predecessors\n1,4,\n2,5,\n3,6,"1FS+0 days,2fs"')
    assert line.precedence == ((1, 3), (2, 3))


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("Time [sec]", "s"),
        ("SAM", "min"),
        ("Time (1/100 min)", "1/100 min"),
        ("TMU", "TMU"),
        ("Time", None),
    ],
)
def test_the_unit_of_a_header(table, header, unit):
    assert table(f"task,{header}\n1,4\n2,5")[0].unit == unit


@pytest.mark.parametrize(
    "saved",
    [
        "model,5\nfit,7\nglue,3",
        "Stepper,5\nM6,7\nM8,3",
        "cut,2000\nfit,700\nglue,300",
        "Task,Time,WBS\na,5,1\nb,2,2\nc,3,2",
        "Task name,Xq\ncut 1,5\ncut 2,7\ncut 3,4",
        "Task times of line\nQq,Zz\nop 1 a,5\nop 2 b,7\nop 3 c,9",
        "Task,Time,Separate packing\na,5,x\nb,7,x\nc,4,",
        "Task,Time,Pin\na,5,4\nb,7,12\nc,4,2",
        "Task,Time,,Station,Load\na,5,,1,12\nb,7,,2,4\nc,4,,,",
        "Task ID Processing time\n1 5\n2 7\n3 4",
    ],
)
def test_look_alikes_of_headers_outlines_and_rules_lose_no_task_and_add_no_rule(table, saved):
    line, _ = table(saved)
    assert (len(line.tasks), line.balance, line.rules.to_dict()) == (3, None, {})


@pytest.mark.parametrize(
    "rows",
    [
        "1,Frame,30,\n2,cut,10,\n3,weld,20,2\n4,Seat,12,1\n5,sew,5,\n6,glue,7,5\n7,pack,4,4",
        "1,Frame,43,\n2,cut,10,\n3,weld,20,2\n4,grind,13,3\n5,paint,7,4\n6,pack,4,5",
    ],
)
def test_summaries_among_plain_tasks_are_refused(table, rows):
    with pytest.raises(InputError, match=r"'Frame'.*--column outline=$"):
        table(saved := f"ID,Name,Duration,Predecessors\n{rows}")
    assert table(saved, columns={"outline": None})[0].names[1] == "Frame"


def test_one_sum_that_may_be_chance_is_pointed_out(table):
    line, account = table("Task,Time\nFrame,43\ncut,10\nweld,20\ngrind,13\npaint,7\npack,4")
    assert len(line.tasks) == 6
    assert "Row 2 ('Frame') was taken for a task" in account


@pytest.mark.parametrize("code", ["", "n/a", "\uff11"])
def test_a_summary_with_a_spoilt_outline_number_is_left_out(table, code):
    saved = f"ID,Time,WBS\n1,9,{code}\n2,4,1.1\n3,5,1.2\n4,7,2\n5,1,2.1\n6,6,2.2"
    assert table(saved)[0].tasks == (2, 3, 5, 6)


@pytest.mark.parametrize("header", ["CoV", "sd/mean", "Stdev / average"])
def test_a_quotient_is_a_relative_spread(table, header):
    line, _ = table(f"Task,Time,{header}\n1,10,0.1\n2,20,0.2", columns={"spread": "C"})
    assert list(line.weights.values()) == [1, 4]


def test_links_between_coded_ids_have_their_kinds_too(table):
    assert table("ID,Time,Predecessors\nA1,3,\nA2,4,A1EA")[0].precedence == (("A1", "A2"),)
    with pytest.raises(InputError, match=r"a link with a lag.*write A1 if"):
        table("ID,Time,Predecessors\nA1,3,\nA2,4,A1FS+2")


@pytest.mark.parametrize(
    "cells",
    [
        [(2, '0 "min/pc"'), (30, '0 "s/pc"')],
        [("2", '0 "min"'), ("30", '0 "s"')],
        [(2, '0 "Min."'), (0.5, '0.0 "Min."'), (1, '0 "Std."')],
    ],
)
def test_more_units_in_formats(table, cells):
    line, _ = table({"Line": [["Task", "Time"], *enumerate(cells, 1)]})
    assert list(line.times.values()) == [120, 30, 3600][: len(cells)]


def test_numbered_readings_may_end_in_their_mean(table):
    saved = "Element,1,2,3,Average\ncut,12,13,11,12\nweld,5,6,7,6"
    assert table(saved, columns={"time": "B"})[0].times == {"cut": 12, "weld": 5}


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1250", "Hegesztés Festés Ellenőrzés"),
        ("cp1252", "Botões Fixação Inspeção"),
        ("cp1252", "Lõikamine Värvimine Pakkimine"),
        ("euc_jp", "フレーム溶接 塗装 検査"),
    ],
)
def test_code_pages_that_look_alike(table, encoding, names):
    saved = "Task,Time\n" + "".join(f"{name},4\n" for name in names.split())
    assert list(table(saved.encode(encoding))[0].tasks) == names.split()
