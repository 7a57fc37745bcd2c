"""The protocol's front door: one request in, one reply out."""

from collections.abc import Collection

from .book import Order, Side
from .days import Calendar
from .feed import Feed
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
    *("ose-self-trade", "amend-validity"),
)
OPTIONAL = ("order-feed", "level-feed")

AnyVenue = Venue[PlainMarket] | Tokyo | Osaka


class Engine:
    def __init__(self, without: Collection[str] = ()) -> None:
        """`without` names the features of `OPTIONAL` to leave out."""
        if unknown := sorted(set(without).difference(OPTIONAL)):
            raise ValueError(f"{unknown[0]!r} is not one of {', '.join(OPTIONAL)}")
        self._options = [feature for feature in OPTIONAL if feature not in without]
        self._venue: AnyVenue = Venue(Tape(self._new_feed()))

    def handle(self, request: Message) -> Message:
        """Answer one request. One that cannot be read raises ValueError or LookupError."""
        op = request["op"]
        if op == "reset":
            self._venue = _open_venue(request, self._new_feed())
            return self._venue.tape.reply()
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
        return self._venue.handle(op, request)

    def _new_feed(self) -> Feed | None:
        by_order, by_level = "order-feed" in self._options, "level-feed" in self._options
        return Feed(by_order=by_order, by_level=by_level) if by_order or by_level else None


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
