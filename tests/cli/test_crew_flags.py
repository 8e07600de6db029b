"""Crews and a mix, as the flags, `read` and the lists of a batch give them."""

import json
from fractions import Fraction

import pytest

import stabrad
from stabrad._model.tasks import Station, written
from stabrad._readers.balances import parse_balance

LINE = stabrad.Instance([4, 9, 3], [(1, 2), (2, 3)], stations=3, balance=[[1], [2], [3]])
MIXED = stabrad.Instance([{"A": 4, "B": 8}, {"A": 3}])


@pytest.fixture
def converted(run, tmp_path):
    def convert(line, *flags):
        source, out = tmp_path / "line.json", tmp_path / "out.json"
        source.write_text(json.dumps(line.to_dict()))
        status, _, error = run("convert", source, out, "--force", *flags)
        return error if status else stabrad.read(out)

    return convert


@pytest.mark.parametrize(
    ("flags", "people", "max_crew", "crews"),
    [
        (["--crews", "1,2,1"], 4, 2, (1, 2, 1)),
        (["--balance", "1|2 @3|3"], 5, 3, (1, 3, 1)),
        (["--balance", "1,2|3", "--crews", "2,1", "--people", "6"], 6, 2, (2, 1)),
        (["--max-crew", "3"], 3, 3, (1, 1, 1)),
        (["--crews", "1,1,1"], 3, 1, None),
    ],
)
def test_flags_give_crews(converted, flags, people, max_crew, crews):
    line = converted(LINE, *flags)
    assert (line.people, line.max_crew, line.crews) == (people, max_crew, crews)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--crews", "1,2"], "2 crews for 3 stations"),
        (["--crews", "1,3,1", "--max-crew", "2"], "has a crew of 3, but --max-crew allows 2"),
        (["--balance", "1 @0|2|3"], "the crew of station 1"),
        (["--max-crew", "2", "--stations", "3"], "give --people"),
        (["--people", "2", "--stations", "3"], "leave one of them out"),
        (["--mix", "A=1,A=2"], "write it as A=3,B=1"),
        (["--mix", "A=1"], "needs several products"),
    ],
)
def test_bad_flags_are_refused(converted, flags, words):
    assert words in converted(LINE, *flags)


@pytest.mark.parametrize("mix", ["A=3,B=1", "B = 25%, A = 75%"])
def test_a_mix(converted, mix):
    assert converted(MIXED, "--mix", mix).mix == {"A": Fraction(3, 4), "B": Fraction(1, 4)}


def test_an_id_with_an_at_sign_stays_an_id():
    tasks = ["@2", "Heat @200", "@a", "b"]
    balance = (Station(["@2"], 2), ("Heat @200",), Station(["b", "@a"], "fast arm"), Station([], 3))
    assert parse_balance(written(balance), tasks) == balance
    assert parse_balance("b, @2|@a") == (("b", "@2"), ("@a",))


def test_a_stored_result_gives_its_crews(converted, tmp_path):
    result = tmp_path / "result.json"
    result.write_text(json.dumps({"balance": [[1, 2], [3]], "crews": [3, 1]}))
    assert converted(LINE, "--balance", result).crews == (3, 1)


def test_read_overrides_the_head_count_of_a_file(tmp_path):
    path = tmp_path / "line.json"
    path.write_text(json.dumps(stabrad.Instance([4, 9], people=3, max_crew=2).to_dict()))
    line = stabrad.read(path, people=5, max_crew=4)
    assert (line.people, line.max_crew) == (5, 4)
    assert stabrad.read(path, stations=2, max_crew=1).stations == 2


def test_a_balance_of_another_head_count_is_refused_with_a_way_out(run, tmp_path):
    (path := tmp_path / "line.csv").write_text("Task,Time,Station,Operators\n1,8,A,2\n2,3,B,1\n")
    flags = "stablest", path, "--people", 2, "--max-crew", 2, "--takt", 6
    status, _, error = run(*flags)
    assert status == 2
    assert "'stabrad rebalance' finds the moves to that size, and --column station=" in error
    assert "Largest takt margin: 0.5" in run(*flags, "--column", "station=")[1]
