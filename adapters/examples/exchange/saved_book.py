"""Orders and their queues as plain data, for a snapshot."""

from collections import OrderedDict

from .book import Level, Order, Side
from .prices import format_optional, parse_optional
from .simultaneous import Round
from .tape import Message


def save_order(order: Order) -> Message:
    return {
        "id": order.id,
        "side": order.side.name,
        "price": format_optional(order.price),
        "qty": order.qty,
        "member": order.member,
        "condition": order.condition,
        "arrival": order.arrival,
        "closing": order.closing,
        "last_day": order.last_day,
        "account": order.account,
        "stp": order.stp,
        "short": order.short,
    }


def load_order(row: Message, side: Side) -> Order:
    price = parse_optional(row["price"])
    order = Order(
        row["id"], side, price, row["qty"], row["member"], row["condition"], row["arrival"]
    )
    order.closing = row["closing"]
    order.last_day = row["last_day"]
    order.account, order.stp = row["account"], row["stp"]
    order.short = row["short"]
    return order


def save_levels(side: Side) -> list[Message]:
    """The ids at each price, worst price first."""
    return [
        {
            "opening": _save_round(level.opening),
            "queue": [order.id for order in level.queue],
            "closing": _save_round(level.closing),
        }
        for level in (side.levels[rank] for rank in side.ranks)
    ]


def load_levels(rows: list[Message], side: Side, live: dict[str, Order], lot: int) -> None:
    """Fill an empty side. The feed hears nothing, for its subscribers have kept their books."""
    for row in rows:
        level = Level(0)
        level.opening = _load_round(row["opening"], live, lot)
        level.queue = OrderedDict.fromkeys(live[id_] for id_ in row["queue"])
        level.closing = _load_round(row["closing"], live, lot)
        for order in level:
            order.level, level.rank = level, order.rank
            level.qty += order.qty
        side.levels[level.rank] = level
        side.ranks.append(level.rank)


def _save_round(group: Round[Order] | None) -> list[list[str]]:
    return [] if group is None else [[order.id for order in held] for held in group.members()]


def _load_round(members: list[list[str]], live: dict[str, Order], lot: int) -> Round[Order] | None:
    if not members:
        return None
    return Round.resumed(([live[id_] for id_ in ids] for ids in members), lot)
