from types import SimpleNamespace

import pytest

import stabrad
from lines import paper_line
from stabrad import InputError, PluginError
from stabrad._hooks.registry import all_plugins
from stabrad.plugin import LargestLoad, hookimpl
from toys import altered, without_search


@hookimpl
def stabrad_asignment(instance):
    return instance


@pytest.mark.parametrize(
    ("module", "message"),
    [
        (None, "ModuleNotFoundError"),
        (SimpleNamespace(), "no stabrad_assignment"),
        (SimpleNamespace(stabrad_asignment=stabrad_asignment), "stabrad_assignment meant"),
    ],
)
def test_a_broken_plugin_stops_no_other(add_plugin, module, message):
    add_plugin("broken", module)
    errors = {found.name: found.error for found in all_plugins()}
    assert message in errors["broken"]
    assert errors["salbp2"] is None
    with pytest.raises(PluginError, match=message):
        stabrad.solve(paper_line(), "broken")


def test_an_unknown_problem_lists_the_known():
    with pytest.raises(InputError, match=r"'salbp3'; installed: .*salbp1, salbp2"):
        stabrad.solve(paper_line(), "salbp3")


def test_a_taken_name_stays_with_its_owner(add_plugin):
    add_plugin("salbp2", None)
    errors = [found.error for found in all_plugins() if found.name == "salbp2"]
    assert errors == [None, "the name is taken by stabrad"]
    assert stabrad.solve(paper_line(), "salbp2").objective == 9
    with pytest.raises(InputError, match="taken by stabrad"):
        stabrad.register("salbp2", without_search("salbp2"))


def test_a_plugin_that_is_turned_off_is_not_imported(add_plugin, monkeypatch, run):
    add_plugin("broken", None)
    monkeypatch.setenv("STABRAD_DISABLE", "broken, pcmax")
    off = {found.name: found.error for found in all_plugins() if found.disabled}
    assert off == {"broken": None, "pcmax": None}
    assert run("plugins")[1].count("Turned off") == 2
    with pytest.raises(InputError, match="STABRAD_DISABLE"):
        stabrad.solve(paper_line(), "pcmax")


@pytest.mark.usefixtures("add_plugin")
def test_registering_again_replaces():
    stabrad.register("mine", without_search("salbp2"))
    assert stabrad.radius(paper_line(), "mine").route == "enumeration"
    stabrad.register("mine", assignment=altered("pcmax").stabrad_assignment, objective=LargestLoad)
    assert stabrad.radius(paper_line(), "mine").route == "ray"
    with pytest.raises(InputError, match="both"):
        stabrad.register("mine", objective=LargestLoad)
    with pytest.raises(PluginError, match="no stabrad_assignment"):
        stabrad.register("mine", object())
