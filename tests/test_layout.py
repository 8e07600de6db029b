import ast
import re
from collections import Counter
from graphlib import TopologicalSorter

import pytest

import stabrad
from lines import PROBLEMS, ROOT
from stabrad._hooks.members import MEMBERS, Members

SOURCE = ROOT / "src" / "stabrad"
LAYERS = [
    "_tuning",
    "_model",
    "_results",
    "_hooks",
    "_search",
    "_engine",
    "_analyses",
    "_problems",
    "paper",
    "_readers",
    "_reports",
    "plot",
    "_page",
    "_batch",
    "_cli",
]


def imports(folder):
    paths = [path for path in folder.rglob("*.py") if "tests" not in path.relative_to(folder).parts]
    assert paths
    for path in paths:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                names = {alias.name for alias in node.names}
                is_layer = node.module == "stabrad" and names <= {*LAYERS}
                yield from (f"stabrad.{name}" for name in names) if is_layer else [node.module]
            elif isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)


@pytest.mark.parametrize("layer", LAYERS[1:])
def test_imports_run_one_way(layer):
    found = imports(ROOT / "src" / "stabrad" / layer)
    used = {[*name.split("."), "root"][1] for name in found if name.split(".")[0] == "stabrad"}
    allowed = {*LAYERS[: LAYERS.index(layer) + 1]}
    # The root imports nearly all, so only what stands above it may import it.
    assert used <= allowed | ({"root", "testing"} if layer == "_cli" else set())


def test_no_folder_is_a_heap():
    modules = [path for top in ("src", "tests") for path in (ROOT / top).rglob("[!_]*.py")]
    assert max(Counter(path.parent for path in modules).values()) <= 16


def sources(*layers):
    """Return the text of each module of some layers, by its path."""
    paths = [path for layer in layers for path in (SOURCE / layer).rglob("*.py")]
    assert len(paths) > len(layers)
    return {path.relative_to(SOURCE).as_posix(): path.read_text(encoding="utf-8") for path in paths}


def test_modules_import_one_another_without_a_circle():
    uses = {
        "stabrad." + path.removesuffix(".py").replace("/", "."): set(
            re.findall(r"^ *from (stabrad\.\S+) import", text, re.M)
        )
        for path, text in sources(*LAYERS[1:]).items()
    }
    assert len(list(TopologicalSorter(uses).static_order())) >= len(uses)


def names_a_problem(text):
    """Tell whether code has a shipped problem's name, or compares the name of its problem."""
    has_name = any(problem in text.lower() for problem in PROBLEMS)
    compares = re.search(r"\b_?problem(\.name)? (==|!=|in|not in) (?!\w+\.problem)[\w(\"]", text)
    return has_name or bool(compares and "for problem in" not in text)


def test_no_problem_is_named_below_the_layer_that_chooses_them():
    # Layers import only those below them, so no alias for a name can reach these either.
    below = sources(*LAYERS[1 : LAYERS.index("_problems")])
    assert [path for path, text in below.items() if names_a_problem(text)] == []


def test_no_text_or_picture_depends_on_a_problems_name():
    shown = sources("_reports", "plot", "_page")
    assert [path for path, text in shown.items() if names_a_problem(text)] == []
    assert not [
        path for path, text in shown.items() if re.search("_problems.* import .*[A-Z]{2}", text)
    ]


@pytest.mark.parametrize(
    "code",
    ['name = "salbpf"', "if problem.name == RUNNING_LINE:", "x = result.problem in (ONE, OTHER)"],
)
def test_a_name_or_an_alias_would_be_caught(code):
    assert names_a_problem(code)


def test_few_modules_know_that_the_ball_is_a_box():
    of_a_box = r"ball\.(corner|units|weight_units|rises|falls)\b"
    assert {path for path, text in sources(*LAYERS[1:]).items() if re.search(of_a_box, text)} == {
        "_model/ball/box.py",
        "_engine/break_even/conditions.py",
        "_engine/break_even/programs.py",
        "_engine/models/requirements.py",
    }


def test_the_members_that_are_read_are_those_that_the_protocols_declare(monkeypatch):
    read, get = {role: set() for role in MEMBERS}, Members.get
    monkeypatch.setattr(Members, "get", lambda m, name: read[m._role].add(name) or get(m, name))
    monkeypatch.setattr(Members, "describing", lambda m, name, *_, **__: m.get(name))
    stabrad.radius(stabrad.Instance([1, 2], cycle_time=2), "salbp1")
    assert read == {role: set(members) for role, members in MEMBERS.items()}
    calls = [path for path, text in sources(*LAYERS[1:]).items() if ".stabrad_assignment(" in text]
    assert sorted(calls) == ["_hooks/declarations.py", "_hooks/registry.py"]
    with pytest.raises(KeyError):
        get(Members(object(), "objective"), "undeclared")


def test_plugins_use_the_public_interface_alone():
    used = {name for name in imports(ROOT / "plugins") if name.startswith("stabrad")}
    assert used == {"stabrad", "stabrad.plugin"}
