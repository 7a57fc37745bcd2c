"""`itayose prove`"""

import json
import textwrap
import time
from collections.abc import Mapping
from pathlib import Path

import click
from rich.console import Console
from rich.text import Text

from itayose.oracle.exchange import Oracle
from itayose.properties.proofs import report
from itayose.properties.proofs.crosschecks.comparison import Answering, Comparison
from itayose.properties.proofs.models.auctions import AUCTION_OF
from itayose.properties.proofs.solver_vectors.survey import Survey
from itayose.properties.proofs.theorems.prover import TheoremResult
from itayose.vectors.library import shipped
from itayose.vectors.writing import check_writable, write_output

from ..console import human_console, progress_bar

HEADINGS = {
    TheoremResult: "Theorems about the model, not the oracle's code (prices are in ticks)",
    Survey: "Ways through the model's conditions",
    Comparison: "The model against the documents, then against the oracle's code: bounded",
}
MARGIN = 9


@click.command("prove")
@click.option("--json", "json_path", metavar="FILE", help="Write the JSON report; - is stdout.")
@click.option("--smtlib", metavar="DIR", help="Write the queries, for another solver to recheck.")
@click.pass_context
def command(ctx: click.Context, json_path: str | None, smtlib: str | None) -> None:
    """Prove the auctions, matching and bands with Z3, and check the oracle against them."""
    if smtlib == "-":
        raise click.BadParameter("it must be a folder, not stdout.", param_hint="--smtlib")
    check_writable(json_path)
    check_writable(smtlib, is_folder=True)
    console = human_console(json_path)
    started = time.monotonic()
    results = _run(console)
    seconds = time.monotonic() - started

    if smtlib is not None:
        for result in results:
            for query in () if isinstance(result, Comparison) else result.queries:
                write_output(Path(smtlib, f"{query.name}.smt2"), query.smtlib())
    if json_path is not None:
        write_output(json_path, json.dumps(report.to_json(results, seconds), indent=2) + "\n")
    failed = sum(bool(result.problems) for result in results)
    verdict, style = ("FAIL", "bold red") if failed else ("PASS", "bold green")
    tally = f"{len(results) - failed} of {len(results)} checks hold"
    console.print(f"\n{verdict}: {tally} ({seconds:.1f} s)", style=style)
    ctx.exit(1 if failed else 0)


def _answering(readings: Mapping[str, str]) -> Answering:
    oracle = Oracle(readings)
    return lambda request: oracle.answer(request).expect


def _run(console: Console) -> list[report.Result]:
    checks = report.checks(_answering, shipped())
    results: list[report.Result] = []
    with progress_bar(console) as progress:
        task = progress.add_task("Proving", total=len(checks))
        for check in checks:
            result = check()
            if not results or type(result) is not type(results[-1]):
                console.print("\n" * bool(results) + HEADINGS[type(result)], style="bold")
            _show(console, result)
            results.append(result)
            progress.advance(task)
    return results


def _show(console: Console, result: report.Result) -> None:
    title, details = _describe(result)
    label = ("FAILED", "bold red") if result.problems else (report.outcome(result), "green")
    heading = Text.assemble(label, " " * (MARGIN - len(label[0])), (title, "bold"))
    console.print(heading, soft_wrap=True)
    for detail in details:
        lines = textwrap.wrap(detail, max(console.width - MARGIN, 20), break_on_hyphens=False)
        console.print(textwrap.indent("\n".join(lines), " " * MARGIN), soft_wrap=True)
    for problem in result.problems:
        # Unbroken, so that the request in it can be copied.
        console.print(" " * MARGIN + problem, style="red", soft_wrap=True)


def _describe(result: report.Result) -> tuple[str, list[str]]:
    if isinstance(result, TheoremResult):
        theorem = result.theorem
        is_general = len(theorem.rulebooks) == len(AUCTION_OF)
        under = "every auction" if is_general else ", ".join(theorem.rulebooks)
        return theorem.id, [theorem.statement, f"Scope: {result.scope}; {under}", *result.evidence]
    if isinstance(result, Survey):
        counts = f"{len(result.possible)} possible, {len(result.impossible)} impossible in any book"
        return ", ".join(result.auction.rulebooks), [f"{counts}: {', '.join(result.impossible)}"]
    return result.id, [f"{result.auctions:,} cases: {result.scope}", *result.skipped]
