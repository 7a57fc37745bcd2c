"""Osaka's products in 2011 and 2014."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

from ..prices import Ticks
from .tables import (
    BOND_HOURS_2014,
    DAY,
    HOURS_2011,
    INDEX_HOURS_2014,
    JNET_BOND_HOURS,
    JNET_INDEX_HOURS,
    JNET_SECURITIES_HOURS,
    NIKKEI_OPTION_TICKS,
    ODD_UNIT_TICKS,
    SECURITIES_HOURS_2014,
    SECURITIES_OPTION_DCB,
    SECURITIES_OPTION_TICKS,
    TOPIX_OPTION_TICKS,
)
from .terms import (
    JNet,
    Product,
    by_underlying,
    percent_of_limit_base,
    plus_minus,
    plus_minus_percent,
    quarter_of_underlying,
    so_many_ticks,
    stages,
)

SEN = Decimal("0.01")


def of(model: Product, underlying: str, tick: str, kind: str = "future") -> Product:
    return replace(model, underlying=underlying, ticks=Ticks.of(tick), kind=kind)


def given(product: Product, *instrument_fields: str) -> Product:
    return replace(product, given=tuple(dict.fromkeys(product.given + instrument_fields)))


def listed(product: Product, *instrument_fields: str) -> Product:
    return replace(
        product,
        given=tuple(term for term in product.given if term not in instrument_fields),
        listed=tuple(dict.fromkeys(product.listed + instrument_fields)),
    )


def also_listed(product: Product, instrument_field: str) -> Product:
    rest = tuple(term for term in product.given if term != instrument_field)
    return replace(product, given=rest, also_listed=(instrument_field,))


def rounded_to(product: Product, unit: str) -> Product:
    """The product, with its limits' widths rounded down to a multiple of `unit` (OSE-LIMITS)."""
    return replace(product, limit=percent_of_limit_base(8, 12, 16, unit=unit))


# ---- 2011: OSE-NOTICE gives the Nikkei 225's terms, and OSE-TERMS those of the rest.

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
    limit=percent_of_limit_base(13, 17, 21, unit="10"),
    dcb=so_many_ticks(10),
    given=("limit_base",),
)
MINOR_FUTURE, MINOR_OPTION = (
    listed(given(replace(model, ticks=None), "tick"), "limit_widths", "dcb_width")
    for model in (FUTURE_2011, replace(OPTION_2011, limit=percent_of_limit_base(13, 17, 21)))
)

PRODUCTS_2011 = {
    "nikkei225-future": FUTURE_2011,
    "nikkei225-mini": rounded_to(of(FUTURE_2011, "nikkei225", "5", "mini"), "10"),
    "nikkei225-option": OPTION_2011,
    "rnp-future": rounded_to(of(FUTURE_2011, "rnp", "0.5"), "1"),
    "msci-japan-future": replace(MINOR_FUTURE, underlying="msci-japan"),
    **{
        f"{index}-{model.kind}": replace(model, underlying=index)
        for index in ("nikkei300", "hightech", "consumer", "financial")
        for model in (MINOR_FUTURE, MINOR_OPTION)
    },
    "securities-option": replace(
        OPTION_2011,
        underlying="security",
        sessions=(DAY,),
        ticks=SECURITIES_OPTION_TICKS,
        limit=quarter_of_underlying(),
        dcb=so_many_ticks(20),
        given=("tick", "underlying_price"),
        listed=("dcb_width",),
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
    dcb_reference_kind="midpoint",
    takes_market_orders=False,
    jnet=JNet(JNET_INDEX_HOURS, Decimal(10)),
    given=("tick",),
)
OPTION_2014 = replace(
    OTHER_FUTURE,
    kind="option",
    ticks=NIKKEI_OPTION_TICKS,
    limit=percent_of_limit_base(11, 14, 17, unit="10"),
    given=("dcb_reference", "limit_base"),
    dcb=so_many_ticks(10),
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
    "nikkei225-mini": rounded_to(of(OTHER_FUTURE, "nikkei225", "5", "mini"), "10"),
    "nikkei225-option": listed(OPTION_2014, "dcb_reference"),
    "topix-future": of(FUTURE_2014, "topix", "0.5"),
    "topix-mini": rounded_to(of(OTHER_FUTURE, "topix", "0.25", "mini"), "0.5"),
    "topix-option": replace(
        OPTION_2014,
        underlying="topix",
        ticks=TOPIX_OPTION_TICKS,
        limit=percent_of_limit_base(11, 14, 17, unit="0.5"),
        implied=True,
        jnet=JNet(JNET_INDEX_HOURS, Decimal(8), True, True, Decimal("0.1")),
    ),
    "core30-future": of(OTHER_FUTURE, "core30", "0.5"),
    "banks-future": given(of(OTHER_FUTURE, "banks", "0.1"), "tick"),
    "reit-future": of(OTHER_FUTURE, "reit", "0.5"),
    "rnp-future": rounded_to(of(OTHER_FUTURE, "rnp", "0.5"), "1"),
    "djia-future": given(
        replace(
            of(OTHER_FUTURE, "djia", "1"),
            limit=percent_of_limit_base(7, 13, 20),
            dcb=plus_minus_percent("1.0"),
        ),
        "dcb_width",
    ),
    "nikkei-vi-future": replace(
        of(OTHER_FUTURE, "nikkei-vi", "0.05"),
        limit=stages(10, then_by=Decimal(5)),  # JPX-PRODUCTS
        sessions=(DAY,),
        dcb=so_many_ticks(10),
        jnet=JNet(JNET_INDEX_HOURS, Decimal(20)),
        given=("dcb_reference", "dcb_width"),
        listed=("sessions",),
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
        also_listed(of(BOND_FUTURE, "jgb20", "0.05"), "limit_widths"),
        limit=stages(6, 9),  # OSE-JGB20
        dcb=plus_minus("0.30"),
        dcb_reference_kind="midpoint",
    ),
    "jgb10-option": replace(
        of(BOND_FUTURE, "jgb10", "0.01", "option"),
        dcb_reference_kind="midpoint",
        implied=True,
        jnet=JNet(JNET_BOND_HOURS, Decimal("0.5"), of_underlying=True),
    ),
    "securities-option": replace(
        FUTURE_2014,
        underlying="security",
        kind="option",
        sessions=SECURITIES_HOURS_2014,
        ticks=SECURITIES_OPTION_TICKS,
        odd_unit_ticks=ODD_UNIT_TICKS,
        limit=quarter_of_underlying(),
        given=("underlying_price",),
        dcb=by_underlying(SECURITIES_OPTION_DCB),
        dcb_reference_kind="midpoint",
        jnet=JNet(JNET_SECURITIES_HOURS, Decimal(8), True, True, Decimal("0.1")),
    ),
}
