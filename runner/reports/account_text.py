"""The oracle's account of a scenario, in a terminal."""

from rich.console import Console
from rich.text import Text

from ..console import print_indented
from .account import Account
from .ladder import print_decision
from .language import ENGLISH
from .terminal import STYLES, print_board


def print_account(console: Console, account: Account) -> None:
    console.print(ENGLISH("account.heading", title=account.title, rulebook=account.rulebook))
    ranges: dict[str, list[str]] = {}
    for number, stage in enumerate(account.stages, 1):
        console.print()
        console.print(Text(f"{number} " + "\n  ".join(stage.request), "bold"))
        for event in stage.events:
            print_indented(console, f"-> {event}")
        for mark in stage.marks:
            print_indented(console, Text(f"! {mark}", "yellow"))
        for rule in stage.rules:
            print_indented(console, Text(rule, "dim"))
        if stage.decision:
            print_decision(console, stage.decision, explains=False)
        for each in stage.standings:
            where = f" {each.symbol}" * (len(ranges | {s.symbol: [] for s in stage.standings}) > 1)
            if each.ranges and each.ranges != ranges.get(each.symbol):
                print_indented(
                    console, f"{ENGLISH('account.in-force')}{where}: {'; '.join(each.ranges)}."
                )
            ranges[each.symbol] = each.ranges
            if each.board:
                print_board(console, each.board, where)
    if account.contradiction:
        console.print()
        said = ENGLISH("account.contradiction", where=account.contradiction)
        console.print(Text(said, STYLES["fail"]))
