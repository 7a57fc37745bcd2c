"""The protocol's front door: one request in, one reply out."""

from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

import orjson

from .book import Order, Side
from .days import Calendar
from .feed import Feed
from .journal import FileJournal, Journal, MemoryJournal
from .osaka import products
from .osaka.venue import Osaka
from .plain import PlainMarket
from .prices import ONE, format_price, parse_price
from .tape import Message, Tape
from .timetable import parse_time
from .tokyo import tables
from .tokyo.venue import Tokyo
from .uncross import osaka_price, tokyo_price
from .venue import Venue

RULEBOOKS = ("price-time", *tables.ERAS, *products.ERAS, "ose-pre2011")
FEATURES = (
    *("limit", "market", "ioc", "fok", "cancel", "amend", "book", "validation", "multi-symbol"),
    "market-fok",
    *("auction", "session", "multi-day"),
    *("on-open", "on-close", "funari", "halt", "board"),
    *("dividend", "announced-limits", "new-listing", "limit-widening"),
    *("market-to-limit", "stop", "gtd", "strategy", "j-net"),
    *("amend-type", "ex-rights", "limit-removal", "underlying", "product-terms"),
    *("off-tick-base", "no-member", "ceased-products"),
    *("core-stop", "self-trade", "short-sale", "mass-cancel", "random-close"),
    *("gtc", "weekends", "holidays", "depth", "integer-ids"),
    *("ose-self-trade", "amend-validity", "more-product-terms"),
)
OPTIONAL = ("restart", "durable", "order-feed", "level-feed")

# A snapshot is due after so many requests, or so many for each order in the last snapshot if that
# is more. So the cost for each request does not grow with the book.
SNAPSHOT_EVERY, SNAPSHOT_EVERY_PER_ORDER = 128, 4

_QUERIES = ("book", "depth", "board")
_NO_MARKETS: Message = {"op": "reset", "rulebook": "price-time", "instruments": []}

AnyVenue = Venue[PlainMarket] | Tokyo | Osaka


class Engine:
    def __init__(self, without: Collection[str] = (), folder: Path | None = None) -> None:
        """`without` names features of `OPTIONAL` to leave out. `durable` needs a `folder`."""
        if unknown := sorted(set(without).difference(OPTIONAL)):
            raise ValueError(f"{unknown[0]!r} is not one of {', '.join(OPTIONAL)}")
        lacking = {*without, "durable"} if folder is None else without
        self._options = [feature for feature in OPTIONAL if feature not in lacking]
        self._journal: Journal | None = None
        self._open(_NO_MARKETS)
        if folder is not None and "durable" in self._options:
            self._journal = FileJournal(folder)
            self._recover(self._journal)
        elif "restart" in self._options:
            self._journal = MemoryJournal()

    def handle(self, request: Message) -> Message:
        """Answer one request. One that cannot be read raises ValueError or LookupError."""
        op, journal = request["op"], self._journal
        if op == "auction":
            return _auction(request)
        if op == "hello":
            return {
                "protocol": 1,
                "name": "example-exchange",
                "version": "1.0",
                "rulebooks": list(RULEBOOKS),
                "features": [*FEATURES, *self._options],
            }
        if op == "reset":
            self._open(request)
            if journal is not None:
                journal.begin(orjson.dumps(request, option=orjson.OPT_APPEND_NEWLINE))
            return self._venue.tape.reply()
        if journal is not None and op not in _QUERIES:
            if op == "restart" and "restart" in self._options:
                self._restart(journal)
                return self._venue.tape.reply()
            if self._journalled >= self._snapshot_due:
                self._take_snapshot(journal)
            journal.append(orjson.dumps(request, option=orjson.OPT_APPEND_NEWLINE))
            self._journalled += 1
        return self._venue.handle(op, request)

    def commit(self) -> None:
        """Let the requests so far outlast a kill. Call it before their replies are sent."""
        if self._journal is not None:
            self._journal.commit()

    def _open(self, reset: Message) -> None:
        """Start afresh. This sets all that the engine holds in memory."""
        by_order, by_level = "order-feed" in self._options, "level-feed" in self._options
        feed = Feed(by_order=by_order, by_level=by_level) if by_order or by_level else None
        self._venue = _open_venue(reset, feed)
        self._reset = reset
        self._journalled, self._snapshot_due = 0, SNAPSHOT_EVERY

    # Recovery

    def _restart(self, journal: Journal) -> None:
        # Half are clean shutdowns and half are crashes, so that even short scenarios go through
        # both the snapshot and the journal.
        if self._journalled and self._journalled % 2 == 0:
            self._take_snapshot(journal)
        journal.commit()
        self._recover(journal)

    def _take_snapshot(self, journal: Journal) -> None:
        journal.replace(orjson.dumps({"reset": self._reset, "venue": self._venue.save()}))
        orders = sum(len(market.live) for market in self._venue.markets.values())
        self._journalled = 0
        self._snapshot_due = max(SNAPSHOT_EVERY, SNAPSHOT_EVERY_PER_ORDER * orders)

    def _recover(self, journal: Journal) -> None:
        text, lines = journal.read()
        if text is None:
            self._open(_NO_MARKETS)
        else:
            snapshot = orjson.loads(text)
            self._open(snapshot["reset"])
            self._venue.load(snapshot["venue"])
        for line in lines:
            self._replay(orjson.loads(line))
        self._venue.tape.events = []
        self._take_snapshot(journal)

    def _replay(self, request: Message) -> None:
        """Its reply, with the feed, went out the first time and is dropped now."""
        if request["op"] == "reset":
            self._open(request)
            return
        with suppress(Exception):  # it failed in the same way then
            self._venue.handle(request["op"], request)


def _open_venue(request: Message, feed: Feed | None) -> AnyVenue:
    rulebook, instruments = request["rulebook"], request["instruments"]
    if rulebook in tables.ERAS:
        return Tokyo(_dated_tape(request, feed), tables.ERAS[rulebook], instruments)
    if rulebook in products.ERAS:
        return Osaka(_dated_tape(request, feed), products.ERAS[rulebook], instruments)
    if rulebook != "price-time":
        raise ValueError(f"no trading day under rulebook {rulebook}")
    venue: Venue[PlainMarket] = Venue(Tape(feed))
    venue.markets = {spec["symbol"]: PlainMarket(venue.tape, spec) for spec in instruments}
    return venue


def _dated_tape(reset: Message, feed: Feed | None) -> Tape:
    calendar = Calendar(reset.get("holidays", ()), reset.get("closed_holidays", ()))
    return Tape(feed, parse_time(reset["time"]), calendar)


def _auction(request: Message) -> Message:
    """One opening Itayose on a book of its own."""
    rulebook, spec = request["rulebook"], request["instrument"]
    buys, sells = Side(1), Side(-1)
    for arrival, row in enumerate(request["orders"]):
        side = buys if row["side"] == "buy" else sells
        price = None if row["type"] == "market" else parse_price(row["price"])
        side.add(Order(row["id"], side, price, row["qty"], row.get("member"), None, arrival))

    centre = parse_price(spec["reference_price"])
    if rulebook in products.ERAS:
        era = products.ERAS[rulebook]
        ladder = products.ladder_of(era, spec)
        limits = (ladder.smallest, 10**15 * ONE) if era.every_tick else None
        found = osaka_price(buys, sells, ladder, centre, limits)
    else:
        if rulebook == "ose-pre2011":
            ladder = products.ladder_of(products.ERAS["ose-2011"], spec)
        else:
            ladder = tables.ladder_of(tables.ERAS[rulebook], spec)
        found = tokyo_price(buys, sells, ladder, centre)
        for level in (*buys.levels.values(), *sells.levels.values()):
            level.make_simultaneous(spec["lot"])
    if found is None:
        return {"price": None, "qty": 0, "fills": {}}
    price, qty = found
    fills = {order.id: filled for side in (sells, buys) for order, filled in side.take(qty)}
    return {"price": format_price(price), "qty": qty, "fills": fills}
