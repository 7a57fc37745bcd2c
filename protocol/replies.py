"""Bringing a reply, or a vector's expectation, to one spelling: known keys, canonical prices."""

import re
from collections.abc import Callable
from datetime import datetime
from decimal import Decimal
from functools import lru_cache
from typing import Any

from itayose.oracle.messages import JsonObject, Reply, Unchecked

from .errors import printable
from .jsontext import compact

MAX_DIGITS = 40
DECIMAL = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,2})?")

ACKNOWLEDGEMENTS = ("accepted", "rejected")
UNACKNOWLEDGED = frozenset({"reset", "clock", "halt", "disclose", "settle", "restart"})
"""The ops whose replies have events, but never an acknowledgement."""

Reader = Callable[[Any], Any]


class Malformed(ValueError):
    """The reply does not have the shape that the protocol gives it."""


def _wrong(value: object, wanted: str) -> Malformed:
    return Malformed(f"must be {wanted}, not {printable(compact(value), 60)}")


def _string(value: Any) -> str:
    if type(value) is not str:
        raise _wrong(value, "a string")
    return value


def _quantity(value: Any) -> int:
    if type(value) is Decimal and value.adjusted() < MAX_DIGITS and value == int(value):
        return int(value)
    if type(value) is not int or abs(value) >= 10**MAX_DIGITS:
        raise _wrong(value, f"an integer of up to {MAX_DIGITS} digits")
    return value


@lru_cache(maxsize=4096)
def _canonical(text: str) -> str:
    plain = format(Decimal(text), "f")
    plain = plain.rstrip("0").rstrip(".") if "." in plain else plain
    return "0" if plain == "-0" else plain


def _price(value: Any) -> str:
    text = str(value) if type(value) in (str, int, Decimal) else ""
    if len(text) > 2 * MAX_DIGITS or not DECIMAL.fullmatch(text):
        raise _wrong(value, "a decimal price")
    return _canonical(text)


def _optional_price(value: Any) -> str | None:
    return None if value is None else _price(value)


def _time(value: Any) -> str:
    try:
        moment = datetime.fromisoformat(_string(value))
    except ValueError:
        moment = None
    if moment is None or moment.tzinfo:
        raise _wrong(value, "an ISO 8601 time with no offset")
    return moment.isoformat()


def _fills(value: Any) -> dict[str, int]:
    if type(value) is not dict:
        raise _wrong(value, "an object")
    return {id: qty for id, given in value.items() if (qty := _quantity(given))}


def _list_of(read: Reader) -> Reader:
    def read_list(value: Any) -> list[Any]:
        if type(value) is not list:
            raise _wrong(value, "a list")
        return [read(item) for item in value]

    return read_list


def _object(required: dict[str, Reader], optional: dict[str, Reader] | None = None) -> Reader:
    def read_object(value: Any) -> JsonObject:
        if not isinstance(value, dict):
            raise _wrong(value, "an object")
        found = {}
        try:
            for key, read in required.items():
                found[key] = read(value.get(key))
            for key, read in (optional or {}).items():
                if key in value:
                    found[key] = read(value[key])
        except Malformed as error:
            raise Malformed(f"'{key}' {error if key in value else 'is missing'}") from None
        return found

    return read_object


_TRADE: dict[str, Reader] = {"symbol": _string, "price": _price, "qty": _quantity}
_POOLS: dict[str, Reader] = {"pools": _list_of(_fills)}
_EVENTS: dict[str, dict[str, Reader]] = {
    "accepted": {"id": _string},
    "rejected": {"id": _string},
    "trade": _TRADE | {"buy": _string, "sell": _string},
    "expired": {"id": _string, "qty": _quantity},
    "quote": {"symbol": _string, "kind": _string, "side": _string, "price": _price},
    "phase": {"symbol": _string, "phase": _string},
    "leg": {"symbol": _string, "qty": _quantity, "buy": _string, "sell": _string},
}


def _events(timed: bool, expected: bool) -> Reader:
    common: dict[str, Reader] = {"event": _string} | ({"time": _time} if timed else {})
    readers = {kind: _object(common | fields) for kind, fields in _EVENTS.items()}
    readers["rejected"] = _object(
        common | _EVENTS["rejected"], {"reason": lambda text: str(text)[:200]}
    )
    if expected:
        readers["cross"] = _object(common | _TRADE | {"buy": _fills, "sell": _fills}, _POOLS)
    no_quote = _object(common | {"symbol": _string, "kind": _string})
    any_event = _object({"event": _string})

    def read_event(value: Any) -> JsonObject | None:
        kind = any_event(value)["event"]
        if kind == "quote" and value.get("kind") == "none":
            return {**no_quote(value), "side": None, "price": None}
        if kind not in readers and expected:
            raise _wrong(kind, "one of " + ", ".join(readers))
        return readers[kind](value) if kind in readers else None

    read_all = _list_of(read_event)
    return _object({"events": lambda value: [event for event in read_all(value) if event]})


def _readers(expected: bool) -> dict[str, Reader]:
    order: dict[str, Reader] = {"id": _string, "price": _optional_price, "qty": _quantity}
    rows = _list_of(_object(order, {"group": _quantity} if expected else None))
    levels = _list_of(_object({"price": _price, "qty": _quantity}))
    totalled = _list_of(_object({"price": _optional_price, "qty": _quantity}))
    totals = dict.fromkeys(("over", "under", "market_sell", "market_buy"), _quantity)
    outcome: dict[str, Reader] = {"price": _optional_price, "qty": _quantity, "fills": _fills}
    return {
        "book": _object({"buy": rows, "sell": rows}),
        "depth": _object({"buy": totalled, "sell": totalled}),
        "board": _object({"buy": levels, "sell": levels, **totals}),
        "auction": _object(outcome, _POOLS if expected else None),
        "terms": _object({"tick": _price, "lower_limit": _price, "upper_limit": _optional_price}),
        "clock": _events(timed=True, expected=expected),
        "": _events(timed=False, expected=expected),
    }


_REPLY, _EXPECTATION = _readers(expected=False), _readers(expected=True)


def read_reply(op: str, reply: Unchecked) -> Reply:
    """Keys and kinds of event that the protocol does not know are dropped."""
    events = reply.get("events") if op in UNACKNOWLEDGED else None
    for event in events if isinstance(events, list) else ():
        if isinstance(event, dict) and event.get("event") in ACKNOWLEDGEMENTS:
            raise Malformed(f"'{op}' is not an order, so its reply has no '{event['event']}'")
    try:
        return _REPLY.get(op, _REPLY[""])(reply)  # type: ignore[no-any-return]
    except Malformed as error:
        said = f" (it says: {printable(reply['error'])})" if "error" in reply else ""
        raise Malformed(f"{error}{said}") from None


def read_expectation(op: str, expect: Unchecked) -> Reply:
    return _EXPECTATION.get(op, _EXPECTATION[""])(expect)  # type: ignore[no-any-return]


_LEVEL: dict[str, Reader] = {"side": _string, "price": _optional_price, "qty": _quantity}
_ACTIONS: dict[str, dict[str, Reader]] = {
    "add": _LEVEL | {"id": _string},
    "change": {"id": _string, "qty": _quantity},
    "delete": {"id": _string},
    "level": _LEVEL,
}
_FEED_MESSAGES = {
    action: _object({"action": _string, "symbol": _string, **fields}, {"seq": _quantity})
    for action, fields in _ACTIONS.items()
}
_OTHER_MESSAGE = _object({"action": _string}, {"seq": _quantity})


def read_feed(reply: Unchecked) -> list[JsonObject]:
    """A message with an action that the protocol does not know keeps only that, and its `seq`."""

    def read_message(value: Any) -> Any:
        action = value.get("action") if type(value) is dict else None
        return _FEED_MESSAGES.get(action if type(action) is str else "", _OTHER_MESSAGE)(value)

    return _list_of(read_message)(reply.get("feed", []))  # type: ignore[no-any-return]
