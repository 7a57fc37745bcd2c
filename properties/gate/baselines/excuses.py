"""What a baseline excuses, and what it does not."""

from dataclasses import replace
from typing import Any

from itayose.adapters.engine import Transcript
from itayose.oracle.messages import Request
from itayose.oracle.trace import Answer
from itayose.properties.diagnosis import FLAKY, LEAK, Finding, Requests, Shrinker, write_up
from itayose.properties.judging import (
    BREAKDOWNS,
    IMPOSSIBLE,
    Difference,
    Mismatch,
    Trial,
    Violation,
    exchanges,
    first_mismatch,
    readable_replies,
    violations,
)
from itayose.properties.scenarios import Script
from itayose.vectors.vector import Vector
from itayose.vectors.wording import describe_reply

from ..subject import Subject
from .answers import first_change, key_of
from .file import Baseline, Known

ALWAYS_BINDING = frozenset({"price", "limit"})
"""After a known fault the engine's book may be anything, but its prices must still be possible."""


def breaks_of(trial: Trial) -> frozenset[str]:
    replies = readable_replies(trial.transcript)[: trial.mismatch.index + 1]
    broken = {violation.invariant for violation in violations(replies)}
    return frozenset(broken | {trial.aspect}.intersection(BREAKDOWNS))


def unexcused_violation(subject: Subject, trial: Trial) -> Violation | None:
    """In a trial that failed at or after a triggering request."""
    requests = trial.transcript.requests
    triggering, exempt = subject.triggers_in(requests), subject.breaks_met_in(requests)
    if not triggering or triggering[0][0] > trial.mismatch.index:
        return None
    if trial.aspect in BREAKDOWNS and trial.aspect not in exempt:
        return Violation(trial.mismatch.index, trial.aspect, trial.mismatch.difference.summary)
    for each in violations(readable_replies(trial.transcript)):
        binds = each.step == triggering[0][0] or each.invariant in ALWAYS_BINDING
        if binds and each.invariant not in exempt and each.step >= trial.mismatch.index:
            return each
    return None


class Excuses:
    def __init__(self, baseline: Baseline, subject: Subject) -> None:
        self._baseline, self._subject = baseline, subject
        self.fixed: list[str] = []
        """Entries whose own case passes. They excuse nothing more."""
        self.standing: dict[str, Known] = {}
        self._own_cases: dict[str, Transcript] = {}
        self._findings: dict[str, Finding] = {}

    def try_own_cases(self) -> None:
        """Before anything else, so that every worker knows which entries still stand."""
        subject, shown = self._subject, {}
        for entry in self._baseline.entries.values():
            trial = entry.vector and self._own_trial(entry, entry.vector)
            # One pass proves nothing of an engine that is flaky.
            if trial and not trial.failed and entry.id != FLAKY:
                self.fixed.append(entry.id)
                continue
            self.standing[entry.id] = entry
            if trial and trial.failed:
                self.finding_for(entry.id, trial)
                shown[entry.id] = breaks_of(trial)
        for id, entry in self.standing.items():
            breaks = entry.breaks
            if self._baseline.format == 1:
                breaks = shown.get(id, frozenset(id.split("/")).intersection(BREAKDOWNS))
                breaks |= ALWAYS_BINDING if breaks & ALWAYS_BINDING else frozenset()
            if entry.trigger:
                subject.avoid(id, entry.trigger, breaks)
        subject.restarts_each_scenario |= LEAK in self.standing

    def _own_trial(self, entry: Known, vector: Vector) -> Trial | None:
        subject = self._subject
        script = Script.of(vector.requests, vector.rulebook, vector.readings)
        if vector.rulebook not in subject.hello.rulebooks:
            return None
        if subject.reason_not_to_send(script, vector.features):
            return None
        if subject.engine.history and (entry.id == LEAK or LEAK in self._baseline.entries):
            subject.engine.stop()
        transcript = subject.engine.ask_one_by_one(vector.requests)
        self._own_cases[key_of(vector)] = transcript
        trial = subject.judge.judge_afresh(transcript)
        if entry.id.startswith("vector/"):
            trial.judgement.mismatch = first_mismatch(vector, transcript)
        return trial

    @property
    def knows_the_invariants(self) -> bool:
        """Format 1 does not say which a fault breaks, so its triggers are only steered round."""
        return self._baseline.format > 1

    def transcript_of(self, vector: Vector) -> Transcript | None:
        """An entry's own case is not sent twice: it may cost a timeout."""
        return self._own_cases.get(key_of(vector)) if self._own_cases else None

    def entries_met(self, trial: Trial, vector: Vector | None) -> list[str]:
        """Those that could account for this failure."""
        own = [
            id
            for id, entry in self.standing.items()
            if vector and entry.vector and entry.vector.requests == vector.requests
        ]
        triggering = self._subject.triggers_in(trial.failing_requests)
        met = [name for _, names in triggering for name in names if name in self.standing]
        return list(dict.fromkeys(own or met))

    def finding_for(self, id: str, trial: Trial) -> Finding:
        """A known fault, as its own case shows it if that could be sent."""
        if id not in self._findings:
            self._findings[id] = replace(write_up(trial), id=id)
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

    def change_in(self, vector: Vector, trial: Trial, id: str) -> Finding | None:
        """A vector that passed when the baseline was written, or that now fails differently."""
        recorded = self._baseline.answers.get(key_of(vector))
        index = trial.mismatch.index
        if recorded is None or index < recorded["step"] - 1:
            if not trial.judgement.conclusive:
                return None
            note = f"It got this reply to {vector.id} right when the baseline was written."
            return write_up(trial, note, f"{id}/changed")
        changed = first_change(recorded, trial.transcript)
        if changed is None:
            return None
        replies = recorded["replies"][changed - recorded["step"] + 1 :]
        note = f"The baseline records another answer to step {changed + 1} of {vector.id}"
        note += f": {_described(replies[0])}." if replies else "."
        if changed > index and changed < len(exchanges(trial.transcript)):
            trial = _failing_at(trial, changed, "changed", "a reply differs from the baseline's")
        return write_up(trial, note, f"{id}/changed")

    def broken_invariant(self, trial: Trial, id: str) -> Finding | None:
        subject = self._subject
        violation = unexcused_violation(subject, trial)
        if violation is None:
            return None
        invariant, best = violation.invariant, (trial, violation)
        if f"{id}/{invariant}" in self._findings:
            return self._findings[f"{id}/{invariant}"]
        untriggered = subject.bounds.with_triggers({})

        def check(requests: list[Request]) -> Requests | None:
            nonlocal best
            if not untriggered.admit(requests, subject.judge.readings_for(requests)):
                return None
            tried = subject.trial(requests)
            again = unexcused_violation(subject, tried) if tried.failed else None
            if again is None or again.invariant != invariant:
                return None
            best = tried, again
            return requests[: again.step + 1]

        if invariant != "hang":
            Shrinker(trial.transcript.requests[: violation.step + 1], check).shrink()
        trial, violation = best
        if violation.step > trial.mismatch.index:
            trial = _failing_at(trial, violation.step, IMPOSSIBLE, violation.text)
        note = (
            f"It meets the trigger of {id}, but that entry does not excuse this: {violation.text}."
        )
        self._findings[f"{id}/{invariant}"] = write_up(trial, note, f"{id}/{invariant}")
        return self._findings[f"{id}/{invariant}"]


def _failing_at(trial: Trial, index: int, aspect: str, summary: str) -> Trial:
    mismatch = Mismatch(index, Difference(aspect, summary), Answer({}, []))
    return Trial(trial.transcript, replace(trial.judgement, mismatch=mismatch))


def _described(recorded: Any) -> str:
    """The file may have been edited."""
    try:
        return str(recorded.get("breakdown") or "; ".join(describe_reply(recorded)))
    except (KeyError, TypeError, AttributeError):
        return "one that cannot be read"
