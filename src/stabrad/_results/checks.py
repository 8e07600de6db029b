"""What `verify` and `check_plugin` return."""

from typing import Any, Literal, TypeAlias

import attrs

from stabrad._model.instance import Instance
from stabrad._results.record import RESULT_FORMAT, Record
from stabrad._results.results import Witness

Verdict: TypeAlias = Literal["confirmed", "refuted", "undecided"]


@attrs.frozen(kw_only=True)
class Verification(Record):
    """Whether a result was accepted, and what that proves or why not. It is true if accepted.

    Attributes
    ----------
    lower
        What a second route made of the bounds that no witness can prove: ``"confirmed"``,
        ``"refuted"`` or ``"undecided"``. None if it was not asked, or the result failed before.
    witness
        What refutes them.
    """

    accepted: bool
    message: str
    lower: Verdict | None = None
    witness: Witness | None = attrs.field(default=None, repr=False)

    def __bool__(self) -> bool:
        return self.accepted

    def to_dict(self) -> dict[str, Any]:
        """Return what ``--json`` prints."""
        fields = {key: value for key, value in super().to_dict().items() if value is not None}
        return {"format": RESULT_FORMAT, **fields}


@attrs.frozen(kw_only=True)
class Conformance(Record):
    """The outcome of `check_plugin`. It is true if the plugin passed.

    Attributes
    ----------
    instances
        How many instances the plugin took and was examined on.
    check
        The check that failed: ``"hooks"``, ``"enumeration"``, ``"terms"``, ``"search"``,
        ``"model"`` or ``"routes"``.
    instance
        The smallest instance found on which it fails.
    notes
        A sentence on each member of the plugin that stabrad does not use, with the reason.
    """

    problem: str
    passed: bool
    instances: int
    message: str
    check: str | None = None
    instance: Instance | None = None
    notes: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.passed

    def to_dict(self) -> dict[str, Any]:
        """Return what ``--json`` prints."""
        fields = {key: value for key, value in super().to_dict().items() if key != "notes" or value}
        return {"format": RESULT_FORMAT, **fields}
