"""Reads the members of a plugin's assignment or objective, and notes those that go unused.

Only members that a protocol declares can be read. A member goes unused if it is misspelt, if it is
on the wrong one of the two objects, if it describes a method that a subclass has replaced, or if
it is a helper of the plugin's that only shares its name.
"""

import inspect
from collections.abc import Collection, Iterator, Mapping
from difflib import get_close_matches
from functools import cache
from typing import Any

from stabrad._hooks.protocols import ASSIGNMENT_PROTOCOLS, OBJECTIVE_PROTOCOLS


def _members_of(protocols: tuple[type, ...]) -> dict[str, type]:
    return {name: each for each in protocols for name in vars(each) if not name.startswith("_")}


MEMBERS = {
    "assignment": _members_of(ASSIGNMENT_PROTOCOLS),
    "objective": _members_of(OBJECTIVE_PROTOCOLS),
}
"""For each of the two roles, the protocol that declares each member."""

_PROTOCOLS = {*ASSIGNMENT_PROTOCOLS, *OBJECTIVE_PROTOCOLS, *ASSIGNMENT_PROTOCOLS[0].__mro__}
_LIKENESS = 0.8
# A plugin that is older than these members may have helpers of the same names.
_LATER = ("station_options", "model_at", "longest_term", "terms_above", "start_times")


class Members:
    """The members of the object that one hook returned. Its `role` is a key of `MEMBERS`."""

    def __init__(self, provided: object, role: str) -> None:
        self._provided, self._role = provided, role
        # What the plugin itself defines, by owner, from the object up through its base classes.
        classes = (each for each in type(provided).__mro__ if each not in _PROTOCOLS)
        self._layers: list[tuple[str, Mapping[str, Any]]] = [
            (type(provided).__name__, getattr(provided, "__dict__", {})),
            *((each.__name__, vars(each)) for each in classes),
        ]
        self._defined = set().union(*(names for _, names in self._layers))
        self._dropped: dict[tuple[str, str], list[str]] = {}
        self._helpers = [name for name in _LATER if name in MEMBERS[role] and self._is_helper(name)]

    def get(self, member: str) -> Any:
        """Return a member's value, or else its protocol's default; None for a missing method."""
        default = vars(MEMBERS[self._role][member])[member]
        missing = None if callable(default) else default
        return missing if member in self._helpers else getattr(self._provided, member, missing)

    def describing(self, member: str, *methods: str, is_needed: bool = True) -> Any:
        """Return a member that describes some methods, or None if one of them is newer than it.

        A subclass that replaces a method inherits the description, which may no longer be true.
        Unless `is_needed` is false, `notes` then says so.
        """
        for owner, names in self._layers:
            if member in names:
                break
            if replaced := next(filter(names.__contains__, methods), None):
                if is_needed and self._defines(member) and self.get(member) is not None:
                    self._dropped.setdefault((owner, replaced), []).append(member)
                return None
        return self.get(member)

    def notes(self, other: "Members") -> Iterator[str]:
        """Yield a sentence on each member that is not used. `other` has the other role."""
        for (owner, method), members in self._dropped.items():
            yield (
                f"{owner} replaces {method}, so what it inherits about that is not used: "
                f"{', '.join(members)}. Set in {owner} again whatever still holds."
            )
        for name in self._helpers:
            yield f"The {self._role}'s {name} is not used, as it does not fit its protocol."
        for name, value in (item for _, names in self._layers for item in names.items()):
            if name.startswith("_") or name in MEMBERS[self._role]:
                continue
            unused = f"The {self._role}'s {name} is not used"
            if name in MEMBERS[other._role]:
                if not other._defines(name) and type(other._provided) is not type(self._provided):
                    yield f"{unused}, as stabrad looks for it on the {other._role}."
            elif (meant := _resembled(name, self._role)) and self._could_be(meant, value):
                yield f"{unused}, as no protocol has it. Is {meant} meant?"

    def _defines(self, member: str) -> bool:
        return member in self._defined

    def _is_helper(self, member: str) -> bool:
        """Tell whether something under a member's name cannot be called, or read, as that is."""
        if not self._defines(member) or (value := getattr(self._provided, member, None)) is None:
            return False
        if not callable(declared := vars(MEMBERS[self._role][member])[member]):
            return not _are_options(value)
        try:
            inspect.signature(value).bind(*list(inspect.signature(declared).parameters)[1:])
        except TypeError:
            return True
        except ValueError:
            pass  # A compiled function need not tell its parameters.
        return False

    def _could_be(self, member: str, value: object) -> bool:
        """Tell whether a member is missing, and a value is of its kind: method, flag or other."""
        protocol = MEMBERS[self._role][member]
        is_flag = "bool" in str(protocol.__annotations__.get(member))
        is_of_kind = isinstance(value, bool) if is_flag else not isinstance(value, int)
        is_method = callable(vars(protocol)[member])
        return is_of_kind and callable(value) == is_method and not self._defines(member)


def _are_options(value: object) -> bool:
    """Tell whether something holds only words, or else the crews from 1 on."""
    return isinstance(value, Collection) and (
        all(isinstance(each, str) for each in value)
        or all(crew in value for crew in range(1, len(value) + 1))
    )


@cache
def _resembled(name: str, role: str) -> str | None:
    return next(iter(get_close_matches(name.lower(), MEMBERS[role], 1, _LIKENESS)), None)
