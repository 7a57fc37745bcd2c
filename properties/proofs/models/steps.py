"""The rules beyond an auction's price, each as one step on a book of any size.

An order is a handful of unknowns, so whatever is proved of it holds of every order.
"""

from abc import ABC, abstractmethod
from itertools import combinations
from typing import ClassVar, NamedTuple

import z3

from itayose.oracle.timeline import OSAKA, TOKYO, since
from itayose.properties.proofs.models.clauses import clause
from itayose.properties.proofs.models.ladder import Term

MAX_MEMBERS = 5


class Model(ABC):
    rulebooks: ClassVar[tuple[str, ...]]

    @abstractmethod
    def facts(self) -> list[Term]:
        """What is true of its unknowns whatever the rules say."""

    @abstractmethod
    def outcome(self) -> list[Term]:
        """All that it decides. Two models that agree on these are the same."""


class AnyOrder(NamedTuple):
    is_market: Term
    limit: Term
    arrival: Term
    qty: Term

    @staticmethod
    def named(name: str) -> "AnyOrder":
        return AnyOrder(
            z3.Bool(f"{name}_is_market"), *z3.Ints(f"{name}_limit {name}_arrival {name}_qty")
        )


class Queue(Model):
    """One side of the book, and any two orders in it (OSE-JGATE 2(1); TSE-GUIDE Q4, Q14)."""

    def __init__(self) -> None:
        self.holds_buys = z3.Bool("holds_buys")
        self.one, self.other = AnyOrder.named("one"), AnyOrder.named("other")

    def facts(self) -> list[Term]:
        return [self.one.qty > 0, self.other.qty > 0, self.one.arrival != self.other.arrival]

    @clause("core.price-priority", "core.time-priority", "ose.time-priority")
    def precedes(self, a: AnyOrder, b: AnyOrder) -> Term:
        is_better = z3.If(self.holds_buys, a.limit > b.limit, a.limit < b.limit)
        is_earlier = a.arrival < b.arrival
        of_limits = z3.Or(is_better, z3.And(a.limit == b.limit, is_earlier))
        return z3.If(b.is_market, z3.And(a.is_market, is_earlier), z3.Or(a.is_market, of_limits))


class Fills(Queue):
    """How an auction's volume is shared out along one side."""

    rulebooks = OSAKA

    def __init__(self) -> None:
        super().__init__()
        self.volume, self.ahead = z3.Ints("volume ahead")

    def facts(self) -> list[Term]:
        return [*super().facts(), self.volume >= 0, self.ahead >= 0]

    def outcome(self) -> list[Term]:
        return [self.precedes(self.one, self.other), self.fill(self.one.qty, self.ahead)]

    @clause("ose.time-priority")
    def fill(self, qty: Term, ahead: Term) -> Term:
        """`ahead` is the total of the orders that precede it."""
        left = self.volume - ahead
        return z3.If(left < 0, 0, z3.If(left < qty, left, qty))


class Rounds(Model):
    """Simultaneous orders at one price: a lot to each member in turn (TSE-GUIDE Q15, Q16)."""

    rulebooks = (*TOKYO, "ose-pre2011")

    def __init__(self, members: int = MAX_MEMBERS) -> None:
        """They are numbered as their first orders came. One that wants nothing is not there."""
        self.members = range(members)
        self.wants = [z3.Int(f"wants_{member}") for member in self.members]
        self.lots, self.rounds, self.turn = z3.Ints("lots rounds turn")

    def facts(self) -> list[Term]:
        return [want >= 0 for want in self.wants]

    def outcome(self) -> list[Term]:
        return [
            self.is_deal(self.rounds, self.turn, self.lots),
            *self.shares(self.rounds, self.turn),
        ]

    @clause("itayose.member-rounds")
    def outranks(self, one: int, other: int) -> Term:
        is_level = self.wants[one] == self.wants[other]
        return z3.Or(self.wants[one] > self.wants[other], z3.And(is_level, one < other))

    @clause("itayose.member-rounds")
    def shares(self, rounds: Term, turn: Term) -> list[Term]:
        """After so many whole rounds, and the first `turn` places of one more."""
        shares = []
        for member, want in enumerate(self.wants):
            place = z3.Sum([z3.If(self.outranks(each, member), 1, 0) for each in self.members])
            offered = z3.If(place < turn, rounds + 1, rounds)
            shares.append(z3.If(offered < want, offered, want))
        return shares

    @clause("itayose.member-rounds")
    def is_deal(self, rounds: Term, turn: Term, lots: Term) -> Term:
        is_reached = z3.And(rounds >= 0, turn >= 0, turn < len(self.members))
        return z3.And(is_reached, z3.Sum(self.shares(rounds, turn)) == lots)

    def pairs(self) -> list[tuple[int, int]]:
        return list(combinations(self.members, 2))


class Zaraba(Queue):
    """An incoming order against the opposite side, whose first order is `one` (TSE-GUIDE Q13)."""

    rulebooks: ClassVar[tuple[str, ...]] = ("price-time",)

    def __init__(self) -> None:
        super().__init__()
        self.incoming = AnyOrder.named("incoming")

    def facts(self) -> list[Term]:
        rest = [z3.Not(self.one.is_market), z3.Not(self.other.is_market)]
        return [*super().facts(), *rest, self.incoming.qty > 0]

    def outcome(self) -> list[Term]:
        return [self.precedes(self.one, self.other), self.trades(), self.traded(), self.rests()]

    @clause("core.limit", "core.market")
    def accepts(self, price: Term) -> Term:
        limit = self.incoming.limit
        return z3.Or(
            self.incoming.is_market, z3.If(self.holds_buys, price >= limit, price <= limit)
        )

    def trades(self) -> Term:
        """With the first order, at its price."""
        return self.accepts(self.one.limit)

    @clause("core.limit")
    def traded(self) -> Term:
        return z3.If(self.incoming.qty < self.one.qty, self.incoming.qty, self.one.qty)

    @clause("core.limit", "core.market")
    def rests(self) -> Term:
        return z3.And(z3.Not(self.accepts(self.one.limit)), z3.Not(self.incoming.is_market))


class Dcb(Zaraba):
    """Zaraba inside Osaka's band, and the halt that repeats (OSE-MERGER 1(7))."""

    rulebooks = since("ose-2014")

    def __init__(self) -> None:
        """`width` is in whole ticks, for this reference: however a product works it out."""
        super().__init__()
        self.reference, self.width, self.price = z3.Ints("reference width price")

    def facts(self) -> list[Term]:
        return [*super().facts(), self.width >= 0]

    def outcome(self) -> list[Term]:
        reopens = self.is_inside(self.price)
        return [*super().outcome(), self.halts(), reopens, z3.If(reopens, 0, self.moved())]

    @clause("ose.dcb-band", "ose.dcb-repeats")
    def is_inside(self, price: Term) -> Term:
        return z3.And(self.reference - self.width <= price, price <= self.reference + self.width)

    @clause("ose.dcb-band")
    def trades(self) -> Term:
        return z3.And(self.accepts(self.one.limit), self.is_inside(self.one.limit))

    @clause("ose.dcb-band")
    def halts(self) -> Term:
        return z3.And(self.accepts(self.one.limit), z3.Not(self.is_inside(self.one.limit)))

    @clause("ose.dcb-repeats")
    def moved(self) -> Term:
        """The reference after a reopening whose `price` is outside the band."""
        reference, width = self.reference, self.width
        return z3.If(self.price > reference, reference + width, reference - width)


class Renewal(Model):
    """One renewal of a special quote that nothing meets (TSE-GUIDE Q19 to Q22)."""

    rulebooks = TOKYO

    def __init__(self) -> None:
        """Each figure is a distance from the quote, the way that it presses. `short` and `long`
        are the ticks on either side of one interval, and are the same if that is on a tick."""
        self.interval, self.short, self.long = z3.Ints("interval short long")
        self.to_limit, self.to_order = z3.Ints("to_limit to_order")
        self.is_market, self.rounds_outward = z3.Bools("is_market rounds_outward")

    def facts(self) -> list[Term]:
        ticks = [self.short > 0, self.short <= self.interval, self.interval <= self.long]
        on_a_tick = (self.short == self.interval) == (self.long == self.interval)
        return [*ticks, on_a_tick, self.to_limit >= 0, self.to_order >= 0]

    def outcome(self) -> list[Term]:
        return [self.move()]

    @clause("tse.quote-renewal")
    def step(self) -> Term:
        return z3.If(self.rounds_outward, self.long, self.short)

    @clause("tse.quote-stops-at-limit")
    def within_limit(self) -> Term:
        return z3.If(self.to_limit < self.step(), self.to_limit, self.step())

    @clause("tse.quote-stops-at-order")
    def move(self) -> Term:
        is_stopped = z3.And(z3.Not(self.is_market), self.to_order < self.within_limit())
        return z3.If(is_stopped, self.to_order, self.within_limit())
