"""Requests and replies in a few plain words each."""

import json

from itayose.oracle.messages import Event, Instrument, Reply, Request

MAX_ITEMS = 12
MAX_BOOK_ROWS = 40


def at(time: str | None) -> str:
    return f" at {time[11:]}" if time else ""


def listed(items: list[str], most: int = MAX_ITEMS) -> str:
    more = len(items) - most
    return ", ".join(items[:most] + ([f"and {more} more"] if more > 0 else []))


def describe_state(state: tuple[str | None, ...]) -> str:
    return "no quote" if state[0] == "none" else " ".join(map(str, state))


def named(id: str) -> str:
    """A bare number would read as a quantity."""
    return f"#{id}" if id.isdecimal() else id


def describe_fills(fills: dict[str, int]) -> str:
    return listed([f"{named(id)} {qty}" for id, qty in fills.items()])


def describe_event(event: Event) -> str:
    if event["event"] == "accepted":
        text = f"accepted {named(event['id'])}"
    elif event["event"] == "rejected":
        text = f"rejected {named(event['id'])}"
        text += f" ({event['reason']})" if event.get("reason") else ""
    elif event["event"] == "expired":
        text = f"expiry of {event['qty']} of {named(event['id'])}"
    elif event["event"] == "phase":
        text = f"{event['symbol']} {event['phase']}"
    elif event["event"] == "quote":
        shown = f"{event['kind']} {event['side']} quote {event['price']}"
        text = "no quote" if event["kind"] == "none" else shown
    elif event["event"] == "leg":
        text = f"leg of {event['qty']} {event['symbol']} ({event['buy']} buys from {event['sell']})"
    elif event["event"] == "cross":
        fills = f"buy {describe_fills(event['buy'])}; sell {describe_fills(event['sell'])}"
        text = f"trade {event['qty']} @ {event['price']} ({fills})"
    else:
        parties = f"{named(event['buy'])} buys from {named(event['sell'])}"
        text = f"trade {event['qty']} @ {event['price']} ({parties})"
    return text + at(event.get("time"))


def describe_order(order: Request) -> str:
    price = order.get("price") or ("market" if order["type"] == "stop" else order["type"])
    words = [
        f"{named(order['id'])}: {order['side']} {order['qty']} @ {price}",
        order.get("condition"),
    ]
    if order["type"] == "stop":
        words.append(f"when {order.get('trigger', 'last')} reaches {order['stop_price']}")
    if "valid_until" in order:
        words.append(f"until {order['valid_until']}")
    if order.get("short_sale"):
        words.append("short")
    if "stp_account" in order:
        words += [f"account {order['stp_account']}", order.get("stp")]
    if order.get("member"):
        words.append(f"(member {order['member']})")
    return " ".join(filter(None, words))


def describe_value(value: object) -> str:
    if isinstance(value, dict):
        return f"({', '.join(f'{key} {describe_value(item)}' for key, item in value.items())})"
    if isinstance(value, list):
        return f"[{', '.join(map(describe_value, value))}]"
    return json.dumps(value) if value is None or isinstance(value, bool) else str(value)


def describe_instrument(instrument: Instrument) -> str:
    names = [str(instrument[key]) for key in ("symbol", "product") if key in instrument]
    terms = {key: value for key, value in instrument.items() if key not in ("symbol", "product")}
    return f"{' '.join(names)} {describe_value(terms)}"


def describe_request(request: Request, name_symbol: bool = False) -> str:
    op = request["op"]
    where = f" in {request['symbol']}" if name_symbol and "symbol" in request else ""
    if op == "new":
        return describe_order(request) + where
    if op == "reset":
        when = f" at {request['time']}" if "time" in request else ""
        days_off = {key: request.get(key) for key in ("holidays", "closed_holidays")}
        when += "".join(f", {key} {describe_value(on)}" for key, on in days_off.items() if on)
        return f"reset{when}: " + listed([describe_instrument(i) for i in request["instruments"]])
    if op == "auction":
        return "auction: " + describe_instrument(request["instrument"])
    if op == "terms":
        price = f" at {request['price']}" if "price" in request else ""
        return f"terms{price}: {describe_instrument(request['instrument'])}"
    if op == "strategy":
        terms_given = {key: value for key, value in request.items() if key not in ("op", "id")}
        return f"strategy {request['id']} {describe_value(terms_given)}"
    if op == "mass-cancel":
        orders = f"{request['side']}s of account {request['stp_account']}"
        return f"{request['id']}: cancel the {orders} at {request['price']} or better{where}"
    if op == "amend":
        amended = ("type", "price", "qty", "condition", "valid_until")
        terms = [f"{key} {describe_value(new)}" for key, new in request.items() if key in amended]
        return f"amend {named(request['id'])} to {', '.join(terms)}{where}"
    terms = [describe_value(value) for key, value in request.items() if key != "symbol"]
    return " ".join(terms) + where


def describe_reply(reply: Reply) -> list[str]:
    """One line for each event, or each side of a book."""
    if "events" in reply:
        return [describe_event(event) for event in reply["events"]] or ["nothing"]
    if "tick" in reply:
        return [describe_value(reply)[1:-1]]
    if "fills" in reply:
        if reply["price"] is None and not reply["fills"]:
            return ["no trade"]
        return [f"{reply['qty']} @ {reply['price']}", "fills: " + describe_fills(reply["fills"])]
    lines = []
    for side in ("sell", "buy"):
        rows = [
            f"{named(r.get('id', ''))} {r['qty']} @ {r['price'] or 'market'}".strip()
            for r in reply[side]
        ]
        lines.append(f"{side}: {listed(rows, MAX_BOOK_ROWS) or 'empty'}")
    return lines + [f"{key}: {value}" for key, value in reply.items() if isinstance(value, int)]
