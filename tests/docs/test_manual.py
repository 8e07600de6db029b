"""Runs the examples in the README and the manual."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

import stabrad
from lines import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FILE_KINDS = ("json", "alb", "in2", "machines")


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```$", page.read_text(encoding="utf-8"), re.S | re.M)


def pages_with(*kinds):
    pages = [page for page in PAGES if any(kind in kinds for kind, _ in blocks(page))]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


def assert_shows(expected, actual):
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    assert doctest.OutputChecker().check_output(expected, actual, flags), actual


@pytest.fixture(autouse=True)
def _in_a_copy_of_the_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "docs" / "examples", tmp_path / "docs" / "examples")
    monkeypatch.chdir(tmp_path)


@pages_with("python")
def test_python_prints_the_text_that_follows_it(page, capsys):
    names = {}
    for kind, body in blocks(page):
        if kind == "python":
            exec(body, names)
        elif kind == "text":
            assert_shows(body, capsys.readouterr().out)
    assert capsys.readouterr().out == ""


@pages_with("console")
def test_commands_print_what_is_shown(page, run, kernel):
    for body in (body for kind, body in blocks(page) if kind == "console"):
        for command, shown in re.findall(r"^\$ stabrad (.*)\n((?:[^$\n].*\n|\n)*)", body, re.M):
            command, _, target = command.partition(" > ")
            status, out, err = run(*shlex.split(command))
            assert status == 0, err
            if target:
                Path(target).write_text(out, encoding="utf-8")
            else:
                assert_shows(shown, out)


@pages_with(*FILE_KINDS)
def test_sample_files_read(page):
    for kind, body in blocks(page):
        if kind in FILE_KINDS:
            Path("sample").write_text(body, encoding="utf-8")
            assert len(stabrad.read("sample").tasks) >= 2


def test_links_lead_somewhere():
    for page in PAGES:
        text = page.read_text(encoding="utf-8")
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
            target = page.parent / path if path else page
            assert target.exists(), (page, path)
            if anchor:
                titles = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
                assert anchor in [
                    re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles
                ]


def test_ci_runs_the_readmes_test_command():
    [command] = [body for kind, body in blocks(PAGES[0]) if kind == "sh" and "tox" in body]
    assert command in (ROOT / ".ci" / "run").read_text(encoding="utf-8")
