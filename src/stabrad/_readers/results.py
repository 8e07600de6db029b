"""Brings back what was stored as JSON."""

from collections.abc import Mapping
from typing import Any

from stabrad._analyses.stored import analysis_in, results_of_page
from stabrad._model.errors import InputError
from stabrad._model.instance import Instance
from stabrad._readers.json_text import parse_json
from stabrad._readers.text import PathLike, decode, located, numbered_lines, read_bytes
from stabrad._results.batch import (
    ERROR,
    RADIUS,
    ROW_FORMAT,
    BatchResult,
    analysis_named,
    analysis_of,
)
from stabrad._results.checks import Conformance, Verification
from stabrad._results.decoding import checked_object
from stabrad._results.record import Record
from stabrad._results.results import RadiusResult
from stabrad.paper import Study
from stabrad.paper._stability import Theorem1Study

_MOST_BYTES = 256 * 2**20
_JOURNAL = f'{{"format": {ROW_FORMAT}, "key": "'
_OTHER_KINDS: dict[str, type[Record]] = {
    "theorem2": Study,
    "theorem1": Theorem1Study,
    "accepted": Verification,
    "passed": Conformance,
}


def load(source: PathLike | Mapping[str, Any]) -> Any:
    """Return a stored result as the object that made it, so ``load(r.to_dict()) == r``.

    Parameters
    ----------
    source
        What ``to_dict`` gave, or a file that holds it, such as the output of ``--json``. The
        results file of a batch gives a `BatchResult`, an instance's JSON an `Instance`, and that
        of ``stabrad report`` a dict of its results.

    Raises
    ------
    InputError
        If it is none of these, or a field is missing or ill-formed.
    """
    if isinstance(source, Mapping):
        return _loaded(source)
    with located(source):
        text = decode(read_bytes(source, _MOST_BYTES))
        return _journal(text) if text.startswith(_JOURNAL) else _loaded(parse_json(text))


def _loaded(given: object) -> Any:
    fields = checked_object(given)
    if isinstance(fields.get("tasks"), list):
        return Instance.from_dict(fields)
    if "format" not in fields:
        raise InputError("the result has no 'format'; give all that to_dict() or --json gave")
    if "page" in fields:
        return {name: _part(part) for name, part in results_of_page(fields).items()}
    if "counts" in fields:
        study = BatchResult.from_dict(fields)
        for number, row in enumerate(study.rows, 1):
            with located(f"row {number}"):
                _check_row(row)
        return study
    kind = analysis_in(fields) or next(
        (k for key, k in _OTHER_KINDS.items() if key in fields), None
    )
    if kind is None:
        raise InputError("this holds no result; give what to_dict() or --json gave for one")
    return kind.from_dict(fields)


def _part(fields: Mapping[str, Any]) -> Record:
    return (analysis_in(fields) or RadiusResult).from_dict(fields)


def _journal(text: str) -> BatchResult:
    """Return the rows of a batch's results file. Of two with one key the later counts."""
    rows, lines = {}, list(numbered_lines(text))
    for number, line in lines:
        with located(f"line {number}"):
            try:
                fields = parse_json(line)
            except InputError:
                # A run that was killed, or is still writing, may have left half of its last row.
                if number == lines[-1][0]:
                    break
                raise
            row = checked_object(fields, "the row")
            _check_row(row)
            rows[row["key"]] = row
    return BatchResult.from_dict({"rows": list(rows.values()), "reused": 0, "unfinished": 0})


def _check_row(row: Mapping[str, Any]) -> None:
    has_failed = row.get("status") == ERROR
    for name in ("key", "reason") if has_failed else ("key",):
        if not isinstance(row.get(name), str):
            raise InputError(f"the row has no {name!r}; remove it")
    is_radius = analysis_named(analysis_of(row)) == RADIUS
    if not has_failed:
        kind = None if is_radius else analysis_in(row)
        (kind or RadiusResult).from_dict(row)
