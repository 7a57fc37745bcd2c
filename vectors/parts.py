"""The parts of a rulebook: groups of rules that an engine builds, or omits, together."""

import tomllib
from collections.abc import Iterable
from dataclasses import dataclass
from fnmatch import filter as matching

from .rules import FOLDER, LEDGER


@dataclass(frozen=True)
class Part:
    id: str
    name: tuple[str, str]
    """In English, and in Japanese."""
    optional: bool
    rules: tuple[str, ...]
    takes_with: tuple[str, ...]
    """Rules of other parts that mean nothing without this one."""
    silent: tuple[str, ...]
    """Its rules that show only through its others."""

    def foundation(self, rulebook: str) -> str | None:
        """The rule without which an optional part's other rules are kept only by default."""
        own = (rule for rule in self.rules if rulebook in LEDGER[rule].rulebooks)
        return next(own, None) if self.optional else None


def _rules(patterns: str) -> tuple[str, ...]:
    return tuple({rule: 0 for pattern in patterns.split() for rule in matching(LEDGER, pattern)})


PARTS = {
    id: Part(
        id,
        tuple(part["name"]),
        part.get("optional", False),
        *(_rules(part.get(key, "")) for key in ("rules", "takes_with", "silent")),
    )
    for id, part in tomllib.loads((FOLDER / "parts.toml").read_text(encoding="utf-8")).items()
}
"""In an order in which they can be built."""

PART_OF = {rule: part for part in PARTS.values() for rule in part.rules}


def rules_of(names: Iterable[str]) -> frozenset[str]:
    """The rules that go when these parts, or single rules, are omitted."""
    found: set[str] = set()
    for name in names:
        found.update((*PARTS[name].rules, *PARTS[name].takes_with) if name in PARTS else [name])
    return frozenset(found.intersection(LEDGER))
