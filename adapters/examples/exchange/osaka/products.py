"""Osaka's eras, and the terms that each product has in them."""

from typing import NamedTuple

from ..prices import Ladder, Table, parse_price
from ..tape import Message
from ..timetable import Session

Hours = tuple[Session, ...]


class Era(NamedTuple):
    year: int
    index_hours: Hours
    vi_hours: Hours
    jgb_hours: Hours
    securities_hours: Hours
    quiet_minutes: int  # the end of Zaraba in which the circuit breaker does not trip
    every_tick: bool = False  # an auction's candidates


_DAY = Session("day", "08:00", "09:00", "15:10", "15:15")
_SECURITIES_MORNING = Session("morning", "08:00", "09:00", "11:30", "11:35")
_JGB_DAYTIME = (
    Session("morning", "08:00", "08:45", "11:00", "11:02"),
    Session("day", "12:05", "12:30", "15:00", "15:02"),
)
_JGB_HOURS = (*_JGB_DAYTIME, Session("night", "15:25", "15:30", "02:55", "03:00"))

_ERA_2024 = Era(
    2024,
    index_hours=(
        Session("day", "08:00", "08:45", "15:40", "15:45"),
        Session("night", "16:45", "17:00", "05:55", "06:00"),
    ),
    vi_hours=(
        Session("day", "08:00", "09:00", "15:40", "15:45"),
        Session("night", "16:45", "17:00", "18:55", "19:00"),
    ),
    jgb_hours=(*_JGB_DAYTIME, Session("night", "15:25", "15:30", "05:55", "06:00")),
    securities_hours=(_SECURITIES_MORNING, Session("day", "12:05", "12:30", "15:40", "15:45")),
    quiet_minutes=20,
    every_tick=True,
)

ERAS = {
    "ose-2026": _ERA_2024._replace(year=2026),
    "ose-2024": _ERA_2024,
    "ose-2014": Era(
        2014,
        index_hours=(_DAY, Session("night", "16:15", "16:30", "02:55", "03:00")),
        vi_hours=(_DAY,),
        jgb_hours=_JGB_HOURS,
        securities_hours=(_SECURITIES_MORNING, Session("day", "12:05", "12:30", "15:10", "15:15")),
        quiet_minutes=20,
    ),
    "ose-2011": Era(
        2011,
        index_hours=(_DAY, Session("night", "16:15", "16:30", "23:25", "23:30")),
        vi_hours=(),  # neither was listed yet
        jgb_hours=(),
        securities_hours=(_DAY,),
        quiet_minutes=25,
    ),
}


class Product(NamedTuple):
    """Terms as the rules print them. An empty one is left for the instrument to give."""

    ticks: str = ""
    limits: str = ""  # "8% 12% 16%"; or "10 +5", which widens without end
    # One width, or those of the opening, Zaraba and the close: "0.10", "0.8%", or "10t" in ticks
    dcb: str = ""
    midpoint: bool = False
    limit_unit: str = ""  # a percentage limit is rounded down to a multiple of this
    limit_tiers: Table | None = None  # in place of `limits`: the percentage by the base price
    dcb_tiers: Table | None = None  # in place of `dcb`: one width, by the reference price
    spread_tick: str = ""


_INDEX, _OPTION = "8% 12% 16%", "11% 14% 17%"
# A securities option's ticks above 1,000, and all of them where the trading unit is odd
_WHOLE_YEN = "1 3000  5 30000  25 50000  50 100000  500 1000000  5000"

# OSE-MERGER 1(5), 1(7) and annex; OSE-LIMITS; OSE-SPREADS; OSE-JGB20
_2014 = {
    "nikkei225-future": Product("10", _INDEX, "0.8%", spread_tick="1"),
    "nikkei225-mini": Product("5", _INDEX, "0.8%", limit_unit="10", spread_tick="1"),
    "topix-future": Product("0.5", _INDEX, "0.8%", spread_tick="0.1"),
    "topix-mini": Product("0.25", _INDEX, "0.8%", limit_unit="0.5", spread_tick="0.05"),
    "rnp-future": Product("0.5", _INDEX, "0.8%", limit_unit="1", spread_tick="0.1"),
    "core30-future": Product("0.5", _INDEX, "0.8%"),
    "reit-future": Product("0.5", _INDEX, "0.8%"),
    "banks-future": Product("", _INDEX, "0.8%"),
    "djia-future": Product("1", "7% 13% 20%", spread_tick="1"),
    "nikkei-vi-future": Product("0.05", "10 +5", spread_tick="0.01"),
    "nikkei-dividend-future": Product("0.1", "50 +25", "10", midpoint=True),
    "topix-dividend-future": Product("", "5 +2.5", "1", midpoint=True),
    "core30-dividend-future": Product("", "5 +2.5", "1", midpoint=True),
    "nikkei225-option": Product(
        "1 50  5 1000  10", _OPTION, "10t", limit_unit="10", spread_tick="1"
    ),
    "topix-option": Product("0.1 20  0.5", _OPTION, "10t", limit_unit="0.5"),
    "jgb10-future": Product("0.01", "", "0.10"),
    "jgb5-future": Product("0.01", "", "0.10"),
    "jgb10-mini": Product("0.005", "", "0.10"),
    "jgb20-future": Product("0.05", "6 9", "0.30", midpoint=True, spread_tick="0.01"),
    "jgb10-option": Product("0.01", "", "0.10", midpoint=True),
    "securities-option": Product(f"0.1 50  0.5 1000  {_WHOLE_YEN}", "25%", midpoint=True),
}

# OSE-NOTICE; OSE-TERMS
_FUTURE_2011, _OPTION_2011 = Product("", _INDEX, "0.8%"), Product("", "13% 17% 21%", "10t")
_SECTORS = ("hightech", "consumer", "financial")
_2011 = {
    "nikkei225-future": _2014["nikkei225-future"]._replace(spread_tick="5"),
    "nikkei225-mini": _2014["nikkei225-mini"],
    "nikkei225-option": _2014["nikkei225-option"]._replace(limits=_OPTION_2011.limits),
    "rnp-future": _2014["rnp-future"],
    "securities-option": Product("", "25%", "20t"),
    "nikkei300-future": _FUTURE_2011._replace(spread_tick="0.1"),
    **{f"{index}-future": _FUTURE_2011 for index in ("msci-japan", *_SECTORS)},
    **{f"{index}-option": _OPTION_2011 for index in ("nikkei300", *_SECTORS)},
}

# JPX-PRODUCTS; KABUCOM
_2024 = {
    **{
        name: product._replace(dcb="3% 0.8% 1.5%" if product.dcb == "0.8%" else "", limit_unit="")
        for name, product in _2014.items()
    },
    "djia-future": _2014["djia-future"]._replace(dcb="3% 1% 1.5%", midpoint=True),
    "nikkei-vi-future": _2014["nikkei-vi-future"]._replace(dcb="30t 10t 15t", midpoint=True),
    "nikkei225-option": Product(
        "1 100  5",
        dcb="60t 10t 30t",
        limit_unit="10",
        limit_tiers=Table("4 50  6 200  8 500  11"),
        spread_tick="1",
    ),
    "topix-option": Product(
        "0.1 20  0.5", limit_unit="0.5", limit_tiers=Table("4 5  6 20  8 50  11")
    ),
    "jgb10-future": Product("0.01", "2 3", midpoint=True),
    "jgb5-future": Product("0.01", "2 3", midpoint=True),
    "jgb10-mini": Product("0.005", "2 3", "0.30 0.10 0.15", midpoint=True),
    "jgb20-future": Product("0.01", "4 6", midpoint=True),
    "jgb10-option": Product("0.01", "2.1 3"),
    "securities-option": Product(_2014["securities-option"].ticks),
}

# OPTIONS-2025
_NIKKEI_OPTION = _2024["nikkei225-option"]._replace(
    ticks="1 300  5",
    dcb="",
    dcb_tiers=Table("25 100  50 200  100 500  125 800  150 1000  200 2000  250"),
)

# JPX-PRODUCTS
_CEASED = ("rnp-future", "topix-dividend-future", "core30-dividend-future")
_INDEX_DCB = "3% 0.8% 1.5%"
_GOLD = Product("1", "5% 10% 15%", "1.5% 0.5% 1%")
_PLATINUM = Product("1", "10% 20% 30%", "3% 1% 2%")
_RUBBER = Product("0.1", "10%", "15 5 10")
_2026 = {
    **{name: product for name, product in _2024.items() if name not in _CEASED},
    "banks-future": _2024["banks-future"]._replace(ticks="0.1"),
    "nikkei225-option": _NIKKEI_OPTION,
    "nikkei225-mini-option": _NIKKEI_OPTION,
    "nikkei225-micro": Product("5", _INDEX, _INDEX_DCB),
    "jpx400-future": Product("5", _INDEX, _INDEX_DCB),
    "jpx400-option": Product("1 50  5", limit_unit="5", limit_tiers=_NIKKEI_OPTION.limit_tiers),
    "growth250-future": Product("1", _INDEX, _INDEX_DCB, midpoint=True),
    "tona-future": Product(
        "0.0025", "0.25 0.5 0.75", "0.075 0.025 0.05", midpoint=True, spread_tick="0.0025"
    ),
    "gold-future": _GOLD,
    "gold-mini": _GOLD._replace(ticks="0.5"),
    "gold-pocket": _GOLD,
    "platinum-future": _PLATINUM,
    "platinum-mini": _PLATINUM._replace(ticks="0.5"),
    "silver-future": Product("0.1", "10% 20% 30%", "3 1 2"),
    "palladium-future": Product("1", "10% 15% 20%", "90 30 60"),
    "rss3-future": _RUBBER,
    "tsr20-future": _RUBBER,
    "shanghai-rubber-future": Product("5", "10%", "3% 1% 1.5%"),
    "corn-future": Product("10", "8%", "750 250 500"),
    "soybean-future": Product("10", "10%", "1500 500 1000"),
    "azuki-future": Product("10", "8%", "300 100 200"),
    "cme-petroleum-future": Product("0.05", "10% 20% 30%", "3% 1% 1.5%", midpoint=True),
}
_PRODUCTS = {2011: _2011, 2014: _2014, 2024: _2024, 2026: _2026}

# OSE-MERGER 1(7)c(e), by the underlying's base price
SECURITIES_DCB = Table("""
    10 500      20 1000      50 3000      100 5000      200 10000    500 30000
    1000 50000  2000 100000  5000 300000  10000 500000  20000
""")


def product_of(era: Era, name: str) -> Product:
    products = _PRODUCTS[era.year]
    if name not in products:
        raise ValueError(f"no product {name} in {era.year}")
    return products[name]


def ladder_of(era: Era, spec: Message) -> Ladder:
    if "tick" in spec:
        return Ladder.uniform(parse_price(spec["tick"]))
    ticks = product_of(era, spec["product"]).ticks
    if not ticks:
        raise ValueError(f"{spec['product']} needs a tick")
    if spec["product"] == "securities-option" and spec.get("underlying_unit", 0) % 2:
        ticks = _WHOLE_YEN
    return Ladder.parse(ticks)
