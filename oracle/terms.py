"""The `terms` op: an instrument's tick at a price, and its daily limits, with no state."""

from dataclasses import replace
from datetime import datetime, time

from . import fields
from .clock import Clock
from .market import Context
from .messages import Unchecked
from .prices import format_price
from .rulebooks import RULEBOOKS
from .timeline import TIMELINE
from .trace import Trace
from .tse.stock import Stock

WITH_TABLES = {id: book for id, book in RULEBOOKS.items() if book.era and book.venue}


def terms(request: Unchecked, context: Context) -> None:
    """Answer as for an instrument that is listed on an ordinary morning."""
    rulebook = fields.named(request, "rulebook", WITH_TABLES)
    assert rulebook.venue is not None
    instrument = {**fields.one_object(request, "instrument"), "symbol": "the instrument"}
    clock = Clock(datetime.combine(TIMELINE[rulebook.id].quiet_monday, time(10)))
    listing = Trace(clock)
    (market,) = rulebook.venue.list_instruments(
        rulebook.era,
        [instrument],
        Context(clock, replace(context.readings, rulebook=rulebook.id), listing),
    ).values()
    price = fields.optional_price(request, "price")
    price = price or fields.positive(instrument, "reference_price")

    trace, limits = context.trace, market.limits
    trace.cite(market.tick_rule, limit_rule(market))
    trace.answer.needs, trace.answer.notes = listing.answer.needs, listing.answer.notes
    if listing.answer.undefined or listing.unknown_terms.keys() & {"limit_base", "limit_widths"}:
        trace.mark_uncompared()
    trace.answer.expect = {
        "tick": format_price(market.ticks.size(price)),
        "lower_limit": format_price(limits.low),
        "upper_limit": format_price(limits.high) if limits.high.is_finite() else None,
    }


def limit_rule(market: object) -> str:
    if not isinstance(market, Stock):
        return "ose.price-limit"
    if market.today.listing:
        return "tse.listing-order-range"
    return "tse.announced-limits" if market.has_announced_limits else "tse.daily-limit"
