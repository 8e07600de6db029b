"""What each release offered is still there, and what it wrote still opens."""

import importlib.util
import json
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import stabrad
from releases.answers import differences
from releases.interface import breaks, describe
from releases.record import environment_with_plugins

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/interface.json"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def stored(release, name):
    return json.loads((release / f"{name}.json").read_bytes())


def each_entry(name, keep=lambda entry: True):
    cases = [
        pytest.param(release, key, entry, id=f"{release.name}-{key}")
        for release in RELEASES
        for key, entry in stored(release, name).items()
        if keep(entry)
    ]
    return pytest.mark.parametrize(("release", "name", "entry"), cases)


@pytest.fixture
def copy(release, tmp_path, monkeypatch):
    """Work among the lines of a copy of the release, with each result in a file."""
    folder = shutil.copytree(release, tmp_path / "copy")
    (folder / "results").mkdir()
    for name, result in stored(release, "results").items():
        (folder / "results" / f"{name}.json").write_text(json.dumps(result))
    monkeypatch.chdir(folder / "lines")
    return folder


@pytest.fixture
def plugins(release, copy, add_plugin, monkeypatch):
    """Install the release's example plugins, under module names that no other test uses."""
    for path in copy.glob("plugins/*/stabrad_*/__init__.py"):
        spec = importlib.util.spec_from_file_location(f"{path.parent.name}_{release.name}", path)
        module = importlib.util.module_from_spec(spec)
        monkeypatch.setitem(sys.modules, spec.name, module)
        spec.loader.exec_module(module)
        add_plugin(path.parents[1].name, module)


def test_every_release_is_pinned():
    assert [release.name for release in RELEASES] == ["0fdd657", "dbf0ab6"]


@each_release
def test_names_hooks_commands_and_flags_are_kept(release):
    assert list(breaks(stored(release, "interface"), describe())) == []


@each_entry("lines")
def test_a_stored_line_reads_the_same(release, name, entry):
    assert list(differences(entry, stabrad.read(release / "lines" / name).to_dict())) == []


@each_entry("results")
def test_a_stored_result_loads_and_loses_nothing(release, name, entry):
    if name in ("convert", "plugins"):
        with pytest.raises(stabrad.InputError, match="holds no result"):
            stabrad.load(entry)
    elif name == "report":
        parts = {key: part.to_dict() for key, part in stabrad.load(entry).items()}
        stated = {key: value for key, value in entry.items() if value is not None}
        assert {"format": 1, "page": entry["page"], **parts} == stated
    else:
        assert stabrad.load(entry).to_dict() == entry


@each_release
def test_a_stored_study_loads(release):
    rows = map(json.loads, (release / "study.jsonl").read_bytes().splitlines())
    assert stabrad.load(release / "study.jsonl").rows == tuple(rows)


@each_entry("questions", lambda entry: entry["check"])
@pytest.mark.usefixtures("plugins")
def test_a_stored_result_verifies(release, name, entry, run):
    status, out, err = run(*shlex.split(entry["check"]))
    assert status == 0, out + err


@each_entry("questions", lambda entry: "--time-limit 0" not in entry["command"])
@pytest.mark.usefixtures("plugins")
def test_a_question_gets_the_same_answer(release, name, entry, run):
    words = shlex.split(entry["command"])
    status, out, err = run(*words, "--json")
    assert status == 0, err
    released, current = stored(release, "results")[name], json.loads(out)
    if name == "plugins":
        # Here the examples come from no distribution.
        released["plugins"] = [
            row for row in released["plugins"] if row["distribution"] == "stabrad"
        ]
    assert list(differences(released, current, words[0] in ("solve", "stablest"))) == []
    if entry["check"]:
        Path(f"../results/{name}.json").write_text(out, encoding="utf-8")
        assert run(*shlex.split(entry["check"]))[0] == 0


@each_entry("studies")
def test_a_study_resumes_and_computes_nothing(release, name, entry, copy, tmp_path):
    done = subprocess.run(
        [sys.executable, "-m", "stabrad", *shlex.split(name)],
        env=environment_with_plugins(release, tmp_path / "site"),
        capture_output=True,
    )
    assert done.returncode == 0, done.stderr
    result = json.loads(done.stdout)
    assert list(differences(entry, result["counts"])) == []
    assert result["reused"] == len(result["rows"]) > 0
    assert (copy / "study.jsonl").read_bytes() == (release / "study.jsonl").read_bytes()


@each_release
def test_the_example_plugins_pass_their_own_tests(release, copy, tmp_path):
    # The current examples get the whole conformance check. A third of it will do for the old ones.
    (copy / "plugins" / "conftest.py").write_text(
        "import stabrad.testing\nstabrad.testing.check_plugin.__kwdefaults__['instances'] = 20\n"
    )
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "--import-mode=importlib", copy / "plugins"],
        env=environment_with_plugins(release, tmp_path / "site"),
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout
