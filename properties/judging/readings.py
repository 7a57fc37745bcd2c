"""Which readings of the open points are permitted to an engine, by rulebook."""

from collections.abc import Mapping

from itayose.adapters.hello import Hello
from itayose.oracle.open_points import OPEN_POINTS
from itayose.protocol.errors import InputError, printable

Choices = Mapping[str, str]
"""A reading for each `rulebook:point`. An engine may read each rulebook in its own way."""
Allowed = Mapping[str, tuple[str, ...]]
"""The readings left to each `rulebook:point`, the likeliest first."""

EVERY_READING: Allowed = {
    f"{rulebook}:{point.id}": point.open_readings(rulebook)
    for point in OPEN_POINTS.values()
    for rulebook in point.rulebooks
}
"""Every one that passes undeclared."""
INCREASE_WITH_NO_CLOCK = "price-time:amend-increase"

OVER_FIX: Allowed = {
    key: tuple(OPEN_POINTS["amend-to-zero"].readings) if key.endswith(":amend-to-zero") else each
    for key, each in EVERY_READING.items()
}


def for_rulebook(choices: Choices, rulebook: str) -> dict[str, str]:
    prefix = f"{rulebook}:"
    return {key[len(prefix) :]: value for key, value in choices.items() if key.startswith(prefix)}


def qualified(readings: Mapping[str, str], rulebook: str) -> dict[str, str]:
    return {f"{rulebook}:{point}": reading for point, reading in readings.items()}


def declared_for_each(declared: Mapping[str, str]) -> dict[str, str]:
    """A name is `point`, for every rulebook, or `rulebook:point`, which takes precedence."""
    chosen: dict[str, str] = {}
    for name in sorted(declared, key=lambda name: ":" in name):
        keys = [key for key in EVERY_READING if name in (key, key.partition(":")[2])]
        if not keys:
            raise InputError(f"no open point is called '{printable(name)}'; see `itayose rules`")
        readings = OPEN_POINTS[name.rpartition(":")[2]].readings
        if declared[name] not in readings:
            raise InputError(
                f"'{printable(declared[name])}' is not a reading of {name}; "
                f"its readings are {', '.join(readings)}"
            )
        chosen |= dict.fromkeys(keys, declared[name])
    return chosen


def permitted_by(
    declared: Mapping[str, str],
    pinned: Mapping[str, list[str]] | None = None,
    undeclared: Allowed = EVERY_READING,
) -> dict[str, tuple[str, ...]]:
    permitted = dict(undeclared)
    for key, readings in (pinned or {}).items():
        if still_open := tuple(each for each in permitted.get(key, ()) if each in readings):
            permitted[key] = still_open
    held = {key: (reading,) for key, reading in declared_for_each(declared).items()}
    if declared.get("amend-increase") == "rejected" and INCREASE_WITH_NO_CLOCK not in declared:
        # The plain name once spoke of Tokyo alone, so it permits this departure and no more.
        return permitted | held | {INCREASE_WITH_NO_CLOCK: ("rejected", "loses")}
    return permitted | held


def permitted_to(
    hello: Hello | None, declared: Mapping[str, str], pinned: Mapping[str, list[str]] | None = None
) -> dict[str, tuple[str, ...]]:
    return permitted_by(declared, pinned, OVER_FIX if hello and hello.gateway else EVERY_READING)


def known_to_us(declared: Mapping[str, str]) -> dict[str, str]:
    """In `hello`, a point that this version lacks is ignored, like any unknown key."""
    names = EVERY_READING.keys() | OPEN_POINTS.keys()
    return {name: reading for name, reading in declared.items() if name in names}
