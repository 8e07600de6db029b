import tomllib

from lines import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def test_the_extra_all_gathers_the_features_and_no_tools():
    extras = PROJECT["optional-dependencies"]
    features = extras.keys() - {"all", "benchmark", "docs", "test"}
    assert set(extras["all"]) == {name for feature in features for name in extras[feature]}
