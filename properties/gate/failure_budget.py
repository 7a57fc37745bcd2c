"""How long a run puts up with an engine that crashes or hangs."""

from collections import Counter

from itayose.properties.diagnosis import Finding
from itayose.properties.scenarios import Trigger

from .engine_under_test import EngineUnderTest

PATIENCE = {"hang": 1, "avoided hang": 3, "extra-reply": 1, "crash": 30, "malformed": 30}
"""How many breakdowns of each kind are sat through. Each costs a timeout or a restart."""


class Stop(Exception):
    """The verdict is settled, and going on would be slow or is not wanted."""


class FailureBudget:
    def __init__(self, under_test: EngineUnderTest) -> None:
        self._under_test = under_test
        self._engine_failures: Counter[str] = Counter()

    def sit_through(self, finding: Finding, is_known: bool) -> None:
        """A hang at a particular rule is avoided from now on. Any other costs a timeout a case."""
        if finding.aspect not in PATIENCE or (is_known and finding.aspect != "hang"):
            return
        rule = finding.rules[0]
        steerable = finding.aspect == "hang" and finding.is_engine_failure_at_a_rule
        if steerable and rule not in self._under_test.constraints.triggers:
            self._under_test.avoid(rule, Trigger.of([("rules", rule)]), frozenset({"hang"}))
            return
        self._engine_failures[finding.aspect] += 1
        if (
            self._engine_failures[finding.aspect]
            >= PATIENCE["avoided hang" if steerable else finding.aspect]
        ):
            raise Stop(f"the engine keeps breaking down ({finding.aspect})")
