"""Osaka's eras, and the terms that each product has in them."""

from typing import NamedTuple

from ..prices import Ladder, Table, parse_price
from ..tape import Message
from ..timetable import Session


class Era(NamedTuple):
    year: int
    index_hours: tuple[Session, ...]
    securities_hours: tuple[Session, ...]
    quiet_minutes: int  # the end of Zaraba in which the circuit breaker does not trip
    every_tick: bool = False  # an auction's candidates


_DAY = Session("day", "08:00", "09:00", "15:10", "15:15")
_SECURITIES_HOURS = (
    Session("morning", "08:00", "09:00", "11:30", "11:35"),
    Session("day", "12:05", "12:30", "15:10", "15:15"),
)
JGB_HOURS = (
    Session("morning", "08:00", "08:45", "11:00", "11:02"),
    Session("day", "12:05", "12:30", "15:00", "15:02"),
    Session("night", "15:25", "15:30", "02:55", "03:00"),
)

ERAS = {
    "ose-2024": Era(
        2024,
        (
            Session("day", "08:00", "08:45", "15:40", "15:45"),
            Session("night", "16:45", "17:00", "05:55", "06:00"),
        ),
        _SECURITIES_HOURS,
        20,
        every_tick=True,
    ),
    "ose-2014": Era(
        2014, (_DAY, Session("night", "16:15", "16:30", "02:55", "03:00")), _SECURITIES_HOURS, 20
    ),
    "ose-2011": Era(
        2011, (_DAY, Session("night", "16:15", "16:30", "23:25", "23:30")), (_DAY,), 25
    ),
}


class Product(NamedTuple):
    """Terms as the rules print them. An empty one is left for the instrument to give."""

    ticks: str = ""
    limits: str = ""  # "8% 12% 16%"; or "10 +5", which widens without end
    dcb: str = ""  # an amount, a percentage, or "ticks" for ten of them
    midpoint: bool = False


_INDEX, _OPTION = "8% 12% 16%", "11% 14% 17%"
_NIKKEI_OPTION_TICKS = "1 50  5 1000  10"

# OSE-MERGER 1(5), 1(7) and annex
_PRODUCTS = {
    "nikkei225-future": Product("10", _INDEX, "0.8%"),
    "nikkei225-mini": Product("5", _INDEX, "0.8%"),
    "topix-future": Product("0.5", _INDEX, "0.8%"),
    "topix-mini": Product("0.25", _INDEX, "0.8%"),
    "rnp-future": Product("0.5", _INDEX, "0.8%"),
    "core30-future": Product("0.5", _INDEX, "0.8%"),
    "reit-future": Product("0.5", _INDEX, "0.8%"),
    "banks-future": Product("", _INDEX, "0.8%"),
    "djia-future": Product("1", "7% 13% 20%"),
    "nikkei-vi-future": Product("0.05", "10 +5"),
    "nikkei-dividend-future": Product("0.1", "50 +25", "10", midpoint=True),
    "topix-dividend-future": Product("", "5 +2.5", "1", midpoint=True),
    "core30-dividend-future": Product("", "5 +2.5", "1", midpoint=True),
    "nikkei225-option": Product(_NIKKEI_OPTION_TICKS, _OPTION, "ticks"),
    "topix-option": Product("0.1 20  0.5", _OPTION, "ticks"),
    "jgb10-future": Product("0.01", "", "0.10"),
    "jgb5-future": Product("0.01", "", "0.10"),
    "jgb10-mini": Product("0.005", "", "0.10"),
    "jgb20-future": Product("0.05", "", "0.30", midpoint=True),
    "jgb10-option": Product("0.01", "", "0.10", midpoint=True),
    "securities-option": Product(
        "0.1 50  0.5 1000  1 3000  5 30000  25 50000  50 100000  500 1000000  5000",
        "25%",
        midpoint=True,
    ),
}
_BY_YEAR = {
    (2011, "nikkei225-option"): Product(_NIKKEI_OPTION_TICKS, "13% 17% 21%", "ticks"),
    (2011, "securities-option"): Product("", "25%"),
    (2024, "nikkei225-option"): Product("1 100  5"),
}

# OSE-MERGER 1(7)c(e), by the underlying's base price
SECURITIES_DCB = Table("""
    10 500      20 1000      50 3000      100 5000      200 10000    500 30000
    1000 50000  2000 100000  5000 300000  10000 500000  20000
""")
# From 2024, the normal limit's percentage by the option's own base price
TOPIX_OPTION_LIMIT = Table("4 5  6 20  8 50  11")


def product_of(era: Era, name: str) -> Product:
    return _BY_YEAR.get((era.year, name)) or _PRODUCTS.get(name) or Product()


def ladder_of(era: Era, spec: Message) -> Ladder:
    if "tick" in spec:
        return Ladder.uniform(parse_price(spec["tick"]))
    ticks = product_of(era, spec["product"]).ticks
    if not ticks:
        raise ValueError(f"{spec['product']} needs a tick")
    return Ladder.parse(ticks)
