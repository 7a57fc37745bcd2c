"""Trading by Itayose: at an open, under a quote and at a close (TSE-GUIDE Q11, Q12)."""

from collections.abc import Iterable

from ..allocation import by_priority, cross, rank_members, tiers, volume_at
from ..book import Order
from ..ladder import Decision
from ..prices import Band, Price, Side, beyond
from ..three_conditions import three_conditions
from .bands import daily_limits, renewal_band
from .display import remove_quote
from .stock import Stock


def decide(stock: Stock, centre: Price) -> Decision:
    return three_conditions(stock.book, centre, stock.ticks, stock.limits, stock.readings)


def price_within(stock: Stock, band: Band, centre: Price) -> Price | None:
    """The Itayose price, if there is one and it lies in `band`."""
    price = decide(stock, centre).price
    return price if price is not None and price in band else None


def try_itayose(stock: Stock, band: Band, centre: Price) -> Price | None:
    """Hold an Itayose as far as its price, and return that if it lies in `band` (Q18)."""
    price = stock.trace.record(decide(stock, centre))
    if price is None:
        return None
    if stock.today.listing:
        stock.trace.cite("tse.listing-trade-range")
    return None if stock.trace.cite_if("tse.renewal-interval", price not in band) else price


def trade_within_interval(stock: Stock, rule: str) -> bool:
    """Trade by Itayose within one interval of the centre, and return whether there was a price."""
    price = try_itayose(stock, renewal_band(stock), stock.today.book_centre)
    if not stock.trace.cite_if(rule, price is not None) or price is None:
        return False
    execute(stock, price)
    return True


def execute(
    stock: Stock, price: Price, ranked: dict[Side, Iterable[list[Order]]] | None = None
) -> None:
    """Trade all that can trade at `price`, in priority order unless another ranking is given."""
    if stock.today.simultaneous_batch is not None:
        stock.trace.cite("itayose.simultaneous")
        rank_simultaneous_orders(stock)
    cross(stock, price, volume_at(stock, price), ranked or by_priority(stock, price))
    stock.record_trade(price)
    stock.today.sequential_base = stock.today.simultaneous_batch = None
    remove_quote(stock)
    stock.today.opened = True
    stock.lapse_waiting(stock.with_condition("on-open"), "tse.on-open")
    if stock.today.listing:
        apply_limits_to_first_price(stock, price)


def rank_simultaneous_orders(stock: Stock) -> None:
    """Rank the members at every price, as the first trade ends the batch (Q16)."""
    for queue in stock.book.queues.values():
        for tier in tiers(queue):
            if tier[0].turn == stock.today.simultaneous_batch:
                rank_members(tier)


def apply_limits_to_first_price(stock: Stock, price: Price) -> None:
    """Set a new listing's daily limits around its first price (Q29).

    A buy above them or a sell below moves to the limit. A buy below them or a sell above lapses.
    """
    stock.trace.cite("tse.listing-first-price")
    stock.today.listing = None
    stock.today.limits = daily_limits(stock, price)
    for order in list(stock.live.values()):
        if order.price is not None and order.price not in stock.limits:
            limit = stock.limits.edge(order.side)
            if beyond(order.side, order.price, limit):
                # The Itayose filled all such orders in the book: this one waits for the close.
                order.price = limit
            else:
                stock.lapse_waiting([order], "tse.listing-first-price")
