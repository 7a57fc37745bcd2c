"""Running one campaign: make a scenario, send it, judge the replies, and pass on what fails."""

from collections.abc import Iterator
from itertools import islice

from itayose.adapters.engine import LAST_WORD, Transcript
from itayose.properties.judging import CheckedRun, violations
from itayose.properties.scenarios import Scenario
from itayose.protocol.progress import tell

from .campaign_shares import gets_a_large_book, seconds_for_a_large_book, sendable
from .feature_use import FeatureUse
from .fuzz_budget import Budget
from .options import Options
from .outcome import Outcome
from .plan import Fuzzing
from .triage import Triage

DETOURS = 6
"""How many failing requests are stepped round in one scenario, to check the rest of it."""
INVARIANTS_EVERY = 64
"""Replies that agree with the oracle can break an invariant only if the oracle is wrong."""
PROVOKE_EVERY = 4
"""How often a triggering request is sent after all, to hold its reply to the invariants."""
MAX_TRIES_FOR_A_CHANGE = 10
MAX_WORK_IN_A_SCENARIO = 500
"""A very long scenario is mostly one thing repeated."""

Played = Iterator[tuple[Scenario, Transcript]]


def fuzz(case: Fuzzing, triage: Triage, budget: Budget, use: FeatureUse, outcome: Outcome) -> None:
    under_test, options = triage.under_test, budget.options
    if options.time == 0 and not options.scenarios:
        outcome.skipped = "the fuzzing budget is zero"
        return
    campaign = sendable(options, under_test.hello)[case.campaign.id]
    budget.begin(campaign)
    for checked in under_test.probe(case.rulebook):
        if checked.transcript.engine_failure:
            triage.check(checked, outcome)
    played = under_test.play(campaign, f"{options.seed} {case.stream}", case.stream == 1)
    for scenario, transcript in _unless_in_vain(played) if campaign.only_changes else played:
        before = outcome.requests
        _take(scenario, transcript, triage, options, use, outcome)
        outcome.work += min(outcome.requests - before, MAX_WORK_IN_A_SCENARIO)
        if budget.is_spent(campaign, outcome):
            break
    if not outcome.scenarios:
        outcome.skipped = f"no scenario was found that goes otherwise under {options.changed_from}"
    triage.listen_for_more(outcome, LAST_WORD)


def send_large_books(triage: Triage, options: Options, use: FeatureUse, outcome: Outcome) -> None:
    under_test = triage.under_test
    campaign, seconds = (
        gets_a_large_book(options, under_test.hello),
        seconds_for_a_large_book(options),
    )
    if not (campaign and seconds):
        outcome.skipped = "the budget is too small" if campaign else "no campaign calls for one"
        return
    outcome.rulebook = campaign.rulebook
    for _ in under_test.probe(campaign.rulebook):
        pass
    for scenario, transcript in under_test.large_books(campaign, f"{options.seed} 1", seconds):
        outcome.most_resting = max(outcome.most_resting, scenario.most_resting)
        _take(scenario, transcript, triage, options, use, outcome)
    triage.listen_for_more(outcome, LAST_WORD)


def _take(
    scenario: Scenario,
    transcript: Transcript,
    triage: Triage,
    options: Options,
    use: FeatureUse,
    outcome: Outcome,
) -> None:
    outcome.scenarios += 1
    tell(f"{outcome.id}: {outcome.requests:,} replies")
    use.note(scenario, outcome)
    outcome.count_avoided(scenario.avoided)
    if _passes(scenario, transcript, triage, options, outcome) and scenario.situation:
        outcome.situations.append(scenario.situation)


def _unless_in_vain(played: Played) -> Played:
    """A search for what changed gives empty scenarios while it finds nothing."""
    tries = islice(played, MAX_TRIES_FOR_A_CHANGE)
    if first := next((each for each in tries if each[0].requests), None):
        yield first
        yield from played


def _passes(
    scenario: Scenario, transcript: Transcript, triage: Triage, options: Options, outcome: Outcome
) -> bool:
    under_test = triage.under_test
    studied = options.learns_from_every_scenario and under_test.judge.could_learn_from(scenario)
    if not studied and under_test.judge.agrees(scenario, transcript):
        _count_a_pass(scenario, triage, outcome)
        return True
    _check_with_detours(checked := under_test.checked_run_of(transcript), triage, outcome)
    return not checked.failed


def _count_a_pass(scenario: Scenario, triage: Triage, outcome: Outcome) -> None:
    orders = sum(request["op"] == "new" for request in scenario.requests)
    outcome.count(sum(answer.compared for answer in scenario.answers), orders, scenario.fired())
    if outcome.scenarios % INVARIANTS_EVERY == 0 and not scenario.most_resting:
        for violation in violations(scenario.exchanges()):
            raise AssertionError(f"the oracle breaks an invariant: {violation.text}")
    if outcome.scenarios % PROVOKE_EVERY == 0 and triage.excuses.knows_the_invariants:
        if (
            known_failing := triage.under_test.send_known_failing(scenario)
        ) and known_failing.failed:
            triage.check_known_failing(known_failing, outcome)


def _check_with_detours(checked: CheckedRun, triage: Triage, outcome: Outcome) -> None:
    under_test = triage.under_test
    for _ in range(DETOURS):
        if not triage.check(checked, outcome) or checked.transcript.engine_failure:
            return
        requests = checked.transcript.requests
        detour = requests[: checked.culprit] + requests[checked.culprit + 1 :]
        if not (
            detour and under_test.constraints.admit(detour, under_test.judge.readings_for(detour))
        ):
            return
        checked = under_test.checked(detour)
