import json
from functools import partial

import attrs
import pandas as pd
import pytest

import stabrad
from lines import paper_line
from stabrad import InputError, Instance
from stabrad.testing import Conformance

MIXED = Instance(
    {1: 4, "2": "1/3", "weld": 6, 4: 3},
    [(1, "2")],
    manual=[1, "2", "weld"],
    stations=2,
    cycle_time=8,
    balance=[[1, 4], ["2", "weld"]],
    extras={"speeds": [0.1, "1/3"], "by_task": {1: None}},
    weights=[1, 2, "1/2", 1],
    rules={"apart": [[1, "weld"]], "stations": {4: [1]}, "kinds": {"2": "saw"}, "max_kinds": 1},
    names={1: "cut"},
    unit="s",
)
MAKERS = {
    "solve": partial(stabrad.solve, MIXED, "salbp2"),
    "no balance": partial(stabrad.solve, attrs.evolve(MIXED, stations=1, manual=None), "salbp2"),
    "radius": partial(stabrad.radius, MIXED, "salbp1"),
    "listed": partial(stabrad.radius, MIXED, "salbp2", admissible=[MIXED.balance], inside=True),
    "predicate": partial(stabrad.radius, MIXED, "salbp2", admissible=bool),
    "stablest": partial(stabrad.most_stable, MIXED, "salbp2", 1),
    "ranges": partial(stabrad.task_ranges, MIXED, "salbp2"),
    "regret": partial(stabrad.regret, MIXED, "salbp2", drift=2),
    "curve": partial(stabrad.regret_curve, MIXED, "salbp1", drift=2, points=3),
    "comparison": partial(stabrad.compare, MIXED, ["salbp2", "salbp1"], 1),
    "rebalance": partial(stabrad.rebalance, MIXED, "salbp1", [[1, 4], ["2"]], 0),
    "count": partial(stabrad.optimal_balances, MIXED, "salbp2"),
    "verification": lambda: stabrad.verify(MIXED, stabrad.solve(MIXED, "salbp2")),
    "paper": stabrad.paper.study,
    "check": partial(
        Conformance, problem="a", passed=False, instances=1, message="", instance=MIXED
    ),
}
ROWS = {"ranges": 3, "curve": 3, "comparison": 2, "paper": 6}


@pytest.mark.parametrize("name", MAKERS)
def test_a_result_comes_back_and_fills_a_frame(name, tmp_path):
    result = MAKERS[name]()
    (path := tmp_path / "result.json").write_text(json.dumps(result.to_dict()))
    assert stabrad.load(path) == stabrad.load(result.to_dict()) == result
    frame = pd.DataFrame(result.records())
    assert len(frame) == ROWS.get(name, 1)
    assert {type(v) for row in result.records() for v in row.values()} <= {
        *(str, int, float, bool, type(None))
    }
    assert len(repr(result)) < 400


def test_records_hold_the_numbers():
    line = Instance([6, 6], cycle_time=10, balance=[[1], [2]])
    [row] = stabrad.radius(line, "salbp1").records()
    assert (row["radius"], row["radius_exact"], row["parts_feasibility"]) == (1.0, "1", 4.0)
    assert (row["balance"], row["cause"]) == ("1 | 2", "rival")
    row = stabrad.task_ranges(line, "salbp1").records()[0]
    assert (row["task"], row["lowest"], row["highest"], row["margin"]) == (1, 4.0, 10.0, 2.0)
    rows = stabrad.regret_curve(line, "salbp1", drift=2, points=2).records()
    assert [(row["drift"], row["regret"]) for row in rows] == [(0, 0), (2, 1)]


def test_a_repr_stays_short_on_a_long_line():
    line = Instance(["1." + "3" * 90] * 10_000, stations=2, balance=[range(1, 10_001), []])
    result = stabrad.radius(line, "pcmax", time_limit=0)
    assert "objective=~13333.3, balance=<2 stations>" in repr(result)
    assert len(repr(result)) < 400
    assert repr(stabrad.Witness(cause="rival", times=line.times)).endswith("<10,000 times>)")


def test_an_instance_comes_back():
    again = Instance.from_dict(MIXED.to_dict())
    assert (again, again.names, again.unit) == (MIXED, {1: "cut"}, "s")
    assert stabrad.load(MIXED.to_dict()) == MIXED
    with pytest.raises(InputError, match="must be a JSON object"):
        Instance.from_dict([])


def test_a_batch_comes_back_from_its_json_and_from_its_file(tmp_path):
    (tmp_path / "a.json").write_text(json.dumps(paper_line().to_dict()))
    (tmp_path / "b.json").write_text("{")
    out = tmp_path / "rows.jsonl"
    result = stabrad.batch([tmp_path / "a.json", tmp_path / "b.json"], out, "salbp2", jobs=1)
    assert stabrad.load(result.to_dict()) == result
    out.write_text(out.read_text() + '{"format": 1, "key": "torn')
    assert sorted(stabrad.load(out).rows, key=lambda row: row["file"]) == list(result.rows)
    out.write_text(out.read_text() + "\n{}")
    with pytest.raises(InputError, match=r"rows\.jsonl: line 3"):
        stabrad.load(out)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": 2}, "newer release"),
        ({"tolerance": "inf"}, "'tolerance' of the result is 'inf'"),
        ({"radius": "1e999999999"}, "limit"),
        ({"relative": "no"}, "true or false"),
        ({"stations": 2.5}, "whole number"),
        ({"notes": "one"}, "must be a list"),
        ({"problem": None}, "must be text"),
        ({"balance": [[1, None]]}, "entry 2 of entry 1 of 'balance'"),
        ({"witness": {"cause": "rival"}}, "'witness' of the result has no 'times'"),
        ({"weights": {str(k): f"1/{10**999 + k}" for k in range(9)}}, "4,000 digits"),
        ({"ranges": {"1": ["1"]}, "outer": None, "margins": None}, "must have 2"),
    ],
)
def test_an_ill_formed_field_is_named(change, message):
    stored = stabrad.radius(paper_line(), "salbp2").to_dict()
    assert stabrad.load(stored | {"of a later release": 1}).radius == 1
    with pytest.raises(InputError, match=message):
        stabrad.load(stored | change)


@pytest.mark.parametrize("name", MAKERS)
def test_no_junk_gets_past_an_input_error(name):
    stored, refused = MAKERS[name]().to_dict(), 0
    for key in stored:
        for junk in (None, -1, [[]]):
            for use in (stabrad.load, partial(stabrad.verify, MIXED)):
                try:
                    use(stored | {key: junk})
                except InputError:
                    refused += 1
    assert refused > len(stored)
