"""Judging a reply that came over FIX, which shows less than the protocol does, and also more."""

from collections import Counter
from collections.abc import Container
from datetime import datetime, timedelta
from typing import Any, cast

from itayose.adapters.gateway import Remarks
from itayose.oracle.messages import Event, Reply
from itayose.oracle.readings import Split

from .compare import Difference

ORDER_STATE = "order-state"
UNTIMED = ("trade", "cross", "expired")
UNCLEAR_SPLIT = "a member's fills at one price, at two unknown times, cannot be told apart"


def misreport_in(remarks: Remarks, known: Container[str]) -> Difference | None:
    new = [str(how) for rule, how in remarks.misreports.items() if rule not in known]
    return Difference(ORDER_STATE, "; ".join(new)) if new else None


def on_time(reply: Reply, expect: Reply, tolerance: timedelta) -> Reply:
    """Return the reply with each event that is within the tolerance of its time moved onto it."""

    def moved(event: Event) -> Event:
        if "time" not in event:
            return event
        at = datetime.fromisoformat(event["time"])
        due = (datetime.fromisoformat(e["time"]) for e in expect["events"] if "time" in e)
        nearest = min(due, key=lambda time: abs(time - at), default=at)
        is_near = abs(nearest - at) <= tolerance
        return cast(Event, {**event, "time": nearest.isoformat()}) if is_near else event

    return {"events": list(map(moved, reply["events"]))} if "events" in reply else reply


def as_far_as_seen(expect: Reply, remarks: Remarks, step_ends: str | None) -> Reply:
    """The transport gives each fill and lapse the time at which the clock's step ends."""
    if not remarks.unseen or "events" not in expect:
        return expect
    events = [event for event in expect["events"] if event["event"] not in remarks.unseen]
    if "time" in remarks.unseen:
        events = [
            cast(Event, {**event, "time": step_ends}) if event["event"] in UNTIMED else event
            for event in events
        ]
    return {"events": events}


class AtAnyTime(dict[Any, int]):
    """A split whose fills are found whatever time is asked for."""

    def __init__(self, split: Split) -> None:
        super().__init__(((id, price, None), qty) for (id, price, _), qty in split.items())

    def get(self, key: Any, default: Any = None) -> Any:
        return super().get((*key[:2], None), default)


def has_an_unclear_split(expect: Reply, remarks: Remarks) -> bool:
    crosses = [event for event in expect.get("events", ()) if event["event"] == "cross"]
    at = Counter((cross["symbol"], cross["price"]) for cross in crosses)
    return "time" in remarks.unseen and any(
        cross.get("pools") and at[cross["symbol"], cross["price"]] > 1 for cross in crosses
    )
