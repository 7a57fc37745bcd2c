"""The run as a person at a terminal, or reading a CI log, sees it."""

from rich.console import Console
from rich.text import Text

from itayose.adapters.hello import Hello
from itayose.oracle.rulebooks import RULEBOOKS
from itayose.properties.diagnosis import Finding
from itayose.properties.gate.run import Run
from itayose.properties.judging import known_to_us
from itayose.protocol.errors import printable
from itayose.protocol.features import EVERY_FEATURE
from itayose.protocol.wording import named
from itayose.vectors.parts import PARTS
from itayose.vectors.rules import LEDGER

from ..console import plain_table, print_indented
from . import story
from .ladder import print_decision
from .language import ENGLISH
from .summary import coverage, headline, summary_lines

STYLES = {"pass": "bold green", "fail": "bold red", "error": "bold yellow"}


def print_engine(console: Console, hello: Hello) -> None:
    console.print(f"engine {hello.name} {hello.version}")
    unknown = {
        "rulebooks": set(hello.rulebooks).difference(RULEBOOKS),
        "features": hello.features.difference(EVERY_FEATURE),
        "parts or rules": set(hello.scope.omits).difference(PARTS, LEDGER),
        "open points": hello.readings.keys() - known_to_us(hello.readings).keys(),
    }
    for kind, names in unknown.items():
        if names:
            console.print(f"ignoring unknown {kind}: {printable(', '.join(sorted(names)))}")


def _lines(lines: list[story.Line], style: str) -> Text:
    """A mark as well as a colour, for logs."""
    return Text("\n").join(
        Text(f"> {line.text}", style) if line.differs else Text(line.text) for line in lines
    )


def _print_evidence(console: Console, told: story.Story, finding: Finding) -> None:
    evidence = told.evidence
    assert evidence is not None
    if in_force := evidence.in_force(ENGLISH):
        console.print()
        print_indented(console, f"{ENGLISH('in-force')}: {'; '.join(in_force)}.")
    if evidence.decision:
        console.print()
        print_decision(
            console, evidence.decision, evidence=evidence, stated=story.broken_rule(finding)
        )
    elif evidence.shares:
        console.print()
        shares = plain_table("order", "side", ">price", "member", ">qty", ">expected", ">actual")
        for share in evidence.shares:
            names = (
                printable(named(share.id), 40),
                share.side,
                share.price or "market",
                printable(share.member, 40),
            )
            figures = (f"{qty:,}" for qty in (share.qty, share.expected, share.actual))
            shares.add_row(
                *map(Text, names),
                *figures,
                style="bold" if share.expected != share.actual else None,
            )
        print_indented(console, shares)
    elif told.board:
        console.print()
        print_indented(console, ENGLISH("board") + ":")
        print_board(console, told.board)


def print_board(console: Console, rows: list[story.BoardRow], where: str = "") -> None:
    board = plain_table(">sell", ">price", f"buy{where and f' (in{where})'}")
    for row in rows:
        board.add_row(Text(row.sell), row.price, Text(row.buy))
    print_indented(console, board)


def print_finding(console: Console, run: Run, finding: Finding) -> None:
    told = story.tell(finding)
    console.print()
    where = f" ({finding.vector['rulebook']})" if finding.has_a_case else ""
    heading = f" {finding.id}{where}: {finding.summary}"
    console.print(Text.assemble(("FAIL", STYLES["fail"]), heading))
    print_indented(console, story.clause(finding))
    if not finding.has_a_case:
        return
    console.print()
    table = plain_table(">#", "request", "expected", "actual")
    for scene in told.scenes:
        actual = Text("same, or known" if finding.follows_a_known_fault else "same", "dim")
        if scene.actual is not None:
            actual = _lines(scene.actual, "bold red")
        table.add_row(
            str(scene.number),
            Text("\n".join(scene.request)),
            _lines(scene.expected, "bold green"),
            actual,
        )
        if scene.number == 1 and told.omitted:
            table.add_row("", f"... {told.omitted} more")
    print_indented(console, table)
    _print_evidence(console, told, finding)
    console.print()
    for line in story.remarks(finding) + [f"log: {line}" for line in story.log_lines(finding)]:
        print_indented(console, line)
    if finding.id in run.baseline.entries:
        print_indented(console, "The baseline has this id, but its trigger misses this case.")
    if command := run.replay_command(finding):
        console.print(f"  Replay: {printable(command, 4000)}", soft_wrap=True)


def print_summary(console: Console, run: Run) -> None:
    for finding in run.failures:
        if finding.spans_workers:
            print_finding(console, run, finding)
    if run.error and not run.requests:
        return
    console.print()
    if run.rulebooks and run.command != "probe":
        columns, *rows = coverage(run)
        table = plain_table(*columns)
        for row in rows:
            table.add_row(*row)
        console.print(table)
        console.print()
    for line in summary_lines(run):
        console.print(line)
    console.print(
        Text.assemble((run.verdict.upper(), STYLES[run.verdict]), f": {headline(run)}"),
        soft_wrap=True,
    )
