"""What each column holds. One that has anything in it is understood, or refused."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, zip_longest

from itayose.oracle.prices import SIDES

from . import cells
from .cells import BadCell, quoted
from .choices import Choices, Refusal
from .header import Header, is_chosen, letter
from .headings import Heading, squeezed
from .sheets import Row

ONCE = ("side", "price", "qty", "open", "filled", "member", "id", "time")
NOT_READ = ("total", "count", "note", "label", "mark", "ignore")
ON_A_BOARD = ("price", "qty", "symbol", "same", "time", *NOT_READ)
WITH_LETTERS = re.compile(r"([^\W\d]+) ?([0-9].*)")
NOTHING = re.compile(r"[:.…⋮~}\-‐–—ー ]*|0+(\.0*)?")


@dataclass(frozen=True)
class Column:
    index: int
    name: str
    role: str
    side: str | None = None
    unit: int = 1

    def __str__(self) -> str:
        return f"column {letter(self.index)}" + f" ({quoted(self.name)})" * bool(self.name)

    def flag(self, roles: str) -> str:
        advice = f"say what it holds with --column {letter(self.index)}={roles}"
        # Ignoring a column that gives the unit would lose the unit.
        return advice + ", and give the unit with --unit" * bool(
            re.search("(?i)単位|unit", self.name)
        )


def columns_of(header: Header, body: Sequence[Row], unit: int, choices: Choices) -> list[Column]:
    """`unit` is what the notes say that quantities are in. Empty columns may be left out."""
    width = max((len(row) for _, row in body), default=0)
    pairs = zip_longest(header.names + [""] * (width - len(header.names)), header.headings)
    columns = []
    for index, (name, heading) in enumerate(pairs):
        values = [row[index] for _, row in body if index < len(row) and row[index]]
        if heading is None and values and name:
            problem = "has a heading that is not understood, and could change the result"
            column = Column(index, name, "")
            raise Refusal(header.line, f"{column} {problem}; {column.flag('ROLE, such as ignore')}")
        if heading or values:
            heading = heading or Heading(_unheaded(values))
            size = choices.unit or _unit(heading, unit, name, header.line, choices)
            columns.append(Column(index, name, heading.role, heading.side, size))
    columns = (
        _on_a_list(columns, header)
        if header.is_a_list
        else _on_a_board(columns, header, body, choices)
    )
    for role in ONCE:
        for side in (None, *SIDES) if role == "price" else (None,):
            if len(twins := [c for c in columns if (c.role, c.side) == (role, side)]) > 1:
                problem = f"two columns are headed as the {role}"
                raise Refusal(
                    header.line,
                    f"{problem}; leave one out with --column {letter(twins[1].index)}=ignore",
                )
    return columns


def _unheaded(values: list[str]) -> str:
    numbers = [[str(number) for number in range(start, start + len(values))] for start in (0, 1)]
    if len(values) > 2 and values in numbers:
        return "label"
    return "mark" if not any(cells.PRICE_MARKS.sub("", each) for each in values) else "unheaded"


def _unit(heading: Heading, noted: int, name: str, line: int, choices: Choices) -> int:
    try:
        own = heading.unit * (cells.lots_of(choices.lot, name) if heading.is_in_lots else 1)
    except BadCell as error:
        raise Refusal(line, error) from None
    if noted != 1 and own not in (1, noted):
        raise Refusal(line, f"{quoted(name)} has one unit and a note another; choose with --unit")
    return max(own, noted)


def _on_a_list(columns: list[Column], header: Header) -> list[Column]:
    for column in columns:
        if column.role in ("", "unheaded", "orders", "count") or column.side:
            what = "is of unclear use in a list of orders" if column.name else "has no heading"
            raise Refusal(header.line, f"{column} {what}; {column.flag('ROLE, such as ignore')}")
    # A list shows no quotes, so its marks are remarks.
    return [replace(each, role="note") if each.role == "mark" else each for each in columns]


def _on_a_board(
    columns: list[Column], header: Header, body: Sequence[Row], choices: Choices
) -> list[Column]:
    prices = [each for each in columns if each.role == "price"]
    if len(prices) == 1:
        columns = [replace(each, side=None) if each in prices else each for each in columns]
    for side in SIDES:
        has_sizes = any((each.role, each.side) == ("qty", side) for each in columns)
        vague = (
            {"orders": "count", "": "" if prices else "price"}
            if has_sizes
            else {"orders": "qty", "": "qty"}
        )
        columns = [
            replace(c, role=vague.get(c.role, c.role)) if c.side == side else c for c in columns
        ]
    settled = []
    for column in columns:
        if column.role == "unheaded":
            column = _beside_a_side(column, columns)
        if column.role not in ON_A_BOARD or (column.role == "qty" and not column.side):
            what = "is of unclear use on a board" if column.name else "has no heading"
            raise Refusal(header.line, f"{column} {what}; {column.flag('sell, buy or ignore')}")
        settled.append(column)
    for side in SIDES:
        sizes = [each for each in settled if (each.role, each.side) == ("qty", side)]
        if not sizes:
            raise Refusal(
                header.line,
                f"no column holds the {side} orders themselves, only counts or totals; name one "
                f"with --column LETTER={side}",
            )
        for column in sorted(sizes, key=lambda each: not each.name)[1:]:
            if not is_chosen(column.index, column.name, choices):
                settled[settled.index(column)] = _another(column, sizes, header, body)
    return settled


def _beside_a_side(column: Column, columns: list[Column]) -> Column:
    """That of the nearest heading on the same side of the price."""
    middle = next((each.index for each in columns if each.role == "price"), 0)
    near = [c for c in columns if c.role == "qty" and (c.index < middle) == (column.index < middle)]
    if not near:
        return column
    nearest = min(near, key=lambda each: abs(each.index - column.index))
    return replace(column, role="qty", side=nearest.side, unit=nearest.unit)


def _another(column: Column, sizes: list[Column], header: Header, body: Sequence[Row]) -> Column:
    """A side's second column of bare numbers may hold more orders, their totals, or counts."""
    values = _filled(column, body)
    if all(map(WITH_LETTERS.fullmatch, values)):
        return column
    main = _filled(min(sizes, key=lambda each: not each.name), body)
    try:
        own, others = ([cells.quantity(cell) for cell in each] for each in (values, main))
    except BadCell:
        own, others = [0], []
    if len(own) > 1 and any(own[::step] == [*accumulate(others[::step])] for step in (1, -1)):
        return replace(column, role="total")
    what = "is a second column for that side" if column.name else "has no heading"
    raise Refusal(
        header.line,
        f"{column} {what}, and may hold orders or totals; "
        f"{column.flag(f'{column.side} or ignore')}",
    )


def _filled(column: Column, body: Sequence[Row]) -> list[str]:
    found = (row[column.index] for _, row in body if column.index < len(row))
    return [cell for cell in found if not NOTHING.fullmatch(cell)]


def check_that_each_is_there(header: Header, width: int, choices: Choices) -> None:
    known = {*map(squeezed, header.names), *(letter(index).lower() for index in range(width))}
    for key in choices.columns:
        if squeezed(key) not in known:
            raise Refusal(header.line, f"no column is called {quoted(key)}, as --column has it")
