"""Running cases against one engine. The command line and the pytest plugin both come here."""

import time
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from itayose.adapters.engine import LAST_WORD, Engine, EngineGone, Transcript
from itayose.adapters.in_process import Factory
from itayose.adapters.interrupts import Interrupted
from itayose.adapters.recording import Recorder
from itayose.adapters.spec import opener
from itayose.oracle.tape import Message
from itayose.properties.expectations import disagreement, first_mismatch
from itayose.properties.finding import Finding
from itayose.properties.invariants import violations
from itayose.properties.investigate import Investigator
from itayose.properties.judge import exchanges, for_rulebook, qualified
from itayose.properties.readings import Readings, known_to_us, permitted_by
from itayose.properties.script import Script
from itayose.properties.trial import Trial
from itayose.properties.write_up import write_up_vector
from itayose.vectors.library import collection
from itayose.vectors.vector import Vector

from .baseline import Baseline
from .options import Options
from .outcome import INTERRUPTED, Outcome
from .plan import Case, Fuzzing, reason_to_skip, seconds_for

DETOURS = 6
"""How many failing requests are stepped round in one scenario, to check the rest of it."""
INVARIANTS_EVERY = 16
"""Replies that agree with the oracle can break an invariant only if the oracle is wrong."""
PATIENCE = {"hang": 1, "avoided hang": 3, "extra-reply": 1, "crash": 30, "malformed": 30}
"""How many breakdowns of each kind are sat through. Each costs a timeout or a restart."""


class Stop(Exception):
    """The verdict is settled, and going on would be slow or is not wanted."""


class Checker:
    def __init__(
        self, options: Options, baseline: Baseline, factory: Factory | None = None
    ) -> None:
        self._options, self._baseline = options, baseline
        permitted_by(options.readings)
        open_link = opener(factory or options.engine, options.timeout)
        record = options.record
        self._recorder = Recorder(Path(record), record.endswith(".gz")) if record else None
        self._engine = Engine(open_link, options.timeout, self._recorder)
        self.hello = self._engine.hello
        try:
            declared = {**known_to_us(self.hello.readings), **options.readings}
            self.readings = Readings(declared, self.hello.features)
        except BaseException:
            self.close()
            raise
        self._avoid: set[str] = set()
        self._investigator = Investigator(self._engine, self.readings, self._avoid)
        self._steering: dict[str, dict[str, str]] = {}
        self._breakdowns: Counter[str] = Counter()
        self._restart_each_scenario = False
        self._overrun = 0.0
        self._history: list[list[Message]] = []
        self.on_finding: Callable[[Finding], object] = lambda finding: None

    @property
    def seconds_shrinking(self) -> float:
        """Spent on faults when they were first found. It is extra to the fuzzing budget."""
        return self._investigator.seconds_on_new_faults

    def close(self) -> None:
        self._engine.stop(politely=True)
        if self._recorder:
            self._recorder.close()

    def run(self, case: Case) -> Outcome:
        started = time.monotonic()
        outcome = Outcome(case.id, case.rulebook, "vector" if isinstance(case, Vector) else "fuzz")
        outcome.skipped = reason_to_skip(case, self.hello)
        try:
            if isinstance(case, Vector) and not outcome.skipped:
                self._run_vector(case, outcome)
            elif isinstance(case, Fuzzing) and not outcome.skipped:
                self._fuzz(case, outcome)
        except Interrupted:
            outcome.stopped = INTERRUPTED
        except (Stop, EngineGone) as reason:
            outcome.stopped = str(reason)
        outcome.seconds = time.monotonic() - started
        self._baseline.note(outcome)
        if outcome.requests:
            outcome.readings = self.readings.narrowed(case.rulebook)
        return outcome

    def _probe(self, rulebook: str, outcome: Outcome) -> dict[str, str]:
        """Find out once which readings the engine follows, to steer scenarios by them."""
        if rulebook not in self._steering:
            for vector in collection("probes"):
                if vector.rulebook == rulebook and not reason_to_skip(vector, self.hello):
                    if self._would_hang(vector.requests, rulebook):
                        continue
                    trial = self._judge(self._ask(vector.requests))
                    if trial.transcript.breakdown:
                        self._check(trial, outcome)
            self._steering[rulebook] = for_rulebook(self.readings.likeliest, rulebook)
        return self._steering[rulebook]

    def _would_hang(self, requests: list[Message], rulebook: str) -> bool:
        if not self._avoid:
            return False
        return not self._avoid.isdisjoint(Script.of(requests, rulebook, {}).fired())

    def _ask(self, requests: list[Message]) -> Transcript:
        self._begin(requests)
        return self._engine.finish(requests)

    def _begin(self, requests: list[Message]) -> None:
        if self._restart_each_scenario:
            self._engine.stop()
        self._history = list(self._engine.history)
        self._engine.begin(requests)

    def _judge(self, transcript: Transcript) -> Trial:
        stream = exchanges(transcript)
        judgement = self.readings.judge(stream)
        if judgement.mismatch is None:
            self.readings.learn(stream, judgement)
        return Trial(transcript, judgement)

    def _run_vector(self, vector: Vector, outcome: Outcome) -> None:
        """Where the oracle agrees with a vector, it also knows what else is permitted."""
        script = Script.of(vector.requests, vector.rulebook, vector.readings)
        outcome.skipped = reason_to_skip(
            replace(vector, features=tuple(script.features())), self.hello
        )
        if not outcome.skipped and self._avoid & script.fired().keys():
            outcome.skipped = "it would meet a hang that has already been found"
        if outcome.skipped:
            return
        transcript = self._ask(vector.requests)
        outcome.scenarios = 1
        if disagreement(vector, script) is None:
            self._check(self._judge(transcript), outcome)
        elif mismatch := first_mismatch(vector, transcript):
            self._note(write_up_vector(vector, transcript, mismatch), outcome)
        else:
            outcome.count(sum(step.expect is not None for step in vector.steps), {})
        self._listen_for_more(outcome, LAST_WORD if vector.origin == "found" else 0)

    def _fuzz(self, case: Fuzzing, outcome: Outcome) -> None:
        options = self._options
        started, shrinking = time.monotonic(), self.seconds_shrinking
        budget = seconds_for(case, options, self.hello) - self._overrun
        steering = self._probe(case.rulebook, outcome)
        stream = f"{options.seed} {case.stream}"
        scripts = case.campaign.scripts(stream, self.hello.features, steering, self._avoid)
        script, spent = next(scripts), 0.0
        while outcome.scenarios < (options.scenarios or 1) or (
            not options.scenarios and spent < budget
        ):
            outcome.scenarios += 1
            if script.requests:
                self._begin(script.requests)
            # The next scenario is made while the engine works on this one.
            current, script = script, next(scripts)
            if current.requests:
                self._check_script(current, self._engine.finish(current.requests), outcome)
            spent = time.monotonic() - started - (self.seconds_shrinking - shrinking)
        self._overrun = spent - budget
        self._listen_for_more(outcome, LAST_WORD)

    def _check_script(self, script: Script, transcript: Transcript, outcome: Outcome) -> None:
        taken = qualified(script.consulted, script.rulebook)
        studied = self._options.learns_from_every_scenario and self.readings.leave_open(taken)
        if self.readings.admit(taken) and not studied and script.is_followed_by(transcript):
            outcome.count(sum(answer.compared for answer in script.answers), script.fired())
            if outcome.scenarios % INVARIANTS_EVERY == 0:
                for violation in violations(script.exchanges()):
                    raise AssertionError(f"the oracle breaks an invariant: {violation}")
            return
        trial = self._judge(transcript)
        for _ in range(DETOURS):
            if not self._check(trial, outcome) or trial.transcript.breakdown:
                return
            detour = trial.without_culprit()
            if detour is None or not detour.is_fair_to(self.hello.features, self._avoid):
                return
            trial = self._judge(self._ask(detour.requests))

    def _check(self, trial: Trial, outcome: Outcome) -> bool:
        """Whether it failed."""
        outcome.count(
            trial.judgement.checked.total() + trial.failed,
            trial.judgement.fired.get(outcome.rulebook, {}),
        )
        if not trial.failed:
            return False
        try:
            finding = self._investigator.investigate(trial, self._history)
        except (Interrupted, EngineGone):
            if finding := self._investigator.as_it_stands(trial):
                with suppress(Stop):
                    self._note(finding, outcome)
            raise
        if finding:
            self._note(finding, outcome, broke_down=trial.transcript.breakdown is not None)
        else:
            outcome.undecided += 1
        return True

    def _listen_for_more(self, outcome: Outcome, wait: float) -> None:
        """A reply too many at the very end has no later request to be mistaken for."""
        if self._engine.has_more_to_say(wait):
            self._check(self._judge(self._ask(self._engine.history[-1])), outcome)

    def _note(self, finding: Finding, outcome: Outcome, broke_down: bool = False) -> None:
        if finding not in outcome.findings:
            outcome.findings.append(finding)
            self.on_finding(finding)
        self._restart_each_scenario |= "protocol.reset" in finding.rules
        if broke_down and finding.aspect in PATIENCE:
            self._count_breakdown(finding)
        if self._options.fail_fast and finding.id not in self._baseline:
            raise Stop("--fail-fast was given")

    def _count_breakdown(self, finding: Finding) -> None:
        """A hang at a particular rule is avoided from now on. Any other costs a timeout a case."""
        hangs, steerable = finding.aspect == "hang", finding.is_breakdown_at_a_rule
        if hangs and steerable and finding.rules[0] not in self._avoid:
            self._avoid.add(finding.rules[0])
        elif hangs or finding.id not in self._baseline:
            self._breakdowns[finding.aspect] += 1
            patience = PATIENCE["avoided hang" if hangs and steerable else finding.aspect]
            if self._breakdowns[finding.aspect] >= patience:
                raise Stop(f"the engine keeps breaking down ({finding.aspect})")
