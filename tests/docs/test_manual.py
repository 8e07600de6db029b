"""Runs the examples in the README and the manual."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

import stabrad
from lines import ROOT

PAGES = [
    ROOT / "README.md",
    *sorted((ROOT / "docs").rglob("*.md")),
    *sorted(ROOT.glob("plugins/*/*/README.md")),
]
FILE_KINDS = ("json", "alb", "in2", "machines")


def blocks(page):
    return re.findall(r"^```([\w-]+)\n(.*?)^```$", page.read_text(encoding="utf-8"), re.S | re.M)


def pages_with(*kinds):
    pages = [page for page in PAGES if any(kind in kinds for kind, _ in blocks(page))]
    return pytest.mark.parametrize("page", pages, ids=lambda page: str(page.relative_to(ROOT)))


def assert_shows(expected, actual):
    """Compare, ignoring spacing and rules. Three dots stand for anything."""
    expected, squeezed = (re.sub(r"[\s─]+", " ", text).strip() for text in (expected, actual))
    pattern = ".*".join(re.escape(part.strip()) for part in expected.split("..."))
    assert re.fullmatch(pattern, squeezed), actual


@pytest.fixture(autouse=True)
def _in_a_copy_of_the_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "docs" / "examples", tmp_path / "docs" / "examples")
    monkeypatch.chdir(tmp_path)


@pages_with("python")
@pytest.mark.usefixtures("add_plugin")
def test_python_prints_the_text_that_follows_it(page, capsys, request):
    if page.parent.parent.name == "examples":
        request.getfixturevalue("examples")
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


def test_the_plugin_tutorial_from_an_empty_folder(tmp_path):
    found = blocks(ROOT / "docs" / "start" / "plugin-author.md")
    folder, site = tmp_path / "empty", tmp_path / "site"
    folder.mkdir()
    for _, body in found:
        if name := re.match(r"# (\S+)\n", body):
            (folder / name[1]).write_text(body, encoding="utf-8")
    [session] = [body for kind, body in found if kind == "shell-session"]
    for command, shown in re.findall(r"^\$ (.*)\n((?:[^$\n].*\n)*)", session, re.M):
        if command.startswith("pip"):
            # Offline, and without changing the environment that the tests run in.
            command += f' -q --no-build-isolation --no-index --target "{site}"'
        if not command.startswith("echo"):
            command = f'"{sys.executable}" -P -m {command}'
        environment = os.environ | {"PYTHONPATH": str(site)}
        done = subprocess.run(
            command, shell=True, cwd=folder, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        assert_shows(shown, done.stdout)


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


def test_every_page_is_in_the_contents_and_no_folder_is_a_heap():
    docs = ROOT / "docs"
    listed = {docs / "index.md"}
    for page in PAGES:
        for tree in re.findall(r"^```\{toctree\}(.*?)^```", page.read_text("utf-8"), re.S | re.M):
            for entry in re.findall(r"^\w\S*$", tree, re.M):
                listed.update(page.parent.glob(f"{entry}.md"))
    assert listed == set(docs.rglob("*.md"))
    assert max(Counter(page.parent for page in listed).values()) <= 15
