"""The run as a person at a terminal, or reading a CI log, sees it."""

from rich import box
from rich.console import Console
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from itayose.adapters.hello import Hello
from itayose.oracle.ladder import Decision
from itayose.oracle.open_points import OPEN_POINTS
from itayose.oracle.prices import text
from itayose.properties.finding import Finding
from itayose.vectors.errors import printable
from itayose.vectors.features import FEATURES

from ..run import Run
from . import story

STYLES = {"pass": "bold green", "fail": "bold red", "error": "bold yellow"}
MOST_LADDER_ROWS = 25


def _table(*columns: str) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, safe_box=True)
    for column in columns:
        justify = "right" if column.startswith(">") else "left"
        table.add_column(column.lstrip(">"), justify=justify, overflow="fold")  # type: ignore[arg-type]
    return table


def _indented(console: Console, thing: Table | str) -> None:
    console.print(Padding(Text(thing) if isinstance(thing, str) else thing, (0, 0, 0, 2), expand=False))


def print_engine(console: Console, hello: Hello) -> None:
    console.print(f"engine {hello.name} {hello.version}")
    if unknown := sorted(hello.features.difference(FEATURES)):
        console.print(f"features that this suite does not know: {printable(', '.join(unknown))}")


def print_finding(console: Console, run: Run, finding: Finding) -> None:
    told = story.tell(finding)
    console.print()
    heading = f" {finding.id} ({finding.vector['rulebook']}): {finding.summary}"
    console.print(Text.assemble(("FAIL", STYLES["fail"]), heading))
    _indented(console, story.clause(finding))
    console.print()
    table = _table(">#", "request", "expected", "actual")
    for scene in told.scenes:
        actual = Text("same", "dim") if scene.actual is None else Text("\n".join(scene.actual), "red")
        table.add_row(str(scene.number), Text("\n".join(scene.request)), Text("\n".join(scene.expected)), actual)
        if scene.number == 1 and told.omitted:
            table.add_row("", f"... {told.omitted} more")
    _indented(console, table)
    if told.decision and told.decision.ladder:
        console.print()
        print_decision(console, told.decision)
    elif told.board_before:
        console.print()
        board = _table(">sell", ">price", "buy")
        for row in told.board_before:
            board.add_row(Text(row.sell), row.price, Text(row.buy))
        _indented(console, f"The board before step {told.scenes[-1].number}:")
        _indented(console, board)
    console.print()
    for line in story.remarks(finding) + [f"log: {line}" for line in story.log_lines(finding)]:
        _indented(console, line)
    if command := run.replay_command(finding):
        console.print(f"  Replay: {printable(command, 4000)}", soft_wrap=True)


def print_decision(console: Console, decision: Decision, most_rows: int = MOST_LADDER_ROWS) -> None:
    """The ladder, highest price first, and why the price won."""
    levels = decision.ladder[::-1]
    ranked = sorted(range(len(levels)), key=lambda i: (levels[i].price != decision.price, -levels[i].volume))
    start = max(min(ranked[0] - most_rows // 2, len(levels) - most_rows), 0) if levels else 0
    below = len(levels) - start - most_rows
    removed = story.removed_by(decision)
    table = _table(">sell total", ">sell", ">price", ">buy", ">buy total", ">volume", ">sell - buy", "")
    if decision.market_sell or decision.market_buy:
        table.add_row("", f"{decision.market_sell:,}", "market", f"{decision.market_buy:,}")
    if start:
        table.add_row("", "", f"{start:,} more")
    for level in levels[start : start + most_rows]:
        wins = level.price == decision.price
        table.add_row(
            f"{level.sell:,}",
            f"{level.sell_here:,}" if level.sell_here else "",
            text(level.price),
            f"{level.buy_here:,}" if level.buy_here else "",
            f"{level.buy:,}",
            f"{level.volume:,}",
            f"{level.sell_surplus:,}",
            "<- the price" if wins else f"out: {removed[level.price]}",
            style="bold" if wins else None,
        )
    if below > 0:
        table.add_row("", "", f"{below:,} more")
    _indented(console, table)
    console.print()
    _indented(console, f"The centre price is {text(decision.centre)}.")
    for reason in story.reasons(decision):
        _indented(console, reason)
    if decision.price is not None and not decision.candidates:
        _indented(console, f"No order rests at {text(decision.price)}, which lies between them.")


def print_summary(console: Console, run: Run) -> None:
    if run.error and not run.requests:
        return
    console.print()
    if run.rulebooks:
        console.print(_coverage(run))
        console.print()
    for line in summary_lines(run):
        console.print(line)
    console.print(Text.assemble((run.verdict.upper(), STYLES[run.verdict]), f": {headline(run)}"))


def _coverage(run: Run) -> Table:
    table = _table("rulebook", ">vectors", ">skipped", ">scenarios", ">replies checked", ">rules fired", ">failures")
    for rulebook in run.rulebooks:
        outcomes = [outcome for outcome in run.outcomes if outcome.rulebook == rulebook]
        vectors = [outcome for outcome in outcomes if outcome.kind == "vector"]
        results = run.rule_results(rulebook)
        table.add_row(
            rulebook,
            f"{sum(not each.skipped for each in vectors):,}",
            f"{sum(bool(each.skipped) for each in vectors):,}",
            f"{sum(each.scenarios for each in outcomes if each.kind != 'vector'):,}",
            f"{sum(each.requests for each in outcomes):,}",
            f"{sum(each.status != 'untested' for each in results)} of {len(results)}",
            str(sum(rulebook in finding.rulebooks for finding in run.failures)),
        )
    return table


def headline(run: Run) -> str:
    faults = len(run.failures)
    found = f"{faults} distinct fault{'s' * (faults != 1)}; " if faults else ""
    known = f"{len(run.known)} known; " if run.known else ""
    seed = f", seed {run.options.seed}" if run.command == "test" else ""
    return f"{found}{known}{run.requests:,} replies checked in {run.seconds:.1f} s{seed}"


def summary_lines(run: Run) -> list[str]:
    lines = list(run.notes)
    if run.command == "test":
        lines += _untested(run)
    else:
        lines += [printable(f"Skipped {o.id}: {o.skipped}.") for o in run.outcomes if o.skipped]
    unusual = [
        f"{key}={'|'.join(left)}"
        for key, left in run.readings.items()
        if OPEN_POINTS[key.partition(":")[2]].default not in left
    ]
    if unusual:
        lines.append(f"Readings other than the defaults: {', '.join(unusual)}.")
    for finding in run.known:
        lines.append(printable(f"Known failure {finding.id}: {run.baseline.entries[finding.id].reason}"))
    lines += [printable(f"Now passes, so remove it from the baseline: {id}") for id in run.fixed]
    if run.stopped and not run.error:
        lines.append(f"The run stopped early: {printable(run.stopped, 1000)}.")
    return lines


def _untested(run: Run) -> list[str]:
    lines = []
    if run.untested_rulebooks:
        lines.append(f"Untested rulebooks: {', '.join(run.untested_rulebooks)}.")
    if run.undeclared_features:
        lines.append(f"Untested, as the engine does not declare them: {', '.join(run.undeclared_features)}.")
    for rulebook in run.rulebooks:
        if silent := [r.id for r in run.rule_results(rulebook) if r.why_untested == "never fired"]:
            lines.append(f"Never fired in {rulebook}: {', '.join(silent)}.")
    return lines
