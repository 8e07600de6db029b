import ast
from graphlib import TopologicalSorter

from lines import ROOT

TABLES = ROOT / "src" / "stabrad" / "_readers" / "tables"
PREFIX = "stabrad._readers.tables."
FOLDERS = ["sources", "headers", "columns"]


def imported(path):
    """Return the modules of the table reader that a file imports, late imports included."""
    nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
    names = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    for node in nodes:
        if isinstance(node, ast.ImportFrom):
            assert not node.level
            names += [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
    return {name.removeprefix(PREFIX) for name in names if name.startswith(PREFIX)}


def graph():
    paths = {
        ".".join(path.relative_to(TABLES).with_suffix("").parts): path
        for path in TABLES.rglob("*.py")
    }
    return {module: imported(path) & paths.keys() for module, path in paths.items()}


def rank(module):
    return FOLDERS.index(module.partition(".")[0]) if "." in module else len(FOLDERS)


def test_a_folder_imports_only_those_below_it():
    pairs = [(module, other) for module, others in graph().items() for other in others]
    assert {rank(module) for module, _ in pairs} == {0, 1, 2, 3}
    assert [pair for pair in pairs if rank(pair[0]) < rank(pair[1])] == []


def test_the_files_import_one_another_without_a_circle():
    assert set(TopologicalSorter(graph()).static_order()) == set(graph())
