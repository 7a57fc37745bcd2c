"""One side of an order book: a queue at each price."""

from bisect import bisect_left, insort
from collections import OrderedDict
from collections.abc import Iterator

from .feed import Publisher
from .prices import UNBOUNDED
from .simultaneous import Member, Round


class Order:
    __slots__ = (
        *("id", "side", "price", "qty", "member", "condition", "arrival"),
        *("level", "holder", "closing", "last_day", "account", "stp", "short"),
    )

    def __init__(
        self,
        id_: str,
        side: "Side",
        price: int | None,
        qty: int,
        member: str | None,
        condition: str | None,
        arrival: int,
    ) -> None:
        self.id = id_
        self.side = side
        self.price = price
        self.qty = qty
        self.member = member
        self.condition = condition
        self.arrival = arrival
        self.level: Level | None = None  # None while it is not in the book
        self.holder: Member[Order] | None = None  # set while it is a simultaneous order
        self.closing = False  # Tokyo: in the group that ranks last at the close
        self.last_day: int | None = None  # Osaka: good till this date
        self.account: str | None = None  # for self-trade prevention and mass cancels
        self.stp: str | None = None  # cancel-old or cancel-new, and only with an account
        self.short = False  # Tokyo: bound by the price rule for short sales

    @property
    def rank(self) -> int:
        """Its price as seen from its own side, where higher is always better."""
        return UNBOUNDED if self.price is None else self.price * self.side.sign


Fill = tuple[Order, int]


class Level:
    """The orders at one price, in the three tiers of TSE-GUIDE Q27. Osaka uses only `queue`."""

    __slots__ = ("closing", "opening", "qty", "queue", "rank")

    def __init__(self, rank: int) -> None:
        self.rank = rank
        self.qty = 0
        self.opening: Round[Order] | None = None
        self.queue: OrderedDict[Order, None] = OrderedDict()
        self.closing: Round[Order] | None = None

    def __iter__(self) -> Iterator[Order]:
        yield from self.opening or ()
        yield from self.queue
        yield from self.closing or ()

    def make_simultaneous(self, lot: int) -> None:
        """Rank afresh, as one group, every order but those of the closing group."""
        orders = [order for order in self if not order.closing]
        for order in orders:
            self.queue.pop(order, None)
        self.opening = Round(orders, lot)

    def rank_closing_group(self, lot: int) -> None:
        orders = [order for order in self.queue if order.closing]
        for order in orders:
            del self.queue[order]
        self.closing = Round(orders, lot) if orders else None

    def ahead_of(self, account: str | None, most: int) -> int:
        """How much, up to `most`, trades before an order of `account` that is not simultaneous."""
        ahead = 0 if self.opening is None else self.opening.qty()
        for order in self.queue:
            if ahead >= most or order.account == account:
                break
            ahead += order.qty
        return min(ahead, most)

    def take(self, qty: int, fills: list[Fill]) -> None:
        """Fill `qty`, which must be on offer here."""
        self.qty -= qty
        if self.opening is not None:
            qty = self.opening.deal(qty, fills)
        queue = self.queue
        while qty and queue:
            order = next(iter(queue))
            filled = order.qty if order.qty < qty else qty
            order.qty -= filled
            qty -= filled
            fills.append((order, filled))
            if not order.qty:
                del queue[order]
        if qty and self.closing is not None:
            self.closing.deal(qty, fills)


class Side:
    """Levels are keyed by rank, the price times `sign`, so buys and sells share all their code."""

    __slots__ = ("levels", "name", "publisher", "ranks", "sign")

    def __init__(self, sign: int) -> None:
        self.sign = sign
        self.name = "buy" if sign > 0 else "sell"
        self.ranks: list[int] = []  # best last, where a list is cheapest to change
        self.levels: dict[int, Level] = {}
        self.publisher: Publisher | None = None

    def __iter__(self) -> Iterator[Order]:
        for rank in reversed(self.ranks):
            yield from self.levels[rank]

    def best(self) -> int | None:
        """The best price. A market order's is unbounded."""
        return self.ranks[-1] * self.sign if self.ranks else None

    def depth(self, price: int) -> int:
        """The quantity that would trade at `price`."""
        ranks, levels = self.ranks, self.levels
        return sum(levels[rank].qty for rank in ranks[bisect_left(ranks, price * self.sign) :])

    def limit_prices(self) -> list[int]:
        """Best first."""
        return [rank * self.sign for rank in reversed(self.ranks) if rank != UNBOUNDED]

    def qty_at(self, rank: int) -> int:
        level = self.levels.get(rank)
        return level.qty if level else 0

    def add(self, order: Order) -> None:
        rank = order.rank
        level = self.levels.get(rank)
        if level is None:
            level = self.levels[rank] = Level(rank)
            insort(self.ranks, rank)
        level.queue[order] = None
        level.qty += order.qty
        order.level = level
        if publisher := self.publisher:
            publisher.add(order.id, order.price, order.qty)
            publisher.level(order.price, level.qty)

    def reduce(self, order: Order, by: int) -> None:
        """Take off part of an order, which keeps its place."""
        order.qty -= by
        if order.level is not None:
            order.level.qty -= by
            if order.holder is not None:
                order.holder.qty -= by
            if by and (publisher := self.publisher):
                publisher.change(order.id, order.qty)
                publisher.level(order.price, order.level.qty)

    def remove(self, order: Order) -> None:
        level = order.level
        if level is None:
            return
        if order.holder is None:
            del level.queue[order]
        else:
            order.holder.withdraw(order)
        order.level = None
        level.qty -= order.qty
        if not level.qty:
            del self.levels[level.rank]
            del self.ranks[bisect_left(self.ranks, level.rank)]
        if publisher := self.publisher:
            publisher.change(order.id, 0)
            publisher.level(order.price, level.qty)

    def take(self, qty: int) -> list[Fill]:
        """Fill `qty` from the best price down."""
        fills: list[Fill] = []
        while qty:
            level = self.levels[self.ranks[-1]]
            part = level.qty if level.qty < qty else qty
            first = len(fills)
            level.take(part, fills)
            qty -= part
            if not level.qty:
                del self.levels[self.ranks.pop()]
            if publisher := self.publisher:
                for order, _ in fills[first:]:
                    publisher.change(order.id, order.qty)
                publisher.level(order.price, level.qty)
        return fills
