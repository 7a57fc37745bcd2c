"""How an Osaka contract trades: Zaraba and Itayose inside the DCB (OSE-MERGER 1(7))."""

from ..book import Order
from ..market import Amendment, RefusedError
from ..prices import Ladder, format_optional, format_price, parse_optional, parse_price
from ..scheduled import ScheduledMarket
from ..tape import Message, Tape
from ..timetable import DAY, NEVER, bells_from, parse_day
from ..uncross import Cross, osaka_price
from .terms import Terms


class Haltable(ScheduledMarket):
    """What contracts and strategies share: their hours, dated orders and timed halts."""

    halt_cause: str | None = None  # dcb, opening or breaker
    resume_at = NEVER

    def __init__(self, tape: Tape, terms: Terms, symbol: str, lot: int, ladder: Ladder) -> None:
        days = tape.calendar
        is_open = days.is_business_day_or_traded if terms.trades_holidays else days.is_business_day
        super().__init__(tape, symbol, lot, ladder, bells_from(terms.sessions(), tape.now, is_open))
        self.terms = terms  # a strategy's are its first leg's

    def on_holiday(self) -> bool:
        return not self.tape.calendar.is_business_day(self.bell.day)

    def read_order(self, request: Message) -> Order:
        order = super().read_order(request)
        order.last_day = self._last_day(request.get("valid_until"))
        return order

    def read_amendment(self, order: Order, request: Message) -> Amendment:
        amended = super().read_amendment(order, request)
        if "valid_until" not in request:
            return amended
        return amended._replace(last_day=self._last_day(request["valid_until"]))

    def _last_day(self, until: str | None) -> int | None:
        if until is None:
            return None
        if until != "cancelled":
            return self.tape.calendar.on_or_before(parse_day(until))  # JPX-FAQ 10814
        if self.terms.era.year < 2024:
            raise RefusedError("there are no GTC orders")
        return NEVER

    def halt(self, cause: str, until: int) -> None:
        self.halt_cause, self.resume_at = cause, until
        self.set_phase("halted")

    def end_halt(self) -> None:
        self.halt_cause, self.resume_at = None, NEVER
        self.set_phase(self.bell.phase)

    def timer(self) -> int:
        return self.resume_at

    def lapse_session_orders(self) -> None:
        """At a day or night close."""
        today = self.tape.now // DAY if self.bell.session == "day" else -NEVER
        self.lapse_all(o for o in self.live.values() if o.last_day is None or o.last_day <= today)

    def lapse_after_holiday(self) -> None:
        """As a pre-open begins, in every product, whether or not it traded (OSE-HOLIDAYS)."""
        first = self.bell.session == self.terms.sessions()[0].name  # holiday-lapse=next-orders
        if first and self.terms.era.year >= 2024:
            if self.tape.calendar.follows_holiday_trading(self.bell.day):
                self.lapse_all(self.live.values())  # only dated orders outlast a night

    def save(self) -> Message:
        return super().save() | {"halt_cause": self.halt_cause, "resume_at": self.resume_at}

    def load(self, state: Message) -> None:
        super().load(state)
        self.halt_cause, self.resume_at = state["halt_cause"], state["resume_at"]


class Matcher(Haltable):
    def __init__(self, tape: Tape, terms: Terms) -> None:
        spec = terms.spec
        super().__init__(tape, terms, spec["symbol"], spec["lot"], terms.ladder)
        self.begin_trading_day(parse_price(spec["reference_price"]))
        # What has happened since the midpoint was last looked at
        self._book_moved = self._traded_since = False

    # Limits and bands

    def begin_trading_day(self, base: int) -> None:
        self.base = self.reference = base
        self.last: int | None = None
        self.stage = {1: 0, -1: 0}  # of the upper and the lower limit
        self._set_limits()

    def widen(self, sign: int) -> None:
        if self.terms.has_stage(self.stage[sign] + 1):
            self.stage[sign] += 1
            self._set_limits()

    def limit_width(self, sign: int) -> int:
        return self.terms.limit_width(self.base, self.stage[sign])

    def _set_limits(self) -> None:
        self.lower, self.upper = self._ticks_within(
            self.base - self.limit_width(-1), self.base + self.limit_width(1)
        )

    def _ticks_within(self, low: int, high: int) -> tuple[int, int]:
        ladder = self.ladder
        return ladder.ceil(max(low, ladder.smallest)), ladder.floor(max(high, ladder.smallest))

    def band(self, moment: str = "zaraba") -> tuple[int, int]:
        width = self.terms.dcb_width(self.reference, moment)
        return self._ticks_within(self.reference - width, self.reference + width)

    def traded(self, price: int) -> None:
        self.last = self.reference = price
        self._traded_since = True

    def follow_midpoint(self, *, opening: bool = False) -> None:
        if (opening or self._book_moved) and not self._traded_since and self.phase == "continuous":
            bid, ask = self.buys.best(), self.sells.best()
            if bid is not None and ask is not None and self.terms.gives_midpoint(bid, ask):
                self.reference = (bid + ask) // 2  # midpoint-rounding=exact
        self._book_moved = self._traded_since = False

    def amend(self, request: Message) -> None:
        self._book_moved = True
        try:
            super().amend(request)
        finally:
            self._book_moved = False  # a refusal moved nothing

    def drop(self, order: Order) -> None:
        self._book_moved |= order.level is not None
        super().drop(order)

    # Trading

    def zaraba(self, order: Order) -> None:
        price = self.next_price(order)
        if price is not None:
            low, high = self.band()
            if order.condition != "fok" or self.can_fill(order, low, high):
                while price is not None and low <= price <= high:
                    self.hit(order)
                    price = self.next_price(order)
                if price is not None:
                    self._halt_for_dcb("dcb")
        self.rest_or_lapse(order)
        self._book_moved |= order.level is not None

    def _halt_for_dcb(self, cause: str) -> None:
        self.halt(cause, self.tape.now + self.terms.dcb_seconds * (2 if self.on_holiday() else 1))

    def _indicative(self) -> Cross | None:
        centre = self.base if self.last is None else self.last
        limits = (self.lower, self.upper) if self.terms.era.every_tick else None
        return osaka_price(self.buys, self.sells, self.ladder, centre, limits)

    def open(self) -> bool:
        """Hold the auction that starts or restarts Zaraba, unless the DCB puts it off."""
        found, year = self._indicative(), self.terms.era.year
        repeat = self.halt_cause in ("dcb", "opening")
        if found and (year >= 2024 or (year >= 2014 and repeat)):
            cause = "dcb" if self.halt_cause == "dcb" else "opening"
            low, high = self.band("zaraba" if cause == "dcb" else "opening")
            if not low <= found[0] <= high:
                if repeat:
                    self.reference = low if found[0] < low else high
                self._halt_for_dcb(cause)
                return False
        self.end_halt()
        self._traded_since = False
        self._hold_auction(found)
        if self.terms.midpoint:
            self.follow_midpoint(opening=True)
        return True

    def close(self) -> None:
        found = self._indicative()
        low, high = self.band("closing")
        self._hold_auction(found if found and low <= found[0] <= high else None)

    def _hold_auction(self, found: Cross | None) -> None:
        if found:
            price, qty = found
            self.cross(price, self.buys.take(qty), self.sells.take(qty))
        # In the book, a condition can only be FAK. A stop order is not in the book.
        self.lapse_all(order for order in self.live.values() if order.condition and order.level)

    # Snapshots

    def save(self) -> Message:
        return super().save() | {
            "base": format_price(self.base),
            "reference": format_price(self.reference),
            "last": format_optional(self.last),
            "stage": {"up": self.stage[1], "down": self.stage[-1]},
            "book_moved": self._book_moved,
            "traded_since": self._traded_since,
        }

    def load(self, state: Message) -> None:
        super().load(state)
        self.base = parse_price(state["base"])
        self.reference = parse_price(state["reference"])
        self.last = parse_optional(state["last"])
        self.stage = {1: state["stage"]["up"], -1: state["stage"]["down"]}
        self._book_moved, self._traded_since = state["book_moved"], state["traded_since"]
