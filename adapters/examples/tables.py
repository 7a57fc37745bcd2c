"""An adapter for code that has Tokyo's tick and limit tables, and no engine. Copy it."""

from typing import Any

from .exchange.prices import format_price, parse_price
from .exchange.tokyo.tables import ERAS, LIMIT_WIDTH, ladder_of

HELLO = {"protocol": 1, "name": "tables", "version": "1", "rulebooks": ["tse-2025"]}


class Tables:
    def handle(self, request: dict[str, Any]) -> dict[str, Any]:
        if request["op"] == "hello":
            return HELLO | {"features": ["terms"]}
        ticks = ladder_of(ERAS["tse-2025"], request["instrument"])
        base = parse_price(request["instrument"]["reference_price"])
        width = LIMIT_WIDTH.at(base)
        return {
            "tick": format_price(ticks.tick_at(parse_price(request["price"]))),
            "lower_limit": format_price(ticks.floor(max(base - width, parse_price("1")))),
            "upper_limit": format_price(ticks.ceil(base + width)),
        }
