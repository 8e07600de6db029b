import json
from fractions import Fraction

import attrs
import pytest

import stabrad
from stabrad._reports.answers.ranges import ranges_report
from stabrad.paper import example


@pytest.mark.parametrize(
    ("command", "phrases"),
    [
        ("stablest", ["Keep your balance."]),
        ("stablest --balance 3,4|5|1,2,6", ["Switch to the balance below", "Task to move"]),
        ("stablest --cycle-time 9", ["longer --cycle-time"]),
        ("regret --drift 1", ["no need to rebalance"]),
        ("regret --drift 2", ["If you can afford that", "'stabrad stablest'", "Drifted: task"]),
        ("regret --drift 2 --time-limit 0", ["not exact", "longer --time-limit"]),
        ("curve --drift 2 --balance 3|1|2,4,5,6", ["Without drift the balance trails the best"]),
        ("curve --drift 2 --cycle-time 8", ["infeasible at the nominal times; relieve it"]),
        ("ranges", ["1 (now 4, safe down to 3)", "3 (now 6, safe up to 7)"]),
        ("ranges --balance 3|1|2,4,5,6", ["better by 6", "--tolerance"]),
    ],
)
def test_the_analyses_say_what_to_do(run, tmp_path, command, phrases):
    path = tmp_path / "line.json"
    path.write_text(json.dumps(example().to_dict()))
    out = run(*command.split(), path)[1]
    assert [phrase for phrase in phrases if phrase not in out] == []


def test_a_task_that_was_not_reached_is_not_called_sensitive():
    exact = stabrad.task_ranges(example(), "salbp2")
    time = example().times[2]
    result = attrs.evolve(
        exact,
        status="bounded",
        ranges={**exact.ranges, 2: (time, time)},
        outer={**exact.outer, 2: (Fraction(0), float("inf"))},
        margins={2: Fraction(0), 1: exact.margins[1], 3: exact.margins[3]},
    )
    text = " ".join(block for block in ranges_report(example(), result) if isinstance(block, str))
    assert ("2 (now" in text, "did not reach 1 task" in text) == (False, True)
