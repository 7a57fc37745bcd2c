"""What no source fixes in Osaka, in the order of "Undefined" in docs/osaka.md.

These functions only mark a scenario as undefined, or keep the doubts that lead to that. The rules
call them, and go on with a guess.
"""

from datetime import date, datetime
from decimal import Decimal

from .. import self_trade
from ..book import UNTIL_CANCELLED, Order
from ..constants import NOT_KNOWN
from ..prices import OPPOSITE, SIDES, Price, Side, look_up
from . import holidays
from .contract import Contract
from .tables import NIKKEI_OPTION_DCB
from .terms import DcbBand, JNet, by_reference

OPTION_DCB = by_reference(NIKKEI_OPTION_DCB)


def mark(contract: Contract, reason: str, applies: object = True) -> bool:
    """Mark the scenario as undefined if the reason applies, and return whether it does."""
    if applies:
        contract.trace.mark_undefined(reason)
    return bool(applies)


# Implied matching. The text names it for some products, and says nothing of how it works.


def check_family(contract: Contract) -> None:
    for strategy in contract.family:
        if strategy.legs and (strategy.live or strategy is contract):
            legs = [leg.contract for leg in strategy.legs]
            if strategy.product.implied and any(leg.live or leg is contract for leg in legs):
                mark(contract, "implied matching may join a strategy to its legs")
            if strategy is contract and any(leg.halt for leg in legs):
                mark(contract, "a strategy order is entered while a leg is halted")


# Strategies


def check_spread_products(legs: list[Contract]) -> None:
    if not all(leg.product.has_known_spreads for leg in legs):
        mark(legs[0], "a calendar spread is on a product whose spreads are not known")


def check_new_strategy(legs: list[Contract], is_calendar: bool) -> None:
    first = legs[0]
    if not is_calendar and first.era.has_option_strategies is NOT_KNOWN:
        mark(first, "option strategies may have ended by 2024")
    elif any({leg.contract for leg in relative.legs} == {*legs} for relative in first.family):
        mark(first, "a second strategy is defined on the same legs")
    mark(first, "a strategy is defined while a leg is halted", any(leg.halt for leg in legs))


def check_dcb_halt(contract: Contract) -> None:
    if any(leg.contract is contract for relative in contract.family for leg in relative.legs):
        mark(contract, "a strategy's leg is halted by the DCB")
    if contract.era.has_holiday_trading and not holidays.is_holiday_session(contract):
        reason = "a DCB halt begins on a holiday, in the night session of its eve"
        mark(contract, reason, contract.clock.calendar.is_traded_holiday(contract.clock.now.date()))


def check_bell(contract: Contract) -> None:
    mark(contract, "a strategy meets a bell other than an opening", contract.legs)


def check_strategy_order(strategy: Contract, order: Order) -> bool:
    """Mark an order of a kind that a strategy may not take, and return whether it is one."""
    is_spread, phase = strategy.legs[0].contract.product.kind != "option", strategy.phase
    is_odd = order.type != "limit" or phase == "halted" or (phase != "continuous" and not is_spread)
    if not is_spread and not strategy.era.has_option_strategies:
        mark(strategy, "an order is entered in a kind of strategy that has ended")
    return mark(strategy, "a strategy order is other than a limit order in Zaraba", is_odd)


def check_strategy_change(contract: Contract) -> None:
    if contract.legs and contract.phase != "continuous":
        mark(contract, "a strategy order is cancelled or amended outside Zaraba")


def mark_crossed_spread_orders(strategy: Contract) -> None:
    mark(strategy, "strategy orders meet in an auction")


def net_base_price(strategy: Contract) -> Price:
    signed = (leg.contract.bases.base * (1 if leg.side == "buy" else -1) for leg in strategy.legs)
    return sum(signed, Decimal())


def check_strategy_price(strategy: Contract, order: Order) -> None:
    """Mark a price far enough out to meet the limits (JPX-FAQ 10609) or a DCB, neither known."""
    legs = [leg.contract for leg in strategy.legs]
    width = min(leg.band(leg.product.dcb, leg.bases.base).high - leg.bases.base for leg in legs)
    if order.price is not None and abs(order.price - net_base_price(strategy)) > width:
        mark(strategy, "a strategy order is priced far from its legs")


# An auction at a limit


def check_candidates(contract: Contract, price: Price | None, unlimited: Price | None) -> None:
    """Mark a price that a candidate beyond the limits would change (JPX-QUOTED)."""
    mark(contract, "an auction's outer candidate lies beyond a daily limit", price != unlimited)


# Self-trade prevention


def check_account(contract: Contract, order: Order) -> None:
    is_plain = order.stp == "cancel-old" and not contract.legs
    is_known = is_plain and contract.era.has_self_trade_prevention
    mark(contract, "self-trade prevention is of a kind or an era that is not known", not is_known)


def check_prevention(contract: Contract, order: Order) -> None:
    band = contract.band(contract.product.dcb, contract.dcb_reference)
    queue = contract.book.queues[OPPOSITE[order.side]]
    prices = [other.price for other in queue if other.price and order.accepts(other.price)]
    moved = contract.band(contract.product.dcb, prices[0]) if prices else band
    if contract.rival_references or not all(price in band.within(moved) for price in prices):
        mark(contract, "self-trade prevention and the DCB may both act on one order")


def check_accounts_in_auction(contract: Contract, price: Price) -> None:
    buyers, sellers = (
        {order.stp_account for order in contract.book.accepting(side, price)} for side in SIDES
    )
    mark(contract, "an account's own orders meet in an auction", (buyers & sellers) - {None})


# A DCB reference in doubt


def check_dcb(contract: Contract, dcb: DcbBand | None, price: Price) -> None:
    """Mark a price that is inside the band, or outside, only by a guess at the reference."""
    if contract.reference_before_repeats and dcb == OPTION_DCB:
        ends = (contract.dcb_reference, contract.reference_before_repeats)
        if len({look_up(NIKKEI_OPTION_DCB, reference) for reference in ends}) > 1:
            mark(contract, "a halt has moved an option's reference to another width")
    if contract.rival_references:
        references = (contract.dcb_reference, *contract.rival_references)
        if len({price in contract.band(dcb, reference) for reference in references}) > 1:
            mark(contract, "a trade turns on a DCB reference that is in doubt")


def doubt_midpoint(contract: Contract, bid: Price, offer: Price) -> None:
    """Keep in mind a midpoint that may or may not have become the reference."""
    widest = contract.product.max_spread
    if bid < offer and (widest is None or offer - bid <= widest):
        near = contract.ticks.nearest((bid + offer) / 2)
        contract.rival_references |= {near.low, near.high}


def move_doubts(contract: Contract, dcb: DcbBand | None, price: Price) -> None:
    """Move each price that the reference may be, as a repeated halt moves the reference."""
    rivals = contract.rival_references
    contract.rival_references = {contract.band(dcb, rival).nearest(price) for rival in rivals}


def doubt_moved_reference(contract: Contract) -> None:
    """Keep in mind the reference from before a repeated halt that has ended with no trade."""
    if contract.reference_before_repeats is not None:
        contract.rival_references.add(contract.reference_before_repeats)
        contract.reference_before_repeats = None


# Amendments, stop orders and dated orders


def check_amendment(contract: Contract, order: Order, amended: Order) -> None:
    mark(contract, "a waiting stop order is amended", order.type == "stop")
    if contract.phase == "continuous" and self_trade.own_orders(contract, amended):
        mark(contract, "an amendment may or may not set off self-trade prevention")
    if amended.valid_until != order.valid_until:
        is_known = contract.era.amends_validity and not contract.legs
        mark(contract, "an order's validity may or may not be amended", not is_known)
        if amended.valid_until is not None:
            check_date(contract, amended, amended.valid_until)


def check_kind(contract: Contract, order: Order) -> None:
    if order.condition == "on-close" and contract.product.is_commodity:
        mark(contract, "a commodity may or may not take on-close orders")


def mark_amended_condition(contract: Contract) -> None:
    mark(contract, "an order's condition is amended")


def check_order(contract: Contract, order: Order) -> None:
    if order.stop_price is not None:
        mark(
            contract, "a stop price lies beyond the limits", order.stop_price not in contract.limits
        )
        if order.condition == "fok" and contract.phase != "continuous":
            mark(contract, "a FOK stop order comes while orders gather")
    if order.valid_until is not None:
        check_date(contract, order, order.valid_until)
    if order.stp_account is not None:
        check_account(contract, order)


def mark_stop_triggered_in_halt(contract: Contract) -> None:
    mark(contract, "a stop order is triggered as trading halts")


def check_date(contract: Contract, order: Order, until: date) -> None:
    is_usual = until != UNTIL_CANCELLED and contract.clock.calendar.is_business_day(until)
    if not is_usual and not contract.era.has_lasting_orders:
        mark(contract, "an order is dated on no business day, or is good till cancelled")
    if until < holidays.trading_day(contract) or order.condition or order.type != "limit":
        mark(contract, "a dated order is past its date, or is not a plain limit order")


def check_pre_open(contract: Contract) -> None:
    prices = [order.price for order in contract.live.values() if order.price is not None]
    if any(price not in contract.limits for price in prices):
        mark(contract, "an order from an earlier day lies beyond today's limits")


def check_holiday_end(contract: Contract) -> None:
    if not contract.clock.calendar.is_business_day(contract.clock.now.date()):
        mark(contract, "a dated order meets a holiday that no business day follows")


def check_no_cancel_minute(contract: Contract) -> None:
    if contract.product.has_no_cancel_minutes is NOT_KNOWN:
        mark(contract, "the product may or may not have no-cancel minutes")


# The circuit breaker


def check_pre_close(contract: Contract) -> None:
    is_halted = contract.halt is not None and contract.halt.cause == "breaker"
    if is_halted or (contract.countdowns and contract.schedule.last.session.name == "morning"):
        mark(contract, "the circuit breaker runs into a close")


def check_trip(central: Contract, side: Side) -> None:
    if side == "sell" and central.limits.low == central.ticks.smallest:
        mark(central, "the circuit breaker trips at the smallest price there is")
    for relative in central.family:
        if (
            relative is not central
            and relative.auctioned_at == relative.clock.now
            and relative.clock.is_moving
        ):
            mark(relative, "the circuit breaker trips as a linked contract's auction is held")
        mark(
            relative,
            "a linked contract keeps other hours",
            relative.schedule.last.phase != "continuous",
        )


def check_timers(contract: Contract) -> None:
    now, family = contract.clock.now, contract.family
    if any(relative.halt and relative.halt.until == now for relative in family):
        if any(wait.until == now for relative in family for wait in relative.countdowns.values()):
            mark(contract, "a DCB halt and the circuit breaker's wait end together")


def check_trades_at_limit(central: Contract, limit: Price, trade_prices: list[Price]) -> None:
    if limit in trade_prices[:-1] and not central.era.breaker.on_trade.wait:
        mark(central, "the circuit breaker could trip between an order's trades")


def check_passing_order(contract: Contract, order: Order, trade_prices: list[Price]) -> None:
    """Mark an order at the limit that never rests there, and so may or may not be "shown"."""
    if contract.is_central and order.id not in contract.live and order.price not in trade_prices:
        is_at_the_limit = order.price == contract.limits.edge(order.side)
        mark(contract, "an order at the limit neither rests nor trades there", is_at_the_limit)


def check_settlement(contract: Contract) -> None:
    if contract.legs or not holidays.is_between_trading_days(contract):
        mark(contract, "a base price is set inside a trading day")


# J-NET. A trade changes nothing, so only its own reply goes uncompared.


def check_jnet_hours(contract: Contract, closing_times: list[datetime]) -> None:
    if contract.clock.now in closing_times:
        contract.trace.mark_uncompared()


def check_jnet_price(contract: Contract, terms: JNet, price: Price, tick: Decimal | None) -> None:
    """Leave a reply uncompared if its tick, or the centre of its range, is in doubt."""
    in_doubt = (
        contract.halt or contract.rival_references or holidays.is_between_trading_days(contract)
    )
    if (in_doubt and not terms.around_theoretical) or not (tick or contract.ticks.holds(price)):
        contract.trace.mark_uncompared()
