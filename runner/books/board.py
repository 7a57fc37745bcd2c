"""A book as a board: prices down the middle, or beside each side."""

from collections import Counter
from collections.abc import Sequence

from itayose.oracle.prices import SIDES

from . import cells
from .cells import BadCell, quoted
from .choices import Refusal
from .columns import NOTHING, WITH_LETTERS, Column
from .entries import Entry, Reader
from .sheets import Row

LONE_NAMES = "甲乙丙丁"
LETTERS = "say what the letters are with --letters member or --letters mark"


class BoardReader(Reader):
    alike = ("same", "date", "time")

    def read(self, body: Sequence[Row]) -> list[Entry]:
        prices = {column.side: column.index for column in self.having("price")}
        if None not in prices and len(prices) < len(SIDES):
            line = body[0][0] if body else 1
            raise Refusal(line, "one side has no prices; name them with --column LETTER=price")
        self._prices = {side: prices.get(side, prices.get(None, 0)) for side in SIDES}
        # Within a row, the order nearest the price came first (TSE-GUIDE Q14).
        self._sizes = sorted(self.having("qty"), key=lambda c: abs(c.index - self._price_of(c)))
        self._sums: Counter[Column] = Counter()
        self._at_last_total: Counter[Column] = Counter()
        entries = super().read(body)
        named = [entry for entry in entries if entry.member]
        if 0 < len(named) < len(entries) and not self.choices.letters:
            problem = f"only some quantities have letters, such as {quoted(named[0].member or '')}"
            raise Refusal(named[0].line, problem, LETTERS)
        return entries

    def entries_in(self, line: int, row: list[str]) -> list[Entry]:
        if self.is_a_total(row) or self._only_adds_up(row):
            self._check_totals(row)
            return self.pass_over(line, "totals")
        entries = []
        for column in self._sizes:
            if NOTHING.fullmatch(cell := self.unmarked(row[column.index])):
                continue
            if cells.word(price := row[self._price_of(column)]) in ("over", "under"):
                raise BadCell(f"{price} totals orders whose prices are not given")
            member, qty = self._member_and_quantity(cell, column)
            self._sums[column] += qty
            side = cells.side(column.side or "")
            entries.append(Entry(line, side, self.price(price), qty, member))
        return entries

    def _price_of(self, column: Column) -> int:
        return self._prices[cells.side(column.side or "")]

    def _member_and_quantity(self, cell: str, column: Column) -> tuple[str | None, int]:
        member, letters, cell = None, self.choices.letters, cells.A_COUNT.sub("", cell)
        if named := WITH_LETTERS.fullmatch(cell):
            member, cell = named[1].upper(), named[2]
            is_a_sign = len(member) == 1 and not member.isascii() and member not in LONE_NAMES
            is_a_word = cells.keeps_an_order_out(member) or cells.is_a_total(member)
            if (is_a_sign or is_a_word or member == "累計") and not letters:
                raise BadCell(f"{quoted(member)} before a quantity may change it; {LETTERS}")
            if letters == "mark":
                self.marks[member], member = 1, None
        return member, cells.quantity(cell, column.unit, self.choices.lot)

    def _only_adds_up(self, row: list[str]) -> bool:
        """A total with no label: it has no price, and each side's figure is the sum above it."""
        if any(row[index] for index in self._prices.values()):
            return False
        try:
            return all(
                cells.quantity(row[size.index], size.unit, self.choices.lot) == self._sums[size]
                for size in self._sizes
            )
        except BadCell:
            return False

    def _check_totals(self, row: list[str]) -> None:
        """One that is more than the rows above means that the board is not all there."""
        for column in self._sizes:
            cell = row[column.index]
            if not NOTHING.fullmatch(cell) and not cells.is_a_total(cell):
                stated = cells.quantity(cell, column.unit, self.choices.lot)
                whole = self._sums[column]
                side = sum(qty for each, qty in self._sums.items() if each.side == column.side)
                if stated not in (whole, side, whole - self._at_last_total[column]):
                    raise BadCell(f"the total {quoted(cell)} is not the sum above it, {whole:,}")
        self._at_last_total = self._sums.copy()
