"""Prices as integers, and the tick ladders that they sit on."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from functools import lru_cache

DIGITS = 12
ONE: int = 10**12
# Beyond every price. A market order ranks here, so matching needs no special case for it.
UNBOUNDED: int = 10**40


@lru_cache(maxsize=1 << 14)
def parse_price(text: str) -> int:
    whole, _, fraction = text.partition(".")
    fraction = fraction.rstrip("0")
    if len(fraction) > DIGITS:
        raise ValueError(f"price {text} has more than {DIGITS} decimals")
    return int(whole + fraction.ljust(DIGITS, "0"))


@lru_cache(maxsize=1 << 14)
def format_price(price: int) -> str:
    whole, fraction = divmod(abs(price), ONE)
    text = f"{whole}.{fraction:0{DIGITS}}".rstrip("0").rstrip(".")
    return "-" + text if price < 0 else text


@lru_cache(maxsize=1 << 14)
def format_optional(price: int | None) -> str | None:
    return None if price is None else format_price(price)


def parse_optional(text: str | None) -> int | None:
    return None if text is None else parse_price(text)


def percent(rate: str, amount: int) -> int:
    return amount * parse_price(rate) // (100 * ONE)


def _columns(rows: str) -> tuple[list[int], list[int]]:
    """Read 'value bound value bound ... value' into bounds and values."""
    cells = [parse_price(cell) for cell in rows.split()]
    return cells[1::2], cells[::2]


class Table:
    """An amount by price range, each range stopping short of its bound (未満)."""

    def __init__(self, rows: str) -> None:
        self._bounds, self._values = _columns(rows)

    def at(self, price: int) -> int:
        return self._values[bisect_right(self._bounds, price)]


class Ladder:
    """Tick sizes by price range, each range including its bound (以下).

    Every bound is a multiple of the ticks on both sides of it, which the rounding relies on.
    """

    def __init__(self, bounds: Sequence[int], ticks: Sequence[int]) -> None:
        self._bounds, self._ticks = bounds, ticks
        self.smallest = ticks[0]

    @classmethod
    def parse(cls, rows: str) -> "Ladder":
        return cls(*_columns(rows))

    @classmethod
    def uniform(cls, tick: int) -> "Ladder":
        if tick <= 0:
            raise ValueError("a tick must be positive")
        return cls((), (tick,))

    def tick_at(self, price: int) -> int:
        return self._ticks[bisect_left(self._bounds, price)]

    def floor(self, price: int) -> int:
        return price - price % self.tick_at(price)

    def ceil(self, price: int) -> int:
        return price + -price % self.tick_at(price)

    def above(self, price: int) -> int:
        return self.ceil(price + 1)

    def below(self, price: int) -> int:
        return self.floor(price - 1)

    def nearest(self, price: int) -> int:
        low, high = self.floor(price), self.ceil(price)
        # off-tick-centre=lower
        return low if price - low <= high - price and low > 0 else high
