"""Compares the JSON of a release with today's."""

# Words for people, the way to an answer and its cost. They keep their type, not their value.
_FREE = {"message", "notes", "reason", "route", "seconds", "start_fault", "summary", "version"}
# Several balances may be optimal, or equally stable.
_CHOSEN = {"balance", "moves"}


def differences(released, current, is_chosen=False, place=""):
    """Yield a line for each released value that is gone or changed. New keys are welcome.

    `is_chosen` says that the question leaves the choice of the balance to stabrad.
    """
    key = place.rpartition(".")[2]
    if type(released) is not type(current):
        yield f"{place} was {released!r}, and is {current!r}"
    elif key in _FREE or (is_chosen and place[1:] in _CHOSEN):
        return
    elif key == "witness" and released is not None:
        # Many witnesses prove one bound. `verify` judges them.
        yield from differences(_outline(released), _outline(current), place=f"{place}'s")
    elif key == "plugins":
        by_name = ({each["name"]: each for each in listed} for listed in (released, current))
        yield from differences(*by_name, place=f"{place} by name")
    elif isinstance(released, dict):
        for name, value in released.items():
            if name in current:
                yield from differences(value, current[name], is_chosen, f"{place}.{name}")
            else:
                yield f"{place}.{name} is gone"
    elif isinstance(released, list) and len(released) == len(current):
        for index, pair in enumerate(zip(released, current, strict=True)):
            yield from differences(*pair, is_chosen, f"{place}.{index}")
    elif released != current:
        yield f"{place} was {released!r}, and is {current!r}"


def _outline(witness):
    return {
        "cause": witness.get("cause"),
        "tasks": sorted(witness.get("times", ())),
        "has_rival": "rival" in witness,
    }
