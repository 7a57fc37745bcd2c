"""Reading the fields of a request."""

import re
from collections.abc import Callable, Collection, Mapping
from datetime import date, datetime
from decimal import Decimal
from functools import lru_cache
from typing import Any, TypeVar

from .book import UNTIL_CANCELLED, Amendment, Order
from .messages import Unchecked
from .prices import SIDES, Price

# Short enough that every sum and percentage of prices is exact in Decimal's 28 digits.
DECIMAL = re.compile(r"-?[0-9]{1,14}(\.[0-9]{1,8}0{0,20})?")
LARGEST_QUANTITY = 2**63 - 1
OPTIONAL_TERMS = frozenset({"condition", "valid_until", "short_sale", "stp_account"})

T = TypeVar("T")


class BadRequest(ValueError):
    """The request is not one that the protocol allows."""


def _bad(message: Unchecked, key: str, wanted: str) -> BadRequest:
    value = message.get(key)
    shown = repr(value) if isinstance(value, str) else str(value)
    found = "but is missing" if value is None else f"not {shown:.60}"
    return BadRequest(f"'{key}' must be {wanted}, {found}")


def string(message: Unchecked, key: str) -> str:
    value = message.get(key)
    if not isinstance(value, str):
        raise _bad(message, key, "a string")
    return value


def one_of(message: Unchecked, key: str, choices: Collection[T]) -> T:
    value: Any = message.get(key)
    if not isinstance(value, str) or value not in choices:
        raise _bad(message, key, "one of " + ", ".join(map(str, choices)))
    return value  # type: ignore[return-value]


def named(message: Unchecked, key: str, choices: Mapping[str, T]) -> T:
    return choices[one_of(message, key, choices)]


def integer(message: Unchecked, key: str) -> int:
    value = message.get(key)
    if type(value) is not int or abs(value) > LARGEST_QUANTITY:
        raise _bad(message, key, "an integer below 2^63")
    return value


def count(message: Unchecked, key: str, largest: int = LARGEST_QUANTITY) -> int:
    if not 0 < integer(message, key) <= largest:
        raise _bad(message, key, f"from 1 to {largest}")
    return integer(message, key)


def decimal(message: Unchecked, key: str) -> Price:
    value = _parsed(str(message.get(key)))
    if value is None:
        raise _bad(message, key, "a decimal of up to 14 digits and 8 places")
    return value


@lru_cache(maxsize=4096)
def _parsed(written: str) -> Price | None:
    return Decimal(written) if DECIMAL.fullmatch(written) else None


def positive(message: Unchecked, key: str) -> Price:
    if decimal(message, key) <= 0:
        raise _bad(message, key, "above zero")
    return decimal(message, key)


def optional_price(message: Unchecked, key: str) -> Price | None:
    return None if message.get(key) is None else positive(message, key)


def moment(message: Unchecked, key: str) -> datetime:
    try:
        value = datetime.fromisoformat(string(message, key))
    except ValueError:
        raise _bad(message, key, "a time such as 2024-11-05T09:00:00") from None
    if value.tzinfo is not None or not 1900 < value.year < 3000:
        raise _bad(message, key, "Japan time with no offset, in the years 1901 to 2999")
    return value


def day(message: Unchecked, key: str) -> date:
    return moment(message, key).date()


def each(message: Unchecked, key: str, read: Callable[[Unchecked, str], T]) -> list[T]:
    """Every item of a list. One that is left out is empty."""
    value = message.get(key, [])
    if not isinstance(value, list):
        raise _bad(message, key, "a list")
    return [read({key: item}, key) for item in value]


def flag(message: Unchecked, key: str) -> bool:
    value = message.get(key, False)
    if not isinstance(value, bool):
        raise _bad(message, key, "true or false")
    return value


def one_object(message: Unchecked, key: str) -> Unchecked:
    value = message.get(key)
    if not isinstance(value, dict):
        raise _bad(message, key, "an object")
    return value


def objects(message: Unchecked, key: str) -> list[Unchecked]:
    value = message.get(key)
    if not isinstance(value, list) or not all(isinstance(item, dict) for item in value):
        raise _bad(message, key, "a list of objects")
    return value


def order(message: Unchecked) -> Order:
    kind = string(message, "type")
    priced = kind == "limit" or (kind == "stop" and message.get("price") is not None)
    new = Order(
        string(message, "id"),
        one_of(message, "side", SIDES),
        kind,
        decimal(message, "price") if priced else None,
        integer(message, "qty"),
    )
    if message.get("member") is not None:
        new.member = string(message, "member")
    if OPTIONAL_TERMS.isdisjoint(message) and kind != "stop":
        return new
    if message.get("condition") is not None:
        new.condition = string(message, "condition")
    new.valid_until = validity(message)
    if "short_sale" in message:
        new.is_short = flag(message, "short_sale")
    if "stp_account" in message:
        new.stp_account = string(message, "stp_account")
        if "stp" in message:
            new.stp = one_of(message, "stp", ("cancel-old", "cancel-new"))
    if kind == "stop":
        new.stop_price = decimal(message, "stop_price")
        if "trigger" in message:
            new.trigger = one_of(message, "trigger", ("last", "bid", "offer"))
    return new


def validity(message: Unchecked) -> date | None:
    if (until := message.get("valid_until")) is None:
        return None
    return UNTIL_CANCELLED if until == "cancelled" else day(message, "valid_until")


def amendment(message: Unchecked, amends_validity: bool) -> Amendment:
    names_validity = amends_validity and "valid_until" in message

    def stated(key: str) -> bool:
        return message.get(key) is not None

    return Amendment(
        price=decimal(message, "price") if stated("price") else None,
        qty=integer(message, "qty") if stated("qty") else None,
        type=string(message, "type") if stated("type") else None,
        condition=string(message, "condition") if stated("condition") else None,
        names_condition="condition" in message,
        valid_until=validity(message) if names_validity else None,
        names_validity=names_validity,
    )
