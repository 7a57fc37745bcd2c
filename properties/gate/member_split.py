"""Learning how an engine splits a member's fills, so that scenarios expect it at the first try."""

from itayose.oracle.allocation import SPLIT, SPLITS
from itayose.oracle.messages import Instrument, Request
from itayose.oracle.timeline import TIMELINE
from itayose.properties.scenarios import Scenario

LOTS = (3, 5, 2, 4)
"""Of one member's orders. The oldest, the newest, the largest and the smallest all differ."""


def under_each_split(rulebook: str, readings: dict[str, str]) -> dict[str, Scenario]:
    """Return one opening, with the answers that each habit leads to."""
    day = TIMELINE[rulebook].quiet_monday
    stock: Instrument = {"symbol": "X", "product": "stock", "reference_price": "500", "lot": 100}
    stock |= {"tick_table": "C"} if rulebook >= "tse-2027" else {}
    order: Request = {"op": "new", "symbol": "X", "type": "limit", "price": "500"}
    requests: list[Request] = [
        {"op": "reset", "rulebook": rulebook, "time": f"{day}T08:30:00", "instruments": [stock]},
        *(order | {"id": f"b{n}", "side": "buy", "qty": 100 * n, "member": "A"} for n in LOTS),
        order | {"id": "s", "side": "sell", "qty": 600, "member": "B"},
        {"op": "clock", "time": f"{day}T09:00:00"},
    ]
    return {name: Scenario.of(requests, rulebook, readings | {SPLIT: name}) for name in SPLITS}
