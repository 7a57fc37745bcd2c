"""The state of one Tokyo issue."""

from dataclasses import dataclass, field
from datetime import date, datetime, timedelta

from ..book import Book, total
from ..market import Market
from ..prices import ANY_PRICE, OPPOSITE, Band, Price, Side
from ..schedule import Schedule
from .eras import Era

RENEWAL_TIME = timedelta(minutes=3)


@dataclass
class Quote:
    kind: str
    """`special` or `sequential`."""
    side: Side
    price: Price
    due: datetime | None
    """When it is next looked at; None once it is left to stand until the close."""
    stalled: bool = False
    """Whether its last renewal left it at its order's price."""


@dataclass(frozen=True)
class SequentialBase:
    """The trade that the next minute's trades are measured from (TSE-GUIDE Q23)."""

    price: Price
    time: datetime


@dataclass(frozen=True)
class Listing:
    """How the quote of a new listing rises until its first price (TSE-GUIDE Q29)."""

    step: Price | None
    renewal_time: timedelta


@dataclass(frozen=True)
class Halt:
    until: datetime | None
    """None until the company has made its disclosure (TSE-GUIDE Q30)."""


@dataclass(kw_only=True)
class Day:
    """All that belongs to one business day. Each morning replaces it."""

    # What the day begins with
    base: Price
    limits: Band = ANY_PRICE
    """The prices at which orders are accepted."""
    pinned: list[Side] = field(default_factory=list)
    """The side of each day in the run, up to yesterday, of days pinned at one limit."""
    widened: Side | None = None
    listing: Listing | None = None
    """None once the issue has a first price."""
    days_listed: int | None = None
    """0 on the day of listing, and None after the day of the first price."""
    is_short_restricted: bool = False
    """Whether short sales must keep to the uptick rule."""
    follows_a_halt: bool = False
    """Whether yesterday ended in a halt with no disclosure."""

    # What its trading has led to
    centre: Price
    """The last trade, the base price, or the price of a quote since withdrawn."""
    traded_at: list[Price] = field(default_factory=list)
    """The prices of its trades, each once, the latest last."""
    quote: Quote | None = None
    suspended_quote: Quote | None = None
    """A quote that lunch or a halt took down, and that returns when trading does."""
    sequential_base: SequentialBase | None = None
    simultaneous_batch: int | None = 0
    """The turn that new orders share while they count as simultaneous."""
    opened: bool = False
    """Whether this session has had its first trade."""
    is_on_an_uptick: bool = False
    """Whether the last trade is above the last different price, or with none, the base price."""
    has_met_short_trigger: bool = False

    @property
    def book_centre(self) -> Price:
        """The centre price: a displayed quote, if there is one (TSE-REVISION annex, board 3)."""
        return self.quote.price if self.quote else self.centre

    @property
    def last_or_base(self) -> Price:
        return self.traded_at[-1] if self.traded_at else self.base

    @property
    def trades_by_itayose(self) -> bool:
        """Whether Itayose replaces Zaraba: before an opening price, or under a quote (Q11)."""
        return self.simultaneous_batch is not None or self.quote is not None


@dataclass(eq=False, kw_only=True)
class Stock(Market):
    era: Era
    product: str
    schedule: Schedule
    today: Day
    tomorrow: Day | None = None
    """What the close has left for the next morning. None while the day goes on."""
    halt: Halt | None = None
    dividends: dict[date, Price] = field(default_factory=dict)
    ex_rights: dict[date, Price] = field(default_factory=dict)
    """The base price that the exchange announces for each such day."""
    lower_limit_removed: bool = False
    has_announced_limits: bool = False
    is_new_listing: bool = False
    """Whether it was a new listing at the reset."""

    @property
    def limits(self) -> Band:
        return self.today.limits

    @property
    def short_trigger(self) -> Price:
        """The price a tenth below the base price, rounded down to a tick (SHORT-RULE)."""
        return self.ticks.floor(self.today.base * 9 / 10)

    def record_trade(self, price: Price) -> None:
        today = self.today
        if price != today.last_or_base:
            today.is_on_an_uptick = price > today.last_or_base
        if price <= self.short_trigger:
            today.is_short_restricted = today.has_met_short_trigger = True
        today.centre = price
        if price in today.traded_at:
            today.traded_at.remove(price)
        today.traded_at.append(price)

    def presses_past(self, side: Side, price: Price) -> bool:
        """Whether `side` has more orders better than `price` than could fill there."""
        opposite = total(self.book.accepting(OPPOSITE[side], price))
        return total(self.book.better_than(side, price)) > opposite

    def gather_simultaneous_orders(self) -> None:
        """Make the book's orders, and each to come until the next trade, simultaneous (Q15)."""
        batch = self.today.simultaneous_batch = self.take_arrival_number()
        for order in self.book.orders():
            order.turn, order.slot = batch, None
        self.book = Book.of(self.book.orders())


def quote_of(market: Market) -> Quote | None:
    """The quote on display. Only Tokyo has quotes."""
    return market.today.quote if isinstance(market, Stock) else None
