"""Osaka's products in each era. Ticks are from JPX's product pages unless a document is cited."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

from ..prices import Ticks, rows
from ..schedule import Session
from .terms import (
    JNet,
    Product,
    by_underlying,
    percent_by_premium,
    percent_of_limit_base,
    plus_minus,
    plus_minus_percent,
    quarter_of_underlying,
    stages,
    ten_ticks,
)

# fmt: off
# OSE-JGATE 1, OSE-NOTICE hours
DAY = Session("day", "08:00", "09:00", "15:10", "15:15")
HOURS_2011 = (DAY, Session("night", "16:15", "16:30", "23:25", "23:30"))
# OSE-MERGER 1(2); when orders are first accepted is from OSE's leaflet on the merger.
INDEX_HOURS_2014 = (DAY, Session("night", "16:15", "16:30", "02:55", "03:00"))
BOND_DAY = (Session("morning", "08:00", "08:45", "11:00", "11:02"),
            Session("day", "12:05", "12:30", "15:00", "15:02"))
BOND_HOURS_2014 = (*BOND_DAY, Session("night", "15:25", "15:30", "02:55", "03:00"))
SECURITIES_MORNING = Session("morning", "08:00", "09:00", "11:30", "11:35")
SECURITIES_HOURS_2014 = (SECURITIES_MORNING, Session("day", "12:05", "12:30", "15:10", "15:15"))
# JPX, trading hours
INDEX_HOURS_2024 = (Session("day", "08:00", "08:45", "15:40", "15:45"),
                    Session("night", "16:45", "17:00", "05:55", "06:00"))
BOND_HOURS_2024 = (*BOND_DAY, Session("night", "15:25", "15:30", "05:55", "06:00"))
SECURITIES_HOURS_2024 = (SECURITIES_MORNING, Session("day", "12:05", "12:30", "15:40", "15:45"))

NIKKEI_OPTION_TICKS = Ticks(rows({50: 1, 1_000: 5}, otherwise=10))  # OSE-NOTICE ticks
NIKKEI_OPTION_TICKS_2024 = Ticks(rows({100: 1}, otherwise=5))
TOPIX_OPTION_TICKS = Ticks(rows({20: "0.1"}, otherwise="0.5"))
SECURITIES_OPTION_TICKS = Ticks(rows({
    50: "0.1", 1_000: "0.5", 3_000: 1, 30_000: 5, 50_000: 25, 100_000: 50, 1_000_000: 500,
}, otherwise=5_000))

# OSE-MERGER 1(7)c(e): the DCB width, for underlying base prices below each bound.
SECURITIES_OPTION_DCB = rows({
    500: 10, 1_000: 20, 3_000: 50, 5_000: 100, 10_000: 200, 30_000: 500, 50_000: 1_000,
    100_000: 2_000, 300_000: 5_000, 500_000: 10_000,
}, otherwise=20_000)

# OSE-MERGER 1(9)c
JNET_INDEX_HOURS = (("08:20", "16:00"), ("16:15", "03:00"))
JNET_BOND_HOURS = (("08:20", "15:15"), ("15:25", "03:00"))
JNET_SECURITIES_HOURS = (("08:20", "16:00"),)
# fmt: on

UNKNOWN_TERMS = ("tick", "limit_widths", "dcb_width")
SEN = Decimal("0.01")


def of(model: Product, underlying: str, tick: str, kind: str = "future") -> Product:
    return replace(model, underlying=underlying, ticks=Ticks.of(tick), kind=kind)


def given(product: Product, *instrument_fields: str) -> Product:
    return replace(product, given=tuple(dict.fromkeys(product.given + instrument_fields)))


# ---- 2011: OSE-NOTICE gives the Nikkei 225's terms; OSE-MERGER 1(1), 1(5) and 1(7) name the rest.

FUTURE_2011 = Product(
    underlying="nikkei225",
    kind="future",
    sessions=HOURS_2011,
    ticks=Ticks.of("10"),
    limit=percent_of_limit_base(8, 12, 16),
    dcb=plus_minus_percent("0.8"),
    dcb_halt=timedelta(minutes=1),
)
OPTION_2011 = replace(
    FUTURE_2011,
    kind="option",
    ticks=NIKKEI_OPTION_TICKS,
    limit=percent_of_limit_base(13, 17, 21),
    dcb=ten_ticks,
)
NAMED_ONLY = given(replace(FUTURE_2011, ticks=None, limit=None, dcb=None), *UNKNOWN_TERMS)

PRODUCTS_2011 = {
    "nikkei225-future": FUTURE_2011,
    "nikkei225-mini": of(FUTURE_2011, "nikkei225", "5", "mini"),
    "nikkei225-option": OPTION_2011,
    "rnp-future": of(FUTURE_2011, "rnp", "0.5"),
    "msci-japan-future": replace(NAMED_ONLY, underlying="msci-japan"),
    **{
        f"{index}-{kind}": replace(NAMED_ONLY, underlying=index, kind=kind)
        for index in ("nikkei300", "hightech", "consumer", "financial")
        for kind in ("future", "option")
    },
    "securities-option": replace(
        OPTION_2011,
        underlying="security",
        sessions=(DAY,),
        ticks=SECURITIES_OPTION_TICKS,
        limit=quarter_of_underlying,
        dcb=None,
        given=("tick", "dcb_width"),
    ),
}

# ---- 2014: OSE-MERGER 1(1) to 1(9), and its annex for the super-long JGB future.

FUTURE_2014 = replace(
    FUTURE_2011,
    sessions=INDEX_HOURS_2014,
    dcb_halt=timedelta(seconds=30),
    implied=False,
    jnet=JNet(JNET_INDEX_HOURS, Decimal(8)),
)
OTHER_FUTURE = given(FUTURE_2014, "dcb_reference")
DIVIDEND_FUTURE = replace(
    FUTURE_2014,
    limit=stages(5, then_by=Decimal("2.5")),
    dcb=plus_minus(1),
    dcb_reference="midpoint",
    takes_market_orders=False,
    jnet=JNet(JNET_INDEX_HOURS, Decimal(10)),
    given=("tick",),
)
OPTION_2014 = replace(
    OTHER_FUTURE,
    kind="option",
    ticks=NIKKEI_OPTION_TICKS,
    limit=percent_of_limit_base(11, 14, 17),
    dcb=ten_ticks,
    dcb_halt=timedelta(seconds=15),
    jnet=JNet(JNET_INDEX_HOURS, Decimal(8), of_underlying=True, around_theoretical=True),
)
BOND_FUTURE = replace(
    FUTURE_2014,
    sessions=BOND_HOURS_2014,
    limit=None,
    dcb=plus_minus("0.10"),
    is_bond=True,
    jnet=JNet(JNET_BOND_HOURS, Decimal("0.5"), tick=SEN),
    given=("limit_widths",),
)
OTHER_BOND_FUTURE = given(
    replace(BOND_FUTURE, jnet=JNet(JNET_BOND_HOURS, Decimal("0.5"))), "dcb_reference"
)

PRODUCTS_2014 = {
    "nikkei225-future": FUTURE_2014,
    "nikkei225-mini": of(FUTURE_2014, "nikkei225", "5", "mini"),
    "nikkei225-option": OPTION_2014,
    "topix-future": of(FUTURE_2014, "topix", "0.5"),
    "topix-mini": of(FUTURE_2014, "topix", "0.25", "mini"),
    "topix-option": replace(
        OPTION_2014,
        underlying="topix",
        ticks=TOPIX_OPTION_TICKS,
        implied=True,
        jnet=JNet(JNET_INDEX_HOURS, Decimal(8), True, True, Decimal("0.1")),
    ),
    "core30-future": of(OTHER_FUTURE, "core30", "0.5"),
    "banks-future": given(of(OTHER_FUTURE, "banks", "0.1"), "tick"),
    "reit-future": of(OTHER_FUTURE, "reit", "0.5"),
    "rnp-future": of(OTHER_FUTURE, "rnp", "0.5"),
    "djia-future": given(
        replace(of(OTHER_FUTURE, "djia", "1"), limit=percent_of_limit_base(7, 13, 20), dcb=None),
        "dcb_width",
    ),
    "nikkei-vi-future": replace(
        of(OTHER_FUTURE, "nikkei-vi", "0.05"),
        limit=stages(10, then_by=Decimal(5)),  # JPX, price limits
        dcb=None,
        jnet=JNet(JNET_INDEX_HOURS, Decimal(20)),
        given=("dcb_reference", "dcb_width", "sessions"),
    ),
    "nikkei-dividend-future": replace(
        of(DIVIDEND_FUTURE, "nikkei-dividend", "0.1"),
        limit=stages(50, then_by=Decimal(25)),
        dcb=plus_minus(10),
        given=(),
    ),
    "topix-dividend-future": of(DIVIDEND_FUTURE, "topix-dividend", "0.1"),
    "core30-dividend-future": of(DIVIDEND_FUTURE, "core30-dividend", "0.1"),
    "jgb5-future": of(OTHER_BOND_FUTURE, "jgb5", "0.01"),
    "jgb10-future": of(BOND_FUTURE, "jgb10", "0.01"),
    "jgb10-mini": of(OTHER_BOND_FUTURE, "jgb10", "0.005", "mini"),
    "jgb20-future": replace(
        of(BOND_FUTURE, "jgb20", "0.05"), dcb=plus_minus("0.30"), dcb_reference="midpoint"
    ),
    "jgb10-option": replace(
        of(BOND_FUTURE, "jgb10", "0.01", "option"),
        dcb_reference="midpoint",
        implied=True,
        jnet=JNet(JNET_BOND_HOURS, Decimal("0.5"), of_underlying=True),
    ),
    "securities-option": replace(
        FUTURE_2014,
        underlying="security",
        kind="option",
        sessions=SECURITIES_HOURS_2014,
        ticks=SECURITIES_OPTION_TICKS,
        limit=quarter_of_underlying,
        dcb=by_underlying(SECURITIES_OPTION_DCB),
        dcb_reference="midpoint",
        jnet=JNet(JNET_SECURITIES_HOURS, Decimal(8), True, True, Decimal("0.1")),
    ),
}

# ---- 2024: JPX's pages. What they were not seen to fix is given by the instrument.


def in_2024(product: Product) -> Product:
    product = given(replace(product, implied=True, jnet=None), "dcb_reference")
    if product.is_bond:
        return given(replace(product, sessions=BOND_HOURS_2024), "sessions", "dcb_width")
    if product.underlying == "security":
        return given(
            replace(product, sessions=SECURITIES_HOURS_2024), "sessions", *UNKNOWN_TERMS[1:]
        )
    product = replace(product, sessions=INDEX_HOURS_2024)
    if product.dcb is FUTURE_2011.dcb:
        return replace(
            product, dcb_opening=plus_minus_percent("3.0"), dcb_closing=plus_minus_percent("1.5")
        )
    return given(product, "dcb_width")


PRODUCTS_2024 = {name: in_2024(product) for name, product in PRODUCTS_2014.items()}
PRODUCTS_2024 |= {
    **{
        name: replace(PRODUCTS_2024[name], has_no_cancel_minutes=True)
        for name in ("nikkei225-future", "nikkei225-mini", "topix-future")
    },
    "nikkei225-option": given(
        replace(PRODUCTS_2024["nikkei225-option"], ticks=NIKKEI_OPTION_TICKS_2024), "limit_widths"
    ),
    "topix-option": replace(
        PRODUCTS_2024["topix-option"],
        limit=percent_by_premium(rows({5: 4, 20: 6, 50: 8}, otherwise=11)),
    ),
    "jgb20-future": given(PRODUCTS_2024["jgb20-future"], "tick"),
}
