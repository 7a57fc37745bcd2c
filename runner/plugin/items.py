"""Each vector and each fuzz campaign as a pytest test."""

from collections.abc import Callable, Generator, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import pytest

from itayose.adapters.hello import Hello
from itayose.properties.gate.loop import run_cases
from itayose.properties.gate.outcome import Outcome
from itayose.properties.gate.plan import Case, Fuzzing, LargeBook, cases

from ..worker_messages import Brief, WorkerResult
from .doorway import FIXTURE

RESULT: pytest.StashKey[WorkerResult] = pytest.StashKey()


class CaseTest(pytest.Function):
    def reportinfo(self) -> tuple[Path, int, str]:
        # pytest needs a line number to report a skip in a fixture.
        return self.path, 0, self.name


class Cases(pytest.Collector):
    """Holds the engine, which is started for the first test and stopped after the last."""

    def __init__(self, *, brief: Brief, workers: int, from_fixture: bool, **node: Any) -> None:
        super().__init__(**node)
        self._brief, self._workers, self._from_fixture = brief, workers, from_fixture
        self._outcomes: Generator[Outcome, None, None] | None = None
        self._case: Case | None = None
        self._hello: Hello | None = None
        self._engine: object = None
        self._ended: str | None = None

    def collect(self) -> Iterator[pytest.Function]:
        for case in self._in_order():
            item = CaseTest.from_parent(self, name=case.id, callobj=self._test(case))
            item.add_marker("itayose")
            item.extra_keyword_matches.update([case.rulebook, *case.rules])
            yield item

    def _in_order(self) -> Iterator[Case]:
        """xdist hands out neighbours together, so each stream follows a share of the vectors."""
        planned = cases(self._brief.options, range(1, self._workers + 1))
        vectors = [case for case in planned if not isinstance(case, Fuzzing | LargeBook)]
        fuzzing = [case for case in planned if isinstance(case, Fuzzing | LargeBook)]
        yield from self._brief.opening
        for worker in range(self._workers):
            start, end = (len(vectors) * n // self._workers for n in (worker, worker + 1))
            yield from vectors[start:end]
            yield from fuzzing[worker :: self._workers]

    def teardown(self) -> None:
        outcomes, self._outcomes = self._outcomes, None
        if outcomes:
            outcomes.close()

    def _run(self, case: Case, engine: Any) -> Outcome:
        """pytest decides which case comes next, so the loop is handed them one at a time."""
        if self._outcomes is None or engine != self._engine:
            self.teardown()
            options, is_spec = self._brief.options, isinstance(engine, str)
            self._engine = engine
            self._outcomes = run_cases(
                iter(lambda: self._case, None),
                replace(options, engine=engine) if is_spec else options,
                self._brief.baseline,
                factory=None if is_spec else engine,
                on_hello=partial(setattr, self, "_hello"),
            )
        self._case = case
        return next(self._outcomes)

    def _test(self, case: Case) -> Callable[[pytest.FixtureRequest], None]:
        def conforms(request: pytest.FixtureRequest) -> None:
            if self._ended:
                pytest.skip(self._ended)
            engine = (
                request.getfixturevalue(FIXTURE)
                if self._from_fixture
                else self._brief.options.engine
            )
            result = request.node.stash[RESULT] = WorkerResult(
                engine=engine if isinstance(engine, str) else ""
            )
            with result.catching():
                result.outcomes.append(self._run(case, engine))
            result.hello = self._hello
            if result.error:
                self._ended = "the run has no verdict"
                pytest.fail(result.error, pytrace=False)
            outcome, known = result.outcomes[0], self._brief.baseline
            if outcome.stopped:
                self._ended = f"the run stopped early: {outcome.stopped}"
            if new := outcome.findings:
                pytest.fail("; ".join(f"{each.id}: {each.summary}" for each in new), pytrace=False)
            if outcome.known:
                pytest.xfail("; ".join(known.entries[fault.id].reason for fault in outcome.known))
            if reason := outcome.skipped or self._ended:
                pytest.skip(reason)

        return conforms
