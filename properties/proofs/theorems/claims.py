"""What each theorem says of every book, as a formula. `theorems` says it in English."""

from itertools import permutations
from typing import NamedTuple

import z3

from itayose.properties.proofs.models.auctions import Auction, OldOsaka, Osaka, Tokyo
from itayose.properties.proofs.models.hints import consider_next_orders, consider_turn
from itayose.properties.proofs.models.ladder import Ladder, Term


class Claim(NamedTuple):
    premise: Term
    conclusion: Term


def one_price(auction: Auction) -> Claim:
    p, q = map(auction.ladder.unknown_price, "pq")
    auction.ladder.consider(auction.ladder.centre)
    return Claim(z3.And(auction.is_price(p), auction.is_price(q)), p == q)


def price_near_the_book(auction: Auction) -> Claim:
    """The floor and the ceiling may be any distance from the book, so they are of no help."""
    ladder = auction.ladder
    p, low, high = map(ladder.unknown_price, ("p", "low", "high"))
    ladder.consider(ladder.centre)
    return Claim(
        z3.And(auction.is_price(p), ladder.is_from(low), ladder.is_up_to(high)),
        z3.And(low - 1 <= p, p <= high + 1),
    )


def price_inside_limits(auction: Auction) -> Claim:
    ladder = auction.ladder
    p = ladder.unknown_price("p")
    ladder.consider(ladder.centre)
    return Claim(auction.is_price(p), z3.And(ladder.lower_limit <= p, p <= ladder.upper_limit))


def largest_volume(auction: Auction) -> Claim:
    ladder = auction.ladder
    p, q = map(ladder.unknown_price, "pq")
    consider_next_orders(ladder, q)
    return Claim(auction.is_price(p), auction.volume(p) >= ladder.tradable(q))


def limits_respected(auction: Auction) -> Claim:
    """Take any one lot of a limit order: the `nth` in its side's queue, so it fills if reached."""
    ladder = auction.ladder
    p, limit = map(ladder.unknown_price, ("p", "limit"))
    nth, is_buy = z3.Int("nth"), z3.Bool("is_buy")
    is_at_limit = z3.If(
        is_buy,
        z3.And(ladder.demand_above(limit) < nth, nth <= ladder.demand(limit)),
        z3.And(ladder.supply_below(limit) < nth, nth <= ladder.supply(limit)),
    )
    consider_next_orders(ladder, p)
    is_better = z3.If(is_buy, limit > p, limit < p)
    return Claim(
        z3.And(auction.is_price(p), is_at_limit, limit != p),
        (nth <= auction.volume(p)) == is_better,
    )


def tokyo_trades_when(auction: Tokyo) -> Claim:
    ladder = auction.ladder
    consider_turn(auction)
    should_trade = z3.And(
        ladder.sides_meet(),
        ladder.market_buy <= ladder.supply(ladder.ceiling),
        ladder.market_sell <= ladder.demand(ladder.floor),
    )
    return _equivalent(ladder.some(auction.is_price), should_trade)


def tokyo_better_orders_fill(auction: Tokyo) -> Claim:
    ladder = auction.ladder
    p, q = map(ladder.unknown_price, "pq")
    volume = auction.volume(p)
    return Claim(
        auction.is_price(p),
        z3.And(
            z3.Implies(q > p, ladder.demand(q) <= volume),
            z3.Implies(q < p, ladder.supply(q) <= volume),
        ),
    )


def tokyo_interval(auction: Tokyo) -> Claim:
    p, q, r = map(auction.ladder.unknown_price, "pqr")
    return Claim(
        z3.And(auction.qualifies(p), auction.qualifies(r), p < q, q < r), auction.qualifies(q)
    )


def tokyo_nearest_centre(auction: Tokyo) -> Claim:
    p, q = map(auction.ladder.unknown_price, "pq")
    auction.ladder.consider(auction.ladder.centre)
    return Claim(
        z3.And(auction.is_price(p), auction.qualifies(q), p != q),
        _is_nearer_in_yen(auction.ladder, p, q),
    )


def tokyo_is_old_osaka(auction: Tokyo) -> Claim:
    p = auction.ladder.unknown_price("p")
    other = Tokyo if isinstance(auction, OldOsaka) else OldOsaka
    return _equivalent(auction.is_price(p), other(auction.ladder).is_price(p))


def osaka_candidate_when(auction: Osaka) -> Claim:
    ladder = auction.ladder
    consider_next_orders(ladder, ladder.highest(lambda p: ladder.tradable(p) > 0))
    meet = ladder.sides_meet()
    return _equivalent(auction.has_candidate, z3.And(meet, ladder.some(ladder.holds_limit_order)))


def osaka_trades_when(auction: Osaka) -> Claim:
    ladder = auction.ladder
    consider_turn(auction)
    ladder.consider(ladder.centre)
    return _equivalent(ladder.some(auction.is_price), auction.has_candidate)


def osaka_better_limit_orders_fill(auction: Osaka) -> Claim:
    p = auction.ladder.unknown_price("p")
    consider_next_orders(auction.ladder, p)
    return Claim(auction.is_price(p), auction.better_limit_orders_fill(p))


def osaka_lone_price(auction: Osaka) -> Claim:
    ladder = auction.ladder
    p = ladder.unknown_price("p")
    consider_next_orders(ladder, p)
    # The conditions only narrow, so a price left alone by the first or second is alone here too.
    alone = z3.And(auction.condition_3(p), ladder.every(auction.condition_3, lambda q: q == p))
    return Claim(alone, auction.is_price(p))


def osaka_has_finalist(auction: Osaka) -> Claim:
    consider_turn(auction)
    return Claim(z3.And(auction.has_candidate, auction.reaches_condition_5), auction.has_finalist)


def osaka_wordings_agree(auction: Osaka) -> Claim:
    ladder = auction.ladder
    p = ladder.unknown_price("p")
    ladder.consider(p - 1, p + 1)
    consider_turn(auction)
    return Claim(
        z3.And(auction.reaches_condition_5, auction.condition_3(p)),
        auction.is_finalist(p) == auction.better_limit_orders_fill(p),
    )


def osaka_least_imbalance(auction: Osaka) -> Claim:
    ladder = auction.ladder
    p, q = map(ladder.unknown_price, "pq")
    consider_next_orders(ladder, p)
    rival = z3.And(auction.condition_1(q), ladder.tradable(q) == ladder.tradable(p))
    return Claim(
        z3.And(auction.is_price(p), rival), z3.Abs(ladder.surplus(p)) <= z3.Abs(ladder.surplus(q))
    )


def osaka_leans_to_the_surplus(auction: Osaka) -> Claim:
    ladder = auction.ladder
    p, q = map(ladder.unknown_price, "pq")
    sellers = ladder.every(auction.condition_3, lambda each: ladder.surplus(each) > 0)
    buyers = ladder.every(auction.condition_3, lambda each: ladder.surplus(each) < 0)
    return Claim(
        z3.And(auction.is_price(p), auction.condition_3(q), z3.Or(sellers, buyers)),
        z3.And(auction.condition_3(p), z3.If(sellers, p <= q, p >= q)),
    )


def osaka_nearest_centre(auction: Osaka) -> Claim:
    """Take any two prices that condition 5 keeps, and any tick from one to the other."""
    ladder = auction.ladder
    p, low, q, high = map(ladder.unknown_price, ("p", "low", "q", "high"))
    is_mixed = z3.And(
        ladder.some(lambda each: z3.And(auction.condition_3(each), ladder.surplus(each) >= 0)),
        ladder.some(lambda each: z3.And(auction.condition_3(each), ladder.surplus(each) <= 0)),
    )
    between = z3.And(auction.is_finalist(low), low <= q, q <= high, auction.is_finalist(high))
    return Claim(
        z3.And(auction.is_price(p), is_mixed, between, p != q), _is_nearer_in_yen(ladder, p, q)
    )


def osaka_candidates_are_the_ticks(auction: Osaka) -> Claim:
    """Take the lowest and the highest limit order."""
    ladder = auction.ladder
    p, low, high = map(ladder.unknown_price, ("p", "low", "high"))
    ends = z3.And(
        ladder.holds_limit_order(low),
        ladder.holds_limit_order(high),
        ladder.every(ladder.holds_limit_order, lambda each: z3.And(low <= each, each <= high)),
    )
    inside = z3.And(ladder.lower_limit <= p, p <= ladder.upper_limit)
    is_due = z3.And(low - 1 <= p, p <= high + 1, inside, ladder.tradable(p) > 0)
    return Claim(ends, auction.condition_1(p) == is_due)


def _is_nearer_in_yen(ladder: Ladder, p: Term, q: Term) -> Term:
    """Whatever the size of each tick: all that is known is that a higher tick is more yen."""
    ticks, yen = (ladder.centre, p, q), z3.Ints("centre_in_yen p_in_yen q_in_yen")
    pairs = permutations(zip(ticks, yen, strict=True), 2)
    rises = z3.And([(a < b) == (a_yen < b_yen) for (a, a_yen), (b, b_yen) in pairs])
    return z3.Implies(rises, z3.Abs(yen[1] - yen[0]) < z3.Abs(yen[2] - yen[0]))


def _equivalent(left: Term, right: Term) -> Claim:
    """Put so that showing the premise satisfiable shows that the two can be true."""
    return Claim(z3.Or(left, right), z3.And(left, right))
