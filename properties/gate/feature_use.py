"""Which of an engine's declared features a run has called on."""

from itayose.adapters.hello import Hello
from itayose.properties.scenarios import Scenario
from itayose.protocol.features import CORE_FEATURES, FEATURES, THIRDS, as_stored

from .outcome import Outcome

PRICE_TIME_FEATURES = (*CORE_FEATURES, *THIRDS, "core-stop", "self-trade", "depth", "integer-ids")


class FeatureUse:
    def __init__(self, hello: Hello) -> None:
        self._unused = set(hello.features).intersection(FEATURES)

    def note(self, scenario: Scenario, outcome: Outcome) -> None:
        """Working out a scenario's features takes time, so it stops once none can be new."""
        is_plain = outcome.kind == "fuzz" and scenario.rulebook == "price-time"
        if not self._unused or (is_plain and self._unused.isdisjoint(PRICE_TIME_FEATURES)):
            return
        used = scenario.features()
        used |= {"integer-ids", *as_stored(used)}
        used |= {"limit-auction"} if "auction" in used else set()
        outcome.used += self._unused & used
        self._unused -= used
