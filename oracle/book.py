"""Orders, and the book that keeps them in priority order."""

from bisect import bisect_left, insort
from collections.abc import Iterable
from copy import deepcopy
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import takewhile
from typing import NamedTuple

from .prices import Price, Side, beyond

UNTIL_CANCELLED = date.max


@dataclass
class RoundRobinSlot:
    """A member's place in the round among simultaneous orders (TSE-GUIDE Q16, Q17)."""

    rank: int
    units_served: int = 0


@dataclass(eq=False, slots=True)
class Order:
    id: str
    side: Side
    type: str
    price: Price | None
    """None for a market order."""
    qty: int
    """What is still open."""
    traded: int = field(default=0, kw_only=True)
    member: str | None = None
    condition: str | None = None
    valid_until: date | None = None
    stop_price: Price | None = None
    trigger: str = "last"
    is_short: bool = False
    """Whether it is a short sale that is not exempt from the price rule."""
    stp_account: str | None = None
    stp: str | None = None
    """Which order goes if this one, coming in, would trade with another of its account."""
    arrival: int = 0
    """Counts up with each order received, and with each amendment that loses priority."""
    turn: int = 0
    """Its place in time priority. Simultaneous orders share a turn."""
    slot: RoundRobinSlot | None = None

    def __deepcopy__(self, memo: dict[int, object]) -> "Order":
        # The slot is the only field that is not a plain value. This is ten times as quick.
        return replace(self, slot=self.slot and deepcopy(self.slot, memo))

    def accepts(self, price: Price) -> bool:
        if self.price is None:
            return True
        return price <= self.price if self.side == "buy" else price >= self.price

    def is_triggered_at(self, price: Price | None) -> bool:
        """Whether a price meets a stop order: at or above a buy stop, at or below a sell stop."""
        if price is None or self.stop_price is None:
            return False
        return not beyond(self.side, self.stop_price, price)

    def is_better_than(self, price: Price) -> bool:
        return self.price is None or beyond(self.side, self.price, price)


class Amendment(NamedTuple):
    """The changes to an order. A term that is None stays; `qty` is the new open quantity."""

    price: Price | None
    qty: int | None
    type: str | None
    condition: str | None
    names_condition: bool
    """If so, a `condition` of None makes the order a plain one."""
    valid_until: date | None = None
    names_validity: bool = False
    """If so, a `valid_until` of None makes the order a day order."""

    def applied_to(self, order: Order) -> Order:
        price, qty = self.price, self.qty
        amended = replace(
            order,
            price=order.price if price is None else price,
            qty=order.qty if qty is None else qty,
            condition=self.condition if self.names_condition else order.condition,
            valid_until=self.valid_until if self.names_validity else order.valid_until,
            slot=None,
        )
        is_priced = order.type == "market" and price is not None
        amended.type = self.type or ("limit" if is_priced else order.type)
        if amended.type == "market":
            amended.price = price
        return amended


def priority(order: Order) -> tuple[bool, Price | int, int, int]:
    """An order's rank: market orders first (TSE-GUIDE Q4), then price, then time (Q14)."""
    if order.price is None:
        return (False, 0, order.turn, order.arrival)
    return (True, -order.price if order.side == "buy" else order.price, order.turn, order.arrival)


def total(orders: Iterable[Order]) -> int:
    return sum([order.qty for order in orders])


@dataclass
class Book:
    queues: dict[Side, list[Order]] = field(default_factory=lambda: {"buy": [], "sell": []})

    @staticmethod
    def of(orders: Iterable[Order]) -> "Book":
        book = Book()
        for order in sorted(orders, key=priority):
            book.queues[order.side].append(order)
        return book

    def orders(self) -> list[Order]:
        return self.queues["buy"] + self.queues["sell"]

    def add(self, order: Order) -> None:
        insort(self.queues[order.side], order, key=priority)

    def remove(self, order: Order) -> None:
        queue = self.queues[order.side]
        del queue[queue.index(order, bisect_left(queue, priority(order), key=priority))]

    def best_price(self, side: Side) -> Price | None:
        """The price of the first order; None if there is none, or it is a market order."""
        queue = self.queues[side]
        return queue[0].price if queue else None

    def accepting(self, side: Side, price: Price) -> list[Order]:
        """The orders that would trade at `price`, in priority order."""
        return list(takewhile(lambda order: order.accepts(price), self.queues[side]))

    def better_than(self, side: Side, price: Price) -> list[Order]:
        return list(takewhile(lambda order: order.is_better_than(price), self.queues[side]))
