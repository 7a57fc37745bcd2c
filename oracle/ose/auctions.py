"""Osaka's opening, reopening and closing auctions, and the bands that bound them."""

from ..allocation import by_priority, cross, volume_at
from ..prices import ANY_PRICE, Band, Price
from . import breaker, dcb
from .contract import Contract, Halt
from .zaraba import follow_up


def itayose_price(contract: Contract) -> Price | None:
    """The centre is the trading day's last trade, or else its base price (OSE-NOTICE)."""
    if contract.live:
        contract.auctioned_at = contract.tape.now
    if contract.legs:
        bid, offer = contract.book.best_price("buy"), contract.book.best_price("sell")
        if bid is not None and offer is not None and bid >= offer:
            contract.tape.leave_undefined("strategy orders meet in an auction")
        return None
    centre = contract.last or contract.bases.base
    rule = contract.era.itayose
    return rule(contract.book, centre, contract.ticks, contract.limits, contract.tape).price


def execute(contract: Contract, price: Price | None) -> None:
    """Fill by price, then time (OSE-JGATE 2(1)). Market and FAK remainders lapse (2(2))."""
    if price is not None:
        contract.tape.cite("ose.time-priority")
        cross(contract, price, volume_at(contract, price), by_priority(contract, price))
        contract.record_trade(price)
    left = [o for o in contract.book.orders() if o.price is None or o.condition == "ioc"]
    contract.lapse_waiting(left, "ose.auction-remainder")


def begin_zaraba(contract: Contract, price: Price | None) -> None:
    """Zaraba follows whether or not the auction trades (OSE-JGATE 2(2))."""
    execute(contract, price)
    contract.set_halt(None)
    contract.book_seen = {}
    follow_up(contract, [] if price is None else [price])


def opening_band(contract: Contract) -> Band:
    """No band bounds an opening (OSE-JGATE 2(2)), until the era in which one does."""
    if not contract.era.dcb_at_opening:
        return ANY_PRICE
    product = contract.product
    return contract.band(product.dcb_opening or product.dcb, contract.dcb_reference)


def open_session(contract: Contract) -> None:
    contract.tape.cite("ose.opening")
    open_within(contract, opening_band(contract), "opening")


def open_within(contract: Contract, band: Band, cause: str) -> None:
    price = itayose_price(contract)
    if price is None or price in band:
        return begin_zaraba(contract, price)
    contract.tape.cite("ose.dcb-opening" if cause == "opening" else "ose.dcb-band")
    dcb.start_halt(contract, cause)
    breaker.observe(contract, [])


def end_halt(contract: Contract, halt: Halt) -> None:
    if halt.cause == "breaker":
        end_breaker_halt(contract, halt)
    else:
        end_dcb_halt(contract, halt)


def end_breaker_halt(contract: Contract, halt: Halt) -> None:
    tape = contract.tape
    tape.cite("ose.breaker-halt")
    breaker.widen(contract, halt.widens)
    if contract.era.dcb_at_opening:
        return open_within(contract, opening_band(contract), "opening")
    bounded = tape.reading("breaker-reopening") == "bounded"
    band = contract.band(contract.product.dcb if bounded else None, contract.dcb_reference)
    open_within(contract, band, "dcb")


def end_dcb_halt(contract: Contract, halt: Halt) -> None:
    """In 2011 the reopening may trade anywhere inside the limits (OSE-NOTICE DCB). From 2014 a
    price beyond the band moves the reference to the band's edge, and halts again (1(7)a(b))."""
    tape = contract.tape
    band = contract.band(contract.product.dcb, contract.dcb_reference)
    if halt.cause == "opening":
        band = tape.choose("opening-halt-band", {"opening": opening_band(contract), "zaraba": band})
    price = itayose_price(contract)
    tape.cite("ose.dcb-halt")
    if price is not None and price not in band:
        if contract.era.dcb_repeats:
            tape.cite("ose.dcb-repeats")
            contract.dcb_reference = band.nearest(price)
            return dcb.start_halt(contract, halt.cause)
        tape.cite("ose.dcb-reopens-anywhere")
    begin_zaraba(contract, price)


def close_session(contract: Contract) -> None:
    """A price beyond the closing band does not trade (OSE-JGATE 2(2), OSE-MERGER 1(7)c)."""
    product = contract.product
    price = itayose_price(contract)
    if price is not None:
        contract.tape.cite("ose.closing-band")
        if price not in contract.band(product.dcb_closing or product.dcb, contract.dcb_reference):
            price = None
    execute(contract, price)
