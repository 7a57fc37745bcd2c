"""From a scenario that went wrong to a finding: confirm it, shrink it, and name the rule."""

import time
from collections.abc import Callable
from dataclasses import dataclass

from itayose.adapters.engine import Engine, Transcript
from itayose.oracle.fields import BadRequest

from .blame import BREAKDOWNS, rules_to_blame
from .finding import Finding, finding_id
from .judge import Exchange, Judgement, Mismatch, exchanges, for_rulebook
from .readings import Readings
from .script import Script
from .shrink import Requests, Shrinker
from .write_up import rulebook_of, write_up

SECONDS_TO_SHRINK = 8.0
SHORT_TIMEOUT = 0.25
"""Used while shrinking a hang. The result is then confirmed with the full timeout."""
FRESH_REPEATS = 6
QUICK_REPEATS = 20


@dataclass(frozen=True)
class Trial:
    transcript: Transcript
    judgement: Judgement

    @property
    def mismatch(self) -> Mismatch:
        assert self.judgement.mismatch is not None
        return self.judgement.mismatch

    @property
    def failed(self) -> bool:
        return self.judgement.mismatch is not None

    @property
    def aspect(self) -> str:
        return self.mismatch.difference.aspect

    @property
    def failing_requests(self) -> Requests:
        return self.transcript.requests[: self.mismatch.index + 1]

    @property
    def outcome(self) -> object:
        return (self.mismatch.index, self.aspect) if self.failed else None

    def script(self) -> Script:
        requests = self.failing_requests
        rulebook = rulebook_of(requests)
        return Script.of(requests, rulebook, for_rulebook(self.judgement.consulted, rulebook))

    def rules(self) -> list[str]:
        return rules_to_blame(self.script(), self.aspect)

    def id(self) -> str:
        return finding_id(self.rules()[0], self.aspect, self.failing_requests)

    def without_culprit(self) -> Script | None:
        """The whole scenario, less the last request that acted on the market before it failed."""
        requests = self.transcript.requests
        looks = ("book", "board")
        at = max(i for i, r in enumerate(self.failing_requests) if r["op"] not in looks)
        rest = requests[:at] + requests[at + 1 :]
        try:
            return Script.of(rest, rulebook_of(requests), {}) if rest else None
        except BadRequest:
            return None


class Investigator:
    def __init__(self, engine: Engine, readings: Readings) -> None:
        self._engine, self._readings = engine, readings
        self._judge: Callable[[list[Exchange]], Judgement] = readings.judge
        self.findings: dict[str, Finding] = {}
        self._by_symptom: dict[tuple[str, str], Finding] = {}
        self._started = time.monotonic()
        self.seconds_on_repeats = self.seconds_on_new_faults = 0.0

    def trial(self, requests: Requests, fresh: bool = False, timeout: float | None = None) -> Trial:
        """With `fresh`, on a newly started engine and one request at a time."""
        if fresh:
            self._engine.stop()
        ask = self._engine.ask_one_by_one if fresh else self._engine.ask
        transcript = ask(requests, timeout)
        return Trial(transcript, self._judge(exchanges(transcript)))

    def investigate(self, failed: Trial, history: list[Requests]) -> Finding | None:
        """`history` is what this run of the engine was sent before. None means no failure after
        all: some permitted reading that the first search did not reach may explain it."""
        started, known = time.monotonic(), len(self.findings)
        symptom = (failed.rules()[0], failed.aspect)
        seen = self._by_symptom.get(symptom)
        # A repeat is shrunk too, as it may be a new fault, but not at the cost of the whole run.
        spare = 2 + (started - self._started - self.seconds_on_new_faults) / 2
        if seen and (self.seconds_on_repeats > spare or seen.rules[0].startswith("protocol.")):
            return seen
        finding = self._diagnose(failed, history, is_repeat=seen is not None)
        if finding:
            finding = self._by_symptom[symptom] = self.findings.setdefault(finding.id, finding)
        if len(self.findings) > known:
            self.seconds_on_new_faults += time.monotonic() - started
        else:
            self.seconds_on_repeats += time.monotonic() - started
        return finding

    def as_it_stands(self, failed: Trial) -> Finding | None:
        """Unshrunk, for when the engine cannot be asked any more."""
        symptom = (failed.rules()[0], failed.aspect)
        verdict = self._readings.judge_afresh(exchanges(failed.transcript))
        if symptom in self._by_symptom or not (verdict.mismatch and verdict.conclusive):
            return self._by_symptom.get(symptom)
        note = "The run ended before this case could be shrunk."
        return write_up(failed.transcript, failed.judgement, failed.id(), failed.rules(), note)

    def _diagnose(self, failed: Trial, history: list[Requests], is_repeat: bool) -> Finding | None:
        ending = failed.transcript.breakdown
        timeout = (
            min(self._engine.timeout, SHORT_TIMEOUT) if ending and ending.kind == "hang" else None
        )
        # A missing or extra reply puts all the later ones out of step, so look at them all again.
        requests = failed.transcript.requests if ending else failed.failing_requests
        first = self.trial(requests, fresh=not is_repeat or ending is not None, timeout=timeout)
        if not first.failed:
            return self._unsteady(failed, history, timeout)
        small = self._shrink(self._localise(first), timeout)
        if small.id() in self.findings:
            return self.findings[small.id()]
        if confirmed := self._confirm(small):
            return self._self_contained(confirmed)
        if confirmed := self._confirm(first):
            # Earlier attempts, or the short timeout, misled the shrinker.
            return self._self_contained(self._shrink(confirmed, None, fresh=True))
        return self._unsteady(failed, history, timeout)

    def _confirm(self, trial: Trial) -> Trial | None:
        """It must fail in the same way every time, on a fresh engine and with the full timeout."""
        again = self.trial(trial.failing_requests, fresh=True)
        if again.outcome != trial.outcome:
            return None
        if trial.aspect not in BREAKDOWNS and trial.mismatch.index < 50:
            if any(
                self.trial(trial.failing_requests).outcome != trial.outcome
                for _ in range(QUICK_REPEATS)
            ):
                return None
        return again

    def _localise(self, trial: Trial) -> Trial:
        """Look at the book after every request, to find where the engine first went astray."""
        requests = trial.failing_requests
        if (
            "book" not in self._engine.hello.features
            or trial.aspect in BREAKDOWNS
            or len(requests) > 300
        ):
            return trial
        watched = []
        for request in requests:
            watched.append(request)
            if request["op"] in ("new", "cancel", "amend"):
                watched.append({"op": "book", "symbol": request["symbol"]})
        closer = self.trial(watched)
        return closer if closer.failed and closer.aspect not in BREAKDOWNS else trial

    def _shrink(self, trial: Trial, timeout: float | None, fresh: bool = False) -> Trial:
        best, features = trial, self._engine.hello.features
        fresh = fresh or trial.aspect == "extra-reply"

        def check(candidate: Requests) -> Requests | None:
            nonlocal best
            try:
                script = Script.of(candidate, rulebook_of(candidate), {})
            except BadRequest:
                return None
            if not script.is_fair_to(features):
                return None
            tried = self.trial(candidate, fresh, timeout)
            if (
                tried.failed
                and tried.transcript.breakdown
                and not fresh
                and tried.mismatch.index < len(candidate) - 1
            ):
                tried = self.trial(candidate, True, timeout)
            if not (tried.failed and tried.judgement.conclusive) or tried.aspect != best.aspect:
                return None
            # An earlier failure may be another fault: follow it only while none is known.
            if (
                tried.mismatch.index < len(candidate) - 1
                and self.findings
                and tried.id() != best.id()
            ):
                return None
            best = tried
            return tried.failing_requests

        Shrinker(trial.failing_requests, check, SECONDS_TO_SHRINK).shrink()
        return best

    def _self_contained(self, trial: Trial) -> Finding | None:
        """A reply that some permitted reading allows is wrong only beside the replies that ruled
        that reading out, so those join the case."""
        readings, requests, points = self._readings, trial.failing_requests, []
        while not (verdict := readings.judge_afresh(exchanges(trial.transcript))).mismatch:
            ruled_out = [pair for pair in verdict.consulted.items() if pair in readings.witnesses]
            unused = [pair for pair in ruled_out if pair not in points]
            if not unused:
                return None
            points.append(unused[-1])
            requests = readings.witnesses[unused[-1]] + requests
            trial = self.trial(requests, fresh=True)
        if not verdict.conclusive:
            return None
        if not points:
            return write_up(trial.transcript, trial.judgement, trial.id(), trial.rules())
        trial = Trial(trial.transcript, verdict)
        # A fault that is already known can pass for a reading in one case and not in the next.
        for known in self.findings.values():
            if known.rules[:1] and known.rules[0] in trial.rules():
                return known
        self._judge = readings.judge_afresh
        try:
            trial = self._shrink(trial, None)
        finally:
            self._judge = readings.judge
        names = ", ".join(dict.fromkeys(key.partition(":")[2] for key, _ in points))
        note = f"No one reading of {names} explains all of these replies."
        return write_up(trial.transcript, trial.judgement, trial.id(), trial.rules(), note)

    def _unsteady(
        self, failed: Trial, history: list[Requests], timeout: float | None
    ) -> Finding | None:
        """It does not always fail by itself: state leaks from earlier scenarios, or it is flaky."""
        earlier = [request for scenario in history for request in scenario]
        for before in (history[-1:], [earlier]) if history else ():
            whole = [*before[0], *failed.failing_requests]
            first, second = (self.trial(whole, True, timeout) for _ in range(2))
            if first.failed and first.outcome == second.outcome:
                small = self._shrink(first, timeout, fresh=True)
                if not self._confirm_fresh(small):
                    continue
                scenarios = sum(r["op"] in ("reset", "auction") for r in small.failing_requests)
                if small.aspect == "extra-reply" or scenarios == 1:
                    return self._self_contained(small)
                note = (
                    "The last scenario passes by itself: state leaks into it from the one before."
                )
                return write_up(
                    small.transcript,
                    small.judgement,
                    "protocol.reset/leak",
                    ["protocol.reset"],
                    note,
                )
        note = "The engine is flaky: the same requests did not always get this reply."
        rules = ["protocol.repeatable"]
        return write_up(
            failed.transcript, failed.judgement, "protocol.repeatable/flaky", rules, note
        )

    def _confirm_fresh(self, trial: Trial) -> bool:
        repeats = 1 if trial.aspect == "hang" else FRESH_REPEATS
        return all(
            self.trial(trial.failing_requests, fresh=True).outcome == trial.outcome
            for _ in range(repeats)
        )
