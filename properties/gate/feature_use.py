"""Which of an engine's declared features a run has called on."""

from itayose.adapters.hello import Hello
from itayose.properties.scenarios import Scenario
from itayose.protocol.features import (
    CORE_FEATURES,
    EVERY_FEATURE,
    FEEDS,
    OPERATIONAL,
    THIRDS,
    as_stored,
)

from .outcome import Outcome

PRICE_TIME_FEATURES = (*CORE_FEATURES, *THIRDS, "core-stop", "self-trade", "depth", "integer-ids")
ALL_LOOKED_AT, THEN_ONE_IN = 1000, 16


class FeatureUse:
    def __init__(self, hello: Hello) -> None:
        self._unused = set(hello.features).intersection(EVERY_FEATURE)

    def note(self, scenario: Scenario, outcome: Outcome) -> None:
        """Working out a scenario's features takes time, so it stops once none can be new.

        In a long campaign only a sample is looked at, which can only understate what was used.
        """
        if outcome.scenarios > ALL_LOOKED_AT and outcome.scenarios % THEN_ONE_IN:
            return
        is_plain = outcome.kind == "fuzz" and scenario.rulebook == "price-time"
        may_interrupt = outcome.interruptions or outcome.kind != "fuzz"
        wanted = self._unused if may_interrupt else self._unused - {"restart", "durable"}
        if not wanted or (is_plain and wanted.isdisjoint((*PRICE_TIME_FEATURES, *OPERATIONAL))):
            return
        used = scenario.features()
        used |= {"integer-ids", *as_stored(used)}
        used |= {*FEEDS} if "limit" in used else set()
        used |= {"limit-auction"} if "auction" in used else set()
        outcome.used += self._unused & used
        self._unused -= used
