"""Moves for Tokyo's short sales, self-trade prevention and mass cancel."""

from itayose.oracle.messages import Request
from itayose.oracle.prices import OPPOSITE, SIDES, Side, format_price
from itayose.oracle.tse.bands import renewal_band
from itayose.oracle.tse.stock import Stock

from .moves import SIGN, STP_TYPES, Move
from .trading_day import SECOND, SessionFlow

MOST_STEPS_TO_THE_TRIGGER = 12


class MemberFunctions:
    def __init__(self, flow: SessionFlow[Stock]) -> None:
        self._flow = flow

    def moves(self) -> dict[Move, float]:
        flow = self._flow
        chosen = flow.some_of(("short-sale", "self-trade", "mass-cancel"))
        if {"self-trade", "mass-cancel"} & {*chosen} and flow.chance(0.3):
            flow.accounts = "PQ"
        return (self.short_sales() if "short-sale" in chosen else {}) | {
            self.meet_own_orders: 2 * ("self-trade" in chosen),
            flow.single_out_some_order: 2 * bool(flow.accounts),
            self.mass_cancel: 1.5 * ("mass-cancel" in chosen),
        }

    def accounts(self) -> dict[Move, float]:
        flow = self._flow
        prevents, cancels = ("self-trade" in flow.features), ("mass-cancel" in flow.features)
        flow.accounts = "PQ" if (prevents or cancels) and flow.chance(0.6) else ""
        return {
            self.meet_own_orders: 5 * prevents,
            self.mass_cancel: 2 * cancels,
            flow.single_out_some_order: 4 * bool(flow.accounts),
            self.wait_for_the_close: 1.5 * cancels,
        }

    def short_sales(self) -> dict[Move, float]:
        return {
            self.sell_short: 4,
            self.short_after_ticks: 2.5,
            self.fall_to_trigger: 1.6,
            self.short_into_close: 0.8 * ("on-close" in self._flow.features),
        }

    def short_after_ticks(self) -> None:
        """Trades up, down or level, and a short at the last of them."""
        flow, stock = self._flow, self._flow.some_market()
        flow.reach_phase(stock, "continuous")
        flow.clear_book(stock)
        for _ in range(2):
            ticks = flow.pick((-1, 0, 0, 0, 1, 1))
            flow.trade_at(stock, flow.step_from(stock, stock.today.last_or_base, ticks), swept=0.3)
        if not stock.is_new_listing:
            flow.new(stock, "sell", stock.today.last_or_base, stock.lot, short_sale=True)

    def sell_short(self) -> None:
        """Around the price that decides: a new order of any kind, or an amendment."""
        flow, stock = self._flow, self._flow.some_market()
        if stock.is_new_listing:
            return
        by_uptick = stock.today.is_short_restricted or flow.chance(0.4)
        mark = stock.today.last_or_base if by_uptick else stock.short_trigger
        price = flow.step_from(stock, mark, flow.pick((-1, 0, 0, 1)))
        shorts = [order for order in stock.live.values() if order.is_short]
        if shorts and "amend" in flow.features and flow.chance(0.25):
            request: Request = {"op": "amend", "id": flow.pick(shorts).id, "symbol": stock.symbol}
            to_market = {"amend-type", "market"} <= {*flow.features} and flow.chance(0.2)
            return flow.send(
                request | ({"type": "market"} if to_market else {"price": format_price(price)})
            )
        condition, at_market = flow.some_kind()
        price_or_none = None if at_market else price
        flow.new(stock, "sell", price_or_none, stock.lot, condition=condition, short_sale=True)

    def fall_to_trigger(self) -> None:
        """Trade down to it, or to a tick above it. Then sell short, that session or the next."""
        flow, stock = self._flow, self._flow.some_market()
        flow.reach_phase(stock, "continuous")
        flow.clear_book(stock)
        target = stock.limits.nearest(
            flow.step_from(stock, stock.short_trigger, flow.pick((0, 0, 1)))
        )
        if flow.chance(0.5) and stock.today.last_or_base > target:
            # Or by a quote, which takes fewer orders.
            flow.trade_at(stock, target, "sell", swept=0)
            flow.move_clock(flow.now + SECOND * 3600)
        for _ in range(MOST_STEPS_TO_THE_TRIGGER):
            if (
                stock.today.last_or_base <= target
                or stock.today.quote
                or stock.phase != "continuous"
            ):
                break
            flow.trade_at(stock, renewal_band(stock).nearest(target), "buy", swept=0)
            flow.move_clock(max([flow.now, *flow.timers(stock)]) + SECOND)
        if "multi-day" in flow.features and flow.chance(0.25):
            flow.reach_phase(stock, "closed")
            flow.reach_phase(stock, "continuous")
        for _ in range(2):
            self.sell_short()

    def short_into_close(self) -> None:
        """An on-close short that passes as it is entered, and then a trade on either side of it."""
        flow, stock = self._flow, self._flow.some_market()
        flow.reach_phase_before(stock, "pre-close")
        flow.clear_book(stock)
        flow.pair()
        if not stock.is_new_listing:
            price = flow.step_from(stock, stock.today.last_or_base, 1)
            flow.new(stock, "sell", price, stock.lot, condition="on-close", short_sale=True)
            for _ in range(flow.between(1, 2)):
                flow.trade_at(stock, flow.step_from(stock, price, flow.between(0, 1)))
            flow.reach_phase(stock, "pre-close")

    def meet_own_orders(self) -> None:
        """An account's orders among others', and one of its own that reaches some of them."""
        flow, stock, side = self._flow, self._flow.some_market(), self._flow.pick(SIDES)
        kind = flow.pick(STP_TYPES)
        own = {"stp_account": "acct-R", "stp": flow.pick(STP_TYPES)}
        if not stock.today.opened and flow.chance(0.6):
            flow.reach_phase(stock, "continuous")
            flow.pair()
        for _ in range(flow.between(1, 4)):
            price = flow.step_from(stock, stock.today.book_centre, SIGN[side] * flow.between(0, 1))
            is_own = flow.chance(0.5)
            # The order that is to go is the smaller, where all readings agree on how much goes.
            lots = flow.between(4, 6) if is_own and kind == "cancel-new" else 1
            flow.new(stock, OPPOSITE[side], price, lots * stock.lot, **own if is_own else {})
        if stock.today.trades_by_itayose and flow.chance(0.7):
            flow.reach_phase(stock, "continuous")
            flow.new(
                stock, side, flow.step_from(stock, stock.today.book_centre, SIGN[side]), stock.lot
            )
        price = flow.step_from(stock, stock.today.book_centre, SIGN[side])
        flow.new(stock, side, price, flow.between(1, 4) * stock.lot, **own | {"stp": kind})

    def wait_for_the_close(self) -> None:
        """An account's order of each kind that rests, asked for once the close has changed it."""
        flow, stock, side = self._flow, self._flow.some_market(), self._flow.pick(SIDES)
        flow.reach_phase_before(stock, "pre-close")
        for kind in flow.resting_kinds():
            price = flow.step_from(stock, stock.today.book_centre, -SIGN[side] * flow.between(1, 3))
            flow.new_of_kind(kind, stock, side, price, stock.lot, stp_account="acct-P")
        flow.reach_phase(stock, "pre-close")
        self.mass_cancel(stock, side)

    def mass_cancel(self, stock: Stock | None = None, side: Side | None = None) -> None:
        flow = self._flow
        stock, side = stock or flow.some_market(), side or flow.pick(SIDES)
        for _ in range(flow.between(1, 4)):
            terms = {"stp_account": flow.pick(("acct-P", "acct-P", "acct-Q"))}
            at = side if flow.chance(0.8) else OPPOSITE[side]
            price = flow.step_from(stock, stock.today.book_centre, -SIGN[at] * flow.between(1, 3))
            at_market = flow.market_orders and stock.phase == "pre-open" and flow.chance(0.2)
            flow.new(stock, at, None if at_market else price, flow.some_qty(stock), **terms)
        price = flow.step_from(stock, stock.today.book_centre, -SIGN[side] * flow.between(1, 3))
        if stock.phase != "closed" and price in stock.limits:
            named: Request = {"id": flow.next_id(), "symbol": stock.symbol}
            scope: Request = {"side": side, "price": format_price(price), "stp_account": "acct-P"}
            flow.send({"op": "mass-cancel", **named, **scope})
