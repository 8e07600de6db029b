"""Checks the crews, or other options, of a balance's stations, and takes them to and from JSON."""

from collections.abc import Iterable

from stabrad._model.errors import InputError, excerpt
from stabrad._model.limits import MAX_CREW, MAX_ID_LENGTH, MAX_STATIONS
from stabrad._model.numbers import count
from stabrad._model.tasks import (
    Balance,
    Option,
    Station,
    Task,
    crew_of,
    has_options,
    listed,
    option_of,
)


def head_count(balance: Iterable[Iterable[Task]]) -> int:
    """Return how many people work at the stations of a balance. Without crews, one at each."""
    stations = list(balance)
    return sum(map(crew_of, stations)) if has_options(stations) else len(stations)


def crews_of(balance: Balance | None) -> tuple[int, ...] | None:
    """Return the crew of each station, or None if the balance has no crews."""
    return tuple(map(crew_of, balance)) if balance and options_key(balance) == "crews" else None


def options_key(balance: Iterable[Iterable[Task]]) -> str | None:
    """Return what JSON calls the list of a balance's options, or None if it has none."""
    if not has_options(balance):
        return None
    taken = map(option_of, balance)
    return "crews" if all(isinstance(option, int) for option in taken) else "station_options"


def options_beside(balance: Balance | None) -> dict[str, list[Option]]:
    """Return the entry that JSON has beside a balance for its crews or options, if any."""
    key = options_key(balance or ())
    return {key: list(map(option_of, balance or ()))} if key else {}


def with_options(balance: Balance | None, options: object, what: str = "crews") -> Balance:
    """Return a balance whose stations take the given crews, or with another `what`, any options."""
    if balance is None:
        raise InputError(f"{what} belong to the stations of a balance; give the balance too")
    given = listed(options, f"the {what}", MAX_STATIONS)
    if len(given) != len(balance):
        raise InputError(f"there are {len(given)} {what} for {len(balance)} stations")
    return tuple(
        Station(tasks, _checked(option, number, may_be_word=what != "crews"))
        for number, (tasks, option) in enumerate(zip(balance, given, strict=True), 1)
    )


def within_max_crew(balance: Balance, max_crew: int) -> Balance:
    """Return a balance that has crews exactly if its line does, unless a crew is too large."""
    if max_crew == 1 and options_key(balance) is None:
        return balance
    checked = with_options(balance, map(option_of, balance), "station_options")
    for number, station in enumerate(checked, 1):
        if crew_of(station) > max_crew:
            raise InputError(
                f"station {number} of the balance has a crew of {crew_of(station)}, but the line "
                f"allows {max_crew}; give --max-crew, or max_crew="
            )
    is_plain = max_crew == 1 and options_key(checked) == "crews"
    return tuple(map(tuple, checked)) if is_plain else checked


def _checked(option: object, number: int, may_be_word: bool) -> Option:
    if may_be_word and isinstance(option, str):
        if not 0 < len(option) <= MAX_ID_LENGTH:
            raise InputError(f"{excerpt(option)} cannot be the option of station {number}")
        return str(option)
    return count(option, f"the crew of station {number}", MAX_CREW)  # type: ignore[arg-type]
