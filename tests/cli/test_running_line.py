import json

import pytest

from lines import SAMPLE

TABLE = (
    "Task,Description,Time (s),Predecessors,Station\n"
    "1,lay out,40,,1\n2,fit the axle,30,1,1\n3,grease,10,2,2\n4,pack,20,3,2\n"
)


@pytest.fixture(autouse=True)
def cart(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "cart.csv").write_text(TABLE)
    (tmp_path / "bare.in2").write_text("2\n20\n20\n1,2\n")
    return tmp_path


@pytest.fixture
def result(run):
    def ask(command):
        status, out, error = run(*command.split(), "--json")
        assert status == 0, error
        return json.loads(out)

    return ask


@pytest.mark.parametrize(
    ("flags", "problem"),
    [
        ("cart.csv --takt 80", "salbpf"),
        ("cart.csv --cycle-time 80", "salbp1"),
        ("cart.csv --stations 2 --cycle-time 80", "salbpf"),
        ("bare.in2 --takt 80", "salbp1"),
        ("bare.in2 --takt 80 --stations 2", "salbpf"),
        ("bare.in2 --takt 80 --balance 1|2", "salbpf"),
        ("cart.csv --takt 80 --problem salbpf+salbp2", "salbpf+salbp2"),
    ],
)
def test_the_sizes_choose_the_problem(result, flags, problem):
    assert result(f"radius {flags}")["problem"] == problem


def test_the_margin_names_the_station_and_its_tasks(run):
    out = run("radius", "cart.csv", "--takt", "1:20")[1]
    assert out.startswith("Takt margin: 5 s, exact")
    assert "Station 1 breaks first: it has 10 s of idle time" in out
    assert "2 tasks: lay out (1), fit the axle (2)." in out
    assert "2 30 s 50 s 25 s grease (3), pack (4)" in " ".join(out.split())
    assert "Takt 80 s, efficiency 62.5%. Bottleneck: station 1, at 70 s." in out
    assert "Station 1 breaks first" in run("radius", "cart.csv", "--cycle-time", "80")[1]


def test_every_station_over_takt_is_named_even_if_one_task_is_too_long(run, result):
    assert result("radius cart.csv --takt 25")["status"] == "infeasible"
    out = run("radius", "cart.csv", "--takt", "25")[1]
    assert "station 1 by 45 s, station 2 by 5 s" in out
    assert "makes this takt: lay out (1) takes 40 s and needs a crew of 2; fit the axle (2)" in out
    assert "efficiency 71.4%" in out


def test_the_largest_margin(run):
    out = run("stablest", "cart.csv", "--takt", "80")[1]
    assert out.startswith("Largest takt margin: ~6.666 s, exact")
    assert "Your balance has a margin of 5 s" in out


def test_compare_takes_the_stations_of_a_running_line_from_its_balance(result):
    [row] = result("compare cart.csv --takt 100 --problems salbpf")["rows"]
    assert (row["stations"], row["radius"]) == (2, "15")
    rows = result("compare cart.csv --takt 100 --problems salbpf,salbp2 --tolerance 3")["rows"]
    assert [row["tolerance"] for row in rows] == ["0", "3"]


def test_batch_takes_a_takt_from_a_flag_or_a_list(run, cart):
    (cart / "list.csv").write_text("file,takt,cycle time\ncart.csv,1:20,\ncart.csv,,80\n")
    run("batch", "list.csv", "--out", "rows.jsonl", "--jobs", 1)
    run("batch", "cart.csv", "--takt", "90s", "--out", "rows.jsonl", "--jobs", 1)
    rows = [json.loads(row) for row in (cart / "rows.jsonl").read_text().splitlines()]
    assert [row["problem"] for row in rows] == ["salbpf", "salbp1", "salbpf"]
    assert (rows[0]["radius"], rows[2]["radius"]) == ("5", "10")


def test_batch_takes_rules_from_flags(run, cart):
    for flags in [], ["--together", "1,2"]:
        run("batch", "bare.in2", "--stations", 2, "--problems", "pcmax", "--out", "r.jsonl", *flags)
    rows = [json.loads(row) for row in (cart / "r.jsonl").read_text().splitlines()]
    assert [row["objective"] for row in rows] == ["20", "40"]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("", "1 move:\n  move fit the axle from station 1 to 2 (task 2)\n"),
        ("--takt 65", "As it stands, station 1 is overloaded."),
        ("--takt 65 --max-moves 0", "No feasible balance is within 0 moves"),
        ("--takt 45", "It needs 3, and that is proved"),
        ("--stations 1", "2 moves:\n  close station"),
        (
            "--stations 3",
            "open station New 1 (after 1)\n  move fit the axle from station 1 to New 1",
        ),
        ("--balance 1|2,3", "0 moves:\n  put pack into station 2 (task 4)"),
        ("--pin 2=1", "Keep your balance"),
        ("--apart 1,2", "breaks a rule: tasks 1 and 2 stay apart"),
        ("--max-moves 0", "The last step is 10 s above that."),
    ],
)
def test_rebalance_in_words(run, flags, words):
    status, out, _ = run("rebalance", "cart.csv", *flags.split())
    assert status == 0
    assert words in out


@pytest.mark.parametrize("takt", ["80", "25"])
def test_the_picture_of_the_steps(run, cart, takt):
    pytest.importorskip("matplotlib")
    assert run("rebalance", "cart.csv", "--takt", takt, "--plot", "steps.svg")[0] == 0
    assert ("proved best" in (cart / "steps.svg").read_text()) == (takt == "80")


@pytest.mark.parametrize("command", ["rebalance", "solve", "stablest"])
def test_a_stored_result_gives_its_balance(run, result, cart, command):
    (cart / "stored.json").write_text(json.dumps(result(f"{command} cart.csv")))
    assert result("radius cart.csv --balance stored.json")["balance"] == [[1], [2, 3, 4]]
    assert run("convert", "cart.csv", "stored.json", "--balance", "stored.json", "--force")[0] == 2


@pytest.mark.parametrize(
    ("command", "stored", "message"),
    [
        ("rebalance bare.in2 --stations 2", "", "no balance to start from"),
        ("rebalance cart.csv --balance 1|9", "", "--balance: station 2"),
        ("rebalance cart.csv --max-moves many", "", "number of moves"),
        ("radius cart.csv --balance gone.json", "", "gone.json"),
        ("radius cart.csv --balance r.json", "[1]", "this is no result"),
        ("radius cart.csv --balance r.json", '{"steps": []}', "holds no balance"),
        ("radius cart.csv --extra a=@gone.json", "", "@ names a file"),
        ("radius cart.csv --extra a=@r.json", "[1,", "r.json: line 1"),
    ],
)
def test_bad_input(run, cart, command, stored, message):
    (cart / "r.json").write_text(stored)
    status, out, error = run(*command.split())
    assert (status, out) == (2, "")
    assert message in error


def test_extras_come_from_files_and_unread_ones_are_named(run, cart, add_plugin):
    from stabrad_salbp2 import stabrad_assignment, stabrad_objective
    from toys import plugin

    def assignment(instance):
        assert instance.extras["speeds"] == [1, 2]
        return stabrad_assignment(instance)

    name = add_plugin("reads", plugin(assignment, stabrad_objective))
    (cart / "speeds.json").write_text("[1, 2]")
    flags = "--extra", "speeds=@speeds.json", "--extra", 'tag="@home"', "--json"
    _, out, error = run("solve", SAMPLE, "--problem", name, *flags)
    assert json.loads(out)["extras"]["tag"] == "@home"
    assert error.count("warning") == 1
    assert "no plugin read --extra tag" in error
