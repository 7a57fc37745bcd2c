"""Recognising a fault that has been found before, so that repeats do not starve fuzzing."""

import time
from collections import Counter

from itayose.properties.judging import ENGINE_FAILURES, CheckedRun

from .finding import Finding
from .finding_id import MANY_REQUESTS
from .lost_state import interruption_in

FEW_REQUESTS = 12
SECONDS_FOR_SMALL_REPEATS = 2

Symptom = tuple[object, ...]


def symptom_of(checked: CheckedRun) -> Symptom:
    """What can be seen without shrinking. One fault has a few, and two seldom share one."""
    scenario = checked.scenario
    is_large = len(scenario.requests) > MANY_REQUESTS * 10
    rules = sorted(set(scenario.answers[checked.culprit].rules) - {"core.symbols"})
    return (checked.aspect, is_large, interruption_in(checked) is None, *rules)


class Repeats:
    def __init__(self) -> None:
        self.by_symptom: dict[Symptom, Finding] = {}
        self.seconds_on_repeats = self.seconds_on_new_faults = 0.0
        self._times_seen: Counter[Symptom] = Counter()
        self._started = time.monotonic()

    def recognise(self, checked: CheckedRun, symptom: Symptom) -> Finding | None:
        """A familiar symptom may hide a new fault, so it is shrunk again, ever more seldom."""
        self._times_seen[symptom] += 1
        finding = self.by_symptom.get(symptom)
        if (
            finding is None
            or checked.aspect in ENGINE_FAILURES
            or finding.rules[0].startswith("protocol.")
        ):
            return finding
        is_small = len(checked.failing_requests) < FEW_REQUESTS
        if is_small and self.seconds_on_repeats < SECONDS_FOR_SMALL_REPEATS:
            return None
        elapsed = time.monotonic() - self._started - self.seconds_on_new_faults
        is_due = self._times_seen[symptom].bit_count() == 1
        return None if is_due and self.seconds_on_repeats < elapsed / 2 else finding
