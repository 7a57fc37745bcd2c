"""The largest numbers that an engine says it can take."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from itayose.oracle import fields
from itayose.oracle.messages import JsonObject, Request, Unchecked
from itayose.oracle.prices import Price, format_price

PRICE_FIELDS = (
    "price", "stop_price", "reference_price", "tick", "upper_limit", "lower_limit",
)  # fmt: skip
PLAIN_DECIMAL = re.compile(r"[0-9]{1,40}(\.[0-9]{1,40})?")
NESTED = ("orders", "legs", "instruments", "events")


@dataclass(frozen=True)
class Limits:
    qty: int | None = None
    price: Price | None = None
    decimals: int | None = None
    orders: int | None = None
    """The most that rest at once, over all symbols."""
    value: Price | None = None
    """Of one order: its price times its quantity."""

    @staticmethod
    def read(given: Unchecked) -> "Limits":
        """Raises `BadRequest`, naming the key."""
        qty, decimals, orders = (given.get(key) for key in ("qty", "decimals", "orders"))
        if decimals is not None and fields.integer(given, "decimals") < 0:
            raise fields.BadRequest("'decimals' must not be negative")
        for key, value in (("qty", qty), ("orders", orders)):
            if value is not None and (type(value) is not int or value < 1):
                raise fields.BadRequest(f"'{key}' must be a positive integer")
        return Limits(qty, _amount(given, "price"), decimals, orders, _amount(given, "value"))

    def __bool__(self) -> bool:
        return self != NO_LIMITS

    def __str__(self) -> str:
        return ", ".join(f"{key} {value}" for key, value in self.to_json().items()) or "none"

    def to_json(self) -> JsonObject:
        stated = vars(self) | {
            key: (amount := getattr(self, key)) and format_price(amount)
            for key in ("price", "value")
        }
        return {key: value for key, value in stated.items() if value is not None}

    def exceeded_by(self, request: Request) -> str | None:
        """The name of a limit that the request passes. Decimal places count as they are written."""
        if self.orders and len(request.get("orders", ())) > self.orders:
            return "orders"
        if self.qty and any(abs(part.get("qty") or 0) > self.qty for part in _parts(request)):
            return "qty"
        if any(
            self.is_too_dear(p.get("price"), p.get("qty")) for p in _parts(request) if self.value
        ):
            return "value"
        return self.exceeded_by_prices(request)

    def is_too_dear(self, price: str | Price | None, qty: int | None) -> bool:
        return bool(self.value and abs(Decimal(price or 0) * (qty or 0)) > self.value)

    def exceeded_by_prices(self, message: Unchecked) -> str | None:
        """Also for a reply: the rules can lead to a price that no request names."""
        for part in _parts(message) if self.price or self.decimals is not None else ():
            for price in (str(part[key]) for key in PRICE_FIELDS if part.get(key)):
                if self.price and abs(Decimal(price)) > self.price:
                    return "price"
                if self.decimals is not None and len(price.partition(".")[2]) > self.decimals:
                    return "decimals"
        return None


NO_LIMITS = Limits()


def _amount(given: Unchecked, key: str) -> Price | None:
    if (amount := given.get(key)) is None:
        return None
    if not PLAIN_DECIMAL.fullmatch(str(amount)) or not Decimal(str(amount)):
        raise fields.BadRequest(f"'{key}' must be a decimal above zero")
    return Decimal(str(amount))


def _parts(message: Unchecked) -> Iterator[Unchecked]:
    yield message
    if "instrument" in message:
        yield message["instrument"]
    for key in NESTED:
        yield from message.get(key, ())
