"""Incremental market data, order by order and level by level."""

from typing import Any

from .prices import format_optional


class Feed:
    """One numbered sequence of messages, for all symbols and both kinds."""

    __slots__ = ("by_level", "by_order", "seq", "unsent")

    def __init__(self, *, by_order: bool, by_level: bool) -> None:
        self.by_order, self.by_level = by_order, by_level
        self.seq = 0  # of the last message sent
        self.unsent: list[dict[str, Any]] = []

    def send(self) -> list[dict[str, Any]]:
        """Number the messages that have gathered, and hand them over."""
        messages, self.unsent = self.unsent, []
        for message in messages:
            message["seq"] = self.seq = self.seq + 1
        return messages


class Publisher:
    """What one side of one book tells the feed."""

    __slots__ = ("_feed", "_side", "_symbol")

    def __init__(self, feed: Feed, symbol: str, side: str) -> None:
        self._feed, self._symbol, self._side = feed, symbol, side

    def add(self, id_: str, price: int | None, qty: int) -> None:
        if self._feed.by_order:
            self._feed.unsent.append(
                {
                    "symbol": self._symbol,
                    "action": "add",
                    "id": id_,
                    "side": self._side,
                    "price": format_optional(price),
                    "qty": qty,
                }
            )

    def change(self, id_: str, qty: int) -> None:
        """An order has `qty` left in the book. With none, it is deleted."""
        if self._feed.by_order:
            self._feed.unsent.append(
                {"symbol": self._symbol, "action": "change", "id": id_, "qty": qty}
                if qty
                else {"symbol": self._symbol, "action": "delete", "id": id_}
            )

    def level(self, price: int | None, qty: int) -> None:
        if self._feed.by_level:
            self._feed.unsent.append(
                {
                    "symbol": self._symbol,
                    "action": "level",
                    "side": self._side,
                    "price": format_optional(price),
                    "qty": qty,
                }
            )
