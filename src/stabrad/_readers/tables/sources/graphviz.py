"""The arcs of a Graphviz file, or of bare lines such as ``1 -> 2``."""

import re
from collections.abc import Iterator
from itertools import product

from stabrad._model.errors import InputError
from stabrad._model.limits import MAX_ARCS, MAX_NESTING
from stabrad._readers.tables.sources.grid import Grid, Row, text_cell

_QUOTED = r'"(?:[^"\\]|\\.)*+"'
_COMMENT = r"/\*.*?(?:\*/|\Z)|//[^\n]*|^[ \t]*#[^\n]*"
_TOKEN = re.compile(
    rf"(?P<skip>{_COMMENT}|\[(?:{_QUOTED}|[^\]\"])*+\]?|:\s*(?:{_QUOTED}|\w+))"
    rf"|(?P<name>{_QUOTED}|[\w.]+(?:-[\w.]+)*)|(?P<sign>-+>|→|--|[{{}};,=])|(?P<other>\S)",
    re.DOTALL | re.MULTILINE,
)
_START = re.compile(
    rf"^[ \t]*(?:strict\s+)?(?:di)?graph\b\s*(?:{_QUOTED}|[\w.-]+)?\s*\{{", re.I | re.MULTILINE
)
_BARE_ARC = re.compile(r'^[ \t]*(?:"[^"\n]*"|[\w.-]+)[ \t]*(?:->|→)', re.MULTILINE)
_SETS = re.compile(r"\s*=")
_GOES_ON = re.compile(r"[ \t]*,(?![ \t]*\n)")
_BEGINNING = 20_000


def is_graph(text: str) -> bool:
    """Tell whether a text is a whole Graphviz file."""
    return bool(_START.search(text, endpos=_BEGINNING))


def graph_grid(text: str) -> Grid | None:
    """Return a text's arcs as two columns, from and to, if it draws them as arrows."""
    text = re.sub(r"\r\n?", "\n", text)
    if start := _START.search(text, endpos=_BEGINNING):
        at = start.end() - 1
    elif start := _BARE_ARC.search(text, endpos=_BEGINNING):
        at = start.start()
    else:
        return None
    rows = [Row(0, {0: text_cell("from"), 1: text_cell("to")}, 2)]
    for line, before, after in _arcs(text, at):
        rows.append(Row(line, {0: text_cell(before), 1: text_cell(after)}, 2))
        if len(rows) > MAX_ARCS + 1:
            raise InputError(f"the links are past the limit of {MAX_ARCS:,}; drop the implied ones")
    return Grid(rows, "Graphviz", " ")


def _arcs(text: str, at: int) -> Iterator[tuple[int, str, str]]:
    line, previous = text.count("\n", 0, at) + 1, ""
    # For each open brace, the nodes whose arrow points at it, and the nodes inside it.
    braces: list[tuple[list[str], list[str]]] = [([], [])]
    tails: list[str] = []
    nodes: list[str] = []
    for token in _TOKEN.finditer(text, at):
        line, at = line + text.count("\n", at, token.start()), token.start()
        word = token[0]
        found: list[str] = []
        if token["skip"]:
            if re.search(r'\bdir\s*=\s*"?(back|both)', word) and word[0] == "[":
                raise InputError(f"line {line}: an arrow is turned round; write it the way it runs")
            continue
        if word == "--" or token["other"]:
            raise InputError(f"line {line}: {word!r} is no part of a link; write links as 1 -> 2")
        if word == "{":
            braces.append((tails, []))
            if len(braces) > MAX_NESTING:
                raise InputError(f"line {line}: braces are nested too deep; write links as 1 -> 2")
            tails = []
        elif word == "}" and len(braces) > 1:
            tails, found = braces.pop()
        elif word == ";":
            tails, nodes = [], []
        elif token["sign"] and word[-1] in ">→":
            tails = nodes
        elif token["name"] and word.lower() not in ("node", "edge", "graph", "subgraph"):
            is_setting = previous == "=" or _SETS.match(text, token.end())
            if not is_setting and previous.lower() != "subgraph":
                found = [word[1:-1].replace('\\"', '"') if word[0] == '"' else word]
        if found:
            yield from ((line, *arc) for arc in product(tails, found))
            braces[-1][1].extend(found)
            nodes = nodes if previous == "," else []
            nodes += found
            tails = tails if _GOES_ON.match(text, token.end()) else []
        previous = word
