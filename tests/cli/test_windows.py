"""What Windows does differently, imitated."""

import json
import os
from pathlib import Path

import pytest

import stabrad
from stabrad._cli import main
from stabrad._cli.commands.batch import batch
from stabrad._cli.windows import with_paths_expanded


@pytest.fixture(autouse=True)
def _lines(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("HOME", "USERPROFILE", "LINES"):
        monkeypatch.setenv(name, str(tmp_path))
    line = stabrad.Instance({"*": 2, "~": 3, "$LINES": 4}, stations=2)
    for name in ("a1.json", "a[1].json", "b.json"):
        Path(name).write_text(json.dumps(line.to_dict()))


@pytest.mark.parametrize("task", ["*", "~", "$LINES"])
@pytest.mark.parametrize("path", ["~/b.json", "$LINES/b.json", "b.*"])
def test_a_path_is_expanded_and_a_task_is_not(run, monkeypatch, path, task):
    monkeypatch.setattr(main, "_IS_WINDOWS", True)
    status, out, err = run("radius", "--manual", task, "--json", path)
    assert status == 0, err
    assert json.loads(out)["manual"] == [task]


def test_click_is_told_to_expand_nothing(monkeypatch):
    monkeypatch.setattr(main.command, "main", lambda *_, **options: options["windows_expand_args"])
    assert main.main([]) == 0


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("a*.json --relative b.*", "a1.json a[1].json --relative b.json"),
        ("a[1].json a[1].* c*", "a[1].json a[1].json c*"),
        ("--arcs b.* --sheet b.* --out a*", "--arcs b.json --sheet b.* --out a*"),
        ("~$open.xlsx --out", "~$open.xlsx --out"),
    ],
)
def test_wildcards(given, expected):
    assert list(with_paths_expanded(batch, given.split())) == expected.split()


@pytest.mark.parametrize(
    "command", ["radius b.json --plot p.png", "batch b.json --out r.jsonl --csv r.csv"]
)
def test_a_folder_that_refuses_files_is_tried_once(run, monkeypatch, command):
    tries = []

    def refuse(path, *_):
        tries.append(path)
        raise PermissionError(13, "Access is denied")

    with monkeypatch.context() as patch:
        patch.setattr(os, "open", refuse)
        status, _, err = run(*command.split())
    assert (status, len(tries)) == (2, 1)
    assert "cannot be written: Access is denied" in err
