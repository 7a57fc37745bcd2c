"""Emptying listed symbols between scenarios, and making sure that they are empty."""

from collections.abc import Iterator
from decimal import Decimal

from itayose.oracle.messages import JsonObject
from itayose.oracle.prices import SIDES, format_price
from itayose.protocol.errors import InputError

from .config import Config
from .log import Log
from .orders import Listing, Order
from .reply import REFUSALS
from .scenario import Scenario
from .vocabulary import FILLS, LAPSES, REJECTED, Tag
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


def span_of(config: Config, symbol: str) -> Span:
    """The lowest and the highest price that a `price-time` scenario may give it."""
    listed = next(listed for listed in config.symbols if listed.symbol == symbol)
    highest = min(Decimal(listed.highest or PRICE_CEILING), config.limits.price or PRICE_CEILING)
    return Decimal(listed.lowest or listed.tick), highest - highest % Decimal(listed.tick)


class Clearer:
    def __init__(self, config: Config, scenario: Scenario, log: Log, timeout: float) -> None:
        self._config, self._scenario, self._log, self._timeout = config, scenario, log, timeout
        self._orders = scenario.orders

    def cancel_all(self) -> None:
        self._cancel([order for order in self._orders.sent if order.live])

    def sweep(self, spans: dict[str, Span]) -> Iterator[JsonObject]:
        """FIX cannot ask for a book. So offer to trade with anything there, and see that nothing
        does. Gives a trade for each order of the last scenario that should have gone."""
        for symbol, listing in self._orders.listings.items():
            for side, price in zip(SIDES, spans[listing.symbol][::-1], strict=True):
                for doublings in range(MAX_SWEEPS):
                    lots = min(2**doublings, (self._config.limits.qty or 2**31) // int(listing.lot))
                    trades = self._offer(symbol, listing, side, price, lots)
                    yield from trades
                    if not trades:
                        break

    def _offer(
        self, symbol: str, listing: Listing, side: str, price: Decimal, lots: int
    ) -> list[JsonObject]:
        terms = {
            "side": side,
            "type": "limit",
            "price": format_price(price),
            "qty": lots * int(listing.lot),
        }
        request = self._orders.translate({"op": "new", "id": "sweep", "symbol": symbol, **terms})
        self._scenario.send(request)
        reports = self._drain(request.order)
        own = [report for report in reports if report.get(Tag.ClOrdID) == request.cl_ord_id]
        where = f"{self._config.path}: the symbol {listing.symbol}"
        for refusal in filter(_is_a_refusal, reports):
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
                f"is empty, so it is still there: {self._reason_in(refusals[0])}. {CANCEL_ADVICE}"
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
        return [self._as_trade(symbol, side, fill) for fill in ours]

    def _as_trade(self, symbol: str, side: str, fill: Incoming) -> JsonObject:
        order = self._orders.by_cl_ord_id.get(fill.get(Tag.ClOrdID))
        parties = dict.fromkeys(SIDES, order.id if order else "earlier") | {side: "sweep"}
        terms = {"price": format_price(fill.decimal(Tag.LastPx)), "qty": fill.quantity(Tag.LastQty)}
        return {"event": "trade", "symbol": symbol, **terms, **parties}

    def _cancel(self, orders: list[Order]) -> list[Incoming]:
        """Gives the refusals."""
        refusals: list[Incoming] = []
        for start in range(0, len(orders), CANCELS_AT_A_TIME):
            batch = orders[start : start + CANCELS_AT_A_TIME]
            for order in batch:
                request = self._orders.cancel(order)
                self._orders.by_cl_ord_id[request.cl_ord_id] = order
                self._scenario.send(request)
            refusals += filter(_is_a_refusal, self._drain(batch[0]))
            for order in batch:
                order.live = False
        if any(map(self._orders.leave_off_cancels, refusals)):
            return self._cancel(orders)
        return refusals

    def _reason_in(self, refusal: Incoming) -> str:
        tag = f" (tag {refusal.get(Tag.RefTagID)})" * bool(refusal.get(Tag.RefTagID))
        return self._log.safe((refusal.get(Tag.Text) or "no reason given") + tag)

    def _drain(self, order: Order) -> list[Incoming]:
        taker = Unjudged()
        self._scenario.gather(taker, self._timeout, order.listing, order.session)
        return taker.messages


def _is_a_refusal(message: Incoming) -> bool:
    return message.type in REFUSALS or message.get(Tag.ExecType) == REJECTED


def _ends_its_order(report: Incoming) -> bool:
    return report.get(Tag.ExecType) in LAPSES or report.get(Tag.OrdStatus) == FILLED
