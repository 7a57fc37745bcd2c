"""`itayose generate`"""

import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

import click
from rich.console import Console

from itayose.adapters.exact import exact_log
from itayose.adapters.hello import Hello
from itayose.oracle.rulebooks import RULEBOOKS
from itayose.properties.authoring.deciding import rules_in
from itayose.properties.authoring.exact_sets import ExactSetMaker, WrongReply
from itayose.properties.authoring.for_an_engine import fitted_to
from itayose.properties.authoring.regression_vectors import NO_ENGINE, GenerationSpec, generate
from itayose.properties.gate.baselines.file import read_baseline
from itayose.properties.gate.failure_budget import Stop
from itayose.properties.gate.loop import CaseRunner, started
from itayose.properties.gate.options import Options, fresh_seed
from itayose.properties.gate.outcome import Outcome
from itayose.properties.gate.plan import check_comparable, check_names
from itayose.properties.gate.run import EXIT_STATUS, Run
from itayose.properties.gate.triage import Triage
from itayose.properties.judging import declared_for_each, for_rulebook
from itayose.properties.scenarios import SendConstraints
from itayose.protocol.errors import InputError, printable
from itayose.protocol.features import EVERY_FEATURE, FEEDS
from itayose.vectors.rules import LEDGER
from itayose.vectors.writing import check_writable, write_chunks, write_output

from ..console import human_console, progress_bar
from ..reports import terminal
from . import flags
from .running import reporter

# A vector names `auction` even with no market order, and any vector's ids can be made integers.
FEATURE = click.Choice(
    [
        feature
        for feature in EVERY_FEATURE
        if feature not in ("limit-auction", "integer-ids", *FEEDS)
    ]
)


@click.command("generate")
@click.option(
    "--rulebook",
    type=click.Choice(list(RULEBOOKS)),
    help="Needed, unless the engine declares only one.",
)
@flags.changed_from
@click.option("--count", type=click.IntRange(1, 20_000), help="[default: 100; with --exact, 50]")
@click.option("--seed", type=click.IntRange(0, 2**64), help="[default: a fresh one]")
@click.option("--out", required=True, type=click.Path(path_type=Path), metavar="DIR")
@click.option(
    "--rule", "rules", multiple=True, metavar="ID", help="Each fires one of these. Repeats."
)
@click.option(
    "--feature",
    "features",
    multiple=True,
    type=FEATURE,
    metavar="NAME",
    help="Each uses one of these. Repeats.",
)
@click.option(
    "--without",
    multiple=True,
    type=FEATURE,
    metavar="NAME",
    help="None uses this feature. Repeats.",
)
@click.option(
    "--engine",
    default="",
    metavar="SPEC",
    help="Fit them to this engine's features, limits, scope and readings.",
)
@click.option("--exact", is_flag=True, help="Store the engine's own replies, once they pass.")
@flags.timeout
@flags.readings
@flags.scope
@flags.baseline
def command(
    rulebook: str | None,
    changed_from: str | None,
    count: int | None,
    seed: int | None,
    out: Path,
    rules: tuple[str, ...],
    features: tuple[str, ...],
    without: tuple[str, ...],
    exact: bool,
    **of_the_engine: Any,
) -> None:
    """Write regression vectors, chosen to cover rules and kill faults."""
    options, console = Options(**of_the_engine), human_console()
    if not options.engine and (exact or options.baseline or not rulebook):
        missing = "--engine" if exact or options.baseline else "--rulebook"
        raise click.UsageError(f"Missing option '{missing}'.")
    check_names(options)
    declared = declared_for_each(options.readings)
    check_writable(out, is_folder=True)

    def spec_for(rulebook: str) -> GenerationSpec:
        for rule in rules:
            if rule not in LEDGER or rulebook not in LEDGER[rule].rulebooks:
                raise InputError(f"{rulebook} has no rule '{printable(rule)}'; see `itayose rules`")
        if changed_from:
            check_comparable(changed_from, [rulebook])
        spec = GenerationSpec(
            rulebook,
            count or (50 if exact else 100),
            fresh_seed() if seed is None else seed,
            *(frozenset(rules), frozenset(features), frozenset(without), changed_from),
            SendConstraints(NO_ENGINE, scope=options.scope),
            for_rulebook(declared, rulebook),
        )
        console.print(f"seed {spec.seed}")
        return spec

    with progress_bar(console) as progress:
        progress.add_task("generating", total=None)
        if not options.engine:
            return write_vectors(spec_for(str(rulebook)), out, console)
        run = Run(options, read_baseline(options.baseline), command="generate")
        with redirect_stdout(sys.stderr), started(options.engine, options) as engine:
            terminal.print_engine(console, engine.hello)
            triage = CaseRunner(engine, options, run.baseline, reporter(run, console)).triage
            spec = fitted_to(triage, spec_for(rulebook or only_rulebook_of(engine.hello)))
            if exact:
                return write_exact_set(spec, triage, out, console)
            write_vectors(spec, out, console)


def only_rulebook_of(hello: Hello) -> str:
    known = [rulebook for rulebook in RULEBOOKS if rulebook in hello.rulebooks]
    if len(known) != 1:
        raise InputError(f"name one rulebook with --rulebook; the engine has {', '.join(known)}")
    return known[0]


def write_vectors(spec: GenerationSpec, out: Path, console: Console) -> None:
    vectors = generate(spec)
    for vector in vectors:
        write_output(out / f"{vector.id}.json", vector.to_text())
    covered = {rule for vector in vectors for rule in vector.rules}
    missed = [id for id in rules_in(spec.rulebook) if id not in covered]
    console.print(f"{len(vectors):,} vectors in {printable(out)}, covering {len(covered)} rules")
    if missed and not (spec.rules or spec.features or spec.changed_from):
        console.print(f"Not covered: {', '.join(missed)}.")


def write_exact_set(spec: GenerationSpec, triage: Triage, out: Path, console: Console) -> None:
    try:
        made = ExactSetMaker(spec, triage, Outcome("generate", spec.rulebook, "vector")).make()
    except WrongReply:
        console.print(
            "\nFAIL: nothing was written. Mend the fault, or name a --baseline that has it."
        )
        raise click.exceptions.Exit(EXIT_STATUS["fail"]) from None
    except Stop as reason:
        raise InputError(f"nothing was written: {reason}") from None
    if not made.scenarios:
        why = "its replies do not repeat" if made.unrepeatable else "nothing that it declares fits"
        raise InputError(f"no scenario of {spec.rulebook} could be stored for the engine: {why}")
    hello = triage.under_test.hello
    for number, each in enumerate(made.scenarios, 1):
        about = {
            "notes": f"Generated with seed {spec.seed}. The replies are those of {hello.name} "
            f"{hello.version}, and the oracle passed them.",
            "decides": sorted({mistake.rule for mistake in each.shows}),
        }
        path = out / f"exact-{spec.rulebook}-{spec.seed}-{number:05}.jsonl"
        write_chunks(path, exact_log(each.wire, made.ignored, about))
    rules, replies = rules_in(spec.rulebook), sum(len(each.wire) for each in made.scenarios)
    decided = [rule for rule in rules if rule in made.decided]
    console.print(
        f"{len(made.scenarios):,} scenarios in {printable(out)}, with {replies:,} replies"
    )
    console.print(f"They decide {len(decided)} of {len(rules)} rules: {', '.join(decided)}.")
    if undecided := [rule for rule in rules if rule not in decided]:
        console.print(f"They do not decide: {', '.join(undecided)}.")
    if keys := sorted({key for keys in made.ignored.values() for key in keys}):
        console.print(f"Left out, as they do not repeat: {printable(', '.join(keys))}.")
    if made.unrepeatable:
        console.print(
            f"Dropped, as the engine's events in them vary: {made.unrepeatable} scenarios."
        )
