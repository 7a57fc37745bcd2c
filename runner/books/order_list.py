"""A book as a list: one order a row."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from . import arrival, cells
from .cells import STATUSES, TYPES, BadCell, quoted
from .columns import NOTHING, Column
from .entries import Entry, Reader
from .sheets import Row

PLAIN = re.compile(
    r"|new|onopen|opg|day|today|gfd|gtc|gtd|goodtill?cancell?ed|fas|none|寄付き?|寄り付き|寄"
    r"|[当本]日(?:中|限り|のみ)?|今週中|週末|期間指定|(?:条件|指定)?(?:なし|無し?)|無条件|通常(?:注文)?"
    rf"|{cells.KIND_OF_TRADE}|(?:(?:20)?[0-9]{{2}}/?[0-9]{{1,2}}/?|[0-9]{{1,2}}/)[0-9]{{1,2}}"
    r"(?:00:00:00|まで|迄)?"
)
"""Conditions under which an order takes part in an opening like any other."""


class ListReader(Reader):
    def read(self, body: Sequence[Row]) -> list[Entry]:
        self._by_role = {column.role: column for column in self.columns}
        rows, at = dict(body), self._by_role["side"].index
        # Merged cells are saved as CSV with each side written once, at the top of its block.
        if sorted(filter(None, (cells.side_in(row[at]) for _, row in body))) == ["buy", "sell"]:
            for line in (line for line in rows if not rows[line][at] and line - 1 in rows):
                rows[line][at] = side = rows[line - 1][at]
                self.doubts.append((line, f"the empty side was taken to be {quoted(side)}"))
        if "qty" in self._by_role and (left := self._by_role.get("open")):
            if all(row[left.index] in ("", "-") for row in rows.values()):
                del self._by_role["open"]
        entries = super().read(body)
        for column in () if self.having("open", "filled") else self.having("total"):
            self._check_running_totals(rows, entries, column)
        for column in self.having("id"):
            gone = {rows[line][column.index] for line in self.passed_over.get("no longer open", ())}
            for entry in (entry for entry in entries if entry.id in gone):
                problem = "was counted, though another row says that it is no longer open"
                self.doubts.append((entry.line, f"the order {quoted(entry.id or '')} {problem}"))
        said = {c: {rows[e.line][c.index] for e in entries} for c in self.having("date", "time")}
        when = [column for column in self.having("date") if len(said[column] - {""}) > 1]
        if when := when + [column for column in self.having("time") if any(said[column])]:
            # The ids stay those of the rows.
            named = [replace(entry, id=entry.id or f"o{n}") for n, entry in enumerate(entries, 1)]
            entries = arrival.by_time(named, rows, when, self.doubts)
        for column in self.having("id", "serial"):
            self.doubts += arrival.numbers_out_of_order(entries, rows, column)
        return entries

    def entries_in(self, line: int, row: list[str]) -> list[Entry]:
        cell = {role: row[column.index] for role, column in self._by_role.items()}
        if self.is_a_total(row):
            return self.pass_over(line, "totals")
        statuses = {self._status(row[column.index]) for column in self.having("status")}
        if "gone" in statuses:
            return self.pass_over(line, "no longer open")
        at_market = self._is_at_market(row)
        side, named = cells.side(cell["side"]), cell["price"].replace("N/A", "")
        if at_market and not NOTHING.fullmatch(named) and self.price(named) is not None:
            raise BadCell(f"a market order with the price {quoted(named)}")
        price = None if at_market else self.price(named)
        if not (qty := self._open_quantity(cell, "part" in statuses)):
            if cell.get("open") == "-":
                self.doubts.append((line, "a dash for what is open was taken to mean none"))
            return self.pass_over(line, "no longer open")
        member = cell.get("member", "").upper() or None
        return [Entry(line, side, price, qty, member, cell.get("id") or None)]

    def _status(self, cell: str) -> str:
        if cell and cells.word(cell) not in STATUSES:
            raise BadCell(f"the status {quoted(cell)} does not say whether the order is open")
        return STATUSES.get(cells.word(cell), "live")

    def _is_at_market(self, row: list[str]) -> bool:
        kinds = set()
        for column in self.having("type", "condition", "stop"):
            said = cells.word(cell := row[column.index])
            if column.role != "stop" and (said in TYPES or said == "m"):
                kinds.add(TYPES.get(said, "market"))
            elif not (NOTHING.fullmatch(cell) or (column.role != "stop" and PLAIN.fullmatch(said))):
                raise BadCell(f"only plain orders can be priced, not {quoted(cell)} in {column}")
        return "market" in kinds

    def _open_quantity(self, cell: dict[str, str], is_partly_filled: bool) -> int:
        def amount(role: str) -> int:
            return cells.quantity(cell[role], self._by_role[role].unit, self.choices.lot)

        if cell.get("open") or "qty" not in cell:
            return 0 if cell["open"] and NOTHING.fullmatch(cell["open"]) else amount("open")
        filled = 0 if NOTHING.fullmatch(cell.get("filled", "")) else amount("filled")
        if filled > amount("qty") or (is_partly_filled and not filled):
            raise BadCell("the order is partly filled, but what is left of it is not given")
        return amount("qty") - filled

    def _check_running_totals(
        self, rows: arrival.Rows, orders: list[Entry], totals: Column
    ) -> None:
        """FIX's CumQty is what has filled. A running total is never less than its own order."""
        said = {order: cell for order in orders if (cell := rows[order.line][totals.index])}
        for order, cell in () if all(map(NOTHING.fullmatch, said.values())) else said.items():
            with suppress(BadCell):
                if cells.quantity(cell, totals.unit, self.choices.lot) >= order.qty:
                    continue
            raise totals.refusal(order.line, "is no running total", "filled or ignore")
