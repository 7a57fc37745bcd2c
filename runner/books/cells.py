"""What the words and numbers in a book's cells mean."""

import re
import unicodedata
from decimal import Decimal
from functools import lru_cache

from itayose.oracle.fields import DECIMAL
from itayose.oracle.prices import Price, Side
from itayose.protocol.errors import printable


def meanings(**spellings: str) -> dict[str, str]:
    return {word: meaning for meaning, words in spellings.items() for word in words.split()}


SIDE_WORDS = meanings(
    buy="buy b bid 買 買い 買付 買付け 買建 買建て 買埋 買戻 買戻し",
    sell="sell s ask offer 売 売り 売付 売付け 売建 売建て 売埋 転売 売却",
)
KIND_OF_TRADE = r"(?:株式|現物|信用|制度|一般|新規|返済|注文|[()/・])*"
A_SIDE = re.compile(rf"{KIND_OF_TRADE}(.+?)(?:{KIND_OF_TRADE}|toopen|toclose)")
MARKET_WORDS = meanings(market="market marketorder mkt mo 成行 成行き 成り行き 成 寄成 成行注文")
TYPES = MARKET_WORDS | meanings(limit="limit limitorder lmt lim lo l 指値 指し値 指値注文 寄指 指")
STATUSES = meanings(
    live="open new live active working accepted resting submitted placed queued unfilled 受付済 "
    "受付 受付中 注文中 注文済 有効 未約定 発注済 発注中 執行中 執行待ち 約定待ち 訂正済",
    gone="cancelled canceled cxl expired filled executed rejected deleted withdrawn void 取消済 "
    "取消 取消完了 キャンセル 失効 失効済 約定 約定済 全部約定 全約定 拒否 無効 期限切れ",
    part="partial partiallyfilled partfilled 一部約定 内出来",
)
NOT_PLAIN = re.compile(r"逆指値?|大?引け?|引[成指]|不成|stop(limit)?|(on)?close|ioc|fok|fak|[ml]oc")
DASHES = re.compile(r"[-‐-―−⁃⸺⸻ー─━_ ]+")
DITTO = re.compile(r"""[〃々仝"“”]|''|′′|同上?|同じ|(?i:ditto)""")
TOTAL_LABEL = re.compile(
    r"(?:売り?|買い?|sell|buy|bid|ask|grand|sub)?(?:注文|数量)?(?:totals?|sum|合計|小計|総合?計|計)"
    r"(?:数量|株数|qty|(?:sell|buy|bid|ask)s?)?:?"
)
MULTIPLES = {"百": 100, "千": 1_000, "万": 10_000, "百万": 10**6, "k": 1_000}
QUOTE_MARK = r"[(\[]?(?:(?:特別|連続約定|連続|注意)(?:気配)?|[特連注前寄*●○◎])[)\]]?"
PRICE_MARK = rf"(?:{QUOTE_MARK}|[(\[]?[▲△▼▽↑↓][)\]]?)"
PRICE_MARKS = re.compile(rf"^{PRICE_MARK} ?| ?{PRICE_MARK}$")
QUANTITY_MARKS = re.compile(rf"^{QUOTE_MARK} ?(?![^\W\d])| ?{QUOTE_MARK}$")
"""A screen's marks for a quote, or for the last move. They change no order."""
PRICE_UNITS = re.compile(r"^(?:[¥\\@]|jpy|指値)|(?:円|yen|jpy)$")
QUANTITY_UNITS = re.compile(r" ?(百万|[百千万k])? ?(株|枚|口|shares|shs|単位|単元|lots?)?$")
A_COUNT = re.compile(r" ?\([0-9]+ ?(?:件|orders?)\)$")
GROUPED = re.compile(r"[1-9][0-9]{0,2}(?:([,'’ ])[0-9]{3})(?:\1[0-9]{3})*(?:\.[0-9]+)?")
A_FIGURE = re.compile(r"[-+]?[0-9][0-9,.'’ ]*|over|under")
THREE_PLACES = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")


class BadCell(ValueError):
    pass


@lru_cache(maxsize=8192)
def tidy(cell: str) -> str:
    """Full-width forms made plain, and invisible characters and outer spaces dropped."""
    # Exports write ="0001" to keep Excel from dropping the zeros.
    plain = unicodedata.normalize("NFKC", cell[2:-1] if cell[:2] + cell[-1:] == '=""' else cell)
    plain = "".join(c for c in plain if c.isascii() or unicodedata.category(c) != "Cf").strip()
    return "-" if DASHES.fullmatch(plain) else plain


@lru_cache(maxsize=8192)
def word(cell: str) -> str:
    return re.sub(r"[\s_\-]", "", cell.casefold()).replace("済み", "済")


@lru_cache(maxsize=8192)
def is_a_total(cell: str) -> bool:
    return bool(TOTAL_LABEL.fullmatch(word(cell)))


@lru_cache(maxsize=8192)
def is_a_value(cell: str) -> bool:
    """Whether the whole cell is a side, a price, a quantity or the label of a total."""
    bare = QUANTITY_UNITS.sub("", PRICE_UNITS.sub("", PRICE_MARKS.sub("", cell.casefold())))
    is_a_word = side_in(cell) or word(cell) in MARKET_WORDS or is_a_total(cell)
    return bool(is_a_word or A_FIGURE.fullmatch(bare.strip()))


def keeps_an_order_out(cell: str) -> bool:
    """Whether the whole cell is a status or a condition that has no place in an opening."""
    return STATUSES.get(word(cell)) == "gone" or bool(NOT_PLAIN.fullmatch(word(cell)))


def quoted(cell: str, longest: int = 40) -> str:
    return f"'{printable(cell, longest)}'"


@lru_cache(maxsize=1024)
def side_in(cell: str) -> str | None:
    found = A_SIDE.fullmatch(word(cell[:40]))
    return SIDE_WORDS.get(found[1]) if found else None


def side(cell: str) -> Side:
    if not side_in(cell):
        raise BadCell(f"the side must be buy or sell (買 or 売), not {quoted(cell)}")
    return "buy" if side_in(cell) == "buy" else "sell"


@lru_cache(maxsize=8192)
def _number(digits: str, cell: str, what: str) -> Decimal:
    digits = digits.removeprefix("+")
    if grouped := GROUPED.fullmatch(digits):
        digits = digits.replace(grouped[1], "")
    elif re.fullmatch(r"[0-9]+,[0-9]+", digits):
        raise BadCell(f"the comma in the {what} {quoted(cell)} is unclear; use a decimal point")
    if not DECIMAL.fullmatch(digits) or Decimal(digits) <= 0:
        need = "a number above zero, of up to 14 digits"
        raise BadCell(f"the {what} must be {need}, not {quoted(cell)}")
    return Decimal(digits)


@lru_cache(maxsize=8192)
def quantity(cell: str, unit: int = 1, lot: int | None = None) -> int:
    """`unit` is the column's. One that the cell states must agree with it."""
    stated = QUANTITY_UNITS.search(cell.casefold())
    assert stated is not None
    digits, own = cell[: stated.start()], MULTIPLES.get(stated[1], 1)
    if stated[2] in ("単位", "単元", "lot", "lots"):
        if lot is None:
            raise BadCell(f"{quoted(cell)} counts lots; say how many shares make one with --lot")
        own *= lot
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
            problem = f"the price {quoted(cell)} is ambiguous beside a reference of {reference}"
            raise BadCell(f"{problem}; write it with a decimal point and no thousands separator")
    return number
