import tomllib

from lines import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def test_the_extra_all_gathers_the_features_and_no_tools():
    extras = PROJECT["optional-dependencies"]
    features = extras.keys() - {"all", "benchmark", "docs", "test"}
    assert set(extras["all"]) == {name for feature in features for name in extras[feature]}


def test_the_readme_names_the_pythons_of_the_classifiers():
    versions = [each.split()[-1] for each in PROJECT["classifiers"] if "Python :: 3." in each]
    assert PROJECT["requires-python"] == f">={versions[0]}"
    for page in ("README.md", "docs/guides/install.md"):
        assert f"Python {versions[0]} to {versions[-1]}" in (ROOT / page).read_text("utf-8")
