"""`itayose audit`"""

import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from itayose.properties.gate.audit import Audit
from itayose.properties.gate.options import Options
from itayose.properties.gate.run import Run
from itayose.protocol.errors import printable

from ..console import human_console, progress_bar
from ..reports import Outputs, terminal
from . import flags
from .running import concluding, reporter


@click.command("audit")
@click.argument("log")
@flags.readings
@flags.scope
@flags.out
@flags.reports
def command(log: str, **rest: Any) -> None:
    """Judge a recorded run, plain or gzipped, with no live engine. - is stdin."""
    outputs = Outputs(**flags.take_reports(rest))
    run = Run(Options(engine="", **rest), command="audit")
    console = human_console(*outputs.paths)
    with concluding(run, outputs, console), rereadable(log) as path:
        audit = Audit(path, log, run.options.readings, run.options.scope)
        run.hello = audit.hello
        if audit.hello:
            terminal.print_engine(console, audit.hello)
        with progress_bar(console) as progress:
            progress.add_task("auditing", total=None)
            outcomes, judgement = audit.run()
        run.unjudged = judgement.unjudged
        run.notes += [printable(f"{note}.", 300) for note in judgement.notes]
        for outcome in outcomes:
            for finding in outcome.findings:
                reporter(run, console)(finding)
            run.add(outcome)
        if not run.outcomes:
            run.error = f"nothing to test: {log} holds no requests"
        elif not (judgement.has_matching or judgement.mismatch):
            why = "".join(f" ({reason})" for reason, _ in judgement.unjudged.most_common(1))
            run.error = printable(f"nothing to test: no order in {log} could be judged{why}", 1000)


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
