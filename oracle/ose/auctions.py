"""Osaka's opening, reopening and closing auctions."""

from ..allocation import by_priority, cross, pairings, volume_at
from ..ladder import Decision
from ..open_points import osaka
from ..prices import ANY_PRICE, Band, Price
from . import breaker, dcb, strategies, undefined
from .contract import Contract, Halt
from .terms import DcbBand
from .zaraba import follow_up


def try_itayose(contract: Contract) -> Price | None:
    """Hold an Itayose as far as its price, centred on the last trade or the base (OSE-NOTICE)."""
    if contract.live:
        contract.auctioned_at = contract.clock.now
    if contract.legs:
        return try_spread_opening(contract)
    return try_from(contract, contract.last or contract.bases.base)


def try_from(contract: Contract, centre: Price) -> Price | None:
    def decide(limits: Band) -> Decision:
        return contract.era.itayose(
            contract.book, centre, contract.ticks, limits, contract.readings
        )

    limits = contract.limits
    price = contract.trace.record(decide(limits))
    if price in (limits.low, limits.high):
        undefined.check_candidates(contract, price, decide(ANY_PRICE).price)
    return price


def try_spread_opening(strategy: Contract) -> Price | None:
    """Hold a calendar spread's opening Itayose, in its own book (OSE-SPREADS).

    It has no last trade, and no base price of its own, so its centre is an open point.
    """
    bid, offer = strategy.book.best_price("buy"), strategy.book.best_price("sell")
    if bid is None or offer is None or bid < offer:
        return None
    if not strategy.era.spreads_trade_at_the_opening:
        undefined.mark_crossed_spread_orders(strategy)
        return None
    net_base = undefined.net_base_price(strategy)
    centres = {"highest": bid, "lowest": offer, "net-base": net_base, "zero": Price(0)}
    is_tied = try_from(strategy, offer) != try_from(strategy, bid)
    price = try_from(strategy, centres[strategy.readings[osaka.SPREAD_CENTRE]] if is_tied else bid)
    strategy.trace.cite("ose.spread-opening")
    return price


def execute(contract: Contract, price: Price | None) -> None:
    """Fill by price, then time (OSE-JGATE 2(1)). Market and FAK remainders lapse (2(2))."""
    if price is not None:
        undefined.check_accounts_in_auction(contract, price)
        contract.trace.cite("ose.time-priority")
        fills = cross(contract, price, volume_at(contract, price), by_priority(contract, price))
        strategies.report_legs(contract, list(pairings(fills["buy"], fills["sell"])))
        contract.record_trade(price)
    contract.lapse_remainders()


def begin_zaraba(contract: Contract, price: Price | None) -> None:
    """End an auction. Zaraba follows whether or not it trades (OSE-JGATE 2(2))."""
    execute(contract, price)
    undefined.doubt_moved_reference(contract)
    contract.set_halt(None)
    contract.book_seen = {}
    follow_up(contract, [] if price is None else [price])


def open_session(contract: Contract) -> None:
    contract.trace.cite("ose.opening")
    open_within(contract, dcb.opening_dcb(contract))


def open_within(contract: Contract, bound: DcbBand | None) -> None:
    price = try_itayose(contract)
    if price is not None and dcb.halt_opening_if_beyond(contract, bound, price):
        breaker.observe(contract, [])
    else:
        begin_zaraba(contract, price)


def end_halt(contract: Contract, halt: Halt) -> None:
    if halt.cause == "breaker":
        end_breaker_halt(contract, halt)
    else:
        end_dcb_halt(contract, halt)


def end_breaker_halt(contract: Contract, halt: Halt) -> None:
    contract.trace.cite("ose.breaker-halt")
    breaker.widen(contract, halt.widens)
    if contract.era.dcb_at_opening:
        return open_within(contract, dcb.opening_dcb(contract))
    bounded = contract.readings[osaka.BREAKER_REOPENING] == "bounded"
    open_within(contract, contract.product.dcb if bounded else None)


def end_dcb_halt(contract: Contract, halt: Halt) -> None:
    """Reopen by Itayose after a DCB halt, unless the halt repeats (OSE-MERGER 1(7)a(b))."""
    price = try_itayose(contract)
    if contract.reference_before_repeats is None:
        contract.trace.cite("ose.dcb-halt")
    if price is None or not dcb.repeat_halt_if_beyond(contract, halt, price):
        begin_zaraba(contract, price)


def close_session(contract: Contract) -> None:
    price = try_itayose(contract)
    execute(contract, None if price is None else dcb.hold_close_to_band(contract, price))
