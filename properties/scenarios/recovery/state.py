"""The pieces of state that an engine must remember, read off the oracle's own records."""

from collections.abc import Callable, Iterator
from copy import copy, deepcopy
from dataclasses import MISSING, fields, is_dataclass
from functools import cache
from typing import Any, NamedTuple, TypeVar

from itayose.oracle.book import Book, Order
from itayose.oracle.constants import Constant
from itayose.oracle.exchange import Oracle
from itayose.oracle.market import Market

SHARED = ("context", "live")
"""Fields that only lead to records which are reached in another way."""
MAX_ORDERS = 40

T = TypeVar("T")


def _by_type(function: Callable[[Any], T]) -> Callable[[Any], T]:
    return cache(function)


class Piece(NamedTuple):
    """One field of one kind of record."""

    record: type
    field: str

    def __str__(self) -> str:
        return f"{self.record.__name__}.{self.field}"


@_by_type
def pieces_of(record: type) -> tuple[Piece, ...]:
    return tuple(Piece(record, each.name) for each in fields(record) if each.name not in SHARED)


@_by_type
def _is_a_record(kind: type) -> bool:
    return is_dataclass(kind) and not issubclass(kind, (Constant, Market, Book))


def records_in(oracle: Oracle) -> Iterator[tuple[str, Any]]:
    """Yield each record of the oracle's state, with a name that it keeps from step to step."""

    def within(name: str, record: Any) -> Iterator[tuple[str, Any]]:
        yield name, record
        for piece in pieces_of(type(record)):
            if _is_a_record(type(value := getattr(record, piece.field))):
                yield from within(f"{name}.{piece.field}", value)

    yield "clock", oracle.clock
    for symbol, market in oracle.markets.items():
        yield from within(symbol, market)
        for order in [*market.live.values()][-MAX_ORDERS:]:
            yield from within(f"{symbol} {order.id}", order)


State = dict[tuple[str, Piece], object]


def state_of(oracle: Oracle) -> State:
    """Return each piece's value in each record, as it stands now."""
    return {
        (name, piece): _frozen(getattr(record, piece.field))
        for name, record in records_in(oracle)
        for piece in pieces_of(type(record))
    }


def _frozen(value: object) -> object:
    if isinstance(value, Book):
        return [order.id for side in value.queues.values() for order in side[:MAX_ORDERS]]
    if _is_a_record(type(value)):
        return True  # Its own fields are pieces.
    return copy(value) if isinstance(value, list | dict | set) else value


def written(before: State, after: State) -> set[Piece]:
    """Return the pieces that a request has changed, or that a new record has filled in."""
    return {key[1] for key, value in after.items() if before.get(key, default_of(key[1])) != value}


@cache
def _field(piece: Piece) -> Any:
    return next(each for each in fields(piece.record) if each.name == piece.field)


def default_of(piece: Piece) -> object:
    """Return what a record holds if nothing is put there, or `MISSING`."""
    field = _field(piece)
    return field.default if field.default_factory is MISSING else field.default_factory()


def forget(oracle: Oracle, piece: Piece, earlier: Oracle | None) -> bool:
    """Put one piece back to its default, or to what it was `earlier`. Return whether it changed."""
    was, has_changed = dict(records_in(earlier)) if earlier else {}, False
    for name, record in list(records_in(oracle)):
        if type(record) is piece.record:
            value = getattr(was.get(name), piece.field, MISSING) if earlier else default_of(piece)
            if value is not MISSING and value != getattr(record, piece.field):
                object.__setattr__(record, piece.field, deepcopy(value))
                has_changed = True
    for market in oracle.markets.values():
        held: list[Order] = [*market.book.orders(), *market.off_book_orders]
        market.book = Book.of(market.book.orders())
        market.live = {id: order for id, order in market.live.items() if order in held}
    return has_changed
