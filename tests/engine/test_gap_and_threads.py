import json
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import stabrad
from lines import PROBLEMS, SAMPLE, hard_line, lines, tolerances

gaps = st.sampled_from(["30%", "90%", "1/2", 3])


def is_within(lower, upper, gap):
    allowed = Fraction(gap[:-1]) / 100 * upper if str(gap).endswith("%") else Fraction(gap)
    return lower == upper or upper - lower <= allowed


@pytest.fixture
def no_last_try(monkeypatch):
    """Keep small lines from being closed after all, so that the gap's own bounds show."""
    from stabrad._engine import optimum
    from stabrad._engine.routes import by_terms

    def skipping(narrow):
        return lambda bracket, steps, **rest: steps == -1 or narrow(bracket, steps, **rest)

    monkeypatch.setattr("stabrad._tuning.Rounds.last_steps", -1)
    for module in (optimum, by_terms):
        monkeypatch.setattr(module, "narrow", skipping(module.narrow))


@pytest.mark.parametrize("problem", PROBLEMS)
@given(data=st.data(), tolerance=tolerances, gap=gaps)
def test_bounds_within_a_gap_hold_the_exact_value(no_last_try, problem, data, tolerance, gap):
    line = data.draw(lines(problem, most=6))
    best = stabrad.solve(line, problem)
    for analysis, options in [
        (stabrad.solve, {}),
        (stabrad.radius, {"balance": best.balance, "tolerance": tolerance}),
        (stabrad.most_stable, {"tolerance": tolerance}),
        (stabrad.regret, {"balance": best.balance, "drift": "1/3"}),
    ]:
        exact, near = (analysis(line, problem, **options, gap=each) for each in (0, gap))
        if exact.status == "exact":
            assert near.lower <= exact.upper <= near.upper
            assert is_within(near.lower, near.upper, gap)
            assert (near.status == "exact") == (near.lower == near.upper)
    exact, near = (stabrad.task_ranges(line, problem, best.balance, gap=each) for each in (0, gap))
    for task, (lowest, highest) in exact.ranges.items():
        assert near.outer[task][0] <= lowest <= near.ranges[task][0]
        assert near.ranges[task][1] <= highest <= near.outer[task][1]


def test_a_gap_ends_a_search_that_would_not_end(backend):
    result = stabrad.solve(hard_line(), "pcmax", gap="1%")
    assert result.status == "bounded"
    assert is_within(result.lower, result.upper, "1%")
    assert "within the gap" in result.notes[-1]


def test_a_gap_ends_a_radius_that_would_not_end(kernel):
    line = hard_line()
    balance = stabrad.solve(line, "pcmax", gap="1%").balance
    result = stabrad.radius(line, "pcmax", balance, tolerance="5%", gap="1%")
    assert (result.status, result.radius) == ("bounded", None)
    assert is_within(result.lower, result.upper, "1%")
    assert stabrad.verify(line, result)


def test_what_is_cheap_stays_exact():
    assert stabrad.radius(stabrad.paper.example(), "salbp2", gap="50%").radius == 1


def test_threads_change_no_part_of_a_result(run):
    flags = ["radius", SAMPLE, "--tolerance", "2%", "--json", "--threads"]
    alone, together = (json.loads(run(*flags, threads)[1]) for threads in (1, 3))
    assert alone["status"] == "exact"
    assert together == alone


@pytest.mark.parametrize(
    ("flag", "value"), [("gap", "-1"), ("gap", "100%"), ("gap", "x"), ("threads", "0")]
)
@pytest.mark.parametrize("command", ["radius", "batch"])
def test_a_bad_value_is_named(run, tmp_path, command, flag, value):
    out = ["--out", tmp_path / "rows.jsonl"] * (command == "batch")
    status, _, errors = run(command, SAMPLE, f"--{flag}", value, *out)
    assert status == 2
    assert flag in errors


def test_a_gap_is_part_of_a_rows_identity_and_threads_are_not(tmp_path):
    out = tmp_path / "rows.jsonl"
    counts = []
    for options in ({}, {"threads": 2}, {"gap": "1%"}):
        stabrad.batch(SAMPLE, out, jobs=1, **options)
        counts.append(len(out.read_text().splitlines()))
    assert counts == [1, 1, 2]
