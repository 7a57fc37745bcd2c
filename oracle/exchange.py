"""The oracle: takes the protocol's requests one at a time and answers each by the rules."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import date, datetime, timedelta
from decimal import getcontext, setcontext
from itertools import groupby
from operator import attrgetter
from typing import Any

from . import entry, fields
from .allocation import tiers
from .auction import auction
from .book import total
from .clock import Calendar, Clock, saturday_of
from .fields import BadRequest
from .market import Context, Market, Venue
from .messages import INTERRUPTIONS, Reply, Row, Unchecked
from .prices import ARITHMETIC, SIDES, format_price
from .readings import Readings, Split
from .rulebooks import RULEBOOKS
from .terms import terms
from .timeline import caveat
from .trace import Answer, Trace

MAX_CLOCK_STEP = timedelta(days=366)
NO_SPLIT: Split = {}


class Oracle:
    """The exchange. Its state is plain data, so `copy.deepcopy` gives one that goes on alone."""

    def __init__(
        self, readings: Mapping[str, str] | None = None, trace: Callable[[Clock], Trace] = Trace
    ) -> None:
        self.clock, self.readings = Clock(), Readings("price-time", dict(readings or {}))
        self.trace = trace(self.clock)
        self.context = Context(self.clock, self.readings, self.trace)
        self.venue: Venue[Any] | None = None
        self.markets: dict[str, Any] = {}

    def answer(self, request: Unchecked, split: Split = NO_SPLIT) -> Answer:
        """Answer one request. The oracle follows the engine's `split` of each member's fills."""
        answer = self.trace.answer = Answer({"events": []}, [], [])
        self.readings.split, self.readings.just_consulted, callers = split, {}, getcontext()
        setcontext(ARITHMETIC)
        try:
            self._dispatch(request)
        finally:
            setcontext(callers)
        return answer

    def _dispatch(self, request: Unchecked) -> None:
        op = request.get("op")
        if self.venue and op in ("new", "cancel", "amend"):
            self._order_entry(self.venue, op, request)
        elif op == "reset":
            self._reset(request)
        elif op == "auction":
            readings = replace(
                self.readings, rulebook=fields.one_of(request, "rulebook", RULEBOOKS)
            )
            auction(request, Context(self.clock, readings, self.trace))
        elif op == "terms":
            terms(request, self.context)
        elif self.venue is None:
            raise BadRequest(f"{op!r:.40} cannot come before a reset")
        elif op in INTERRUPTIONS:
            pass
        elif op == "book":
            self._book(fields.named(request, "symbol", self.markets))
        elif op == "depth":
            self._depth(fields.named(request, "symbol", self.markets))
        elif op == "clock":
            self._clock(self.venue, fields.moment(request, "time"))
        elif isinstance(op, str) and op in self.venue.ops:
            self.venue.ops[op](self.markets, request, self.context)
        else:
            raise BadRequest(f"{self.readings.rulebook} has no op {op!r:.40}")

    def _reset(self, request: Unchecked) -> None:
        self.venue = None
        rulebook = fields.named(request, "rulebook", RULEBOOKS)
        if rulebook.venue is None:
            raise BadRequest(f"{rulebook.id} has only the auction op")
        self.readings.rulebook, self.trace.unknown_terms = rulebook.id, {}
        if rulebook.venue.clockwork:
            self.clock.now = fields.moment(request, "time")
            self.clock.calendar = read_calendar(request)
            self._note_days_off(self.clock.now.date())
            if warning := caveat(rulebook.id):
                self.trace.note(warning)
        instruments = fields.objects(request, "instruments")
        self.markets = rulebook.venue.list_instruments(rulebook.era, instruments, self.context)
        if not instruments or len(self.markets) < len(instruments):
            raise BadRequest("'instruments' must list one or more, each with its own symbol")
        self.venue = rulebook.venue

    def _order_entry(self, venue: Venue[Any], op: str, request: Unchecked) -> None:
        id = fields.string(request, "id")
        market = self.markets.get(fields.string(request, "symbol"))
        if len(self.markets) > 1:
            self.trace.cite("core.symbols")
        if market is None:
            self.trace.reject(id, "core.symbols")
        elif op == "new":
            entry.new(venue, market, fields.order(request))
        elif op == "cancel":
            entry.cancel(venue, market, id)
        else:
            entry.amend(venue, market, id, fields.amendment(request, venue.amends_validity))

    def _book(self, market: Market) -> None:
        """List the book. Rows that share a `group` are simultaneous, and may come in any order."""
        self.trace.cite("core.book")
        book = self.trace.answer.expect = Reply(buy=[], sell=[])
        for side in SIDES:
            for group, tier in enumerate(tiers(market.book.queues[side])):
                for order in tier:
                    price = None if order.price is None else format_price(order.price)
                    row: Row = {"id": order.id, "price": price, "qty": order.qty}
                    book[side].append(row if len(tier) == 1 else row | {"group": group})

    def _depth(self, market: Market) -> None:
        self.trace.cite("core.depth")
        depth = self.trace.answer.expect = Reply(buy=[], sell=[])
        for side in SIDES:
            for price, level in groupby(market.book.queues[side], key=attrgetter("price")):
                shown = None if price is None else format_price(price)
                depth[side].append({"price": shown, "qty": total(level)})

    def _clock(self, venue: Venue[Any], until: datetime) -> None:
        clock, clockwork = self.clock, venue.clockwork
        if clockwork is None:
            raise BadRequest(f"{self.readings.rulebook} has no clock")
        if not clock.now <= until <= clock.now + MAX_CLOCK_STEP:
            raise BadRequest(f"'time' must be from {clock.now.isoformat()} to a year later")
        self._note_days_off(until.date())
        markets, has_run = list(self.markets.values()), False
        clock.is_moving = True
        while min(due := [clockwork.next_due(market) for market in markets]) <= until:
            clock.now, has_run = min(due), True
            clockwork.run_due(markets[due.index(clock.now)])
        clock.now, clock.is_moving = until, False
        for market in () if has_run else markets:
            clockwork.cite_waiting(market)

    def _note_days_off(self, last_day: date) -> None:
        """Record any weekend or holiday up to that day. The usual bells do not ring then."""
        today, holidays = self.clock.now.date(), self.clock.calendar.holidays
        if last_day >= saturday_of(today):
            self.trace.require_feature("weekends")
            self.trace.cite("core.weekend")
        if holidays:
            self.trace.cite_if("core.holiday", any(today <= day <= last_day for day in holidays))


def read_calendar(reset: Unchecked) -> Calendar:
    holidays = frozenset(fields.each(reset, "holidays", fields.day))
    closed = frozenset(fields.each(reset, "closed_holidays", fields.day))
    if not closed <= holidays:
        raise BadRequest("each of 'closed_holidays' must be one of 'holidays'")
    return Calendar(holidays, closed)
