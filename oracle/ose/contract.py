"""The state of one Osaka contract."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Literal

from ..book import Order
from ..market import Market
from ..open_points import osaka
from ..prices import ANY_PRICE, UNBOUNDED, Band, Price, Side
from ..schedule import Schedule
from .eras import BreakerCondition, Era
from .terms import Bases, DcbBand, Product

View = Literal["any", "best-price", "best-size"]


@dataclass(frozen=True)
class Halt:
    cause: str
    """`dcb`, `opening` (the DCB, at an opening) or `breaker`."""
    until: datetime
    widens: tuple[Side, ...] = ()
    """The limits still to be widened when it ends."""


@dataclass(frozen=True)
class BreakerCountdown:
    """The circuit breaker's wait, from a condition being met until it trips."""

    condition: BreakerCondition
    until: datetime


@dataclass(frozen=True)
class Leg:
    contract: "Contract"
    side: Side
    """What the buyer of the strategy does in this leg."""


@dataclass(eq=False, kw_only=True)
class Contract(Market):
    era: Era
    product: Product
    schedule: Schedule
    bases: Bases
    dcb_reference: Price
    rival_references: set[Price] = field(default_factory=set)
    """Other prices that the DCB reference may be, for all that the sources say."""
    reference_before_repeats: Price | None = None
    """Where the DCB reference stood before the present halt was first repeated."""
    book_seen: dict[View, object] = field(default_factory=dict)
    """The book when the midpoint was last looked at, by each reading of `midpoint-refresh`."""
    auctioned_at: datetime | None = None
    """When an auction was last held with orders in the book."""
    widenings: dict[Side, int] = field(default_factory=lambda: {"buy": 0, "sell": 0})
    halt: Halt | None = None
    countdowns: dict[Side, BreakerCountdown] = field(default_factory=dict)
    underlying_unit: int = 100
    """For a securities option, the trading unit of the security."""
    is_central: bool = False
    breaker_halt: timedelta | None = None
    family: list["Contract"] = field(default_factory=list)
    """Every contract and strategy on the same underlying, this one too."""
    legs: tuple[Leg, ...] = ()
    holiday_ends: list[datetime] = field(default_factory=list)
    """When each holiday's trading that is still to come ends, soonest first."""
    awaits_purge: bool = False
    """Whether holiday trading has ended, and the orders that outlasted it have yet to lapse."""

    def limit_width(self, side: Side) -> Decimal | None:
        limit = self.product.limit
        return limit(self.bases, self.widenings[side]) if limit else None

    @property
    def limits(self) -> Band:
        """The ticks within each side's width of the base price (OSE-MERGER 1(5))."""
        if self.legs:
            return ANY_PRICE
        down, up = self.limit_width("sell"), self.limit_width("buy")
        if down is None or up is None:
            return Band(self.ticks.smallest, UNBOUNDED)
        low, high = self.bases.base - down, self.bases.base + up
        inward = self.ticks.inside(low, high)
        if not self.product.is_commodity:
            return inward
        outward = self.ticks.around(low, high)
        nearest = Band(max(self.ticks.nearest(low).low, outward.low), self.ticks.nearest(high).high)
        return osaka.COMMODITY_LIMIT_ROUNDING.choose(
            self.readings, {"inward": inward, "outward": outward, "nearest": nearest}
        )

    def band(self, dcb: DcbBand | None, reference: Price) -> Band:
        return dcb(reference, self.ticks, self.bases, self.readings) if dcb else ANY_PRICE

    def record_trade(self, price: Price) -> None:
        self.last = price
        self.settle_reference(price)

    def settle_reference(self, price: Price) -> None:
        self.dcb_reference = price
        self.rival_references, self.reference_before_repeats = set(), None

    def lapse_remainders(self) -> None:
        """Lapse the market and FAK orders that an auction has left (OSE-JGATE 2(2))."""
        self.lapse_waiting(self.immediate_orders, "ose.auction-remainder")

    @property
    def immediate_orders(self) -> list[Order]:
        return [o for o in self.book.orders() if o.price is None or o.condition == "ioc"]

    def set_halt(self, halt: Halt | None) -> None:
        self.halt = halt
        self.announce("halted" if halt else self.schedule.last.phase)
