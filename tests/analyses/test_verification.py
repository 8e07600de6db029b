import json

import attrs
import pytest

import stabrad
from lines import paper_line
from stabrad import InputError, Instance

B0 = [[3, 4], [1, 6], [2, 5]]


@pytest.fixture
def stored():
    return json.loads(json.dumps(stabrad.radius(paper_line(), "salbp2", B0).to_dict()))


def test_it_needs_no_settings_and_no_search(stored, monkeypatch):
    monkeypatch.delattr("stabrad.plugin.Packer.pack")
    verification = stabrad.verify(attrs.evolve(paper_line(), stations=None, manual=None), stored)
    assert verification
    assert "upper bound only" in verification.message


def claim(value):
    return {"radius": value, "lower": value, "upper": value}


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (claim("2/3"), "too far"),
        (claim("2"), "refutes the lower bound"),
        ({"radius": "2"}, "differ"),
        ({"status": "bounded"}, "not proved"),
        ({"status": "bounded", "radius": None, "lower": "3"}, "out of order"),
        ({"status": "infeasible"}, "breaks no limit"),
        ({"status": "not_optimal", "radius": None}, "too far"),
        ({"tolerance": "1"}, "does not win"),
        ({"tolerance": "-1"}, "negative"),
        ({"objective": "8"}, "objective is 9"),
        ({"manual": [1, 2]}, "moves task 3"),
        ({"stations": 2}, "has 3 stations"),
        ({"ball": "open"}, "ball is closed"),
        ({"witness": None}, "missing"),
        ({"balance": [[3, 4], [1, 6], [2, 9]]}, "unknown task 9"),
    ],
)
def test_false_claims_are_rejected(stored, change, reason):
    verification = stabrad.verify(paper_line(), stored | change)
    assert not verification
    assert reason in verification.message


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"rival": B0}, "does not win"),
        ({"rival": [[4, 6], [1, 3], [2, 5]]}, "breaks the arc"),
        ({"cause": "overload"}, "No limit breaks"),
        ({"times": {"1": "3"}}, "other tasks"),
        ({"times": {"1": 3, "2": "-1/1000", "3": 7, "4": 3, "5": 7, "6": 4}}, "negative"),
    ],
)
def test_false_witnesses_are_rejected(stored, change, reason):
    stored["witness"] |= change
    verification = stabrad.verify(paper_line(), stored)
    assert not verification
    assert reason in verification.message


def test_the_margin_hides_no_false_bound():
    line = Instance([6, 6], cycle_time=10)
    stored = stabrad.radius(line, "salbp1").to_dict() | claim("9999/10000")
    assert "only further out" in stabrad.verify(line, stored).message


def test_another_instance_is_rejected(stored):
    assert not stabrad.verify(attrs.evolve(paper_line(), times=[4, 1, 6, 3, 7, 5]), stored)


def test_the_other_answers_are_checked_too():
    line = attrs.evolve(paper_line(), cycle_time=9)
    beaten = stabrad.radius(line, "salbp2", [[3], [1], [2, 4, 5, 6]]).to_dict()
    solved = stabrad.solve(line, "salbp1").to_dict()
    assert stabrad.verify(line, stabrad.radius(line, "salbp1", [line.tasks]))
    assert stabrad.verify(line, beaten)
    assert stabrad.verify(line, solved)
    assert not stabrad.verify(line, beaten | {"gap": "7"})
    assert not stabrad.verify(line, solved | {"cycle_time": "8"})


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": 2}, "format 2"),
        ({"upper": "1e999999999"}, "limit"),
        ({"status": "fine"}, "'status'"),
        ({"witness": []}, "'witness'"),
        ({"problem": "other"}, "unknown problem"),
    ],
)
def test_what_is_no_result_is_bad_input(stored, change, message):
    with pytest.raises(InputError, match=message):
        stabrad.verify(paper_line(), stored | change)
