"""What a worksheet says of its rows beyond their values. openpyxl's quick reader drops it."""

from collections.abc import Iterator
from functools import cache
from typing import Any
from xml.etree.ElementTree import Element, iterparse


def doubts_in(sheet: Any) -> Iterator[tuple[int, str]]:
    from openpyxl.cell.read_only import ReadOnlyCell  # slow to import

    @cache
    def is_struck(style: str) -> bool:
        return bool(ReadOnlyCell(sheet, 1, 1, None, style_id=int(style)).font.strike)

    line = 0
    with sheet._get_source() as source:
        for _, row in iterparse(source):
            if _name(row) != "row":
                continue
            line = int(row.get("r", line + 1))
            if row.get("hidden") in ("1", "true"):
                yield line, "this row is hidden, so may not be meant; show it"
            for cell in row:
                parts = {_name(part): part.text for part in cell}
                if "f" in parts and not parts.get("v") and cell.get("t") != "str":
                    where = cell.get("r", "a cell")
                    yield (
                        line,
                        f"the formula in {where} has no value; open the workbook and save it",
                    )
                elif parts and is_struck(cell.get("s", "0")):
                    yield line, "this row is struck through, so may be cancelled; mend it"
            row.clear()


def _name(element: Element) -> str:
    return element.tag.rpartition("}")[2]
