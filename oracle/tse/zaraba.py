"""Zaraba in Tokyo: each trade within one interval of the last, and no run of them past two."""

from .. import self_trade
from ..allocation import cross, tiers
from ..book import Order, total
from ..continuous import next_price, trade_with_best
from ..open_points import tokyo
from ..prices import OPPOSITE, Band, Price, Side, beyond
from . import undefined
from .bands import (
    one_minute_band,
    one_order_band,
    renewal_band,
    sequential_band,
    sequential_base_binds,
)
from .display import show_quote
from .prevention import note_exemption, own_orders
from .quotes import review
from .special_quote import raise_special_quote
from .stock import SequentialBase, Stock


def sweep(stock: Stock, order: Order) -> Price:
    """Trade as far as the bands allow (TSE-GUIDE Q13, Q18, Q23). Returns the price before."""
    trace, before, own = stock.trace, stock.today.centre, own_orders(stock, order)
    has_an_account = order.stp_account is not None and bool(stock.era.has_member_functions)
    if has_an_account:
        note_exemption(stock, order, own)
        undefined.check_prevention(stock, order, own)
    if own:
        self_trade.check_on_arrival(stock, order, own)
    while (price := next_price(stock, order)) is not None:
        if trace.cite_if("tse.renewal-interval", price not in renewal_band(stock)):
            break
        undefined.check_run(stock, before, minute := one_minute_band(stock))
        if trace.check("tse.sequential-one-order", price not in one_order_band(stock, before)):
            break
        if minute and trace.check("tse.sequential-one-minute", price not in minute):
            break
        first = stock.book.queues[OPPOSITE[order.side]][0]
        if has_an_account and trace.check("core.self-trade", first in own):
            undefined.check_overlap(stock, order, first)
            self_trade.prevent(stock, order, first)
            continue
        trade_with_first_tier(stock, order, price)
        stock.record_trade(price)
        if not sequential_base_binds(stock):
            stock.today.sequential_base = SequentialBase(price, stock.clock.now)
    return before


def trade_with_first_tier(stock: Stock, order: Order, price: Price) -> None:
    """Trade with the best order, or with the simultaneous orders left from the open (Q17)."""
    resting = OPPOSITE[order.side]
    tier = next(tiers(stock.book.queues[resting]))
    if len(tier) == 1:
        trade_with_best(stock, order, price)
    else:
        stock.trace.cite("itayose.simultaneous")
        cross(stock, price, min(order.qty, total(tier)), {order.side: [[order]], resting: [tier]})


def rest_and_quote(stock: Stock, order: Order, before: Price) -> None:
    """Rest what is left of an order, a market order too (Q21), and raise any quote that is due."""
    stock.trace.cite("tse.market-waits" if order.price is None else "core.limit")
    stopped_at = next_price(stock, order)
    stock.book.add(order)
    allowed = renewal_band(stock)
    if stopped_at is not None and stopped_at in allowed:
        run = sequential_band(stock, before)
        show_sequential_quote(stock, "buy" if stopped_at > run.high else "sell", run, before)
    elif stock.trace.check(
        "tse.special-quote", stock.presses_past(order.side, allowed.edge(order.side))
    ):
        undefined.check_run(stock, before, one_minute_band(stock))
        run = sequential_band(stock, before)
        if sequential_comes_first(stock, order.side, run, allowed, stopped_at is not None):
            show_sequential_quote(stock, order.side, run, before)
        else:
            raise_special_quote(stock)
    elif stopped_at is not None:
        undefined.mark_stopped_order_without_quote(stock)


def sequential_comes_first(
    stock: Stock, side: Side, run: Band, allowed: Band, crossed: bool
) -> bool:
    """Whether a sequential quote is shown where a special quote could be too."""
    bound = run.edge(side)
    if beyond(side, bound, allowed.edge(side)) or bound == stock.limits.edge(side):
        return False
    return tokyo.COMPETING_QUOTES.choose(
        stock.readings,
        {"sequential-if-crossed": crossed, "sequential": True, "special": False},
    )


def show_sequential_quote(stock: Stock, side: Side, run: Band, before: Price) -> None:
    """Show a sequential trade quote at the bound, two intervals from its base (Q23)."""
    by_one_order = run.edge(side) == one_order_band(stock, before).edge(side)
    stock.trace.cite("tse.sequential-one-order" if by_one_order else "tse.sequential-one-minute")
    show_quote(stock, "sequential", side, run.edge(side))
    if not stock.presses_past(side, run.edge(side)):
        undefined.mark_tradable_sequential_quote(stock)
        review(stock)
