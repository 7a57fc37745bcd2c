"""What a new baseline takes over from the earlier ones, so that rewriting loses nothing."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from itayose.properties.judging import EVERY_READING, declared_for_each, known_to_us
from itayose.protocol.errors import InputError

from .file import Baseline, read_baseline
from .pins import Pins

UNEXPLAINED = "Not yet explained: "


def starting_point(given: Baseline, destination: str) -> Baseline:
    """Returns the run's own baseline, joined with the one that writing will replace."""
    path = Path(destination)
    if destination == "-" or not path.is_file() or not path.stat().st_size:
        return given
    try:
        replaced = read_baseline(destination)
    except InputError as error:
        raise InputError(f"{error}; mend or remove it, as writing would replace it") from None
    entries = {**replaced.entries, **given.entries}
    for id, entry in replaced.entries.items():
        if not entry.reason.startswith(UNEXPLAINED):
            entries[id] = replace(entries[id], reason=entry.reason)
    return Baseline(
        entries,
        given.pins or replaced.pins,
        {key: answer for key, answer in replaced.answers.items() if key not in given.passed}
        | dict(given.answers),
        replaced.passed.difference(given.answers) | given.passed,
        given.format if given.entries else replaced.format,
    )


def readings_to_pin(shown: Mapping[str, list[str]], earlier: Pins | None) -> dict[str, list[str]]:
    """Returns the readings shown now, narrowed by each earlier pin that they do not contradict."""
    pinned = dict(earlier.shown) if earlier else {}
    # One that is no longer declared is still what the engine was last known to follow.
    for key, reading in declared_for_each(known_to_us(earlier.readings) if earlier else {}).items():
        if reading in EVERY_READING[key] and len(EVERY_READING[key]) > 1:
            pinned[key] = [reading]
    for key, left in shown.items():
        pinned[key] = [reading for reading in left if reading in pinned.get(key, ())] or left
    return pinned
