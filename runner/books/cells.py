"""What the words and numbers in a book's cells mean."""

import re
import unicodedata
from decimal import Decimal
from functools import lru_cache

from itayose.oracle.fields import DECIMAL
from itayose.oracle.prices import Price, Side
from itayose.vectors.errors import printable


def _meanings(spellings: dict[str, str]) -> dict[str, str]:
    return {word: meaning for meaning, words in spellings.items() for word in words.split()}


SIDE_WORDS = _meanings(
    {"buy": "buy b bid 買 買い 買付 買付け", "sell": "sell s ask offer 売 売り 売付 売付け"}
)
MARKET_WORDS = {"market", "marketorder", "mkt", "mo", "成行", "成行き", "成り行き", "成"}
QUANTITY_WORDS = "qty quantity size volume shares 数量 株数 枚数 注文数量 注文 気配株数 気配数量"
HEADINGS = _meanings(
    {
        "side": "side buy/sell b/s 売買 売買区分 売買別 売/買 区分",
        "price": "price limitprice px 値段 価格 指値 注文値段 気配値 呼値",
        "qty": QUANTITY_WORDS,
        "member": "member participant broker firm 証券会社 会員 参加者 取引参加者",
        "type": "type ordertype 注文種類 種類 注文種別",
        "id": "id orderid 注文番号",
        "total": "total cumulative 累計 計 累計数量",
        "symbol": "symbol 銘柄 銘柄コード",
        "condition": "condition op 執行条件",
    }
) | {
    word + quantity: side
    for word, side in SIDE_WORDS.items()
    for quantity in ("", "s", "orders", *QUANTITY_WORDS.split())
    if len(word) > 1 or not word.isascii()
}

UNITS = re.compile(r"^(?:[¥\\]|jpy)|(?:円|株|枚|口|単位|yen|jpy)$")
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


def heading(cell: str) -> str | None:
    """A unit in brackets, as in 値段(円), is no part of it."""
    return HEADINGS.get(word(re.sub(r"[(\[].{0,20}[)\]]$", "", cell)).rstrip(":."))


def quoted(cell: str) -> str:
    return f"'{printable(cell, 40)}'"


def side(cell: str) -> Side:
    if word(cell) not in SIDE_WORDS:
        raise BadCell(f"the side must be buy or sell (買 or 売), not {quoted(cell)}")
    return "buy" if SIDE_WORDS[word(cell)] == "buy" else "sell"


def _digits(cell: str) -> str:
    return UNITS.sub("", cell.casefold()).strip()


@lru_cache(maxsize=8192)
def _number(cell: str, what: str) -> Decimal:
    digits = _digits(cell).removeprefix("+")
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


def quantity(cell: str) -> int:
    number = _number(cell, "quantity")
    if "." in cell and THREE_PLACES.fullmatch(_digits(cell)):
        raise BadCell(f"the point in the quantity {quoted(cell)} may or may not separate thousands")
    if number % 1:
        raise BadCell(f"the quantity must be a whole number, not {quoted(cell)}")
    return int(number)


def price(cell: str, reference: Price | None = None) -> Price | None:
    """None for a market order. `1.500` and `1,500` are refused if the reference price suggests
    that the mark is meant the other way round."""
    if word(cell) in MARKET_WORDS:
        return None
    if not cell:
        raise BadCell("the price is empty; write 'market' or 成行 for a market order")
    number = _number(cell, "price")
    if reference and THREE_PLACES.fullmatch(_digits(cell)):
        if number * 100 < reference if "." in cell else number > reference * 100:
            raise BadCell(
                f"the price {quoted(cell)} is ambiguous beside a reference price of {reference}; "
                "write it with a decimal point and no thousands separator"
            )
    return number
