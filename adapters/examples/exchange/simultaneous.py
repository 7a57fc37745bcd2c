"""Simultaneous orders: members take one lot each in turn (TSE-GUIDE Q15 to Q17)."""

from collections import deque
from collections.abc import Iterable, Iterator
from operator import attrgetter
from typing import Any, Generic, Protocol, TypeVar


class Held(Protocol):
    """What a round needs of an order."""

    qty: int
    member: str | None
    arrival: int
    holder: "Member[Any] | None"


Order = TypeVar("Order", bound=Held)


class Member(Generic[Order]):
    """One member's simultaneous orders at one price, oldest first."""

    __slots__ = ("orders", "qty")

    def __init__(self) -> None:
        self.orders: list[Order] = []
        self.qty = 0

    def withdraw(self, order: Order) -> None:
        self.orders.remove(order)
        self.qty -= order.qty
        order.holder = None

    def split(self, share: int, fills: list[tuple[Order, int]]) -> None:
        # Q15 leaves the split to the member. Newest first pops from the cheap end of the list.
        while share:
            order = self.orders[-1]
            filled = min(order.qty, share)
            order.qty -= filled
            share -= filled
            fills.append((order, filled))
            if not order.qty:
                self.orders.pop()


class Round(Generic[Order]):
    """A group of simultaneous orders, ranked once. It remembers whose turn is next."""

    __slots__ = ("_lot", "_turn")

    def __init__(self, orders: Iterable[Order], lot: int) -> None:
        members: dict[object, Member[Order]] = {}
        for order in sorted(orders, key=attrgetter("arrival")):
            key = order if order.member is None else order.member
            member = order.holder = members.get(key) or members.setdefault(key, Member())
            member.orders.append(order)
            member.qty += order.qty
        self._lot = lot
        # The sort is stable, so equal totals stay in order of their earliest arrival.
        self._turn = deque(sorted(members.values(), key=lambda member: -member.qty))

    def __iter__(self) -> Iterator[Order]:
        for member in self._turn:
            yield from reversed(member.orders)

    def qty(self) -> int:
        return sum(member.qty for member in self._turn)

    def deal(self, qty: int, fills: list[tuple[Order, int]]) -> int:
        """Share out up to `qty`, and return what the group could not take."""
        lot = self._lot
        shares: dict[Member[Order], int] = {}
        while qty:
            turn = self._turn = deque(member for member in self._turn if member.qty)
            if not turn:
                break
            # Whole circuits go out at once, until the smallest member has had enough.
            each = min(qty // (lot * len(turn)) * lot, min(member.qty for member in turn))
            for _ in range(len(turn) if each else qty // lot):
                member, share = turn[0], each or lot
                turn.rotate(-1)
                member.qty -= share
                shares[member] = shares.get(member, 0) + share
                qty -= share
        for member, share in shares.items():
            member.split(share, fills)
        return qty

    def members(self) -> list[list[Order]]:
        """Each member's orders, from the member whose turn is next."""
        return [member.orders for member in self._turn if member.qty]

    @classmethod
    def resumed(cls, members: Iterable[list[Order]], lot: int) -> "Round[Order]":
        """The round that `members` came from. Ranking them afresh would lose the turn."""
        group = cls((), lot)
        for orders in members:
            member: Member[Order] = Member()
            member.orders, member.qty = orders, sum(order.qty for order in orders)
            for order in orders:
                order.holder = member
            group._turn.append(member)
        return group
