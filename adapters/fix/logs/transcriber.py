"""From an engine's reports to each symbol's steps. They are read as a live gateway's are."""

from collections import Counter, OrderedDict
from collections.abc import Iterable
from datetime import datetime
from itertools import count
from pathlib import Path

from itayose.oracle.messages import JsonObject

from ..errors import Broken
from ..orders import Listing, Names, Order, Orders, Request
from ..refusals import advice_on, is_throttled
from ..reply import Reply
from ..vocabulary import CANCELED, FILLS, NO_NEWS, REJECTED, REPLACED, MsgType, Tag
from .config import LogConfig
from .lines import Logged
from .order_terms import TermsReader
from .steps import Happening, History, Step

MAX_PENDING = 100_000
REQUESTS = (MsgType.NewOrderSingle, MsgType.OrderCancelRequest, MsgType.OrderCancelReplaceRequest)
NOT_OF_MATCHING = ("1", "6", "10", "15")
"""Values of OrdRejReason: an unknown symbol or account, a duplicate, an invalid investor."""
SECURITY_STATUS, TRADING_STATUS, HALT = "f", 326, "2"
BUSTS = ("G", "H")


class _LoggedOrders(Orders):
    """What a `Reply` needs of its orders. Each goes by one key, and is dropped when it ends."""

    def __init__(self, symbols: Iterable[str]) -> None:
        self.names, self.by_cl_ord_id, self.exec_ids = Names(), {}, set()
        self.symbols = {symbol: symbol for symbol in symbols}

    def accept(self, request: Request) -> None:
        request.order.terms = request.terms
        request.order.live = request.type != MsgType.OrderCancelRequest


class Transcriber:
    def __init__(self, config: LogConfig, folder: Path) -> None:
        self._config, self._terms = config, TermsReader(config.conditions)
        self._orders, self._numbers = _LoggedOrders(config.instruments), count(1)
        self.histories = {s: History(folder / str(n)) for n, s in enumerate(config.instruments)}
        self._asked: OrderedDict[tuple[str, str], Logged] = OrderedDict()
        """The requests that are not yet answered, by session and ClOrdID."""
        self._named: dict[tuple[str, ...], Order] = {}
        """Each live order under its OrderID, and under its session and ClOrdID."""
        self._names: dict[Order, list[tuple[str, ...]]] = {}
        self._replies: dict[str, Reply] = {}
        self._last: dict[str, tuple[datetime, str]] = {}
        self.misreports: dict[str, list[str]] = {}
        """For each rule of FIX that was broken: how, and then the first few places."""
        self.unlisted: Counter[str] = Counter()
        self.has_requests = False
        self._sent: list[datetime] = []
        self._first: Logged | None = None
        self._latest: Logged | None = None

    def take(self, message: Logged) -> None:
        if message.sent:
            self._sent = [
                min([message.sent, *self._sent[:1]]),
                max([message.sent, *self._sent[1:]]),
            ]
        if message.type in REQUESTS:
            self.has_requests = True
            self._asked[message.get(49), message.get(11)] = message
            if len(self._asked) > MAX_PENDING:
                self._asked.popitem(last=False)
        elif message.type == MsgType.ExecutionReport or message.type == MsgType.OrderCancelReject:
            self._report(message)
        elif message.type == SECURITY_STATUS and message.get(TRADING_STATUS) == HALT:
            if history := self.histories.get(message.get(Tag.Symbol)):
                history.lacks = (
                    history.lacks or f"it is halted at {message.place}, for a cause not given"
                )

    def finish(self) -> None:
        for symbol in self._replies:
            self._close(symbol)

    @property
    def span(self) -> tuple[datetime, datetime] | None:
        """When the log begins and ends, by the engine's clock, which a test may have set."""
        first, latest = self._first, self._latest
        if not (first and latest and first.time and latest.time):
            return None
        if not (first.sent and latest.sent):
            return first.time, latest.time
        return first.time - (first.sent - self._sent[0]), latest.time + (
            self._sent[1] - latest.sent
        )

    def _report(self, report: Logged) -> None:
        kind, session, cl_ord_id = report.get(150), report.get(56), report.get(11)
        if kind in NO_NEWS or report.get(20) == "3":
            return
        named = self._named
        order = (
            named.get((report.get(37),))
            or named.get((session, cl_ord_id))
            or named.get((session, report.get(41)))
        )
        asked = self._asked.get((session, cl_ord_id))
        if asked and order and (asked.type == MsgType.NewOrderSingle) != (kind == REJECTED):
            order = order if asked.type != MsgType.NewOrderSingle or kind in FILLS else None
        symbol = (
            order.listing.symbol if order else report.get(55) or (asked.get(55) if asked else "")
        )
        if (history := self.histories.get(symbol)) is None:
            self.unlisted[symbol if len(self.unlisted) < 100 else ""] += bool(symbol)
            return
        if asked and asked.get(60) and asked.get(60) == report.get(60):
            report.time = report.sent  # It only echoes the member's own time.
        try:
            if report.time is None:
                report.text(Tag.TransactTime)
                raise Broken("malformed", "its time cannot be read")
            self._first, self._latest = self._first or report, report
            stream = "" if report.is_resent else report.file
            last, self._last[symbol] = self._last.get(symbol), (report.time, stream)
            history.has_ties |= bool(last and last[0] == report.time and last[1] != stream)
            self._follow(report, report.time, asked, order, symbol)
        except Broken as trouble:
            history.lacks = history.lacks or f"{report.place} cannot be followed: {trouble.detail}"
        self._orders.exec_ids.clear()

    def _follow(
        self, report: Logged, time: datetime, asked: Logged | None, order: Order | None, symbol: str
    ) -> None:
        kind, history = report.get(150), self.histories[symbol]
        if kind in BUSTS:
            raise Broken("malformed", "it cancels or corrects a trade")
        is_refusal = kind == REJECTED or report.type == MsgType.OrderCancelReject
        if is_refusal:
            self._asked.pop((report.get(56), report.get(11)), None)
            is_own = advice_on(report, has_price_limits=False) or is_throttled(report)
            if is_own or report.get(Tag.OrdRejReason) in NOT_OF_MATCHING:
                return
        request = self._request_in(report, asked, order, symbol, is_refusal)
        if request:
            self._asked.pop((report.get(56), report.get(11)), None)
            self._close(symbol)
            history.add(Step(time, report.place, _in_the_protocol(request), not is_refusal, []))
            if is_refusal:
                return
            order = request.order
            self._name(order, (report.get(56), report.get(11)), (report.get(37),))
            self._replies[symbol] = Reply(self._orders, str, request)
        elif is_refusal:
            return
        elif order is None or history.latest is None:
            raise Broken("malformed", "the log does not have the start of that order")
        reply = self._replies.setdefault(symbol, Reply(self._orders, str))
        report.put(Tag.ClOrdID, order.id)
        report.put(Tag.Symbol, symbol)
        reply.take(report)
        assert history.latest is not None
        for event in reply.events:
            if event["event"] != "accepted":
                history.trades += event["event"] == "trade"
                history.latest.after.append(Happening(time, event, report.place, kind == CANCELED))
        reply.events.clear()
        for rule, how in reply.misreports.items():
            if len(places := self.misreports.setdefault(rule, [how])) < 10:
                places.append(report.place)
        reply.misreports.clear()
        if not order.live or order.filled >= order.terms["qty"]:
            self._orders.by_cl_ord_id.pop(order.id, None)
            for name in self._names.pop(order, ()):
                self._named.pop(name, None)

    def _request_in(
        self,
        report: Logged,
        asked: Logged | None,
        order: Order | None,
        symbol: str,
        is_refusal: bool,
    ) -> Request | None:
        """Return the request that a report is the first answer to, if it is one."""
        kind, stated = report.get(150), asked or report
        if order is None:
            is_new = (
                asked.type == MsgType.NewOrderSingle
                if asked
                else report.type == MsgType.ExecutionReport
            )
            is_whole = report.get(14).strip("0.") in ("", report.get(32).strip("0."))
            if not is_new or not is_whole or (not asked and kind in (CANCELED, REPLACED)):
                return None
            if (terms := self._terms.terms_in(stated)) is None:
                if is_refusal:
                    return None
                raise Broken(
                    "malformed", "the order's type is not stated, or is not one of the rules'"
                )
            tag = self._config.member_tag
            terms["member"] = (tag and stated.get(tag)) or report.get(56)
            id = report.get(11)[:40]
            if not id or id in self._orders.by_cl_ord_id or not id.isprintable():
                id = f"order-{next(self._numbers)}"
            order = Order(id, Listing(symbol, "", "", ""), id, terms)
            return Request(MsgType.NewOrderSingle, id, order, terms, [])
        if asked and asked.type == MsgType.OrderCancelReplaceRequest and kind not in FILLS:
            is_a_replace = True
        else:
            is_a_replace = kind == REPLACED
        if is_a_replace and (asked or not is_refusal):
            if (terms := self._terms.terms_in(stated)) is None:
                raise Broken("malformed", "the order's new terms are not stated")
            return Request(MsgType.OrderCancelReplaceRequest, order.id, order, terms, [])
        is_asked = asked is not None and asked.type == MsgType.OrderCancelRequest
        if (kind == CANCELED and (is_asked or report.get(41))) or (is_refusal and is_asked):
            return Request(MsgType.OrderCancelRequest, order.id, order, order.terms, [])
        return None

    def _name(self, order: Order, *names: tuple[str, ...]) -> None:
        self._orders.by_cl_ord_id[order.id] = order
        for name in names:
            if name[-1] not in ("", "NONE", "0") and name not in self._named:
                self._named[name] = order
                self._names.setdefault(order, []).append(name)

    def _close(self, symbol: str) -> None:
        reply, history = self._replies.get(symbol), self.histories[symbol]
        if reply and not reply.is_paired and history.latest:
            reply.give_up_on_fills()
            reply.misreports.clear()
            history.one_sided += 1
            history.lacks = (
                history.lacks or f"a trade after {history.latest.place} has only one side"
            )


def _in_the_protocol(request: Request) -> JsonObject:
    order, terms = request.order, request.terms
    named = {"id": order.id, "symbol": order.listing.symbol}
    if request.type == MsgType.NewOrderSingle:
        return {"op": "new", **named, **terms}
    if request.type == MsgType.OrderCancelRequest or terms["qty"] <= order.filled:
        return {"op": "cancel", **named}
    amend = {"op": "amend", **named, "qty": terms["qty"] - order.filled}
    has_become_limit = (
        order.terms["type"] in ("stop", "market-to-limit") and terms["type"] == "limit"
    )
    for key in ("price", "type", "condition", "valid_until"):
        if terms.get(key) != order.terms.get(key) and not (key == "type" and has_become_limit):
            amend[key] = terms.get(key)
    return {key: value for key, value in amend.items() if key != "price" or value}
