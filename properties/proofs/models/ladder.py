"""A book as Z3 sees it: cumulative demand and supply over a ladder of integer ticks.

A tick is a place on the ladder, so the steps between prices need not be even.

A rule is written once against `Ladder`. `AnyLadder` stands for every book at once, and is what
theorems are proved on. `ShortLadder` has a fixed length and one unknown for each quantity, so the
solver can search it for a book, or price a given one.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from itertools import accumulate, count, permutations, product
from typing import Any, TypeAlias

import z3

from itayose.properties.proofs.models.book import SIDES, Book, Order, Side

Term: TypeAlias = Any  # a Z3 expression; z3 ships no types
OfPrice: TypeAlias = Callable[[Term], Term]

_P = z3.Int("each_price")  # a placeholder, always substituted before a solver sees it


class Ladder(ABC):
    def __init__(self, floor: Term, ceiling: Term, limited: bool) -> None:
        """The centre and every limit price lie strictly between `floor` and `ceiling`, and inside
        the limits. The lowest price that there is counts as a lower limit."""
        self.lower_limit = z3.Int("lower_limit") if limited else floor
        self.upper_limit = z3.Int("upper_limit") if limited else ceiling
        self._limited = limited
        self.floor = floor
        self.ceiling = ceiling
        self.centre = z3.Int("centre")
        self.market_buy = z3.Int("market_buy")
        self.market_sell = z3.Int("market_sell")

    @abstractmethod
    def demand(self, price: Term) -> Term:
        """Market buys, and limit buys at this price or higher."""

    @abstractmethod
    def supply(self, price: Term) -> Term:
        """Market sells, and limit sells at this price or lower."""

    @abstractmethod
    def consider(self, *prices: Term) -> None:
        """Have `facts` speak of these prices too. This helps a proof, and assumes nothing."""

    @abstractmethod
    def some(self, holds: OfPrice) -> Term:
        """Whether there is a price at which `holds` does."""

    @abstractmethod
    def least(self, among: OfPrice, key: OfPrice) -> Term:
        """The least `key` of the prices `among`, floor to ceiling; anything if there are none."""

    def facts(self) -> list[Term]:
        """What makes this a book. Ask last, once every formula has been built."""
        return [
            self.market_buy >= 0,
            self.market_sell >= 0,
            self.floor < self.centre,
            self.centre < self.ceiling,
            *([self.is_from(self.lower_limit), self.is_up_to(self.upper_limit)] * self._limited),
        ]

    def is_from(self, price: Term) -> Term:
        """Whether the centre and every limit order are at this price or above."""
        no_sell = self.supply_below(price) == self.market_sell
        return z3.And(price <= self.centre, no_sell, self.demand(price) == self.demand(self.floor))

    def is_up_to(self, price: Term) -> Term:
        no_buy = self.demand_above(price) == self.market_buy
        return z3.And(price >= self.centre, no_buy, self.supply(price) == self.supply(self.ceiling))

    def unknown_price(self, name: str) -> Term:
        price = z3.Int(name)
        self.consider(price)
        return price

    def every(self, among: OfPrice, holds: OfPrice) -> Term:
        return z3.Not(self.some(lambda p: z3.And(among(p), z3.Not(holds(p)))))

    def greatest(self, among: OfPrice, key: OfPrice) -> Term:
        return -self.least(among, lambda p: -key(p))

    def lowest(self, among: OfPrice) -> Term:
        return self.least(among, lambda p: p)

    def highest(self, among: OfPrice) -> Term:
        return self.greatest(among, lambda p: p)

    def demand_above(self, price: Term) -> Term:
        return self.demand(price + 1)

    def supply_below(self, price: Term) -> Term:
        return self.supply(price - 1)

    def holds_limit_order(self, price: Term) -> Term:
        return z3.Or(
            self.demand(price) > self.demand_above(price),
            self.supply(price) > self.supply_below(price),
        )

    def tradable(self, price: Term) -> Term:
        """The most that could change hands at this price."""
        demand, supply = self.demand(price), self.supply(price)
        return z3.If(demand < supply, demand, supply)

    def sides_meet(self) -> Term:
        return self.some(lambda p: self.tradable(p) > 0)

    def surplus(self, price: Term) -> Term:
        """Positive when sellers are left over, negative when buyers are."""
        return self.supply(price) - self.demand(price)


class AnyLadder(Ladder):
    """Every finite book: any number of orders, of any size, at any integer prices.

    What holds of all prices is asserted only of the named ones. Assuming less cannot make a false
    claim provable, and it leaves no quantifier, so any SMT solver can decide the query.
    """

    def __init__(self, limited: bool = False) -> None:
        super().__init__(z3.Int("floor"), z3.Int("ceiling"), limited)
        self._demand = z3.Function("demand", z3.IntSort(), z3.IntSort())
        self._supply = z3.Function("supply", z3.IntSort(), z3.IntSort())
        self._named = [self.floor, self.ceiling, *[self.lower_limit, self.upper_limit] * limited]
        self._serial = count(1)
        self._of_every_price = [self._shape_at(_P)]

    def demand(self, price: Term) -> Term:
        return self._demand(price)

    def supply(self, price: Term) -> Term:
        return self._supply(price)

    def consider(self, *prices: Term) -> None:
        self._named += prices

    def some(self, holds: OfPrice) -> Term:
        example = self.unknown_price(f"example_{next(self._serial)}")
        self._of_every_price.append(z3.Implies(holds(_P), holds(example)))
        return holds(example)

    def least(self, among: OfPrice, key: OfPrice) -> Term:
        # A finite set that is not empty has a best member. That takes induction, which Z3 lacks,
        # so it is the one piece of mathematics assumed.
        def member(price: Term) -> Term:
            return z3.And(self.floor <= price, price <= self.ceiling, among(price))

        best = self.unknown_price(f"best_{next(self._serial)}")
        is_best = z3.And(member(best), key(best) <= key(_P))
        self._of_every_price.append(z3.Implies(member(_P), is_best))
        return key(best)

    def facts(self) -> list[Term]:
        q = z3.Int("q")
        monotone = z3.Implies(
            q > _P,
            z3.And(
                self.demand_above(_P) >= self.demand(q), self.supply(_P) <= self.supply_below(q)
            ),
        )
        each = z3.And(self._of_every_price)
        return [
            *super().facts(),
            *(z3.substitute(each, (_P, price)) for price in self._named),
            *(z3.substitute(monotone, (_P, a), (q, b)) for a, b in permutations(self._named, 2)),
        ]

    def of_book(self, book: Book, formula: Term) -> Term:
        """The formula with one real book, whose prices are positive, in place of every book."""
        price = z3.Var(0, z3.IntSort())

        def total(side: Side, reaches: Callable[[int], Term]) -> Term:
            amounts = (
                z3.If(order.tick is None or reaches(order.tick), order.qty, 0)
                for order in book.orders
                if order.side == side
            )
            return sum(amounts, z3.IntVal(0))

        known = z3.substitute_funs(
            formula,
            (self._demand, total("buy", lambda limit: price <= limit)),
            (self._supply, total("sell", lambda limit: price >= limit)),
        )
        ceiling = max(book.marked_ticks()) + 1
        return z3.And(known, self.floor == 0, self.ceiling == ceiling, self.centre == book.centre)

    def _shape_at(self, p: Term) -> Term:
        """No quantity is negative, and no limit order lies at or past the floor or the ceiling."""
        demand, above = self.demand(p), self.demand_above(p)
        supply, below = self.supply(p), self.supply_below(p)
        all_buys, all_sells = self.demand(self.floor), self.supply(self.ceiling)
        return z3.And(
            self.market_buy <= above,
            above <= demand,
            self.market_sell <= below,
            below <= supply,
            z3.Implies(
                p <= self.floor,
                z3.And(supply == self.market_sell, demand == all_buys, above == all_buys),
            ),
            z3.Implies(
                p >= self.ceiling,
                z3.And(demand == self.market_buy, supply == all_sells, below == all_sells),
            ),
        )


class ShortLadder(Ladder):
    """Every book whose limit prices and centre lie on ticks 1 to `length`."""

    def __init__(self, length: int, limited: bool = False) -> None:
        super().__init__(z3.IntVal(0), z3.IntVal(length + 1), limited)
        self.length = length
        ticks = range(1, length + 1)
        self.quantities: dict[tuple[Side, int | None], Term] = {
            ("buy", None): self.market_buy,
            ("sell", None): self.market_sell,
        }
        for tick, side in product(ticks, SIDES):
            self.quantities[side, tick] = z3.Int(f"{side}_at_{tick}")
        buys = [self.quantities["buy", tick] for tick in (None, *reversed(ticks))]
        sells = [self.quantities["sell", tick] for tick in (None, *ticks)]
        self._demand = _steps(list(accumulate(buys))[::-1], first_until=1)
        self._supply = _steps(list(accumulate(sells)), first_until=0)

    def demand(self, price: Term) -> Term:
        return z3.substitute(self._demand, (_P, price))

    def supply(self, price: Term) -> Term:
        return z3.substitute(self._supply, (_P, price))

    def consider(self, *prices: Term) -> None:
        """Every tick is considered already."""

    def some(self, holds: OfPrice) -> Term:
        # No order lies beyond the floor or the ceiling, so they stand for every price past them.
        return z3.Or(self._at_each_tick(holds(_P)))

    def least(self, among: OfPrice, key: OfPrice) -> Term:
        found, least = z3.BoolVal(False), z3.IntVal(0)
        members, keys = self._at_each_tick(among(_P)), self._at_each_tick(key(_P))
        for member, value in zip(members, keys, strict=True):
            least = z3.If(z3.And(member, z3.Or(z3.Not(found), value < least)), value, least)
            found = z3.Or(found, member)
        return least

    def facts(self) -> list[Term]:
        return [*super().facts(), *(qty >= 0 for qty in self.quantities.values())]

    def book_in(self, model: Term) -> Book:
        orders = (
            Order(side, tick, value_in(model, qty)) for (side, tick), qty in self.quantities.items()
        )
        book = Book(tuple(order for order in orders if order.qty), value_in(model, self.centre))
        low, high = value_in(model, self.lower_limit), value_in(model, self.upper_limit)
        marks = book.marked_ticks()
        # Any further off than this, a limit tells on nothing.
        return replace(
            book,
            lowest=low if low == min(marks) else None,
            highest=high if high == max(marks) else None,
        )

    def _at_each_tick(self, term: Term) -> list[Term]:
        return [
            z3.simplify(z3.substitute(term, (_P, z3.IntVal(tick))))
            for tick in range(self.length + 2)
        ]


def value_in(model: Term, term: Term) -> int:
    return int(model.eval(term, model_completion=True).as_long())


def _steps(values: list[Term], first_until: int) -> Term:
    """A function of the price that moves to the next value with each tick after `first_until`."""
    term = values[-1]
    for tick, value in reversed(list(enumerate(values[:-1], first_until))):
        term = z3.If(tick >= _P, value, term)
    return term
