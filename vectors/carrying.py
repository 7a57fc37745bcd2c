"""Carrying a vector to another rulebook of its venue: the same case, on that rulebook's dates."""

from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from itayose.oracle.timeline import TIMELINE

from .rules import LEDGER
from .vector import Step, Vector

UNDER = ".under-"
"""Joins a vector's id to the rulebook that it is carried to."""
DATED = frozenset(
    {"time", "holidays", "closed_holidays", "ex_date", "valid_until", "closing_times"}
)
NESTED = frozenset({"instruments", "instrument", "dividends", "ex_rights", "events"})


def carried(vector: Vector, destination: str) -> Vector:
    """The vector at a destination, written `RULEBOOK[:TICK_TABLE][+FEATURE]...`.

    The features are those that it needs there besides. Whether it holds there is not checked.
    """
    place, *more_features = destination.split("+")
    rulebook, _, tick_table = place.partition(":")
    times = (date.fromisoformat(r["time"][:10]) for r in vector.requests if "time" in r)
    first_day = next(times, date.min)
    shift = TIMELINE[rulebook].quiet_monday - first_day + timedelta(first_day.weekday())

    def moved(value: Any, key: str = "") -> Any:
        if isinstance(value, list):
            return [moved(item, key) for item in value]
        if key in DATED and value and value[:1].isdigit():
            return (date.fromisoformat(value[:10]) + shift).isoformat() + value[10:]
        if not isinstance(value, dict):
            return value
        part = {k: moved(v, k) if k in DATED or k in NESTED else v for k, v in value.items()}
        if "rulebook" in part:
            part["rulebook"] = rulebook
        if "product" in part:
            part.pop("tick_table", None)
            part |= {"tick_table": tick_table} if tick_table else {}
        return part

    return replace(
        vector,
        id=f"{vector.id}{UNDER}{rulebook}",
        rulebook=rulebook,
        rules=tuple(rule for rule in vector.rules if rulebook in LEDGER[rule].rulebooks),
        features=(*vector.features, *more_features),
        steps=tuple(Step(moved(s.request), moved(s.expect), s.compare) for s in vector.steps),
    )
