"""The plugin once it has been asked for: it gathers outcomes and gives the verdict."""

from collections.abc import Generator
from dataclasses import replace
from typing import Any

import pytest

from itayose.adapters.spec import check_for_workers
from itayose.properties.diagnosis import Finding
from itayose.properties.gate.outcome import INTERRUPTED
from itayose.properties.gate.run import EXIT_STATUS, Run, unfinished
from itayose.protocol.errors import InputError, printable
from itayose.vectors.writing import check_writable

from ..reports import Outputs, summary
from ..reports.story import plain_text
from ..worker_messages import Brief, WorkerResult
from .doorway import Tally
from .items import RESULT, Cases, CaseTest
from .settings import Settings, void_old_reports

LISTING_OPTIONS = (
    "collectonly",
    "setuponly",
    "setupplan",
    "showfixtures",
    "show_fixtures_per_test",
)
CUT_SHORT = unfinished("pytest stopped before the last case")
NO_ENGINE = (
    "no engine was found. Name one with --itayose-engine, or with itayose_engine as an ini setting "
    "or as a fixture that this session collects"
)


class Gate:
    def __init__(self, config: pytest.Config, tally: Tally, is_demanded: bool) -> None:
        self._worker: dict[str, Any] = getattr(config, "workerinput", {})
        self._tally, self._is_demanded = tally, is_demanded
        only_lists = any(config.getoption(name, False) for name in LISTING_OPTIONS)
        self._gives_verdict = not (self._worker or only_lists)
        config.addinivalue_line("markers", "itayose: a conformance vector or fuzz campaign")
        try:
            if self._gives_verdict:
                void_old_reports(config)
            if "itayose" in self._worker:
                self._brief = Brief.from_text(self._worker["itayose"])
            else:
                self._prepare(config)
        except InputError as error:
            raise pytest.UsageError(f"itayose: {printable(error, 2000)}") from None
        self._run = Run(self._brief.options, self._brief.baseline)
        self._heard = 0
        self._closing_lines: list[str] = []

    def _prepare(self, config: pytest.Config) -> None:
        self._settings = Settings(config)
        options = self._settings.options(self._worker.get("testrunuid"))
        self._outputs = self._settings.outputs()
        self._settings.check_files(options.engine)
        if not self._worker:
            self._outputs.check()
            check_writable(options.out, is_folder=True)
            if len(config.getoption("tx", None) or ()) > 1:
                check_for_workers(options.engine)
        self._brief = Brief.prepare(options, self._outputs.new_baseline)

    @property
    def has_an_engine(self) -> bool:
        """Whether a setting names one."""
        return bool(self._brief.options.engine)

    def count_tests(self, items: list[pytest.Item]) -> int:
        return sum(isinstance(item, CaseTest) for item in items)

    def collector(self, parent: pytest.Collector) -> Cases:
        at_the_top = isinstance(parent, pytest.Session) or parent.nodeid in ("", ".")
        return Cases.from_parent(
            parent,
            name="itayose",
            nodeid="itayose" if at_the_top else f"{parent.nodeid}::itayose",
            brief=self._brief,
            workers=self._worker.get("workercount", 1),
            from_fixture=not isinstance(parent, pytest.Session),
        )

    def pytest_report_header(self) -> str:
        return f"itayose: seed {self._brief.options.seed}"

    @pytest.hookimpl(optionalhook=True)
    def pytest_configure_node(self, node: Any) -> None:
        node.workerinput["itayose"] = self._brief.to_text()

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_makereport(
        self, item: pytest.Item, call: pytest.CallInfo[None]
    ) -> Generator[None, pytest.TestReport, pytest.TestReport]:
        report = yield
        if call.when == "call" and RESULT in item.stash:
            result = replace(item.stash[RESULT], seed=self._brief.options.seed)
            report.itayose = result.to_text()  # type: ignore[attr-defined]
        return report

    def receive(self, report: pytest.TestReport) -> None:
        """Tell each fault in full with the first test that meets it, and by name after that."""
        run, told, result = self._run, [], WorkerResult.from_text(report.itayose)
        run.options = replace(run.options, engine=result.engine, seed=result.seed)
        self._heard += 1

        def tell(finding: Finding) -> None:
            whole = run.add_finding(finding) and plain_text(finding, run.replay_command(finding))
            told.append(whole or f"{finding.id}: reported with an earlier test")

        try:
            result.deliver(run, tell)
        except InputError as error:
            run.error = printable(error, 2000)
        if told:
            report.longrepr = "\n\n".join(told)

    def pytest_internalerror(self) -> None:
        # An xdist controller would exit with 0 after one in a worker.
        self._run.error = self._run.error or unfinished("pytest had an internal error")

    def pytest_sessionfinish(self, session: pytest.Session, exitstatus: int) -> None:
        run, tally = self._run, self._tally
        if not self._gives_verdict or not (self._heard or tally.collected or self._is_demanded):
            return
        run.notes += self._settings.notes
        if self._heard and (deselected := tally.collected - tally.selected):
            run.notes.append(f"pytest deselected {deselected:,} of {tally.collected:,} cases.")
        if not (run.failures or run.error or run.stopped):
            run.error = self._why_incomplete(exitstatus)
        try:
            # Only now is it known which engine a fixture names.
            self._settings.check_files(run.options.engine)
        except InputError as error:
            run.error, self._outputs = printable(error, 2000), Outputs()
        self._outputs.conclude(run)
        is_required = self._is_demanded or run.options.required or run.options.rules
        if self._heard or is_required:
            self._give_verdict(session, exitstatus)
        else:
            self._closing_lines = [str(run.error)]

    def _why_incomplete(self, exitstatus: int) -> str | None:
        tally = self._tally
        if exitstatus == pytest.ExitCode.INTERRUPTED:
            return unfinished(INTERRUPTED)
        if self._heard:
            is_cut_short = exitstatus != pytest.ExitCode.OK and self._heard < tally.selected
            return CUT_SHORT if is_cut_short else None
        if not tally.collected:
            return f"the gate did not run: {NO_ENGINE}"
        why = "skipped or never reached" if tally.selected else "deselected"
        return f"the gate did not run: all its cases were {why}"

    def _give_verdict(self, session: pytest.Session, exitstatus: int) -> None:
        run = self._run
        would_pass = exitstatus in (pytest.ExitCode.OK, pytest.ExitCode.NO_TESTS_COLLECTED)
        # Where another test's failure cut the gate short, pytest's own status stands.
        if run.verdict != "pass" and (would_pass or (self._heard and run.error != CUT_SHORT)):
            session.exitstatus = EXIT_STATUS[run.verdict]
        untold = [f"{f.id}: {f.summary}" for f in run.failures if f.spans_workers]
        self._closing_lines = [
            *untold,
            *(summary.summary_lines(run) if self._heard else ()),
            *filter(None, [run.error]),
            f"{run.verdict.upper()}: {summary.headline(run)}",
        ]

    def pytest_terminal_summary(self, terminalreporter: "pytest.TerminalReporter") -> None:
        """The annotation is quoted because pytest has that name only from 8.4."""
        if self._closing_lines:
            terminalreporter.section("itayose")
        for line in self._closing_lines:
            terminalreporter.line(line)
