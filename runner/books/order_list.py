"""A book as a list: one order a row."""

import re
from collections.abc import Sequence
from dataclasses import replace

from . import cells
from .cells import BadCell, meanings, quoted
from .choices import Refusal
from .columns import NOTHING
from .entries import Entry, Reader
from .header import letter
from .sheets import Row

TYPES = meanings({"limit": "limit limitorder lmt lim lo l 指値 指し値 指値注文 寄指 指"})
TYPES |= dict.fromkeys([*cells.MARKET_WORDS, "m"], "market")
PLAIN = re.compile(
    r"|new|onopen|opg|day|gfd|gtc|gtd|fas|none|寄付|寄り付き|寄|寄指|当日中?|本日中|今週中|なし|無し?|無条件|通常|新規"
    r"|20[0-9]{2}/?[0-9]{1,2}/?[0-9]{1,2}(00:00:00)?"
)
"""Conditions under which an order takes part in an opening like any other."""
STATUSES = meanings(
    {
        "live": "open new live active working accepted resting 受付済 受付済み 受付 注文中 有効 "
        "未約定 発注済 執行中 訂正済",
        "gone": "cancelled canceled expired filled rejected deleted 取消済 取消済み 取消 "
        "取消完了 失効 約定 約定済 "
        "約定済み 全部約定 全約定 拒否 無効",
        "part": "partial partiallyfilled partfilled 一部約定",
    }
)
MOMENT = re.compile(
    r"(?:([0-9]{4})[-/]([0-9]{1,2})[-/]([0-9]{1,2})[ "
    r"T])?([0-9]{1,2}):([0-9]{2})(?::([0-9]{2}(?:\.[0-9]+)?))?(?:Z|\+09:?00)?"
)


class ListReader(Reader):
    def read(self, body: Sequence[Row]) -> list[Entry]:
        self._times: dict[int, str] = {}
        self._by_role = {column.role: column for column in self.columns}
        entries = super().read(body)
        if not self.having("open", "filled"):
            self._check_running_totals(body, entries)
        return self._by_time(entries) if any(self._times.values()) else entries

    def entries_in(self, line: int, row: list[str]) -> list[Entry]:
        cell = {role: row[column.index] for role, column in self._by_role.items()}
        if self.is_a_total(row):
            return self.pass_over(line, "totals")
        statuses = {self._status(row[column.index]) for column in self.having("status")}
        if "gone" in statuses:
            return self.pass_over(line, "no longer open")
        at_market = self._is_at_market(row)
        side, named = cells.side(cell["side"]), cell["price"]
        if at_market and not NOTHING.fullmatch(named) and self.price(named) is not None:
            raise BadCell(f"a market order with the price {quoted(named)}")
        price = None if at_market else self.price(named)
        if not (qty := self._open_quantity(cell, "part" in statuses)):
            return self.pass_over(line, "no longer open")
        self._times[line] = cell.get("time", "")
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
            if column.role != "stop" and said in TYPES:
                kinds.add(TYPES[said])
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

    def _check_running_totals(self, body: Sequence[Row], entries: list[Entry]) -> None:
        """FIX's CumQty is what has filled. A running total is never less than its own order."""
        for column in self.having("total"):
            said = {line: "".join(row[column.index :][:1]) for line, row in body}
            if all(NOTHING.fullmatch(said[entry.line]) for entry in entries):
                continue
            for entry in entries:
                try:
                    total = cells.quantity(said[entry.line], column.unit, self.choices.lot)
                except BadCell:
                    total = 0
                if said[entry.line] and total < entry.qty:
                    flag = column.flag("filled or ignore")
                    raise Refusal(entry.line, f"{column} is no running total; {flag}")

    def _by_time(self, entries: list[Entry]) -> list[Entry]:
        """Priority goes by time, whatever the order of the rows. The ids stay those of the rows."""
        moments = {}
        for entry in entries:
            if not (found := MOMENT.fullmatch(cell := self._times[entry.line])):
                flag = f"--column {letter(self._by_role['time'].index)}=ignore"
                raise Refusal(
                    entry.line,
                    f"the time {quoted(cell)} cannot be read; to go by the order of the rows, "
                    f"give {flag}",
                )
            moments[entry.line] = [float(part or 0) for part in found.groups()]
        named = [replace(each, id=each.id or f"o{n}") for n, each in enumerate(entries, 1)]
        ordered = sorted(named, key=lambda entry: moments[entry.line])
        if ordered != named:
            self.remarks.append("The rows are not in order of time; priority goes by the times.")
        return ordered
