"""A shipped plugin gets nothing from its name: a copy of it gives the same results and text."""

import importlib.util
import json
import re

import attrs
import pytest

import stabrad
from lines import PROBLEMS, ROOT, paper_line

LINE = ["--stations", 3, "--cycle-time", 12, "--balance", "3,4|1,6|2,5"]
COMMANDS = [
    ["solve", *LINE[:4]],
    ["radius", *LINE, "--tolerance", 1],
    ["radius", *LINE[:3], 8, *LINE[4:]],
    ["stablest", *LINE, "--tolerance", 1],
    ["ranges", *LINE],
    ["count", *LINE[:4]],
    ["curve", *LINE, "--drift", 2, "--points", 3],
    ["rebalance", *LINE[:5], "3|1,4,5|2,6"],
    ["rebalance", *LINE[:3], 8, *LINE[4:]],
]


@pytest.fixture(params=PROBLEMS)
def names(request, add_plugin, tmp_path, monkeypatch, run):
    """Give a shipped problem's name, and that of a copy which is loaded from the same source."""
    source = ROOT / "plugins" / f"stabrad_{request.param}" / "__init__.py"
    spec = importlib.util.spec_from_file_location("copied", source)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "line.json").write_text(json.dumps(paper_line().to_dict()))
    # A name of the same length keeps the widths of the tables.
    return request.param, add_plugin("copyof"[: len(request.param)], module)


def same_but_for_the_name(names, output):
    original, copy = (re.sub("|".join(names), "NAME", str(output(name))) for name in names)
    assert original == copy


@pytest.mark.parametrize("flags", [[], ["--json"]], ids=["text", "json"])
def test_every_command_answers_alike(names, run, flags):
    for command, *options in COMMANDS:
        arguments = [command, "line.json", *options, *flags]
        assert run(*arguments, "--problem", names[0])[0] == 0
        same_but_for_the_name(names, lambda name, given=arguments: run(*given, "--problem", name))


def test_compare_treats_both_alike(names):
    line = attrs.evolve(
        paper_line(), stations=None, cycle_time=12, balance=[[3, 4], [1, 6], [2, 5]]
    )
    same_but_for_the_name(
        names, lambda name: stabrad.compare(line, [name, "salbp2+pcmax"], 1).to_dict()
    )


def test_the_page_says_the_same(names, run, tmp_path):
    pytest.importorskip("jinja2")

    def page(name):
        assert run("report", "line.json", *LINE, "--problem", name)[0] == 0
        return re.sub('src="[^"]*"', "", (tmp_path / "report.html").read_text(encoding="utf-8"))

    same_but_for_the_name(names, page)
