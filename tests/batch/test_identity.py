import attrs

from stabrad import Instance
from stabrad._batch.fingerprint import digest, line_digest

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
