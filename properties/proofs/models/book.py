"""A concrete auction book, with prices counted in ticks."""

from dataclasses import dataclass
from typing import Literal

Side = Literal["buy", "sell"]
SIDES: tuple[Side, Side] = ("buy", "sell")


@dataclass(frozen=True)
class Order:
    side: Side
    tick: int | None  # None is a market order
    qty: int
    member: str | None = None  # None is a member of its own


@dataclass(frozen=True)
class Book:
    orders: tuple[Order, ...]  # as they arrived
    centre: int
    lowest: int | None = None  # the daily limits, or the lowest price that there is
    highest: int | None = None

    def marked_ticks(self) -> list[int]:
        """The centre and every limit price."""
        return [self.centre, *(order.tick for order in self.orders if order.tick is not None)]

    def shifted(self, ticks: int) -> "Book":
        """And with no members, which tell on no price."""

        def moved(tick: int | None) -> int | None:
            return None if tick is None else tick + ticks

        orders = tuple(Order(order.side, moved(order.tick), order.qty) for order in self.orders)
        return Book(orders, self.centre + ticks, moved(self.lowest), moved(self.highest))

    def __str__(self) -> str:
        orders = ", ".join(
            f"{order.side} {order.qty} at {'market' if order.tick is None else order.tick}"
            for order in self.orders
        )
        ends = (("lower limit", self.lowest), ("upper limit", self.highest))
        limits = "".join(f"; {name} {tick}" for name, tick in ends if tick is not None)
        return f"{orders or 'no orders'}; centre {self.centre}{limits}"
