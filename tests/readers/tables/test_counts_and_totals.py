"""Columns that only count, names that look like blanks, and the rows below a template's tasks."""

import pytest

from stabrad import InputError, Instance

NAMES = ["cut", "bend", "drill", "weld", "paint", "pack"]
TIMES = [15, 27, 14, 36, 19, 8]
JOBS = Instance(dict(zip(NAMES, TIMES, strict=True)))


def beside(header, cells):
    rows = zip(["Task", *NAMES], ["Time", *TIMES], [header, *cells.split("|")], strict=True)
    return "".join(f"{task},{time},{cell}\n" for task, time, cell in rows)


@pytest.mark.parametrize(
    "header",
    [
        *("No. of Workstations", "# Stations", "Stations needed", "Required stations"),
        *("Number of stations", "Nombre de postes", "Número de estaciones", "Anz. Stationen"),
        *("Benötigte Arbeitsplätze", "Liczba stanowisk", "İstasyon sayısı", "Кол-во станций"),  # noqa: RUF001
        *(
            "工位数",
            "작업장 수",
            "ステーション数",
            "Jumlah stasiun",
            "Station qty",
            "Stationsanzahl",
        ),
    ],
)
def test_a_count_of_stations_is_no_balance(table, header):
    line, account = table(beside(header, "1|1|2|2|1|3"))
    assert line == JOBS
    assert f"Columns not used: '{header}'" in account


@pytest.mark.parametrize(
    "header",
    ["Station No.", "Nombre de estación", "Stations-Nr.", "Número de estación", "Stations"],
)
def test_a_stations_number_is_no_count(table, header):
    assert len(table(beside(header, "1|1|2|2|1|3"))[0].balance) == 3


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Workstations", "2|3|2|4|2|1"),
        ("No. of WS", "1|2|2|1|1|2"),
        ("Stations", "1|1|1|1|1|1"),
        ("Xq station", "1.5|2.7|1.4|3.6|1.9|0.8"),
        ("Workstation required", "1|2|2|1|1|2"),
    ],
)
def test_what_may_be_a_count_is_refused_and_both_ways_out_work(table, header, cells):
    saved = beside(header, cells)
    with pytest.raises(InputError, match=r"may count the stations .* --column station="):
        table(saved)
    assert table(saved, columns={"station": None})[0] == JOBS
    assert table(saved, columns={"station": header})[0].balance


@pytest.mark.parametrize(
    "header",
    ["M/C Required", "Worker Required", "Manpower", "No. of machines", "Werker", "Robots", "Xq"],
)
def test_a_count_of_machines_or_people_is_neither_links_nor_a_flag(table, header):
    rows = zip(range(1, 7), TIMES, "22-121", strict=True)
    saved = f"No,Time,{header}\n" + "".join(f"{i},{time},{n}\n" for i, time, n in rows)
    assert table(saved)[0] == Instance(TIMES)


@pytest.mark.parametrize("times", ["4 4 4 4 4", "2 3 2 3 2"])
def test_machines_that_follow_a_few_times_by_chance_give_the_balance(table, times):
    rows = (f"{time},{k % 2 + 1}\n" for k, time in enumerate(times.split()))
    assert table("Time,Machine\n" + "".join(rows))[0].balance == ((1, 3, 5), (2, 4))


def test_lists_of_required_stations_are_pins(table):
    line, _ = table(beside("Required stations", '1|"1,2"|2|2|"2,3"|3'))
    assert line.rules.stations["bend"] == (1, 2)


@pytest.mark.parametrize("header", ["Operator required", "수작업"])
def test_ones_and_zeros_still_say_which_tasks_are_manual(table, header):
    assert table(beside(header, "1|0|0|0|0|1"))[0].manual == ("cut", "pack")


@pytest.mark.parametrize(
    "names", ["Amel Nada Sara", "NIL EVA TOM", "Li-Ming Wei Na", "Start Weld End", "Inga Nada Nil"]
)
def test_a_name_may_look_like_a_blank(table, names):
    cells = "|".join(name for name in names.split() for _ in "12")
    line, account = table(beside("Station", cells))
    assert line.station_names == tuple(names.split())
    assert "name of a station, not a blank" in account


def test_a_task_may_be_pinned_to_such_a_name(table):
    saved = beside("Station,Fixed station", "Amel,|Amel,|Nada,Nada|Nada,|Sara,-|Sara,")
    assert table(saved)[0].rules.stations == {"drill": (2,)}


@pytest.mark.parametrize("cells", ["1|1|2|2|NA|3", "Ann|Ann|Bob|NA|Eve|Eve", "AB|AB|CDE|N/A|F|F"])
def test_a_blank_that_is_unlike_the_names_stays_one(table, cells):
    with pytest.raises(InputError, match="must have one station"):
        table(beside("Station", cells))


def template(unused, total):
    rows = enumerate(zip(NAMES, TIMES, strict=True), 1)
    tasks = "".join(f"OP{i},{name},{time},{f'OP{i - 1}' * (i > 1)},1\n" for i, (name, time) in rows)
    return f"Code,Description,Time,Predecessors,Factor\n{tasks}{unused}{total}\n"


@pytest.mark.parametrize(
    "unused",
    ["", ",,,,1\n" * 3, ",,0,,1\n" * 40, "".join(f"OP{i},,,,1\n" for i in range(7, 30))],
    ids=["none", "defaults", "zeros", "numbered"],
)
@pytest.mark.parametrize(
    "total",
    ["T99,Total,119,,", "999,Итого,119.2,,", "Z,合計,119,,6", "OP99,Total time,119,OP6,", ""],
)
def test_a_total_with_a_code_is_no_task(table, unused, total):
    line, account = table(template(unused, total))
    assert (list(line.times.values()), len(line.precedence)) == (TIMES, 5)
    assert ("(a total)" in account, "(unused)" in account) == (bool(total), bool(unused))


def test_a_sum_that_stands_apart_is_a_total_in_any_language(table):
    assert list(table(template(",,0,,1\n" * 2, "X9,Xqz,119,,"))[0].times.values()) == TIMES


def test_a_doubtful_total_is_refused_with_a_flag_that_leaves_it_out(table):
    saved = template("", "X9,Xqz,119,,")
    with pytest.raises(InputError, match="leave it out with --cells A1:E7 if it is a summary"):
        table(saved)
    assert list(table(saved, cells="A1:E7")[0].times.values()) == TIMES
    with pytest.raises(InputError, match="'Total' is not the sum"):
        table(template("", "X9,Total,140,,"))


def test_a_total_may_stand_above_the_tasks_and_figures_below_it(table):
    header, _, tasks = template("", "").partition("\n")
    for rows in (f"T0,Total,119\n{tasks}", f"{tasks}T1,Total,119\nT2,Takt time,60\nT3,Stationen,2"):
        assert list(table(f"{header}\n{rows}\n")[0].times.values()) == TIMES


def test_a_task_that_only_mentions_a_total_stays(table):
    assert table(template("", "OP7,Check total weight,12,,"))[0].times["OP7"] == 12
    with pytest.raises(InputError, match="row 4 may be a task or a summary"):
        table("No,Name,Time\n1,cut,5\n2,bend,7\n3,Check total weight,12\n4,pack,3\n")


def test_a_faulty_time_is_named_and_not_the_total_that_it_upsets(table):
    with pytest.raises(InputError, match="the time of task OP2 is 'n/a'"):
        table(template("", "T9,Total,119,,").replace("27", "n/a"))
