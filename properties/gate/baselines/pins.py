"""What a baseline holds an engine to, so that it cannot pass by declaring less."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from itayose.adapters.engine_scope import WHOLE, EngineScope
from itayose.adapters.hello import Hello
from itayose.adapters.limits import Limits
from itayose.oracle.messages import JsonObject
from itayose.oracle.open_points import OPEN_POINTS
from itayose.properties.diagnosis import Finding, finding_without_a_case
from itayose.properties.judging import declared_for_each, known_to_us
from itayose.protocol.errors import printable
from itayose.protocol.features import in_order, lacking
from itayose.vectors.parts import rules_of


@dataclass(frozen=True)
class Pins:
    rulebooks: list[str]
    features: list[str]
    limits: Limits
    readings: Mapping[str, str]
    """As declared."""
    shown: Mapping[str, list[str]]
    """For each `rulebook:point` that the engine's replies narrowed, the readings left."""
    scope: EngineScope = WHOLE

    @staticmethod
    def of(hello: Hello, declared: Mapping[str, str], shown: Mapping[str, list[str]]) -> "Pins":
        return Pins(
            [*hello.rulebooks], in_order(hello.features), hello.limits, declared, shown, hello.scope
        )

    def to_json(self) -> JsonObject:
        pinned = {key: value for key, value in vars(self).items() if key != "scope"}
        return pinned | {"limits": self.limits.to_json()} | self.scope.to_json()

    @staticmethod
    def from_json(data: JsonObject) -> "Pins":
        limits = Limits.read(data["limits"])
        return Pins(
            data["rulebooks"],
            data["features"],
            limits,
            data["readings"],
            data["shown"],
            EngineScope.read(data),
        )

    def broken_by(self, hello: Hello, declared: Mapping[str, str]) -> Iterator[Finding]:
        features = hello.features | ({"limit-auction"} if "auction" in hello.features else set())
        changes = {
            "rulebooks": [f"{r} is gone" for r in self.rulebooks if r not in hello.rulebooks],
            "features": [f"{f} is gone" for f in lacking(self.features, features)],
            "limits": [f"they were {self.limits}, and are {hello.limits}"]
            * (hello.limits != self.limits),
            "omissions": self._narrowed_scope(hello.scope),
            "readings": list(dict.fromkeys(self._changed_readings(hello, declared))),
        }
        for what, changed in changes.items():
            if changed:
                summary = f"the engine's {what} are not those of its baseline: {'; '.join(changed)}"
                yield finding_without_a_case("protocol.baseline", what, printable(summary, 1000))

    def _narrowed_scope(self, now: EngineScope) -> list[str]:
        """An engine may build more, but not leave out what it had."""
        then, had = self.scope, self.scope.products or ("products",)
        omitted = [name for name in now.omits if rules_of([name]) - then.omitted_rules]
        return [
            *(f"{name} is now omitted" for name in omitted),
            *(
                f"{kind} is now unreported"
                for kind in now.unreported
                if kind not in then.unreported
            ),
            *(f"it no longer lists all {name}" for name in had if not now.lists(name)),
        ]

    def _changed_readings(self, hello: Hello, declared: Mapping[str, str]) -> Iterator[str]:
        then, now = declared_for_each(known_to_us(self.readings)), declared_for_each(declared)
        for key in then | now:
            rulebook, _, point = key.partition(":")
            if rulebook not in self.rulebooks or rulebook not in hello.rulebooks:
                continue
            was = (
                [then[key]]
                if key in then
                else self.shown.get(key, OPEN_POINTS[point].open_readings(rulebook))
            )
            if now.get(key) not in was:
                yield f"{point} was {' or '.join(was)}, and is {now.get(key, 'no longer declared')}"
