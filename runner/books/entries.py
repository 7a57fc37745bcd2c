"""What both layouts give, and what they do alike with each row."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from itayose.oracle.prices import Price, Side
from itayose.protocol.wording import listed

from . import cells
from .cells import BadCell, quoted
from .choices import Choices, Doubts, Refusal, skipping
from .columns import NOTHING, REMARKS, Column
from .sheets import Row

MAX_ORDERS = 250_000
MAX_QUOTED = 20


@dataclass(frozen=True, slots=True)
class Entry:
    line: int
    side: Side
    price: Price | None
    qty: int
    member: str | None = None
    id: str | None = None


class Reader:
    alike: tuple[str, ...] = ("same",)
    """The roles of columns that must not vary within one book."""

    def __init__(self, columns: list[Column], reference: Price, choices: Choices) -> None:
        self.columns, self.reference, self.choices = columns, reference, choices
        self.passed_over: dict[str, list[int]] = {}
        """For each reason, the lines."""
        self.marks: Counter[str] = Counter()
        self.doubts: Doubts = []
        self._terms = self.having("price", "type", "condition")
        self._not_read = self.having(*REMARKS, "same", "mark")

    def entries_in(self, line: int, row: list[str]) -> list[Entry]:
        raise NotImplementedError

    def read(self, body: Sequence[Row]) -> list[Entry]:
        entries: list[Entry] = []
        rows = list(self._of_one_book(body))
        first: dict[tuple[str, ...], int] = {}
        repeats = []
        for line, row in rows:
            try:
                if found := self.entries_in(line, row):
                    self._check_cells_not_read(row)
            except BadCell as error:
                raise Refusal(line, f"{error}. Mend it, or {skipping(line)}") from None
            if found and (original := first.setdefault(tuple(row), line)) != line:
                repeats.append(f"line {line} repeats line {original}")
            entries += found
            if len(entries) > MAX_ORDERS:
                raise Refusal(line, f"more than the limit of {MAX_ORDERS:,} orders")
        if repeats:
            self.doubts.append((0, f"repeated rows were counted: {listed(repeats, MAX_QUOTED)}"))
        for column in self.having(*REMARKS, "count", "total"):
            self._quote(column, rows)
        return entries

    def having(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def pass_over(self, line: int, reason: str) -> list[Entry]:
        self.passed_over.setdefault(reason, []).append(line)
        return []

    def price(self, cell: str) -> Price | None:
        return cells.price(self.unmarked(cell, is_price=True), self.reference)

    def unmarked(self, cell: str, is_price: bool = False) -> str:
        marks = cells.PRICE_MARKS if is_price else cells.QUANTITY_MARKS
        if cell.isdecimal() or cells.word(cell) in cells.MARKET_WORDS:
            return cell
        self.marks.update(mark.strip() for mark in marks.findall(cell))
        return marks.sub("", cell)

    def is_a_total(self, row: list[str]) -> bool:
        """In a row with a price or an order's type, SUM may be a member's name, or a remark."""
        is_an_order = any(row[term.index] for term in self._terms)
        free = (*REMARKS, "ignore", "member") if is_an_order else ()
        labels = (row[c.index] for c in self.columns if not (c.index and c.role in free))
        return any(map(cells.is_a_total, labels))

    def _quote(self, column: Column, rows: list[Row]) -> None:
        """Warns of what a column that is not read says, the rarest words first."""
        lines: dict[str, list[int]] = {}
        for line, row in rows:
            if not NOTHING.fullmatch(cell := row[column.index]):
                lines.setdefault(cell, []).append(line)
        if column.role not in ("note", "unknown"):  # figures, or one name throughout, are usual
            words = [cell for cell in lines if not cells.is_a_value(cell.removesuffix("件"))]
            lines = {cell: lines[cell] for cell in words if len(lines[cell]) < len(rows)}
        if lines or column.role == "unknown":
            rarest = sorted(lines, key=lambda cell: (cell.isdigit(), len(lines[cell])))
            said = [f"{quoted(cell, 300)} (line {lines[cell][0]})" for cell in rarest]
            content = listed(said, MAX_QUOTED) or "it is empty"
            self.doubts.append((0, f"{column} was passed over: {content}"))

    def _check_cells_not_read(self, row: list[str]) -> None:
        for column in self._not_read:
            cell = row[column.index]
            is_a_strange_mark = column.role == "mark" and self.unmarked(cell, is_price=True)
            if is_a_strange_mark or cells.keeps_an_order_out(cell):
                problem = f"{quoted(cell)} in {column} may keep this order out of an opening"
                raise BadCell(f"{problem}; {column.ignoring} passes over that column")

    def _of_one_book(self, body: Sequence[Row]) -> Iterator[Row]:
        """A blank cell under a symbol stands for that symbol."""
        wanted = self.choices.symbol
        naming, alike = self.having("symbol"), self.having("symbol", *self.alike)
        latest: dict[Column, str] = {}
        first: dict[Column, str] = {}
        for line, row in body:
            if not self.is_a_total(row):
                latest |= {entry: row[entry.index] for entry in alike if row[entry.index]}
            if wanted and wanted not in (latest.get(entry) for entry in naming):
                self.pass_over(line, "of another symbol")
                continue
            for column, value in latest.items():
                if first.setdefault(column, value) != value:
                    both = listed([quoted(first[column]), quoted(value)])
                    if column in naming and not wanted:
                        raise Refusal(line, f"a second symbol ({both}); choose one with --symbol")
                    problem = f"{column} varies ({both}), so this may be two books"
                    raise Refusal(line, problem, f"if not, give {column.ignoring}")
            yield line, row
        if wanted and not first:
            raise Refusal(body[0][0] if body else 1, f"no row is of the symbol {quoted(wanted)}")
