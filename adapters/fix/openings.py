"""The `auction` op as a real opening: switch to pre-open, send the orders, and switch on."""

from collections import Counter
from decimal import Decimal

from itayose.oracle.messages import JsonObject
from itayose.oracle.prices import SIDES, Ticks, format_price
from itayose.oracle.rulebooks import RULEBOOKS
from itayose.protocol.errors import InputError

from ..gateway import TICKS_ABOUT_AN_OPENING, RemarkedReply, Remarks, remarks_on
from .clearing import Span
from .desk import Desk


def opening(desk: Desk, request: JsonObject, timeout: float) -> JsonObject:
    rulebook, instrument = request["rulebook"], {"symbol": "X", **request["instrument"]}
    symbol, base = instrument["symbol"], instrument["reference_price"]
    desk.reset({"op": "reset", "rulebook": rulebook, "instruments": [instrument]}, timeout)
    if desk.clears_by_cancels:
        era = RULEBOOKS[rulebook].era
        assert era is not None
        span = _about(Decimal(base), era.ticks_of(instrument))
        if any(symbol.instrument for symbol in desk.config.symbols):
            # Nothing resets its last price, so an opening brings that back to the base price.
            pair = {"type": "limit", "price": base, "qty": instrument["lot"], "member": "A"}
            orders = [pair | {"id": f"base-{side}", "side": side} for side in SIDES]
            desk.will_clear(span)
            _open(desk, rulebook, symbol, orders, timeout)
            desk.see_that_it_is_empty(timeout)
        desk.will_clear(span)
    replies = _open(desk, rulebook, symbol, request["orders"], timeout)
    trades = [event for reply in replies for event in reply["events"] if event["event"] == "trade"]
    fills: Counter[str] = Counter()
    for trade in trades:
        fills.update({trade[side]: trade["qty"] for side in SIDES})
    prices = list(dict.fromkeys(format_price(Decimal(trade["price"])) for trade in trades))
    misreports = {k: v for reply in replies for k, v in remarks_on(reply).misreports.items()}
    result = {
        # With several prices it is no auction, and this shows as a malformed reply.
        "price": " and ".join(prices) or None,
        "qty": sum(trade["qty"] for trade in trades),
        "fills": dict(fills),
    }
    return RemarkedReply(result, Remarks(misreports=misreports))


def _open(
    desk: Desk, rulebook: str, symbol: str, orders: list[JsonObject], timeout: float
) -> list[JsonObject]:
    switch = {"op": "phase", "symbol": symbol}
    replies = [desk.other(switch | {"phase": "pre-open"}, timeout)]
    for order in orders:
        # Osaka takes a market order only as FAK.
        is_fak = order["type"] == "market" and rulebook.startswith("ose")
        terms = {"op": "new", "symbol": symbol} | ({"condition": "ioc"} if is_fak else {})
        replies.append(reply := desk.order(order | terms, timeout))
        for event in (event for event in reply["events"] if event["event"] == "rejected"):
            raise InputError(
                remarks_on(reply).refused
                or f"{desk.config.path}: the gateway rejects an order for an opening auction, a "
                f"{order['side']} of {order['qty']} at {order.get('price', 'market')}: "
                f"{event['reason']}. Check 'symbols', [limits], and that the control has switched"
            )
    return [*replies, desk.other(switch | {"phase": "continuous"}, timeout)]


def _about(base: Decimal, ticks: Ticks) -> Span:
    low = high = base
    for _ in range(TICKS_ABOUT_AN_OPENING):
        low, high = max(ticks.below(low), ticks.smallest), ticks.above(high)
    return low, high
