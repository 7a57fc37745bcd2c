"""The acceptor's messages about one request, as the protocol's events."""

from collections import defaultdict
from collections.abc import Callable

from itayose.oracle.messages import JsonObject

from ..gateway import UNREPORTED_FILL
from .errors import malformed
from .fills import Fill, Fills
from .order_state import misreports, states_an_average
from .orders import Order, Orders, Request, ends_its_order
from .vocabulary import (
    CANCELED,
    DONE_FOR_DAY,
    FILLS,
    LAPSES,
    NEW,
    NO_NEWS,
    REJECTED,
    REPLACED,
    MsgType,
    Tag,
)
from .wire import Incoming

REFUSALS = (MsgType.Reject, MsgType.BusinessMessageReject, MsgType.OrderCancelReject)
ABOUT_ORDERS = (MsgType.ExecutionReport, *REFUSALS)
BUY, SELLS = "1", ("2", "5", "6")
ACCEPTS = {
    MsgType.NewOrderSingle: NEW,
    MsgType.OrderCancelRequest: CANCELED,
    MsgType.OrderCancelReplaceRequest: REPLACED,
}


def is_a_refusal(message: Incoming) -> bool:
    return message.type in REFUSALS or message.get(Tag.ExecType) == REJECTED


def refuses(message: Incoming, request: Request, number: int) -> bool:
    """Whether this is a rejection, at any level, of the request that was sent as `number`."""
    if message.type in (MsgType.Reject, MsgType.BusinessMessageReject):
        if message.type == MsgType.Reject or message.get(Tag.RefSeqNum):
            return message.whole(Tag.RefSeqNum) == number
        if message.get(Tag.BusinessRejectRefID):
            return message.get(Tag.BusinessRejectRefID) == request.cl_ord_id
        return message.text(Tag.RefMsgType) == request.type
    is_refusal = message.type == MsgType.OrderCancelReject or message.get(Tag.ExecType) == REJECTED
    return is_refusal and message.text(Tag.ClOrdID) == request.cl_ord_id


class Reply:
    """With no request, it gathers what comes while none is outstanding."""

    def __init__(
        self,
        orders: Orders,
        safe: Callable[[str], str],
        request: Request | None = None,
        number: int = 0,
    ) -> None:
        self._orders, self._safe, self._request, self._number = orders, safe, request, number
        self.events: list[JsonObject] = []
        self._fills: defaultdict[str | None, Fills] = defaultdict(Fills)
        self.is_acknowledged = False
        self.refusal: Incoming | None = None
        self.misreports: dict[str, str] = {}
        self.has_an_average = False
        self.unprompted: str | None = None
        """A trade or a lapse that a right engine could owe only to an earlier request."""

    @property
    def is_paired(self) -> bool:
        return all(fills.are_paired for fills in self._fills.values())

    @property
    def is_whole(self) -> bool:
        return self.lacks(has_passed=True) is None

    def lacks(self, has_passed: bool) -> str | None:
        if self._request and not self.is_acknowledged:
            though = ", though the message after it was answered" * has_passed
            return f"the {self._request.type.name} was neither accepted nor rejected{though}"
        return None if self.is_paired else "only one side of a trade was reported"

    def give_up_on_fills(self) -> None:
        """Record each fill whose other side has not been reported."""
        for fills in self._fills.values():
            for fill in fills.take_unpaired():
                whose = fill.order.id if fill.order else "an earlier order"
                how = f"{whose} fills {fill.qty} at {fill.price}, but the other side gets no report"
                self.misreports.setdefault(UNREPORTED_FILL, how)

    def claims(self, message: Incoming) -> bool:
        """A reject that names only a message type is about the oldest one not yet answered."""
        if self._request is None or self.is_acknowledged:
            return False
        return message.type in REFUSALS and refuses(message, self._request, self._number)

    def take(self, message: Incoming) -> bool:
        """Returns whether the message said anything new."""
        request = self._request
        if message.type == MsgType.ExecutionReport and not self._is_news(message):
            return False
        if request and refuses(message, request, self._number):
            if request.type == MsgType.NewOrderSingle:
                request.order.live = False
                # FIX lets an order pass from new to rejected.
                if self.events == [{"event": "accepted", "id": request.order.id}]:
                    self.events.clear()
            self._reject(request.order, message)
            self.is_acknowledged, self.refusal = True, message
        elif message.type == MsgType.ExecutionReport:
            self._report(message)
        else:
            said = message.get(Tag.Text) or "no reason given"
            raise malformed(f"a rejection (type {message.type}) of nothing outstanding: {said}")
        return True

    def _is_news(self, report: Incoming) -> bool:
        exec_id, seen = hash(report.text(Tag.ExecID)), self._orders.exec_ids
        if report.flag(Tag.PossResend) and exec_id in seen:
            return False
        seen.add(exec_id)
        kind, transaction = report.text(Tag.ExecType), report.get(Tag.ExecTransType)
        if transaction in ("1", "2"):
            raise malformed("it cancels or corrects an earlier report")
        if kind in NO_NEWS or transaction == "3":
            return False
        names, cl_ord_id = self._orders.names, report.get(Tag.ClOrdID)
        of_earlier_logon = cl_ord_id.startswith(names.run) and not cl_ord_id.startswith(names.logon)
        order = self._orders.by_cl_ord_id.get(cl_ord_id)
        if order and kind == DONE_FOR_DAY and order.terms.get("valid_until"):
            return False  # It is back the next day.
        if order and kind == NEW and order.terms["type"] == "stop":
            return (
                self._request is not None
                and self._request.cl_ord_id == cl_ord_id
                and not self.is_acknowledged
            )
        # Cancel on disconnect has nothing to do with this scenario.
        return not (of_earlier_logon and kind in LAPSES)

    def _report(self, report: Incoming) -> None:
        kind, order, request = report.text(Tag.ExecType), self._order_of(report), self._request
        if request and order is request.order and not self.is_acknowledged:
            is_new = request.type == MsgType.NewOrderSingle
            # FIX lets an order that fills or lapses at once go without a report that it is new.
            is_the_answer = kind == ACCEPTS[request.type]
            is_the_answer |= kind == CANCELED and ends_its_order(request)
            if is_the_answer or (is_new and kind in FILLS + LAPSES):
                self._orders.accept(request)
                order.order_id = report.get(Tag.OrderID)
                self.events.append({"event": "accepted", "id": order.id})
                self.is_acknowledged = True
                if is_the_answer:
                    return self._check(order, report)
        if kind in FILLS:
            self._fill(order, report)
        elif kind in LAPSES:
            self._lapse(order, report)
        elif kind not in (NEW, REPLACED, REJECTED):
            raise malformed(f"{Tag.ExecType.label} '{kind}' has no meaning here")
        elif order is None:
            raise malformed("it acknowledges an order of an earlier scenario")
        elif kind == REJECTED:
            self._reject(order, report)
        else:
            self.events.append({"event": "accepted", "id": order.id})

    def _check(self, order: Order, report: Incoming) -> None:
        request = self._request
        is_changing = bool(request and request.order is order and not self.is_acknowledged)
        order.price = report.get(Tag.Price) or order.price
        self.has_an_average = self.has_an_average or bool(
            order.filled and states_an_average(report)
        )
        for rule, how in misreports(order, report, is_changing):
            self.misreports.setdefault(rule, how)

    def _order_of(self, report: Incoming) -> Order | None:
        """None for an order of an earlier scenario."""
        cl_ord_id, request = report.text(Tag.ClOrdID), self._request
        if request and cl_ord_id in (request.cl_ord_id, request.order.cl_ord_id):
            return request.order
        if order := self._orders.by_cl_ord_id.get(cl_ord_id):
            return order
        if cl_ord_id.startswith(self._orders.names.run):
            if report.get(Tag.Symbol) not in self._orders.symbols:
                return None
        raise malformed(f"a report on an unknown order: {Tag.ClOrdID.label} is '{cl_ord_id}'")

    def _reject(self, order: Order, message: Incoming) -> None:
        reason = self._safe(message.get(Tag.Text) or f"a message of type {message.type}")
        self.events.append({"event": "rejected", "id": order.id, "reason": reason})

    def _fill(self, order: Order | None, report: Incoming) -> None:
        side, symbol = report.text(Tag.Side), self._orders.symbols.get(report.text(Tag.Symbol))
        if side not in (BUY, *SELLS):
            raise malformed(f"{Tag.Side.label} must be a buy or a sell, not '{side}'")
        fill = Fill(order, report.decimal(Tag.LastPx), report.quantity(Tag.LastQty))
        if order:
            order.filled += fill.qty
            order.fills[fill.price] = order.fills.get(fill.price, 0) + fill.qty
            order.price, is_open = report.text(Tag.LastPx), order.filled < order.terms["qty"]
            order.live = report.quantity(Tag.LeavesQty) > 0 or is_open
            self._check(order, report)
        if order and symbol is None:
            raise malformed("a trade whose sides are not under one symbol of this scenario")
        for buy, sell, qty in self._fills[symbol].add(fill, is_buy=side == BUY):
            if not self._prompts(buy.order, sell.order):
                self.unprompted = "a trade"
            if buy.order and sell.order:
                terms = {"symbol": symbol, "price": format(buy.price, "f"), "qty": qty}
                parties = {"buy": buy.order.id, "sell": sell.order.id}
                self.events.append({"event": "trade", **terms, **parties})
            elif buy.order or sell.order:
                raise malformed("a trade whose sides are not under one symbol of this scenario")

    def _lapse(self, order: Order | None, report: Incoming) -> None:
        if not self._prompts(order) and (order is None or _may_lapse(order)):
            self.unprompted = "a lapse"
        if order:
            # LeavesQty is zero by now, and OrderQty is optional.
            stated = report.get(Tag.OrderQty)
            total = report.quantity(Tag.OrderQty) if stated else order.terms["qty"]
            qty = total - order.filled
            self.events.append({"event": "expired", "id": order.id, "qty": qty})
            order.live = False
            self._check(order, report)

    def _prompts(self, *orders: Order | None) -> bool:
        request = self._request
        if request is None or request.type == MsgType.OrderCancelRequest:
            return False
        return request.order in orders


def _may_lapse(order: Order) -> bool:
    return order.terms["type"] == "market" or bool(order.terms.get("condition"))
