"""Prices that a proof needs to look at. A hint can let a proof succeed, but assumes nothing."""

import z3

from itayose.properties.proofs.models.auctions import Auction, Osaka, Osaka2024
from itayose.properties.proofs.models.ladder import Ladder, Term


def consider_next_orders(ladder: Ladder, price: Term) -> None:
    """The nearest limit order on each side of `price`, found as where a total first changes."""
    higher = ladder.lowest(
        lambda p: z3.Or(
            ladder.demand_above(p) < ladder.demand_above(price),
            ladder.supply(p) > ladder.supply(price),
        )
    )
    lower = ladder.highest(
        lambda p: z3.Or(
            ladder.demand(p) > ladder.demand(price),
            ladder.supply_below(p) < ladder.supply_below(price),
        )
    )
    ladder.consider(higher - 1, lower + 1)


def consider_turn(auction: Auction) -> None:
    """Where buyers stop outnumbering sellers: if there is a price at all, one is found here."""
    ladder = auction.ladder
    if isinstance(auction, Osaka2024):
        ladder.consider(auction.turning_point[2] + 1)
    elif isinstance(auction, Osaka):
        last_buying = ladder.highest(
            lambda p: z3.And(auction.condition_3(p), ladder.surplus(p) < 0)
        )
        consider_next_orders(ladder, last_buying)
    else:
        ladder.consider(ladder.lowest(lambda p: ladder.demand_above(p) <= ladder.supply(p)) - 1)
