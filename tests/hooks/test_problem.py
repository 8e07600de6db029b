import pytest

import stabrad
from lines import paper_line
from stabrad import InputError, Instance, PluginError
from stabrad.plugin import Affine, Assignment, LargestLoad, partitions
from toys import altered, plugin


def test_the_plugin_alone_judges_what_a_balance_is(add_plugin):
    class Pairs(Assignment):
        """Two tasks in each station, whatever the arcs and the station count say."""

        def __init__(self, instance):
            self.instance = instance

        def check(self, balance):
            if any(len(station) != 2 for station in balance):
                raise InputError("not in pairs")

        def balances(self):
            halves = partitions(self.instance, 2, 2, ordered=False)
            return (balance for balance in halves if len(balance[0]) == 2)

    name = add_plugin("pairs", plugin(Pairs, lambda _: LargestLoad()))
    line = Instance([1, 2, 4, 20], [(1, 2)], manual=[1], stations=9)
    # 20 is best paired with the shortest task, which is task 1 until that passes 2.
    assert stabrad.radius(line, name, [[2, 3], [1, 4]]).radius == 1
    with pytest.raises(InputError, match="not in pairs"):
        stabrad.radius(line, name, [[1, 2, 3], [4]])


@pytest.mark.parametrize(
    ("assignment", "objective", "message"),
    [
        ({}, {"terms": lambda b: [Affine.load(s, 2) for s in b]}, "declares term_shape = 'loads'"),
        ({}, {"term_shape": "constant"}, "declares term_shape = 'constant'"),
        ({}, {"term_shape": "sums"}, "term_shape is 'sums'"),
        ({}, {"terms": lambda b: []}, "no terms"),
        ({}, {"terms": lambda b: [9]}, "not an Affine"),
        ({}, {"terms": lambda b: [Affine.load(["x"])]}, "unknown task"),
        ({}, {"terms": lambda b: 1 / 0}, "failed: ZeroDivisionError"),
        ({"limits": lambda b: [Affine(constant=-1)]}, {}, "declares limit_shape = 'none'"),
        ({"check": None}, {}, "no method check"),
        ({"check": lambda b: False}, {}, "must raise InputError"),
        ({"search": lambda goal, budget: ((1,), (2,), (3,))}, {}, "leaves out tasks 4, 5, 6"),
        ({"search": lambda goal, budget: ((3, 4), (1, 6), (2, 5))}, {}, "does not beat"),
    ],
)
def test_a_breach_of_contract_is_an_error_and_not_a_radius(
    add_plugin, assignment, objective, message
):
    name = add_plugin("faulty", altered("salbp2", assignment, objective))
    with pytest.raises(PluginError, match=f"plugin faulty .*{message}"):
        stabrad.radius(paper_line(), name)


def test_a_false_declaration_is_caught_where_the_search_would_not_show_it(add_plugin):
    def terms(balance):
        return [Affine.load(station, 2 if len(station) == 3 else 1) for station in balance]

    name = add_plugin("faulty", altered("pcmax", {}, {"terms": terms}))
    with pytest.raises(PluginError, match="declares term_shape"):
        stabrad.radius(Instance([5, 5, 5, 5], manual=[], stations=2), name, [[1, 2], [3, 4]])
