"""The options of a station, and what the contract makes of crews and products."""

import pytest

import robots
import stabrad
from stabrad import InputError, Instance, PluginError
from stabrad.plugin import Affine, LargestPace, Station
from stabrad.testing import assert_conforms
from toys import plugin

LINE = Instance([4, 9, 5], [(1, 2), (2, 3)], stations=2)


def test_a_plugin_with_options_passes_its_check(add_plugin):
    assert_conforms(add_plugin("robots", robots), instances=12, max_tasks=3)


def test_the_check_finds_an_option_that_the_enumeration_omits(add_plugin):
    class Forgetful(robots.Robots):
        station_options = robots.Robots.station_options

        def balances(self):
            return (b for b in super().balances() if b[0].option == "slow")

    with pytest.raises(AssertionError, match=r"accepts .*@fast.*omits"):
        assert_conforms(
            add_plugin("forgetful", plugin(Forgetful, Forgetful)), instances=12, max_tasks=3
        )


def test_results_name_the_options(add_plugin):
    result = stabrad.radius(LINE, add_plugin("robots", robots))
    stored = result.to_dict()
    assert (stored["station_options"], result.crews) == (["fast", "slow"], None)
    assert stored["witness"]["rival_station_options"] == ["slow", "fast"]
    assert stabrad.load(stored) == result


@pytest.mark.parametrize(
    ("problem", "first"),
    [("robots", [1, 2]), ("robots", Station([1, 2], "old")), ("salbp2", Station([1, 2], "fast"))],
)
def test_a_station_without_one_of_the_options_is_refused(add_plugin, problem, first):
    add_plugin("robots", robots)
    with pytest.raises(InputError, match="station 1 of the balance takes"):
        stabrad.radius(LINE, problem, [first, Station([3], "slow")])


def with_objective(objective):
    line = stabrad._hooks.registry.find_hooks("salbp2")
    return plugin(lambda instance: line.stabrad_assignment(instance=instance), objective)


def test_an_objective_that_replaces_the_paces_is_not_trusted_with_crews(add_plugin):
    class Loads(LargestPace):
        def terms(self, balance):
            return [Affine.load(station) for station in balance]

    with pytest.raises(InputError, match="knows no crews"):
        stabrad.solve(
            Instance([1, 2], people=3, max_crew=2), add_plugin("x", with_objective(Loads))
        )


def test_loads_that_ignore_the_mix_are_caught(add_plugin):
    class Unmixed(LargestPace):
        def terms(self, balance):
            return [Affine.load(f"{task} (A)" for task in station) for station in balance]

    line = Instance([{"A": 1, "B": 2}, 3], stations=2, mix={"A": 1, "B": 1})
    with pytest.raises(PluginError, match="term_shape"):
        stabrad.solve(line, add_plugin("x", with_objective(Unmixed)))
