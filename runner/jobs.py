"""`--jobs N`: the run shared among worker processes, each with an engine of its own."""

import multiprocessing
import sys
import tempfile
from collections.abc import Iterator
from contextlib import redirect_stdout
from dataclasses import replace
from pathlib import Path

from rich.console import Console

from itayose.adapters.interrupts import Interrupted, deferred_interrupts
from itayose.adapters.spec import check_for_workers
from itayose.properties.gate.loop import run_cases
from itayose.properties.gate.plan import Case, Fuzzing, LargeBook, cases
from itayose.properties.gate.run import Run
from itayose.protocol.errors import InputError
from itayose.vectors.writing import write_chunks

from .commands.running import reporter
from .console import progress_bar
from .reports import terminal
from .worker_messages import Brief, WorkerResult


def run_jobs(run: Run, brief: Brief, jobs: int, console: Console) -> None:
    check_for_workers(brief.options.engine)
    # Not an executor: one worker's death must not take the others' results with it.
    process = multiprocessing.get_context("spawn").Process
    with tempfile.TemporaryDirectory(prefix="itayose-") as name:
        folder = Path(name)
        workers = [process(target=run_job, args=(brief, folder, n, jobs)) for n in range(jobs)]
        with deferred_interrupts(folder / "stop"), progress_bar(console) as progress:
            progress.add_task(f"{jobs} jobs", total=None)
            for worker in workers:
                worker.start()
            for worker in workers:
                worker.join()
        texts = [path.read_text(encoding="utf-8") for path in sorted(folder.glob("result-*"))]
        # Whichever job stopped first has the reason; the others only heard that it had.
        results = sorted(map(WorkerResult.from_text, texts), key=lambda r: r.was_interrupted)
        if results and results[0].hello:
            terminal.print_engine(console, results[0].hello)
        for result in results:
            result.deliver(run, reporter(run, console))
        if run.options.record:
            write_chunks(run.options.record, _joined(sorted(folder.glob("log-*"))))
        if len(results) < jobs:
            if (folder / "stop").exists():
                raise Interrupted
            statuses = [worker.exitcode for worker in workers]
            raise InputError(f"a worker ended without a result; their exit statuses: {statuses}")


def _joined(parts: list[Path]) -> Iterator[bytes]:
    for part in parts:
        with part.open("rb") as file:
            while chunk := file.read(2**20):
                yield chunk


def run_job(brief: Brief, folder: Path, job: int, jobs: int) -> None:
    """Run one worker's share of the vectors, and its own stream of every campaign."""
    options, result = brief.options, WorkerResult()
    if options.record:
        log = folder / f"log-{job:03}{Path(options.record).suffix}"
        options = replace(options, record=str(log))
    with deferred_interrupts(folder / "stop"), redirect_stdout(sys.stderr), result.catching():
        planned = [*brief.opening, *cases(options, range(job + 1, job + 2))]
        vectors = [case for case in planned if not isinstance(case, Fuzzing | LargeBook)]
        share: list[Case] = [
            *vectors[job::jobs],
            *(c for c in planned if isinstance(c, Fuzzing | LargeBook)),
        ]
        # Each finding is saved at once, in case the worker is killed.
        save = Run(options, brief.baseline).add_finding
        for outcome in run_cases(
            share, options, brief.baseline, on_hello=result.greet, on_finding=save
        ):
            result.outcomes.append(outcome)
    if result.error or any(outcome.stopped for outcome in result.outcomes):
        (folder / "stop").touch()
    (folder / f"result-{job:03}").write_text(result.to_text(), encoding="utf-8")
