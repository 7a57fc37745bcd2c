"""Each auction as a predicate, "p is the auction price", written from the rule text."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import ClassVar

import z3

from itayose.oracle.timeline import TOKYO, since
from itayose.properties.proofs.models.clauses import clause
from itayose.properties.proofs.models.ladder import Ladder, OfPrice, Term


class Auction(ABC):
    name: ClassVar[str]
    rulebooks: ClassVar[tuple[str, ...]]

    def __init__(self, ladder: Ladder) -> None:
        self.ladder = ladder

    @abstractmethod
    def is_price(self, p: Term) -> Term: ...

    def volume(self, p: Term) -> Term:
        return self.ladder.tradable(p)

    @clause("itayose.market-orders-fill")
    def market_orders_fill(self, p: Term) -> Term:
        ladder, volume = self.ladder, self.volume(p)
        return z3.And(ladder.market_buy <= volume, ladder.market_sell <= volume)

    @clause("itayose.better-orders-fill", "ose.condition-5-exclusion")
    def better_limit_orders_fill(self, p: Term) -> Term:
        """Each side has no limit order better than `p`, or the volume reaches the last of them."""
        ladder, volume = self.ladder, self.volume(p)
        above, below = ladder.demand_above(p), ladder.supply_below(p)
        return z3.And(
            z3.Or(above == ladder.market_buy, above <= volume),
            z3.Or(below == ladder.market_sell, below <= volume),
        )


class Tokyo(Auction):
    """TSE-GUIDE Q12's three conditions, then the centre price (TSE-REVISION annex board 3)."""

    name = "tse"
    rulebooks: ClassVar[tuple[str, ...]] = TOKYO[::-1]

    @clause("itayose.one-side-fills")
    def one_side_fills(self, p: Term) -> Term:
        ladder, volume = self.ladder, self.volume(p)
        return z3.And(volume > 0, z3.Or(volume == ladder.demand(p), volume == ladder.supply(p)))

    @clause("itayose.market-orders-fill", "itayose.better-orders-fill", "itayose.one-side-fills")
    def qualifies(self, p: Term) -> Term:
        return z3.And(
            self.market_orders_fill(p), self.better_limit_orders_fill(p), self.one_side_fills(p)
        )

    @clause("itayose.nearest-centre")
    def distance(self, p: Term) -> Term:
        return z3.Abs(p - self.ladder.centre)

    @cached_property
    @clause("itayose.nearest-centre")
    def least_distance(self) -> Term:
        return self.ladder.least(self.qualifies, self.distance)

    @clause("itayose.nearest-centre")
    def is_price(self, p: Term) -> Term:
        return z3.And(self.qualifies(p), self.distance(p) <= self.least_distance)


class OldOsaka(Tokyo):
    """OSE-JGATE 2(2), the old rule. Its second condition is Tokyo's; its first is worded apart."""

    name = "ose-pre2011"
    rulebooks = ("ose-pre2011",)

    @clause("itayose.market-orders-fill", "itayose.better-orders-fill", "itayose.one-side-fills")
    def qualifies(self, p: Term) -> Term:
        # Both totals hold all market and better-priced orders. One holds all of its side's orders
        # at the price too, and the other enough of its own to match.
        demand, supply = self.ladder.demand(p), self.ladder.supply(p)
        return z3.Or(
            z3.And(supply > 0, self.ladder.demand_above(p) <= supply, supply <= demand),
            z3.And(demand > 0, self.ladder.supply_below(p) <= demand, demand <= supply),
        )


class Osaka(Auction):
    """OSE-JGATE 2(2)'s five conditions.

    The text goes on to a condition only "if there are several" prices. That needs no case of its
    own: `ose-lone-price` proves that a price left alone passes all the later conditions.
    """

    name = "ose-2011"
    rulebooks: ClassVar[tuple[str, ...]] = ("ose-2011", "ose-2014")

    @clause("ose.condition-1")
    def condition_1(self, p: Term) -> Term:
        return z3.And(self.ladder.holds_limit_order(p), self.volume(p) > 0)

    @clause("ose.condition-2")
    def condition_2(self, p: Term) -> Term:
        return z3.And(self.condition_1(p), self.volume(p) == self.largest_volume)

    @clause("ose.condition-3")
    def condition_3(self, p: Term) -> Term:
        return z3.And(self.condition_2(p), self.imbalance(p) == self.smallest_imbalance)

    @clause("ose.condition-4")
    def condition_4(self, p: Term) -> Term:
        lowest, highest = self.tied_range
        return z3.Or(
            z3.And(self.all_leave_sellers, p == lowest),
            z3.And(self.all_leave_buyers, p == highest),
            z3.And(self.reaches_condition_5, self.condition_5(p)),
        )

    @clause("ose.condition-5")
    def condition_5(self, p: Term) -> Term:
        centre, (lowest, highest) = self.ladder.centre, self.final_range
        chosen = z3.Or(
            z3.And(highest < centre, p == highest),
            z3.And(lowest <= centre, centre <= highest, p == centre),
            z3.And(lowest > centre, p == lowest),
        )
        return z3.And(self.has_finalist, chosen)

    @clause("ose.condition-5-exclusion")
    def is_finalist(self, p: Term) -> Term:
        """Whether `p` survives the proviso at the head of condition 5."""
        return z3.And(self.condition_3(p), self.better_limit_orders_fill(p))

    @clause("ose.condition-1")
    def is_price(self, p: Term) -> Term:
        return z3.And(self.has_candidate, self.condition_4(p))

    @clause("ose.condition-3")
    def imbalance(self, p: Term) -> Term:
        return z3.Abs(self.ladder.surplus(p))

    @cached_property
    @clause("ose.condition-1")
    def has_candidate(self) -> Term:
        return self.ladder.some(self.condition_1)

    @cached_property
    def has_finalist(self) -> Term:
        return self.ladder.some(self.is_finalist)

    @cached_property
    @clause("ose.condition-2")
    def largest_volume(self) -> Term:
        return self.ladder.greatest(self.condition_1, self.volume)

    @cached_property
    @clause("ose.condition-3")
    def smallest_imbalance(self) -> Term:
        return self.ladder.least(self.condition_2, self.imbalance)

    @cached_property
    @clause("ose.condition-4")
    def all_leave_sellers(self) -> Term:
        return self.ladder.every(self.condition_3, lambda p: self.ladder.surplus(p) > 0)

    @cached_property
    @clause("ose.condition-4")
    def all_leave_buyers(self) -> Term:
        return self.ladder.every(self.condition_3, lambda p: self.ladder.surplus(p) < 0)

    @cached_property
    @clause("ose.condition-4")
    def reaches_condition_5(self) -> Term:
        return z3.Not(z3.Or(self.all_leave_sellers, self.all_leave_buyers))

    @cached_property
    def tied_range(self) -> tuple[Term, Term]:
        return self.range_of(self.condition_3)

    @cached_property
    def final_range(self) -> tuple[Term, Term]:
        return self.range_of(self.is_finalist)

    @clause("ose.condition-4", "ose.condition-5")
    def range_of(self, among: OfPrice) -> tuple[Term, Term]:
        return self.ladder.lowest(among), self.ladder.highest(among)


class Osaka2024(Osaka):
    """Conditions 1 and 5 as JPX's trading-methods page words them."""

    name = "ose-2024"
    rulebooks = since("ose-2024")

    @clause("ose.condition-1-every-tick")
    def condition_1(self, p: Term) -> Term:
        lowest, highest = self.limit_range
        near = z3.And(self.has_limit_order, lowest - 1 <= p, p <= highest + 1)
        return z3.And(near, self.is_inside_limits(p), self.volume(p) > 0)

    @clause("ose.price-limit")
    def is_inside_limits(self, p: Term) -> Term:
        return z3.And(self.ladder.lower_limit <= p, p <= self.ladder.upper_limit)

    @clause("ose.condition-5-exclusion")
    def is_finalist(self, p: Term) -> Term:
        """Mixed imbalances narrow to the lowest sell surplus and the highest buy surplus."""
        mixed, lowest_selling, highest_buying = self.turning_point
        narrowed = z3.Or(p == lowest_selling, p == highest_buying)
        return z3.And(self.condition_3(p), z3.Implies(mixed, narrowed))

    @cached_property
    def has_limit_order(self) -> Term:
        return self.ladder.some(self.ladder.holds_limit_order)

    @cached_property
    def limit_range(self) -> tuple[Term, Term]:
        return self.range_of(self.ladder.holds_limit_order)

    @cached_property
    @clause("ose.condition-5-exclusion")
    def turning_point(self) -> tuple[Term, Term, Term]:
        def selling(p: Term) -> Term:
            return z3.And(self.condition_3(p), self.ladder.surplus(p) > 0)

        def buying(p: Term) -> Term:
            return z3.And(self.condition_3(p), self.ladder.surplus(p) < 0)

        mixed = z3.And(self.ladder.some(selling), self.ladder.some(buying))
        return mixed, self.ladder.lowest(selling), self.ladder.highest(buying)


AUCTIONS: tuple[type[Auction], ...] = (Tokyo, OldOsaka, Osaka, Osaka2024)
AUCTION_OF = {rulebook: auction for auction in AUCTIONS for rulebook in auction.rulebooks}
