"""Carrying out a run from the command line: its cases, its reports and its exit status."""

import sys
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, redirect_stdout

import click
from rich.console import Console

from itayose.adapters.hello import Hello
from itayose.adapters.interrupts import Interrupted, deferred_interrupts
from itayose.properties.diagnosis import Finding
from itayose.properties.gate.campaign_shares import seconds_for, sendable
from itayose.properties.gate.loop import run_cases
from itayose.properties.gate.outcome import INTERRUPTED
from itayose.properties.gate.plan import Case, Fuzzing, LargeBook
from itayose.properties.gate.run import EXIT_STATUS, Run, own_fault, unfinished
from itayose.protocol.errors import InputError, printable
from itayose.protocol.progress import tell
from itayose.vectors import library
from itayose.vectors.vector import Vector
from itayose.vectors.writing import check_writable

from ..console import progress_bar
from ..reports import Outputs, terminal


@contextmanager
def concluding(run: Run, outputs: Outputs, console: Console) -> Iterator[None]:
    """However the work inside ends, write the reports and exit with the verdict."""
    outputs.check()
    try:
        # An engine in this process may print, and stdout may be carrying a report.
        with deferred_interrupts(), redirect_stdout(sys.stderr):
            check_writable(run.options.out, is_folder=True)
            yield
    except InputError as error:
        run.error = printable(error, 2000)
    except Interrupted:
        run.error = None if run.failures else unfinished(INTERRUPTED)
    except OSError:
        raise
    except Exception as error:
        run.error = own_fault(error)
    outputs.conclude(run)
    terminal.print_summary(console, run)
    if run.error:
        click.echo(f"itayose: {run.error}", err=True)
    raise click.exceptions.Exit(EXIT_STATUS[run.verdict])


def reporter(run: Run, console: Console) -> Callable[[Finding], None]:
    """Save and print each fault as it is found, so that none is lost if the run is killed."""

    def report(finding: Finding) -> None:
        if run.add_finding(finding):
            terminal.print_finding(console, run, finding)

    return report


def run_with_progress(
    run: Run, cases: list[Case], console: Console, report: Callable[[Finding], None]
) -> None:
    """Run the cases, and leave the list empty."""

    def greet(hello: Hello) -> None:
        if run.hello is None:
            terminal.print_engine(console, hello)
        run.hello = hello

    fuzzes = any(isinstance(case, Fuzzing) for case in cases)
    total = len(cases) / 200 + run.options.seconds * fuzzes
    cases.reverse()
    coming = iter(lambda: cases[-1], None)
    outcomes = run_cases(coming, run.options, run.baseline, on_hello=greet, on_finding=report)
    with closing(outcomes), progress_bar(console) as progress:
        bar = progress.add_task("", total=total)
        while cases:
            case = cases[-1]
            tell("vectors" if isinstance(case, Vector) else case.id)
            if isinstance(case, LargeBook):
                library.forget()  # The vectors have been run, and it needs their memory.
            run.add(outcome := next(outcomes))
            cases.pop()
            if outcome.stopped:
                return
            if isinstance(case, Fuzzing) and run.hello and not outcome.skipped:
                campaign = sendable(run.options, run.hello)[case.campaign.id]
                progress.advance(bar, seconds_for(campaign, run.options, run.hello))
            else:
                progress.advance(bar, 1 / 200)
