"""Requests as FIX messages, and the little that any FIX client must remember to write them."""

import secrets
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import count
from string import ascii_uppercase
from urllib.parse import quote

from itayose.oracle.messages import JsonObject
from itayose.protocol.errors import InputError, printable

from .conditions import names_for
from .config import Config
from .table import expand
from .tags import laid_over
from .vocabulary import MsgType, Tag
from .wire import Fields, Incoming, timestamp

SIDES = {"buy": "1", "sell": "2"}
PLACES = {
    MsgType.NewOrderSingle: "new",
    MsgType.OrderCancelRequest: "cancel",
    MsgType.OrderCancelReplaceRequest: "replace",
}


class Names:
    """ClOrdIDs and symbols that no other run has used. The suite's own never reach the wire."""

    def __init__(self) -> None:
        self.run = "".join(secrets.choice(ascii_uppercase) for _ in range(6))
        self._logons = count()
        self.not_on_cancels: set[int] = set()
        """Tags of `[tags.order]` that the acceptor has refused there."""
        self.start_logon()

    def start_logon(self) -> None:
        self.logon, self._issued = f"{self.run}{next(self._logons)}N", count(1)

    def fresh(self) -> str:
        return f"{self.logon}{next(self._issued)}"


@dataclass(frozen=True)
class Listing:
    symbol: str
    """As the acceptor knows it."""
    reference_price: str
    tick: str
    lot: str


@dataclass(eq=False)
class Order:
    id: str
    listing: Listing
    cl_ord_id: str
    terms: JsonObject
    """Those of its `new` request, with as `qty` the total, filled or not."""
    session: int = 0
    # The rest is as the acceptor last reported it.
    order_id: str = ""
    filled: int = 0
    fills: dict[Decimal, int] = field(default_factory=dict)
    """How much at each price."""
    price: str | None = None
    live: bool = False


@dataclass(frozen=True)
class Request:
    type: MsgType
    cl_ord_id: str
    order: Order
    terms: JsonObject
    """What the order's terms are once this is accepted."""
    body: Fields = field(repr=False)


class Orders:
    """Those of one scenario."""

    def __init__(self, config: Config, names: Names, instruments: list[JsonObject]) -> None:
        self._config, self.names = config, names
        self.senders = [login.senders[0] for login in config.logins]
        self.listings = dict(self._list(instruments))
        self.symbols = {listing.symbol: symbol for symbol, listing in self.listings.items()}
        self._by_id: dict[tuple[Listing, str], Order] = {}
        self.by_cl_ord_id: dict[str, Order] = {}
        self.sent: list[Order] = []
        self.exec_ids: set[int] = set()
        """Hashed, so that long ones take no more room than short."""

    def listing_of(self, request: JsonObject) -> Listing:
        if request["symbol"] not in self.listings:
            raise InputError(f"the symbol '{printable(request['symbol'])}' was not in the reset")
        return self.listings[request["symbol"]]

    def translate(self, request: JsonObject) -> Request:
        listing, id = self.listing_of(request), request["id"]
        known = self._by_id.get((listing, id))
        if request["op"] == "new":
            return self._new(request, listing, known)
        order = known or self._never_sent(id, listing)
        return self.cancel(order) if request["op"] == "cancel" else self._amend(request, order)

    def cancel(self, order: Order) -> Request:
        return self._request(MsgType.OrderCancelRequest, self.names.fresh(), order, order.terms)

    def cancel_nothing(self, listing: Listing, sender: str) -> Request:
        """A cancel that can only be rejected."""
        return self.cancel(
            replace(self._never_sent("", listing), session=self.senders.index(sender))
        )

    def order_nothing(self, listing: Listing, sender: str) -> Request:
        """An order for no shares, which can only be rejected."""
        order = replace(self._never_sent("", listing), session=self.senders.index(sender))
        side = "sell" if order.session else "buy"
        order.terms |= {"qty": 0, "side": side}
        return self._request(MsgType.NewOrderSingle, order.cl_ord_id, order, order.terms)

    def leave_off_cancels(self, refusal: Incoming) -> bool:
        """Whether it names a tag of `[tags.order]` that cancels had until now."""
        shared = self._config.tags["order"].keys() - self.names.not_on_cancels
        named = {tag for tag in shared if str(tag) == refusal.get(Tag.RefTagID)}
        self.names.not_on_cancels |= named
        return bool(named)

    def accept(self, request: Request) -> None:
        order = request.order
        order.terms, order.cl_ord_id = request.terms, request.cl_ord_id
        order.live = request.type != MsgType.OrderCancelRequest and not ends_its_order(request)
        self._by_id[order.listing, order.id] = self.by_cl_ord_id[request.cl_ord_id] = order

    def _list(self, instruments: list[JsonObject]) -> Iterator[tuple[str, Listing]]:
        """A listed symbol stands for itself. The others that are listed stand for the rest."""
        config, named = self._config, [instrument["symbol"] for instrument in instruments]
        listed = [symbol.symbol for symbol in config.symbols]
        spare = (symbol for symbol in listed if symbol not in named)
        for own, each in zip(named, instruments, strict=True):
            price, tick, lot = (_number(each.get(k, 0)) for k in ("reference_price", "tick", "lot"))
            if not listed:
                symbol = expand(config.symbol, fresh=self.names.fresh(), tick=tick, lot=lot)
            elif not (symbol := own if own in listed else next(spare, "")):
                raise InputError(f"{config.path}: 'symbols' lists too few for this scenario")
            yield own, Listing(symbol, price, tick, lot)

    def _never_sent(self, id: str, listing: Listing) -> Order:
        """FIX wants a side, a price and a size even for an order that does not exist."""
        terms = {"side": "buy", "type": "limit", "price": listing.reference_price}
        return Order(id, listing, self.names.fresh(), terms | {"qty": int(listing.lot)})

    def _new(self, request: JsonObject, listing: Listing, known: Order | None) -> Request:
        session = -1 if request["side"] == "sell" else 0
        order = Order(request["id"], listing, self.names.fresh(), request, session, live=True)
        # FIX never allows a ClOrdID twice, so only a live duplicate goes out as a duplicate.
        if known and known.live:
            order.cl_ord_id, order.session = known.cl_ord_id, known.session
        self.sent.append(order)
        return self._request(MsgType.NewOrderSingle, order.cl_ord_id, order, request)

    def _amend(self, request: JsonObject, order: Order) -> Request:
        terms = dict(order.terms)
        # Neither kind is amended until it has become a limit order.
        if terms["type"] in ("stop", "market-to-limit"):
            terms["price"] = terms.get("price") or order.price
            terms["type"] = "limit" if terms["price"] else terms["type"]
        if request.get("price") is not None:
            terms |= {"price": request["price"], "type": "limit"}
        if request.get("type"):
            terms["type"] = request["type"]
            terms["price"] = (
                request.get("price") if request["type"] == "market" else terms.get("price")
            )
        terms |= {key: request[key] for key in ("condition", "valid_until") if key in request}
        if (qty := request.get("qty")) is not None:
            # OrderQty is the total. Added to the fills, a negative size could become a valid one.
            terms["qty"] = qty + order.filled if qty >= 0 and order.live else qty
        return self._request(MsgType.OrderCancelReplaceRequest, self.names.fresh(), order, terms)

    def _request(self, type: MsgType, cl_ord_id: str, order: Order, terms: JsonObject) -> Request:
        listing, is_cancel = order.listing, type == MsgType.OrderCancelRequest
        body: dict[int, str] = {Tag.ClOrdID: cl_ord_id}
        if type != MsgType.NewOrderSingle:
            body[Tag.OrigClOrdID] = order.cl_ord_id
            if order.order_id:
                body[Tag.OrderID] = order.order_id
        kind = self._kind(terms)
        body[Tag.Symbol] = listing.symbol
        body[Tag.Side] = kind.get(Tag.Side, SIDES[terms["side"]])
        body[Tag.TransactTime] = timestamp()
        body[Tag.OrderQty] = _number(terms["qty"])
        if not is_cancel:
            body[Tag.HandlInst] = "1"
            body |= kind
            if terms.get("price") is not None:
                body[Tag.Price] = _number(terms["price"])
        tags = self._config.tags
        unwanted = {Tag.HandlInst, *self.names.not_on_cancels} if is_cancel else ()
        values = {"tick": listing.tick, "lot": listing.lot, "sender": self.senders[order.session]}
        member = quote(str(terms.get("member") or "A"), safe="", errors="backslashreplace")
        shared = {tag: each for tag, each in tags["order"].items() if tag not in unwanted}
        own = laid_over(
            body, shared | tags[PLACES[type]], member=member, symbol=listing.symbol, **values
        )
        return Request(type, cl_ord_id, order, terms, own)

    def _kind(self, terms: JsonObject) -> dict[int, str]:
        config, tags = self._config, {}
        stop_price = _number(terms.get("stop_price", 0))
        date = "".join(filter(str.isdigit, terms.get("valid_until") or ""))[:8] or "0"
        for name in names_for(terms):
            if name not in config.conditions:
                raise InputError(f"{config.path}: nothing maps '{printable(name)}' to FIX")
            for tag, template in config.conditions[name].items():
                tags[tag] = expand(template, stop_price=stop_price, date=date)
        return tags


def ends_its_order(request: Request) -> bool:
    """A replace that asks for no more than has been filled."""
    is_replace = request.type == MsgType.OrderCancelReplaceRequest
    return is_replace and request.order.filled >= max(request.terms["qty"], 1)


def _number(value: str | int | Decimal) -> str:
    """FIX has no exponents."""
    return format(Decimal(value), "f")
