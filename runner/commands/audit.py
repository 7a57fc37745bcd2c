"""`itayose audit`"""

import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from datetime import timedelta
from pathlib import Path
from typing import Any

import click
from rich.console import Console

from itayose.oracle.prices import own_arithmetic
from itayose.properties.gate.audit import Audit
from itayose.properties.gate.options import Options
from itayose.properties.gate.outcome import Outcome
from itayose.properties.gate.run import Run
from itayose.protocol.errors import InputError, printable

from ..console import human_console, progress_bar
from ..reports import Outputs, terminal
from . import flags
from .running import concluding, reporter


@click.command("audit")
@click.argument("logs", nargs=-1, required=True, metavar="LOG...")
@click.option("--fix", metavar="CONFIG", help="The logs are of FIX messages, from this venue.")
@click.option(
    "--tolerance",
    type=flags.Seconds(0, 3600),
    metavar="SECONDS",
    help="How far from its time a timer or a bell may be.  [default: 0; with --fix, 1]",
)
@flags.readings
@flags.scope
@flags.out
@flags.reports
def command(logs: tuple[str, ...], fix: str | None, tolerance: float | None, **rest: Any) -> None:
    """Judge a recorded run, or a FIX log, with no live engine. It may be gzipped; - is stdin."""
    if logs[1:] and not fix:
        raise click.UsageError("Only FIX logs can be judged together; join others end to end.")
    outputs = Outputs(**flags.take_reports(rest))
    run = Run(Options(engine="", **rest), command="audit")
    console = human_console(*outputs.paths)
    allowance = timedelta(seconds=bool(fix) if tolerance is None else tolerance)
    with concluding(run, outputs, console):
        if fix:
            audit_fix(run, logs, Path(fix), allowance, console)
        else:
            audit_own(run, logs[0], allowance, console)


def audit_own(run: Run, log: str, tolerance: timedelta, console: Console) -> None:
    with rereadable(log) as path:
        audit = Audit(path, log, run.options.readings, run.options.scope, tolerance)
        run.hello = audit.hello
        if audit.hello:
            terminal.print_engine(console, audit.hello)
        with progress_bar(console) as progress:
            progress.add_task("auditing", total=None)
            outcomes, judgement = audit.run()
    run.unjudged = judgement.unjudged
    run.notes += [printable(f"{note}.", 300) for note in judgement.notes]
    add_outcomes(run, outcomes, console)
    if not run.outcomes:
        run.error = f"nothing to test: {log} holds no requests"
    elif not (judgement.has_matching or run.failures):
        why = "".join(f" ({reason})" for reason, _ in judgement.unjudged.most_common(1))
        run.error = printable(f"nothing to test: no order in {log} could be judged{why}", 1000)


def audit_fix(
    run: Run, logs: tuple[str, ...], config: Path, tolerance: timedelta, console: Console
) -> None:
    from itayose.adapters.fix.logs.config import read_log_config  # only FIX users pay for these
    from itayose.properties.gate.fix_audit import audit_fix_log

    if run.options.omits:
        raise InputError("--omit does not apply to a FIX log")
    venue = read_log_config(config)
    with ExitStack() as stack, progress_bar(console) as progress, own_arithmetic():
        files = [(stack.enter_context(rereadable(log)), log) for log in logs]
        progress.add_task("reading", total=None)
        result = audit_fix_log(
            files,
            venue,
            run.options.readings,
            tolerance,
        )
    run.unjudged, run.notes = result.unjudged, result.notes
    add_outcomes(run, result.outcomes.values(), console)
    run.error = None if run.failures else result.no_verdict


def add_outcomes(run: Run, outcomes: Iterable[Outcome], console: Console) -> None:
    for outcome in outcomes:
        for finding in outcome.findings:
            reporter(run, console)(finding)
        run.add(outcome)


@contextmanager
def rereadable(log: str) -> Iterator[Path]:
    """A pipe is copied to a file first, as the log may be read more than once."""
    if log != "-" and not Path(log).is_fifo():
        yield Path(log)
        return
    with tempfile.TemporaryDirectory(prefix="itayose-") as folder:
        path = Path(folder) / "log"
        with (
            sys.stdin.buffer if log == "-" else Path(log).open("rb") as source,
            path.open("wb") as copy,
        ):
            shutil.copyfileobj(source, copy)
        yield path
