"""For an engine that declares `integer-ids`: numbers in place of ids that are not, and back."""

import re
import zlib
from typing import Any

from itayose.oracle.messages import Request, Unchecked

LARGEST = 2**31 - 1
INTEGER = re.compile("[1-9][0-9]{0,9}")


def is_numbered(part: Request) -> bool:
    """A strategy's id is its symbol, and stays as it is."""
    return "id" in part and part.get("op") != "strategy"


def with_integer_ids(requests: list[Request]) -> tuple[list[Request], dict[str, str]]:
    """And the id that each new number stands for. A number goes by the id alone, so that it is
    the same in every scenario, and is in no order."""
    parts = [*requests, *(order for request in requests for order in request.get("orders", ()))]
    ids = dict.fromkeys(part["id"] for part in parts if is_numbered(part))
    numbers: dict[str, str] = {}
    for id in [id for id in ids if not (INTEGER.fullmatch(id) and int(id) <= LARGEST)]:
        number = zlib.crc32(id.encode(errors="replace")) % LARGEST + 1
        while str(number) in ids:
            number = number % LARGEST + 1
        numbers[id], ids[str(number)] = str(number), None
    if not numbers:
        return requests, {}

    def numbered(part: Request) -> Request:
        if "orders" in part:
            return part | {"orders": list(map(numbered, part["orders"]))}
        return part | {"id": numbers.get(part["id"], part["id"])} if is_numbered(part) else part

    return list(map(numbered, requests)), {number: id for id, number in numbers.items()}


def with_own_ids(reply: Unchecked, ids: dict[str, str]) -> Unchecked:
    """The reply may be malformed, and is then left for the judge to say so."""

    def named(value: Any, key: str = "") -> Any:
        if isinstance(value, list):
            return [named(item) for item in value]
        if isinstance(value, dict):
            if key == "fills":
                return {ids.get(number, number): qty for number, qty in value.items()}
            return {name: named(item, name) for name, item in value.items()}
        is_id = key in ("id", "buy", "sell") and isinstance(value, str)
        return ids.get(value, value) if is_id else value

    return named(reply)  # type: ignore[no-any-return]
