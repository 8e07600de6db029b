"""``--balance`` with a plan, or with another table that has stations."""

import json

import pytest

LINE = (
    "Task,Time,Predecessors,Station,Fixed station\n"
    "cut,30,,OP10,\nbend,25,cut,OP10,\ndrill,10,bend,OP20,\nweld,15,drill,OP30,OP30\n"
)


@pytest.fixture
def line(tmp_path):
    (path := tmp_path / "line.csv").write_text(LINE)
    return path


@pytest.fixture
def balanced(run, line, tmp_path):
    """Give a function that returns the line as JSON under a ``--balance``, or the refusal."""

    def convert(balance, *flags):
        out = tmp_path / "out.json"
        status, _, error = run("convert", line, out, "--force", "--balance", balance, *flags)
        return error if status else json.loads(out.read_text())

    return convert


@pytest.mark.parametrize("kind", ["xlsx", "csv"])
def test_a_plan_gives_its_balance(run, line, balanced, tmp_path, kind):
    plan = tmp_path / f"plan.{kind}"
    assert run("rebalance", line, "--takt", 35, "--max-moves", 1, "--out", plan)[0] == 0
    found = balanced(plan)
    assert found["balance"] == [["cut"], ["bend", "drill"], ["weld"]]
    assert found["station_names"] == ["OP10", "OP20", "OP30"]
    saved = plan.read_bytes()
    assert run("rebalance", line, "--takt", 35, "--balance", plan)[0] == 0
    assert run("rebalance", line, "--takt", 35, "--balance", plan, "--out", plan)[0] == 2
    assert plan.read_bytes() == saved


def test_pins_follow_their_stations_when_one_has_closed(balanced, tmp_path):
    plan = tmp_path / "plan.csv"
    plan.write_text("Task,Time,Station\ncut,1,OP10\nbend,1,OP10\ndrill,1,OP30\nweld,1,OP30\n")
    found = balanced(plan, "--pin", "drill=OP30")
    assert found["station_names"] == ["OP10", "OP30"]
    assert found["rules"]["stations"] == {"drill": [2], "weld": [2]}
    assert [task["time"] for task in found["tasks"]] == ["30", "25", "10", "15"]
    plan.write_text(plan.read_text().replace("OP30", "OP20"))
    assert "weld is bound to station OP30, which the plan does not have" in balanced(plan)
    assert "rules" not in balanced(plan, "--column", "pin=")


def test_a_table_that_gives_no_balance_is_named(balanced, tmp_path):
    plan = tmp_path / "plan.csv"
    assert "plan.csv: cannot be read" in balanced(plan)
    plan.write_text("Task,Time\ncut,1\nbend,1\n")
    assert "plan.csv gives no balance; give a plan" in balanced(plan)
