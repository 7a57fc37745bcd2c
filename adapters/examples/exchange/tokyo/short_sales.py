"""The price rule for short sales (SHORT-RULE)."""

from ..prices import Ladder, format_price, parse_price, percent
from ..tape import Message


class ShortSaleRule:
    def __init__(self, ladder: Ladder, base: int, *, restricted: bool) -> None:
        self._ladder = ladder
        self._closes_left = int(restricted)  # the rule is on until so many days have ended
        self.begin_day(base)

    def begin_day(self, base: int) -> None:
        self._trigger = self._ladder.floor(percent("90", base))
        self._last, self._uptick = base, False

    def end_day(self) -> None:
        self._closes_left = max(self._closes_left - 1, 0)

    def see_trade(self, price: int) -> None:
        if price != self._last:
            self._last, self._uptick = price, price > self._last
        if price <= self._trigger:
            self._closes_left = 2

    def allows(self, price: int | None, *, opened: bool) -> bool:
        """Until a session has `opened`, an uptick from the one before does not count."""
        if price is None:
            return False
        if not self._closes_left:
            return price > self._trigger
        return price > self._last or (price == self._last and self._uptick and opened)

    def save(self) -> Message:
        return {
            "closes_left": self._closes_left,
            "trigger": format_price(self._trigger),
            "last": format_price(self._last),
            "uptick": self._uptick,
        }

    def load(self, state: Message) -> None:
        self._closes_left = state["closes_left"]
        self._trigger = parse_price(state["trigger"])
        self._last, self._uptick = parse_price(state["last"]), state["uptick"]
