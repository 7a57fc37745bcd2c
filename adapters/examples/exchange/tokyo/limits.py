"""An issue's base price and daily limits, from one day to the next (TSE-GUIDE Q7, Q8, Q29, Q32)."""

from ..prices import ONE, UNBOUNDED, Ladder, format_price, parse_price
from ..tape import Message
from ..timetable import parse_day
from .listing import Listing
from .tables import LIMIT_WIDTH, RENEWAL_INTERVAL, RENEWAL_SECONDS, Era


class Limits:
    def __init__(self, era: Era, ladder: Ladder, spec: Message, day: int) -> None:
        self._era, self._ladder = era, ladder
        self._dividends = [
            (parse_day(row["ex_date"]), parse_price(row["amount"]))
            for row in spec.get("dividends", ())
        ]
        self._ex_rights = {
            parse_day(row["ex_date"]): parse_price(row["base_price"])
            for row in spec.get("ex_rights", ())
        }
        # Both by the sign of the side that presses on the limit.
        self._pinned_days = {1: 0, -1: 0}
        self._widened = {1: False, -1: False}

        self._is_etf = spec["product"] == "etf"

        self.day = day
        self.base = parse_price(spec["reference_price"])
        terms = spec.get("new_listing")
        self._listing = None if terms is None else Listing(ladder, terms, self.base, day)
        self.unpriced = self._listing  # the same, but only until its first price

        self._lower_removed = "lower_limit" in spec and parse_price(spec["lower_limit"]) == ONE
        self._set_around(self.base)
        if "lower_limit" in spec:
            self.lower = ladder.ceil(parse_price(spec["lower_limit"]))
        if "upper_limit" in spec:
            self.upper = ladder.ceil(parse_price(spec["upper_limit"]))

    def _set_around(self, price: int) -> None:
        if self.unpriced:
            self.lower, self.upper = ONE, UNBOUNDED
            return
        width, factor = LIMIT_WIDTH.at(price), self._era.widening(self.day).factor
        low = price - width * (factor if self._widened[-1] else 1)
        high = price + width * (factor if self._widened[1] else 1)
        self.lower = self._ladder.ceil(ONE if self._lower_removed else max(low, ONE))
        self.upper = self._ladder.ceil(high)

    def for_orders(self) -> tuple[int, int]:
        return self.unpriced.order_range() if self.unpriced else (self.lower, self.upper)

    def bans_market_orders(self, sign: int) -> bool:
        return self._listing is not None and self._listing.bans_market_orders(sign, self.day)

    def limit(self, sign: int) -> int:
        return self.upper if sign > 0 else self.lower

    def band(self, centre: int, intervals: int = 1) -> tuple[int, int]:
        """So many renewal intervals either way, rounded outward and cut off at the limits."""
        width = intervals * RENEWAL_INTERVAL.at(centre)
        low = self._ladder.floor(max(centre - width, self.lower))
        return low, self._ladder.ceil(min(centre + width, self.upper))

    def move(self, sign: int, quote: int) -> int:
        """The furthest that one renewal takes a special quote."""
        if self.unpriced:
            return self.unpriced.move(sign, quote)
        low, high = self.band(quote)
        return high if sign > 0 else low

    def renewal_seconds(self, sign: int, quote: int) -> int:
        return self.unpriced.pace(sign, quote)[1] if self.unpriced else RENEWAL_SECONDS

    def set_first_price(self, price: int) -> None:
        self.unpriced = None
        self._set_around(price)

    def end_day(self, final: int | None, last: int | None, pinned: int, traded: set[int]) -> None:
        """`pinned` is the sign of the side that was pinned at its limit, or 0."""
        if not self._is_etf:
            self._count_pinned_days(pinned, traded)
        elif last is not None:  # TSE-FUNDS; etf-closing-quote=ignored
            self._widened = {sign: last == self.limit(sign) for sign in (1, -1)}
        if final is not None:
            self.base = final

    def _count_pinned_days(self, pinned: int, traded: set[int]) -> None:
        for sign in (1, -1):
            if traded - {self.limit(sign)}:
                self._widened[sign] = False
            self._pinned_days[sign] = self._pinned_days[sign] + 1 if sign == pinned else 0
            if self._pinned_days[sign] >= self._era.widening(self.day).pinned_days:
                self._widened[sign] = True

    def begin_day(self, day: int) -> None:
        self.day = day
        dividend = sum(amount for ex_day, amount in self._dividends if ex_day == day)
        if dividend:
            self.base = self._ladder.nearest(self.base - dividend + 1)  # the 1 sends halves up
        self.base = self._ex_rights.get(day, self.base)
        if self.unpriced:
            self.unpriced.begin_day(self.base)
        else:
            self._listing = None
        self._set_around(self.base)

    def save(self) -> Message:
        return {
            "day": self.day,
            "base": format_price(self.base),
            "lower": format_price(self.lower),
            "upper": format_price(self.upper),
            "pinned_days": {"up": self._pinned_days[1], "down": self._pinned_days[-1]},
            "widened": {"up": self._widened[1], "down": self._widened[-1]},
            "listing": self._listing and self._listing.save(),
            "unpriced": self.unpriced is not None,
        }

    def load(self, state: Message) -> None:
        self.day, self.base = state["day"], parse_price(state["base"])
        self.lower, self.upper = parse_price(state["lower"]), parse_price(state["upper"])
        self._pinned_days = {1: state["pinned_days"]["up"], -1: state["pinned_days"]["down"]}
        self._widened = {1: state["widened"]["up"], -1: state["widened"]["down"]}
        if self._listing and state["listing"]:
            self._listing.load(state["listing"])
        else:
            self._listing = None
        self.unpriced = self._listing if state["unpriced"] else None
