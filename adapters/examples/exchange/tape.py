"""What a venue's markets share: the time, the calendar, the arrival count and the reply."""

from itertools import count
from typing import Any

from .days import Calendar
from .feed import Feed

Message = dict[str, Any]


class Tape:
    __slots__ = ("arrivals", "calendar", "events", "feed", "now")

    def __init__(self, feed: Feed | None, now: int = 0, calendar: Calendar | None = None) -> None:
        self.feed = feed
        self.now = now
        self.calendar = calendar or Calendar()
        self.arrivals = count()
        self.events: list[Message] = []

    def accept(self, id_: str) -> None:
        self.events.append({"event": "accepted", "id": id_})

    def reject(self, id_: str, reason: str) -> None:
        self.events.append({"event": "rejected", "id": id_, "reason": reason})

    def reply(self) -> Message:
        if self.feed is None:
            return {"events": self.events}
        return {"events": self.events, "feed": self.feed.send()}

    def save(self) -> Message:
        return {
            "now": self.now,
            "next_arrival": next(self.arrivals),  # the gap is harmless, as only their order counts
            "seq": 0 if self.feed is None else self.feed.seq,
        }

    def load(self, state: Message) -> None:
        self.now = state["now"]
        self.arrivals = count(state["next_arrival"])
        if self.feed is not None:
            self.feed.seq = state["seq"]
