"""Finding a number that its own thousands separator has split over two cells of a CSV file."""

import re
from itertools import pairwise

from itayose.oracle.prices import Price

from .choices import Doubts, Refusal
from .columns import Column
from .header import Header, letter
from .sheets import Row, Sheet

SPLIT = re.compile(r"\D{0,2}([1-9][0-9]{0,2}),([0-9]{3})(?:\.[0-9]+)?[株枚口円]?")
ADVICE = "put a number with commas in quotes"


def overlong_lines(sheet: Sheet, header: Header, body: list[Row]) -> set[int]:
    """The lines with empty cells beyond the header's. A filled one there is refused."""
    widths = {line: len(raw) for line, raw in sheet.rows()}
    width = max(widths[line] for line, _ in header.rows)
    if filled := next((line for line, row in body if any(row[width:])), None):
        raise Refusal(filled, "more cells than the header has", ADVICE)
    return {line for line in widths if widths[line] > width}


def check_splits(body: list[Row], columns: list[Column], overlong: set[int], near: Price) -> Doubts:
    """Refuses a row that reads better with two cells joined, and returns the first that may."""

    def is_near(cell: str) -> bool:
        return bool(re.fullmatch(r"[0-9]+\.?[0-9]*", cell)) and near / 2 < Price(cell) < near * 2

    doubts, prices = [], [column.index for column in columns if column.role == "price"]
    for left, right in pairwise(columns):
        at = left.index
        if left.role not in ("price", "qty", "open") or right.is_chosen:
            continue
        is_spare = right.role not in ("price", "qty", "open", "filled", "total", "count")
        is_numeric = all(row[at + 1].isdigit() for _, row in body)
        for line, row in body:
            if not (split := SPLIT.fullmatch(f"{row[at]},{row[at + 1]}")):
                continue
            joined = [*row[:at], split[1] + split[2], *row[at + 2 :], ""]
            far = [i for i in prices if row[i].isdigit() and not is_near(row[i])]
            mends = any(row[at + 2 :]) and any(is_near(joined[i]) for i in far)
            spills = is_spare and (int(split[1]) < 100 or split[2].endswith("00"))
            problem = f"{split[0]} may be one number, or two cells"
            if mends or split[2] == "000" or (spills and (line in overlong or not is_numeric)):
                raise Refusal(line, problem, ADVICE, f"if two, give --column {letter(at + 1)}=ROLE")
            if spills and split[2].endswith("0") and left.role != "price":
                doubts.append((line, f"{problem}; it was read as two"))
    return doubts[:1]
