"""What the words and numbers in a book's cells mean."""

import re
import unicodedata
from decimal import Decimal
from functools import lru_cache

from itayose.oracle.fields import DECIMAL
from itayose.oracle.prices import Price, Side
from itayose.vectors.errors import printable


def meanings(spellings: dict[str, str]) -> dict[str, str]:
    return {word: meaning for meaning, words in spellings.items() for word in words.split()}


SIDE_WORDS = meanings(
    {
        "buy": "buy b bid 買 買い 買付 買付け 買建 現物買 新規買 返済買 信用買",
        "sell": "sell s ask offer 売 売り 売付 売付け 売建 現物売 新規売 返済売 信用売",
    }
)
MARKET_WORDS = {
    "market",
    "marketorder",
    "mkt",
    "mo",
    "成行",
    "成行き",
    "成り行き",
    "成",
    "寄成",
    "成行注文",
}
TOTAL_LABEL = re.compile(
    r"(?:売り?|買い?|sell|buy|bid|ask|grand|sub)?(?:注文|数量)?(?:totals?|sum|合計|小計|総合?計|計)"
    r"(?:数量|株数|qty|(?:sell|buy|bid|ask)s?)?:?"
)
MULTIPLES = {"百": 100, "千": 1_000, "万": 10_000, "百万": 10**6, "k": 1_000}
QUOTE_MARK = r"(?:特別|連続約定|連続|注意)(?:気配)?|[特連注前寄*●○◎]"
PRICE_MARKS = re.compile(
    rf"^[(\[]?(?:{QUOTE_MARK}|[▲△▼▽↑↓])[)\]]? ?| ?[(\[]?(?:{QUOTE_MARK}|[▲△▼▽↑↓])[)\]]?$"
)
QUANTITY_MARKS = re.compile(
    rf"^[(\[]?(?:{QUOTE_MARK})[)\]]? ?(?![^\W\d])| ?[(\[]?(?:{QUOTE_MARK})[)\]]?$"
)
"""A screen's marks for a quote, or for the last move. They change no order."""
PRICE_UNITS = re.compile(r"^(?:[¥\\]|jpy)|(?:円|yen|jpy)$")
QUANTITY_UNITS = re.compile(r" ?(百万|[百千万k])? ?(株|枚|口|shares|shs|単位|単元|lots?)?$")
A_COUNT = re.compile(r" ?\([0-9]+ ?(?:件|orders?)\)$")
LOT_WORDS = ("単位", "単元", "lot", "lots")
GROUPED = re.compile(r"[1-9][0-9]{0,2}(?:([,'’ ])[0-9]{3})(?:\1[0-9]{3})*(?:\.[0-9]+)?")
THREE_PLACES = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")


class BadCell(ValueError):
    pass


@lru_cache(maxsize=8192)
def tidy(cell: str) -> str:
    """Full-width forms made plain, and invisible characters and outer spaces dropped."""
    plain = unicodedata.normalize("NFKC", cell)
    return "".join(c for c in plain if unicodedata.category(c) != "Cf").strip()


def word(cell: str) -> str:
    return re.sub(r"[\s_\-]", "", cell.casefold())


def is_a_total(cell: str) -> bool:
    return bool(TOTAL_LABEL.fullmatch(word(cell)))


def quoted(cell: str) -> str:
    return f"'{printable(cell, 40)}'"


def side(cell: str) -> Side:
    if word(cell) not in SIDE_WORDS:
        raise BadCell(f"the side must be buy or sell (買 or 売), not {quoted(cell)}")
    return "buy" if SIDE_WORDS[word(cell)] == "buy" else "sell"


@lru_cache(maxsize=8192)
def _number(digits: str, cell: str, what: str) -> Decimal:
    digits = digits.removeprefix("+")
    if grouped := GROUPED.fullmatch(digits):
        digits = digits.replace(grouped[1], "")
    elif re.fullmatch(r"[0-9]+,[0-9]+", digits):
        raise BadCell(
            f"the comma in the {what} {quoted(cell)} does not separate thousands; "
            "write decimals with a point"
        )
    if not DECIMAL.fullmatch(digits) or Decimal(digits) <= 0:
        raise BadCell(
            f"the {what} must be a number above zero, of up to 14 digits, not {quoted(cell)}"
        )
    return Decimal(digits)


def lots_of(lot: int | None, cell: str) -> int:
    if lot is None:
        raise BadCell(f"{quoted(cell)} counts lots; say how many shares make one with --lot")
    return lot


@lru_cache(maxsize=8192)
def quantity(cell: str, unit: int = 1, lot: int | None = None) -> int:
    """`unit` is the column's. One that the cell states must agree with it."""
    stated = QUANTITY_UNITS.search(cell.casefold())
    assert stated is not None
    digits, own = cell[: stated.start()], MULTIPLES.get(stated[1], 1)
    own *= lots_of(lot, cell) if stated[2] in LOT_WORDS else 1
    if stated[0] and unit not in (1, own):
        raise BadCell(f"{quoted(cell)} has one unit and its column another; give --unit 1")
    number = _number(digits, cell, "quantity") * max(unit, own)
    if "." in cell and THREE_PLACES.fullmatch(digits):
        raise BadCell(f"the point in the quantity {quoted(cell)} may or may not separate thousands")
    if number % 1 or number >= 10**15:
        raise BadCell(f"the quantity must be a whole number of up to 15 digits, not {quoted(cell)}")
    return int(number)


@lru_cache(maxsize=8192)
def price(cell: str, reference: Price | None = None) -> Price | None:
    """None for a market order. `1.500` and `1,500` are refused if the reference price suggests
    that the mark is meant the other way round."""
    if word(cell) in MARKET_WORDS:
        return None
    if not cell:
        raise BadCell("the price is empty; write 'market' or 成行 for a market order")
    digits = PRICE_UNITS.sub("", cell.casefold()).strip()
    number = _number(digits, cell, "price")
    if reference and THREE_PLACES.fullmatch(digits):
        if number * 100 < reference if "." in cell else number > reference * 100:
            raise BadCell(
                f"the price {quoted(cell)} is ambiguous beside a reference price of {reference}; "
                "write it with a decimal point and no thousands separator"
            )
    return number
