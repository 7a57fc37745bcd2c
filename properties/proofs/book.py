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


@dataclass(frozen=True)
class Book:
    orders: tuple[Order, ...]
    centre: int

    def marked_ticks(self) -> list[int]:
        """The centre and every limit price."""
        return [self.centre, *(order.tick for order in self.orders if order.tick is not None)]

    def shifted(self, ticks: int) -> "Book":
        orders = (
            Order(order.side, None if order.tick is None else order.tick + ticks, order.qty)
            for order in self.orders
        )
        return Book(tuple(orders), self.centre + ticks)

    def __str__(self) -> str:
        orders = ", ".join(
            f"{order.side} {order.qty} at {'market' if order.tick is None else order.tick}"
            for order in self.orders
        )
        return f"{orders or 'no orders'}; centre {self.centre}"
