"""Dividing a file into titles, orders and footnotes, and seeing that the orders are one book."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from itayose.oracle.prices import SIDES, Price

from . import notes
from .choices import Choices, Refusal
from .entries import Entry
from .header import Header
from .sheets import Row

OF_A_SIDE = re.compile(
    r"(?:\W|売り?|買い?|成行|指値|注文|側|(?:sell|buy|bid|ask|offer|market|limit|order|side)s?)*",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Sections:
    titles: list[Row]
    body: list[Row] = field(default_factory=list)
    footnotes: list[Row] = field(default_factory=list)
    """Those among the orders too."""


def divide(rows: list[Row], header: Header) -> Sections:
    """A header that comes again is dropped."""
    sections = Sections([row for row in rows if row[0] < header.line])
    again = [row for _, row in header.rows]
    for line, row in rows[len(sections.titles) + len(header.rows) :]:
        if row not in again:
            (sections.footnotes if notes.is_a_footnote(row) else sections.body).append((line, row))
    return sections


def check_that_no_note_divides(sections: Sections, entries: Sequence[Entry]) -> None:
    lines = [entry.line for entry in entries]
    first, last = min(lines, default=0), max(lines, default=0)
    for line, row in sections.footnotes:
        if first < line < last and not OF_A_SIDE.fullmatch(" ".join(row)):
            raise _two_books(line, last, "a note stands among the orders, so this may be two books")


def check_that_it_is_one_board(
    sections: Sections, entries: Sequence[Entry], choices: Choices
) -> None:
    """One board has each price in one place, and runs on the same way after a gap."""
    present = {line for line, _ in sections.body}.union(choices.skipped_lines)
    for side in SIDES:
        seen: set[Price | None] = set()
        was_rising = None
        for above, entry in pairwise(each for each in entries if each.side == side):
            seen.add(above.price)
            is_apart = not present.issuperset(range(above.line, entry.line))
            starts_again = entry.price in seen and (entry.price != above.price or is_apart)
            if entry.price and above.price and entry.price != above.price:
                is_rising = entry.price > above.price
                starts_again |= is_apart and was_rising not in (None, is_rising)
                was_rising = is_rising
            if starts_again:
                problem = "the prices start again, so this may be two boards"
                raise _two_books(entry.line, entries[-1].line, problem)


def _two_books(line: int, last: int, problem: str) -> Refusal:
    return Refusal(
        line,
        f"{problem}; leave one out with a range such as --skip-line {line}-{last}, or give "
        "--one-book",
    )
