"""Stop orders, which wait outside the book for a price."""

from collections import deque
from collections.abc import Callable, Iterator
from typing import NamedTuple

from .book import Order
from .prices import format_price, parse_price
from .tape import Message

Watched = dict[str, int | None]  # the price that each trigger sees now


class Stop(NamedTuple):
    price: int
    trigger: str  # last, bid or offer


class Stops(dict[Order, Stop]):
    """The waiting stops, in order of entry."""

    def release(self, watch: Callable[[], Watched]) -> Iterator[Order]:
        """The stops that trigger. Enter each before taking the next, as it may trigger more."""
        queue = deque(self._pop_triggered(watch()))
        while queue:
            yield queue.popleft()
            queue.extend(self._pop_triggered(watch()))

    def _pop_triggered(self, watched: Watched) -> list[Order]:
        fired = [
            order
            for order, stop in self.items()
            if (seen := watched.get(stop.trigger)) is not None
            and (seen - stop.price) * order.side.sign >= 0
        ]
        # stop-sequence=price: the order in which a moving price would have reached them
        fired.sort(key=lambda order: self[order].price * order.side.sign)
        for order in fired:
            del self[order]
        return fired

    def save(self) -> list[Message]:
        return [
            {"id": order.id, "price": format_price(stop.price), "trigger": stop.trigger}
            for order, stop in self.items()
        ]

    def load(self, rows: list[Message], live: dict[str, Order]) -> None:
        for row in rows:
            self[live[row["id"]]] = Stop(parse_price(row["price"]), row["trigger"])
