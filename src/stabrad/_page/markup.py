"""Fills the template. Every text is escaped, and every picture is embedded."""

import base64
from collections.abc import Sequence
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path

import jinja2
from markupsafe import Markup

from stabrad._page import verdict
from stabrad._page.findings import Findings, Section
from stabrad._readers.text import read_bytes
from stabrad._reports.blocks import Table
from stabrad._reports.stations import setting
from stabrad._reports.words import decimal, printable
from stabrad.plot._files import Image

_MOST_ROWS = 500
_SIGNATURE = b'<meta name="generator" content="stabrad '


def html(
    findings: Findings,
    sections: Sequence[Section],
    caveat: str,
    file: str,
    why: str,
    account: Sequence[str],
) -> str:
    """Return the whole page."""
    environment = jinja2.Environment(
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: value if isinstance(value, Markup) else printable(value),
    )
    environment.filters["base64"] = lambda data: base64.b64encode(data).decode()
    environment.tests["table"] = lambda part: isinstance(part, Table)
    environment.tests["image"] = lambda part: isinstance(part, Image)
    template, style = (
        (files(__package__) / name).read_text(encoding="utf-8")
        for name in ("page.html", "page.css")
    )
    result = findings.radius
    return environment.from_string(template).render(
        style=Markup(style),
        version=version("stabrad"),
        name=Path(file).name,
        headline=verdict.headline(findings),
        explanation=verdict.explanation(findings),
        holds=bool(result.lower),
        facts=list(verdict.facts(findings)),
        caveats=[*result.notes, *filter(None, [caveat])],
        sections=sections,
        reading=[*account, setting(findings.line, result, why), _terms(findings)],
        most_rows=_MOST_ROWS,
    )


def is_a_report(path: Path) -> bool:
    """Tell whether a file is a page of ours, which a new one may replace unasked."""
    return _SIGNATURE in read_bytes(path)


def _terms(findings: Findings) -> str:
    result = findings.radius
    unit = "Drift is in the unit of the times."
    if result.relative:
        unit = "Drift is a share of each task's time."
    elif result.weights is not None:
        unit = "Drift is in multiples of each task's weight, which is its spread in a table."
    margin = f"by more than {decimal(result.tolerance)}" if result.tolerance else "at all"
    return f"{unit} A rival wins if it is better {margin}."
