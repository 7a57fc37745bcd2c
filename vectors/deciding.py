"""Which vectors decide each rule: those that an engine with the rule wrong would fail.

`python -m itayose.properties.authoring.deciding` works the table out.
"""

from collections.abc import Collection
from functools import cache
from pathlib import Path
from typing import NamedTuple

from itayose.protocol.jsontext import parse_object

TABLE = Path(__file__).with_name("deciding.json")


class Decider(NamedTuple):
    id: str
    seen: tuple[str, ...]
    """Kinds of event that the engine must report, for the vector to show the mistake."""


Mistake = list[Decider]
"""One way of getting a rule wrong, as the vectors that each show it. The plainest comes first."""


@cache
def _table() -> dict[str, dict[str, list[list[str]]]]:
    return parse_object(TABLE.read_bytes())


@cache
def mistakes(rulebook: str, rule: str) -> list[Mistake]:
    """The known ways of getting a rule wrong. The first is the one that must be ruled out."""
    return [
        [Decider(id, tuple(seen)) for id, *seen in map(str.split, entries)]
        for entries in _table().get(rulebook, {}).get(rule, ())
    ]


def deciding_ids(rules: Collection[str], rulebooks: Collection[str] = ()) -> set[str]:
    """The vectors that decide these rules, in these rulebooks or in all."""
    return {
        decider.id
        for rule in rules
        for rulebook in rulebooks or _table()
        for mistake in mistakes(rulebook, rule)
        for decider in mistake
    }
