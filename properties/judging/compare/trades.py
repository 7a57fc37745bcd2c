"""Continuous trades in order; an auction's by price, volume and each order's total."""

from collections import Counter, deque
from collections.abc import Mapping

from itayose.oracle.messages import Cross, Reply, Trade
from itayose.oracle.prices import SIDES
from itayose.protocol.wording import describe_event, named

from .difference import Difference


def compare_trades(
    wanted: list[Trade | Cross], got: list[Trade | Cross], split_lots: Mapping[str, int]
) -> Difference | None:
    """`split_lots` has the lot of each symbol in which a member may split its fills any way."""
    if wanted == got:
        return None
    queues: dict[str, deque[Trade]] = {}
    for trade in sorted(got, key=lambda trade: trade.get("time", "")):
        assert trade["event"] == "trade"  # `read_reply` drops a cross.
        queues.setdefault(trade["symbol"], deque()).append(trade)
    for event in wanted:
        queue = queues.get(event["symbol"], deque())
        if not queue or queue[0].get("time") != event.get("time"):
            instead = f"; it has {describe_event(queue[0])}" if queue else ""
            return Difference("volume", f"missing {describe_event(event)}{instead}")
        difference = (
            _cross(event, queue, split_lots.get(event["symbol"]))
            if event["event"] == "cross"
            else _one_trade(event, queue)
        )
        if difference:
            return difference
    for queue in queues.values():
        if queue:
            return Difference("volume", f"unexpected {describe_event(queue[0])}")
    return None


def _cross(event: Cross, queue: deque[Trade], split_lot: int | None) -> Difference | None:
    where = (event["price"], event.get("time"))
    if queue[0]["price"] != event["price"]:
        return Difference("price", f"trades at {queue[0]['price']}, not {event['price']}")
    fills: dict[str, Counter[str]] = {side: Counter() for side in SIDES}
    volume = 0
    while queue and volume < event["qty"] and (queue[0]["price"], queue[0].get("time")) == where:
        trade = queue.popleft()
        if trade["qty"] <= 0:
            return Difference("volume", f"unexpected {describe_event(trade)}")
        volume += trade["qty"]
        for side in SIDES:
            fills[side][trade[side]] += trade["qty"]
    if volume != event["qty"]:
        return Difference("volume", f"{volume} trades at {event['price']}, not {event['qty']}")
    pools, lot = event.get("pools", []) if split_lot else [], split_lot or 1
    buys, sells = (_fills(event[side], fills[side], pools, lot) for side in SIDES)
    return buys or sells


def _one_trade(event: Trade, queue: deque[Trade]) -> Difference | None:
    def is_same(trade: Trade, *keys: str) -> bool:
        return all(trade.get(key) == event.get(key) for key in keys)

    first, qty = queue[0], 0
    while queue and qty < event["qty"] and is_same(queue[0], "buy", "sell", "price", "time"):
        if queue[0]["qty"] <= 0:
            return Difference("volume", f"unexpected {describe_event(queue[0])}")
        qty += queue.popleft()["qty"]
    if qty == event["qty"]:
        return None
    if is_same(first, "buy", "sell"):
        aspect = "volume" if is_same(first, "price") else "price"
    else:
        aspect = "time-order" if is_same(first, "price") else "price-order"
    return Difference(aspect, f"expected {describe_event(event)}; got {describe_event(first)}")


def _fills(
    wanted: dict[str, int], got: dict[str, int], pools: list[dict[str, int]], lot: int
) -> Difference | None:
    pooled = set()
    for pool in pools:
        should, does = (sum(fills.get(id, 0) for id in pool) for fills in (wanted, got))
        if should != does:
            names = " and ".join(list(pool)[:4])
            return Difference("allocation", f"{names}, of one member, fill {does}, not {should}")
        pooled |= {id for id in pool if got.get(id, 0) in range(0, pool[id] + 1, lot)}
    for id in {**wanted, **got}:
        if id not in pooled and wanted.get(id, 0) != got.get(id, 0):
            return Difference(
                "allocation", f"{named(id)} fills {got.get(id, 0)}, not {wanted.get(id, 0)}"
            )
    return None


def compare_auctions(expect: Reply, reply: Reply, lot: int) -> Difference | None:
    if (expect["price"], expect["qty"]) == (reply["price"], reply["qty"]):
        return _fills(expect["fills"], reply["fills"], expect.get("pools", []), lot)
    should, does = (
        f"{message['qty']} at {message['price']}"
        if message["price"] or message["qty"]
        else "no trade"
        for message in (expect, reply)
    )
    return Difference(
        "volume" if expect["price"] == reply["price"] else "price", f"expected {should}; got {does}"
    )
