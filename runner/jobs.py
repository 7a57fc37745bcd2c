"""`--jobs N`: the run shared among pytest-xdist workers, each with an engine of its own."""

import io
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import replace
from pathlib import Path
from typing import Any

import pytest
from rich.console import Console

from itayose.adapters.interrupts import Interrupted, deferred_interrupts
from itayose.adapters.spec import check_for_workers
from itayose.properties.gate.loop import run_cases
from itayose.properties.gate.plan import Case, Fuzzing, cases
from itayose.properties.gate.run import Run
from itayose.protocol.errors import InputError
from itayose.vectors.writing import write_chunks

from .commands.running import reporter
from .console import progress_bar
from .reports import terminal
from .worker_messages import Brief, WorkerResult


def run_jobs(run: Run, brief: Brief, jobs: int, console: Console) -> None:
    check_for_workers(brief.options.engine)
    with tempfile.TemporaryDirectory(prefix="itayose-") as name:
        folder = Path(name)
        (folder / "pytest.ini").write_text("[pytest]\n")
        (folder / "test_job.py").write_text(f"from {__name__} import test_job\n")
        controller = _Controller(brief, folder)
        arguments = [str(folder / "test_job.py"), "-c", str(folder / "pytest.ini"), "--noconftest"]
        arguments += ["-p", "xdist.plugin", "-p", "no:cacheprovider", "-s", "--assert=plain"]
        arguments += ["-n", str(jobs), "--dist=each", "--max-worker-restart=0"]
        with (
            deferred_interrupts(folder / "stop"),
            _no_other_plugins(),
            progress_bar(console) as progress,
            redirect_stdout(io.StringIO()) as chatter,
        ):
            progress.add_task(f"{jobs} jobs", total=None)
            pytest.main(arguments, plugins=[controller])
        # Whichever job stopped first has the reason; the others only heard that it had.
        dispatches = sorted(controller.dispatches, key=lambda dispatch: dispatch.was_interrupted)
        for number, dispatch in enumerate(dispatches):
            if dispatch.hello and not number:
                terminal.print_engine(console, dispatch.hello)
            dispatch.deliver(run, reporter(run, console))
        if run.options.record:
            write_chunks(run.options.record, _joined(sorted(folder.glob("log-*"))))
        if len(dispatches) < jobs:
            if (folder / "stop").exists():
                raise Interrupted
            raise InputError(f"a worker ended without a result: {chatter.getvalue()[-1500:]}")


def _joined(parts: list[Path]) -> Iterator[bytes]:
    for part in parts:
        with part.open("rb") as file:
            while chunk := file.read(2**20):
                yield chunk


@contextmanager
def _no_other_plugins() -> Iterator[None]:
    before = dict(os.environ)
    os.environ.update(PYTEST_DISABLE_PLUGIN_AUTOLOAD="1", PYTEST_ADDOPTS="", PYTEST_PLUGINS="")
    try:
        yield
    finally:
        os.environ.clear()
        os.environ.update(before)


class _Controller:
    def __init__(self, brief: Brief, folder: Path) -> None:
        self._input = {"itayose": brief.to_text(), "itayose_folder": str(folder)}
        self.dispatches: list[WorkerResult] = []

    @pytest.hookimpl(optionalhook=True)
    def pytest_configure_node(self, node: Any) -> None:
        node.workerinput.update(self._input)

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if report.when == "call":
            self.dispatches += [
                WorkerResult.from_text(str(text)) for _, text in report.user_properties
            ]


def test_job(request: pytest.FixtureRequest) -> None:
    """Runs once in each worker: its share of the vectors, and its own stream of every campaign."""
    given = request.config.workerinput  # type: ignore[attr-defined]
    job, jobs = int(given["workerid"].removeprefix("gw")), given["workercount"]
    brief, folder = Brief.from_text(given["itayose"]), Path(given["itayose_folder"])
    options = brief.options
    if options.record:
        options = replace(
            options, record=str(folder / f"log-{job:03}{Path(options.record).suffix}")
        )
    planned = [*brief.opening, *cases(options, range(job + 1, job + 2))]
    vectors = [case for case in planned if not isinstance(case, Fuzzing)]
    share: list[Case] = [*vectors[job::jobs], *(c for c in planned if isinstance(c, Fuzzing))]
    dispatch = WorkerResult()
    # Each finding is saved at once, in case the worker is killed.
    save = Run(options, brief.baseline).add_finding
    outcomes = run_cases(share, options, brief.baseline, on_hello=dispatch.greet, on_finding=save)
    with deferred_interrupts(folder / "stop"), dispatch.catching():
        for outcome in outcomes:
            dispatch.outcomes.append(outcome)
    if dispatch.error or any(outcome.stopped for outcome in dispatch.outcomes):
        (folder / "stop").touch()
    request.node.user_properties.append(("itayose", dispatch.to_text()))
