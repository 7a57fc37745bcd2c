"""The one way into diagnosis: confirm a failure, shrink it, and name its rule."""

import time
from dataclasses import replace
from functools import partial

from itayose.adapters.engine import Engine
from itayose.properties.judging import CheckedRun, Judge
from itayose.properties.scenarios import SendConstraints
from itayose.protocol.features import FEEDS

from .finding import Finding
from .finding_from_run import write_up
from .finding_id import id_of
from .hints import drop_refuted_hints
from .leaks_and_flakiness import leak_or_flakiness
from .mixed_readings import needs_a_witness, self_contained
from .operational import at_its_plainest, with_its_cause
from .repeated_faults import Repeats, symptom_of
from .reruns import Reruns
from .root_cause import root_cause
from .same_fault import known_cause_of
from .shrink_passes import Requests
from .undecided_readings import decide
from .vector_runs import VectorRuns

SHORT_TIMEOUT = 0.25
"""Used while shrinking a hang. The result is then confirmed with the full timeout."""


class Diagnoser:
    def __init__(self, engine: Engine, judge: Judge, constraints: SendConstraints) -> None:
        self._findings: dict[str, Finding] = {}
        self._reruns = Reruns(engine, judge, constraints, self._findings)
        self._repeats, self._vector_runs = Repeats(), VectorRuns(self._reruns)

    @property
    def seconds_on_new_faults(self) -> float:
        return self._repeats.seconds_on_new_faults

    def diagnose(self, failed: CheckedRun, history: list[Requests]) -> Finding | None:
        """`history` is what this run of the engine was sent before. None means no failure after
        all: some permitted reading that the first search did not reach explains it.

        Raises `Undecided` if that can be neither shown nor ruled out.
        """
        decided = failed if failed.judgement.conclusive else decide(self._reruns, failed)
        if decided is None:
            return None
        repeats, started, known = self._repeats, time.monotonic(), len(self._findings)
        decided = at_its_plainest(self._reruns, decided)
        closer = self._reruns.localise(decided) if self._findings else decided
        symptom = symptom_of(closer)
        finding = repeats.recognise(closer, symptom) or self._confirm_and_shrink(closer, history)
        finding = repeats.by_symptom[symptom] = self._findings.setdefault(finding.id, finding)
        if len(self._findings) > known:
            right_replies = partial(self._vector_runs.right_replies, closer.scenario.rulebook)
            drop_refuted_hints(finding, self._reruns.judge.permitted, right_replies)
            repeats.seconds_on_new_faults += time.monotonic() - started
        else:
            repeats.seconds_on_repeats += time.monotonic() - started
        return finding

    def as_it_stands(self, failed: CheckedRun) -> Finding | None:
        """Unshrunk, for when the engine cannot be asked any more."""
        if any(finding.aspect == failed.aspect for finding in self._findings.values()):
            return None
        afresh = self._reruns.judge.judge_afresh(failed.transcript)
        if not (afresh.failed and afresh.judgement.conclusive):
            return None
        unshrunk = replace(failed, is_plainest=False)
        return write_up(unshrunk, "The run ended before this case could be shrunk.")

    def _confirm_and_shrink(self, failed: CheckedRun, history: list[Requests]) -> Finding:
        reruns, ending = self._reruns, failed.transcript.engine_failure
        hangs = ending is not None and ending.kind == "hang"
        timeout = min(reruns.engine.timeout, SHORT_TIMEOUT) if hangs else None
        first = failed
        if ending or not self._findings:
            # A missing or extra reply puts the later ones out of step, so take them one by one.
            requests = failed.transcript.requests if ending else failed.failing_requests
            first = reruns.checked(requests, fresh=True, timeout=timeout)
            if not first.failed:
                return leak_or_flakiness(reruns, failed, history, timeout)
            first = reruns.localise(first)
        small = with_its_cause(self._smallest(first, timeout))
        if known := self._findings.get(id_of(small)):
            return known
        if not (small.cause or small.aspect in FEEDS):
            small = root_cause(reruns, small)
            if known := known_cause_of(small, self._findings.values()):
                return known
        if confirmed := reruns.confirm(small):
            return self_contained(reruns, confirmed)
        if confirmed := reruns.confirm(first):
            # Earlier attempts, or the short timeout, misled the shrinker.
            return self_contained(reruns, with_its_cause(reruns.shrink(confirmed, fresh=True)))
        return leak_or_flakiness(reruns, failed, history, timeout)

    def _smallest(self, checked: CheckedRun, timeout: float | None) -> CheckedRun:
        reruns = self._reruns
        small = reruns.shrink(checked, timeout)
        if (closer := reruns.localise(at_its_plainest(reruns, small))).aspect != small.aspect:
            small = reruns.shrink(closer, timeout)
        if needs_a_witness(reruns, small) and not needs_a_witness(reruns, checked):
            # Shrinking went too far: it left a case that another reading would excuse.
            return reruns.shrink_afresh(checked, timeout)
        return small
