"""The solver against the oracle where the ladder is uneven, or ends."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import cast

from itayose.oracle.messages import Instrument, Reply, Request
from itayose.oracle.timeline import OSAKA, TIMELINE, since
from itayose.properties.proofs.crosschecks.comparison import (
    Answering,
    Comparison,
    Disagreement,
    compare,
    reporting,
)
from itayose.properties.proofs.crosschecks.even_ticks import SMALL_PRICES, small_books
from itayose.properties.proofs.crosschecks.messages import orders_of
from itayose.properties.proofs.models.book import SIDES, Book, Order

LOTS = 3


@dataclass(frozen=True)
class Stretch:
    """Successive ticks of one product, written out from its table."""

    rulebook: str
    product: str
    lot: int
    prices: tuple[str, ...]

    def request_for(self, book: Book) -> Request:
        instrument: Instrument = {
            "symbol": "X",
            "product": self.product,
            "reference_price": self.prices[book.centre],
            "lot": self.lot,
        }
        orders = orders_of(book, self.lot, self.prices.__getitem__)
        return {
            "op": "auction",
            "rulebook": self.rulebook,
            "instrument": instrument,
            "orders": orders,
        }


def _stretch(rulebook: str, product: str, lot: int, prices: str) -> Stretch:
    return Stretch(rulebook, product, lot, tuple(prices.split()))


CHANGES_OF_TICK = (
    _stretch("tse-2024", "stock", 100, "2997 2998 2999 3000 3005 3010 3015"),
    _stretch("tse-2025", "topix500", 100, "999.7 999.8 999.9 1000 1000.5 1001 1001.5"),
    _stretch("ose-2011", "nikkei225-option", 1, "47 48 49 50 55 60 65"),
    _stretch("ose-2024", "nikkei225-option", 1, "97 98 99 100 105 110 115"),
    _stretch("ose-2026", "nikkei225-option", 1, "297 298 299 300 305 310 315"),
)
LOWEST_PRICES = (
    _stretch("tse-2024", "stock", 100, "0 1 2 3 4"),
    *(_stretch(rulebook, "nikkei225-option", 1, "0 1 2 3 4") for rulebook in OSAKA),
)
ABOUT_A_BASE = tuple(str(15_000 + 10 * tick) for tick in range(-3, 4))
"""A future's base price is the middle one, and its limits are a tick from each end."""


def on_uneven_ladders(pricing: Answering) -> Comparison:
    result = Comparison(
        "uneven-ladders",
        f"every book of up to {LOTS} lots on {SMALL_PRICES} ticks, at each place across a change of"
        " tick size, and at the lowest price",
    )
    with reporting(result):
        for stretch, book in _placed_books():
            result.auctions += 1
            request = stretch.request_for(book)
            compare(request, pricing(request), book, stretch.prices.__getitem__)
    return result


def _placed_books() -> Iterator[tuple[Stretch, Book]]:
    for book in small_books(LOTS):
        for stretch in CHANGES_OF_TICK:
            yield from ((stretch, book.shifted(ticks)) for ticks in range(3))
        if book.centre:
            yield from ((stretch, replace(book, lowest=1)) for stretch in LOWEST_PRICES)


def on_daily_limits(answering: Answering) -> Comparison:
    result = Comparison(
        "daily-limits",
        f"every book of up to {LOTS} lots on the {SMALL_PRICES} ticks at each daily limit, in a"
        " real Osaka opening",
    )
    books = [book for book in small_books(LOTS) if book.centre == 1]
    with reporting(result):
        for rulebook in OSAKA:
            stretch = Stretch(rulebook, "nikkei225-future", 1, ABOUT_A_BASE)
            for book in (book.shifted(ticks) for book in books for ticks in (0, 2)):
                book = replace(book, centre=3, lowest=1, highest=5)
                result.auctions += 1
                reply = _open(answering, as_an_opening(stretch, book))
                compare(stretch.request_for(book), reply, book, ABOUT_A_BASE.__getitem__)
            # The model takes it as given that no order lies beyond the limits.
            for side, tick in ((side, tick) for side in SIDES for tick in (0, 6)):
                reset, order, _ = as_an_opening(stretch, Book((Order(side, tick, 1),), 3))
                answering(reset)
                if answering(order)["events"][0]["event"] != "rejected":
                    raise Disagreement(f"the oracle takes an order beyond the limits: {order}")
    return result


def as_an_opening(stretch: Stretch, book: Book) -> list[Request]:
    """With limits two ticks from the base price, and a DCB too wide to tell."""
    auction, day = stretch.request_for(book), TIMELINE[stretch.rulebook].quiet_monday
    instrument = auction["instrument"] | {
        "limit_widths": ["20"],
        "halt_minutes": 10,
        "dcb_reference": "last",
    }
    opens = "08:45" if stretch.rulebook in since("ose-2024") else "09:00"
    reset: Request = {"op": "reset", "rulebook": stretch.rulebook, "time": f"{day}T08:30:00"}
    fak: Request = {"condition": "ioc"}
    orders = [
        order | {"op": "new", "symbol": "X"} | (fak if order["type"] == "market" else {})
        for order in auction["orders"]
    ]
    clock: Request = {"op": "clock", "time": f"{day}T{opens}:00"}
    return [reset | {"instruments": [instrument]}, *orders, clock]


def _open(answering: Answering, requests: list[Request]) -> Reply:
    events = [answering(request) for request in requests][-1]["events"]
    for event in events:
        if event["event"] == "cross":
            return {
                "price": event["price"],
                "qty": event["qty"],
                "fills": event["buy"] | event["sell"],
            }
    return cast(Reply, {"price": None, "qty": 0, "fills": {}})
