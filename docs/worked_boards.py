"""`python -m docs.worked_boards` redraws the manual's boards and timelines with the oracle.

Each stands in a page below `<!-- board: NAME -->`, and has its scenario in `worked_boards.toml`.
"""

import json
import re
import tomllib
from itertools import zip_longest
from pathlib import Path
from typing import Any

from itayose.oracle.exchange import Oracle
from itayose.oracle.messages import Event
from itayose.oracle.prices import format_price
from itayose.oracle.tse.stock import quote_of
from itayose.protocol.wording import describe_event, describe_reply, describe_request

DOCS = Path(__file__).parent
SCENARIOS = tomllib.loads((DOCS / "worked_boards.toml").read_text(encoding="utf-8"))
BLOCK = re.compile(r"<!-- board: (\S+) -->\n```text\n.*?```", re.DOTALL)
DAY = "2026-06-01"
PRODUCTS = {
    "tse": {"rulebook": "tse-2025", "product": "stock", "lot": 100, "reference_price": "500"},
    "ose": {
        "rulebook": "ose-2026",
        "product": "nikkei225-future",
        "lot": 1,
        "reference_price": "20000",
    },
}


def redrawn(page: str) -> str:
    return BLOCK.sub(lambda m: f"<!-- board: {m[1]} -->\n```text\n{drawing(m[1])}\n```", page)


def drawing(name: str) -> str:
    scenario = SCENARIOS[name]
    terms = {"symbol": "X"} | PRODUCTS[name[:3]] | scenario.get("terms", {})
    reset = _request(scenario["start"]) | {"op": "reset", "rulebook": terms.pop("rulebook")}
    others = [terms | other for other in scenario.get("others", [])]
    oracle = Oracle()
    oracle.answer(reset | {"instruments": [terms, *others]})
    if "until" in scenario:
        return _timeline(oracle.answer(_request(scenario["until"])).expect["events"])
    for line in scenario["before"]:
        _play(oracle, line)
    before = _board(oracle, f"at {oracle.clock.now:%H:%M}")
    steps = [line for each in scenario["then"] for line in _play(oracle, each)]
    after = _board(oracle, "afterwards")
    pairs = zip_longest(before, after if after[1:] != before[1:] else [], fillvalue="")
    width = max(map(len, before)) + 6
    return "\n".join([*(f"{a:<{width}}{b}".rstrip() for a, b in pairs), "", *steps])


def _request(line: str) -> Any:
    """A time, a request in JSON, or an order: `A2 sell 300 501 condition=ioc` is member A's."""
    if line.startswith("{"):
        return {"symbol": "X"} | json.loads(line)
    if line[0].isdigit():
        return {
            "op": "clock",
            "time": f"{line}:00"[:19] if "T" in line else f"{DAY}T{line}:00"[:19],
        }
    id, side, qty, price, *more = line.split()
    kind = {"type": "limit", "price": price} if price[-1].isdigit() else {"type": price}
    terms = {key: value == "true" or value for key, value in (each.split("=") for each in more)}
    order = {"op": "new", "id": id, "symbol": "X", "side": side, "qty": int(qty), "member": id[0]}
    return order | kind | terms


def _play(oracle: Oracle, line: str) -> list[str]:
    request = _request(line)
    answer = oracle.answer(request)
    if answer.undefined:
        raise ValueError(f"the rules leave {line!r} undefined: {answer.undefined}")
    if "events" not in answer.expect:
        return [describe_request(request), *(f"  {each}" for each in describe_reply(answer.expect))]
    events = [event for event in answer.expect["events"] if event["event"] != "accepted"]
    if request["op"] == "clock":
        return [f"{event['time'][11:]}  {_told(event)}" for event in events]
    asked = re.sub(r" \(member \w\)", "", describe_request(request))
    return [f"{oracle.clock.now:%H:%M:%S}  {asked}", *(f"{'':<10}-> {_told(e)}" for e in events)]


def _told(event: Event) -> str:
    return re.sub(r"^X | at [\d:]{8}$", "", describe_event(event))


def _board(oracle: Oracle, title: str) -> list[str]:
    market = oracle.markets["X"]
    orders = [order for side in ("sell", "buy") for order in market.book.queues[side]]
    prices = sorted({order.price for order in orders} - {None}, reverse=True)

    def cell(side: str, price: object) -> str:
        here = [order for order in orders if (order.side, order.price) == (side, price)]
        return ", ".join(f"{o.id} {o.qty} {o.condition or ''}".strip() for o in here)

    rows = [("sell", "price", "buy")] + [
        (cell("sell", price), format_price(price) if price else "market", cell("buy", price))
        for price in [None] * any(order.price is None for order in orders) + prices
    ]
    width = max(len(sell) for sell, _, _ in rows)
    lines = [f"{sell:>{width}}  {price:^6}  {buy}".rstrip() for sell, price, buy in rows]
    quote = quote_of(market)
    shown = [f"{quote.kind} {quote.side} quote {format_price(quote.price)}"] if quote else []
    return [title, *(lines if orders else ["(no orders)"]), *shown]


def _timeline(events: list[Event]) -> str:
    times = phases = ""
    for event in events:
        assert event["event"] == "phase"
        stretch = f"| {event['phase']} "
        times += f"{event['time'][11:16]:<{len(stretch)}}"
        phases += stretch
    return f"{times.rstrip()}\n{phases.rstrip()}"


if __name__ == "__main__":
    for path in DOCS.glob("*.md"):
        path.write_text(redrawn(path.read_text(encoding="utf-8")), encoding="utf-8")
