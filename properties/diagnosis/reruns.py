"""Putting a failing case to the engine again: to confirm it, to look closer, and to shrink it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from itayose.adapters.engine import KILL, Engine, Transcript
from itayose.properties.judging import ENGINE_FAILURES, CheckedRun, Judge
from itayose.properties.scenarios import SendConstraints

from .finding import Finding
from .finding_id import id_of
from .shrink_passes import Requests
from .shrinker import Shrinker

WORK_OF_A_RESTART = 3_000
WORK_OF_A_KILL = 1_500
FRESH_REPEATS = 6
QUICK_REPEATS = 20


@dataclass(frozen=True)
class Reruns:
    engine: Engine
    judge: Judge
    constraints: SendConstraints
    known: Mapping[str, Finding]
    """The faults found so far."""
    judging: Callable[[Transcript], CheckedRun] | None = None
    """In place of the judge's usual way."""

    def checked(
        self, requests: Requests, fresh: bool = False, timeout: float | None = None
    ) -> CheckedRun:
        """With `fresh`, on a newly started engine and one request at a time."""
        if fresh:
            self.engine.stop()
        ask = self.engine.ask_one_by_one if fresh else self.engine.ask
        return (self.judging or self.judge.judge)(ask(requests, timeout))

    def confirm(self, checked: CheckedRun) -> CheckedRun | None:
        """It must fail in the same way every time, on a fresh engine and with the full timeout."""
        again = self.checked(checked.failing_requests, fresh=True)
        if again.outcome != checked.outcome:
            return None
        if checked.aspect not in ENGINE_FAILURES and checked.mismatch.index < 50:
            times = 1 if KILL in checked.failing_requests else QUICK_REPEATS
            if not self._repeats(checked, times, fresh=False):
                return None
        return replace(checked, transcript=again.transcript, judgement=again.judgement)

    def fails_on_every_fresh_start(self, checked: CheckedRun) -> bool:
        return self._repeats(checked, 1 if checked.aspect == "hang" else FRESH_REPEATS, fresh=True)

    def _repeats(self, checked: CheckedRun, times: int, fresh: bool) -> bool:
        outcomes = (self.checked(checked.failing_requests, fresh).outcome for _ in range(times))
        return all(outcome == checked.outcome for outcome in outcomes)

    def localise(self, checked: CheckedRun) -> CheckedRun:
        """Look at the book after every request, to find where the engine first went astray."""
        requests = checked.failing_requests
        if (
            "book" not in self.constraints.features
            or checked.transcript.engine_failure
            or checked.aspect in ENGINE_FAILURES
            or not 2 < len(requests) <= 300
        ):
            return checked
        watched: Requests = []
        for request in requests:
            watched.append(request)
            if request["op"] in ("new", "cancel", "amend"):
                watched.append({"op": "book", "symbol": request["symbol"]})
        if self.constraints.triggers and not self.may_send(watched):
            return checked
        closer = self.checked(watched)
        is_decided = closer.failed and closer.judgement.conclusive
        return closer if is_decided and closer.aspect not in ENGINE_FAILURES else checked

    def shrink(
        self, checked: CheckedRun, timeout: float | None = None, fresh: bool = False
    ) -> CheckedRun:
        best = checked
        fresh = fresh or checked.aspect == "extra-reply"

        def check(candidate: Requests) -> Requests | None:
            nonlocal best
            if not self.may_send(candidate):
                return None
            tried = self.checked(candidate, fresh, timeout)
            shrinker.charge(WORK_OF_A_RESTART if fresh or tried.transcript.engine_failure else 0)
            shrinker.charge(WORK_OF_A_KILL * candidate.count(KILL))
            if _fails_early(tried) and tried.transcript.engine_failure and not fresh:
                tried = self.checked(candidate, True, timeout)
            if not (tried.failed and tried.judgement.conclusive) or tried.aspect != best.aspect:
                return None
            # An earlier failure may be another fault: follow it only while none is known.
            if _fails_early(tried) and self.known and id_of(tried) != id_of(best):
                return None
            best = tried
            return tried.failing_requests

        shrinker = Shrinker(checked.failing_requests, check)
        shrinker.shrink(integer_ids="integer-ids" in self.constraints.features)
        return replace(best, is_plainest=not shrinker.was_cut_short)

    def shrink_afresh(self, checked: CheckedRun, timeout: float | None = None) -> CheckedRun:
        """To a case that fails under every permitted reading, whatever has been learnt."""
        return replace(self, judging=self.judge.judge_afresh).shrink(checked, timeout)

    def may_send(self, requests: Requests) -> bool:
        return self.constraints.admit(requests, self.judge.readings_for(requests))


def _fails_early(checked: CheckedRun) -> bool:
    return checked.failed and checked.mismatch.index < len(checked.transcript.requests) - 1
