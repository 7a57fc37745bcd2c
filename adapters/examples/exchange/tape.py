"""What a venue's markets share: the time, the arrival count and the reply being built."""

from itertools import count
from typing import Any

Message = dict[str, Any]


class Tape:
    __slots__ = ("arrivals", "events", "now")

    def __init__(self, now: int) -> None:
        self.now = now
        self.arrivals = count()
        self.events: list[Message] = []

    def accept(self, id_: str) -> None:
        self.events.append({"event": "accepted", "id": id_})

    def reject(self, id_: str, reason: str) -> None:
        self.events.append({"event": "rejected", "id": id_, "reason": reason})
