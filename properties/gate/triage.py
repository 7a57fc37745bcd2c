"""What becomes of a checked run: it is counted, excused by the baseline, or diagnosed."""

from collections.abc import Callable
from contextlib import suppress

from itayose.adapters.engine import EngineGone
from itayose.adapters.interrupts import Interrupted
from itayose.properties.diagnosis import Diagnoser, Finding, Undecided
from itayose.properties.judging import CheckedRun
from itayose.vectors.vector import Vector

from .baselines.file import Baseline
from .baselines.known_failures import KnownFailures
from .engine_under_test import EngineUnderTest
from .failure_budget import FailureBudget, Stop
from .outcome import Outcome


class Triage:
    def __init__(
        self,
        under_test: EngineUnderTest,
        baseline: Baseline,
        fail_fast: bool,
        on_finding: Callable[[Finding], object],
    ) -> None:
        self.under_test, self._fail_fast, self._on_finding = under_test, fail_fast, on_finding
        self.excuses = KnownFailures(baseline, under_test)
        self._pinned = baseline.pins.shown if baseline.pins else {}
        self.has_failed = self._has_begun = False
        self._diagnoser = Diagnoser(under_test.engine, under_test.judge, under_test.constraints)
        self._failure_budget = FailureBudget(under_test)

    @property
    def seconds_shrinking(self) -> float:
        """Spent on faults when they were first found."""
        return self._diagnoser.seconds_on_new_faults

    def begin(self, outcome: Outcome) -> None:
        """Before the first case, find out which entries of the baseline still stand."""
        if not self._has_begun:
            self._has_begun = True
            self.excuses.try_own_cases()
            outcome.fixed = self.excuses.fixed

    def check(self, checked: CheckedRun, outcome: Outcome, vector: Vector | None = None) -> bool:
        """Whether it failed."""
        judgement = checked.judgement
        fired: dict[str, int] = judgement.fired.get(outcome.rulebook, {})
        outcome.count(judgement.checked.total() + checked.failed, judgement.orders.total(), fired)
        if not checked.failed:
            return False
        if met := self.excuses.entries_met(checked, vector):
            self._check_triggered(checked, met, vector, outcome)
            return True
        shrinking = self.seconds_shrinking
        try:
            finding = self._diagnoser.diagnose(checked, self.under_test.history)
        except Undecided:
            outcome.undecided += 1
            return True
        except (Interrupted, EngineGone):
            if finding := self._diagnoser.as_it_stands(checked):
                with suppress(Stop):
                    self.note(finding, outcome)
            raise
        outcome.seconds_shrinking += self.seconds_shrinking - shrinking
        is_a_repeat = self.seconds_shrinking == shrinking
        if finding and vector and is_a_repeat and self._is_right_by_itself(checked):
            return False
        if finding:
            self.note(finding, outcome, broke_down=checked.transcript.engine_failure is not None)
            if self.under_test.passes_over(finding.id):
                self.check(self.under_test.checked_run_of(checked.transcript), outcome)
        return finding is not None

    def _is_right_by_itself(self, checked: CheckedRun) -> bool:
        """A fault can pass for a reading, which then rules out replies that are right."""
        return not self.under_test.judge.judge_afresh(checked.transcript, most_tries=60).failed

    def check_known_failing(self, checked: CheckedRun, outcome: Outcome) -> None:
        """All but its last request has been judged already."""
        if met := self.excuses.entries_met(checked, None):
            self._excuse(checked, met, self.excuses.broken_invariant(checked, met[0]), outcome)

    def listen_for_more(self, outcome: Outcome, wait: float) -> None:
        """A reply too many at the very end has no later request to be mistaken for."""
        engine = self.under_test.engine
        if engine.has_more_to_say(wait):
            self.check(self.under_test.checked(engine.history[-1]), outcome)

    def note(self, finding: Finding, outcome: Outcome, broke_down: bool = False) -> None:
        self.under_test.restarts_each_scenario |= "protocol.reset" in finding.rules
        is_known = self.excuses.excuses_by_id(finding)
        if is_known:
            outcome.add_known(finding)
        else:
            self.report(finding, outcome)
        if broke_down:
            self._failure_budget.sit_through(finding, is_known)
        if not is_known:
            self.stop_if_failing_fast()

    def report(self, finding: Finding, outcome: Outcome) -> None:
        if all(finding.id != found.id for found in outcome.findings):
            self.has_failed = True
            for point in (reading.partition("=")[0] for reading in finding.right_with):
                if pinned := self._pinned.get(f"{finding.vector['rulebook']}:{point}"):
                    finding.pinned[point] = f"{point}={'|'.join(pinned)}"
            outcome.findings.append(finding)
            self._on_finding(finding)

    def stop_if_failing_fast(self) -> None:
        if self._fail_fast:
            raise Stop("--fail-fast was given")

    def _check_triggered(
        self, checked: CheckedRun, met: list[str], vector: Vector | None, outcome: Outcome
    ) -> None:
        """It failed at or after a triggering request. All else in it is judged in full."""
        under_test, excuses = self.under_test, self.excuses
        if vector and excuses.has_seen(vector):
            unexcused = excuses.change_in(vector, checked, met[0])
            if unexcused is None:
                self._excuse(checked, met, None, outcome)
                return
        else:
            unexcused = excuses.broken_invariant(checked, met[0])
        requests, before = checked.transcript.requests, len(outcome.findings)
        rest = under_test.constraints.without_triggers(
            requests, under_test.judge.readings_for(requests)
        )
        if rest and rest != requests:
            self.check(under_test.checked(rest), outcome)
        if len(outcome.findings) == before or outcome.kind == "fuzz":
            self._excuse(checked, met, unexcused, outcome)

    def _excuse(
        self, checked: CheckedRun, met: list[str], unexcused: Finding | None, outcome: Outcome
    ) -> None:
        if unexcused:
            self.note(unexcused, outcome)
        else:
            for id in met:
                outcome.add_known(self.excuses.finding_for(id, checked))
