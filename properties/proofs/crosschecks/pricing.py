"""Having the solver price a given book."""

from collections import Counter
from copy import copy
from functools import cache, lru_cache
from typing import NamedTuple

import z3

from itayose.properties.proofs.models.auctions import Auction
from itayose.properties.proofs.models.book import Book, Side
from itayose.properties.proofs.models.ladder import ShortLadder, Term, value_in
from itayose.properties.proofs.solver import satisfiable, solver_for

_LENGTHS = (5, 8, 16, 32, 64)  # stating a rule is slow, so books of like width share a ladder
WIDEST_BOOK = _LENGTHS[-1]
_PRICE, _QTY = z3.Ints("price qty")


class Trade(NamedTuple):
    tick: int
    qty: int


def trades(auction: type[Auction], book: Book) -> list[Trade]:
    """The prices that satisfy the rule. If one comes back, no other does; it stops at two."""
    # The rules see only the order of prices, so every book can start on the first tick.
    shift = 1 - min(book.marked_ticks())
    return [Trade(tick - shift, qty) for tick, qty in _solve(auction, book.shifted(shift))]


@lru_cache(maxsize=2**15)
def _solve(auction: type[Auction], book: Book) -> tuple[Trade, ...]:
    width = max(book.marked_ticks())
    statement = _statement(auction, next(length for length in _LENGTHS if length >= width))
    return _solutions(statement.of_book(book))


@lru_cache(maxsize=2**10)
def _solutions(formula: Term) -> tuple[Trade, ...]:
    solver = solver_for([formula])
    found: list[Trade] = []
    while len(found) < 2 and satisfiable(solver):
        model = solver.model()
        found.append(Trade(value_in(model, _PRICE), value_in(model, _QTY)))
        solver.add(found[-1].tick != _PRICE)
    return tuple(found)


class _Statement:
    """That the auction trades `_QTY` at `_PRICE`, for any book on a ladder of this length."""

    def __init__(self, auction: type[Auction], length: int) -> None:
        self.ladder = ShortLadder(length, limited=True)
        rule = auction(self.ladder)
        # Tick by tick, so that a known book reduces it to almost nothing. The theorem
        # `price-near-the-book` shows that no price lies beyond these ticks.
        self.formula = self.ladder.some(
            lambda p: z3.And(rule.is_price(p), p == _PRICE, rule.volume(p) == _QTY)
        )
        self.empty_book = z3.Model()
        for quantity in self.ladder.quantities.values():
            self.empty_book.update_value(quantity, z3.IntVal(0))

    def of_book(self, book: Book) -> Term:
        """With the book's figures put in, so that only price and volume are unknown."""
        totals: Counter[tuple[Side, int | None]] = Counter()
        for order in book.orders:
            totals[order.side, order.tick] += order.qty
        known = copy(self.empty_book)
        known.update_value(self.ladder.centre, _number(book.centre))
        lowest = 0 if book.lowest is None else book.lowest
        highest = self.ladder.length + 1 if book.highest is None else book.highest
        known.update_value(self.ladder.lower_limit, _number(lowest))
        known.update_value(self.ladder.upper_limit, _number(highest))
        for level, qty in totals.items():
            known.update_value(self.ladder.quantities[level], _number(qty))
        return known.eval(self.formula)


_statement = cache(_Statement)
_number = lru_cache(z3.IntVal)
