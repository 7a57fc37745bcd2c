"""What both layouts give, and what they do alike with each row."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from itayose.oracle.prices import Price, Side
from itayose.vectors.wording import listed

from . import cells, notes, units
from .cells import BadCell, quoted
from .choices import Choices, Refusal, skipping
from .columns import Column
from .header import letter
from .sheets import Row

MOST_ORDERS = 250_000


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
        self.remarks: list[str] = []
        self._terms = self.having("price", "type", "condition")

    def entries_in(self, line: int, row: list[str]) -> list[Entry]:
        raise NotImplementedError

    def read(self, body: Sequence[Row]) -> list[Entry]:
        entries: list[Entry] = []
        varying = self._remarks_that_vary(body)
        for line, row in self._of_one_book(body):
            try:
                entries += self.entries_in(line, row)
                if all(lines[-1] != line for lines in self.passed_over.values()):
                    self._check_remarks(row, varying)
            except BadCell as error:
                raise Refusal(line, f"{error}. Mend it, or {skipping(line)}") from None
            if len(entries) > MOST_ORDERS:
                raise Refusal(line, f"more than the limit of {MOST_ORDERS:,} orders")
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
        is_an_order = any(row[each.index] for each in self._terms)
        labels = (
            row[each.index]
            for each in self.columns
            if each.role not in ("note", "label", "ignore", "member")
            or not (each.index and is_an_order)
        )
        return any(map(cells.is_a_total, labels))

    def _remarks_that_vary(self, body: Sequence[Row]) -> set[Column]:
        """One that every row has tells no order from another."""
        return {
            column
            for column in self.having("note")
            if len(body) < 2 or len({tuple(row[column.index :][:1]) for _, row in body}) > 1
        }

    def _check_remarks(self, row: list[str], varying: set[Column]) -> None:
        for column in self.having("note", "label", "same", "mark"):
            cell = row[column.index]
            if column.role == "mark":
                is_unknown = bool(self.unmarked(cell, is_price=True))
            else:
                is_unknown = column in varying and not notes.HARMLESS_REMARK.fullmatch(cell)
                is_unknown |= column.role == "note" and bool(units.A_UNIT.search(cell))
            if is_unknown or notes.ALARMING.search(cell):
                raise BadCell(
                    f"{quoted(cell)} in {column} may change this order or keep it out of an "
                    f"opening; --column {letter(column.index)}=ignore passes over that column"
                )

    def _of_one_book(self, body: Sequence[Row]) -> Iterator[Row]:
        """A blank cell under a symbol stands for that symbol."""
        width, wanted = max(each.index for each in self.columns) + 1, self.choices.symbol
        naming, alike = self.having("symbol"), self.having("symbol", *self.alike)
        latest: dict[Column, str] = {}
        first: dict[Column, str] = {}
        for line, row in body:
            row = row + [""] * (width - len(row))
            if not self.is_a_total(row):
                latest |= {each: row[each.index] for each in alike if row[each.index]}
            if wanted and wanted not in (latest.get(each) for each in naming):
                self.pass_over(line, "of another symbol")
                continue
            for column, value in latest.items():
                if first.setdefault(column, value) != value:
                    both = listed([quoted(first[column]), quoted(value)])
                    if column in naming and not wanted:
                        raise Refusal(line, f"a second symbol ({both}); choose one with --symbol")
                    flag = f"--column {letter(column.index)}=ignore"
                    raise Refusal(
                        line,
                        f"{column} varies ({both}), so this may be two books; if not, give {flag}",
                    )
            yield line, row
        if wanted and not first:
            raise Refusal(body[0][0] if body else 1, f"no row is of the symbol {quoted(wanted)}")
