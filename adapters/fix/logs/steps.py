"""One symbol's history, kept in a file so that a log of any length can be read again."""

import pickle
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from itayose.oracle.messages import JsonObject

BLOCK = 64


class Happening(NamedTuple):
    """A trade or a lapse."""

    time: datetime
    event: JsonObject
    place: str
    may_be_a_cancel: bool = False
    """For a lapse: whether its report could as well be of a cancel that the log does not show."""


class Step(NamedTuple):
    """A request as the engine took it, and all that happened before it took the next."""

    time: datetime
    place: str
    request: JsonObject
    is_accepted: bool
    after: list[Happening]


@dataclass
class History:
    path: Path
    """A file of this run's own."""
    count: int = 0
    lacks: str = ""
    """What the log is seen not to have. No difference in this symbol is then the engine's fault."""
    trades: int = 0
    one_sided: int = 0
    """How many fills have no other side."""
    has_ties: bool = False
    """Whether two files have a report on it for the same instant."""
    _unwritten: list[Step] = field(default_factory=list)
    _offsets: list[int] = field(default_factory=list)

    def add(self, step: Step) -> None:
        if len(self._unwritten) == BLOCK:
            with self.path.open("ab") as file:
                self._offsets.append(file.tell())
                pickle.dump(self._unwritten, file)
            self._unwritten = []
        self._unwritten.append(step)
        self.count += 1

    @property
    def latest(self) -> Step | None:
        return self._unwritten[-1] if self._unwritten else None

    def steps(self, start: int = 0) -> Iterator[Step]:
        first, skipped = divmod(start, BLOCK)
        for offset in self._offsets[first:]:
            with self.path.open("rb") as file:
                file.seek(offset)
                block = pickle.load(file)
            yield from block[skipped:]
            skipped = 0
        yield from self._unwritten[skipped:] if first <= len(self._offsets) else ()
