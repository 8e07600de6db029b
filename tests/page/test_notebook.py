from xml.etree import ElementTree

import pytest

import stabrad
from stabrad.paper import example, study


def rows(result):
    page = ElementTree.fromstring(result._repr_html_())
    return [[cell.text or "" for cell in row] for row in page.iter("tr")]


@pytest.mark.parametrize(
    ("compute", "row"),
    [
        (lambda line: stabrad.radius(line, "salbp2"), ["radius", "1"]),
        (lambda line: stabrad.solve(line, "salbp2"), ["objective", "9"]),
        (lambda line: stabrad.regret(line, "salbp2", drift="1/3"), ["drift", "1/3 (~0.333333)"]),
        (lambda line: stabrad.regret_curve(line, "salbp2", drift=1), ["0.1", "exact", "0"]),
        (lambda line: stabrad.task_ranges(line, "salbp2"), ["3", "1 to 7"]),
        (lambda line: stabrad.most_stable(line, "salbp2"), ["1", "3, 4"]),
        (lambda line: stabrad.compare(line, ["salbp2"]), ["salbp2", "exact"]),
        (lambda line: stabrad.radius(line, "salbp2").witness, ["cause", "rival"]),
        (study, ["theorem2", "2/3 (~0.666667)"]),
    ],
)
def test_results_show_as_tables(compute, row):
    assert row in [each[: len(row)] for each in rows(compute(example()))]


def test_names_stay_text_and_long_tables_are_cut():
    names = [f"<b>{k}</b>&" for k in range(100)]
    line = stabrad.Instance(dict.fromkeys(names, 1), balance=[[name] for name in names])
    result = stabrad.radius(line, "pcmax", time_limit=0)
    assert ["1", names[0]] in rows(result)
    assert "the first 60 of 100 rows" in result._repr_html_()
