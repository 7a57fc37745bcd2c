"""A new listing, up to the end of the day of its first price (TSE-GUIDE Q29, TSE-LISTING)."""

from ..prices import (
    ONE,
    Ladder,
    format_optional,
    format_price,
    parse_optional,
    parse_price,
    percent,
)
from ..tape import Message
from ..timetable import parse_day
from .tables import RENEWAL_INTERVAL, RENEWAL_SECONDS

_FULL_BAN_FROM = parse_day("2023-06-26")  # TSE-BAN


class Listing:
    def __init__(self, ladder: Ladder, terms: Message, base: int, day: int) -> None:
        self._ladder = ladder
        self._step = parse_price(terms["step"]) if "step" in terms else None
        self._step_seconds: int = terms.get("renewal_seconds", RENEWAL_SECONDS)
        self._base = base
        self._first_day = day

    def begin_day(self, base: int) -> None:
        self._base = base
        if self._step is not None:
            step = percent("5", base)
            self._step = step + -step % self._ladder.tick_at(base)

    def bans_market_orders(self, sign: int, day: int) -> bool:
        return day >= _FULL_BAN_FROM or (sign > 0 and day > self._first_day)

    def order_range(self) -> tuple[int, int]:
        return self._share("25"), self._share("400")

    def _share(self, rate: str) -> int:
        return self._ladder.ceil(max(percent(rate, self._base), ONE))

    def pace(self, sign: int, quote: int) -> tuple[int, int]:
        """How far a quote moves next, and after how many seconds."""
        interval = RENEWAL_INTERVAL.at(quote)
        step = self._step or interval
        if sign > 0 and step >= interval:
            return step, self._step_seconds
        return interval, RENEWAL_SECONDS

    def move(self, sign: int, quote: int) -> int:
        """One move on from `quote`, as far as the cap or the floor."""
        distance, _ = self.pace(sign, quote)
        if sign > 0:
            return min(self._ladder.ceil(quote + distance), self._share("230"))
        return max(self._ladder.floor(quote - distance), self._share("75"))

    def save(self) -> Message:
        return {"base": format_price(self._base), "step": format_optional(self._step)}

    def load(self, state: Message) -> None:
        self._base, self._step = parse_price(state["base"]), parse_optional(state["step"])
