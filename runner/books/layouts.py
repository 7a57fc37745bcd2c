"""The two layouts of a book: a list of orders, and a board with prices down the middle."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice, pairwise

from itayose.oracle.prices import SIDES, Price, Side
from itayose.vectors.errors import InputError, printable

from . import cells
from .cells import BadCell, quoted
from .sheets import Row, Sheet, sheets_of

MOST_ORDERS = 250_000
MOST_TITLE_ROWS = 30
ELLIPSIS = re.compile(r"[:.…⋮~}\- ]*")
WITH_MEMBER = re.compile(r"([^\W\d]+) ?([0-9].*)")


@dataclass(frozen=True, slots=True)
class Entry:
    line: int
    side: Side
    price: Price | None
    qty: int
    member: str | None = None
    id: str | None = None


@dataclass(frozen=True)
class Header:
    last_line: int
    columns: list[str | None]
    """What each column holds; None if it is of no concern."""
    ignored: list[str]
    """The headings that mean nothing here."""

    @property
    def is_board(self) -> bool:
        return "side" not in self.columns


def read_book(
    name: str, reference: Price, worksheet: str | None = None
) -> tuple[list[Entry], list[str]]:
    """The orders, and the headings of the columns that were ignored."""
    sheet, header = _choose_sheet(name, worksheet)
    entries: list[Entry] = []
    reader = _BoardReader(header, reference) if header.is_board else _ListReader(header, reference)
    line = header.last_line
    try:
        reader.check_header()
        for line, row in _tidy_rows(sheet):
            if line > header.last_line and list(map(cells.heading, row[:3])) != header.columns[:3]:
                if len(row) > len(header.columns) and not (
                    header.is_board and header.columns[-1] in SIDES and sheet.delimiter != ","
                ):
                    raise BadCell(
                        "more cells than the header has; put a number with commas in quotes"
                    )
                entries += reader.read(line, row + [""] * (len(header.columns) - len(row)))
                if len(entries) > MOST_ORDERS:
                    raise BadCell(f"more than the limit of {MOST_ORDERS:,} orders")
        if sheet.delimiter == "," and any(entry.member is None for entry in entries):
            for entry in entries:
                if re.fullmatch(r"[0-9]{3}", entry.member or "") and entry.qty < 1000:
                    line = entry.line
                    raise BadCell(
                        f"{entry.qty},{entry.member} may be one quantity or a quantity and a member"
                    )
    except BadCell as error:
        raise InputError(f"{name}, line {line}: {error}") from None
    return entries, header.ignored


def _tidy_rows(sheet: Sheet) -> Iterator[Row]:
    for line, raw in sheet.rows():
        row = [cells.tidy(cell) for cell in raw]
        while row and not row[-1]:
            row.pop()
        if row:
            yield line, row


def _choose_sheet(name: str, worksheet: str | None) -> tuple[Sheet, Header]:
    sheets = [each for each in sheets_of(name) if worksheet in (None, each.title)]
    if not sheets:
        raise InputError(f"{name}: no worksheet is called '{printable(worksheet)}'")
    found, troubles = [], []
    for sheet in sheets:
        try:
            found += [(sheet, header) for header in islice(_headers(sheet), 1)]
        except InputError as trouble:
            troubles.append(trouble)
    if len(found) > 1 and found[0][0].title is not None:
        titles = ", ".join(printable(sheet.title) for sheet, _ in found)
        raise InputError(f"{name}: several worksheets hold a book ({titles}); choose with --sheet")
    if found:
        return found[0]
    raise (
        troubles[0]
        if troubles
        else InputError(
            f"{name}, line 1: no header; the columns must be side, price, qty (売買, 値段, 数量), "
            "or for a board sell, price, buy (売数量, 値段, 買数量)"
        )
    )


def _headers(sheet: Sheet) -> Iterator[Header]:
    rows = chain(islice(_tidy_rows(sheet), MOST_TITLE_ROWS), [(0, [])])
    for (line, row), (next_line, next_row) in pairwise(rows):
        columns = [cells.heading(cell) for cell in row]
        ignored = [cell for cell, column in zip(row, columns, strict=True) if cell and not column]
        if {"side", "price", "qty"} <= set(columns):
            yield Header(line, columns, ignored)
        elif {"sell", "price", "buy"} <= set(columns):
            below = [cells.heading(cell) for cell in next_row if cell]
            two_rows = bool(below) and set(below) <= {"qty", "total"}
            if two_rows:
                row = row + [""] * (len(next_row) - len(row))
                columns += [None] * (len(row) - len(columns))
            # A side's heading spans the blank ones after it.
            for index in range(1, len(row)):
                if not row[index] and columns[index - 1] in SIDES:
                    columns[index] = columns[index - 1]
            for index, cell in enumerate(next_row if two_rows else ()):
                if cells.heading(cell) == "total":
                    columns[index] = None
            yield Header(next_line if two_rows else line, columns, ignored)


class _Reader:
    def __init__(self, header: Header, reference: Price) -> None:
        self.columns, self.reference = header.columns, reference

    def check_header(self) -> None:
        for column in ("side", "price", "qty", "member"):
            if self.columns.count(column) > 1:
                raise BadCell(f"two columns are headed as the {column}")


class _ListReader(_Reader):
    symbol: str | None = None

    def read(self, line: int, row: list[str]) -> list[Entry]:
        cell = dict(zip(self.columns, row, strict=True))
        if row[0].startswith("#") and not (cell["side"] and cell["qty"]):
            return []
        if cells.word(cell.get("condition", "")) not in ("", "new", "onopen", "寄付"):
            raise BadCell(f"only plain orders can be priced, not {quoted(cell['condition'])}")
        self.symbol = self.symbol or cell.get("symbol")
        if cell.get("symbol") != self.symbol:
            raise BadCell("a second symbol; a book holds the orders of one")
        side, at_market = (
            cells.side(cell["side"]),
            cells.word(cell.get("type", "")) in cells.MARKET_WORDS,
        )
        if at_market and cell["price"] and cells.price(cell["price"]) is not None:
            raise BadCell(f"a market order with the price {quoted(cell['price'])}")
        price = None if at_market else cells.price(cell["price"], self.reference)
        member = cell.get("member", "").upper() or None
        return [
            Entry(line, side, price, cells.quantity(cell["qty"]), member, cell.get("id") or None)
        ]


class _BoardReader(_Reader):
    def read(self, line: int, row: list[str]) -> list[Entry]:
        """Within a row, the order nearest the price came first (TSE-GUIDE Q14)."""
        middle = self.columns.index("price")
        columns = self.columns + self.columns[-1:] * (len(row) - len(self.columns))
        entries = []
        for index in sorted(range(len(row)), key=lambda index: abs(index - middle)):
            side, cell = columns[index], row[index]
            if side not in SIDES or cell == "0" or ELLIPSIS.fullmatch(cell):
                continue
            if cells.word(row[middle]) in ("over", "under"):
                raise BadCell(f"{row[middle]} totals orders whose prices are not given")
            named = WITH_MEMBER.fullmatch(cell)
            member, qty = (named[1].upper(), named[2]) if named else (None, cell)
            price = cells.price(row[middle], self.reference)
            entries.append(Entry(line, cells.side(side), price, cells.quantity(qty), member))
        return entries
