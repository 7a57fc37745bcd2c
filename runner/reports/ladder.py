"""An Itayose's ladder, and why its price won."""

from rich.console import Console

from itayose.oracle.ladder import Decision, Level
from itayose.oracle.prices import Price, format_price
from itayose.protocol.wording import listed
from itayose.vectors.rules import LEDGER

from ..console import plain_table, print_indented
from .evidence import Evidence
from .language import ENGLISH, Language

MAX_ROWS = 25


def reasons(decision: Decision, say: Language = ENGLISH, stated: str | None = None) -> list[str]:
    """What each condition left. The rule `stated` has been given already."""
    lines = [say("centre", price=format_price(decision.centre))]
    for step in decision.decisive_steps:
        rule, kept = step.rule, listed([format_price(level.price) for level in step.kept])
        said = (
            say("rule-above")
            if rule == stated
            else f"{say.statement(rule)} ({LEDGER[rule].citation})"
        )
        lines.append(f"{said} {say('leaves', prices=kept) if kept else say('leaves-none')}")
    return lines


def fates(
    decision: Decision, say: Language = ENGLISH, evidence: Evidence | None = None
) -> dict[Price | None, str]:
    fate: dict[Price | None, str] = {
        level.price: say("out", rule=step.rule if say.is_english else LEDGER[step.rule].term)
        for step in decision.steps
        for level in step.removed
    }
    forbidding = evidence and evidence.forbidding
    won = say("forbidden", name=say(forbidding.name)) if forbidding else say("the-price")
    fate[decision.price] = f"<- {won}"
    if evidence and evidence.engines_price in fate and evidence.engines_price:
        fate[evidence.engines_price] += f"; {say('engines-price')}"
    return fate


def window(decision: Decision, most_rows: int = MAX_ROWS) -> tuple[int, list[Level], int]:
    """The levels around the price, highest first, and how many are left out above and below."""
    levels = decision.ladder[::-1]
    if len(levels) <= most_rows:
        return 0, levels, 0
    focus = decision.price or min(levels, key=lambda level: abs(level.sell_surplus)).price
    middle = sum(level.price > focus for level in levels)
    start = max(min(middle - most_rows // 2, len(levels) - most_rows), 0)
    return start, levels[start : start + most_rows], len(levels) - start - most_rows


def print_decision(
    console: Console,
    decision: Decision,
    most_rows: int = MAX_ROWS,
    evidence: Evidence | None = None,
    stated: str | None = None,
    explains: bool = True,
) -> None:
    above, levels, below = window(decision, most_rows)
    fate = fates(decision, evidence=evidence)
    table = plain_table(
        ">sell total", ">sell", ">price", ">buy", ">buy total", ">volume", ">sell - buy", ""
    )
    if decision.market_sell or decision.market_buy:
        table.add_row("", f"{decision.market_sell:,}", "market", f"{decision.market_buy:,}")
    if above:
        table.add_row("", "", f"{above:,} more")
    for level in levels:
        table.add_row(
            f"{level.sell:,}",
            f"{level.sell_here:,}" if level.sell_here else "",
            format_price(level.price),
            f"{level.buy_here:,}" if level.buy_here else "",
            f"{level.buy:,}",
            f"{level.volume:,}",
            f"{level.sell_surplus:,}",
            fate.get(level.price, ""),
            style="bold" if level.price == decision.price else None,
        )
    if below:
        table.add_row("", "", f"{below:,} more")
    print_indented(console, table)
    console.print()
    for reason in reasons(decision, stated=stated) if explains else ():
        print_indented(console, reason)
