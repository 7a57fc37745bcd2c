"""The tags that make an order of each kind."""

from collections.abc import Iterator

from itayose.oracle.messages import JsonObject

from .vocabulary import Tag

Conditions = dict[str, dict[int, str]]

PLACEHOLDERS = ("stop_price", "date")
IN_EVERY_VERSION: Conditions = {
    "limit": {Tag.OrdType: "2", Tag.TimeInForce: "0"},
    "market": {Tag.OrdType: "1", Tag.TimeInForce: "0"},
    "stop-limit": {Tag.OrdType: "4", Tag.StopPx: "{stop_price}", Tag.TimeInForce: "0"},
    "stop-market": {Tag.OrdType: "3", Tag.StopPx: "{stop_price}", Tag.TimeInForce: "0"},
    "ioc": {Tag.TimeInForce: "3"},
    "fok": {Tag.TimeInForce: "4"},
    "on-open": {Tag.TimeInForce: "2"},
    "funari": {Tag.OrdType: "I"},
    "gtd": {Tag.TimeInForce: "6", Tag.ExpireDate: "{date}"},
    "gtc": {Tag.TimeInForce: "1"},
    "short-sale": {Tag.Side: "5"},
}
IN_FIX_4_2: Conditions = {
    "limit-on-close": {Tag.OrdType: "B"},
    "market-on-close": {Tag.OrdType: "5"},
}
AFTER_FIX_4_2: Conditions = {
    "limit-on-close": {Tag.TimeInForce: "7"},
    "market-on-close": {Tag.TimeInForce: "7"},
    "market-to-limit": {Tag.OrdType: "K", Tag.TimeInForce: "0"},
}
NAMES = (*IN_EVERY_VERSION, *AFTER_FIX_4_2, "stop-on-bid", "stop-on-offer")


def standard(version: str) -> Conditions:
    return IN_EVERY_VERSION | (IN_FIX_4_2 if version == "FIX.4.2" else AFTER_FIX_4_2)


def names_for(terms: JsonObject) -> Iterator[str]:
    """The order's type comes first. The tags of each later one are laid over its tags."""
    priced = "market" if terms.get("price") is None else "limit"
    yield f"stop-{priced}" if terms["type"] == "stop" else terms["type"]
    if terms["type"] == "stop" and terms.get("trigger", "last") != "last":
        yield f"stop-on-{terms['trigger']}"
    if condition := terms.get("condition"):
        yield f"{priced}-on-close" if condition == "on-close" else condition
    if until := terms.get("valid_until"):
        yield "gtc" if until == "cancelled" else "gtd"
    if terms.get("short_sale"):
        yield "short-sale"
