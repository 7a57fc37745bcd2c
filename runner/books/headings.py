"""What a column's heading means. All of a heading must be understood, or none of it is."""

import re
from dataclasses import dataclass
from functools import lru_cache

from .cells import MULTIPLES, SIDE_WORDS, meanings

WHOLE = meanings(
    {
        "side": "side buy/sell b/s buysell direction 売買 売買区分 売買別 売/買 区分 売買種別",
        "member": "member participant broker firm memberid 証券会社 会員 参加者 取引参加者 会員名",
        "type": "type ordertype ordtype 注文種類 種類 注文種別 種別 注文方法 注文区分 指値/成行 "
        "成行/指値",
        "id": "id orderid orderno ordernumber clordid 注文番号 注文id 受付番号",
        "symbol": "symbol ticker code issue instrument security isin contract 銘柄 銘柄コード "
        "コード "
        "銘柄名 証券コード 限月",
        "condition": "condition conditions op action tif timeinforce validity 執行条件 条件 "
        "有効期限 期限",
        "status": "status state orderstatus 状態 状況 注文状態 注文状況 ステータス",
        "stop": "stop stopprice stoppx trigger triggerprice 逆指値 逆指値価格 逆指値条件 "
        "トリガー価格",
        "time": "time timestamp datetime entrytime received 時刻 時間 日時 注文時刻 受付時刻 "
        "注文日時 受付日時",
        "same": "date tradedate exchange venue currency session 日付 注文日 市場 取引所 通貨",
        "note": "note notes memo comment comments remark remarks 備考 メモ 摘要 コメント",
        "label": "desk trader account client customer no # row level notional 口座 顧客 担当 "
        "担当者 番号 行 金額 注文金額 概算金額",
        "mark": "mark flag 記号 気配種別 気配区分 気配フラグ",
    }
)
PARTS = meanings(
    {
        "qty": "qty quantity size volume vol 数量 株数 枚数 口数 量",
        "price": "price px 値段 価格 指値 気配値 呼値 株価 単価 値",
        "total": "total cumulative cum cumul accumulated running sum 累計 累積 合計 計",
        "count": "count cnt number num no # 件数 件",
        "orders": "orders",
        "filled": "filled executed 約定済 約定 出来",
        "open": "open remaining leaves unfilled 残 未約定",
        "shares": "shares share shs contracts 株 枚 口",
        "lots": "lots lot 単元",
        "yen": "円 yen jpy ¥",
        "": "order of in limit 注文 気配 単位 unit units x × 数 at",
    }
) | {word: side for word, side in SIDE_WORDS.items() if word not in ("b", "s")}
PARTS |= {"buys": "buy", "bids": "buy", "sells": "sell", "asks": "sell", "offers": "sell"}
SCALES = MULTIPLES | {"thousand": 1_000, "thousands": 1_000, "000": 1_000, "000s": 1_000}
SCALES |= {"hundreds": 100, "100": 100, "100s": 100, "1000": 1_000, "1000s": 1_000}
LONGEST_FIRST = sorted([*PARTS, *SCALES], key=len, reverse=True)


@dataclass(frozen=True)
class Heading:
    role: str
    """One of `WHOLE`'s; `price`, `qty`, `total`, `count`, `filled` or `open`; `orders`, which may
    be a quantity or a count; or empty, where it names a side or a unit and no more."""
    side: str | None = None
    unit: int = 1
    is_in_lots: bool = False


def squeezed(cell: str) -> str:
    return re.sub(r"[\s_\-:.,'’()\[\]【】〔〕・]", "", cell.casefold())


@lru_cache(maxsize=1024)
def understand(cell: str) -> Heading | None:
    text = squeezed(cell)
    if text in WHOLE:
        return Heading(WHOLE[text])
    parts = _split(text) if len(text) <= 60 else None
    if not parts:
        return None
    kinds, scales = (
        {PARTS.get(part, "") for part in parts},
        [SCALES[p] for p in parts if p in SCALES],
    )
    sides = kinds & {"buy", "sell"}
    is_price, is_size = bool(kinds & {"price", "yen"}), bool(kinds & {"qty", "shares", "lots"})
    if len(sides) > 1 or len(scales) > 1 or (is_price and (is_size or scales)):
        return None
    # The "number of shares" is a quantity, and the "number of orders" is not.
    kinds -= {"count"} if is_size else set()
    kinds -= {"total"} if "filled" in kinds else set()
    roles = [role for role in ("total", "count", "filled", "open") if role in kinds]
    if (is_price and roles) or (len(roles) > 1 and roles[0] != "total") or text.isdigit():
        return None
    plain = "price" if is_price else "qty" if is_size else "orders" if "orders" in kinds else ""
    if text.endswith("注文数") and not roles:
        plain = "orders"
    return Heading(
        roles[0] if roles else plain,
        next(iter(sides), None),
        scales[0] if scales else 1,
        # "Lots of 100" has its unit, and needs no other.
        "lots" in kinds and not any(part.isdigit() for part in parts),
    )


@lru_cache(maxsize=1024)
def _split(text: str) -> list[str] | None:
    for part in filter(text.startswith, LONGEST_FIRST):
        if part == text:
            return [part]
        if rest := _split(text.removeprefix(part)):
            return [part, *rest]
    return None
