"""A subscriber to an engine's market data: it builds a book, and holds it to the oracle's."""

from collections import Counter
from collections.abc import Collection, Iterator
from itertools import groupby

from itayose.oracle.allocation import tiers
from itayose.oracle.exchange import Oracle
from itayose.oracle.market import Market
from itayose.oracle.messages import INTERRUPTIONS, JsonObject, Request, Unchecked
from itayose.oracle.prices import SIDES, Price, format_price
from itayose.protocol.replies import Malformed, read_feed
from itayose.protocol.wording import listed, named

from .compare import Difference

SMALL_BOOK, ORDERS_A_REQUEST = 60, 8
"""A larger book is compared once for so many of its orders, so that it takes no longer each."""

Level = tuple[str, str | None]
"""A side, and a price; None for market orders."""


class _Wrong(Exception):
    """With the feed, and what is wrong in it."""


class Subscriber:
    def __init__(self, feeds: Collection[str]) -> None:
        self._feeds = feeds
        self._begin()

    def _begin(self) -> None:
        self._orders: dict[str, dict[str, tuple[Level, int]]] = {}
        """By symbol and then id, in the order that they were added."""
        self._levels: dict[str, dict[Level, int]] = {}
        self._seq: int | None = None
        self._not_compared = 0

    def take(self, request: Request, reply: Unchecked, oracle: Oracle) -> Difference | None:
        """Take a reply's messages, once the oracle has answered the same request."""
        if request["op"] == "reset":
            self._begin()
            return None
        if request["op"] in INTERRUPTIONS:
            self._seq = None
        messages = []
        try:
            for message in (messages := read_feed(reply)):
                self._apply(message, oracle)
            self._not_compared += 1
            size = sum(len(market.live) for market in oracle.markets.values())
            if (
                size <= max(SMALL_BOOK, self._not_compared * ORDERS_A_REQUEST)
                or "events" not in reply
            ):
                self._not_compared = 0
                for market in oracle.markets.values():
                    self._compare(market)
        except Malformed as error:
            return Difference(min(self._feeds), f"in 'feed', {error}")
        except _Wrong as wrong:
            feed, problem = wrong.args
            own = [_in_words(each) for each in messages if _feed_of(each) == feed]
            return Difference(feed, f"{problem}. This reply's feed: {listed(own, 6) or 'nothing'}")
        return None

    def _apply(self, message: JsonObject, oracle: Oracle) -> None:
        action, feed = message["action"], _feed_of(message)
        if "seq" in message:
            due, self._seq = self._seq, message["seq"]
            if due is not None and self._seq != due + 1:
                blamed = feed if feed in self._feeds else min(self._feeds)
                raise _Wrong(blamed, f"seq goes from {due} to {self._seq}")
        if feed not in self._feeds:
            return
        symbol, qty = message["symbol"], message.get("qty", 0)
        if symbol not in oracle.markets:
            raise _Wrong(feed, f"a message names a symbol that does not exist ({symbol})")
        if qty < 0:
            raise _Wrong(feed, "a message has a quantity below zero")
        if action == "level":
            levels = self._levels.setdefault(symbol, {})
            levels[level := (message["side"], message["price"])] = qty
            if not qty:
                del levels[level]
            return
        orders, id = self._orders.setdefault(symbol, {}), message["id"]
        if (id in orders) == (action == "add"):
            known = "already holds" if action == "add" else "does not hold"
            raise _Wrong(
                feed, f"a message would {action} {named(id)}, which the subscriber {known}"
            )
        orders[id] = (
            ((message["side"], message["price"]) if action == "add" else orders[id][0]),
            qty,
        )
        if action == "delete":
            del orders[id]

    def _compare(self, market: Market) -> None:
        due = {o.id: ((o.side, _shown(o.price)), o.qty) for o in market.book.orders()}
        if "order-feed" in self._feeds:
            held = {id: row for id, row in self._orders.get(market.symbol, {}).items() if row[1]}
            for id in () if held == due else {**due, **held}:
                if held.get(id) != due.get(id):
                    has, should = (
                        _at(*each[id]) if id in each else "nothing" for each in (held, due)
                    )
                    raise _Wrong(
                        "order-feed", f"for {named(id)} the subscriber has {has}, not {should}"
                    )
            for early, late in _out_of_order(market, {id: rank for rank, id in enumerate(held)}):
                raise _Wrong(
                    "order-feed", f"the subscriber has {named(late)} ahead of {named(early)}"
                )
        if "level-feed" in self._feeds:
            totals, shown = Counter[Level](), self._levels.get(market.symbol, {})
            for level, qty in due.values():
                totals[level] += qty
            for each in () if shown == dict(totals) else {**totals, **shown}:
                if shown.get(each, 0) != totals[each]:
                    has = _at(each, shown.get(each, 0))
                    raise _Wrong("level-feed", f"the subscriber has {has}, not {totals[each]}")


def _out_of_order(market: Market, ranks: dict[str, int]) -> Iterator[tuple[str, str]]:
    """Yield pairs at one price that the feed has turned about. Simultaneous ones have no order."""
    for side in SIDES:
        for _, level in groupby(tiers(market.book.queues[side]), key=lambda tier: tier[0].price):
            latest = None
            for tier in level:
                ids = sorted((order.id for order in tier), key=ranks.__getitem__)
                if latest is not None and ranks[ids[0]] < ranks[latest]:
                    yield latest, ids[0]
                latest = ids[-1]


def _feed_of(message: JsonObject) -> str:
    if message["action"] == "level":
        return "level-feed"
    return "order-feed" if message["action"] in ("add", "change", "delete") else ""


def _shown(price: Price | None) -> str | None:
    return None if price is None else format_price(price)


def _at(level: Level, qty: int) -> str:
    return f"{level[0]} {qty} @ {level[1] or 'market'}"


def _in_words(message: JsonObject) -> str:
    words = [message["action"], named(message.get("id", ""))]
    if "side" in message:
        words.append(_at((message["side"], message["price"]), message["qty"]))
    elif "qty" in message:
        words.append(f"to {message['qty']}")
    return " ".join(filter(None, words))
