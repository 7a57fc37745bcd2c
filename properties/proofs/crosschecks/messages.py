"""Between a book in ticks and the protocol's `auction` request."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from typing import Literal

from itayose.oracle.messages import Instrument, Request
from itayose.oracle.timeline import since
from itayose.properties.proofs.crosschecks.pricing import WIDEST_BOOK
from itayose.properties.proofs.models.book import Book, Order


class Unmodelled(Exception):
    """The request lies outside what the model states."""


@dataclass(frozen=True)
class Product:
    name: str
    tick: int
    lot: int
    origin: int  # where tick 0 of a made-up book is put
    highest: float  # above this price the tick changes
    tick_table: Literal["O"] | None = None


STOCK = Product("stock", tick=1, lot=100, origin=500, highest=3000)
ONE_UNIT = Product("reit", tick=1, lot=1, origin=500, highest=10000, tick_table="O")
FUTURE = Product("nikkei225-future", tick=10, lot=1, origin=10000, highest=float("inf"))


def product_of(rulebook: str) -> Product:
    if rulebook in since("tse-2027"):
        return ONE_UNIT
    return STOCK if rulebook.startswith("tse-") else FUTURE


def price_of(rulebook: str, tick: int) -> str:
    product = product_of(rulebook)
    return str(product.origin + tick * product.tick)


def request_for(rulebook: str, book: Book) -> Request:
    """The book's quantities are taken as lots."""
    product = product_of(rulebook)
    orders = orders_of(book, product.lot, partial(price_of, rulebook))
    instrument: Instrument = {
        "symbol": "X",
        "product": product.name,
        "reference_price": price_of(rulebook, book.centre),
        "lot": product.lot,
    }
    if product.tick_table:
        instrument["tick_table"] = product.tick_table
    return {"op": "auction", "rulebook": rulebook, "instrument": instrument, "orders": orders}


def orders_of(book: Book, lot: int, price_at: Callable[[int], str]) -> list[Request]:
    orders: list[Request] = []
    for number, order in enumerate(book.orders, 1):
        terms: Request = {"type": "market"}
        if order.tick is not None:
            terms = {"type": "limit", "price": price_at(order.tick)}
        terms |= {"qty": order.qty * lot, "member": order.member or f"M{number}"}
        orders.append({"id": f"o{number}", "side": order.side, **terms})
    return orders


def book_of(request: Request) -> Book:
    """The inverse of `request_for`, for any request on the same products."""
    product, instrument = product_of(request["rulebook"]), request["instrument"]
    if (instrument["product"], instrument["lot"]) != (product.name, product.lot):
        raise Unmodelled(f"it is not on {product.name} with a lot of {product.lot}")

    def tick_of(price: str) -> int:
        ticks, rest = divmod(Decimal(price) - product.origin, product.tick)
        if rest or not product.tick < Decimal(price) < product.highest:
            raise Unmodelled(f"{price} is not inside an even ladder of {product.tick}-yen ticks")
        return int(ticks)

    orders = tuple(
        Order(
            o["side"],
            tick_of(o["price"]) if "price" in o else None,
            o["qty"] // product.lot,
            o.get("member"),
        )
        for o in request["orders"]
    )
    book = Book(orders, tick_of(instrument["reference_price"]))
    if max(book.marked_ticks()) - min(book.marked_ticks()) >= WIDEST_BOOK:
        raise Unmodelled(f"it spans more than {WIDEST_BOOK} ticks")
    return book
