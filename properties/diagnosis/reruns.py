"""Putting a failing case to the engine again: to confirm it, to look closer, and to shrink it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from itayose.adapters.engine import Engine, Transcript
from itayose.properties.judging import BREAKDOWNS, Judge, Trial
from itayose.properties.scenarios import Bounds

from .finding import Finding
from .finding_id import id_of
from .shrinker import Shrinker
from .simpler_cases import Requests

WORK_OF_A_RESTART = 3_000
FRESH_REPEATS = 6
QUICK_REPEATS = 20


@dataclass(frozen=True)
class Reruns:
    engine: Engine
    judge: Judge
    bounds: Bounds
    known: Mapping[str, Finding]
    """The faults found so far."""
    judging: Callable[[Transcript], Trial] | None = None
    """In place of the judge's usual way."""

    def trial(self, requests: Requests, fresh: bool = False, timeout: float | None = None) -> Trial:
        """With `fresh`, on a newly started engine and one request at a time."""
        if fresh:
            self.engine.stop()
        ask = self.engine.ask_one_by_one if fresh else self.engine.ask
        return (self.judging or self.judge.judge)(ask(requests, timeout))

    def confirm(self, trial: Trial) -> Trial | None:
        """It must fail in the same way every time, on a fresh engine and with the full timeout."""
        again = self.trial(trial.failing_requests, fresh=True)
        if again.outcome != trial.outcome:
            return None
        if trial.aspect not in BREAKDOWNS and trial.mismatch.index < 50:
            if not self._repeats(trial, QUICK_REPEATS, fresh=False):
                return None
        return replace(trial, transcript=again.transcript, judgement=again.judgement)

    def fails_on_every_fresh_start(self, trial: Trial) -> bool:
        return self._repeats(trial, 1 if trial.aspect == "hang" else FRESH_REPEATS, fresh=True)

    def _repeats(self, trial: Trial, times: int, fresh: bool) -> bool:
        outcomes = (self.trial(trial.failing_requests, fresh).outcome for _ in range(times))
        return all(outcome == trial.outcome for outcome in outcomes)

    def localise(self, trial: Trial) -> Trial:
        """Look at the book after every request, to find where the engine first went astray."""
        requests = trial.failing_requests
        if (
            "book" not in self.bounds.features
            or trial.transcript.breakdown
            or trial.aspect in BREAKDOWNS
            or not 2 < len(requests) <= 300
        ):
            return trial
        watched: Requests = []
        for request in requests:
            watched.append(request)
            if request["op"] in ("new", "cancel", "amend"):
                watched.append({"op": "book", "symbol": request["symbol"]})
        if self.bounds.triggers and not self.may_send(watched):
            return trial
        closer = self.trial(watched)
        is_decided = closer.failed and closer.judgement.conclusive
        return closer if is_decided and closer.aspect not in BREAKDOWNS else trial

    def shrink(self, trial: Trial, timeout: float | None = None, fresh: bool = False) -> Trial:
        best = trial
        fresh = fresh or trial.aspect == "extra-reply"

        def check(candidate: Requests) -> Requests | None:
            nonlocal best
            if not self.may_send(candidate):
                return None
            tried = self.trial(candidate, fresh, timeout)
            shrinker.charge(WORK_OF_A_RESTART if fresh or tried.transcript.breakdown else 0)
            if _fails_early(tried) and tried.transcript.breakdown and not fresh:
                tried = self.trial(candidate, True, timeout)
            if not (tried.failed and tried.judgement.conclusive) or tried.aspect != best.aspect:
                return None
            # An earlier failure may be another fault: follow it only while none is known.
            if _fails_early(tried) and self.known and id_of(tried) != id_of(best):
                return None
            best = tried
            return tried.failing_requests

        shrinker = Shrinker(trial.failing_requests, check)
        shrinker.shrink(integer_ids="integer-ids" in self.bounds.features)
        return replace(best, is_plainest=not shrinker.was_cut_short)

    def shrink_afresh(self, trial: Trial, timeout: float | None = None) -> Trial:
        """To a case that fails under every permitted reading, whatever has been learnt."""
        return replace(self, judging=self.judge.judge_afresh).shrink(trial, timeout)

    def may_send(self, requests: Requests) -> bool:
        return self.bounds.admit(requests, self.judge.readings_for(requests))


def _fails_early(trial: Trial) -> bool:
    return trial.failed and trial.mismatch.index < len(trial.transcript.requests) - 1
