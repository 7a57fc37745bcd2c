"""Having the solver share out a given auction's volume."""

from collections import Counter
from collections.abc import Callable
from functools import cache

import z3

from itayose.properties.proofs.models.book import Book, Order
from itayose.properties.proofs.models.clauses import evaluator
from itayose.properties.proofs.models.ladder import value_in
from itayose.properties.proofs.models.steps import Fills, Queue, Rounds
from itayose.properties.proofs.solver import satisfiable, solver_for

Party = str | int
"""A member, or an order by its place in the book."""
Share = tuple[str, int | None, Party]
"""A side, a limit, and who gets it."""


def share_of(book: Book, index: int, by_member: bool) -> Share:
    order = book.orders[index]
    return order.side, order.tick, order.member if by_member and order.member else index


def shares(
    book: Book, volume: int, by_member: bool, side: type[Fills] = Fills, tier: type[Rounds] = Rounds
) -> dict[Share, int]:
    """In lots. By member, the orders at one price are simultaneous, and so take one place."""
    precedes, fill = precedence(side), _fill(side)
    arrivals = [0 if by_member else index for index in range(len(book.orders))]
    places: dict[tuple[str, int | None, int], Counter[Share]] = {}
    for index, order in enumerate(book.orders):
        wants = places.setdefault((order.side, order.tick, arrivals[index]), Counter())
        wants[share_of(book, index, by_member)] += order.qty
    found: dict[Share, int] = {}
    for (own_side, tick, arrival), wants in places.items():
        ahead = sum(
            order.qty
            for order, at in zip(book.orders, arrivals, strict=True)
            if order.side == own_side and precedes(order, at, tick, arrival)
        )
        lots = fill(volume, wants.total(), ahead)
        dealt = _deal(tier, tuple(wants.values()), lots) if len(wants) > 1 else [lots]
        found |= {share: got for share, got in zip(wants, dealt, strict=False) if got}
    return found


@cache
def precedence(kind: type[Queue]) -> Callable[[Order, int, int | None, int], int]:
    """Whether an order, which came then, precedes one of its side with this limit and arrival."""
    queue = kind()
    symbols = (queue.holds_buys, *queue.one[:3], *queue.other[:3])
    evaluate = evaluator(queue.precedes(queue.one, queue.other), *symbols)

    def precedes(order: Order, came: int, tick: int | None, arrival: int) -> int:
        # The model sees only differences, and so there are fewer cases to work out.
        gap = (order.tick or 0) - (tick or 0)
        one = (order.tick is None, gap, came - arrival)
        return evaluate(order.side == "buy", *one, tick is None, 0, 0)

    return precedes


@cache
def _fill(kind: type[Fills]) -> Callable[..., int]:
    side = kind()
    return evaluator(side.fill(side.one.qty, side.ahead), side.volume, side.one.qty, side.ahead)


@cache
def _statement(kind: type[Rounds], members: int) -> tuple[Rounds, z3.BoolRef, list[z3.ArithRef]]:
    tier = kind(members)
    return (
        tier,
        tier.is_deal(tier.rounds, tier.turn, tier.lots),
        tier.shares(tier.rounds, tier.turn),
    )


@cache
def _deal(kind: type[Rounds], wants: tuple[int, ...], lots: int) -> list[int]:
    """Empty if no deal satisfies the rule."""
    tier, is_deal, dealt = _statement(kind, len(wants))
    known = [symbol == want for symbol, want in zip(tier.wants, wants, strict=True)]
    solver = solver_for([is_deal, tier.lots == lots, *known])
    return [value_in(solver.model(), each) for each in dealt] if satisfiable(solver) else []
