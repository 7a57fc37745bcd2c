"""Free text: titles, footnotes and remarks. It is no order, but it can say that one is gone."""

import re
from collections.abc import Collection, Iterable

from itayose.oracle.prices import Price

from . import cells
from .cells import quoted
from .choices import Refusal, skipping
from .sheets import Row

FOOTNOTE = re.compile(
    r"#(?![A-Z/0-9]+[!?]?$)|[※*]|\(?注[)0-9:]|\(?単位|出所|出典|(notes?|source)\b", re.IGNORECASE
)
NOT_PLAIN = (
    r"取消|取り消|キャンセル|撤回|削除|失効|無効|逆指|トリガー|条件付|引成|引指|不成|約定済|訂正前"
    r"|cancel|\bcxl|expired|reject|withdr[ae]w|\bpulled|\bvoid|delet|trigger|conditional"
    r"|\bstops?\b(?!.(?:high|low))|(?:on|at the).close|\b(?:fok|ioc|fak|moc|loc)\b"
)
ALARMING = re.compile(rf"{NOT_PLAIN}|引け|大引|close", re.IGNORECASE)
"""Beside an order, a word that would keep it out of an opening."""
ALARMING_IN_A_NOTE = re.compile(NOT_PLAIN, re.IGNORECASE)
ALREADY_LEFT_OUT = re.compile(
    r"[^、。,;]{0,40}(?:を除く|は除く|含まない|含みません)"
    r"|\b(?:excl(?:\.|udes|uding)|without) [^,;.]*",
    re.IGNORECASE,
)
HARMLESS_REMARK = re.compile(
    r"(?:新規|通常|現物|信用|特定|一般|自己|委託|個人|法人|機関|投資家|国内|海外|顧客|大口|小口|店頭|電話"
    r"|ネット|メール|アプリ|経由|注文|受付|受注|確認|済み?|特に|なし|寄り?付き?|寄り?前|指値|テスト"
    r"|サンプル|最良|特別|気配|現在値|[\s、。,./()・_-]"
    r"|\b(?:new|normal|regular|plain|cash|margin|retail|institutional|prop|house|best|bid|ask"
    r"|agency|client|customer|vip|phoned?|web|online|e?mail|app|api|fix|dma|algo|manual|via|by|from"
    r"|order|limit|day|ok|checked|confirmed|none|n/a|test|sample|first|second|third|last)\b)*",
    re.IGNORECASE,
)
OF_AN_ORDER = re.compile(r"売り|買い|の[売買]|注文|\b(?:sell|buy|bid|ask|offer|order)s?\b", re.I)
OF_A_QUOTE = re.compile(r"気配|現在値|前日比|直近|quote|\blast\b|\b(?:up|down)tick", re.IGNORECASE)
OF_TOTALS = re.compile(r"累計|累積|cumulative|running total", re.IGNORECASE)
SIGNS = "*●○◎▲△▼▽"


def is_a_footnote(row: list[str]) -> bool:
    first = next(cell for cell in row if cell)
    has_an_order = sum(bool(re.match(r"[0-9]", cell)) for cell in row) > (first[0] == "#")
    return (
        bool(FOOTNOTE.match(first))
        and not has_an_order
        and not re.fullmatch(r"[*注] ?[0-9,]+", first)
    )


def check_notes(notes: Iterable[Row], marks: Collection[str], has_totals: bool) -> None:
    """`marks` are those found beside the orders, to which a note may give a meaning."""
    signs = set(SIGNS).intersection("".join(marks))
    for line, row in notes:
        numbers = sum(bool(re.fullmatch(r"[0-9][0-9,.]*", cell)) for cell in row)
        if numbers > 1 and any(cells.word(cell) in cells.SIDE_WORDS for cell in row):
            raise Refusal(line, f"this looks like an order, outside the table; {skipping(line)}")
        text = " ".join(row)
        if (word := OF_TOTALS.search(text)) and not has_totals:
            raise Refusal(
                line,
                f"{quoted(word[0])} in this note may mean that the quantities are running totals, "
                f"which cannot be priced; if they are not, {skipping(line)}",
            )
        if word := ALARMING_IN_A_NOTE.search(ALREADY_LEFT_OUT.sub("", text)):
            raise _in_doubt(line, word[0])
        if (used := signs.intersection(text)) and not OF_A_QUOTE.search(text):
            raise _in_doubt(line, min(used))


def check_that_none_names_an_order(footnotes: Iterable[Row], prices: Collection[Price]) -> None:
    for line, row in footnotes:
        text = " ".join(row)
        if OF_AN_ORDER.search(text) and not OF_A_QUOTE.search(text):
            for number in re.findall(r"[0-9][0-9,]*(?:\.[0-9]+)?", text):
                if Price(number.replace(",", "")) in prices:
                    raise _in_doubt(line, number)


def _in_doubt(line: int, words: str) -> Refusal:
    return Refusal(
        line,
        f"{quoted(words)} in this note may keep some order out of an opening; if none, "
        f"{skipping(line)}",
    )
