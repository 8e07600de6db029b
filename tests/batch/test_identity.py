from types import SimpleNamespace

import attrs
import pytest

import stabrad
from stabrad import Instance
from stabrad._batch import settings
from stabrad._batch.fingerprint import digest, line_digest
from stabrad.plugin import Affine

LINE = Instance([4, 5, 6], [(1, 2)], stations=2)


def ruled(**rules):
    return line_digest(attrs.evolve(LINE, rules=rules))


def test_what_changes_no_answer_keeps_the_identity_of_format_1():
    tasks = [{"id": i, "time": str(i + 3), "manual": True} for i in (1, 2, 3)]
    sizes = {"stations": 2, "cycle_time": None, "balance": None, "extras": {}}
    stored = digest({"format": 1, "tasks": tasks, "precedence": [[1, 2]], **sizes})
    assert line_digest(attrs.evolve(LINE, names={1: "cut"}, unit="s", clock=True)) == stored
    assert ruled(kinds={1: "saw"}) == ruled() == stored


def test_each_rule_changes_it_but_their_order_does_not():
    every = [
        ruled(),
        ruled(together=[[1, 2]]),
        ruled(apart=[[1, 2]]),
        ruled(stations={1: [1]}),
        ruled(stations={1: [2]}),
        ruled(kinds={1: "saw", 2: "press"}, max_kinds=1),
    ]
    assert len(set(every)) == len(every)
    assert ruled(apart=[[1, 2], [2, 3]]) == ruled(apart=[[3, 2], [2, 1]])


@pytest.mark.usefixtures("add_plugin")
def test_a_composed_problem_goes_to_the_workers_and_is_known_by_both_halves(save):
    def register(factor):
        def objective(instance):
            return SimpleNamespace(terms=lambda b: [Affine.load(s, factor) for s in b])

        stabrad.register("slow", assignment=lambda instance: None, objective=objective)

    def study():
        result = stabrad.batch(save("a.json", LINE), "r.jsonl", "salbp2+slow")
        return result.reused, result.rows[0]["objective"]

    register(2)
    assert [study(), study()] == [(0, "18"), (1, "18")]
    register(3)
    assert study() == (0, "27")


def test_a_composed_problem_is_known_by_the_release_of_an_installed_half(monkeypatch):
    monkeypatch.setattr(settings, "release_of", {"pcmax": "jobs 2.0"}.get)
    arguments = dict.fromkeys(
        ["tolerance", "relative", "inside", "admissible", "time_limit", "gap"]
    )
    names = ["pcmax", "salbp2+pcmax", "salbp2+salbp1"]
    assert list(settings.Settings(arguments, names).plugins.values()) == [
        "jobs 2.0",
        "+jobs 2.0",
        None,
    ]
