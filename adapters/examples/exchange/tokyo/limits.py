"""An issue's base price and daily limits, from one day to the next (TSE-GUIDE Q7, Q8, Q29, Q32)."""

from ..prices import ONE, Ladder, parse_price, percent
from ..tape import Message
from ..timetable import MINUTE, parse_day
from .tables import LIMIT_WIDTH, RENEWAL_INTERVAL, Era

RENEWAL_SECONDS = 3 * MINUTE


class Limits:
    def __init__(self, era: Era, ladder: Ladder, spec: Message, day: int) -> None:
        self._era, self._ladder = era, ladder
        self._dividends = [
            (parse_day(row["ex_date"]), parse_price(row["amount"]))
            for row in spec.get("dividends", ())
        ]
        # Both by the sign of the side that presses on the limit.
        self._pinned_days = {1: 0, -1: 0}
        self._widened = {1: False, -1: False}

        listing = spec.get("new_listing")
        self.unpriced = listing is not None  # a new listing with no first price yet
        self.listing_day = self.unpriced
        listing = listing or {}
        self._step = parse_price(listing["step"]) if "step" in listing else None
        self._buy_renewal: int = listing.get("renewal_seconds", RENEWAL_SECONDS)

        self.day = day
        self.base = parse_price(spec["reference_price"])
        self._set_around(self.base)
        if "lower_limit" in spec:
            self.lower = ladder.ceil(parse_price(spec["lower_limit"]))
        if "upper_limit" in spec:
            self.upper = ladder.floor(parse_price(spec["upper_limit"]))

    def _outward(self, low: int, high: int) -> tuple[int, int]:
        return self._ladder.floor(max(low, ONE)), self._ladder.ceil(high)

    def _set_around(self, price: int) -> None:
        if self.unpriced:
            low, high = percent("75", price), percent("230", price)
        else:
            width, factor = LIMIT_WIDTH.at(price), self._era.widening_factor
            low = price - width * (factor if self._widened[-1] else 1)
            high = price + width * (factor if self._widened[1] else 1)
        self.lower, self.upper = self._outward(low, high)

    def for_orders(self) -> tuple[int, int]:
        if self.unpriced:
            return max(self.base // 4, ONE), self.base * 4
        return self.lower, self.upper

    def limit(self, sign: int) -> int:
        return self.upper if sign > 0 else self.lower

    def band(self, centre: int, intervals: int = 1) -> tuple[int, int]:
        """So many renewal intervals either way, cut off at the limits."""
        down = up = RENEWAL_INTERVAL.at(centre)
        if self.unpriced and self._step:
            up = self._step
        # quote-rounding=inward
        low = self._ladder.ceil(max(centre - intervals * down, self.lower))
        return low, self._ladder.floor(min(centre + intervals * up, self.upper))

    def renewal_seconds(self, sign: int) -> int:
        return self._buy_renewal if self.unpriced and sign > 0 else RENEWAL_SECONDS

    def set_first_price(self, price: int) -> None:
        self.unpriced = False
        self._set_around(price)

    def end_day(self, final: int | None, pinned: int, traded: set[int]) -> None:
        """`pinned` is the sign of the side that was pinned at its limit, or 0."""
        for sign in (1, -1):
            if traded - {self.limit(sign)}:
                self._widened[sign] = False
            self._pinned_days[sign] = self._pinned_days[sign] + 1 if sign == pinned else 0
            if self._pinned_days[sign] >= self._era.widening_days:
                self._widened[sign] = True
        if final is not None:
            self.base = final

    def begin_day(self, day: int) -> None:
        self.day = day
        self.listing_day = False
        self.base -= sum(amount for ex_day, amount in self._dividends if ex_day == day)
        self._set_around(self.base)
