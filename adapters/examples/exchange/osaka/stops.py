"""Stop orders, which wait outside the book for a price."""

from typing import NamedTuple

from ..book import Order


class Stop(NamedTuple):
    price: int
    trigger: str  # last, bid or offer


class Stops(dict[Order, Stop]):
    """The waiting stops, in order of entry."""

    def pop_triggered(self, watched: dict[str, int | None]) -> list[Order]:
        fired = [
            order
            for order, stop in self.items()
            if (seen := watched[stop.trigger]) is not None
            and (seen - stop.price) * order.side.sign >= 0
        ]
        # stop-sequence=price: the order in which a moving price would have reached them
        fired.sort(key=lambda order: self[order].price * order.side.sign)
        for order in fired:
            del self[order]
        return fired
