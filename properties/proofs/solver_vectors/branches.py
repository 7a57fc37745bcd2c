"""Every way through each auction's conditions."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import z3

from itayose.properties.proofs.models.auctions import Auction, Osaka, Osaka2024, Tokyo
from itayose.properties.proofs.models.ladder import Ladder, OfPrice, Term
from itayose.properties.proofs.theorems.searches import nearest_centre

SEARCH_TICKS = 5  # the ladder on which a book for each branch is looked for
PRICE = z3.Int("price")  # the auction price, in any branch that trades


@dataclass(frozen=True)
class Branch:
    name: str
    description: str
    formula: Term
    rules: tuple[str, ...] = ()

    def __and__(self, other: "Branch") -> "Branch":
        return Branch(
            "-".join(filter(None, (self.name, other.name))),
            "; ".join(filter(None, (self.description, other.description))),
            z3.And(self.formula, other.formula),
            self.rules + other.rules,
        )


def branches(auction: Auction) -> list[Branch]:
    """Each book that holds an order takes exactly one of these."""
    ladder = auction.ladder
    ladder.consider(PRICE)
    if isinstance(auction, Osaka):
        return list(_osaka(auction))
    assert isinstance(auction, Tokyo)
    return list(_tokyo(auction))


def _tokyo(auction: Tokyo) -> Iterator[Branch]:
    ladder = auction.ladder
    base = _step(z3.BoolVal(True), "itayose.one-side-fills")
    yield from (base & branch for branch in _not_meeting(ladder))

    meeting = base & _step(ladder.sides_meet())
    market = "itayose.market-orders-fill"
    buys_over = ladder.market_buy > ladder.supply(ladder.ceiling)
    sells_over = ladder.market_sell > ladder.demand(ladder.floor)
    no_price = meeting & _step(z3.Not(ladder.some(auction.qualifies)))
    for reason in (
        Branch("market-buy-unfilled", "market buys exceed all sells", buys_over, (market,)),
        Branch("market-sell-unfilled", "market sells exceed all buys", sells_over, (market,)),
        Branch("no-price", "no price for another reason", z3.Not(z3.Or(buys_over, sells_over))),
    ):
        yield no_price & reason

    trades = meeting & _step(auction.is_price(PRICE))
    market_only = z3.Not(_has_limit_orders(ladder))
    centre = "itayose.nearest-centre"
    yield trades & Branch("market-only", "only market orders, which match", market_only, (centre,))

    trades &= _step(z3.Not(market_only), "itayose.better-orders-fill")
    alone = _alone(ladder, auction.qualifies)
    several = Branch("interval", "several prices qualify", z3.Not(alone), (centre,))
    # With market orders the interval can be endless, so its ends are not named.
    at_centre = auction.qualifies(ladder.centre)
    inside = z3.And(auction.qualifies(ladder.centre - 1), auction.qualifies(ladder.centre + 1))
    positions = _positions(
        below=ladder.centre < PRICE,
        edge=z3.And(at_centre, z3.Not(inside)),
        inside=z3.And(at_centre, inside),
        above=ladder.centre > PRICE,
    )
    ways = [Branch("one-price", "one price qualifies", alone), *(several & at for at in positions)]
    for way, surplus, orders in product(ways, _surpluses(ladder), _order_types(ladder, market)):
        yield trades & way & surplus & orders


def _osaka(auction: Osaka) -> Iterator[Branch]:
    ladder = auction.ladder
    first = "ose.condition-1-every-tick" if isinstance(auction, Osaka2024) else "ose.condition-1"
    base = _step(z3.BoolVal(True), first)
    yield from (base & branch for branch in _not_meeting(ladder))

    meeting = base & _step(ladder.sides_meet())
    market_only = z3.Not(_has_limit_orders(ladder))
    yield meeting & Branch("market-only", "only market orders, so no trade", market_only)

    trades = meeting & _step(auction.is_price(PRICE), "ose.time-priority")
    limits, markets = _order_types(ladder)
    filled = auction.market_orders_fill(PRICE)
    order_types = (
        limits,
        markets & _step(filled),
        markets & Branch("left", "part of one is left", z3.Not(filled)),
    )
    for way, orders in product(_osaka_ways(auction), order_types):
        yield trades & way & orders


def _osaka_ways(auction: Osaka) -> Iterator[Branch]:
    ladder = auction.ladder
    tied = z3.BoolVal(True)
    conditions = (auction.condition_1, auction.condition_2, auction.condition_3)
    for number, condition in enumerate(conditions, 1):
        alone = _alone(ladder, condition)
        rules = (f"ose.condition-{number}",) if number > 1 else ()
        decides = Branch(f"c{number}", f"condition {number} decides", z3.And(tied, alone), rules)
        ways = [decides]
        if number > 1:
            overrules = _overrules_c3(auction) if number == 2 else _overrules_c5(auction)
            ways = [decides & _step(z3.Not(overrules.formula)), decides & overrules]
        yield from (way & surplus for way, surplus in product(ways, _surpluses(ladder)))
        tied = z3.And(tied, z3.Not(alone))

    fourth = Branch("c4", "condition 4 decides", tied, ("ose.condition-4",))
    yield fourth & Branch("lowest", "all leave sellers over", auction.all_leave_sellers)
    yield fourth & Branch("highest", "all leave buyers over", auction.all_leave_buyers)

    tied = z3.And(tied, auction.reaches_condition_5)
    fifth = Branch("c5", "condition 5 decides", tied, ("ose.condition-5",))
    centre, (lowest, highest) = ladder.centre, auction.final_range
    balanced = auction.smallest_imbalance == 0
    moved = nearest_centre(ladder, *auction.tied_range) != PRICE
    ties = (
        Branch("balanced", "no imbalance", balanced),
        Branch("mixed", "imbalances on both sides", z3.And(z3.Not(balanced), z3.Not(moved))),
        Branch(
            "excluded",
            "a nearer price is excluded",
            z3.And(z3.Not(balanced), moved),
            ("ose.condition-5-exclusion",),
        ),
    )
    positions = _positions(
        below=centre < lowest,
        edge=z3.Or(centre == lowest, centre == highest),
        inside=z3.And(lowest < centre, centre < highest),
        above=centre > highest,
    )
    yield from (fifth & tie & at for tie, at in product(ties, positions))


def _overrules_c3(auction: Osaka) -> Branch:
    """An engine that skips condition 2 shows it only where condition 3 would choose otherwise."""
    rival = auction.ladder.some(
        lambda p: z3.And(auction.condition_1(p), auction.imbalance(p) < auction.imbalance(PRICE))
    )
    return Branch("overrules-c3", "another candidate has less imbalance", rival)


def _overrules_c5(auction: Osaka) -> Branch:
    """Likewise condition 3: without it, 4 would not apply and 5 would take the centre."""
    ladder = auction.ladder
    at_price, at_centre = ladder.surplus(PRICE), ladder.surplus(ladder.centre)
    rival = z3.And(
        auction.condition_2(ladder.centre),
        auction.better_limit_orders_fill(ladder.centre),
        z3.Or(z3.And(at_centre > 0, at_price <= 0), z3.And(at_centre < 0, at_price >= 0)),
    )
    return Branch("overrules-c5", "the centre trades as much", rival)


def _not_meeting(ladder: Ladder) -> Iterator[Branch]:
    buys, sells = ladder.demand(ladder.floor) > 0, ladder.supply(ladder.ceiling) > 0
    apart = z3.And(buys, sells, z3.Not(ladder.sides_meet()))
    ways = (
        Branch("no-sells", "there are only buys", z3.And(buys, z3.Not(sells))),
        Branch("no-buys", "there are only sells", z3.And(sells, z3.Not(buys))),
        Branch("uncrossed", "buys and sells do not meet", apart),
    )
    return (way & orders for way, orders in product(ways, _order_types(ladder)))


def _positions(*, below: Term, edge: Term, inside: Term, above: Term) -> list[Branch]:
    return [
        Branch("centre-below", "the centre is below the range", below),
        Branch("centre-edge", "the centre is at an end of the range", edge),
        Branch("centre-inside", "the centre is inside the range", inside),
        Branch("centre-above", "the centre is above the range", above),
    ]


def _surpluses(ladder: Ladder) -> list[Branch]:
    surplus = ladder.surplus(PRICE)
    return [
        Branch("buyers-over", "buyers are left over", surplus < 0),
        Branch("balanced", "no imbalance", surplus == 0),
        Branch("sellers-over", "sellers are left over", surplus > 0),
    ]


def _order_types(ladder: Ladder, *market_rules: str) -> list[Branch]:
    market = ladder.market_buy + ladder.market_sell > 0
    return [
        Branch("limit", "limit orders only", z3.Not(market)),
        Branch("market", "with market orders", market, market_rules),
    ]


def _step(formula: Term, *rules: str) -> Branch:
    """A part of the way that needs no words of its own."""
    return Branch("", "", formula, rules)


def _has_limit_orders(ladder: Ladder) -> Term:
    return z3.Or(
        ladder.demand(ladder.floor) > ladder.market_buy,
        ladder.supply(ladder.ceiling) > ladder.market_sell,
    )


def _alone(ladder: Ladder, among: OfPrice) -> Term:
    return ladder.every(among, lambda p: p == PRICE)
