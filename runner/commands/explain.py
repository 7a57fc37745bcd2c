"""`itayose explain`"""

from pathlib import Path

import click

from itayose.properties.judging import declared_for_each, for_rulebook
from itayose.properties.scenarios import Scenario
from itayose.vectors.rules import LEDGER
from itayose.vectors.scenario_files import read_scenario
from itayose.vectors.vector import Vector
from itayose.vectors.writing import check_writable, write_output

from ..console import human_console
from ..file_clashes import NamedFile, check_no_clash
from ..reports import account_page, account_text
from ..reports.account import account_of
from ..reports.language import Language
from . import flags


@click.command("explain")
@click.argument("file", type=click.Path(path_type=Path))
@flags.readings
@click.option("--html", metavar="FILE", help="Draw it on one self-contained page.")
@click.option("--lang", type=click.Choice(["en", "ja"]), default="en", help="Of --html.")
@click.option("--out", metavar="FILE", help="Save it as a vector, with the oracle's answers.")
def command(
    file: Path, readings: dict[str, str], html: str | None, lang: str, out: str | None
) -> None:
    """Say what the exchange would do with a scenario, step by step, and by which rules.

    FILE is a vector, requests alone, or the short notation that findings are printed in. The exit
    status is 1 if it expects something that the rules contradict.
    """
    saved = [NamedFile("--out", out)] if out else []
    check_no_clash({"--html": html}, [NamedFile("the input", str(file))], saved)
    for path in (html, out):
        check_writable(path)
    vector = read_scenario(file)
    taken = {**vector.readings, **for_rulebook(declared_for_each(readings), vector.rulebook)}
    account = account_of(vector, taken)
    account_text.print_account(human_console(html, out), account)
    if html:
        say = Language(lang)
        write_output(html, account_page.render(account_of(vector, taken, say), say))
    if out:
        write_output(out, as_vector(vector, taken).to_text())
    if account.contradiction:
        raise click.exceptions.Exit(1)


def as_vector(written: Vector, readings: dict[str, str]) -> Vector:
    scenario = Scenario.of(written.requests, written.rulebook, readings)
    rules = sorted(scenario.fired(), key=lambda rule: LEDGER[rule].general)
    notes = "Generated: the expectations are the oracle's."
    return scenario.as_vector(written.id, written.title, "generated", rules, notes)
