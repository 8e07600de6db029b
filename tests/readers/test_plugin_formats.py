import re
from types import SimpleNamespace

import pytest

import stabrad
from lines import ROOT
from stabrad import InputError, Instance
from stabrad._readers.parsed import ReadOptions
from stabrad._readers.read import read_file
from stabrad.plugin import hookimpl
from toys import altered

WORKERS = "3\r\n7 Inf\r\n5 4\r\n2 6\r\n1 2\r\n-1 -1\r\n"


def reader(read):
    plugin = altered("pcmax")
    return SimpleNamespace(
        stabrad_assignment=plugin.stabrad_assignment,
        stabrad_objective=plugin.stabrad_objective,
        stabrad_read=hookimpl(lambda text: read(text)),
    )


def by_worker(text):
    first, *rows = (line.split(" ") for line in text.split("\n"))
    if len(first) != 1 or not first[0].isdigit():
        return None
    times, arcs = rows[: int(first[0])], rows[int(first[0]) :]
    for number, row in enumerate(times, 2):
        if len(row) != len(times[0]):
            raise InputError(f"line {number} has {len(row)} times")
    return Instance(
        [min(map(float, row)) for row in times],
        [map(int, arc) for arc in arcs if arc[0] != "-1"],
        stations=len(times[0]),
        extras={"times": times},
    )


def greedy(text):
    return Instance([99])


def crashing(text):
    return {}[text]


def objecting(text):
    raise InputError("line 1 is wrong")


@pytest.fixture(autouse=True)
def _without_the_example(monkeypatch):
    # Where it is installed, it reads the same files as the plugin here.
    monkeypatch.setenv("STABRAD_DISABLE", "alwabp")


@pytest.fixture
def file(tmp_path):
    def write(text):
        (tmp_path / "line.txt").write_bytes(text.encode())
        return tmp_path / "line.txt"

    return write


def test_a_plugins_file_takes_the_usual_arguments(add_plugin, file):
    add_plugin("workers", reader(by_worker))
    line, account, _ = read_file(file(WORKERS), ReadOptions())
    extras = {"times": [["7", "Inf"], ["5", "4"], ["2", "6"]]}
    assert line == Instance([7, 4, 2], [(1, 2)], stations=2, extras=extras)
    assert account.plugin == "workers"
    changed = stabrad.read(file(WORKERS), stations=3, cycle_time=9, manual=[2])
    assert changed == Instance([7, 4, 2], [(1, 2)], [2], 3, 9, extras=extras)


@pytest.mark.parametrize(
    "text", [WORKERS, "3\n5 2\n1 2\n3 4", "3\n1 2 Inf\n2 3 1\n3 Inf 2\n", "3\n1 Inf\n2 4\n3"]
)
def test_rows_of_times_are_refused_without_their_plugin(file, text, monkeypatch):
    monkeypatch.setenv("STABRAD_DISABLE", "alwabp")
    with pytest.raises(InputError, match="several times"):
        stabrad.read(file(text))


def test_the_benchmark_of_unlike_workers_goes_to_its_plugin(add_plugin, shared, monkeypatch):
    monkeypatch.setenv("STABRAD_DISABLE", "alwabp")
    paths = sorted((shared / "data" / "alwabp").iterdir())
    for path in paths:
        with pytest.raises(InputError, match="several times"):
            stabrad.read(path)
    add_plugin("greedy", reader(greedy))
    assert {stabrad.read(path) for path in paths} == {Instance([99])}


@pytest.mark.parametrize("read", [greedy, crashing, objecting, None])
def test_no_plugin_changes_how_our_formats_are_read(add_plugin, file, read):
    def read_all():
        stored = (ROOT / "tests" / "releases" / "0fdd657" / "lines").glob("[np]*")
        texts = ["2\n3\n5\n7\n4", "2\n5\n7\n1,2\n-1,-1", "p p_cmax 2 1 5 7 0"]
        return [*map(stabrad.read, sorted(stored)), *(stabrad.read(file(text)) for text in texts)]

    before = read_all()
    add_plugin("other", read and reader(read))
    assert read_all() == before


def test_a_plugin_outranks_a_guess_unless_columns_are_named(add_plugin, file):
    path = file("task time\na 5\nb 7")
    table = stabrad.read(path)
    add_plugin("greedy", reader(greedy))
    assert stabrad.read(path) == Instance([99])
    assert stabrad.read(path, columns={"time": "time"}) == table


def test_two_claims_are_refused(add_plugin, file):
    add_plugin("workers", reader(by_worker))
    add_plugin("greedy", reader(greedy))
    with pytest.raises(InputError, match=r"greedy and workers each .*STABRAD_DISABLE=workers"):
        stabrad.read(file(WORKERS))


def test_a_fault_in_the_file_is_told_in_the_plugins_words(add_plugin, file):
    add_plugin("workers", reader(by_worker))
    with pytest.raises(InputError, match=r"line\.txt: as a file of the plugin workers, line 3 has"):
        stabrad.read(file("2\n1 Inf\n1 2 3"))


def test_a_crash_is_named_and_harms_no_other_plugin(add_plugin, file, run):
    add_plugin("crashing", reader(crashing))
    add_plugin("careless", reader(lambda text: [1, 2]))
    status, _, errors = run("solve", file("?!"), "--stations", 2)
    place = f"test_plugin_formats.py, line {crashing.__code__.co_firstlineno + 1}, in crashing"
    assert status == 2
    assert re.search(f"plugin crashing failed.*KeyError.*{place}", errors)
    assert "careless read it as a list" in errors
    add_plugin("workers", reader(by_worker))
    assert stabrad.read(file(WORKERS)).stations == 2
