"""The DCB's reference price (OSE-MERGER 1(7)b).

For most products it is the last trade: see `Contract.record_trade`. For the rest it is the later of
the last trade and the last midpoint of the best bid and offer.
"""

from ..book import Book, total
from ..open_points import osaka
from ..prices import SIDES, Price
from . import undefined
from .contract import Contract, View

SURELY_NARROW_TICKS = 5
"""OSE's widest spread for a midpoint is not known. We take it to be at least this."""


def follow_midpoint(contract: Contract, traded: bool) -> None:
    """After a change to the book, take a new midpoint, for the products that refer to one."""
    if contract.product.dcb_reference_kind != "midpoint":
        return
    readings = contract.readings
    bid, offer = contract.book.best_price("buy"), contract.book.best_price("sell")
    if contract.phase != "continuous":
        if bid is not None and offer is not None:
            undefined.doubt_midpoint(contract, bid, offer)
        return
    before, contract.book_seen = contract.book_seen, views_of(contract.book)
    if bid is None or offer is None:
        contract.dcb_reference = osaka.MIDPOINT_ONE_SIDED.choose(
            readings,
            {"stays": contract.dcb_reference, "falls-back": contract.last or contract.bases.base},
        )
        return
    changed = {name: view != before.get(name) for name, view in contract.book_seen.items()}
    is_later = osaka.MIDPOINT_REFRESH.choose(readings, changed) and not (
        traded and readings[osaka.MIDPOINT_AFTER_TRADE] == "trade"
    )
    if contract.trace.check("ose.dcb-midpoint", is_later):
        take_midpoint(contract, bid, offer)


def take_midpoint(contract: Contract, bid: Price, offer: Price) -> None:
    """Set the reference to the midpoint, unless the bid and offer are too far apart (AIGOLD)."""
    widest = contract.product.max_spread
    if widest is None and offer - bid > SURELY_NARROW_TICKS * contract.ticks.size(bid):
        return undefined.doubt_midpoint(contract, bid, offer)
    if widest and contract.trace.cite_if("ose.dcb-wide-quotes", offer - bid > widest):
        return
    contract.trace.cite("ose.dcb-midpoint")
    exact = (bid + offer) / 2
    near = contract.ticks.nearest(exact)
    contract.settle_reference(
        osaka.MIDPOINT_ROUNDING.choose(
            contract.readings, {"higher": near.high, "lower": near.low, "exact": exact}
        )
    )


def views_of(book: Book) -> dict[View, object]:
    """What must change for a new midpoint to be taken, under each reading."""
    best = [(side, price) for side in SIDES if (price := book.best_price(side)) is not None]
    return {
        "best-price": best,
        "best-size": [(price, total(book.accepting(side, price))) for side, price in best],
        "any": [(order.arrival, order.qty) for order in book.orders()],
    }
