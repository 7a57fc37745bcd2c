"""What decided the step that failed, and nothing else."""

from dataclasses import dataclass
from decimal import Decimal

from itayose.oracle.ladder import Decision
from itayose.oracle.messages import Reply, Request
from itayose.oracle.prices import SIDES, Price, format_price
from itayose.oracle.tse.stock import Stock
from itayose.properties.diagnosis import Divergence, Finding, divergence_of

from .language import Language
from .ranges import Range, band_of, limits_of

OF_PRICES = ("price", "volume", "quote", "halt")
MAX_SHARES = 16


@dataclass(frozen=True)
class Share:
    id: str
    side: str
    price: str | None
    member: str
    qty: int
    expected: int
    actual: int


@dataclass(frozen=True)
class Evidence:
    divergence: Divergence
    ranges: list[Range]
    tick: tuple[Price, Decimal] | None
    """A price that was refused or let in, and the tick there."""
    decision: Decision | None
    """The Itayose, if the difference is in its price or its volume."""
    engines_price: Price | None
    shares: list[Share]
    """If the difference is in who got what."""
    is_a_short_sale: bool = False

    @property
    def forbidding(self) -> Range | None:
        """The range that keeps the Itayose's price from trading."""
        price = self.decision and self.decision.price
        return next((band for band in self.ranges if price and price not in band.band), None)

    def in_force(self, say: Language) -> list[str]:
        tick = (
            [say("tick", price=format_price(self.tick[0]), size=format_price(self.tick[1]))]
            if self.tick
            else []
        )
        return [band.described(say) for band in self.ranges] + tick + self._short_sale_rule(say)

    def _short_sale_rule(self, say: Language) -> list[str]:
        stock = self.divergence.market
        if not (self.is_a_short_sale and isinstance(stock, Stock)):
            return []
        state = "uptick" if stock.today.is_on_an_uptick else "on"
        trigger, last = format_price(stock.short_trigger), format_price(stock.today.last_or_base)
        key = f"short.{state if stock.today.is_short_restricted else 'off'}"
        return [say(key, trigger=trigger, last=last)]


def requests_of(finding: Finding) -> list[Request]:
    return [step["request"] for step in finding.vector["steps"][: finding.step + 1]]


def evidence_for(finding: Finding) -> Evidence:
    requests, readings = requests_of(finding), finding.vector.get("readings", {})
    divergence, aspect, last = (
        divergence_of(requests, readings, finding.actual),
        finding.aspect,
        requests[-1],
    )
    rule, market = "".join(finding.rules[:1]), divergence.market
    ranges, tick = [], None
    if market and aspect == "acceptance" and last.get("price"):
        if "tick" in rule:
            tick = Decimal(last["price"]), market.ticks.size(Decimal(last["price"]))
        elif any(word in rule for word in ("limit", "widening", "base", "ex-", "-day", "listing")):
            ranges = [limits_of(market)]
    elif market and aspect in OF_PRICES:
        band, limits = band_of(market, divergence.answer.rules), limits_of(market)
        is_near = (
            band
            and limits
            and not limits.band.low < band.band.low < band.band.high < limits.band.high
        )
        ranges = [
            None if "breaker" in rule and band and band.name != "opening" else band,
            limits if is_near or "breaker" in rule or "limit" in rule else None,
        ]
    decision, price = None, _first_price(finding.actual, divergence)
    if aspect in ("price", "volume") and (price or _expected_fills(divergence)):
        decision = _decision_of(divergence, requests, readings)
    shares = _shares(finding, divergence, requests) if aspect == "allocation" else []
    return Evidence(
        divergence,
        [band for band in ranges if band],
        tick,
        decision,
        price,
        shares,
        rule.startswith("tse.short-"),
    )


def _first_price(actual: Reply | None, divergence: Divergence) -> Price | None:
    if actual and actual.get("price"):
        return Decimal(actual["price"] or 0)
    at = divergence.after.clock.now.isoformat()
    for event in actual.get("events", ()) if actual else ():
        if event["event"] == "trade" and (event["symbol"], event.get("time", at)) == (
            divergence.symbol,
            at,
        ):
            return Decimal(event["price"])
    return None


def _decision_of(
    divergence: Divergence, requests: list[Request], readings: dict[str, str]
) -> Decision | None:
    """The oracle keeps only the last, which may be another symbol's."""
    if divergence.symbol and len(divergence.after.markets) > 1:
        start = max(index for index, request in enumerate(requests) if request["op"] == "reset")
        reset, *rest = requests[start:]
        own = [
            instrument
            for instrument in reset["instruments"]
            if instrument["symbol"] == divergence.symbol
        ]
        if not own:
            return None
        kept = [
            r
            for r in rest
            if r.get("symbol", divergence.symbol) == divergence.symbol
            and r["op"] not in ("jnet", "strategy")
        ]
        if kept and kept[-1]["op"] == "clock":
            kept[-1] = {"op": "clock", "time": divergence.after.clock.now.isoformat()}
        divergence = divergence_of([reset | {"instruments": own}, *kept], readings, None)
    decision = divergence.answer.decision
    return decision if decision and any(level.volume for level in decision.ladder) else None


def _expected_fills(divergence: Divergence) -> dict[str, int]:
    return _fills(divergence.answer.expect, divergence)


def _fills(reply: Reply, divergence: Divergence) -> dict[str, int]:
    fills, at = dict(reply.get("fills", {})), divergence.after.clock.now.isoformat()
    for event in reply.get("events", ()):
        if (event["event"] == "trade" or event["event"] == "cross") and event[
            "symbol"
        ] == divergence.symbol:
            for side in SIDES if event.get("time", at) == at else ():
                parts = event[side] if event["event"] == "cross" else {event[side]: event["qty"]}
                for id, qty in parts.items():
                    fills[id] = fills.get(id, 0) + qty
    return fills


def _shares(finding: Finding, divergence: Divergence, requests: list[Request]) -> list[Share]:
    """The orders of each side that is shared out wrongly, as they came."""
    due, got = _expected_fills(divergence), _fills(finding.actual or {}, divergence)
    if divergence.symbol is None:
        orders = [
            (o["id"], o["side"], o.get("price"), o.get("member"), o["qty"])
            for o in requests[-1]["orders"]
        ]
    else:
        live = sorted(divergence.market.live.values(), key=lambda order: order.arrival)
        orders = [(o.id, o.side, o.price and format_price(o.price), o.member, o.qty) for o in live]
    wrong = {side for id, side, *_ in orders if due.get(id, 0) != got.get(id, 0)}
    shares = [
        Share(id, side, price, member or "", qty, due.get(id, 0), got.get(id, 0))
        for id, side, price, member, qty in orders
        if side in wrong
    ]
    return (
        shares
        if len(shares) <= MAX_SHARES
        else [s for s in shares if s.expected != s.actual][:MAX_SHARES]
    )
