"""The loop that takes each case through scenarios, the engine, judging and diagnosis.

The command line, the pytest plugin and `itayose.check` all run their cases here.
"""

import time
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from itayose.adapters.engine import Engine, EngineGone
from itayose.adapters.hello import Hello
from itayose.adapters.in_process import Factory
from itayose.adapters.interrupts import Interrupted
from itayose.adapters.recording import Recorder
from itayose.adapters.spec import opener
from itayose.oracle.prices import own_arithmetic
from itayose.properties.diagnosis import Finding
from itayose.properties.judging import known_to_us, permitted_by, permitted_to
from itayose.properties.scenarios import Workers
from itayose.vectors.library import is_example
from itayose.vectors.vector import Vector

from .baseline_case import write_baseline
from .baselines.file import Baseline
from .baselines.writer import BaselineWriter
from .engine_under_test import EngineUnderTest
from .failure_budget import Stop
from .feature_use import FeatureUse
from .fuzz_budget import Budget
from .fuzz_case import fuzz, send_large_books
from .given_case import run_given
from .options import Options
from .outcome import INTERRUPTED, Outcome
from .plan import (
    Baselining,
    Case,
    Fuzzing,
    Given,
    LargeBook,
    PinCheck,
    Recorded,
    Recovery,
    Tables,
    reason_to_skip,
)
from .process_tuning import tuned_for_fuzzing
from .recorded_case import run_recorded
from .recovery_case import run_recovery
from .tables_case import run_tables
from .triage import Triage
from .vector_case import run_vector


def run_cases(
    cases: Iterable[Case],
    options: Options,
    baseline: Baseline,
    *,
    factory: Factory | None = None,
    on_hello: Callable[[Hello], object] = lambda hello: None,
    on_finding: Callable[[Finding], object] = lambda finding: None,
) -> Generator[Outcome, None, None]:
    """An outcome for each case, up to one that stops the run. `factory` overrides the options'
    engine. The engine is started for the first case, and stopped when the generator ends."""
    permitted_by(options.readings)  # A mistyped reading is refused before anything is started.
    with started(factory or options.engine, options) as engine, closing(Workers()) as workers:
        on_hello(engine.hello)
        case_runner = CaseRunner(engine, options, baseline, on_finding, workers)
        readings: dict[str, dict[str, list[str]]] = {}
        for case in cases:
            if isinstance(case, Vector):
                outcome = Outcome(case.id, case.rulebook, "vector", is_example(case))
            else:
                outcome = Outcome(case.id, case.rulebook, case.kind)
            with timed(outcome), own_arithmetic():
                case_runner.run(case, outcome)
            if outcome.requests:
                # Thousands of outcomes are kept, so those that are equal share one.
                narrowed = case_runner.under_test.judge.narrowed(outcome.rulebook)
                if narrowed != readings.get(outcome.rulebook):
                    readings[outcome.rulebook] = narrowed
                outcome.readings = readings[outcome.rulebook]
            yield outcome
            if outcome.stopped:
                return


class CaseRunner:
    """One engine's part in a run. It hands each case to the code for that kind."""

    def __init__(
        self,
        engine: Engine,
        options: Options,
        baseline: Baseline,
        on_finding: Callable[[Finding], object],
        workers: Workers | None = None,
    ) -> None:
        self._options, self._baseline, hello = options, baseline, engine.hello
        self._declared = {**known_to_us(hello.readings), **options.readings}
        pinned = baseline.pins.shown if baseline.pins else {}
        permitted = permitted_to(hello, self._declared, pinned)
        self.under_test = EngineUnderTest(engine, permitted, workers)
        self.triage = Triage(self.under_test, baseline, options.fail_fast, on_finding)
        self._budget, self._use = Budget(options, hello, self.triage), FeatureUse(hello)

    def run(self, case: Case, outcome: Outcome) -> None:
        under_test, triage, pins = self.under_test, self.triage, self._baseline.pins
        if not isinstance(case, Baselining | PinCheck):
            triage.begin(outcome)
        if not isinstance(case, Baselining | PinCheck | LargeBook):
            outcome.skipped = reason_to_skip(case, under_test.hello)
        match case:
            case _ if outcome.skipped:
                pass
            case Vector():
                run_vector(case, triage, self._use, outcome)
            case Fuzzing():
                with tuned_for_fuzzing():
                    fuzz(case, triage, self._budget, self._use, outcome)
            case LargeBook():
                with tuned_for_fuzzing():
                    send_large_books(triage, self._options, self._use, outcome)
            case Tables():
                run_tables(case, triage, self._use, outcome)
            case Recorded():
                run_recorded(case, triage, self._use, outcome)
            case Recovery():
                with tuned_for_fuzzing():
                    run_recovery(case, self._options, triage, self._use, outcome)
            case Given():
                run_given(case, under_test, outcome)
            case PinCheck():
                for finding in pins.broken_by(under_test.hello, self._declared) if pins else ():
                    triage.note(finding, outcome)
            case Baselining():
                writer = BaselineWriter(under_test.engine, self._declared, case.earlier)
                with tuned_for_fuzzing():
                    write_baseline(case, writer, self._options, triage, outcome)


@contextmanager
def started(spec: str | Factory, options: Options) -> Iterator[Engine]:
    open_link, record = opener(spec, options.timeout, checks_set_up=True), options.record
    with ExitStack() as stack:
        recorder = Recorder(Path(record), record.endswith(".gz")) if record else None
        if recorder:
            stack.callback(recorder.close)
        engine = Engine(open_link, options.timeout, recorder, options.scope)
        stack.callback(engine.stop, politely=True)
        yield engine


@contextmanager
def timed(outcome: Outcome) -> Iterator[None]:
    """Note how long the case takes, and why the run cannot go on if it cannot."""
    start = time.monotonic()
    try:
        yield
    except Interrupted:
        outcome.stopped = INTERRUPTED
    except (Stop, EngineGone) as reason:
        outcome.stopped = str(reason)
    outcome.seconds = time.monotonic() - start
