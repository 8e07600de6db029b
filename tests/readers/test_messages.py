import ast

from lines import ROOT

SOURCES = {
    path.relative_to(ROOT): ast.parse(path.read_text(encoding="utf-8"))
    for path in (ROOT / "src" / "stabrad" / "_readers").rglob("*.py")
}


def messages():
    """Yield each refusal that begins in the readers, less those that pass another's on."""
    for path, tree in SOURCES.items():
        for node in ast.walk(tree):
            if isinstance(node, ast.Call) and ast.unparse(node.func) in ("InputError", "Unknown"):
                text = ast.unparse(node.args[0])
                is_written = isinstance(node.args[0], ast.Constant | ast.JoinedStr)
                if is_written and "error}" not in text and "(error)" not in text:
                    yield f"{path}:{node.lineno}", text


def test_every_refusal_goes_on_to_a_way_out():
    found = dict(messages())
    assert len(found) > 100
    assert {
        place: text for place, text in found.items() if "; " not in text and "either(" not in text
    } == {}


def test_no_reader_touches_the_filters_of_warnings_which_threads_share():
    assert not [path for path, tree in SOURCES.items() if "import warnings" in ast.unparse(tree)]
