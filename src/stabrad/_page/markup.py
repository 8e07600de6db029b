"""Fills the template. Every text is escaped, and every picture is embedded."""

import base64
from collections.abc import Sequence
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

import jinja2
from markupsafe import Markup

from stabrad._page.decision import Decision
from stabrad._page.findings import Findings, Section
from stabrad._page.yamazumi import charts
from stabrad._readers.text import read_bytes
from stabrad._reports.blocks import Listing, Table
from stabrad._reports.stations import setting
from stabrad._reports.words import printable
from stabrad.plot._files import Image

_MOST_ROWS = 500
_SIGNATURE = b'<meta name="generator" content="stabrad '


class Origin(NamedTuple):
    """The file's name, why the problem was chosen, and the sentences on how the file was read."""

    file: str
    why: str
    account: Sequence[str]


def html(
    findings: Findings, decision: Decision, sections: Sequence[Section], caveat: str, origin: Origin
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
    environment.tests["listing"] = lambda part: isinstance(part, Listing)
    environment.tests["image"] = lambda part: isinstance(part, Image)
    template, style = (
        (files(__package__) / name).read_text(encoding="utf-8")
        for name in ("page.html", "page.css")
    )
    drawn, told = charts(findings), setting(findings.formatter, findings.lead, origin.why)
    return environment.from_string(template).render(
        style=Markup(style),
        version=version("stabrad"),
        name=Path(origin.file).name,
        decision=decision,
        charts=drawn,
        kinds={block.kind for chart in drawn for bar in chart.bars for block in bar.blocks},
        caveats=[*decision.caveats(), *filter(None, [caveat])],
        sections=sections,
        reading=[*origin.account, told, _terms(findings)],
        most_rows=_MOST_ROWS,
    )


def is_a_report(path: Path) -> bool:
    """Tell whether a file is a page of ours, which a new one may replace unasked."""
    return _SIGNATURE in read_bytes(path)


def _terms(findings: Findings) -> str:
    result = findings.shown.radius
    unit = "Drift is in the unit of the times."
    if result.relative:
        unit = "Drift is a share of each task's time."
    elif result.weights is not None:
        unit = f"Drift is in multiples of {findings.formatter.weight}."
    if findings.is_about_takt:
        return unit
    margin = (
        f"by more than {findings.formatter.amount(result.tolerance)}"
        if result.tolerance
        else "at all"
    )
    return f"{unit} A rival wins if it is better {margin}."
