"""An order's terms, from the tags of its request or of a report on it."""

from itertools import product

from itayose.oracle.messages import JsonObject

from ..conditions import Conditions, names_for
from ..vocabulary import Tag
from ..wire import Incoming

TYPES: tuple[JsonObject, ...] = (
    {"type": "limit", "price": ""},
    {"type": "market"},
    {"type": "market-to-limit"},
    *(
        {"type": "stop", **price, **trigger}
        for price in ({"price": ""}, {})
        for trigger in ({}, {"trigger": "bid"}, {"trigger": "offer"})
    ),
)
CONDITIONS: tuple[JsonObject, ...] = (
    {},
    *({"condition": name} for name in ("ioc", "fok", "on-open", "on-close", "funari")),
    *({"valid_until": until} for until in ("cancelled", "a date")),
)
BEYOND_THE_RULES = (110, 111, 210, 211, 1138)
"""MinQty, MaxFloor, MaxShow, PegOffsetValue and DisplayQty."""
UNSTATED: dict[int, str] = {Tag.TimeInForce: "0"}


class TermsReader:
    """The config's `conditions`, read backwards."""

    def __init__(self, conditions: Conditions) -> None:
        self._kinds: list[tuple[dict[int, str], JsonObject]] = []
        for type, condition, short in product(TYPES, CONDITIONS, ({}, {"short_sale": True})):
            terms = type | condition | short
            if all(name in conditions for name in names_for(terms)):
                tags = {tag: v for name in names_for(terms) for tag, v in conditions[name].items()}
                self._kinds.append((tags, terms))
        self._telling = sorted({tag for tags, _ in self._kinds for tag in tags})
        self._filled_in = {t for tags, _ in self._kinds for t, v in tags.items() if "{" in v}
        self._known: dict[tuple[str, ...], tuple[dict[int, str], JsonObject] | None] = {}

    def terms_in(self, message: Incoming) -> JsonObject | None:
        """Return None for a kind of order that the rules do not have, or that is not stated."""
        stated = tuple(self._value_in(message, tag) for tag in self._telling)
        if stated not in self._known and len(self._known) < 10_000:
            self._known[stated] = self._kind(dict(zip(self._telling, stated, strict=True)))
        kind, side = self._known.get(stated), message.get(Tag.Side)
        if not kind or side not in ("1", "2", "5", "6") or not message.get(Tag.OrderQty):
            return None
        if any(message.get(tag).strip("0.") for tag in BEYOND_THE_RULES):
            return None
        tags, terms = kind[0], kind[1] | {"side": "buy" if side == "1" else "sell"}
        terms["qty"] = message.quantity(Tag.OrderQty)
        if "price" in terms:
            terms["price"] = format(message.decimal(Tag.Price), "f")
        for tag, template in tags.items():
            if template == "{stop_price}":
                terms["stop_price"] = message.get(tag)
            elif template == "{date}":
                day = message.get(tag)
                terms["valid_until"] = f"{day[:4]}-{day[4:6]}-{day[6:8]}"
        return terms

    def _value_in(self, message: Incoming, tag: int) -> str:
        """Of a stop price or a date, only whether it is there tells the kind."""
        value = message.get(tag) or UNSTATED.get(tag, "")
        return "given" if value and tag in self._filled_in else value

    def _kind(self, stated: dict[int, str]) -> tuple[dict[int, str], JsonObject] | None:
        """Of the kinds that fit, the one that accounts for most tags, and then the plainest."""
        fitting = (
            kind
            for kind in self._kinds
            if all(stated[t] == ("given" if "{" in v else v) for t, v in kind[0].items())
        )
        return max(fitting, key=lambda kind: len(kind[0]), default=None)
