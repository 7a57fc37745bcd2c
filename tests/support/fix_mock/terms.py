"""An order's terms: from FIX tags into the protocol's fields."""

from decimal import Decimal
from urllib.parse import unquote

SIDES = {"1": "buy", "2": "sell", "5": "sell"}
# OrdType: the protocol's type, and the condition that it implies.
TYPES = {
    "1": ("market", None),
    "2": ("limit", None),
    "3": ("stop", None),
    "4": ("stop", None),
    "I": ("limit", "funari"),
}
TYPES_TO_42 = TYPES | {"5": ("market", "on-close"), "B": ("limit", "on-close")}
TYPES_FROM_44 = TYPES | {"K": ("market-to-limit", None)}
CONDITIONS = {"2": "on-open", "3": "ioc", "4": "fok", "7": "on-close"}
# A tag of this venue's own, for the price that a stop watches.
TRIGGER = 9200


def read_terms(message: dict, version: str) -> dict:
    """All but the quantity. Terms that the order lacks are left out."""
    kind, implied = (TYPES_TO_42 if version == "FIX.4.2" else TYPES_FROM_44)[message[40]]
    lasts = message.get(59, "0")
    terms = {
        "side": SIDES[message[54]],
        "type": kind,
        "price": message.get(44),
        "condition": implied or CONDITIONS.get(lasts),
        "stop_price": message.get(99),
        "trigger": message.get(TRIGGER),
        "member": unquote(message.get(1, message[49])),
        "short_sale": message[54] == "5" or None,
    }
    if lasts == "1":
        terms["valid_until"] = "cancelled"
    elif lasts == "6":
        terms["valid_until"] = f"{message[432][:4]}-{message[432][4:6]}-{message[432][6:]}"
    return {key: value for key, value in terms.items() if value is not None}


def changes(old: dict, new: dict) -> dict:
    """A replace restates everything, and an `amend` names only what differs."""
    changed = {}
    if "price" in new and Decimal(new["price"]) != Decimal(old.get("price", "NaN")):
        changed["price"] = new["price"]
    has_become_limit = old["type"] in ("stop", "market-to-limit") and new["type"] == "limit"
    if new["type"] != old["type"] and not has_become_limit:
        changed["type"] = new["type"]
    for key in ("condition", "valid_until"):
        if new.get(key) != old.get(key):
            changed[key] = new.get(key)
    return changed
