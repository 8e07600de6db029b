"""The sample line, saved in many ways, keeps its radius."""

import csv
import datetime
import io
import json
from functools import cache

import attrs
import pytest

import stabrad
from lines import SAMPLE

DOCUMENT = json.loads(SAMPLE.read_text(encoding="utf-8"))
NAMES = [task["id"] for task in DOCUMENT["tasks"]]
TIMES = [task["time"] for task in DOCUMENT["tasks"]]
ARCS = [(NAMES.index(a), NAMES.index(b)) for a, b in DOCUMENT["precedence"]]
CURRENT = stabrad.read(SAMPLE.with_suffix(".csv"))
HOMES = {task: k for k, tasks in enumerate(CURRENT.balance, 1) for task in tasks}
HEADER = ["Task", "Time (s)", "Predecessors", "Type", "Station"]
NUMBERS = range(1, 31)


def rows(ids=NUMBERS, time=lambda t: t, join=", ".join, none="", forward=False, words=None):
    made = []
    for i, task in enumerate(DOCUMENT["tasks"]):
        others = [b for a, b in ARCS if a == i] if forward else [a for a, b in ARCS if b == i]
        listed = join([str(ids[other]) for other in others]) if others else none
        kind = (words or ("automated", "manual"))[task["manual"]]
        made.append([ids[i], time(task["time"]), listed, kind, HOMES[task["id"]]])
    return made


def text(table, separator=",", encoding="utf-8", before=""):
    out = io.StringIO()
    csv.writer(out, delimiter=separator).writerows(table)
    return (before + out.getvalue()).encode(encoding)


def comma(time):
    return str(time).replace(".", ",")


def clock(time):
    return f"{int(time // 60)}:{time % 60:04.1f}"


def unlinked(table):
    return [row[:2] + row[3:] for row in table]


PLAIN = [HEADER, *rows()]
PAIRS = [[a + 1, b + 1] for a, b in ARCS]
GERMAN = ["Vorgang", "Dauer [s]", "Vorgänger", "Art", "Arbeitsplatz"]
RUSSIAN = ["№ операции", "Время, с", "Предшествующие операции", "Тип", "Станция"]  # noqa: RUF001
JAPANESE = ["作業番号", "作業時間（秒）", "先行作業", "区分", "ステーション"]  # noqa: RUF001
WAYS = {
    "plain": text(PLAIN),
    "marked UTF-8": text(PLAIN, encoding="utf-8-sig"),
    "Excel's Unicode text": text(PLAIN, "\t", "utf-16"),
    "UTF-16 with no mark": text([JAPANESE, *rows()], "\t", "utf-16-le"),
    "declared separator": text(PLAIN, "!", before="sep=!\r\n"),
    "German": text([GERMAN, *rows(time=comma, words=("Roboter", "Hand"))], ";", "cp1252"),
    "Russian": text([RUSSIAN, *rows(time=comma, none="нет")], ";", "cp1251"),
    "Japanese": text([JAPANESE, *rows(none="なし", words=("自動", "手動"))], ",", "cp932"),
    "quoted decimal commas": text([HEADER, *rows(time=comma)]),
    "titles and total": text(
        [["Chairs, line 2"], ["Cycle time", 110], [], *PLAIN, [], ["Total", round(sum(TIMES), 1)]]
    ),
    "empty rows and columns": text([x for row in PLAIN for x in (["", row[0], "", *row[1:]], [])]),
    "capitals": text([[name.upper() for name in HEADER], *rows()]),
    "gaps": text([HEADER, *rows(range(10, 310, 10), none="0")]),
    "codes": text([HEADER, *rows([f"OP-{n:03}" for n in NUMBERS], join=";".join, none="-")]),
    "words": text([HEADER, *rows(NAMES, join=" ".join, none="none")]),
    "phrases": text([HEADER, *rows([name.replace("-", " ") for name in NAMES])]),
    "no ids": text([row[1:] for row in PLAIN]),
    "brackets": text([HEADER, *rows(NAMES, join=str, none="[]")]),
    "successors": text([[*HEADER[:2], "Successors", *HEADER[3:]], *rows(forward=True)]),
    "later rows": text([HEADER, *reversed(rows())]),
    "m:ss": text([HEADER, *rows(time=clock)]),
    "float noise": text([HEADER, *rows(time=lambda t: t * (1 + 2**-52))]),
    "ticks": text([[*HEADER[:3], "Automated?", "Station"], *rows(words=("x", ""))]),
    "decoys": text(
        [["Seq", "Due date", "Time (min)", "Std dev", *HEADER]]
        + [
            [i, "2030-01-02", round(row[1] / 60, 2), round(row[1] / 9, 1), *row]
            for i, row in enumerate(rows(range(30, 0, -1)), 1)
        ]
    ),
    "workbook": {"Line": PLAIN},
    "third sheet": {"hidden Old": PLAIN[:9], "Notes": [["Revision", 2]], "Line": PLAIN},
    "clock cells": {"Line": [HEADER, *rows(time=lambda t: (t / 86400, "mm:ss.0"))]},
    "durations": {"Line": [HEADER, *rows(time=lambda t: datetime.timedelta(seconds=t))]},
    "numbers as text": {"Line": [HEADER, *rows(time=comma)]},
    "total with no value": {"Line": [*PLAIN, ["Total", "=SUM(B2:B31)"]]},
    "arcs on a sheet": {"Arcs": [["From", "To"], *PAIRS], "Tasks": unlinked(PLAIN)},
    "bare arcs on a sheet": {"Tasks": unlinked(PLAIN), "Precedence": PAIRS},
    "lists on a sheet": {"Tasks": unlinked(PLAIN), "More": [row[:3:2] for row in PLAIN]},
}
REFUSED = {
    "lists as decimals": (
        {"Line": [[*row[:2], 24.3, *row[3:]] if row[0] == 26 else row for row in PLAIN]},
        r"cell C27 is the number 24.3, .* '24, 3' or '24, 30'",
    ),
    "lists as dates": (
        {"Line": [*PLAIN[:5], [5, 1, datetime.date(2030, 4, 3)]]},
        "cell C6 is a date",
    ),
    "formulas never computed": (
        {"Line": [HEADER, *rows(time=lambda t: f"={t}*1")]},
        "cell B2: the time of task 1 is a formula with no stored value",
    ),
    "two sheets": ({"Mon": PLAIN, "Tue 2": PLAIN}, '--sheet Mon or --sheet "Tue 2"'),
}


def radius(line):
    return stabrad.radius(line, "salbp2", tolerance="5%").radius


@cache
def expected():
    return radius(attrs.evolve(stabrad.read(SAMPLE), balance=CURRENT.balance))


def test_the_sample_table_is_the_sample_line():
    line = stabrad.read(SAMPLE)
    assert attrs.evolve(CURRENT, balance=None, weights=None) == attrs.evolve(
        line, stations=None, extras=None
    )
    assert set(CURRENT.weights) == set(line.manual)


@pytest.mark.parametrize("way", WAYS)
def test_the_radius_is_the_same_however_saved(table, way):
    line, _ = table(WAYS[way])
    assert sorted(map(float, line.times.values())) == sorted(TIMES)
    assert (len(line.precedence), len(line.manual)) == (len(ARCS), 24)
    assert radius(line) == expected() > 0


@pytest.mark.parametrize("header", [[], [["from", "to"]], [["Predecessor", "Successor"]]])
def test_arcs_in_a_file_of_their_own(table, save, header):
    line, account = table(text(unlinked(PLAIN)), arcs=save(text(header + PAIRS), "arcs.csv"))
    assert radius(line) == expected()
    assert "arcs.csv" in account


@pytest.mark.parametrize("way", REFUSED)
def test_or_else_a_message_names_the_cause(table, way):
    content, message = REFUSED[way]
    with pytest.raises(stabrad.InputError, match=message):
        table(content)
