"""Dividing a file into titles, orders and footnotes, and seeing that the orders are one book."""

import re
from bisect import bisect
from dataclasses import dataclass, field
from itertools import pairwise

from itayose.oracle.prices import SIDES, Price

from . import cells
from .choices import Choices, Doubts, Refusal
from .entries import Entry
from .header import Header
from .sheets import Row

OF_A_SIDE = re.compile(
    r"(?:\W|売り?|買い?|成行|指値|注文|側|(?:sell|buy|bid|ask|offer|market|limit|order|side)s?)*",
    re.IGNORECASE,
)
BESIDE = ("symbol", "note", "mark", "same", "date", "time")
"""The roles of cells that a board's row may hold with no price or quantity."""


@dataclass(frozen=True)
class Sections:
    titles: list[Row]
    body: list[Row] = field(default_factory=list)
    """Each row has as many cells as the widest."""
    footnotes: list[Row] = field(default_factory=list)
    """Those among the orders too."""
    repeats: list[int] = field(default_factory=list)
    """The lines on which the header comes again."""


def divide(rows: list[Row], header: Header) -> Sections:
    titles = [row for row in rows if row[0] < header.line]
    sections, width = Sections(titles), max(len(row) for _, row in rows[len(titles) :])
    again = [row for _, row in header.rows]
    headings = enumerate([] if header.is_a_list else header.headings)
    beside = {i for i, heading in headings if heading and heading.role in BESIDE}
    for line, row in rows[len(titles) + len(again) :]:
        if row in again:
            sections.repeats.append(line)
        elif any(map(cells.is_a_value, row)) or all(i in beside for i, c in enumerate(row) if c):
            sections.body.append((line, row + [""] * (width - len(row))))
        else:
            sections.footnotes.append((line, row))
    while sections.body and _is_a_caption(*filter(None, sections.body[-1][1])):
        sections.footnotes.append(sections.body.pop())
    return sections


def _is_a_caption(first: str, *rest: str) -> bool:
    """Whether the cells are words with at most one figure, such as a count of rows."""
    is_words = re.fullmatch(r"\D+|[※#][^0-9].*", cells.PRICE_MARKS.sub("", first))
    figures = [cell for cell in rest if cells.is_a_value(cell) or re.search("[0-9]", cell)]
    return bool(is_words or not rest) and len(figures) < 2 and not cells.is_a_value(first)


def check_that_it_is_one_book(
    sections: Sections, entries: list[Entry], header: Header, choices: Choices
) -> Doubts:
    """Refuses what looks like a second book. A header that comes again is a doubt at least."""
    lines = [entry.line for entry in entries]
    first, last = min(lines, default=0), max(lines, default=0)
    signs = [
        (line, f"{cells.quoted(note)} stands among the orders, so this may be two books")
        for line, row in sections.footnotes
        if first < line < last and not OF_A_SIDE.fullmatch(note := " ".join(filter(None, row)))
    ]
    if not header.is_a_list:
        signs += _fresh_starts(sections, entries, choices)
    for line, problem in sorted(signs):
        advice = f"leave one out with a range such as --skip-line {line}-{last}, or give --one-book"
        raise Refusal(line, problem, advice)
    return [(n, "the header comes again; all was read as one book") for n in sections.repeats[:1]]


def _fresh_starts(sections: Sections, entries: list[Entry], choices: Choices) -> Doubts:
    """One board has each price in one place, and runs on the same way after a gap."""
    signs = []
    present = {line for line, _ in sections.body}.union(choices.skipped_lines)
    for side in SIDES:
        seen: set[Price | None] = set()
        was_rising = None
        for above, entry in pairwise(entry for entry in entries if entry.side == side):
            seen.add(above.price)
            is_apart = not present.issuperset(range(above.line, entry.line))
            starts_again = entry.price in seen and (entry.price != above.price or is_apart)
            if entry.price and above.price and entry.price != above.price:
                is_rising = entry.price > above.price
                starts_again |= is_apart and was_rising not in (None, is_rising)
                was_rising = is_rising
            if starts_again:
                signs.append((entry.line, "the prices start again, so this may be two boards"))
    pages: dict[int, list[Entry]] = {}
    for entry in entries:
        pages.setdefault(bisect(sections.repeats, entry.line), []).append(entry)
    for (_, upper), (page, lower) in pairwise(pages.items()):
        if not _is_the_next_page(upper, lower):
            signs.append((sections.repeats[page - 1], "a second header, so this may be two boards"))
    return signs


def _is_the_next_page(upper: list[Entry], lower: list[Entry]) -> bool:
    """Whether the pages share a side, and the prices run on from one to the other with no leap."""
    last, first = upper[-1].price, lower[0].price
    if not (last and first and {each.side for each in upper} & {each.side for each in lower}):
        return False
    steps = [b - a for a, b in pairwise(each.price for each in upper + lower if each.price)]
    return 0 < abs(first - last) <= last / 100 and (min(steps) >= 0 or max(steps) <= 0)
