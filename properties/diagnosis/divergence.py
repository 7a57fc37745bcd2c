"""Where the engine parts from the rules: in which symbol, at what time, and in what state."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from itayose.oracle.exchange import Oracle
from itayose.oracle.messages import QUERIES, STATELESS, Event, Reply, Request
from itayose.oracle.trace import Answer

SECOND = timedelta(seconds=1)


@dataclass(frozen=True)
class Divergence:
    symbol: str | None
    """None for an auction."""
    lead_up: list[Request]
    """All that comes before. A step of the clock is cut a second short of the difference."""
    before: Oracle
    earlier: list[str]
    """The rules applied in the lead-up."""
    answer: Answer
    """To the request that goes wrong, or to that one second."""
    after: Oracle

    @property
    def market(self) -> Any:
        """As it stood before. A strategy may be born in the very request."""
        return self.before.markets.get(self.symbol or "") or self.after.markets.get(
            self.symbol or ""
        )


def divergence_of(
    requests: list[Request], readings: Mapping[str, str], actual: Reply | None
) -> Divergence:
    """If the last request only looks, what went wrong is the one before it."""
    culprit = max(i for i, request in enumerate(requests) if request["op"] not in QUERIES)
    *lead_up, last = requests[: culprit + 1]
    symbol = requests[-1].get("symbol")
    if last["op"] == "clock" and culprit == len(requests) - 1 and actual:
        whole, _ = _run(lead_up, readings)
        start = whole.clock.now
        symbols = {id: market.symbol for market in whole.markets.values() for id in market.live}
        differing = differing_events(whole.answer(last).expect["events"], actual["events"])
        if event := min(differing, key=lambda each: each["time"], default=None):
            symbol = str(event.get("symbol") or symbols.get(str(event.get("id")), ""))
            at = min(datetime.fromisoformat(event["time"]), whole.clock.now)
            if at > start:
                lead_up.append({"op": "clock", "time": (at - SECOND).isoformat()})
                last = {"op": "clock", "time": at.isoformat()}
    (before, earlier), (after, _) = _run(lead_up, readings), _run(lead_up, readings)
    answer = after.answer(last)
    if last["op"] in STATELESS:
        symbol = None
    elif symbol not in after.markets:
        symbol = next(iter(after.markets))
    return Divergence(symbol, lead_up, before, earlier, answer, after)


def _run(requests: list[Request], readings: Mapping[str, str]) -> tuple[Oracle, list[str]]:
    oracle = Oracle(readings)
    return oracle, [rule for request in requests for rule in oracle.answer(request).rules]


def differing_events(expected: list[Event], actual: list[Event]) -> list[Event]:
    """Those on either side with no match on the other. Trades match by each order's total."""
    surplus = _facts(expected)
    surplus.subtract(_facts(actual))
    return [e for e in (*expected, *actual) if any(surplus[fact] for fact in _facts([e]))]


def _facts(events: list[Event]) -> Counter[tuple[object, ...]]:
    facts: Counter[tuple[object, ...]] = Counter()
    for event in events:
        said: Mapping[str, Any] = event
        if said["event"] in ("trade", "cross"):
            for side in ("buy", "sell"):
                fills = said[side] if said["event"] == "cross" else {said[side]: said["qty"]}
                for id, qty in fills.items():
                    facts[id, said["price"], said.get("time")] += qty
        else:
            facts[tuple(sorted((k, v) for k, v in said.items() if k != "reason" and v))] = 1
    return facts
