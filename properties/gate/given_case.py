"""Running a caller's own requests. A failure is told as it stands, for the caller may shrink it."""

from itayose.properties.diagnosis import write_up
from itayose.properties.scenarios import Scenario

from .engine_under_test import EngineUnderTest
from .outcome import Outcome
from .plan import Given


def run_given(case: Given, under_test: EngineUnderTest, outcome: Outcome) -> None:
    requests = case.scenario.requests
    # What the requests call on depends on the readings: theirs may be the defaults or the engine's.
    own = Scenario.of(requests, case.rulebook, under_test.judge.readings_for(requests))
    outcome.skipped = _why_not(own, under_test) and _why_not(case.scenario, under_test)
    if outcome.skipped:
        return
    checked = under_test.judge.judge_afresh(under_test.ask_exactly(requests))
    if not checked.failed and under_test.engine.has_more_to_say(0):
        under_test.engine.stop()
        checked = under_test.judge.judge_afresh(under_test.engine.ask_one_by_one(requests))
    if checked.failed and checked.judgement.conclusive:
        outcome.findings.append(write_up(checked))
    else:
        outcome.undecided += checked.failed


def _why_not(scenario: Scenario, under_test: EngineUnderTest) -> str | None:
    for number, answer in enumerate(scenario.answers, 1):
        if answer.undefined:
            return f"the rules fix nothing from request {number} on, where {answer.undefined}"
    return under_test.reason_not_to_send(scenario)
