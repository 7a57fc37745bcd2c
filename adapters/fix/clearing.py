"""Emptying listed symbols between scenarios, and making sure that they are empty."""

from collections.abc import Iterator
from decimal import Decimal

from itayose.oracle.messages import JsonObject
from itayose.oracle.prices import SIDES, format_price
from itayose.protocol.errors import InputError

from .config import Config
from .errors import Late
from .log import Log
from .orders import Listing, Order, Request
from .refusals import reason_in
from .reply import REFUSALS, is_a_refusal, refuses
from .scenario import Scenario
from .vocabulary import FILLS, LAPSES, NO_NEWS, REJECTED, MsgType, Tag
from .wire import Incoming

CANCELS_AT_A_TIME = 50
MAX_SWEEPS = 50
PRICE_CEILING = Decimal(10**10 - 1)
CANCEL_ADVICE = (
    "Add any tags that it needs under [tags.cancel], and move those that it forbids from "
    "[tags.order] to [tags.new]"
)
FILLED = "2"

Span = tuple[Decimal, Decimal]


class Unjudged:
    """Takes reports that are no part of any scenario."""

    unprompted: str | None = None
    is_whole = True

    def __init__(self) -> None:
        self.messages: list[Incoming] = []

    def claims(self, message: Incoming) -> bool:
        return False

    def take(self, message: Incoming) -> bool:
        self.messages.append(message)
        return True

    def lacks(self, has_passed: bool) -> str | None:
        return None


class Answers(Unjudged):
    """Waits until each of some requests has its final answer. A pending one is none."""

    def __init__(self, sent: list[tuple[Request, int]]) -> None:
        super().__init__()
        self._waiting = sent
        self.refused: list[tuple[Request, Incoming]] = []

    @property
    def is_whole(self) -> bool:  # type: ignore[override]
        return not self._waiting

    def claims(self, message: Incoming) -> bool:
        return message.type in REFUSALS and any(refuses(message, *each) for each in self._waiting)

    def take(self, message: Incoming) -> bool:
        if message.get(Tag.ExecType) in NO_NEWS:
            return False
        for request, number in self._waiting:
            is_refused = is_a_refusal(message) and refuses(message, request, number)
            if is_refused or _completes(message, request):
                self._waiting.remove((request, number))
                self.refused += [(request, message)] * is_refused
                return super().take(message)
        if message.get(Tag.ExecType) == REJECTED:
            raise Late("a rejection")
        return super().take(message)

    def lacks(self, has_passed: bool) -> str | None:
        return (
            f"a {self._waiting[0][0].type.name} that clears the book had no final answer"
            if self._waiting
            else None
        )


def _completes(report: Incoming, request: Request) -> bool:
    is_its_own = report.get(Tag.ClOrdID) in (request.cl_ord_id, request.order.cl_ord_id)
    is_new = request.type == MsgType.NewOrderSingle
    return is_its_own and not is_a_refusal(report) and (is_new or _ends_its_order(report))


def span_of(config: Config, symbol: str) -> Span:
    """The lowest and the highest price that a `price-time` scenario may give it."""
    listed = next(listed for listed in config.symbols if listed.symbol == symbol)
    highest = min(Decimal(listed.highest or PRICE_CEILING), config.limits.price or PRICE_CEILING)
    highest = min(highest, (config.limits.value or highest * listed.lot) / listed.lot)
    return Decimal(listed.lowest or listed.tick), highest - highest % Decimal(listed.tick)


class Clearer:
    def __init__(self, config: Config, scenario: Scenario, log: Log, timeout: float) -> None:
        self._config, self._scenario, self._log, self._timeout = config, scenario, log, timeout
        self._orders = scenario.orders
        self._reasons: dict[Order, Incoming] = {}
        self.refusal = ""
        """Why the gateway would not cancel an order that the sweep then found."""

    def cancel_all(self) -> None:
        refused = self._cancel([order for order in self._orders.sent if order.live])
        self._reasons = {request.order: refusal for request, refusal in refused}

    def sweep(self, spans: dict[str, Span]) -> Iterator[JsonObject]:
        """FIX cannot ask for a book. So offer to trade with anything there, and see that nothing
        does. Gives a trade for each order of the last scenario that should have gone."""
        for symbol, listing in self._orders.listings.items():
            for side, price in zip(SIDES, spans[listing.symbol][::-1], strict=True):
                for doublings in range(MAX_SWEEPS):
                    lots = min(2**doublings, (self._config.limits.qty or 2**31) // int(listing.lot))
                    if value := self._config.limits.value:
                        lots = max(min(lots, int(value / price / int(listing.lot))), 1)
                    if not (fills := self._offer(symbol, listing, side, price, lots)):
                        break
                    for fill in fills:
                        order = self._orders.by_cl_ord_id.get(fill.get(Tag.ClOrdID))
                        if order in self._reasons:
                            self.refusal = self._reason_in(self._reasons[order])
                        else:
                            yield self._as_trade(symbol, side, fill)

    def _offer(
        self, symbol: str, listing: Listing, side: str, price: Decimal, lots: int
    ) -> list[Incoming]:
        """Return the fills of this run's other orders that trade with it."""
        terms = {
            "side": side,
            "type": "limit",
            "price": format_price(price),
            "qty": lots * int(listing.lot),
        }
        request = self._orders.translate({"op": "new", "id": "sweep", "symbol": symbol, **terms})
        answers = self._ask([request])
        reports = answers.messages
        own = [report for report in reports if report.get(Tag.ClOrdID) == request.cl_ord_id]
        where = f"{self._config.path}: the symbol {listing.symbol}"
        for _, refusal in answers.refused:
            request.order.live = False
            raise InputError(
                f"{where} refuses a {side} of {terms['qty']} at {terms['price']}: "
                f"{self._reason_in(refusal)}. That order checks that the book is empty. Check the "
                "symbol's name, 'tick' and 'lot', give the prices that it takes as its 'lowest' "
                "and 'highest', and add any tags that it needs under [tags.new]"
            )
        for order in own:
            request.order.order_id = order.get(Tag.OrderID)
        if any(map(_ends_its_order, own)):
            request.order.live = False
        elif refusals := self._cancel([request.order]):
            raise InputError(
                f"{where} will not cancel the {side} at {terms['price']} that checks that the book "
                f"is empty, so it is still there: {self._reason_in(refusals[0][1])}. "
                + CANCEL_ADVICE
            )
        fills = [report for report in reports if report.get(Tag.ExecType) in FILLS]
        ours = [
            f
            for f in fills
            if f not in own and f.get(Tag.ClOrdID).startswith(self._orders.names.run)
        ]
        if fills and not ours:
            raise InputError(
                f"{where} is not empty: a {side} traded at {fills[0].decimal(Tag.LastPx)} with an "
                "order that is not from this run. Clear it, and keep others off it"
            )
        return ours

    def _as_trade(self, symbol: str, side: str, fill: Incoming) -> JsonObject:
        order = self._orders.by_cl_ord_id.get(fill.get(Tag.ClOrdID))
        parties = dict.fromkeys(SIDES, order.id if order else "earlier") | {side: "sweep"}
        terms = {"price": format_price(fill.decimal(Tag.LastPx)), "qty": fill.quantity(Tag.LastQty)}
        return {"event": "trade", "symbol": symbol, **terms, **parties}

    def _cancel(self, orders: list[Order]) -> list[tuple[Request, Incoming]]:
        """Return the cancels that are refused, each with its refusal."""
        refused = []
        for start in range(0, len(orders), CANCELS_AT_A_TIME):
            batch = list(map(self._orders.cancel, orders[start : start + CANCELS_AT_A_TIME]))
            self._orders.by_cl_ord_id |= {request.cl_ord_id: request.order for request in batch}
            for request in batch:
                request.order.live = False
            refused += self._ask(batch).refused
        if any(self._orders.leave_off_cancels(refusal) for _, refusal in refused):
            return self._cancel([request.order for request, _ in refused])
        return refused

    def _reason_in(self, refusal: Incoming) -> str:
        return self._log.safe(reason_in(refusal))

    def _ask(self, requests: list[Request]) -> Answers:
        answers, first = Answers([(r, self._scenario.send(r)) for r in requests]), requests[0].order
        self._scenario.gather(answers, self._timeout, first.listing, first.session)
        return answers


def _ends_its_order(report: Incoming) -> bool:
    return report.get(Tag.ExecType) in LAPSES or report.get(Tag.OrdStatus) == FILLED
