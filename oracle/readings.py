"""What an open point is, and the readings that an engine takes of them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Generic, Literal, TypeVar, cast

from .prices import Price

Split = Mapping[tuple[str, Price | None, datetime | None], int]
"""How much each order traded at a price and time, by an engine's account."""

T = TypeVar("T")
R = TypeVar("R", bound=str)
"""The names of one point's readings, so that the type checker catches a mistyped one."""


@dataclass(frozen=True)
class OpenPoint(Generic[R]):
    """A question that the documents leave open, with its readings and the evidence on them."""

    id: str
    rulebooks: tuple[str, ...]
    question: str
    readings: dict[R, str]
    """Each reading and what it means. The first is the default."""
    grade: Literal["A", "B", "C", "none"] = "none"
    """Of the evidence, as docs/sources.md defines it. Only A rules a reading out."""
    evidence: str = "Nothing was found."
    departures: tuple[R, ...] = ()
    open_in: tuple[str, ...] = ()
    """Rulebooks that the evidence does not reach, where even the departures are open."""
    departures_in: Mapping[str, tuple[R, ...]] = field(default_factory=dict)
    """For a rulebook that has departures of its own."""
    elsewhere: R | None = None
    """What holds in the rulebooks that lack this point, if not the default."""

    def open_readings(self, rulebook: str) -> tuple[R, ...]:
        ruled_out = () if rulebook in self.open_in else self.departures
        ruled_out = self.departures_in.get(rulebook, ruled_out)
        return tuple(reading for reading in self.readings if reading not in ruled_out)

    @property
    def default(self) -> R:
        return next(iter(self.readings))

    def default_in(self, rulebook: str) -> R:
        return self.open_readings(rulebook)[0] if rulebook in self.departures_in else self.default

    def choose(self, readings: "Readings", outcomes: Mapping[R, T]) -> T:
        """The outcome under the reading in force. No reading is needed where all agree."""
        first, *others = outcomes.values()
        return first if others.count(first) == len(others) else outcomes[readings[self]]


@dataclass
class Readings:
    rulebook: str
    chosen: Mapping[str, str]
    """By open point. A point that is left out takes its default."""
    consulted: dict[str, str] = field(default_factory=dict)
    """Each open point that has mattered so far, with the reading taken. No rule reads it."""
    just_consulted: dict[str, str] = field(default_factory=dict)
    """Of those, the ones that mattered to the present reply."""
    split: Split = field(default_factory=dict)
    """How the engine divided each member's fills in the present reply."""

    def __getitem__(self, point: OpenPoint[R]) -> R:
        """Return the reading in force, and record that it mattered. Other rulebooks have none."""
        if self.rulebook not in point.rulebooks:
            return point.elsewhere or point.default
        reading = self.chosen.get(point.id) or point.default_in(self.rulebook)
        self.consulted[point.id] = self.just_consulted[point.id] = reading
        return cast(R, reading)
