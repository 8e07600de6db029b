# ruff: noqa: RUF001
import logging
import re
import shlex
from fractions import Fraction

import pytest

import stabrad
from stabrad import InputError, Instance

LINE = Instance([5, 7, 4, 6], [(1, 2), (1, 3), (2, 4), (3, 4)])
JOBS = Instance([5, 7, 4, 6])
BODY = '1,5,\n2,7,1\n3,4,1\n4,6,"2,3"\n'
PLAIN = "task,time,predecessors\n" + BODY
WORDS = "task,time,predecessors\ncut,5,\nbend,7,cut\ndrill,4,cut\nweld,6,bend;drill\n"

HEADERS = {
    "Work element;Std. time (sec);Immediate predecessor(s)": "ascii",
    "taskId;processingTime;dependsOn": "ascii",
    "Activity;t;Preceded by": "ascii",
    "Lfd. Nr.;Vorgabezeit in s;Direkte Vorgänger": "cp850",
    "N° tâche;Durée (s);Antériorités": "cp1252",
    "Tâche;Temps opératoire;Tâches précédentes": "mac_roman",
    "Tarea;Duración (seg);Tareas predecesoras": "cp1252",
    "Operação;Tempo padrão;Precedência": "cp1252",
    "Attività;Durata;Precedenze": "cp1252",
    "Taak;Bewerkingstijd;Voorgangers": "cp1252",
    "Czynność;Czas trwania [s];Poprzedniki": "cp1250",
    "Číslo operace;Čas [s];Předchůdci": "cp1250",
    "İŞ NO;İŞLEM SÜRESİ (SN);ÖNCÜLLER": "cp1254",
    "Операция;Длительность, мин;Предшественники": "cp866",
    "Завдання;Тривалість;Попередники": "cp1251",
    "工序号;作业时间(秒);紧前工序": "gb18030",
    "作業編號;工時;前置作業": "cp950",
    "要素作業;所要時間;先行作業": "cp932",
    "공정번호;작업시간(초);선행공정": "cp949",
    "Elemen Kerja;Waktu Baku (detik);Pendahulu": "ascii",
    "Uppgift;Tid (s);Föregångare": "cp1252",
    "Εργασία;Χρόνος;Προηγούμενες": "cp1253",
}


@pytest.mark.parametrize("header", HEADERS)
def test_headers_in_many_languages_and_code_pages(table, header):
    # The unknown column of numbers leaves only the headers to go by.
    text = f"{header};Xq\n1;5;;9\n2;7;1;3\n3;4;1;8\n4;6;2,3;2\n"
    for encoding in ("utf-8", HEADERS[header]):
        line, account = table(text.encode(encoding))
        assert line == LINE
        for role, name in zip(("Ids", "Times", "Predecessors"), header.split(";"), strict=True):
            assert f"{role}: {name!r}." in account


@pytest.mark.parametrize(
    ("name", "code_page"),
    [
        ("Gehäuse prüfen", "cp1252"),
        ("łączenie części", "cp1250"),
        ("bağlantı", "cp1254"),
        ("Сварка рамы", "cp1251"),
        ("焊接底座", "gb18030"),
        ("溶接する", "cp932"),
        ("용접 작업", "cp949"),
    ],
)
def test_names_tell_the_code_page_where_the_headers_do_not(table, name, code_page):
    line, account = table(f"task,time\n{name},4".encode(code_page))
    assert line.tasks == (name,)
    assert code_page in account


@pytest.mark.parametrize(
    "text",
    [
        BODY,
        "1\t5\n2\t7\t1\n3\t4\t1\n4\t6\t2 3\n",
        "1;5;2,3\n2;7;4\n3;4;4\n4;6;\n",
        "1,5,,\n2,7,1,\n3,4,1,\n4,6,2,3\n",
        "task,time,must precede\n1,5,2 3\n2,7,4\n3,4,4\n4,6,",
        "Tehtava x,Qq,Zz\n" + BODY,
        "2030\n" + PLAIN,
        "2030 plan; draft\n\n" + PLAIN,
        "[draft] line 2\n" + PLAIN,
        "Task times\n" + PLAIN,
        "Product,Cycle time\nLamp,12\n\n" + PLAIN,
        "# exported today\n" + PLAIN + "# end\n",
        PLAIN.replace('"', ""),
        PLAIN.replace('"2,3"', '"2,3" ').replace(",", " , "),
        PLAIN.replace("\n", "\r"),
        PLAIN.replace("3,4,1", "task,time,predecessors\n3,4,1"),
        PLAIN.replace("3,4,1", "Second half,,\n3,4,1"),
        PLAIN.replace("3,4,1", "Subtotal,12,\n3,4,1") + "Subtotal,10,\nGrand total,22,\n",
        PLAIN.replace("3,4,1", "Phase 2,,\n3,4,1"),
        PLAIN + ",22,\n",
        PLAIN + "Total,99,\nTakt time,12,\nEfficiency,91%,\nChecked by,Ann,\n",
        PLAIN + "Total,22,4\n",
        PLAIN + "\nAverage,5.5,\n",
        PLAIN.replace("\n", "\n,(s),\n", 1),
        PLAIN.replace("\n", "\nNr.,Zeit,Vorgänger\n", 1),
        "Task,Time,,Predecessors\n,Mean,SD,\n1,5,1,\n2,7,2,1\n3,4,1,1\n4,6,1,2 3",
        "task,time,pred 1,pred 2\n1,5,,\n2,7,1,\n3,4,1,\n4,6,2,3",
        "task,time,predecessors,,note\n1,5,,,a\n2,7,1,,b\n3,4,1,,c\n4,6,2,3,d",
        "task,time,predecessors,\n1,5,,\n2,7,1,ask Ann\n3,4,1,\n4,6,2 3,",
        "task,time,predecessors,successors\n1,5,,2 3\n2,7,1,4\n3,4,1,4\n4,6,2 3,",
        "task,time,all predecessors,predecessors\n1,5,,\n2,7,1,1\n3,4,1,1\n4,6,1 2 3,2 3",
        "task,time,no. of predecessors,predecessors\n1,5,0,\n2,7,1,1\n3,4,1,1\n4,6,2,2 3",
        "task,time,,from,to\n1,5,,1,2\n2,7,,1,3\n3,4,,2,4\n4,6,,3,4\n,,,1,2",
        "task,cycle time,time,elapsed time,preds\n1,9,5,5,\n2,9,7,12,1\n3,9,4,16,1\n4,9,6,22,2 3",
        "no,task,time,predecessors\n1,fit,5,\n2,fit,7,1\n3,test,4,1\n4,fit,6,2 3",
        "seq,nr,time,predecessors\n4,1,5,\n3,2,7,1\n2,3,4,1\n1,4,6,2 3",
        "task,from,to,time,predecessors\n1,1,2,5,\n2,2,3,7,1\n3,2,4,4,1\n4,1,4,6,2 3",
        "name,time,predecessors\ncut,5,\nbend,7,1\ndrill,4,1\nweld,6,2 3",
        ",task,time,predecessors\n0,1.0,5.0,\n1,2.0,7.0,1.0\n2,3.0,4.0,1.0\n3,4.0,6.0,2 3",
        "task time predecessors\n1 5 -\n2 7 1\n3 4 1\n4 6 2,3",
        "| task | time | after |\n|---|--:|---|\n| 1 | 5 | |\n| 2 | 7 | 1 |\n|3|4|1|\n|4|6|2, 3|",
        *(PLAIN.replace("2,3", x) for x in ("2 and 3", "(2; 3)", "2/3", "2-3", "2、3", "2\n3")),
        *(PLAIN.replace("2,3", x) for x in ("2+3", "02,03,", "2FS,3FS", "2.3", "２，３", "{2, 3}")),
        *(
            PLAIN.replace("5,", f"5,{x}")
            for x in ("—", "N/A", "keine", "无", "(none)", "-1", "[ ]")
        ),
    ],
)
def test_layouts_and_lists(table, text):
    assert table(text)[0] == LINE


@pytest.mark.parametrize(
    "text",
    [
        "time\n5\n7\n4\n6",
        "1,5\n2,7\n3,4\n4,6",
        "1\t5\n2\t7\n3\t4\n4\t6",
        "job,p,qty\n1,5,2\n2,7,\n3,4,1\n4,6,1",
        "job,time,zz\n1,5,1\n2,7,1\n3,4,2\n4,6,1",
        "job,start time,end time,duration\n1,0,5,5\n2,5,12,7\n3,1,5,4\n4,2,8,6",
        "product id,minutes,seconds\nL,0.08,5\nL,0.12,7\nL,0.07,4\nL,0.1,6",
        "job,time,predecessors,type\n1,5,,weld\n2,7,,cut\n3,4,,cut\n4,6,,weld",
    ],
)
def test_jobs_without_arcs(table, text):
    assert table(text)[0] == JOBS


@pytest.mark.parametrize(
    ("written", "times"),
    [
        ("4,2|1.250,5|3", ["4.2", "1250.5", 3]),
        ("4.2|1,250.5|3", ["4.2", "1250.5", 3]),
        ("1 250,5|1\xa0000|1'000", ["1250.5", 1000, 1000]),
        ("1,250,000|1,250|0", [1250000, 1250, 0]),
        ("1,250|4,125|2,000", ["1.25", "4.125", 2]),
        ("1:04|0:42,5|1:00:01", [64, "42.5", 3601]),
        ("42 s|1,5 min|0", [42, 90, 0]),
        ("4,5 min|2 min|3 min", ["4.5", 2, 3]),
        ("31995.999999999996|0.30000000000000004|1E-3", [31996, "0.3", "0.001"]),
        ("1.0666666666666667|1/3|.5", ["1.0666666666666667", "1/3", "0.5"]),
    ],
)
def test_times(table, written, times):
    rows = "".join(f"{i};{time}\n" for i, time in enumerate(written.split("|"), 1))
    assert table("task;time\n" + rows)[0] == Instance(times)


def test_the_header_and_the_other_columns_settle_a_time(table):
    assert table("task,time (h:mm)\n1,1:30")[0] == Instance([5400])
    assert table("task,time (s)\n1,1:30\n2,45")[0] == Instance([90, 45])
    assert table('task,time,cost\n1,"1,250",2.5\n2,850,3')[0] == Instance([1250, 850])
    assert table("Nr;Zeit;Zeit (min)\n1;86;1,433\n2;32;0,533")[0] == Instance([86, 32])
    assert table("Zeit\n4,2\n1,8\n3")[0] == Instance(["4.2", "1.8", 3])


def test_ids_that_look_like_something_else(table):
    line, _ = table("task,time,predecessors\n0,1,\nnone,2,0\n1.1,3,None\ntotal check,9,1.1")
    assert line.precedence == ((0, "none"), ("none", "1.1"), ("1.1", "total check"))
    assert table(WORDS + "total,22,\n")[0].tasks == ("cut", "bend", "drill", "weld")
    assert table(WORDS + "total inspection,3,\n")[0].tasks[-1] == "total inspection"
    assert table(WORDS + "\nAll times are in seconds.")[0] == table(WORDS)[0]
    assert table("op,time,preds\n010,1,\n020,2,10")[0].precedence == (("010", "020"),)


@pytest.mark.parametrize(
    ("header", "cells", "manual"),
    [
        ("Manual", "yes,no,TRUE,0", (1, 3)),
        ("Automatisch", "x,,,x", (2, 3)),
        ("M/A", "M,A,A,M", (1, 4)),
        ("Type", ",Robot,,", (1, 3, 4)),
        ("Xq", "human,robot,human,robot", (1, 3)),
        ("Machine", "SNLS,manual,OL,SNLS", (1, 2, 3, 4)),
        ("Can be automated", "yes,no,no,no", (1, 2, 3, 4)),
    ],
)
def test_manual_tasks(table, header, cells, manual):
    assert table(with_column(header, cells))[0].manual == manual


@pytest.mark.parametrize("cells", ["2,10,2,11", "S2,S10,s2,WS11", "I,IV,I,IX", "in,mid,in,out"])
def test_stations_come_in_line_order(table, cells):
    header, *rows = with_column("Workstation", cells).splitlines()
    line, _ = table("\n".join([header, *reversed(rows)]))
    assert line.balance == ((3, 1), (2,), (4,))


def test_a_station_named_once_holds_for_the_rows_below(table):
    assert table(with_column("Station", "1,,2,"))[0].balance == ((1, 2), (3, 4))


def test_spreads_become_weights_but_deviations_only_if_named(table):
    line, account = table(with_column("Spread", "1,2,0,0.5"))
    assert list(line.weights.values()) == [1, 2, 0, Fraction(1, 2)]
    assert "a radius counts spreads" in account
    assert table(with_column("Spread", "1,2,0,0.5"), columns={"spread": None})[0] == LINE
    line, account = table(with_column("Std dev", "1,2,0,0.5"))
    assert line == LINE
    assert '--column "spread=Std dev"' in account
    assert table(with_column("Spread", "10%,0%,50%,100%"))[0].weights[3] == 2
    in_minutes = with_column("SD (s)", "6,6,6,6").replace("time", "time (min)")
    assert table(in_minutes, columns={"spread": "sd"})[0].weights[1] == Fraction(1, 10)


def with_column(header, cells, text=PLAIN):
    pairs = zip(text.splitlines(), [header, *cells.split(",")], strict=True)
    return "".join(f"{row},{cell}\n" for row, cell in pairs)


@pytest.mark.parametrize(
    "text",
    [
        with_column("Standard time", "6,8,5,9"),
        with_column("time", "6,8,5,9"),
        with_column("Lamp XL", "6,8,5,9").replace("time", "Lamp (S)"),
        with_column("activity", "1,3,2,4"),
        with_column("successors", "2,,,"),
        with_column("Station B", "1,2,2,2", with_column("Station A", "1,1,2,2")),
        with_column("Manual/auto", "yes,no,no,no"),
        with_column("Lamp", "6,8,5,9", "task,cycle time\n1,9\n2,9\n3,9\n4,9"),
        PLAIN.replace("predecessors", "Must finish first"),
        "task,time,zz\na,5,\nb,7,c\nc,4,\nd,6,a",
    ],
)
def test_each_flag_offered_for_an_ambiguous_table_settles_it(save, run, text):
    status, _, error = run("solve", path := save(text), "--stations", 2)
    flags = re.findall(r'--column (?:"[^"]*"|[^\s,]+)', error)
    assert status == 2
    assert len(flags) >= 2
    readings = set()
    for flag in flags:
        role, _, name = shlex.split(flag)[1].partition("=")
        readings.add(stabrad.read(path, columns={role: name}))
    assert len(readings) == len(flags)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("task,time\n", "no tasks"),
        ("task,cost\n1,4\n2,5", "no column is known to hold the times.*'cost'"),
        ("Task,1,2,3,4\nTime,5,7,4,6", "transpose"),
        (PLAIN.replace("2,7", "2,"), "cell B3: the time of task 2 is missing"),
        (PLAIN.replace("1,5", "1,n/a"), "cell B2: the time of task 1 is 'n/a'"),
        (PLAIN.replace("2,7", "2,-7"), "cell B3: .* '-7'"),
        (PLAIN.replace("2,7", "2,1e999999"), "cell B3: .* limit"),
        (PLAIN.replace("2,7", "2,0:07"), "cell B2: .* with no unit"),
        (PLAIN.replace("2,7", '2,"1,250"'), "may mean 1250 or have a decimal comma"),
        ("task;time\n1;850\n2;1.250", "may mean 1250 or have a decimal point"),
        ("task;time\n1;8,5\n2;1.25", "one decimal mark"),
        (PLAIN.replace("2,7", ",7"), "cell A3: the id is missing"),
        (PLAIN + "4,1,\n", "cell A6: task 4 is given twice, first in row 5"),
        (PLAIN + "5,,\n", "time of task 5 is missing"),
        (PLAIN + ",,1\n", "cell A6: the id is missing"),
        (PLAIN + "Total,22,\n5,,\n", "time of task 5 is missing"),
        (PLAIN.replace("2,3", "2,9"), "cell C5 names unknown task '9'"),
        (PLAIN.replace("2,3", "1-3"), "cell C5 has '1-3', which may mean"),
        (PLAIN.replace("2,3", "2-Mar"), "cell C5 is '2-Mar', perhaps a date"),
        (PLAIN.replace("2,3", "#N/A"), "cell C5 is the error #N/A"),
        (PLAIN.replace("2,3", "4"), "task 4 is among its own predecessors"),
        (PLAIN.replace("2,7", '2,"7'), "line 3: a quotation mark is unmatched"),
        ("task,time,preds\n1,4,2,\n2,1,8,1\n3,3,5,1", "has 4 cells, but the header has 3"),
        ("task,time\n1,4,2\n2,1,8", "line 2 has 3 cells"),
        ("task;time;preds\n1;1;\n3;1;\n10;1;\n11;1;3,1", "cell C5 .* '3, 1' or '3, 10'"),
        ("activity,from,to,time\nA,1,2,5\nB,2,3,7\nC,1,3,4", "'from' and 'to' may hold links"),
        ("time,predecessors\n5,\n7,0\n4,1", "0 in 'predecessors' may mean"),
        ("time\n5\n7\n4\n16", "row 5 may be a task or a summary"),
        (WORDS + "Total,30,\n", "row 6 may be a task or a summary"),
        (WORDS + "Total,22,\npack,3,\n", "row 7 may be a task or a summary"),
        (WORDS + "pack,,\n", "time of task pack is missing"),
        (WORDS + "\nfrom,to\ncut,weld\n", "cell A8: task cut is given twice"),
        (WORDS.replace("bend;drill", "bend it"), "unknown task 'it'"),
        (BODY + PLAIN.replace("\n1", "\n5"), "row 1 looks like a task"),
        ("5,7\n3,4\n9,6", "may be in column A or in column B"),
        (with_column("Type", "manual,semi-auto,robot,manual"), "cell D3 is 'semi-auto'"),
        (with_column("Type", "manual,,robot,manual"), "cell D3 is blank"),
        (with_column("Type", "H,M,M,H"), "cell D2 is 'H'"),
        (with_column("Station", "1,1,,2"), "cell D4: task 3 must have one station"),
        (with_column("Spread", "1,,1,1"), "spread of task 2 is missing.*--column spread="),
        ("task,time\nä,1\nö,2\n".encode() + b"\xff,3", "line 4 is not UTF-8"),
    ],
)
def test_faults_are_refused_with_their_place(table, text, message):
    with pytest.raises(InputError, match=f"table: .*{message}") as refusal:
        table(text)
    assert "; " in str(refusal.value)


@pytest.mark.parametrize("header", ["", "this,that\n"])
def test_bare_arcs_between_words_that_could_be_headers(table, save, header):
    tasks = "task,time\nstep a,1\nstep b,2\nlabel,3\nnext,4"
    arcs = save(header + "step a,step b\nstep b,label\nlabel,next", "arcs")
    assert len(table(tasks, arcs=arcs)[0].precedence) == 3
    with pytest.raises(InputError, match="the header may be a link"):
        table(tasks, arcs=save("label,next\nstep a,label", "arcs"))


def test_columns_by_header_letter_or_number(table):
    text = "Title\nx,TA (s),TB,y\n1,5,1,\n2,7,1,1\n3,4,1,1\n4,6,1,2 3"
    for name in ("TA (s)", "ta", "B", "b", "2", 2):
        assert table(text, columns={"time": name, "predecessors": "y"})[0] == LINE
    assert table(WORDS, columns={"id": None, "predecessors": ""})[0] == JOBS


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"time": "TA"}, "no column 'TA' for the time; there are 'task', 'time'"),
        ({"tiem": "time"}, "'tiem' is no role"),
        ({"time": None}, "cannot be turned off"),
        ({"time": "task", "id": "task"}, "cannot be both"),
        (["time"], "must map roles to headers"),
    ],
)
def test_bad_choices_of_columns(table, columns, message):
    with pytest.raises(InputError, match=message):
        table(PLAIN, columns=columns)


def test_the_account_goes_to_standard_error_or_the_log(save, run, caplog):
    path = save("Lamps\n" + with_column("Note", "a,b,c,d") + "Total,22\n")
    status, out, error = run("solve", path, "--stations", 2, "--json")
    assert (status, out[0]) == (0, "{")
    assert error.splitlines() == [
        f"Read {path} (text separated by commas): 4 tasks and 4 precedence links.",
        "Ids: 'task'.",
        "Times: 'time'.",
        "Predecessors: 'predecessors'.",
        "Columns not used: 'Note'.",
        "Rows not used: 1 (a title); 7 (a total).",
    ]
    with caplog.at_level(logging.INFO, "stabrad"):
        stabrad.read(path)
    assert caplog.messages == [" ".join(error.splitlines())]


def test_a_long_table_is_read_and_a_longer_one_refused(table):
    rows = [f"T{i},{i % 97}.5,{f'T{i - 1} T{i // 2}' * (i > 2)}\n" for i in range(20_200)]
    line, _ = table("task,time,predecessors\n" + "".join(rows[:10_000]))
    assert (len(line.tasks), len(line.precedence)) == (10_000, 2 * 9_997)
    with pytest.raises(InputError, match="limit of 20,000 for a line with links"):
        table("task,time,predecessors\n" + "".join(rows))
    with pytest.raises(InputError, match="limit of 1,000,000 cells"):
        table("task,time\n" + "1,2,3,4,5,6\n" * 200_001)
