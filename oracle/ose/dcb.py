"""The dynamic circuit breaker (OSE-NOTICE DCB), in the order of OSE-MERGER 1(7).

Its reference price, 1(7)b, is in dcb_reference.py. The widths, 1(7)c, and the length of a halt,
1(7)d, are each product's terms.
"""

from ..book import Order
from ..open_points import osaka
from ..prices import OPPOSITE, Price
from . import holidays, undefined
from .contract import Contract, Halt
from .terms import DcbBand

# 1(7)a(a). An order that would trade beyond the band trades all that it can inside it, and trading
# then halts for a time. `zaraba.match` makes the trades between these two steps.


def measure_against_band(contract: Contract, order: Order) -> tuple[int, bool]:
    """Return how much of an order can trade inside the band, and whether more would beyond it."""
    width = contract.product.dcb
    fixed = moving = contract.band(width, contract.dcb_reference)
    qty = 0
    for resting in contract.book.queues[OPPOSITE[order.side]]:
        price = resting.price
        if qty >= order.qty or price is None or not order.accepts(price):
            break
        undefined.check_dcb(contract, width, price)
        is_inside = osaka.DCB_DURING_SWEEP.choose(
            contract.readings, {"fixed": price in fixed, "moves": price in moving}
        )
        if contract.trace.check("ose.dcb-band", not is_inside):
            return qty, True
        if price in (fixed.low, fixed.high):  # The edge is inside.
            contract.trace.cite("ose.dcb-band")
        qty += resting.qty
        moving = contract.band(width, price)
    return min(qty, order.qty), False


def halt_zaraba(contract: Contract, reference_before: Price) -> None:
    """Halt, with the reference at the order's last trade, or where it was before the order."""
    contract.trace.cite("ose.dcb-band")
    start_halt(contract, "dcb")
    contract.dcb_reference = osaka.DCB_HALT_REFERENCE.choose(
        contract.readings,
        {"last-trade": contract.dcb_reference, "unchanged": reference_before},
    )


def start_halt(contract: Contract, cause: str) -> None:
    """Halt for the product's time, or twice that in a holiday's sessions (OSE-HOLIDAYS)."""
    undefined.check_dcb_halt(contract)
    length = contract.product.dcb_halt
    if contract.era.has_holiday_trading:
        if contract.trace.cite_if("ose.holiday-dcb", holidays.is_holiday_session(contract)):
            length *= 2
    contract.set_halt(Halt(cause, contract.clock.now + length))


# 1(7)a(b). If the price after that time is still beyond the band, trading does not resume. The
# reference moves to the band's nearest price, and the halt repeats. In 2011 it did not.
# `auctions.end_dcb_halt` finds the price, and trades at it if there is no new halt.


def repeat_halt_if_beyond(contract: Contract, halt: Halt, price: Price) -> bool:
    """Halt again if a reopening's price is beyond its band, and return whether it has halted."""
    width = reopening_dcb(contract, halt)
    undefined.check_dcb(contract, width, price)
    if not contract.era.dcb_repeats:  # It trades wherever it is. The check is only recorded.
        contract.trace.cite_if("ose.dcb-reopens-anywhere", is_beyond(contract, width, price))
        return False
    if not contract.trace.cite_if("ose.dcb-repeats", is_beyond(contract, width, price)):
        return False
    move_reference(contract, width, price)
    halt_after_auction(contract, halt.cause)
    return True


def is_beyond(contract: Contract, width: DcbBand | None, price: Price) -> bool:
    return price not in contract.band(width, contract.dcb_reference)


def reopening_dcb(contract: Contract, halt: Halt) -> DcbBand | None:
    """The width that bounds a reopening. Once openings have their own, that is an open point."""
    zaraba = contract.product.dcb
    if not contract.era.dcb_at_opening:
        return zaraba
    point = osaka.OPENING_HALT_BAND if halt.cause == "opening" else osaka.REOPENING_BAND
    return point.choose(contract.readings, {"opening": opening_dcb(contract), "zaraba": zaraba})


def move_reference(contract: Contract, width: DcbBand | None, price: Price) -> None:
    """Move the reference to the edge of the band nearest a price that could not trade."""
    undefined.move_doubts(contract, width, price)
    contract.reference_before_repeats = contract.reference_before_repeats or contract.dcb_reference
    contract.dcb_reference = contract.band(width, contract.dcb_reference).nearest(price)


def halt_after_auction(contract: Contract, cause: str) -> None:
    """Halt in place of an auction. Whether its FAK orders wait for the next is an open point."""
    if contract.immediate_orders and contract.readings[osaka.FAK_AT_REPEAT] == "lapses":
        contract.lapse_remainders()
    start_halt(contract, cause)


# The remark on 1(7). No band bounds an opening auction. From `ose-2024` one does (JPX-JGATE3).


def opening_dcb(contract: Contract) -> DcbBand | None:
    if not contract.era.dcb_at_opening:
        return None
    return contract.product.dcb_opening or contract.product.dcb


def halt_opening_if_beyond(contract: Contract, width: DcbBand | None, price: Price) -> bool:
    """Halt if an opening's price is beyond the band, and return whether it has halted.

    Before openings had a band, only the departure `breaker-reopening=bounded` gives a width.
    """
    is_modern = contract.era.dcb_at_opening
    rule, cause = ("ose.dcb-opening", "opening") if is_modern else ("ose.dcb-band", "dcb")
    undefined.check_dcb(contract, width, price)
    if width is None or not contract.trace.cite_if(rule, is_beyond(contract, width, price)):
        return False
    if contract.readings[osaka.OPENING_HALT_REFERENCE] == "moves":
        move_reference(contract, width, price)
    halt_after_auction(contract, cause)
    return True


# The remark on 1(7)c. A closing auction whose price is beyond the band does not trade.


def hold_close_to_band(contract: Contract, price: Price) -> Price | None:
    """Check a closing auction's price, and return it if it may trade."""
    width = contract.product.dcb_closing or contract.product.dcb
    contract.trace.cite("ose.closing-band")
    undefined.check_dcb(contract, width, price)
    is_refused = contract.trace.check("ose.closing-band", is_beyond(contract, width, price))
    return None if is_refused else price
