"""What no source fixes in Tokyo, in the order of "Undefined" in docs/tokyo.md.

These functions only mark a scenario as undefined. The rules call them, and go on with a guess.
"""

from datetime import date

from .. import self_trade
from ..allocation import tiers
from ..book import Order
from ..ladder import ladder
from ..prices import OPPOSITE, Band, Price, Side
from . import listing
from .bands import ONE_YEN, one_minute_band, renewal_band, sequential_band
from .prevention import own_orders
from .stock import Quote, Stock
from .timetable import is_in_closing_window

EARLIEST_BAN_SEEN = date(2023, 3, 23)
CONDITIONS_SEEN_AMENDED = {None, "on-open", "on-close"}
CAUSE_GOES = "a sequential quote's cause goes, and nothing trades"


def mark(stock: Stock, reason: str, applies: object = True) -> bool:
    """Mark the scenario as undefined if the reason applies, and return whether it does."""
    if applies:
        stock.trace.mark_undefined(reason)
    return bool(applies)


# Amendments. The oracle rejects each of these, under the rule returned.


def refuse_new_type(stock: Stock, order: Order, amended: Order) -> str | None:
    if order.condition == "funari" and order.price is None and amended.price is not None:
        mark(stock, "a Funari order that has become a market order is given a price")
        return "tse.funari"
    stock.trace.require_feature("amend-type")
    is_odd = (amended.type, amended.price is None) not in (("limit", False), ("market", True))
    reason = "an amendment's type and price do not go together"
    return "core.order-kind" if mark(stock, reason, is_odd) else None


def refuse_new_condition(stock: Stock, order: Order, amended: Order) -> str | None:
    is_void = amended.condition == "on-open" and stock.today.opened
    is_unseen = is_void or not {order.condition, amended.condition} <= CONDITIONS_SEEN_AMENDED
    reason = "a condition is amended in a way that has not been seen"
    return "tse.amend-condition" if mark(stock, reason, is_unseen) else None


# Halts


def check_halt(stock: Stock) -> None:
    phase = stock.schedule.last.phase
    if phase in ("pre-close", "closed"):
        mark(stock, "a halt begins during pre-closing or outside order hours")
    if phase == "pre-open" and stock.today.suspended_quote:
        mark(stock, "a halt begins while a quote is suspended over lunch")


def check_resumption(stock: Stock) -> None:
    if stock.schedule.last.phase == "pre-close" or stock.clock.now == stock.schedule.next.time:
        mark(stock, "a halt ends at a bell or during pre-closing")


# A new listing


def check_closing_trade(stock: Stock) -> None:
    terms = stock.today.listing
    if terms and (terms.step or stock.schedule.last.session.name != "morning"):
        mark(stock, "a new listing could take its first price at a close")


def note_listing_step(stock: Stock) -> None:
    if stock.today.listing and stock.today.listing.step:
        stock.trace.note(
            f"{stock.symbol}: this is a listing in which nobody intervenes. TSE may leave the step "
            "for the usual interval at its discretion, and often does so several moves early"
        )


def check_listing_step(stock: Stock, side: Side, price: Price) -> None:
    """Mark a listing's step that TSE may replace by the usual interval (TSE-BAN 3(1))."""
    if listing.step_target(stock, side) and stock.book.accepting(OPPOSITE[side], price):
        if not stock.presses_past(side, price):
            mark(stock, "a new listing's step reaches the price that clears")


def check_listing_quote(stock: Stock) -> None:
    if stock.today.centre != stock.today.base:
        mark(stock, "an order raises a new listing's quote again", not stock.clock.is_moving)
    elif not stock.ticks.holds(stock.today.base):
        mark(stock, "a new listing's quote would stand at an off-tick price")


def check_listing_ban(stock: Stock, order: Order) -> None:
    if order.type == "market" or order.condition == "funari":
        is_banned = listing.bans_market_orders(stock, order.side)
        if is_banned and stock.clock.now.date() < EARLIEST_BAN_SEEN:
            mark(stock, "a new listing may or may not have banned market buys then")


# Sequential quotes. Q23 covers only a cross inside the range, and pressure beyond it.


def check_standing_quote(stock: Stock, quote: Quote) -> None:
    if quote.kind != "sequential":
        return
    if not stock.presses_past(quote.side, quote.price):
        mark(stock, CAUSE_GOES)
    elif not any(level.volume for level in ladder(stock.book, [quote.price])):
        edge = renewal_band(stock).edge(quote.side)
        mark(stock, CAUSE_GOES, not stock.presses_past(quote.side, edge))


def mark_sequential_quote_without_cause(stock: Stock) -> None:
    mark(stock, CAUSE_GOES)


def mark_tradable_sequential_quote(stock: Stock) -> None:
    mark(stock, "an order raises a sequential quote that it could trade at")


def mark_stopped_order_without_quote(stock: Stock) -> None:
    mark(stock, "an order stopped by the renewal interval raises no quote")


# Frozen quotes


def check_frozen_quote(stock: Stock, price: Price, edge: Price) -> None:
    if price == edge != stock.today.book_centre:
        mark(stock, "a frozen quote would stand at an order on the band's edge")
    if not stock.ticks.holds(price):
        mark(stock, "a frozen quote would stand at an off-tick base price")


# The next day


def check_morning(stock: Stock) -> None:
    """Check the day that has just replaced yesterday, before its base price is adjusted."""
    today, day = stock.today, stock.clock.now.date()
    mark(stock, "a halt with no disclosure reaches the next day", today.follows_a_halt)
    if day in stock.ex_rights:
        reason = "an issue goes ex-rights while its limit is on the way to widen"
        mark(stock, reason, today.pinned or today.widened)
    elif dividend := stock.dividends.get(day):
        mark(
            stock, "a dividend leaves the base price below one yen", today.base - dividend < ONE_YEN
        )
    if stock.product == "etf" and stock.has_announced_limits:
        mark(stock, "an ETF's announced limit may or may not be a widened one")


def check_widening(stock: Stock, side: Side) -> None:
    mark(stock, "both daily limits are due to be widened", stock.today.widened not in (None, side))
    mark(stock, "a REIT's limit is due to be widened", stock.product == "reit")


def check_first_morning(stock: Stock, day: date) -> None:
    if day in stock.dividends or day in stock.ex_rights:
        mark(stock, "the first day to open is an ex-date")


# Instruments


def check_instrument(stock: Stock, has_first_day_terms: bool) -> None:
    if stock.product in ("etf", "reit") and stock.today.listing:
        mark(stock, "an ETF or a REIT is a new listing")
    if stock.product == "etf" and stock.era.one_unit_ticks and 1 < stock.lot < 10:
        mark(stock, "an ETF has a lot from 2 to 9")
    if stock.phase == "closed" and stock.schedule.next.day != stock.clock.now.date():
        reason = "terms for the first day come with a reset on a day that has ended"
        mark(stock, reason, has_first_day_terms)


# Short sales


def check_short_sale(stock: Stock, order: Order) -> bool:
    """Mark a short sale that the rule may not reach at all, and return whether it is one."""
    reason = "a short sale is a buy, or is in a new listing"
    return mark(stock, reason, order.side == "buy" or stock.is_new_listing)


def check_short_price(stock: Stock, price: Price) -> None:
    today, last = stock.today, stock.today.last_or_base
    if not today.is_short_restricted:
        return
    if today.quote and min(last, today.quote.price) <= price <= max(last, today.quote.price):
        mark(stock, "a short sale is priced between the last trade and a quote")


def check_refused_short(stock: Stock, order: Order, before: Order | None) -> None:
    waits_for_close = order.condition == "on-close" and stock.schedule.last.phase != "pre-close"
    if waits_for_close or (before and before.price == order.price):
        mark(stock, "a short sale may or may not have its price checked at this point")


def check_lapsing_short(stock: Stock) -> None:
    if stock.schedule.last.phase != "pre-close":
        mark(stock, "a short sale would fail at the morning close")


# Self-trade prevention


def check_prevention(stock: Stock, order: Order, own: list[Order]) -> None:
    exempt = [resting for resting in self_trade.own_orders(stock, order) if resting not in own]
    if exempt and any([order] in tiers(stock.book.queues[order.side]) for order in exempt):
        mark(stock, "an account meets the last simultaneous order at a price")
    if own:
        check_run(stock, stock.today.centre, one_minute_band(stock))
        near = renewal_band(stock).within(sequential_band(stock, stock.today.centre))
        if any(resting.price is None or resting.price not in near for resting in own):
            mark(stock, "an account's own order lies beyond the renewal interval")
        for resting in own if order.stp == "cancel-old" else own[:1]:
            check_overlap(stock, order, resting)


def check_overlap(stock: Stock, incoming: Order, resting: Order) -> None:
    goes, stays = (resting, incoming) if incoming.stp == "cancel-old" else (incoming, resting)
    mark(stock, "self-trade prevention may or may not take the whole order", goes.qty > stays.qty)


def check_amended_account(stock: Stock, amended: Order) -> None:
    if own_orders(stock, amended) and not stock.today.trades_by_itayose:
        mark(stock, "an amendment may or may not set off self-trade prevention")


# A mass cancel


def check_mass_cancel(stock: Stock, price: Price, named: list[Order]) -> None:
    check_closing_window(stock)
    if stock.phase == "closed" or price not in stock.limits or not stock.ticks.holds(price):
        mark(stock, "a mass cancel comes at a time, or a price, at which no order could")
    if any(order in stock.off_book_orders for order in named):
        mark(stock, "a mass cancel may or may not reach an on-close order")
    if len(named) > 1 and stock.phase == "continuous" and stock.today.trades_by_itayose:
        mark(stock, "an Itayose may or may not be tried in the middle of a mass cancel")
    if not named:
        stock.trace.mark_uncompared()


# The random close


def check_closing_window(stock: Stock) -> None:
    if stock.era.has_random_close and is_in_closing_window(stock):
        mark(stock, "an order comes inside the window of a random close")


# Zaraba from a withdrawn quote


def check_run(stock: Stock, before_order: Price, minute: Band | None) -> None:
    if minute and before_order not in minute:
        mark(stock, "a withdrawn quote lies beyond the sequential bound")
