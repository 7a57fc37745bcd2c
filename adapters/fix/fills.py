"""FIX reports each side of a trade apart. This puts the sides together again."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from .errors import malformed
from .orders import Order


@dataclass(slots=True)
class Fill:
    order: Order | None
    """None for an order of an earlier scenario."""
    price: Decimal
    qty: int


class Fills:
    """The nth unit bought is the nth unit sold, however the two sides' reports are interleaved."""

    def __init__(self) -> None:
        self._buys: deque[Fill] = deque()
        self._sells: deque[Fill] = deque()

    @property
    def are_paired(self) -> bool:
        return not (self._buys or self._sells)

    def take_unpaired(self) -> list[Fill]:
        unpaired, self._buys, self._sells = [*self._buys, *self._sells], deque(), deque()
        return unpaired

    def add(self, fill: Fill, is_buy: bool) -> Iterator[tuple[Fill, Fill, int]]:
        """The buy, the sell and the quantity of each trade that this fill completes."""
        (self._buys if is_buy else self._sells).append(fill)
        while self._buys and self._sells:
            buy, sell = self._buys[0], self._sells[0]
            qty = min(buy.qty, sell.qty)
            # One report may cover several of the other side's, but only at one price.
            if buy.price != sell.price or (qty <= 0 and buy.qty != sell.qty):
                raise malformed(
                    f"the two sides of a trade disagree: {buy.qty} bought at {buy.price}, "
                    f"{sell.qty} sold at {sell.price}"
                )
            yield buy, sell, qty
            for queue in (self._buys, self._sells):
                queue[0].qty -= qty
                if queue[0].qty == 0:
                    queue.popleft()
