"""What one engine may be sent: its features, limits and scope, and nothing that meets a trigger."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace

from itayose.adapters.engine_scope import WHOLE, EngineScope
from itayose.adapters.gateway import Gateway, Listed
from itayose.adapters.limits import NO_LIMITS, Limits
from itayose.oracle.exchange import Oracle
from itayose.oracle.fields import BadRequest
from itayose.oracle.messages import Op, Request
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
