"""A Tokyo issue through its day: execution conditions, order controls, bells and halts."""

from ..book import Order, Side
from ..market import Amendment, RefusedError
from ..prices import format_optional, format_price, parse_optional, parse_price
from ..tape import Message, Tape
from ..timetable import DAY, MINUTE, NEVER
from .closing import closing_auction
from .matching import Matcher
from .short_sales import ShortSaleRule
from .tables import Era

DISCLOSURE_SECONDS = 15 * MINUTE
_AMENDABLE = (None, "on-open", "on-close")  # the conditions that an amendment moves between


class Issue(Matcher):
    conditions = (None, "ioc", "on-open", "on-close", "funari")

    def __init__(self, tape: Tape, era: Era, spec: Message) -> None:
        super().__init__(tape, era, spec)
        self._opened = False  # this session has traded
        self._halted = False
        self._resume_at = NEVER
        self._last: int | None = None
        self._prices_today: set[int] = set()
        self.has_accounts = era.order_controls
        self._short_rule = ShortSaleRule(
            self.ladder, self.limits.base, restricted=spec.get("short_restricted", False)
        )

    # Orders (TSE-GUIDE Q5)

    def read_order(self, request: Message) -> Order:
        order = super().read_order(request)
        self._check_kind(order.side, order.price, order.condition)
        if request.get("short_sale") and self.era.order_controls:
            order.short = True
            self._check_short_sale(order.side, order.price, order.condition)
        return order

    def _check_short_sale(self, side: Side, price: int | None, condition: str | None) -> None:
        if side is self.buys or condition == "funari" or not self._may_sell_short(price):
            raise RefusedError("the price rule for short sales forbids it")

    def _may_sell_short(self, price: int | None) -> bool:
        return self._short_rule.allows(price, opened=self._opened)

    def _check_kind(self, side: Side, price: int | None, condition: str | None) -> None:
        if condition == "funari" and price is None:
            raise RefusedError("a Funari order needs a price")
        if (price is None or condition == "funari") and self.limits.bans_market_orders(side.sign):
            raise RefusedError("market orders are banned for this new listing")

    def check_amendment(self, order: Order, amended: Amendment) -> None:
        if amended.qty > order.qty:
            raise RefusedError("a quantity cannot be increased")
        if amended.condition != order.condition:
            if self.bell.phase == "pre-close":
                raise RefusedError("a condition cannot be changed during pre-closing")  # Q27
            if order.condition not in _AMENDABLE or amended.condition not in _AMENDABLE:
                raise RefusedError("no such change of condition")
            if amended.condition == "on-open" and self._opened:
                raise RefusedError("the session has opened")
        if amended.price != order.price:
            self._check_kind(order.side, amended.price, amended.condition)
            if order.short:
                self._check_short_sale(order.side, amended.price, amended.condition)

    def mass_cancel(self, request: Message) -> None:
        """JPX-FAQ 16561."""
        self.require_open()
        side = self.buys if request["side"] == "buy" else self.sells
        rank, account = self.valid_price(request["price"]) * side.sign, request["stp_account"]
        self.tape.accept(request["id"])
        for order in [order for order in side if order.rank >= rank and order.account == account]:
            if order.id in self.live:  # an Itayose between two cancels may have filled it
                self.lapse(order)
                self.book_changed()

    def keeps_place(self, order: Order, amended: Amendment) -> bool:
        same_book = (order.condition == "on-close") == (amended.condition == "on-close")
        return same_book and super().keeps_place(order, amended)

    def enter(self, order: Order) -> None:
        condition, trading = order.condition, self.phase == "continuous"
        if (condition == "ioc" and not trading) or (condition == "on-open" and self._opened):
            self.lapse(order)  # void-order=lapses
        elif self.bell.phase == "pre-close":
            self._join_close(order)
        elif condition == "on-close":
            pass  # live, but out of the book until the close
        elif trading and self.quote is None and not self.gathering:
            self._enter_zaraba(order)
        else:
            order.side.add(order)
            if condition == "ioc":
                if not self.held_by_quote():
                    self.itayose()
                if order.id in self.live:
                    self.lapse(order)

    def _enter_zaraba(self, order: Order) -> None:
        stopped = self.zaraba(order)
        if not order.qty:
            return
        if order.condition == "ioc":
            self.lapse(order)
            return
        order.side.add(order)
        if stopped:
            self.show_quote("sequential", *stopped)

    def book_changed(self) -> None:
        if self.phase == "continuous":
            self.review()

    def traded(self, price: int) -> None:
        self.centre = self._last = price
        self._prices_today.add(price)
        self._short_rule.see_trade(price)
        if not self._opened:
            self._opened = True
            self._lapse_conditional("on-open")
            if self.limits.unpriced:
                self._apply_first_price(price)

    def _lapse_conditional(self, *conditions: str) -> None:
        self.lapse_all(order for order in self.live.values() if order.condition in conditions)

    def _apply_first_price(self, price: int) -> None:
        """TSE-GUIDE Q29."""
        self.limits.set_first_price(price)
        self.lower, self.upper = self.limits.for_orders()
        for order in list(self.live.values()):
            if order.price is None or self.lower <= order.price <= self.upper:
                continue
            if (order.price > self.upper) == (order.side is self.buys):
                # Only an on-close order: in the book, one priced so well has just been filled.
                order.price = self.limits.limit(order.side.sign)
            else:
                self.lapse(order)

    # Halts (TSE-GUIDE Q30)

    def halt(self, *, disclosed: bool) -> None:
        self._halted = self.gathering = True
        self._resume_at = self.tape.now + DISCLOSURE_SECONDS if disclosed else NEVER
        self.clear_quote()
        self._publish_phase()

    def _publish_phase(self) -> None:
        phase = self.bell.phase
        self.set_phase("halted" if self._halted and phase in ("continuous", "pre-close") else phase)

    # The clock

    def timer(self) -> int:
        if self.quote is not None and self.phase == "continuous":
            return self.quote.due
        return self._resume_at

    def on_timer(self) -> None:
        if self.quote is not None:
            self.renew_quote(self.quote)
        else:
            self._halted, self._resume_at = False, NEVER
            self._publish_phase()
            self.book_changed()

    def on_bell(self) -> None:
        self._publish_phase()
        phase, day = self.bell.phase, self.tape.now // DAY
        if phase == "pre-open":
            self._opened, self.gathering = False, True
            if day != self.limits.day:
                self.limits.begin_day(day)
                self.lower, self.upper = self.limits.for_orders()
                self.centre = self.limits.base
                self._short_rule.begin_day(self.limits.base)
        elif phase == "continuous":
            self.book_changed()
        elif phase == "pre-close":
            self._lapse_forbidden_short_sales()
            self._admit_closing_orders()
        else:
            self._close(afternoon=self.bell.session == "day")

    def _lapse_forbidden_short_sales(self) -> None:
        """Those that have waited for the close are checked again as they join the book."""
        waiting = (order for order in self.live.values() if order.short and order.level is None)
        self.lapse_all(order for order in waiting if not self._may_sell_short(order.price))

    def _admit_closing_orders(self) -> None:
        for order in self.live.values():
            if order.condition in ("on-close", "funari") and not order.closing:
                order.side.remove(order)
                self._join_close(order)

    def _join_close(self, order: Order) -> None:
        if order.condition == "funari":
            order.price = None
        order.closing = True
        order.side.add(order)

    def _close(self, *, afternoon: bool) -> None:
        quiet_day = self._last is None
        self._admit_closing_orders()
        if not self._halted:
            closing_auction(self, afternoon=afternoon)
        if afternoon:
            self._end_day(quiet_day=quiet_day)
            self.lapse_all(self.live.values())
        else:
            self._lapse_conditional("on-close", "funari")
        self.clear_quote()

    def _end_day(self, *, quiet_day: bool) -> None:
        final = self._last if self.quote is None else self.centre
        pinned = 0
        if quiet_day and final is not None and not self.limits.unpriced:
            for side in (self.buys, self.sells):
                if final == self.limits.limit(side.sign) and side.depth(final):
                    pinned = side.sign
        self.limits.end_day(final, self._last, pinned, self._prices_today)
        self._short_rule.end_day()
        self._last, self._prices_today = None, set()
        self._halted, self._resume_at = False, NEVER

    # Snapshots

    def save(self) -> Message:
        return super().save() | {
            "opened": self._opened,
            "halted": self._halted,
            "resume_at": self._resume_at,
            "last": format_optional(self._last),
            "prices_today": [format_price(price) for price in sorted(self._prices_today)],
            "short_rule": self._short_rule.save(),
        }

    def load(self, state: Message) -> None:
        super().load(state)
        self._opened = state["opened"]
        self._halted, self._resume_at = state["halted"], state["resume_at"]
        self._last = parse_optional(state["last"])
        self._prices_today = {parse_price(text) for text in state["prices_today"]}
        self._short_rule.load(state["short_rule"])
