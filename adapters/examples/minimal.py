"""A whole `price-time` engine in one file, to copy. It needs only the standard library.

Run it with `python minimal.py`, or in process as `python:minimal:Engine`. Any string serves
it as an id, so it has no need of `integer-ids`.
"""

import json
import sys
from bisect import insort
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby
from typing import Any

Message = dict[str, Any]

FEATURES = "limit market ioc fok market-fok cancel amend book depth validation multi-symbol"


@dataclass(eq=False)
class Order:
    id: str
    side: str
    price: Decimal | None
    qty: int

    def accepts(self, price: Decimal | None) -> bool:
        if self.price is None or price is None:
            return True
        return price <= self.price if self.side == "buy" else price >= self.price


def rank(order: Order) -> Decimal:
    price = order.price or Decimal()
    return -price if order.side == "buy" else price


def depth(queue: list[Order]) -> list[Message]:
    """An engine that keeps a total for each price must answer from that."""
    levels = groupby(queue, key=lambda order: order.price)
    return [{"price": str(price), "qty": sum(o.qty for o in level)} for price, level in levels]


def rejected(id: str, reason: str) -> list[Message]:
    return [{"event": "rejected", "id": id, "reason": reason}]


class Book:
    def __init__(self, instrument: Message) -> None:
        self.symbol, self.lot = instrument["symbol"], instrument["lot"]
        self.tick = Decimal(instrument["tick"])
        self.queues: dict[str, list[Order]] = {"buy": [], "sell": []}
        self.resting: dict[str, Order] = {}

    def is_valid(self, price: Decimal | None, qty: int) -> bool:
        on_tick = price is None or (price > 0 and price % self.tick == 0)
        return on_tick and qty > 0 and qty % self.lot == 0

    def new(self, request: Message) -> list[Message]:
        price = Decimal(request["price"]) if request["type"] == "limit" else None
        order = Order(request["id"], request["side"], price, request["qty"])
        if order.id in self.resting or not self.is_valid(price, order.qty):
            return rejected(order.id, "duplicate id, bad price or bad quantity")
        return self.match(order, request.get("condition"))

    def cancel(self, request: Message) -> list[Message]:
        if request["id"] not in self.resting:
            return rejected(request["id"], "no such order")
        self.remove(self.resting[request["id"]])
        return [{"event": "accepted", "id": request["id"]}]

    def amend(self, request: Message) -> list[Message]:
        order = self.resting.get(request["id"])
        if order is None:
            return rejected(request["id"], "no such order")
        price = Decimal(request["price"]) if "price" in request else order.price
        qty = request.get("qty", order.qty)
        if not self.is_valid(price, qty):
            return rejected(order.id, "bad price or bad quantity")
        if price == order.price and qty <= order.qty:
            order.qty = qty
            return [{"event": "accepted", "id": order.id}]
        self.remove(order)
        return self.match(Order(order.id, order.side, price, qty), None)

    def remove(self, order: Order) -> None:
        self.queues[order.side].remove(order)
        del self.resting[order.id]

    def match(self, order: Order, condition: str | None) -> list[Message]:
        events: list[Message] = [{"event": "accepted", "id": order.id}]
        makers = self.queues["sell" if order.side == "buy" else "buy"]
        killed = condition == "fok" and (
            sum(maker.qty for maker in makers if order.accepts(maker.price)) < order.qty
        )
        while not killed and order.qty and makers and order.accepts(makers[0].price):
            maker = makers[0]
            qty = min(order.qty, maker.qty)
            trade = {"event": "trade", "symbol": self.symbol, "price": str(maker.price), "qty": qty}
            events.append(trade | {order.side: order.id, maker.side: maker.id})
            order.qty -= qty
            maker.qty -= qty
            if maker.qty == 0:
                self.remove(maker)
        if order.qty and (condition or order.price is None):
            events.append({"event": "expired", "id": order.id, "qty": order.qty})
        elif order.qty:
            insort(self.queues[order.side], order, key=rank)  # behind those at its price
            self.resting[order.id] = order
        return events


class Engine:
    def __init__(self) -> None:
        self.books: dict[str, Book] = {}

    def handle(self, request: Message) -> Message:
        op = request["op"]
        if op == "hello":
            about = {"protocol": 1, "name": "minimal example", "version": "1"}
            return about | {"rulebooks": ["price-time"], "features": FEATURES.split()}
        if op == "reset":
            self.books = {
                instrument["symbol"]: Book(instrument) for instrument in request["instruments"]
            }
            return {"events": []}
        book = self.books[request["symbol"]]
        if op == "book":
            return {
                side: [{"id": o.id, "price": str(o.price), "qty": o.qty} for o in queue]
                for side, queue in book.queues.items()
            }
        if op == "depth":
            return {side: depth(queue) for side, queue in book.queues.items()}
        return {
            "events": {"new": book.new, "cancel": book.cancel, "amend": book.amend}[op](request)
        }


if __name__ == "__main__":
    engine = Engine()
    for line in sys.stdin:
        print(json.dumps(engine.handle(json.loads(line))), flush=True)
