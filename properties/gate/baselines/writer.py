"""Writing a baseline: find each fault's trigger, and go on until nothing new turns up."""

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count, islice
from random import Random

from itayose.adapters.engine import Engine, EngineGone, Transcript
from itayose.adapters.interrupts import Interrupted
from itayose.oracle.messages import Request
from itayose.oracle.terms import WITH_TABLES
from itayose.properties.diagnosis import (
    FLAKY,
    LEAK,
    SAMPLE,
    Diagnoser,
    Finding,
    TriggerInference,
    Undecided,
    instruments_in,
    orders_in,
    random_edits,
    variations,
    write_up,
)
from itayose.properties.judging import (
    CheckedRun,
    declared_for_each,
    disagreement,
    for_rulebook,
    permitted_to,
)
from itayose.properties.scenarios import (
    CAMPAIGNS,
    Campaign,
    RequestAttributes,
    Scenario,
    Trigger,
    every_row,
    observed,
)
from itayose.protocol.features import interruptions_of, lacking
from itayose.protocol.progress import tell
from itayose.vectors.vector import Vector

from ..engine_under_test import SLOW_BREAKDOWNS, EngineUnderTest
from .answers import answer_from, key_of
from .file import Baseline, Known
from .known_failures import KnownFailures, breaks_of, unexcused_violation
from .pins import Pins
from .rewriting import UNEXPLAINED, readings_to_pin

QUIET_FLOORS = 4
"""A campaign is done when it has found nothing new for so many times its minimum of replies."""
MAX_QUIET_FLOORS = 40
QUIET_OVER_WAIT = 4
"""A fault that took long to turn up calls for so many times as long a wait after it."""
MAX_LESSONS = 150
EDITS, SMALL_ENOUGH_TO_EDIT = 1500, 24
MAX_FROM_A_SCENARIO = 300
MAX_LARGE_BOOK = 60.0


class _Unsettled(Exception):
    pass


@dataclass
class _Case:
    checked: CheckedRun
    attributes: list[RequestAttributes]
    breaks: frozenset[str]
    finding: Finding | None = None
    """If it has been shrunk and confirmed."""
    entry: Known | None = None
    """If it is the case of an entry in format 1."""

    def meets(self, trigger: Trigger) -> bool:
        return any(map(trigger.is_met_by, self.attributes))

    @property
    def may_roam(self) -> bool:
        """Whether its limits were announced, so that a price need not stay near the base."""
        listed = instruments_in(self.checked.failing_requests)
        return any("lower_limit" in each or "upper_limit" in each for each in listed)


@dataclass
class _Wait:
    """How long a campaign has gone with nothing new, and how long it must."""

    replies_due: int
    seconds_due: float
    replies: int = 0
    seconds: float = 0.0

    @property
    def is_over(self) -> bool:
        return self.replies >= self.replies_due and self.seconds >= self.seconds_due


class BaselineWriter:
    def __init__(self, engine: Engine, declared: Mapping[str, str], earlier: Baseline) -> None:
        self._engine, self._declared, self._earlier = engine, declared, earlier
        self._under_test = EngineUnderTest(engine, permitted_to(engine.hello, declared))
        self._kept = dict(earlier.entries)
        """Entries that stay as they are, for a person may have edited them."""
        self._cases: list[_Case] = []
        self._triggers: list[Trigger] = []
        self._transcripts: dict[str, tuple[Vector, Transcript]] = {}
        self._lessons = 0
        self._vectors_passed: int | None = None
        self._corpus_passed: dict[Campaign, int] = {}
        """How many lessons there had been when each was last gone through."""
        self.findings: list[Finding] = []
        """One for each entry that is new."""
        self.unfinished: str | None = None

    def write(
        self,
        vectors: Sequence[Vector],
        seconds: Mapping[Campaign, float],
        large: Campaign | None,
        interrupted: Callable[[EngineUnderTest, str], Iterator[Scenario]],
        stream: str,
    ) -> Baseline:
        """`seconds` names the campaigns, each with the least time that it must stay quiet.
        `large` is the one that gets a large book. `interrupted` gives scenarios with restarts."""
        waits = {c: _Wait(QUIET_FLOORS * c.floor, least) for c, least in seconds.items()}
        streams = (f"{stream} baseline {number}" for number in count())
        try:
            self._take_over_earlier_entries()
            while (
                self._learn_from_vectors(vectors)
                or self._learn_from_rows()
                or any(map(self._learn_from_the_corpus, waits))
                or not all(wait.is_over for wait in waits.values())
                or (large and self._learn_from_large_books(large, next(streams)))
                or self._learn_from_each(interrupted(self._under_test, next(streams)))
            ):
                self._fuzz_until_quiet(waits, streams)
        except Interrupted:
            self.unfinished = "it was interrupted"
        except (EngineGone, _Unsettled) as reason:
            self.unfinished = str(reason)
        return self._baseline()

    def _take_over_earlier_entries(self) -> None:
        excuses = KnownFailures(self._earlier, self._under_test)
        excuses.try_own_cases()
        self._kept = dict(excuses.standing)
        for entry in excuses.standing.values():
            transcript = entry.vector and excuses.transcript_of(entry.vector)
            if entry.vector and transcript:
                self._transcripts[key_of(entry.vector)] = entry.vector, transcript
                if self._earlier.format == 1 and entry.trigger:
                    del self._kept[entry.id]
                    self._experiment_on(replace(self._case(self._judged(transcript)), entry=entry))
        self._start_afresh()

    def _start_afresh(self) -> None:
        """A fault may have passed for a reading, so the readings are worked out again too."""
        under_test = self._under_test = EngineUnderTest(
            self._engine, permitted_to(self._engine.hello, self._declared)
        )
        under_test.restarts_each_scenario = LEAK in self._kept
        for id, entry in self._kept.items():
            if entry.trigger:
                under_test.avoid(
                    id, entry.trigger, entry.breaks | self._breaks_under(entry.trigger)
                )
            else:
                under_test.passes_over(id)
        for number, trigger in enumerate(self._triggers):
            under_test.avoid(f"#{number}", trigger, self._breaks_under(trigger))

    def _breaks_under(self, trigger: Trigger) -> frozenset[str]:
        return frozenset(b for case in self._cases if case.meets(trigger) for b in case.breaks)

    # Looking for something new

    def _learn_from_vectors(self, vectors: Sequence[Vector]) -> bool:
        lessons = self._lessons
        for vector in () if self._vectors_passed == lessons else vectors:
            self._tell("vectors")
            if (key := key_of(vector)) not in self._transcripts:
                scenario = Scenario.of(vector.requests, vector.rulebook, vector.readings)
                fitted = self._under_test.fitted(scenario)
                if self._under_test.reason_not_to_send(fitted, vector.features) or disagreement(
                    vector, scenario
                ):
                    continue
                self._transcripts[key] = vector, self._under_test.ask_exactly(fitted.requests)
            checked = self._under_test.checked_run_of(self._transcripts[key][1])
            if checked.failed and not self._under_test.triggers_in(checked.failing_requests):
                if not self._learn_from(checked):
                    del self._transcripts[key]
        self._vectors_passed = lessons
        return self._lessons > lessons

    def _learn_from_rows(self) -> bool:
        return any(self._is_new(self._under_test.checked(row)) for row in self._rows)

    def _learn_from_each(self, scenarios: Iterator[Scenario]) -> bool:
        sent = (scenario.requests for scenario in scenarios if scenario.requests)
        return any(self._is_new(self._under_test.checked(requests)) for requests in sent)

    def _learn_from_edits(self, rng: Random) -> bool:
        under_test = self._under_test
        shrunk = [
            case.checked.failing_requests for case in self._cases if case.finding or case.entry
        ]
        small = [
            requests
            for requests in shrunk
            if len(orders_in(requests)) <= SMALL_ENOUGH_TO_EDIT and requests[0]["op"] != "terms"
        ]
        for _ in range(EDITS if small else 0):
            requests = random_edits(rng.choice(small), rng)
            if under_test.constraints.admit(requests, under_test.judge.readings_for(requests)):
                if self._is_new(under_test.checked(requests)):
                    return True
        return False

    def _learn_from_large_books(self, campaign: Campaign, stream: str) -> bool:
        under_test = self._under_test
        return any(
            not under_test.judge.agrees(scenario, transcript)
            and self._is_new(under_test.checked_run_of(transcript))
            for scenario, transcript in under_test.large_books(campaign, stream, MAX_LARGE_BOOK)
        )

    def _fuzz_until_quiet(self, waits: Mapping[Campaign, _Wait], streams: Iterator[str]) -> None:
        edited = None
        while pending := [campaign for campaign, wait in waits.items() if not wait.is_over]:
            campaign = min(pending, key=lambda each: waits[each].replies / each.floor)
            wait, before = waits[campaign], self._triggers
            if edited != self._lessons:
                edited = self._lessons
                is_new = self._learn_from_edits(Random(next(streams)))
            else:
                is_new = self._finds_something_new(campaign, wait, next(streams))
            if is_new:
                longest = MAX_QUIET_FLOORS * campaign.floor
                wait.replies_due = max(
                    wait.replies_due, min(QUIET_OVER_WAIT * wait.replies, longest)
                )
                narrowed = not all(any(t.includes(old) for t in self._triggers) for old in before)
                for each in waits.values() if narrowed else [wait]:
                    each.replies, each.seconds = 0, 0.0

    def _finds_something_new(self, campaign: Campaign, wait: _Wait, stream: str) -> bool:
        until = wait.replies + 2 * campaign.floor
        last = time.monotonic()
        for scenario in self._quietly(campaign, stream, sends_corpus=False):
            if scenario is None:
                return True
            wait.replies += max(len(scenario.requests), 10)
            wait.seconds, last = wait.seconds + time.monotonic() - last, time.monotonic()
            self._tell(f"{campaign.id} quiet for {wait.replies:,} of {wait.replies_due:,} replies")
            if wait.replies >= until or wait.is_over:
                break
        return False

    def _learn_from_the_corpus(self, campaign: Campaign) -> bool:
        """Every gate sends it, so it must pass as the triggers finally stand."""
        if not campaign.corpus or self._corpus_passed.get(campaign) == self._lessons:
            return False
        self._tell(f"the corpus of {campaign.rulebook}")
        edges = len(self._under_test.constraints.limits.to_json())
        for number, scenario in enumerate(self._quietly(campaign, "corpus", sends_corpus=True)):
            if scenario is None:
                return True
            if number >= edges and not scenario.is_of_the_corpus:
                break
        self._corpus_passed[campaign] = self._lessons
        return False

    def _quietly(
        self, campaign: Campaign, stream: str, sends_corpus: bool
    ) -> Iterator[Scenario | None]:
        """Yield each scenario that shows nothing new, and None for one that does."""
        under_test = self._under_test
        if any(map(self._is_new, under_test.probe(campaign.rulebook))):
            yield None
        for scenario, transcript in under_test.play(campaign, stream, sends_corpus):
            is_new = not under_test.judge.agrees(scenario, transcript) and self._is_new(
                under_test.checked_run_of(transcript)
            )
            if not is_new and (known_failing := under_test.send_known_failing(scenario)):
                is_new = self._is_new(known_failing)
            yield None if is_new else scenario

    def _tell(self, doing: str) -> None:
        tell(f"baseline, {len(self._triggers) + len(self._kept)} faults so far: {doing}")

    def _is_new(self, checked: CheckedRun) -> bool:
        if not checked.failed:
            return False
        if not self._under_test.triggers_in(checked.failing_requests):
            return self._learn_from(checked)
        if violation := unexcused_violation(self._under_test, checked):
            case = self._case(checked)
            case.breaks |= {violation.invariant}
            self._cases.append(case)
            self._note_a_lesson()
        return violation is not None

    # Learning from it

    def _learn_from(self, checked: CheckedRun) -> bool:
        under_test = self._under_test
        try:
            diagnoser = Diagnoser(self._engine, under_test.judge, under_test.constraints)
            finding = diagnoser.diagnose(checked, under_test.history)
        except Undecided:
            return False
        if finding is None or (finding.id == LEAK and LEAK in self._kept):
            return False
        if finding.id in (FLAKY, LEAK) or under_test.passes_over(finding.id):
            if finding.id not in self._kept:
                self._kept[finding.id] = _new_entry(finding, None, frozenset())
                self.findings.append(finding)
            if finding.id == FLAKY:
                raise _Unsettled("the engine is flaky")
        else:
            if any(
                case.finding and case.finding.rules[0] == finding.rules[0] for case in self._cases
            ):
                self._inference.grow_cautious()
            vector = Vector.from_json(finding.vector)
            small = self._judged(self._engine.ask_one_by_one(vector.requests))
            self._experiment_on(
                replace(self._case(small if small.failed else checked), finding=finding)
            )
        self._note_a_lesson()
        return True

    def _note_a_lesson(self) -> None:
        self._lessons += 1
        self._start_afresh()
        if self._lessons >= MAX_LESSONS:
            raise _Unsettled(f"new failures were still turning up after {MAX_LESSONS}")

    def _experiment_on(self, case: _Case) -> None:
        self._cases.append(case)
        failed, near_misses = [case], []
        try:
            for checked in () if case.breaks & SLOW_BREAKDOWNS else self._variations_of(case):
                if checked.failed and checked.judgement.conclusive:
                    failed.append(self._case(checked))
                elif not checked.failed:
                    attributes = self._attributes(checked.transcript.requests)
                    near_misses += [
                        attribute for attribute in attributes if attribute not in case.attributes
                    ]
        finally:
            self._cases += failed[1:]
            self._inference.add_near_misses(near_misses)
            for each in failed:
                self._inference.add_failure(each.attributes, each.may_roam)
            self._triggers = self._inference.triggers

    def _variations_of(self, case: _Case) -> Iterator[CheckedRun]:
        under_test = self._under_test
        off_limits = {
            name: trigger
            for name, trigger in under_test.constraints.triggers.items()
            if name in self._kept or under_test.breaks[name] & SLOW_BREAKDOWNS
        }
        constraints = under_test.constraints.with_triggers(off_limits)
        for requests in variations(case.checked.failing_requests, under_test.hello.rulebooks):
            if constraints.admit(requests, under_test.judge.readings_for(requests)):
                yield self._judged(under_test.ask_exactly(requests))

    def _judged(self, transcript: Transcript) -> CheckedRun:
        return self._under_test.judge.judge_afresh(transcript, 300)

    def _case(self, checked: CheckedRun) -> _Case:
        return _Case(checked, self._attributes(checked.failing_requests), breaks_of(checked))

    def _attributes(self, requests: list[Request]) -> list[RequestAttributes]:
        readings = self._under_test.judge.readings_for(requests)
        return [attributes for _, attributes in observed(requests, readings)]

    @cached_property
    def _inference(self) -> TriggerInference:
        """It needs to know what is ordinary, so it is shown a sample of every campaign."""
        inference, under_test = TriggerInference(), self._under_test
        hello, constraints = under_test.hello, under_test.constraints.with_triggers({})
        constraints.interruptions = interruptions_of(constraints.features)
        for campaign in CAMPAIGNS:
            if campaign.rulebook in hello.rulebooks and not lacking(campaign.needs, hello.features):
                readings = for_rulebook(under_test.judge.likeliest, campaign.rulebook)
                times = SAMPLE // campaign.floor // 2 or 1
                sample = _sample(campaign.scenarios("sample", constraints, readings), readings)
                inference.add_ordinary(list(islice(sample, SAMPLE // times)) * times)
        for row in self._rows:
            inference.add_ordinary(self._attributes(row))
        return inference

    @cached_property
    def _rows(self) -> list[list[Request]]:
        """Each row of the tick and limit tables, if the engine can be asked for them."""
        hello, constraints = self._under_test.hello, self._under_test.constraints.with_triggers({})
        asked = (id for id in WITH_TABLES if id in hello.rulebooks and "terms" in hello.features)
        return [[request] for id in asked for request in every_row(id, constraints, {}).requests]

    # The result

    def _baseline(self) -> Baseline:
        if self.unfinished:
            self._start_afresh()
        under_test, entries = self._under_test, self._entries()
        if not entries or FLAKY in entries:
            return Baseline(entries, self._pins())
        # What was recorded of a vector stands until that vector is seen to do otherwise.
        answers, passed = dict(self._earlier.answers), set(self._earlier.passed)
        for key, (_, transcript) in self._transcripts.items():
            mismatch = under_test.judge.judge(transcript).judgement.mismatch
            if mismatch is None:
                passed.add(key)
                answers.pop(key, None)
            elif under_test.triggers_in(transcript.requests):
                answers[key] = answer_from(transcript, mismatch.index)
                passed.discard(key)
        return Baseline(entries, self._pins(), answers, frozenset(passed))

    def _pins(self) -> Pins:
        hello, judge = self._under_test.hello, self._under_test.judge
        declared = declared_for_each(self._declared)
        seen = {
            key: left
            for rulebook in hello.rulebooks
            for key, left in judge.narrowed(rulebook).items()
        }
        shown = {
            key: left
            for key, left in readings_to_pin(seen, self._earlier.pins).items()
            if key.partition(":")[0] in hello.rulebooks and key not in declared
        }
        return Pins.of(hello, self._declared, shown)

    def _entries(self) -> dict[str, Known]:
        breaks = self._under_test.breaks
        entries = {id: replace(e, breaks=breaks.get(id, e.breaks)) for id, e in self._kept.items()}
        covered = {n: [c for c in self._cases if c.meets(t)] for n, t in enumerate(self._triggers)}
        for number, trigger in enumerate(self._triggers):
            for entry in [case.entry for case in covered[number] if case.entry]:
                renewed = replace(entry, trigger=trigger, breaks=breaks[f"#{number}"])
                entries.setdefault(entry.id, renewed)
        for number, trigger in enumerate(self._triggers):
            if not any(entry.trigger == trigger for entry in entries.values()):
                case = min(covered[number], key=self._merit)
                finding = _renamed(case.finding or write_up(case.checked), entries)
                entry = entries[finding.id] = _new_entry(finding, trigger, breaks[f"#{number}"])
                self.findings.append(finding)
                if entry.vector and entry.vector.requests == case.checked.transcript.requests:
                    self._transcripts[key_of(entry.vector)] = entry.vector, case.checked.transcript
        return entries

    def _merit(self, case: _Case) -> tuple[object, ...]:
        """An entry's own case should pass once its fault is mended, so it meets no other."""
        return sum(map(case.meets, self._triggers)), case.finding is None, len(case.attributes)


def _sample(
    scenarios: Iterator[Scenario], readings: Mapping[str, str]
) -> Iterator[RequestAttributes]:
    for scenario in islice(scenarios, SAMPLE):
        step = len(scenario.requests) // MAX_FROM_A_SCENARIO + 1
        yield from (
            attributes
            for _, attributes in islice(observed(scenario.requests, readings), 0, None, step)
        )


def _renamed(finding: Finding, taken: Mapping[str, Known]) -> Finding:
    suffix = next(
        s for s in (f"-{n}" if n > 1 else "" for n in count(1)) if finding.id + s not in taken
    )
    vector = finding.vector | {"id": finding.vector["id"] + suffix}
    return replace(finding, id=finding.id + suffix, vector=vector)


def _new_entry(finding: Finding, trigger: Trigger | None, breaks: frozenset[str]) -> Known:
    reason = UNEXPLAINED + finding.summary
    return Known(finding.id, reason, trigger, breaks, Vector.from_json(finding.vector))
