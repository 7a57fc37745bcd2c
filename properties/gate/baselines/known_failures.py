"""What a baseline excuses, and what it does not."""

from dataclasses import replace
from typing import Any

from itayose.adapters.engine import Transcript
from itayose.oracle.messages import Request
from itayose.oracle.trace import Answer
from itayose.properties.diagnosis import FLAKY, LEAK, Finding, Requests, Shrinker, write_up
from itayose.properties.judging import (
    ENGINE_FAILURES,
    IMPOSSIBLE,
    CheckedRun,
    Difference,
    Mismatch,
    Violation,
    exchanges,
    first_mismatch,
    readable_replies,
    violations,
)
from itayose.properties.scenarios import Scenario
from itayose.protocol.wording import describe_reply
from itayose.vectors.vector import Vector

from ..engine_under_test import EngineUnderTest
from .answers import first_change, key_of
from .file import Baseline, Known

ALWAYS_BINDING = frozenset({"price", "limit"})
"""After a known fault the engine's book may be anything, but its prices must still be possible."""


def breaks_of(checked: CheckedRun) -> frozenset[str]:
    replies = readable_replies(checked.transcript)[: checked.mismatch.index + 1]
    broken = {violation.invariant for violation in violations(replies)}
    return frozenset(broken | {checked.aspect}.intersection(ENGINE_FAILURES))


def unexcused_violation(under_test: EngineUnderTest, checked: CheckedRun) -> Violation | None:
    """In a checked run that failed at or after a triggering request."""
    requests = checked.transcript.requests
    triggering, exempt = under_test.triggers_in(requests), under_test.breaks_met_in(requests)
    if not triggering or triggering[0][0] > checked.mismatch.index:
        return None
    if checked.aspect in ENGINE_FAILURES and checked.aspect not in exempt:
        return Violation(
            checked.mismatch.index, checked.aspect, checked.mismatch.difference.summary
        )
    for violation in violations(readable_replies(checked.transcript)):
        binds = violation.step == triggering[0][0] or violation.invariant in ALWAYS_BINDING
        if binds and violation.invariant not in exempt and violation.step >= checked.mismatch.index:
            return violation
    return None


class KnownFailures:
    def __init__(self, baseline: Baseline, under_test: EngineUnderTest) -> None:
        self._baseline, self._under_test = baseline, under_test
        self.fixed: list[str] = []
        """Entries whose own case passes. They excuse nothing more."""
        self.standing: dict[str, Known] = {}
        self._own_cases: dict[str, Transcript] = {}
        self._findings: dict[str, Finding] = {}

    def try_own_cases(self) -> None:
        """Before anything else, so that every worker knows which entries still stand."""
        under_test, shown = self._under_test, {}
        for entry in self._baseline.entries.values():
            checked = entry.vector and self._own_run(entry, entry.vector)
            # One pass proves nothing of an engine that is flaky.
            if checked and not checked.failed and entry.id != FLAKY:
                self.fixed.append(entry.id)
                continue
            self.standing[entry.id] = entry
            if checked and checked.failed:
                self.finding_for(entry.id, checked)
                shown[entry.id] = breaks_of(checked)
        for id, entry in self.standing.items():
            breaks = entry.breaks
            if self._baseline.format == 1:
                breaks |= shown.get(id, frozenset(id.split("/")).intersection(ENGINE_FAILURES))
                breaks |= ALWAYS_BINDING if breaks & ALWAYS_BINDING else frozenset()
            if entry.trigger:
                under_test.avoid(id, entry.trigger, breaks)
            else:
                under_test.passes_over(id)
        under_test.restarts_each_scenario |= LEAK in self.standing

    def _own_run(self, entry: Known, vector: Vector) -> CheckedRun | None:
        under_test = self._under_test
        scenario = Scenario.of(vector.requests, vector.rulebook, vector.readings)
        if vector.rulebook not in under_test.hello.rulebooks:
            return None
        if under_test.reason_not_to_send(scenario, vector.features):
            return None
        if under_test.engine.history and (entry.id == LEAK or LEAK in self._baseline.entries):
            under_test.engine.stop()
        transcript = under_test.engine.ask_one_by_one(vector.requests)
        self._own_cases[key_of(vector)] = transcript
        checked = under_test.judge.judge_afresh(transcript)
        if entry.id.startswith("vector/"):
            checked.judgement.mismatch = first_mismatch(vector, transcript)
        return checked

    @property
    def knows_the_invariants(self) -> bool:
        """Format 1 does not say which a fault breaks, so its triggers are only steered round."""
        return self._baseline.format > 1

    def transcript_of(self, vector: Vector) -> Transcript | None:
        """An entry's own case is not sent twice: it may cost a timeout."""
        return self._own_cases.get(key_of(vector)) if self._own_cases else None

    def entries_met(self, checked: CheckedRun, vector: Vector | None) -> list[str]:
        """Those that could account for this failure."""
        own = [
            id
            for id, entry in self.standing.items()
            if vector and entry.vector and entry.vector.requests == vector.requests
        ]
        triggering = self._under_test.triggers_in(checked.failing_requests)
        met = [name for _, names in triggering for name in names if name in self.standing]
        return list(dict.fromkeys(own or met))

    def finding_for(self, id: str, checked: CheckedRun) -> Finding:
        """A known fault, as its own case shows it if that could be sent."""
        if id not in self._findings:
            self._findings[id] = replace(write_up(checked), id=id)
        return self._findings[id]

    def excuses_by_id(self, finding: Finding) -> bool:
        entry = self.standing.get(finding.id)
        if entry is None or entry.trigger is None:
            return entry is not None
        # One case says too little of what brings on a fault in the course of a trading day.
        is_a_day = "time" in finding.vector["steps"][0]["request"]
        return self._baseline.format == 1 and is_a_day

    def has_seen(self, vector: Vector | None) -> bool:
        key = vector and key_of(vector)
        return key in self._baseline.answers or key in self._baseline.passed

    def change_in(self, vector: Vector, checked: CheckedRun, id: str) -> Finding | None:
        """A vector that passed when the baseline was written, or that now fails differently."""
        recorded = self._baseline.answers.get(key_of(vector))
        index = checked.mismatch.index
        if recorded is None or index < recorded["step"] - 1:
            if not checked.judgement.conclusive:
                return None
            note = f"It got this reply to {vector.id} right when the baseline was written."
            return write_up(checked, note, f"{id}/changed")
        changed = first_change(recorded, checked.transcript)
        if changed is None:
            return None
        replies = recorded["replies"][changed - recorded["step"] + 1 :]
        note = f"The baseline records another answer to step {changed + 1} of {vector.id}"
        note += f": {_described(replies[0])}." if replies else "."
        if changed > index and changed < len(exchanges(checked.transcript)):
            checked = _failing_at(
                checked, changed, "changed", "a reply differs from the baseline's"
            )
        return write_up(checked, note, f"{id}/changed")

    def broken_invariant(self, checked: CheckedRun, id: str) -> Finding | None:
        under_test = self._under_test
        violation = unexcused_violation(under_test, checked)
        if violation is None:
            return None
        invariant, best = violation.invariant, (checked, violation)
        if f"{id}/{invariant}" in self._findings:
            return self._findings[f"{id}/{invariant}"]
        untriggered = under_test.constraints.with_triggers({})

        def check(requests: list[Request]) -> Requests | None:
            nonlocal best
            if not untriggered.admit(requests, under_test.judge.readings_for(requests)):
                return None
            tried = under_test.checked(requests)
            again = unexcused_violation(under_test, tried) if tried.failed else None
            if again is None or again.invariant != invariant:
                return None
            best = tried, again
            return requests[: again.step + 1]

        if invariant != "hang":
            Shrinker(checked.transcript.requests[: violation.step + 1], check).shrink()
        checked, violation = best
        if violation.step > checked.mismatch.index:
            checked = _failing_at(checked, violation.step, IMPOSSIBLE, violation.text)
        note = (
            f"It meets the trigger of {id}, but that entry does not excuse this: {violation.text}."
        )
        self._findings[f"{id}/{invariant}"] = write_up(checked, note, f"{id}/{invariant}")
        return self._findings[f"{id}/{invariant}"]


def _failing_at(checked: CheckedRun, index: int, aspect: str, summary: str) -> CheckedRun:
    mismatch = Mismatch(index, Difference(aspect, summary), Answer({}, []))
    return CheckedRun(checked.transcript, replace(checked.judgement, mismatch=mismatch))


def _described(recorded: Any) -> str:
    """The file may have been edited."""
    try:
        return str(recorded.get("breakdown") or "; ".join(describe_reply(recorded)))
    except (KeyError, TypeError, AttributeError):
        return "one that cannot be read"
