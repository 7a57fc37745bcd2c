"""What is special about a new listing until its first price (TSE-GUIDE Q29, TSE-LISTING)."""

from dataclasses import replace
from datetime import date, timedelta

from ..book import Order
from ..open_points import tokyo
from ..prices import Price, Side
from .bands import interval, trading_band
from .stock import RENEWAL_TIME, Listing, Stock

FULL_BAN_FROM = date(2023, 6, 26)


def is_banned(stock: Stock, order: Order) -> bool:
    if order.type == "market":
        return bans_market_orders(stock, order.side)
    if order.condition == "funari" and bans_market_orders(stock, order.side):
        return stock.readings[tokyo.LISTING_FUNARI] == "rejected"
    return False


def bans_market_orders(stock: Stock, side: Side) -> bool:
    """Whether market orders are banned, as they are until the day of the first price ends.

    Before the full ban, only buys were, and only after the day of listing (TSE-BAN).
    """
    days = stock.today.days_listed
    if days is None:
        return False
    return stock.clock.now.date() >= FULL_BAN_FROM or (side == "buy" and days > 0)


def step_target(stock: Stock, side: Side) -> Price | None:
    """Where the listing's own step takes a quote, unless the interval has overtaken it (2(2))."""
    step, centre = stock.today.listing and stock.today.listing.step, stock.today.book_centre
    if side == "sell" or not step or step <= interval(stock, centre):
        return None
    return trading_band(stock, centre, centre + step).high


def renewal_time(stock: Stock, side: Side, price: Price) -> timedelta:
    listing = stock.today.listing
    if listing is None or side == "sell":
        return RENEWAL_TIME
    own, step, usual = listing.renewal_time, listing.step, interval(stock, price)
    if step is None or step > usual:
        return own
    if step < usual:
        return RENEWAL_TIME
    return tokyo.LISTING_STEP_TIE.choose(stock.readings, {"step": own, "interval": RENEWAL_TIME})


def for_another_day(stock: Stock, listing: Listing) -> Listing:
    """The next day's terms: a step of 5% of the new base price, rounded up to its tick (2(2))."""
    if listing.step is None:
        return listing
    tick = stock.ticks.size(stock.today.base)
    whole_ticks, rest = divmod(stock.today.base / 20, tick)
    return replace(listing, step=(whole_ticks + bool(rest)) * tick)
