"""What each column holds, by its heading and its cells."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, zip_longest

from itayose.oracle.prices import SIDES

from . import cells
from .cells import BadCell, quoted
from .choices import Choices, Refusal
from .header import Header, as_chosen, letter
from .headings import Heading, squeezed
from .sheets import Row

ONCE = ("side", "price", "qty", "open", "filled", "member", "id", "date", "time")
REMARKS = ("note", "label", "serial", "unknown")
NOT_READ = ("total", "count", "mark", "ignore", *REMARKS)
ON_A_BOARD = ("price", "qty", "symbol", "same", "date", "time", *NOT_READ)
WITH_LETTERS = re.compile(r"([^\W\d]+) ?([0-9].*)")
NOTHING = re.compile(r"[:.…⋮~}\- ]*|0+(\.0*)?")


@dataclass(frozen=True)
class Column:
    index: int
    name: str
    role: str
    side: str | None = None
    unit: int = 1
    is_chosen: bool = False

    def __str__(self) -> str:
        return f"column {letter(self.index)}" + f" ({quoted(self.name, 300)})" * bool(self.name)

    @property
    def ignoring(self) -> str:
        return f"--column {letter(self.index)}=ignore"

    def refusal(self, line: int, problem: str, roles: str = "ROLE, such as ignore") -> Refusal:
        advice = f"say what it holds with --column {letter(self.index)}={roles}"
        if re.search("(?i)単位|unit", self.name):  # ignoring the column would lose the unit
            advice += ", and give the unit with --unit"
        return Refusal(line, f"{self} {problem}", advice)


def columns_of(header: Header, body: Sequence[Row], unit: int, choices: Choices) -> list[Column]:
    """`unit` is what the notes say that quantities are in. Empty columns may be left out."""
    width = len(body[0][1]) if body else len(header.names)
    known = {*map(squeezed, header.names), *(letter(index).lower() for index in range(width))}
    for key in choices.columns:
        if squeezed(key) not in known:
            raise Refusal(header.line, f"no column is called {quoted(key)}, as --column has it")
    columns = []
    for index, name, heading in zip_longest(range(width), header.names, header.headings):
        name, heading = name or "", heading or as_chosen(index, "", None, choices)
        values = [row[index] for _, row in body if row[index]]
        if name or heading or values:
            heading = heading or Heading(_role_by_cells(name, values))
            size = choices.unit or _unit(heading, unit, name, header.line, choices)
            columns.append(Column(index, name, heading.role, heading.side, size, heading.is_chosen))
    if header.essentials < 3 and (unknown := [c for c in columns if c.role == "unknown"]):
        others = "".join(f", nor is {column}" for column in unknown[1:10])
        raise unknown[0].refusal(header.line, f"is not understood{others}", "ROLE")
    is_a_list = header.is_a_list
    columns = _on_a_list(columns, header) if is_a_list else _on_a_board(columns, header, body)
    for role in ONCE:
        for side in (None, *SIDES) if role == "price" else (None,):
            if len(twins := [c for c in columns if (c.role, c.side) == (role, side)]) > 1:
                raise twins[1].refusal(header.line, f"makes two columns for the {role}", "ignore")
    return columns


def _role_by_cells(name: str, values: list[str]) -> str:
    if name:
        return "type" if values and {*map(cells.word, values)} <= {*cells.TYPES} else "unknown"
    numbers = [[str(number) for number in range(start, start + len(values))] for start in (0, 1)]
    if len(values) > 2 and values in numbers:
        return "label"
    if not any(cells.PRICE_MARKS.sub("", value) for value in values):
        return "mark"
    return "unheaded" if re.search("[0-9]", "".join(values)) else "note"


def _unit(heading: Heading, noted: int, name: str, line: int, choices: Choices) -> int:
    if heading.is_in_lots and not choices.lot:
        raise Refusal(line, f"{quoted(name)} counts lots; say how many shares make one with --lot")
    own = heading.unit * (choices.lot or 1) if heading.is_in_lots else heading.unit
    if noted != 1 and own not in (1, noted):
        raise Refusal(line, f"{quoted(name)} has one unit and a note another; choose with --unit")
    return max(own, noted)


def _on_a_list(columns: list[Column], header: Header) -> list[Column]:
    for column in columns:
        if column.role in ("", "unheaded", "orders", "count") or column.side:
            what = "is of unclear use in a list of orders" if column.name else "has no heading"
            raise column.refusal(header.line, what)
    # A list shows no quotes, so its marks are remarks.
    return [replace(column, role="note") if column.role == "mark" else column for column in columns]


def _on_a_board(columns: list[Column], header: Header, body: Sequence[Row]) -> list[Column]:
    prices = [column for column in columns if column.role == "price"]
    if len(prices) == 1:
        columns = [replace(column, side=None) if column in prices else column for column in columns]
    for side in SIDES:
        has_sizes = any(c.name and (c.role, c.side) == ("qty", side) for c in columns)
        vague = {"orders": "qty", "": "qty"}
        if has_sizes:
            vague = {"orders": "count", "": "" if prices else "price"}
        columns = [
            replace(c, role=vague.get(c.role, c.role)) if c.side == side else c for c in columns
        ]
    settled = []
    for column in columns:
        if column.role == "unheaded":
            column = _beside_a_side(column, columns)
        if column.role not in ON_A_BOARD or (column.role == "qty" and not column.side):
            what = "is of unclear use on a board" if column.name else "has no heading"
            raise column.refusal(header.line, what, "sell, buy or ignore")
        settled.append(column)
    for side in SIDES:
        sizes = [each for each in settled if (each.role, each.side) == ("qty", side)]
        if not sizes:
            problem = f"no column holds the {side} orders themselves, only counts or totals"
            raise Refusal(header.line, problem, f"name one with --column LETTER={side}")
        for column in sorted(sizes, key=lambda size: not size.name)[1:]:
            if not column.is_chosen:
                settled[settled.index(column)] = _another(column, sizes, header, body)
    return settled


def _beside_a_side(column: Column, columns: list[Column]) -> Column:
    """That of the nearest heading on the same side of the price."""
    middle = next((column.index for column in columns if column.role == "price"), 0)
    near = [c for c in columns if c.role == "qty" and (c.index < middle) == (column.index < middle)]
    if not near:
        return column
    nearest = min(near, key=lambda each: abs(each.index - column.index))
    return replace(column, role="qty", side=nearest.side, unit=nearest.unit)


def _another(column: Column, sizes: list[Column], header: Header, body: Sequence[Row]) -> Column:
    """A side's second column of bare numbers may hold more orders, their totals, or counts."""
    values, main = (
        [row[each.index] for _, row in body if not NOTHING.fullmatch(row[each.index])]
        for each in (column, min(sizes, key=lambda size: not size.name))
    )
    if all(map(WITH_LETTERS.fullmatch, values)):
        return column
    try:
        own, others = ([cells.quantity(cell) for cell in each] for each in (values, main))
    except BadCell:
        own, others = [0], []
    if len(own) > 1 and any(own[::step] == [*accumulate(others[::step])] for step in (1, -1)):
        return replace(column, role="total")
    what = "is a second column for that side" if column.name else "has no heading"
    problem = f"{what}, and may hold orders or totals"
    raise column.refusal(header.line, problem, f"{column.side} or ignore")
