"""The plugin once it has been asked for: it gathers outcomes and gives the verdict."""

from collections.abc import Generator
from dataclasses import replace
from typing import Any

import pytest

from itayose.properties.diagnosis import Finding
from itayose.properties.gate.outcome import INTERRUPTED
from itayose.properties.gate.run import EXIT_STATUS, Run, unfinished
from itayose.vectors.errors import InputError, printable
from itayose.vectors.writing import check_writable

from ..reports import summary
from ..reports.story import plain_text
from ..worker_messages import Brief, Dispatch
from .items import DISPATCH, Cases
from .settings import options_of, outputs_of


class Gate:
    def __init__(self, config: pytest.Config) -> None:
        self._worker: dict[str, Any] = getattr(config, "workerinput", {})
        config.addinivalue_line("markers", "itayose: a conformance vector or fuzz campaign")
        try:
            if "itayose" in self._worker:
                self._brief = Brief.from_text(self._worker["itayose"])
            else:
                self._brief = Brief.prepare(options_of(config, self._worker.get("testrunuid")))
            self._outputs = outputs_of(config)
            if not self._worker:
                self._outputs.check()
                check_writable(self._brief.options.out, is_folder=True)
        except InputError as error:
            raise pytest.UsageError(f"itayose: {printable(error, 2000)}") from None
        self._run = Run(self._brief.options, self._brief.baseline)
        self._heard = False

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
        if call.when == "call" and DISPATCH in item.stash:
            dispatch = replace(item.stash[DISPATCH], seed=self._brief.options.seed)
            report.itayose = dispatch.to_text()  # type: ignore[attr-defined]
        return report

    def receive(self, report: pytest.TestReport) -> None:
        """Tell each fault in full with the first test that meets it, and by name after that."""
        run, told, dispatch = self._run, [], Dispatch.from_text(report.itayose)
        run.options = replace(run.options, engine=dispatch.engine, seed=dispatch.seed)
        self._heard = True

        def tell(finding: Finding) -> None:
            whole = run.add_finding(finding) and plain_text(finding, run.replay_command(finding))
            told.append(whole or f"{finding.id}: reported with an earlier test")

        try:
            dispatch.deliver(run, tell)
        except InputError as error:
            run.error = printable(error, 2000)
        if told:
            report.longrepr = "\n\n".join(told)

    def pytest_sessionfinish(self, session: pytest.Session, exitstatus: int) -> None:
        if not self._heard:
            return
        run = self._run
        if exitstatus == pytest.ExitCode.INTERRUPTED and not run.failures:
            run.error = run.error or unfinished(INTERRUPTED)
        self._outputs.conclude(run)
        if run.verdict != "pass":
            session.exitstatus = EXIT_STATUS[run.verdict]

    def pytest_terminal_summary(self, terminalreporter: "pytest.TerminalReporter") -> None:
        """The annotation is quoted because pytest has that name only from 8.4."""
        if self._heard:
            run = self._run
            terminalreporter.section("itayose")
            untold = [f"{f.id}: {f.summary}" for f in run.failures if f.spans_workers]
            for line in [*untold, *summary.summary_lines(run), *filter(None, [run.error])]:
                terminalreporter.line(line)
            terminalreporter.line(f"{run.verdict.upper()}: {summary.headline(run)}")
