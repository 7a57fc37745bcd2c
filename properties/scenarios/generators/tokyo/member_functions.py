"""Moves for Tokyo's short sales, self-trade prevention and mass cancel."""

from itayose.oracle.messages import Request
from itayose.oracle.prices import OPPOSITE, SIDES, Side, format_price
from itayose.oracle.tse.bands import renewal_band
from itayose.oracle.tse.stock import Stock

from ..base import SIGN, STP_TYPES
from ..trading_day import SECOND, DayGenerator

Day = DayGenerator[Stock]
MAX_STEPS_TO_THE_TRIGGER = 12


def short_after_ticks(gen: Day) -> None:
    """Trades up, down or level, and a short at the last of them."""
    stock = gen.some_market()
    gen.reach_phase(stock, "continuous")
    gen.clear_book(stock)
    for _ in range(2):
        ticks = gen.pick((-1, 0, 0, 0, 1, 1))
        gen.trade_at(stock, gen.step_from(stock, stock.today.last_or_base, ticks), swept=0.3)
    if not stock.is_new_listing:
        gen.new(stock, "sell", stock.today.last_or_base, stock.lot, short_sale=True)


def sell_short(gen: Day) -> None:
    """Around the price that decides: a new order of any kind, or an amendment."""
    stock = gen.some_market()
    if stock.is_new_listing:
        return
    by_uptick = stock.today.is_short_restricted or gen.chance(0.4)
    mark = stock.today.last_or_base if by_uptick else stock.short_trigger
    price = gen.step_from(stock, mark, gen.pick((-1, 0, 0, 1)))
    shorts = [order for order in stock.live.values() if order.is_short]
    if shorts and "amend" in gen.features and gen.chance(0.25):
        request: Request = {"op": "amend", "id": gen.pick(shorts).id, "symbol": stock.symbol}
        to_market = {"amend-type", "market"} <= {*gen.features} and gen.chance(0.2)
        return gen.send(
            request | ({"type": "market"} if to_market else {"price": format_price(price)})
        )
    condition, at_market = gen.some_kind()
    price_or_none = None if at_market else price
    gen.new(stock, "sell", price_or_none, stock.lot, condition=condition, short_sale=True)


def fall_to_trigger(gen: Day) -> None:
    """Trade down to it, or to a tick above it. Then sell short, that session or the next."""
    stock = gen.some_market()
    gen.reach_phase(stock, "continuous")
    gen.clear_book(stock)
    target = stock.limits.nearest(gen.step_from(stock, stock.short_trigger, gen.pick((0, 0, 1))))
    if gen.chance(0.5) and stock.today.last_or_base > target:
        # Or by a quote, which takes fewer orders.
        gen.trade_at(stock, target, "sell", swept=0)
        gen.move_clock(gen.now + SECOND * 3600)
    for _ in range(MAX_STEPS_TO_THE_TRIGGER):
        if stock.today.last_or_base <= target or stock.today.quote or stock.phase != "continuous":
            break
        gen.trade_at(stock, renewal_band(stock).nearest(target), "buy", swept=0)
        gen.move_clock(max([gen.now, *gen.timers(stock)]) + SECOND)
    if "multi-day" in gen.features and gen.chance(0.25):
        gen.reach_phase(stock, "closed")
        gen.reach_phase(stock, "continuous")
    for _ in range(2):
        sell_short(gen)


def short_into_close(gen: Day) -> None:
    """An on-close short that passes as it is entered, and then a trade on either side of it."""
    stock = gen.some_market()
    gen.reach_phase_before(stock, "pre-close")
    gen.clear_book(stock)
    gen.pair()
    if not stock.is_new_listing:
        price = gen.step_from(stock, stock.today.last_or_base, 1)
        gen.new(stock, "sell", price, stock.lot, condition="on-close", short_sale=True)
        for _ in range(gen.between(1, 2)):
            gen.trade_at(stock, gen.step_from(stock, price, gen.between(0, 1)))
        gen.reach_phase(stock, "pre-close")


def meet_own_orders(gen: Day) -> None:
    """An account's orders among others', and one of its own that reaches some of them."""
    stock, side = gen.some_market(), gen.pick(SIDES)
    kind = gen.pick(STP_TYPES)
    own = {"stp_account": "acct-R", "stp": gen.pick(STP_TYPES)}
    if not stock.today.opened and gen.chance(0.6):
        gen.reach_phase(stock, "continuous")
        gen.pair()
    for _ in range(gen.between(1, 4)):
        price = gen.step_from(stock, stock.today.book_centre, SIGN[side] * gen.between(0, 1))
        is_own = gen.chance(0.5)
        # The order that is to go is the smaller, where all readings agree on how much goes.
        lots = gen.between(4, 6) if is_own and kind == "cancel-new" else 1
        gen.new(stock, OPPOSITE[side], price, lots * stock.lot, **own if is_own else {})
    if stock.today.trades_by_itayose and gen.chance(0.7):
        gen.reach_phase(stock, "continuous")
        gen.new(stock, side, gen.step_from(stock, stock.today.book_centre, SIGN[side]), stock.lot)
    price = gen.step_from(stock, stock.today.book_centre, SIGN[side])
    gen.new(stock, side, price, gen.between(1, 4) * stock.lot, **own | {"stp": kind})


def wait_for_the_close(gen: Day) -> None:
    """An account's order of each kind that rests, asked for once the close has changed it."""
    stock, side = gen.some_market(), gen.pick(SIDES)
    gen.reach_phase_before(stock, "pre-close")
    for kind in gen.resting_kinds():
        price = gen.step_from(stock, stock.today.book_centre, -SIGN[side] * gen.between(1, 3))
        gen.new_of_kind(kind, stock, side, price, stock.lot, stp_account="acct-P")
    gen.reach_phase(stock, "pre-close")
    mass_cancel(gen, stock, side)


def mass_cancel(gen: Day, stock: Stock | None = None, side: Side | None = None) -> None:
    stock, side = stock or gen.some_market(), side or gen.pick(SIDES)
    for _ in range(gen.between(1, 4)):
        terms = {"stp_account": gen.pick(("acct-P", "acct-P", "acct-Q"))}
        at = side if gen.chance(0.8) else OPPOSITE[side]
        price = gen.step_from(stock, stock.today.book_centre, -SIGN[at] * gen.between(1, 3))
        at_market = gen.market_orders and stock.phase == "pre-open" and gen.chance(0.2)
        gen.new(stock, at, None if at_market else price, gen.some_qty(stock), **terms)
    price = gen.step_from(stock, stock.today.book_centre, -SIGN[side] * gen.between(1, 3))
    if stock.phase != "closed" and price in stock.limits:
        named: Request = {"id": gen.next_id(), "symbol": stock.symbol}
        scope: Request = {"side": side, "price": format_price(price), "stp_account": "acct-P"}
        gen.send({"op": "mass-cancel", **named, **scope})
