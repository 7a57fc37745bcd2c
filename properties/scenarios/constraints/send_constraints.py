"""What one engine may be sent: its features, limits and scope, and nothing that meets a trigger."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

from itayose.adapters.engine_scope import WHOLE, EngineScope
from itayose.adapters.gateway import Gateway, Listed
from itayose.adapters.limits import NO_LIMITS, Limits
from itayose.oracle.exchange import Oracle
from itayose.oracle.fields import BadRequest
from itayose.oracle.messages import Op, Request
from itayose.oracle.price_time import Generic
from itayose.oracle.prices import Price
from itayose.oracle.trace import Answer

from ..scenario import Scenario, rulebook_of
from .attributes import RequestAttributes, observed
from .gateways import obstacle
from .triggers import Trigger

MAX_REMOVALS = 50


@dataclass
class SendConstraints:
    features: Collection[str]
    limits: Limits = NO_LIMITS
    triggers: dict[str, Trigger] = field(default_factory=dict)
    """Each under the name of its fault."""
    gateway: Gateway | None = None
    scope: EngineScope = WHOLE
    interruptions: tuple[Op, ...] = ()
    """Those to put into scenarios, unlike the features, which only allow them."""

    @property
    def listed(self) -> list[Listed]:
        return self.gateway.symbols if self.gateway else []

    def with_triggers(self, triggers: Mapping[str, Trigger]) -> "SendConstraints":
        return replace(self, triggers=dict(triggers))

    def could_trigger(self, answer: Answer) -> bool:
        return any(trigger.rules.issubset(answer.rules) for trigger in self.triggers.values())

    def triggered_by(self, attributes: RequestAttributes) -> list[str]:
        return [name for name, trigger in self.triggers.items() if trigger.is_met_by(attributes)]

    def triggers_in(
        self, requests: list[Request], readings: Mapping[str, str]
    ) -> Iterator[tuple[int, list[str]]]:
        """The index of each request that meets any, with their names."""
        for index, (_, attributes) in enumerate(
            observed(requests, readings) if self.triggers else ()
        ):
            if names := self.triggered_by(attributes):
                yield index, names

    def limit_met_by(self, oracle: Oracle, request: Request) -> str | None:
        """By the request itself, which the oracle has yet to answer."""
        passed = self.limits.exceeded_by(request)
        if self.limits.value and self.limits.is_too_dear(*_worth(oracle, request)):
            return "value"
        if passed or self.gateway is None:
            return passed
        return obstacle(self.gateway, self.limits, oracle, request)

    def limit_passed_by(self, oracle: Oracle, answer: Answer) -> str | None:
        """By what the latest request led to."""
        most = self.limits.orders
        if most and sum(len(market.live) for market in oracle.markets.values()) > most:
            return "orders"
        return self.limits.exceeded_by_prices(answer.expect)

    def limit_passed_in(self, requests: list[Request], readings: Mapping[str, str]) -> str | None:
        oracle = Oracle(readings)
        for request in requests if self.limits or self.gateway else ():
            passed = self.limit_met_by(oracle, request)
            if passed := passed or self.limit_passed_by(oracle, oracle.answer(request)):
                return passed
        return None

    def out_of_scope(self, scenario: Scenario) -> str | None:
        """Say which omitted rule, or unlisted product, a scenario calls on, if any."""
        for request, answer in (
            zip(scenario.requests, scenario.answers, strict=True) if self.scope else ()
        ):
            if omitted := self.scope.avoided_rules & answer.at_work:
                return f"the engine omits {min(omitted)}"
            if unlisted := self.scope.unlisted_in(request):
                return unlisted
        return None

    def admit(self, requests: list[Request], readings: Mapping[str, str]) -> bool:
        try:
            scenario = Scenario.of(requests, rulebook_of(requests), readings)
        except BadRequest:
            return False
        return (
            scenario.is_fair_to(self.features)
            and not self.out_of_scope(scenario)
            and not self.limit_passed_in(requests, readings)
            and not any(self.triggers_in(requests, readings))
        )

    def without_triggers(
        self, requests: list[Request], readings: Mapping[str, str]
    ) -> list[Request]:
        """As much of the scenario as may be sent with each triggering request left out."""
        best: list[Request] = []
        try:
            for _ in range(MAX_REMOVALS):
                index, _ = next(self.triggers_in(requests, readings), (len(requests), []))
                if not self.admit(requests[:index], readings):
                    break
                best, requests = requests[:index], requests[:index] + requests[index + 1 :]
                if best == requests:
                    break
        except BadRequest:
            pass
        return best


def _worth(oracle: Oracle, request: Request) -> tuple[str | Price | None, int]:
    """The most that a gateway could take for an order's price and quantity."""
    market = oracle.markets.get(request.get("symbol", ""))
    if market is None or request["op"] not in ("new", "amend"):
        return None, 0
    order = market.live.get(request["id"]) if request["op"] == "amend" else None
    qty = request.get("qty", order.qty if order else 0) + (order.traded if order else 0)
    if price := request.get("price") or (order and "type" not in request and order.price):
        return price, qty
    marks = [each.price for each in market.live.values()] + [market.last, _dearest(market)]
    return max(filter(None, marks), default=None), qty


def _dearest(market: Any) -> Price | None:
    """A market order may be valued at the upper limit, or with none, at the base price."""
    if isinstance(market, Generic):
        return Decimal(market.instrument.get("reference_price", 0))
    return market.limits.high if market.limits.high.is_finite() else None
