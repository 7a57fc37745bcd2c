"""Finding the header, which may take up to three rows."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from itayose.oracle.prices import SIDES

from .choices import Choices
from .headings import Heading, squeezed, understand
from .sheets import Row

MOST_TITLE_ROWS = 30
MOST_HEADER_ROWS = 3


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
        return any(each and each.role == "side" for each in self.headings)

    @property
    def essentials(self) -> int:
        """How many of the three that its layout needs it has."""
        found = [each for each in self.headings if each]
        roles, sides = {each.role for each in found}, {each.side for each in found}
        if self.is_a_list:
            return 1 + ("price" in roles) + bool(roles & {"qty", "open"})
        is_paired = all(sum(each.side == side for each in found) > 1 for side in SIDES)
        return ("price" in roles or is_paired) + len(sides - {None})


def letter(index: int) -> str:
    """As a spreadsheet names the column."""
    more, last = divmod(index, 26)
    return (letter(more - 1) if more else "") + chr(ord("A") + last)


def headers(rows: Sequence[Row], choices: Choices) -> Iterator[Header]:
    """Each of the first rows, read as if the header began there."""
    for start, (_, first) in enumerate(rows[: MOST_TITLE_ROWS + 1]):
        end = start + 1
        if sum(understand(cell) is not None for cell in first) > 1:
            while end < min(start + MOST_HEADER_ROWS, len(rows)) and _goes_on(
                rows[start:end], rows[end]
            ):
                end += 1
        names = _joined([row for _, row in rows[start:end]])
        yield Header(
            rows[start:end], names, [_heading(i, name, choices) for i, name in enumerate(names)]
        )


def _goes_on(above: Sequence[Row], below: Row) -> bool:
    """A row of orders has a number in it, or a side and a market order's word."""
    cells = [cell for cell in below[1] if cell]
    has_a_number = any(
        re.fullmatch(r"[^(\[]*[0-9][^)\]]*", cell) and not understand(cell) for cell in cells
    )
    is_new = below[1] != above[0][1]
    return is_new and not has_a_number and 2 * sum(bool(understand(c)) for c in cells) >= len(cells)


def _joined(rows: list[list[str]]) -> list[str]:
    """A side's name spans the blank cells after it, as far as there are headings beneath."""
    names, side = [], ""
    for top, *beneath in zip_longest(*rows, fillvalue=""):
        below = " ".join(filter(None, beneath))
        if top:
            heading = understand(top)
            side = top if heading and heading.side else ""
        own = understand(below)
        if (own and own.side) or (
            not top and own and own.role not in ("qty", "total", "count", "orders", "price", "")
        ):
            top = "" if side else top
        elif not top and below:
            top = side
        names.append(f"{top} {below}".strip() if top != below else top)
    return names


def _heading(index: int, name: str, choices: Choices) -> Heading | None:
    stated = understand(name)
    chosen = {squeezed(key): role for key, role in choices.columns.items()}
    role = chosen.get(squeezed(name) or "?") or chosen.get(letter(index).lower())
    if role is None:
        return stated
    unit, is_in_lots = (stated.unit, stated.is_in_lots) if stated else (1, False)
    return Heading(
        "qty" if role in SIDES else role, role if role in SIDES else None, unit, is_in_lots
    )


def is_chosen(index: int, name: str, choices: Choices) -> bool:
    return not {squeezed(name), letter(index).lower()}.isdisjoint(map(squeezed, choices.columns))
