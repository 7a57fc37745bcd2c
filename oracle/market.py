"""One instrument's state, as far as every rulebook shares it, and the shape of a venue's rules."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Generic, NamedTuple, TypeVar

from .book import Book, Order
from .clock import Clock
from .constants import Constant
from .messages import Unchecked
from .prices import Price, Ticks
from .readings import Readings
from .trace import Trace


class Context(NamedTuple):
    """What all the markets of one oracle share."""

    clock: Clock
    readings: Readings
    trace: Trace


@dataclass(eq=False, kw_only=True)
class Market:
    symbol: str
    lot: int
    ticks: Ticks
    tick_rule: str = "core.tick"
    context: Context
    book: Book = field(default_factory=Book)
    off_book_orders: list[Order] = field(default_factory=list)
    """Live orders that are not in the book yet: on-close orders in Tokyo, stops in Osaka."""
    live: dict[str, Order] = field(default_factory=dict)
    phase: str = "continuous"
    """As last announced."""
    arrivals: int = 0
    last: Price | None = None
    """The trading day's last trade, where stop orders watch it."""

    def __post_init__(self) -> None:
        self.clock, self.readings, self.trace = self.context

    def note_base_price(self, base: Price) -> None:
        """Require a feature for a base price off tick, which no exchange is seen to publish."""
        if not self.ticks.holds(base):
            self.trace.require_feature("off-tick-base")

    def take_arrival_number(self) -> int:
        self.arrivals += 1
        return self.arrivals

    def take_out(self, order: Order) -> None:
        """Lift an order from wherever it waits. It stays live."""
        if order in self.off_book_orders:
            self.off_book_orders.remove(order)
        else:
            self.book.remove(order)

    def fill(self, order: Order, qty: int) -> None:
        order.qty -= qty
        order.traded += qty
        if order.qty == 0:
            del self.live[order.id]

    def lapse(self, order: Order, rule: str) -> None:
        """End, by rule, an order that is not waiting anywhere."""
        self.trace.cite(rule)
        self.trace.emit({"event": "expired", "id": order.id, "qty": order.qty})
        del self.live[order.id]

    def lapse_waiting(self, orders: Iterable[Order], rule: str) -> None:
        for order in list(orders):
            self.take_out(order)
            self.lapse(order, rule)

    def with_condition(self, *conditions: str) -> list[Order]:
        return [order for order in self.live.values() if order.condition in conditions]

    def announce(self, phase: str) -> None:
        if phase != self.phase:
            self.phase = phase
            self.trace.emit({"event": "phase", "symbol": self.symbol, "phase": phase})


M = TypeVar("M", bound=Market)


@dataclass(frozen=True)
class Clockwork(Generic[M]):
    next_due: Callable[[M], datetime]
    run_due: Callable[[M], None]
    """Run one thing that is due now: a timer, or a change of phase."""
    cite_waiting: Callable[[M], None]
    """Cite the rules by which nothing more is due yet."""


@dataclass(frozen=True)
class Venue(Constant, Generic[M]):
    """The functions that one venue's rules plug into order entry and the clock."""

    list_instruments: Callable[[Any, list[Unchecked], Context], dict[str, M]]
    refuse_order: Callable[[M, Order], str | None]
    """Check a new order, and return the rule that refuses it, if any."""
    refuse_change: Callable[[M, Order, Order | None], str | None]
    """The same for amending an order to the one given, or with None, for cancelling it."""
    enter: Callable[[M, Order], None]
    """Deal with an accepted order, or one that an amendment has sent to the back."""
    on_withdrawal: Callable[[M, Order], None] = lambda market, order: None
    """Note that some or all of an order has left its place."""
    review: Callable[[M], None] = lambda market: None
    """React to the book as a cancellation or a reduction has left it."""
    clockwork: Clockwork[M] | None = None
    ops: Mapping[str, Callable[[dict[str, M], Unchecked, Context], None]] = field(
        default_factory=dict
    )
    note_needs: Callable[[M, Order], None] = lambda market, order: None
    """Note the features that a new order calls on here, whether or not it is refused."""
    amends_validity: bool = False
    """Whether `valid_until` means anything in an amendment."""
