"""`itayose replay`"""

from pathlib import Path
from typing import Any

import click

from itayose.adapters.recording import read_log
from itayose.properties.diagnosis import Finding
from itayose.properties.gate.baselines.file import read_baseline
from itayose.properties.gate.options import Options
from itayose.properties.gate.plan import Case, Recorded, opening_cases
from itayose.properties.gate.run import Run
from itayose.protocol.errors import InputError
from itayose.vectors.scenario_files import RECORDED, read_scenario

from ..console import human_console
from ..reports import Outputs
from . import config, flags
from .running import concluding, reporter, run_with_progress


@click.command("replay")
@click.argument(
    "files", nargs=-1, required=True, type=click.Path(path_type=Path), metavar="FILE..."
)
@config.option("engine", "timeout", "reading", "baseline")
@flags.engine
@flags.readings
@flags.scope
@click.option("--out", metavar="DIR", help="Save each failure here, shrunk.")
@flags.baseline
@flags.record
@flags.reports
def command(files: tuple[Path, ...], out: str | None, **rest: Any) -> None:
    """Run vectors, exact scenarios, or requests written by hand.

    A folder stands for every .json and exact-*.jsonl file under it.
    """
    outputs = Outputs(**flags.take_reports(rest))
    run = Run(Options(out=out, **rest), command="replay")
    console = human_console(*outputs.paths, run.options.record)
    with concluding(run, outputs, console):
        run.baseline = read_baseline(run.options.baseline)
        paths = [path for file in files for path in vector_files(file)]
        vectors = [read_case(path) for path in paths]
        opening = opening_cases(run.options, run.baseline, [])
        report = reporter(run, console)

        def report_with_its_file(finding: Finding) -> None:
            if out is None and finding.path is None and finding.has_a_case:
                finding.path = str(paths[len(run.outcomes) - len(opening)])
            report(finding)

        run_with_progress(run, [*opening, *vectors], console, report_with_its_file)


def vector_files(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    if found := sorted([*path.rglob("*.json"), *path.rglob("exact-*.jsonl")]):
        return found
    raise InputError(f"{path}: no .json files in this folder")


def read_case(path: Path) -> Case:
    """A log's replies are kept, to be set beside the engine's."""
    vector = read_scenario(path)
    if vector.origin != RECORDED:
        return vector
    entries = [entry for entry in read_log(path, str(path)) if entry.request.get("op") != "hello"]
    return Recorded(vector.id, vector.rulebook, entries)
