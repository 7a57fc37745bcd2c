"""The example exchange's feeds, held to its own `book` and `depth`."""

import random
from collections import defaultdict

import pytest

from itayose.adapters.examples.exchange import Engine
from itayose.vectors.library import shipped

SIDES = ("buy", "sell")
RESET = {
    "op": "reset",
    "rulebook": "price-time",
    "instruments": [{"symbol": "X", "product": "generic", "tick": "1", "lot": 1}],
}
BID = {
    "op": "new",
    "id": "a",
    "symbol": "X",
    "side": "buy",
    "type": "limit",
    "price": "5",
    "qty": 2,
}


class Subscriber:
    def __init__(self):
        self.orders = defaultdict(dict)  # by symbol, and then by id in order of arrival
        self.levels = defaultdict(dict)  # by symbol and side, and then by price
        self.seq = 0

    def apply(self, message):
        self.seq += 1
        assert message["seq"] == self.seq
        symbol, action = message["symbol"], message["action"]
        orders = self.orders[symbol]
        if action == "add":
            assert message["id"] not in orders
            orders[message["id"]] = dict(message)
        elif action == "change":
            orders[message["id"]]["qty"] = message["qty"]
        elif action == "delete":
            del orders[message["id"]]
        elif message["qty"]:
            self.levels[symbol, message["side"]][message["price"]] = message["qty"]
        else:
            del self.levels[symbol, message["side"]][message["price"]]


def queues(rows, groups):
    """At each price, who stands in each place and with how much. A group's places are shared."""
    places, amounts = defaultdict(list), {}
    for row in rows:
        places[row["price"]].append(groups.get(row["id"], row["id"]))
        amounts[row["id"]] = row["price"], row["qty"]
    return places, amounts


def check(engine, subscriber):
    for symbol, market in engine._venue.markets.items():
        book, depth = (engine.handle({"op": op, "symbol": symbol}) for op in ("book", "depth"))
        groups = {order.id: order.closing for order in market.live.values() if order.holder}
        for side in SIDES:
            held = [row for row in subscriber.orders[symbol].values() if row["side"] == side]
            assert queues(held, groups) == queues(book[side], groups)
            totals = {row["price"]: row["qty"] for row in depth[side]}
            assert subscriber.levels[symbol, side] == totals


def test_a_subscriber_holds_the_book_and_the_depth_through_restarts():
    engine, chance = Engine(), random.Random(1)
    for vector in shipped():
        for request in vector.requests:
            if request["op"] == "reset":
                subscriber = Subscriber()
            reply = engine.handle(request)
            assert ("feed" in reply) == ("events" in reply)
            if "events" in reply:
                for message in reply["feed"]:
                    subscriber.apply(message)
                if chance.random() < 0.05:
                    assert engine.handle({"op": "restart"}) == {"events": [], "feed": []}
                check(engine, subscriber)


@pytest.mark.parametrize(("feature", "left"), [("order-feed", "level"), ("level-feed", "add")])
def test_either_feed_can_be_left_out(feature, left):
    engine = Engine(without=[feature])
    engine.handle(RESET)
    assert feature not in engine.handle({"op": "hello"})["features"]
    assert [(each["action"], each["seq"]) for each in engine.handle(BID)["feed"]] == [(left, 1)]


def test_with_neither_feed_a_reply_has_only_events():
    engine = Engine(without=["order-feed", "level-feed"])
    for request in (RESET, BID, {"op": "restart"}):
        assert list(engine.handle(request)) == ["events"]
