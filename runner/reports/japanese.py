"""Requests, replies and differences in Japanese. Ids and field names stay as they are."""

from itayose.oracle.messages import Event, Instrument, Reply, Request
from itayose.properties.diagnosis import Finding
from itayose.properties.gate.rule_results import NOT_REPORTED, NOT_RUN
from itayose.protocol import wording
from itayose.protocol.wording import MAX_BOOK_ROWS, describe_value, listed, named

WORDS = {
    "buy": "買", "sell": "売", "market": "成行", "limit": "指値", "market-to-limit": "最良指値",
    "ioc": "IOC", "fok": "FOK", "on-open": "寄付", "on-close": "引け", "funari": "不成",
    "special": "特別気配", "sequential": "連続約定気配", "pre-open": "注文受付",
    "continuous": "立会中", "pre-close": "プレ・クロージング",
    "halted": "中断", "closed": "立会終了",
    "last": "約定値段", "bid": "最良買気配", "offer": "最良売気配", "price": "値段", "qty": "数量",
    "type": "種類", "condition": "執行条件", "reference_price": "基準値段", "lot": "売買単位",
    "tick": "呼値の単位", "book": "板の照会", "depth": "複数気配の照会", "board": "気配情報の照会",
    "halt": "売買停止", "disclose": "会社の開示", "settle": "清算値段", "cancel": "取消",
    "restart": "再起動", "kill": "強制終了と再起動",
}  # fmt: skip
ASPECTS = {
    "acceptance": "注文を受け付けるかどうか", "price": "約定値段", "volume": "約定の有無または数量",
    "price-order": "価格優先の順位", "time-order": "時間優先の順位", "allocation": "約定の配分",
    "expiry": "注文の失効", "quote": "気配", "phase": "立会の状態", "halt": "取引の中断",
    "book": "板の内容", "depth": "複数気配", "board": "気配情報", "legs": "構成銘柄の約定",
    "tick": "呼値の単位", "limits": "制限値幅",
    "order-feed": "注文単位の相場情報", "level-feed": "値段単位の相場情報",
}  # fmt: skip
TROUBLES = {
    "crash": "エンジンが停止した", "hang": "エンジンが応答しない",
    "malformed": "応答の形式が正しくない",
    "extra-reply": "余分な応答がある", "impossible-trade": "あり得ない約定がある",
    "order-state": "約定通知の注文の状態が、その注文の約定と合わない",
}  # fmt: skip
REASONS = {
    NOT_RUN: "判定用のケースを実行していない",
    NOT_REPORTED: "エンジンが通知しない",
}
REASONS_WITH_NAMES = {
    "needs ": "が必要",
    "the engine does not declare ": "が必要",
    "the engine omits ": "が未実装",
    "the engine does not list ": "を扱っていない",
}


def word(english: object) -> str:
    return WORDS.get(str(english), str(english))


def what_differs(finding: Finding) -> str:
    """Where the steps do not show it all, the English is given too."""
    if finding.aspect in ASPECTS and finding.id.startswith(
        finding.rules[0] if finding.rules else "?"
    ):
        if finding.id.count("/") == 1 and not finding.id.startswith("protocol."):
            return f"{ASPECTS[finding.aspect]}がルールと異なる。"
    return f"{TROUBLES.get(finding.aspect, '応答がルールと異なる')}（{finding.summary}）。"


def why_untested(why: str) -> str:
    for opening, ending in REASONS_WITH_NAMES.items():
        if why.startswith(opening):
            return why.removeprefix(opening) + ending
    return REASONS.get(why, why)


def describe_event(event: Event) -> str:
    if event["event"] == "accepted":
        text = f"{named(event['id'])} 受付"
    elif event["event"] == "rejected":
        text = f"{named(event['id'])} 拒否" + f"（{event.get('reason')}）" * bool(
            event.get("reason")
        )
    elif event["event"] == "expired":
        text = f"{named(event['id'])} {event['qty']} 失効"
    elif event["event"] == "phase":
        text = f"{event['symbol']} {word(event['phase'])}"
    elif event["event"] == "quote":
        shown = f"{word(event['side'])}{word(event['kind'])} {event['price']}"
        text = "気配なし" if event["kind"] == "none" else shown
    elif event["event"] == "leg":
        text = f"構成銘柄 {event['symbol']} {event['qty']}（買 {event['buy']}、売 {event['sell']}）"
    elif event["event"] == "cross":
        buy, sell = wording.describe_fills(event["buy"]), wording.describe_fills(event["sell"])
        text = f"約定 {event['qty']} @ {event['price']}（買 {buy}、売 {sell}）"
    else:
        parties = f"買 {named(event['buy'])}、売 {named(event['sell'])}"
        text = f"約定 {event['qty']} @ {event['price']}（{parties}）"
    return f"{event.get('time', '')[11:]} {text}".strip()


def describe_order(order: Request) -> str:
    price = order.get("price") or word("market" if order["type"] == "stop" else order["type"])
    words = [f"{named(order['id'])}: {word(order['side'])} {order['qty']} @ {price}"]
    if order.get("condition"):
        words.append(word(order["condition"]))
    if order["type"] == "stop":
        words.append(f"（{word(order.get('trigger', 'last'))}が{order['stop_price']}に達したら）")
    if until := order.get("valid_until"):
        words.append("取消まで有効" if until == "cancelled" else f"{until}まで有効")
    if order.get("short_sale"):
        words.append("空売り")
    if "stp_account" in order:
        words.append(f"口座 {order['stp_account']} {order.get('stp', '')}".strip())
    return " ".join(words) + f"（参加者 {order.get('member')}）" * bool(order.get("member"))


def _instrument(instrument: Instrument) -> str:
    names = [str(instrument[key]) for key in ("symbol", "product") if key in instrument]
    terms = [
        f"{word(k)} {describe_value(v)}"
        for k, v in instrument.items()
        if k not in ("symbol", "product")
    ]
    return f"{' '.join(names)}（{'、'.join(terms)}）"


def describe_request(request: Request, name_symbol: bool = False) -> str:
    op = request["op"]
    where = f"（銘柄 {request['symbol']}）" if name_symbol and "symbol" in request else ""
    if op == "new":
        return describe_order(request) + where
    if op == "reset":
        when = request.get("time", "").replace("T", " ")
        days_off = f"、休業日 {'、'.join(request.get('holidays', ()))}" * bool(
            request.get("holidays")
        )
        return f"開始 {when}{days_off}：" + listed([_instrument(i) for i in request["instruments"]])
    if op == "auction":
        return "板寄せ：" + _instrument(request["instrument"])
    if op == "clock":
        return f"時刻を {request['time'].replace('T', ' ')} に進める"
    if op == "amend":
        terms = [f"{word(k)} {word(describe_value(v))}" for k, v in request.items() if k in WORDS]
        return f"{named(request['id'])} を訂正：{'、'.join(terms)}{where}"
    if op not in WORDS:
        return wording.describe_request(request, name_symbol)
    under_test = named(request["id"]) if "id" in request else request.get("price", "")
    return f"{word(op)} {under_test}".strip() + where


def describe_reply(reply: Reply) -> list[str]:
    if "events" in reply:
        return [describe_event(event) for event in reply["events"]] or ["なし"]
    if "tick" in reply:
        limits = f"{reply['lower_limit']}〜{reply['upper_limit'] or ''}"
        return [f"呼値の単位 {reply['tick']}、制限値幅 {limits}"]
    if "fills" in reply:
        if reply["price"] is None and not reply["fills"]:
            return ["約定なし"]
        return [
            f"約定 {reply['qty']} @ {reply['price']}",
            "配分：" + wording.describe_fills(reply["fills"]),
        ]
    lines = []
    for side in ("sell", "buy"):
        rows = [
            f"{named(r.get('id', ''))} {r['qty']} @ {r['price'] or '成行'}".strip()
            for r in reply[side]
        ]
        lines.append(f"{word(side)}：{listed(rows, MAX_BOOK_ROWS) or 'なし'}")
    return lines + [f"{key}: {value}" for key, value in reply.items() if isinstance(value, int)]
