"""Who trades how much, once a price is decided."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import groupby

from .book import Order, RoundRobinSlot, total
from .market import Market
from .prices import SIDES, Price, Side

SPLIT = "member-split"
SPLITS: dict[str, Callable[[list[Order]], list[Order]]] = {
    "oldest": lambda orders: orders,
    "newest": lambda orders: orders[::-1],
    "largest": lambda orders: sorted(orders, key=lambda order: -order.qty),
    "smallest": lambda orders: sorted(orders, key=lambda order: order.qty),
}
"""Which of a member's orders fill first, as a guess at an engine's habit. Any split is right."""


@dataclass
class Allocation:
    fills: dict[Order, int] = field(default_factory=dict)
    pools: list[dict[str, int]] = field(default_factory=list)
    """Orders of one member, with their open quantities, of whose fills only the sum is fixed."""


def tiers(queue: Iterable[Order]) -> Iterator[list[Order]]:
    """Runs of equal priority: one order, or all the simultaneous orders at one price."""
    for _, tier in groupby(queue, key=lambda order: (order.price, order.turn)):
        yield list(tier)


def allocate(market: Market, ranked: Iterable[list[Order]], qty: int, price: Price) -> Allocation:
    """Fill tier after tier until `qty` is used up."""
    allocation = Allocation()
    for tier in ranked:
        if qty >= total(tier):
            allocation.fills |= {order: order.qty for order in tier}
        elif len(tier) == 1:
            allocation.fills[tier[0]] = qty
        else:
            allocate_by_member(market, tier, qty, price, allocation)
        qty -= total(tier)
        if qty <= 0:
            break
    return allocation


def by_member(tier: list[Order]) -> list[list[Order]]:
    """Each member's orders, oldest first. An order that names no member stands alone."""
    members: dict[object, list[Order]] = {}
    for order in sorted(tier, key=lambda order: order.arrival):
        members.setdefault(order if order.member is None else order.member, []).append(order)
    return list(members.values())


def rank_members(tier: list[Order]) -> None:
    """Rank members by total quantity, then by who ordered first (TSE-GUIDE Q15, Q16)."""
    ranking = sorted(by_member(tier), key=lambda orders: (-total(orders), orders[0].arrival))
    for rank, orders in enumerate(ranking):
        slot = RoundRobinSlot(rank)
        for order in orders:
            order.slot = slot


def allocate_by_member(
    market: Market, tier: list[Order], qty: int, price: Price, allocation: Allocation
) -> None:
    """Give one trading unit to each member in turn, from where the last trade ended (Q16, Q17)."""
    if tier[0].slot is None:
        rank_members(tier)
    ranked = [(orders[0].slot, orders) for orders in by_member(tier) if orders[0].slot]
    ranked.sort(key=lambda member: (member[0].units_served, member[0].rank))
    resumed = any(slot.units_served for slot, _ in ranked)
    market.trace.cite("itayose.member-rounds")
    if resumed:
        market.trace.cite("tse.round-resumes")
    wants = [total(orders) // market.lot for _, orders in ranked]
    for (slot, orders), units in zip(ranked, go_round(wants, qty // market.lot), strict=True):
        slot.units_served += units
        if len(orders) > 1 and 0 < units * market.lot < total(orders):
            allocation.pools.append({order.id: order.qty for order in orders})
        allocation.fills |= split_inside_member(market, orders, units * market.lot, price)


def go_round(wants: list[int], units: int) -> list[int]:
    """Deal `units`, fewer than are wanted, one at a time to each who still wants one."""
    whole_rounds = 0
    for satisfied, want in enumerate(sorted(wants)):
        wanting = len(wants) - satisfied
        rounds = min(want - whole_rounds, units // wanting)
        whole_rounds, units = whole_rounds + rounds, units - rounds * wanting
        if whole_rounds < want:
            break
    last_round = set([index for index, want in enumerate(wants) if want > whole_rounds][:units])
    return [min(want, whole_rounds) + (index in last_round) for index, want in enumerate(wants)]


def split_inside_member(
    market: Market, orders: list[Order], qty: int, price: Price
) -> dict[Order, int]:
    """Share a member's fills, which is its own affair (Q15): as the engine did, or by habit."""
    when = market.clock.now if market.clock.is_moving else None
    claimed = {order: market.readings.split.get((order.id, price, when), 0) for order in orders}
    if sum(claimed.values()) == qty and all(
        0 <= part <= order.qty and part % market.lot == 0 for order, part in claimed.items()
    ):
        return {order: part for order, part in claimed.items() if part}
    fills = {}
    for order in SPLITS[market.readings.chosen.get(SPLIT, "oldest")](orders):
        if qty > 0:
            fills[order] = min(qty, order.qty)
        qty -= order.qty
    return fills


def by_priority(market: Market, price: Price) -> dict[Side, Iterable[list[Order]]]:
    return {side: tiers(market.book.accepting(side, price)) for side in SIDES}


def volume_at(market: Market, price: Price) -> int:
    return min(total(market.book.accepting(side, price)) for side in SIDES)


def cross(
    market: Market, price: Price, qty: int, ranked: dict[Side, Iterable[list[Order]]]
) -> dict[Side, dict[str, int]]:
    """Trade `qty` at one price, and return each side's fills. The pairings are not determined."""
    sides = {side: allocate(market, ranked[side], qty, price) for side in SIDES}
    fills = {side: {order.id: part for order, part in sides[side].fills.items()} for side in SIDES}
    parties: dict[str, object] = {"buy": fills["buy"], "sell": fills["sell"]}
    if pools := sides["buy"].pools + sides["sell"].pools:
        parties["pools"] = pools
    market.trace.trade("cross", market.symbol, price, qty, parties)
    for side in SIDES:
        for order, part in sides[side].fills.items():
            market.fill(order, part)
        market.book.queues[side] = [order for order in market.book.queues[side] if order.qty]
    return fills


def pairings(buys: dict[str, int], sells: dict[str, int]) -> Iterator[tuple[str, str, int]]:
    """One of the ways to pair the buyers of a cross with its sellers, each with its quantity."""
    sellers, seller, unsold = iter(sells.items()), "", 0
    for buyer, wanted in buys.items():
        while wanted > 0:
            if unsold <= 0:
                seller, unsold = next(sellers, (seller, wanted))
            qty = min(wanted, unsold)
            yield buyer, seller, qty
            wanted, unsold = wanted - qty, unsold - qty
