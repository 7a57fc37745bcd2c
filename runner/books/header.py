"""Finding the header, which may take up to three rows."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest

from itayose.oracle.prices import SIDES

from .cells import side_in
from .choices import Choices
from .headings import Heading, squeezed, understand
from .sheets import Row

MAX_TITLE_ROWS = 30
MAX_HEADER_ROWS = 3
QUANTITIES = ("qty", "total", "orders", "")


@dataclass(frozen=True)
class Header:
    rows: Sequence[Row]
    names: list[str]
    headings: list[Heading | None]
    """None where it is blank, or not understood."""

    @property
    def line(self) -> int:
        return self.rows[0][0]

    @property
    def is_a_list(self) -> bool:
        return any(heading and heading.role == "side" for heading in self.headings)

    @property
    def essentials(self) -> int:
        """How many of the three that its layout needs it has."""
        found = [heading for heading in self.headings if heading]
        roles, sides = {header.role for header in found}, {header.side for header in found}
        if self.is_a_list:
            return 1 + ("price" in roles) + bool(roles & {"qty", "open"})
        is_paired = all(sum(header.side == side for header in found) > 1 for side in SIDES)
        return ("price" in roles or is_paired) + len(sides - {None})


def letter(index: int) -> str:
    """As a spreadsheet names the column."""
    more, last = divmod(index, 26)
    return (letter(more - 1) if more else "") + chr(ord("A") + last)


def headers(rows: Sequence[Row], choices: Choices) -> Iterator[Header]:
    """Each of the first rows, read as if the header began there."""
    for start, (_, first) in enumerate(rows[: MAX_TITLE_ROWS + 1]):
        end = start + 1
        if sum(understand(cell) is not None for cell in first) > 1:
            last = min(start + MAX_HEADER_ROWS, len(rows))
            while end < last and _goes_on(first, rows[end][1]):
                end += 1
        names = _joined([row for _, row in rows[start:end]])
        stated = _with_the_side(names, [row for _, row in rows[end:]])
        headings = [as_chosen(i, name, stated[i], choices) for i, name in enumerate(names)]
        yield Header(rows[start:end], names, headings)


def _with_the_side(names: list[str], beneath: list[list[str]]) -> list[Heading | None]:
    """The headings. 取引, 区分 or Action may hold the side or not, so the cells beneath decide."""
    headings, side = list(map(understand, names)), Heading("side")
    found = [
        index
        for index, (name, *column) in enumerate(zip_longest(names, *beneath, fillvalue=""))
        if name and 2 * sum(bool(side_in(cell)) for cell in column) > sum(map(bool, column))
    ]
    if found and Heading("price") in headings and not any(h and h.side for h in headings):
        index = min(found, key=lambda index: headings[index] != side)
        headings = [None if heading == side else heading for heading in headings]
        headings[index] = side
    return headings


def _goes_on(first: list[str], below: list[str]) -> bool:
    """A row of orders has a number in it, or a side and a market order's word."""
    cells = [cell for cell in below if cell]
    if any(re.fullmatch(r"[^(\[]*[0-9][^)\]]*", cell) and not understand(cell) for cell in cells):
        return False
    return below != first and 2 * sum(bool(understand(cell)) for cell in cells) >= len(cells)


def _joined(rows: list[list[str]]) -> list[str]:
    """A side's name spans the blank cells after it, as far as there are headings beneath."""
    names, side = [], ""
    for top, *beneath in zip_longest(*rows, fillvalue=""):
        below = " ".join(filter(None, beneath))
        if top:
            heading = understand(top)
            side = top if heading and heading.side else ""
        own = understand(below)
        is_no_part_of_a_side = own and not top and own.role not in (*QUANTITIES, "count", "price")
        if (own and own.side) or is_no_part_of_a_side:
            top = "" if side else top
        elif not top and below:
            top = side
        names.append(f"{top} {below}".strip() if top != below else top)
    return names


def as_chosen(index: int, name: str, stated: Heading | None, choices: Choices) -> Heading | None:
    chosen = {squeezed(key): role for key, role in choices.columns.items()}
    role = chosen.get(squeezed(name) or "?") or chosen.get(letter(index).lower())
    if role is None:
        return stated
    role, side = ("qty", role) if role in SIDES else (role, None)
    return replace(stated or Heading(""), role=role, side=side, is_chosen=True)
