"""Prices, the tables that depend on them, and the ticks they must fall on. All exact."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import (
    ROUND_HALF_EVEN,
    Context,
    Decimal,
    DivisionByZero,
    InvalidOperation,
    Overflow,
    localcontext,
)
from functools import lru_cache
from typing import Literal

from .constants import Constant

Price = Decimal
Side = Literal["buy", "sell"]

SIDES: tuple[Side, Side] = ("buy", "sell")
OPPOSITE: dict[Side, Side] = {"buy": "sell", "sell": "buy"}
UNBOUNDED = Decimal("Infinity")
ARITHMETIC = Context(
    28, ROUND_HALF_EVEN, -999_999, 999_999, 1, 0, [], [InvalidOperation, DivisionByZero, Overflow]
)
"""The `decimal` context of all our sums, whatever the caller's is."""

Rows = tuple[tuple[Price, Decimal], ...]


@contextmanager
def own_arithmetic() -> Iterator[None]:
    """Work in our own `decimal` context. Every way into the library goes through this."""
    with localcontext(ARITHMETIC):
        yield


@lru_cache(maxsize=4096)
def format_price(price: Price) -> str:
    """The price as the protocol writes it: no exponent and no trailing zeros."""
    return format(price.normalize(ARITHMETIC), "f")


def beyond(side: Side, price: Price, mark: Price) -> bool:
    """Whether `price` is past `mark` in the direction that `side` pushes: up for buyers."""
    return price > mark if side == "buy" else price < mark


def rows(table: dict[int, int | str], otherwise: int | str) -> Rows:
    """A table as the documents print it: each row's upper bound and value, then the last row."""
    bounded = [(Decimal(bound), Decimal(value)) for bound, value in table.items()]
    return (*bounded, (UNBOUNDED, Decimal(otherwise)))


def in_words(table: Rows, relation: str) -> str:
    *bounded, (_, otherwise) = table
    said = [f"{value:,} {relation} {bound:,}" for bound, value in bounded]
    return "; ".join([*said, f"then {otherwise:,}" if said else f"{otherwise:,}"])


def look_up(table: Rows, price: Price) -> Decimal:
    """The value of the first row that `price` is below (未満)."""
    return next(value for bound, value in table if price < bound)


@dataclass(frozen=True)
class Band(Constant):
    """The prices from `low` to `high`, both included."""

    low: Price
    high: Price

    def __contains__(self, price: Price) -> bool:
        return self.low <= price <= self.high

    def edge(self, side: Side) -> Price:
        """The end that `side` pushes towards."""
        return self.high if side == "buy" else self.low

    def nearest(self, price: Price) -> Price:
        return min(max(price, self.low), self.high)

    def within(self, other: "Band") -> "Band":
        return Band(max(self.low, other.low), min(self.high, other.high))


ANY_PRICE = Band(Decimal("-Infinity"), UNBOUNDED)


@dataclass(frozen=True)
class Ticks(Constant):
    """A tick table. Each row's bound is a whole number of ticks of the rows on both sides."""

    table: Rows

    def __hash__(self) -> int:
        return hash(self.table[0])  # The caches below ask for it often.

    @staticmethod
    def of(size: Decimal | str) -> "Ticks":
        return Ticks(((UNBOUNDED, Decimal(size)),))

    @property
    def smallest(self) -> Price:
        return self.table[0][1]

    def size(self, price: Price) -> Decimal:
        """The tick of the first row that `price` is at or below (以下)."""
        for bound, size in self.table:
            if price <= bound:
                return size
        raise AssertionError("a table's last row has no bound")

    def holds(self, price: Price) -> bool:
        return price % self.size(price) == 0

    def floor(self, price: Price) -> Price:
        return price - price % self.size(price)

    def ceiling(self, price: Price) -> Price:
        return price if self.holds(price) else self.floor(price) + self.size(price)

    def above(self, price: Price) -> Price:
        """The next tick up from a price on a tick."""
        return price + look_up(self.table, price)

    def below(self, price: Price) -> Price:
        return price - self.size(price)

    def nearest(self, price: Price) -> Band:
        """The tick nearest `price`, or the two that are equally near."""
        low, high = self.floor(price), self.ceiling(price)
        if price - low < high - price:
            return Band(low, low)
        if price - low > high - price:
            return Band(high, high)
        return Band(low, high)

    @lru_cache(maxsize=4096)  # noqa: B019 (there are few tables)
    def inside(self, low: Price, high: Price) -> Band:
        """The ticks from `low` to `high`, never below the smallest."""
        return Band(self.ceiling(max(low, self.smallest)), self.floor(high))

    @lru_cache(maxsize=4096)  # noqa: B019
    def around(self, low: Price, high: Price) -> Band:
        """The ticks from `low` to `high`, with each end that is off tick moved outward."""
        return Band(self.floor(max(low, self.smallest)), self.ceiling(high))
