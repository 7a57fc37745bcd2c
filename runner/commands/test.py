"""`itayose test`"""

from typing import Any

import click
from click.core import ParameterSource as Source

from itayose.properties.gate.options import DEFAULT_TIME, Options, fresh_seed, parse_shard
from itayose.properties.gate.plan import WHERE_THE_IDS_ARE, cases
from itayose.properties.gate.run import Run

from ..console import human_console
from ..jobs import run_jobs
from ..reports import Outputs
from ..worker_messages import Brief
from . import config, flags
from .running import concluding, reporter, run_with_progress


@click.command("test")
@config.option()
@flags.engine
@flags.rulebooks
@flags.changed_from
@click.option(
    "--rule", "rules", multiple=True, metavar="ID", help="Only cases for this rule. Repeats."
)
@click.option(
    "--case",
    "names",
    multiple=True,
    metavar="ID",
    help=f"Only this case; * matches. Repeats. {WHERE_THE_IDS_ARE}.",
)
@flags.required
@click.option("--only", type=click.Choice(["vectors", "fuzz"]), help="Run one half alone.")
@click.option("--seed", type=int, help="Repeat a run's scenarios.  [default: a fresh one]")
@click.option(
    "--time",
    type=flags.Seconds(0),
    metavar="SECONDS",
    help=f"The whole fuzzing budget; shrinking is extra.  [default: {DEFAULT_TIME:g}, and "
    "longer if a campaign needs it to reach its minimum]",
)
@click.option(
    "--scenarios",
    type=click.IntRange(1),
    metavar="N",
    help="Run N a campaign in place of --time, so that a seed repeats exactly.",
)
@click.option("--fail-fast", is_flag=True, help="Stop at the first failure that is not known.")
@click.option(
    "--jobs", type=click.IntRange(1, 256), default=1, help="Workers, each with an engine."
)
@click.option("--shard", default="1/1", metavar="I/N", help="Run the Ith of N shares of the cases.")
@flags.readings
@flags.scope
@flags.out
@flags.baseline
@click.option(
    "--write-baseline", metavar="FILE", help="Find each fault's trigger, and list it as known."
)
@flags.record
@flags.reports
def command(
    seed: int | None,
    jobs: int,
    shard: str,
    rules: tuple[str, ...],
    names: tuple[str, ...],
    write_baseline: str | None,
    **rest: Any,
) -> None:
    """The gate: vectors, then fuzzing, for every rulebook that the engine declares."""
    outputs = Outputs(new_baseline=write_baseline, **flags.take_reports(rest))
    seed = fresh_seed() if seed is None else seed
    source = click.get_current_context().get_parameter_source
    if (source("time"), source("scenarios")) == (Source.COMMANDLINE, Source.DEFAULT_MAP):
        rest["scenarios"] = None
    options = Options(
        seed=seed,
        shard=parse_shard(shard),
        rules=[*rules],
        cases=[*names],
        writes_baseline=write_baseline is not None,
        **rest,
    )
    console = human_console(*outputs.paths, options.record)
    console.print(f"seed {seed}")
    run = Run(options)
    with concluding(run, outputs, console):
        brief = Brief.prepare(options, write_baseline)
        run.baseline = brief.baseline
        if jobs == 1:
            run_with_progress(
                run, [*brief.opening, *cases(options, range(1, 2))], console, reporter(run, console)
            )
        else:
            run_jobs(run, brief, jobs, console)
