"""The dynamic circuit breaker (OSE-NOTICE DCB, OSE-MERGER 1(7))."""

from ..book import Book, Order, total
from ..prices import OPPOSITE, SIDES, Price
from .contract import Contract, Halt


def quantity_inside_band(contract: Contract, order: Order) -> tuple[int, bool]:
    """How much of the order can trade inside the band, and whether the band then stops it."""
    fixed = moving = contract.band(contract.product.dcb, contract.dcb_reference)
    qty = 0
    for resting in contract.book.queues[OPPOSITE[order.side]]:
        price = resting.price
        if qty >= order.qty or price is None or not order.accepts(price):
            break
        inside = {"fixed": price in fixed, "moves": price in moving}
        if not contract.tape.choose("dcb-during-sweep", inside):
            return qty, True
        if price in (fixed.low, fixed.high):
            contract.tape.cite("ose.dcb-band")
        qty += resting.qty
        moving = contract.band(contract.product.dcb, price)
    return min(qty, order.qty), False


def start_halt(contract: Contract, cause: str) -> None:
    contract.set_halt(Halt(cause, contract.tape.now + contract.product.dcb_halt))


def halt_zaraba(contract: Contract, reference_before: Price) -> None:
    contract.tape.cite("ose.dcb-band")
    start_halt(contract, "dcb")
    contract.dcb_reference = contract.tape.choose(
        "dcb-halt-reference", {"last-trade": contract.dcb_reference, "unchanged": reference_before}
    )


def follow_midpoint(contract: Contract, traded: bool) -> None:
    """Some products' reference is the later of the last trade and the last midpoint (1(7)b)."""
    if contract.product.dcb_reference != "midpoint" or contract.phase != "continuous":
        return
    tape = contract.tape
    before, contract.book_seen = contract.book_seen, views_of(contract.book)
    bid, offer = contract.book.best_price("buy"), contract.book.best_price("sell")
    if bid is None or offer is None:
        outcomes = {
            "stays": contract.dcb_reference,
            "falls-back": contract.last or contract.bases.base,
        }
        contract.dcb_reference = tape.choose("midpoint-one-sided", outcomes)
        return
    changed = {reading: view != before.get(reading) for reading, view in contract.book_seen.items()}
    if not tape.choose("midpoint-refresh", changed):
        return
    if traded and tape.reading("midpoint-after-trade") == "trade":
        return
    tape.cite("ose.dcb-midpoint")
    exact = (bid + offer) / 2
    near = contract.ticks.nearest(exact)
    contract.dcb_reference = tape.choose(
        "midpoint-rounding", {"higher": near.high, "lower": near.low, "exact": exact}
    )


def views_of(book: Book) -> dict[str, object]:
    best = [(side, price) for side in SIDES if (price := book.best_price(side)) is not None]
    return {
        "best-price": best,
        "best-size": [(price, total(book.accepting(side, price))) for side, price in best],
        "any": [(order.arrival, order.qty) for order in book.orders()],
    }
