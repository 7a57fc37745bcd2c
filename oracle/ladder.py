"""The cumulative quantities that every Itayose is decided from, and the record of a decision."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from .book import Book, total
from .prices import SIDES, Price


class Level(NamedTuple):
    price: Price
    sell_here: int
    buy_here: int
    sell: int
    """All that would sell at this price: market orders, and limits at or below it."""
    buy: int

    @property
    def volume(self) -> int:
        return min(self.sell, self.buy)

    @property
    def sell_surplus(self) -> int:
        """How much more would sell than buy; negative for a surplus of buyers."""
        return self.sell - self.buy

    @property
    def fills_better_orders(self) -> bool:
        """Whether every market order, and every order priced better than this, would fill."""
        return max(self.sell - self.sell_here, self.buy - self.buy_here) <= self.volume


def limit_prices(book: Book) -> set[Price]:
    return {order.price for order in book.orders() if order.price is not None}


def ladder(book: Book, other_prices: Iterable[Price] = ()) -> list[Level]:
    """A level for each limit price and each of `other_prices`, lowest first."""
    at: dict[str, dict[Price | None, int]] = {side: defaultdict(int) for side in SIDES}
    for order in book.orders():
        at[order.side][order.price] += order.qty
    sell, buy = at["sell"][None], total(book.queues["buy"])
    levels = []
    for price in sorted(limit_prices(book).union(other_prices)):
        sell += at["sell"][price]
        levels.append(Level(price, at["sell"][price], at["buy"][price], sell, buy))
        buy -= at["buy"][price]
    return levels


class FilterStep(NamedTuple):
    """One condition of an Itayose, with the candidate prices that it kept and removed."""

    rule: str
    kept: list[Level]
    removed: list[Level]


@dataclass
class Decision:
    """The candidate prices of one Itayose, and which condition removed which."""

    centre: Price
    ladder: list[Level]
    market_sell: int
    market_buy: int
    steps: list[FilterStep] = field(default_factory=list)
    price: Price | None = None

    @staticmethod
    def begin(book: Book, centre: Price, other_prices: Iterable[Price] = ()) -> "Decision":
        market = {side: total(o for o in book.queues[side] if o.price is None) for side in SIDES}
        return Decision(centre, ladder(book, other_prices), market["sell"], market["buy"])

    @property
    def candidates(self) -> list[Level]:
        return self.steps[-1].kept if self.steps else self.ladder

    @property
    def decisive_steps(self) -> list[FilterStep]:
        """The first step, each that removed a price, and the last if no order names its price."""
        unnamed = any(not (level.sell_here or level.buy_here) for level in self.candidates)
        ends = (0, len(self.steps) - 1) if unnamed else (0,)
        return [step for place, step in enumerate(self.steps) if step.removed or place in ends]

    def keep(self, rule: str, test: Callable[[Level], bool]) -> None:
        step = FilterStep(rule, [], [])
        for level in self.candidates:
            (step.kept if test(level) else step.removed).append(level)
        self.steps.append(step)

    def take(self, rule: str, price: Price) -> None:
        """Settle on a price from the lowest candidate to the highest."""
        self.price = price
        self.keep(rule, lambda level: level.price == self.price)
        if not self.candidates:
            # No order rests there: sellers total as at the level below, buyers as at the one above.
            above = next(i for i, level in enumerate(self.ladder) if level.price > self.price)
            level = Level(self.price, 0, 0, self.ladder[above - 1].sell, self.ladder[above].buy)
            self.ladder.insert(above, level)
            self.candidates.append(level)
