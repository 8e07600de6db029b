"""Each form of table reads the same with another separator, case, line ending or title."""

import csv
import io
from itertools import pairwise, product

import pytest

from stabrad import InputError, Instance

NAMES = ["cut tube", "bend", "drill holes", "weld frame", "paint", "pack"]
TIMES = [15, 27, 14, 36, 19, 8]
ARCS = [(1, 2), (1, 3), (2, 4), (3, 4), (4, 5), (5, 6)]
CHAIN = [(1, 2), (2, 3), (3, 4), (4, 5), (5, 6)]
LISTS = ["", "1", "1", "2, 3", "4", "5"]
PLAIN = [["Task", "Time", "Predecessors"], *map(list, zip(range(1, 7), TIMES, LISTS, strict=True))]


def plus(header, cells, rows=PLAIN):
    return [[*row, cell] for row, cell in zip(rows, [header, *cells.split("|")], strict=True)]


def line(**fields):
    return Instance(TIMES, fields.pop("precedence", ARCS), **fields)


def ruled(**rules):
    return line(rules=rules)


RUNNING = plus("Station", "1|1|2|2|3|3")
BALANCE = [[1, 2], [3, 4], [5, 6]]
JOBS = [row[:2] for row in PLAIN]
GAP = plus("", "|||||", JOBS)
FORMS = {
    "plain": (PLAIN, {}, line()),
    "names and unit": (
        plus("Description", "|".join(NAMES), [["No", "Time (min)", "After"], *PLAIN[1:]]),
        {},
        line(names=dict(enumerate(NAMES, 1)), unit="min"),
    ),
    "clock": (
        [PLAIN[0], *([task, f"0:{time:02}", before] for task, time, before in PLAIN[1:])],
        {},
        line(unit="s", clock=True),
    ),
    "pins": (
        plus("Allowed stations", "1||2-4|S2, S5||"),
        {},
        ruled(stations={1: [1], 3: [2, 3, 4], 4: [2, 5]}),
    ),
    "one pin": (plus("Allowed stations", "2|||||"), {}, ruled(stations={1: [2]})),
    "few stations": (plus("Station", "1||||3|"), {}, ruled(stations={1: [1], 5: [3]})),
    "few stations, later": (
        plus("Station", "|1|1|||2"),
        {},
        ruled(stations={2: [1], 3: [1], 6: [2]}),
    ),
    "pins beside a balance": (
        plus("Fixed station", "||20|||", plus("Station", "10|10|20|20|30|30")),
        {},
        line(balance=BALANCE, rules={"stations": {3: [2]}}, station_names=[10, 20, 30]),
    ),
    "ticked pins": (
        plus("Fixed", "|||x|no|", RUNNING),
        {},
        line(balance=BALANCE, rules={"stations": {4: [2]}}),
    ),
    "fixed for all": (plus("Fixed station", "1|1|2|2|3|3"), {}, line(balance=BALANCE)),
    "groups": (
        plus("Apart group", "|2||2|2|", plus("Together", "A||A||B|B")),
        {},
        ruled(together=[[1, 3], [5, 6]], apart=[[2, 4, 5]]),
    ),
    "partners": (
        plus("Incompatible with", "5||5|||", plus("Same station as", "|3||||")),
        {},
        ruled(together=[[2, 3]], apart=[[1, 5], [3, 5]]),
    ),
    "kinds": (
        plus("Tool (max 1 per station)", "saw|manual|Saw.|torch||-"),
        {},
        ruled(kinds={1: "saw", 3: "saw", 4: "torch"}, max_kinds=1),
    ),
    "a plan": (
        plus("Moved", "||yes|||", plus("Previous station", "1|1|1|2|3|3", RUNNING)),
        {},
        line(balance=BALANCE),
    ),
    "settings beside": (
        plus("60", "3|||||", plus("Takt", "Operators|||||", GAP)),
        {},
        line(precedence=[]),
    ),
    "settings next to it": (
        plus("", "|2|60|||", plus("", "|Crew size:|Takt time:|||")),
        {},
        line(),
    ),
    "settings below": ([*PLAIN, [], ["Takt", 60, ""], ["Crew size", 3, ""]], {}, line()),
    "settings and a total": (
        [*plus("", "|3|60|||", plus("", "|Stations|Takt|||", GAP)), ["Total", 119, "", "", 63]],
        {},
        line(precedence=[]),
    ),
    "numbers under Fixed": (plus("Fixed", "|2||||3"), {}, ruled(stations={2: [2], 6: [3]})),
    "units in the cells": (
        [PLAIN[0], *([task, f"{time} min", before] for task, time, before in PLAIN[1:])],
        {},
        line(unit="min"),
    ),
    "stacked settings": (plus("Stations", "3|Takt|60|||", GAP), {}, line(precedence=[])),
    "look-alike stations": (
        plus("Station B", "a|b|a|b|a|b", plus("Station A", "a|a|a|b|b|b")),
        {"columns": {"time": "Time"}},
        line(),
    ),
    "small times": (
        plus("K2", "4|0|5|1|3|2", JOBS),
        {"columns": {"id": "Task", "time": "Time"}},
        line(precedence=[]),
    ),
    "chain": (JOBS, {"chain": True}, line(precedence=CHAIN)),
    "chain of names": (
        list(zip(NAMES, TIMES, strict=True)),
        {"chain": True},
        Instance(dict(zip(NAMES, TIMES, strict=True)), pairwise(NAMES)),
    ),
    "bare chain": (list(zip(TIMES)), {"chain": True}, line(precedence=CHAIN)),
    "year": ([["Task", 2025], *JOBS[1:]], {}, line(precedence=[])),
    "readings": (
        [["Element", 1, 2, 3], *([n, t, t + 1, t - 2] for n, t in zip(NAMES, TIMES, strict=True))],
        {"columns": {"time": "B"}},
        Instance(dict(zip(NAMES, TIMES, strict=True))),
    ),
    "outline": (
        [
            ["ID", "Duration", "Predecessors", "WBS"],
            [7, 56, "", "1"],
            *([*row, f"1.{row[0]}"] for row in PLAIN[1:4]),
            [8, 63, 7, "2"],
            [4, 36, "", "2.1"],
            [5, 19, "", "2.2"],
            [6, 8, "", "2.3"],
        ],
        {},
        line(precedence=[(1, 2), (1, 3), *product((1, 2, 3), (4, 5, 6))]),
    ),
}
TITLES = ["", "Line 2, spring 2031", "Assembly times"]


def text(rows, separator=",", ending="\n", title=""):
    out = io.StringIO()
    writer = csv.writer(out, delimiter=separator, lineterminator=ending)
    out.write((title + ending) * bool(title))
    writer.writerows(rows)
    return out.getvalue()


def seen(found):
    return str(found.to_dict()).lower()


@pytest.mark.parametrize("form", FORMS)
def test_a_form_reads_the_same_however_saved(table, form):
    rows, options, expected = FORMS[form]
    endings, cases = ("\n", "\r\n", "\r"), (str, str.upper, str.lower)
    for i, (separator, title) in enumerate(product(",;\t|", TITLES)):
        saved = cases[i // 3 % 3](text(rows, separator, endings[(i + i // 3) % 3], title))
        assert seen(table(saved, **options)[0]) == seen(expected), saved
    for titles in ([], [[TITLES[1]], []]):
        assert seen(table({"Line": titles + rows}, **options)[0]) == seen(expected)


@pytest.mark.parametrize("form", [name for name in FORMS if "settings" not in name])
@pytest.mark.parametrize("title", TITLES)
def test_and_with_spaces_between_the_fields(table, form, title):
    rows, options, expected = FORMS[form]
    assert seen(table(text(rows, " ", title=title), **options)[0]) == seen(expected)
    lined_up = "".join("".join(f"{cell!s:<28}" for cell in row) + "\r\n" for row in rows)
    assert seen(table(f"{title}\n{lined_up}", **options)[0]) == seen(expected)


@pytest.mark.parametrize(
    "saved",
    [
        "task time (s) predecessors\n1 15\n2 27 1\n3 14 1\n4 36 2, 3\n5 19 4\n6 8 5",
        "task time predecessors\n1 15 -\n2 27 1\n3 14 1\n4 36 2 3\n5 19 4\n6 8 5",
        "task time predecessors\n1 15 0\n2 27 1\n3 14 1\n4 36 2;3\n5 19 4\n6 8 5",
        "no name time after\n"
        + "".join(
            f"{row[0]} {name} {row[1]} {row[2]}\n"
            for row, name in zip(PLAIN[1:], NAMES, strict=True)
        ),
        "# id time preds\n1 15\n2 27 1\n3 14 1\n4 36 2 3\n5 19 4\n6 8 5",
        "task time after\n1 0.25 min\n2 27 s 1\n3 14 s 1\n4 36 s 2,3\n5 19 s 4\n6 8 s 5",
        "1 15 0\n2 27 1\n3 14 1\n4 36 2,3\n5 19 4\n6 8 5",
    ],
)
def test_text_typed_with_spaces(table, saved):
    assert table(saved)[0] == line()


def test_a_gap_that_spaces_hide_is_refused(table):
    with pytest.raises(InputError, match="line 2 has 3 fields, but the header has 4; write -"):
        table("task time predecessors station\n1 5 1\n2 7 1 1\n3 4 1 2")


ARC_FILES = [
    *(text(ARCS, separator) for separator in ",;\t "),
    text([*ARCS, (-1, -1)]),
    text([["Precedence relations"], *ARCS]),
    "".join(f"{a} -> {b}\n" for a, b in ARCS),
    *("".join(form.format(*arc) for arc in ARCS) for form in ("({},{})\n", "{}-{}\n")),
    "digraph{1->{2 3}->4->5->6}",
    'Digraph "a {" {\n rankdir=LR; node [label="1 -> 6]"]\n'
    " // 6 -> 1\n /* 5 -> 2 */ 1 [shape=box]\n"
    ' "1" -> 2, 3; subgraph cluster_0 { label="x"; 2:e -> 4 [weight=2]\n'
    " 3 -> 4 }\n 4 -> 5 5 -> 6 }",
]


@pytest.mark.parametrize("arcs", ARC_FILES)
def test_bare_times_with_their_arcs_in_a_second_file(table, save, arcs):
    for mark, title in product(("\n", "\r\n", "\r", " ", ", ", ";", "\t"), TITLES):
        path = save(f"{title}\n{arcs}".replace("\n", mark if "\r" in mark else "\n"), "arcs")
        assert table(f"{title}\n" + mark.join(map(str, TIMES)), arcs=path)[0] == line(), title


def test_bare_times_keep_their_units(table):
    assert list(table("5 s\n6 s\n1 min", chain=True)[0].times.values()) == [5, 6, 60]


def test_a_task_that_is_called_like_a_unit_stays_a_predecessor(table):
    assert table("task time after\nh 4 -\ni 5 h\nj 6 i")[0].precedence == (("h", "i"), ("i", "j"))


def test_arcs_may_follow_their_count_but_not_count_from_zero(table, save):
    assert table("5\n6\n7", arcs=save("2\n1 2\n2 3", "arcs"))[0].precedence == ((1, 2), (2, 3))
    with pytest.raises(InputError, match=r"count from 0; delete such rows, or give"):
        table("5\n6\n7", arcs=save("0 1\n1 2", "arcs"))


def test_bare_times_that_fit_another_format_too(table, save):
    arcs = save("1,2\n2,4", "arcs")
    assert table("3\n2\n7\n4", arcs=arcs)[0] == Instance([3, 2, 7, 4], [(1, 2), (2, 4)])
    assert table("4,5\n2,5\n7,0\n4,1", arcs=arcs)[0].times[4] * 10 == 41
    with pytest.raises(InputError, match="may be a time or the number of tasks; put the header"):
        table("3\n2\n7\n4", chain=True)


@pytest.mark.parametrize("cells", ["B10:D16", "$b$10:$d$16", "D16:B10", "B10:D", "10:16"])
def test_cells_pick_one_table_of_several(table, cells):
    other = [PLAIN[0], *([task, 1, ""] for task in range(1, 7))]
    rows = [["", *row] for row in (*other, [], ["Line 2"], *PLAIN)]
    for saved in ({"Line": rows}, text(rows), text(rows, ";", "\r\n").upper()):
        assert table(saved, cells=cells)[0] == line()
        with pytest.raises(InputError, match=r"given twice.*--cells B1:D7$"):
            table(saved)
    assert table({"A": other, "B 2": rows}, cells=f"'B 2'!{cells}")[0] == line()


def test_a_table_without_precedence_says_so(table):
    for rows in (JOBS, plus("Predecessors", "|||||", JOBS)):
        assert "every order of the tasks is taken to be allowed" in table(text(rows))[1]
        assert "--chain" in table(text(rows))[1]
    assert "--chain" not in table(text(PLAIN))[1]


def test_settings_are_reported_and_change_no_problem(table):
    found, account = table(text(FORMS["settings beside"][0]))
    assert (found.stations, found.cycle_time) == (None, None)
    assert "not used: 'Takt' (D1), 'Operators' (D2)" in account


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        (plus("Apart", "5|5||||"), {}, "may name groups, or other tasks; head it"),
        (plus("Apart with", "9|||||"), {}, "unknown task '9'.*--column apart="),
        (plus("Required station", "paint|||||"), {}, "cell D2 is 'paint'.*--column pin="),
        (plus("Required station", "not 2|||||"), {}, "cell D2 is 'not 2'"),
        (plus("Required station", "2.4|||||"), {}, "made out of a list"),
        (plus("Station", "1|1|2||3|3"), {}, "--column pin=Station"),
        ([PLAIN[0], *PLAIN[:0:-1]], {"chain": True}, "stands below it; leave out --chain"),
        (PLAIN, {"chain": True, "arcs": "x"}, "leave one of them out"),
        (PLAIN, {"cells": "A1"}, "is no range"),
        (PLAIN, {"cells": "X1:Z9"}, "are empty"),
        ([["digraph { 1 -> 2 }"]], {}, "Graphviz.*--arcs"),
    ],
)
def test_doubts_are_refused_with_the_way_out(table, rows, options, message):
    with pytest.raises(InputError, match=message):
        table(text(rows), **options)


@pytest.mark.parametrize("arcs", ["graph { 1 -- 2 }", "digraph { 1 -> 2 [dir=back] }"])
def test_edges_without_a_plain_direction_are_refused(table, save, arcs):
    with pytest.raises(InputError, match=r"line 1: .*; write"):
        table(text(JOBS), arcs=save(arcs, "arcs"))
