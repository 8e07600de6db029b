"""Offers a file's text to the plugins that have a format of their own."""

import re
from typing import NamedTuple

import attrs

from stabrad._hooks.error_guard import crash_in_words
from stabrad._hooks.registry import reading_plugins
from stabrad._model.errors import InputError
from stabrad._model.instance import Instance
from stabrad._readers.parsed import Parsed


class Answers(NamedTuple):
    """What a plugin read and its name, if one did, and the words for each plugin that failed."""

    parsed: Parsed | None
    plugin: str | None
    failures: list[str]


def ask_plugins(text: str) -> Answers:
    """Ask every plugin, so that the answer does not depend on their order.

    A crash is no claim to the file, lest one faulty plugin keep all others from reading theirs.
    """
    text = re.sub(r"\r*\n|\r", "\n", text)
    lines: dict[str, Instance] = {}
    faults, failures = [], []
    for name, hooks in reading_plugins().items() if text else ():
        try:
            found = hooks.stabrad_read(text=text)
        except InputError as error:
            faults.append(f"as a file of the plugin {name}, {error}")
        except (Exception, SystemExit) as error:
            failures.append(f"the plugin {name} failed to read it: {crash_in_words(error)}")
        else:
            if isinstance(found, Instance):
                lines[name] = found
            elif found is not None:
                kind = type(found).__name__
                failures.append(f"the plugin {name} read it as a {kind}, not as an Instance")
    if len(lines) > 1:
        first, *others = lines
        raise InputError(
            f"the plugins {', '.join([first, *others[:-1]])} and {others[-1]} each take this file "
            f"for their own; keep one, as with STABRAD_DISABLE={','.join(others)}"
        )
    for name, line in lines.items():
        fields = {f.name: getattr(line, f.name) for f in attrs.fields(Instance) if f.init}
        return Answers(Parsed(fields, f"by the plugin {name}", []), name, failures)
    if faults:
        raise InputError("; ".join(faults))
    return Answers(None, None, failures)
