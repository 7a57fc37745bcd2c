"""What each example book must show, as a formula. `theorems` says it in English."""

from copy import copy
from typing import NamedTuple

import z3

from itayose.properties.proofs.models.auctions import Auction, Osaka, Tokyo
from itayose.properties.proofs.models.ladder import Ladder, OfPrice, Term


class Search(NamedTuple):
    wanted: Term
    shown: dict[str, Term]  # figures to print beside the book


def tokyo_two_prices(auction: Tokyo) -> Search:
    return _separates(auction.qualifies, auction.is_price)


def condition_2_separates(auction: Osaka) -> Search:
    return _separates(auction.condition_1, auction.condition_2)


def condition_3_separates(auction: Osaka) -> Search:
    return _separates(auction.condition_2, auction.condition_3)


def condition_4_separates(auction: Osaka) -> Search:
    def tied(p: Term) -> Term:
        return z3.And(auction.condition_3(p), z3.Not(auction.reaches_condition_5))

    return _separates(tied, auction.is_price)


def condition_5_separates(auction: Osaka) -> Search:
    def tied(p: Term) -> Term:
        return z3.And(auction.condition_3(p), auction.reaches_condition_5)

    return _separates(tied, auction.is_price)


def proviso_moves_price(auction: Osaka) -> Search:
    kept, dropped = z3.Ints("kept dropped")
    wanted = z3.And(
        auction.reaches_condition_5,
        auction.is_price(kept),
        dropped == nearest_centre(auction.ladder, *auction.tied_range),
        kept != dropped,
    )
    return Search(wanted, {"keeps": kept, "drops": dropped})


def market_order_left(auction: Osaka) -> Search:
    p = z3.Int("p")
    wanted = z3.And(auction.is_price(p), z3.Not(auction.market_orders_fill(p)))
    return Search(wanted, {"price": p, "volume": auction.volume(p)})


def limit_moves_price(auction: Osaka) -> Search:
    kept, dropped = z3.Ints("kept dropped")
    free = copy(auction.ladder)
    free.lower_limit, free.upper_limit = free.floor, free.ceiling
    wanted = z3.And(auction.is_price(kept), type(auction)(free).is_price(dropped), kept != dropped)
    return Search(wanted, {"keeps": kept, "drops": dropped})


def differs_from(other: type[Auction], auction: Auction) -> Search:
    p, q = z3.Ints("p q")
    wanted = z3.And(auction.is_price(p), other(auction.ladder).is_price(q), p != q)
    return Search(wanted, {other.name: q, auction.name: p})


def nearest_centre(ladder: Ladder, lowest: Term, highest: Term) -> Term:
    centre = ladder.centre
    return z3.If(centre < lowest, lowest, z3.If(centre > highest, highest, centre))


def _separates(before: OfPrice, after: OfPrice) -> Search:
    kept, dropped = z3.Ints("kept dropped")
    wanted = z3.And(before(kept), before(dropped), after(kept), z3.Not(after(dropped)))
    return Search(wanted, {"keeps": kept, "drops": dropped})
