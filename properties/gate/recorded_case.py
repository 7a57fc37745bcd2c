"""Sending an exact scenario again, and saying of each changed reply whether the rules permit it."""

from itayose.adapters.exact import without_keys
from itayose.adapters.link import EngineFailure
from itayose.oracle.messages import JsonObject
from itayose.properties.scenarios import Scenario

from .feature_use import FeatureUse
from .outcome import Outcome
from .plan import Recorded
from .triage import Triage


def run_recorded(case: Recorded, triage: Triage, use: FeatureUse, outcome: Outcome) -> None:
    """Replies after a wrong one follow from it, and are not listed."""
    under_test, requests = triage.under_test, [entry.request for entry in case.entries]
    scenario = Scenario.of(requests, case.rulebook, under_test.judge.readings_for(requests))
    outcome.skipped = under_test.reason_not_to_send(scenario)
    if outcome.skipped:
        return
    outcome.scenarios = 1
    use.note(scenario, outcome)
    checked = under_test.checked(requests)
    wrong = checked.mismatch.index if triage.check(checked, outcome) else len(requests)
    scope = under_test.hello.scope
    for index, (entry, said) in enumerate(
        zip(case.entries[: wrong + 1], checked.transcript.replies, strict=False)
    ):
        if isinstance(entry.reply, EngineFailure):
            break
        stored = scope.as_reported(entry.reply) if scope.unreported else entry.reply
        before, now = (without_keys(reply, entry.ignore) for reply in (stored, said))
        if before != now:
            difference: JsonObject = {"line": entry.line, "stored": before, "actual": now}
            outcome.differences.append(difference | {"permitted": index < wrong})
