import re
import runpy
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import PurePosixPath

from lines import ROOT

KERNEL = ROOT / "src" / "kernel"
LAYERS = [
    "basics",
    "bounds",
    "loads",
    "counting",
    "robust",
    "strategies",
    "strategies/heuristics",
    "strategies/relaxation",
    "stablest",
    "vectors",
    ".",
]
SOURCES = [PurePosixPath(path.relative_to(KERNEL).as_posix()) for path in KERNEL.rglob("*.?pp")]


def included_by(source):
    text = (KERNEL / source).read_text(encoding="utf-8")
    return [PurePosixPath(name) for name in re.findall(r'^#include "(.*)"', text, re.M)]


def test_folders_include_only_those_below_them():
    assert {str(source.parent) for source in SOURCES} == set(LAYERS)
    for source in SOURCES:
        for header in included_by(source):
            assert header in SOURCES, f"{source} must name {header} by its path from src/kernel"
            assert LAYERS.index(str(header.parent)) <= LAYERS.index(str(source.parent)), source


def test_files_include_one_another_without_a_circle():
    # A header and its source count as one.
    uses = {source.with_suffix(""): set() for source in SOURCES}
    for source in SOURCES:
        name = source.with_suffix("")
        uses[name] |= {header.with_suffix("") for header in included_by(source)} - {name}
    assert len(list(TopologicalSorter(uses).static_order())) == len(uses)


def test_no_folder_is_a_heap():
    assert max(Counter(source.parent for source in SOURCES).values()) <= 15


def test_each_unsound_change_names_one_place_in_the_source():
    changes = runpy.run_path(str(ROOT / "tests" / "benchmarks" / "unsound_list.py"))["CHANGES"]
    for name, (file, sound, _) in changes.items():
        assert (ROOT / "src" / file).read_text(encoding="utf-8").count(sound) == 1, name
