"""`itayose generate`"""

from pathlib import Path

import click

from itayose.oracle.rulebooks import RULEBOOKS
from itayose.properties.authoring.regression_vectors import GenerationSpec, generate
from itayose.properties.gate.options import fresh_seed
from itayose.properties.gate.plan import check_comparable
from itayose.protocol.errors import InputError, printable
from itayose.protocol.features import FEATURES
from itayose.vectors.rules import LEDGER
from itayose.vectors.writing import check_writable, write_output

from ..console import human_console, progress_bar
from . import flags

# A vector names `auction` even with no market order, and any vector's ids can be made integers.
FEATURE = click.Choice(
    [feature for feature in FEATURES if feature not in ("limit-auction", "integer-ids")]
)


@click.command("generate")
@click.option("--rulebook", required=True, type=click.Choice(list(RULEBOOKS)))
@flags.changed_from
@click.option("--count", type=click.IntRange(1, 20_000), default=100, show_default=True)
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
def command(
    rulebook: str,
    changed_from: str | None,
    count: int,
    seed: int | None,
    out: Path,
    rules: tuple[str, ...],
    features: tuple[str, ...],
    without: tuple[str, ...],
) -> None:
    """Write regression vectors with the oracle's answers, chosen to cover rules and kill faults."""
    for rule in rules:
        if rule not in LEDGER or rulebook not in LEDGER[rule].rulebooks:
            raise InputError(f"{rulebook} has no rule '{printable(rule)}'; see `itayose rules`")
    if changed_from:
        check_comparable(changed_from, [rulebook])
    check_writable(out, is_folder=True)
    spec = GenerationSpec(
        rulebook,
        count,
        fresh_seed() if seed is None else seed,
        frozenset(rules),
        frozenset(features),
        frozenset(without),
        changed_from,
    )
    console = human_console()
    console.print(f"seed {spec.seed}")
    with progress_bar(console) as progress:
        progress.add_task("generating", total=None)
        vectors = generate(spec)
        for vector in vectors:
            write_output(out / f"{vector.id}.json", vector.to_text())
    covered = {rule for vector in vectors for rule in vector.rules}
    missed = [id for id, rule in LEDGER.items() if rulebook in rule.rulebooks and id not in covered]
    console.print(f"{len(vectors):,} vectors in {printable(out)}, covering {len(covered)} rules")
    if missed and not (rules or features or changed_from):
        console.print(f"Not covered: {', '.join(missed)}.")
