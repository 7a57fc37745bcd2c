"""What a column's heading means. All of a heading must be understood, or none of it is."""

import re
from dataclasses import dataclass
from functools import lru_cache

from .cells import MULTIPLES, SIDE_WORDS, meanings

WHOLE = meanings(
    side="side buy/sell b/s buysell direction 売買 売買区分 売買別 売/買 区分 売買種別",
    member="member participant broker firm memberid 証券会社 会員 参加者 取引参加者 会員名",
    price="limit",
    qty="注文数 発注数",
    type="type ordertype ordtype pricetype 注文種類 種類 注文種別 種別 注文方法 注文区分 "
    "指値/成行 成行/指値 指成区分 指成 価格区分 注文タイプ",
    id="id orderid orderno order# ordernumber clordid 注文番号 注文no 注文id 受付番号",
    symbol="symbol ticker code issue instrument security isin contract 銘柄 銘柄コード コード "
    "銘柄名 銘柄名称 証券コード 限月",
    condition="condition conditions op action tif timeinforce validity duration 執行条件 条件 "
    "注文条件 執行区分 有効期限 有効期間 注文期限 注文期間 期限",
    status="status state orderstatus ordstatus 状態 状況 注文状態 注文状況 約定状況 ステータス",
    stop="stop stopprice stoppx trigger triggerprice 逆指値 逆指値価格 逆指値条件 トリガー価格",
    time="time timestamp datetime date/time entrytime ordertime transacttime received 時刻 時間 "
    "日時 注文時刻 受付時刻 発注時刻 注文時間 受付時間 注文日時 受付日時 発注日時",
    date="date orderdate 日付 注文日 受付日 発注日",
    same="tradedate exchange venue currency session 市場 取引所 通貨",
    note="note notes memo comment comments remark remarks 備考 メモ 摘要 コメント",
    label="desk trader account client customer row level notional commission avgprice 口座 "
    "口座区分 口座番号 預り 預り区分 取引 取引区分 顧客 担当 担当者 行 金額 注文金額 概算金額 "
    "手数料 現在値 約定単価 受渡日",
    serial="no # seq 番号 連番 受付順",
    mark="mark flag 記号 気配種別 気配区分 気配フラグ",
)
PARTS = meanings(
    qty="qty quantity size volume vol 数量 株数 枚数 口数 量",
    price="price px 値段 価格 指値 気配値 呼値 株価 単価 値 円 yen jpy ¥",
    total="total cumulative cum cumul accumulated running sum 累計 累積 合計 計",
    count="count cnt number num no # 件数 件",
    orders="orders",
    filled="filled executed 約定済 約定 出来",
    open="open remaining leaves unfilled 残 未約定",
    shares="shares share shs contracts 株 枚 口",
    lots="lots lot 単元",
    filler="order of in limit lmt 注文 発注 気配 単位 unit units x × 数 at /",
) | {word: side for word, side in SIDE_WORDS.items() if word not in ("b", "s")}
PARTS |= {"buys": "buy", "bids": "buy", "sells": "sell", "asks": "sell", "offers": "sell"}
SCALES = MULTIPLES | {"thousand": 1_000, "thousands": 1_000, "000": 1_000, "000s": 1_000}
SCALES |= {"hundreds": 100, "100": 100, "100s": 100, "1000": 1_000, "1000s": 1_000}
MAX_FIRST = sorted([*PARTS, *SCALES], key=len, reverse=True)


@dataclass(frozen=True)
class Heading:
    role: str
    """One of `WHOLE`'s; `price`, `qty`, `total`, `count`, `filled` or `open`; `orders`, which may
    be a quantity or a count; or empty, where it names a side or a unit and no more."""
    side: str | None = None
    unit: int = 1
    is_in_lots: bool = False
    is_chosen: bool = False
    """Whether `--column` gave the role."""


def squeezed(cell: str) -> str:
    return re.sub(r"[\s_\-:.,'’()\[\]【】〔〕<>・]", "", cell.casefold())


@lru_cache(maxsize=1024)
def understand(cell: str) -> Heading | None:
    text = squeezed(cell)
    if text in WHOLE:
        return Heading(WHOLE[text])
    parts = _split(text) if len(text) <= 60 else None
    if not parts:
        return None
    kinds = {PARTS.get(part, "") for part in parts}
    scales = [SCALES[part] for part in parts if part in SCALES]
    sides = kinds & {"buy", "sell"}
    is_price, is_size = "price" in kinds, bool(kinds & {"qty", "shares", "lots"})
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
    # "Lots of 100" has its unit, and needs no other.
    is_in_lots = "lots" in kinds and not any(part.isdigit() for part in parts)
    return Heading([*roles, plain][0], min(sides, default=None), max(scales, default=1), is_in_lots)


@lru_cache(maxsize=1024)
def _split(text: str) -> list[str] | None:
    for part in filter(text.startswith, MAX_FIRST):
        if part == text:
            return [part]
        if rest := _split(text.removeprefix(part)):
            return [part, *rest]
    return None
