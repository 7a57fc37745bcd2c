"""Restarting or killing an engine in mid-scenario, to see what it remembers."""

import time
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, zip_longest

from itayose.adapters.engine import KILL
from itayose.adapters.oracle_engine import as_reply
from itayose.oracle.messages import Op
from itayose.oracle.timeline import TIMELINE, since
from itayose.properties.diagnosis import write_up
from itayose.properties.judging import Judge, for_rulebook
from itayose.properties.scenarios import (
    Scenario,
    SeededSource,
    aimed_places,
    every_place,
    interrupted,
    without_triggers,
)
from itayose.protocol.features import FEEDS
from itayose.vectors.deciding import deciding_ids
from itayose.vectors.library import vectors_of
from itayose.vectors.rules import LEDGER

from .engine_under_test import EngineUnderTest
from .feature_use import FeatureUse
from .options import Options
from .outcome import Outcome
from .plan import Recovery, reason_to_skip, recoveries
from .triage import Triage

SHARE_OF_THE_TIME = 1 / 4
"""For restarts, and as much again for kills. It is extra to the fuzzing's."""
FLOORS = {"restart": 8_000, "kill": 40}
"""With no budget given, it goes on to so many, for at most `MAX_OVERRUN` times its share."""
MAX_OVERRUN = 6
MAX_FAILURES = 20
IN_FLIGHT_EVERY = 4
MAX_SECONDS_IN_FLIGHT = 0.0004
CAN_BE_LOST = ("new", "cancel", "amend", "clock")


def due(options: Options, under_test: EngineUnderTest) -> list[Recovery]:
    """Those that an engine gets: of each venue, under the latest rulebook in the run."""
    able = [case for case in recoveries(options) if not reason_to_skip(case, under_test.hello)]
    rulebooks = {case.rulebook for case in able}
    return [
        case
        for case in able
        if case.rulebook not in TIMELINE or rulebooks.isdisjoint(since(case.rulebook)[:-1])
        if case.op != "kill" or under_test.engine.can_be_killed
    ]


def run_recovery(
    case: Recovery, options: Options, triage: Triage, use: FeatureUse, outcome: Outcome
) -> None:
    under_test, cases = triage.under_test, due(options, triage.under_test)
    if options.time == 0 and not options.scenarios:
        outcome.skipped = "the fuzzing budget is zero"
    elif case.op == "kill" and not under_test.engine.can_be_killed:
        outcome.skipped = "only an exec: engine can be killed"
    elif case not in cases:
        outcome.skipped = "recovery is tested under a later rulebook"
    if outcome.skipped:
        return
    sharing = sum(each.op == case.op for each in cases)
    seconds, rng = options.seconds * SHARE_OF_THE_TIME / sharing, SeededSource(options.seed)
    for _ in under_test.probe(case.rulebook):
        pass
    started, failures = time.monotonic() - triage.seconds_shrinking, 0
    for scenario in scenarios_for(case, under_test, str(options.seed)):
        outcome.scenarios += 1
        outcome.interruptions += sum(request["op"] == case.op for request in scenario.requests)
        outcome.count_avoided(scenario.avoided)
        use.note(scenario, outcome)
        if case.op == "kill" and outcome.scenarios % IN_FLIGHT_EVERY == 0:
            _kill_in_flight(scenario, rng, triage, outcome)
        elif scenario.requests:
            transcript = under_test.ask(scenario.requests)
            if under_test.judge.agrees(scenario, transcript):
                outcome.count(len(transcript.replies), 0, scenario.fired())
            else:
                failures += triage.check(under_test.checked_run_of(transcript), outcome)
        spent = (time.monotonic() - triage.seconds_shrinking - started) / seconds if seconds else 0
        is_enough = options.time is not None or outcome.interruptions * sharing >= FLOORS[case.op]
        if options.scenarios:
            if outcome.scenarios >= options.scenarios / (10 if case.op == "kill" else 1):
                return
        elif spent >= (1 if is_enough or outcome.findings else MAX_OVERRUN):
            return
        if failures >= MAX_FAILURES:
            return


def scenarios_for(case: Recovery, under_test: EngineUnderTest, stream: str) -> Iterator[Scenario]:
    """Endless. For restarts, fresh scenarios take turns with the vectors that decide a rule."""
    ops: tuple[Op, ...] = (case.op,)
    if case.op == "kill" and "restart" in under_test.hello.features:
        ops = ("kill", "kill", "restart")
    constraints = replace(under_test.constraints, interruptions=ops)
    readings = for_rulebook(under_test.judge.likeliest, case.rulebook)
    fresh = case.campaign.scenarios(f"{stream} {case.op}", constraints, readings)
    if case.op == "kill":
        return fresh
    vectors = _vectors_with_restarts(case.rulebook, under_test, SeededSource(len(stream)))
    return filter(None, chain.from_iterable(zip_longest(*[vectors] * 6, fresh)))


def _vectors_with_restarts(
    rulebook: str, under_test: EngineUnderTest, rng: SeededSource
) -> Iterator[Scenario]:
    """Each makes some state matter. A restart follows every request, or over FIX, one."""
    vectors = [vectors_of(rulebook)[id] for id in sorted(deciding_ids(LEDGER, [rulebook]))]
    rng.shuffle(vectors)
    for vector in vectors:
        scenario = under_test.fitted(Scenario.of(vector.requests, rulebook, vector.readings))
        if under_test.reason_not_to_send(scenario) or under_test.triggers_in(scenario.requests):
            continue
        places = (
            aimed_places(scenario, rng, 1) if under_test.hello.gateway else every_place(scenario)
        )
        if places:
            restarted = interrupted(scenario, [(place, "restart") for place in places])
            yield without_triggers(restarted, under_test.constraints)


def _kill_in_flight(
    scenario: Scenario, rng: SeededSource, triage: Triage, outcome: Outcome
) -> None:
    """Kill it while it works on the request before a kill. Either outcome of that may follow."""
    under_test, requests = triage.under_test, scenario.requests
    if KILL not in requests:
        return
    at, readings = requests.index(KILL) - 1, under_test.judge.readings_for(requests)
    without = requests[:at] + requests[at + 1 :]
    if requests[at]["op"] not in CAN_BE_LOST or not under_test.constraints.admit(without, readings):
        triage.check(under_test.checked(requests), outcome)
        return
    after = rng.fraction() * MAX_SECONDS_IN_FLIGHT
    transcript, was_answered = under_test.engine.ask_and_kill_in_flight(requests, at, after)
    replies, tries = list(transcript.replies), [transcript]
    if not was_answered:
        taken = [*replies[:at], as_reply(scenario.answers[at].expect), *replies[at + 1 :]]
        lost = replies[:at] + replies[at + 1 :]
        tries = [
            replace(transcript, replies=taken),
            replace(transcript, requests=without, replies=lost),
        ]
    # The messages of a lost reply are lost with it, so the feed is not judged.
    judge = Judge(under_test.hello.features.difference(FEEDS), under_test.judge.remaining)
    judged = [judge.judge(each) for each in tries]
    if not all(each.failed and each.judgement.conclusive for each in judged):
        outcome.count(len(replies), 0, {})
        return
    if any(triage.check(under_test.checked(each), outcome) for each in (requests, without)):
        return  # It needs no request in flight, so it repeats and can be shrunk.
    if was_answered or _is_the_only_reply(scenario, at):
        fate = "was answered" if was_answered else "took effect neither whole nor not at all"
        note = f"Request {at + 1} was in flight at the kill, and {fate}. A replay cannot time that."
        finding = write_up(judged[0], note, "protocol.durable/in-flight", ["protocol.durable"])
        triage.note(finding, outcome)


def _is_the_only_reply(scenario: Scenario, at: int) -> bool:
    """Whether the lost reply can only have been the oracle's: no split or reading is free in it."""
    oracle = Scenario.of(scenario.requests[: at + 1], scenario.rulebook, scenario.consulted).oracle
    events = scenario.answers[at].expect["events"]
    return not oracle.readings.just_consulted and not any("pools" in event for event in events)
