"""Running one campaign: make a scenario, send it, judge the replies, and pass on what fails."""

from collections.abc import Iterator
from itertools import islice

from itayose.adapters.engine import LAST_WORD, Transcript
from itayose.properties.judging import Trial, violations
from itayose.properties.scenarios import Script

from .campaign_shares import seconds_for_a_large_book, sendable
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
MOST_TRIES_FOR_A_CHANGE = 10
MOST_WORK_IN_A_SCENARIO = 500
"""A very long scenario, like a large book, is mostly one thing repeated."""

Played = Iterator[tuple[Script, Transcript]]


def fuzz(case: Fuzzing, triage: Triage, budget: Budget, use: FeatureUse, outcome: Outcome) -> None:
    subject, options = triage.subject, budget.options
    if options.time == 0 and not options.scenarios:
        outcome.skipped = "the fuzzing budget is zero"
        return
    campaign = sendable(options, subject.hello)[case.campaign.id]
    budget.begin(campaign)
    for trial in subject.probe(case.rulebook):
        if trial.transcript.breakdown:
            triage.check(trial, outcome)
    situations: set[tuple[str, ...]] = set()
    seconds = seconds_for_a_large_book(campaign, options, subject.hello) * (case.stream == 1)
    played = subject.play(campaign, f"{options.seed} {case.stream}", seconds)
    try:
        for script, transcript in _unless_in_vain(played) if campaign.only_changes else played:
            outcome.scenarios += 1
            use.note(script, outcome)
            outcome.count_avoided(script.avoided)
            outcome.most_resting = max(outcome.most_resting, script.most_resting)
            before = outcome.requests
            if _passes(script, transcript, triage, options, outcome):
                situations |= script.situations
            if not script.most_resting:
                outcome.work += min(outcome.requests - before, MOST_WORK_IN_A_SCENARIO)
            if budget.is_spent(campaign, outcome):
                break
    finally:
        outcome.situations = [" ".join(each) for each in situations]
    if not outcome.scenarios:
        outcome.skipped = f"no scenario was found that goes otherwise under {options.changed_from}"
    triage.listen_for_more(outcome, LAST_WORD)


def _unless_in_vain(played: Played) -> Played:
    """A search for what changed gives empty scenarios while it finds nothing."""
    tries = islice(played, MOST_TRIES_FOR_A_CHANGE)
    if first := next((each for each in tries if each[0].requests), None):
        yield first
        yield from played


def _passes(
    script: Script, transcript: Transcript, triage: Triage, options: Options, outcome: Outcome
) -> bool:
    subject = triage.subject
    studied = options.learns_from_every_scenario and subject.judge.could_learn_from(script)
    if not studied and subject.judge.agrees(script, transcript):
        _count_a_pass(script, triage, outcome)
        return True
    _check_with_detours(trial := subject.trial_of(transcript), triage, outcome)
    return not trial.failed


def _count_a_pass(script: Script, triage: Triage, outcome: Outcome) -> None:
    orders = sum(request["op"] == "new" for request in script.requests)
    outcome.count(sum(answer.compared for answer in script.answers), orders, script.fired())
    if outcome.scenarios % INVARIANTS_EVERY == 0 and not script.most_resting:
        for violation in violations(script.exchanges()):
            raise AssertionError(f"the oracle breaks an invariant: {violation.text}")
    if outcome.scenarios % PROVOKE_EVERY == 0 and triage.excuses.knows_the_invariants:
        if (provoked := triage.subject.provoke(script)) and provoked.failed:
            triage.check_provoked(provoked, outcome)


def _check_with_detours(trial: Trial, triage: Triage, outcome: Outcome) -> None:
    subject = triage.subject
    for _ in range(DETOURS):
        if not triage.check(trial, outcome) or trial.transcript.breakdown:
            return
        requests = trial.transcript.requests
        detour = requests[: trial.culprit] + requests[trial.culprit + 1 :]
        if not (detour and subject.bounds.admit(detour, subject.judge.readings_for(detour))):
            return
        trial = subject.trial(detour)
