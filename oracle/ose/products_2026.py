"""Osaka's products in 2026: those of 2024, and the others whose terms JPX-PRODUCTS gives."""

from dataclasses import replace
from decimal import Decimal
from typing import Any

from ..constants import NOT_KNOWN
from ..prices import Ticks
from .products import also_listed, given, listed, of
from .products_2024 import PRODUCTS_2024, with_bands
from .tables import (
    JPX400_OPTION_TICKS,
    NIKKEI_OPTION_DCB,
    NIKKEI_OPTION_LIMITS,
    NIKKEI_OPTION_TICKS_2026,
    VI_HOURS_2024,
)
from .terms import (
    Product,
    by_reference,
    percent_by_premium,
    percent_of_limit_base,
    plus_minus,
    plus_minus_percent,
    stages,
)


def with_jnet(product: Product, tick: str | None, **terms: Any) -> Product:
    """A product with the J-NET terms of JPX-JNET and its own page."""
    assert product.jnet is not None
    return replace(
        product, jnet=replace(product.jnet, tick=Decimal(tick) if tick else None, **terms)
    )


# An engine that declares this rulebook must know the terms that were only listed for 2024.
STILL_TRADED = {
    name: with_jnet(replace(product, listed=()), None if name == "securities-option" else "0.0001")
    for name, product in PRODUCTS_2024.items()
    if not product.has_ceased
}
NIKKEI_FUTURE = STILL_TRADED["nikkei225-future"]
OTHER_FUTURE = replace(NIKKEI_FUTURE, has_no_cancel_minutes=False)

NIKKEI_OPTION = with_bands(
    replace(STILL_TRADED["nikkei225-option"], ticks=NIKKEI_OPTION_TICKS_2026),
    *[by_reference(NIKKEI_OPTION_DCB)] * 3,
)


def with_unknown_dcb(option: Product) -> Product:
    """An option whose DCB goes by a table that was not found (OPTIONS-2025)."""
    return given(option, "dcb_width")


def commodity(underlying: str, tick: str, percents: tuple[int, ...], *dcb: str) -> Product:
    """A commodity future. With one percentage its limit never widens, so it has no breaker."""
    bands = (plus_minus_percent(w[:-1]) if w.endswith("%") else plus_minus(w) for w in dcb)
    product = replace(
        with_jnet(of(NIKKEI_FUTURE, underlying, tick), None),
        limit=percent_of_limit_base(*percents),
        is_commodity=True,
        has_known_spreads=False,
    )
    return given(with_bands(product, *bands), "sessions")


def rubber(product: Product) -> Product:
    product = with_jnet(product, None, has_a_night=False)
    return replace(product, sessions=VI_HOURS_2024, has_no_cancel_minutes=False)


# Their auction widths are from a report of the proposal (METALS-2026).
GOLD = given(commodity("gold", "1", (5, 10, 15), "1.5%", "0.5%", "1%"), "dcb_width")
GOLD = replace(GOLD, has_known_spreads=True)
PLATINUM = given(commodity("platinum", "1", (10, 20, 30), "3%", "1%", "2%"), "dcb_width")

PRODUCTS_2026 = STILL_TRADED | {
    "nikkei225-option": NIKKEI_OPTION,
    "nikkei225-micro": replace(of(NIKKEI_FUTURE, "nikkei225", "5", "micro"), has_jnet=False),
    "nikkei225-mini-option": with_jnet(with_unknown_dcb(NIKKEI_OPTION), "0.0001", least_qty=10),
    "nikkei-vi-future": with_jnet(STILL_TRADED["nikkei-vi-future"], "0.0001", has_a_night=False),
    "banks-future": also_listed(STILL_TRADED["banks-future"], "tick"),
    "jpx400-future": of(OTHER_FUTURE, "jpx400", "5"),
    "jpx400-option": replace(
        also_listed(given(with_unknown_dcb(NIKKEI_OPTION), "dcb_reference"), "limit_widths"),
        underlying="jpx400",
        ticks=JPX400_OPTION_TICKS,
        limit=percent_by_premium(NIKKEI_OPTION_LIMITS, unit="5"),
    ),
    "growth250-future": given(of(OTHER_FUTURE, "growth250", "1"), "dcb_reference"),
    "tona-future": replace(
        with_bands(STILL_TRADED["jgb10-mini"], *map(plus_minus, ("0.075", "0.025", "0.05"))),
        underlying="tona",
        kind="future",
        ticks=Ticks.of("0.0025"),
        limit=stages(*map(Decimal, ("0.25", "0.5", "0.75"))),
        given=("sessions",),
    ),
    "gold-future": with_jnet(GOLD, "0.001"),
    "gold-mini": with_jnet(of(GOLD, "gold", "0.5", "mini"), "0.01"),
    "gold-pocket": replace(GOLD, kind="micro", has_no_cancel_minutes=NOT_KNOWN),
    "platinum-future": PLATINUM,
    "platinum-mini": of(PLATINUM, "platinum", "0.5", "mini"),
    "silver-future": listed(commodity("silver", "0.1", (10, 20, 30), "3", "1", "2"), "dcb_width"),
    "palladium-future": listed(
        commodity("palladium", "1", (10, 15, 20), "90", "30", "60"), "dcb_width"
    ),
    "rss3-future": listed(rubber(commodity("rss3", "0.1", (10,), "15", "5", "10")), "dcb_width"),
    "tsr20-future": rubber(commodity("tsr20", "0.1", (10,), "15", "5", "10")),
    "shanghai-rubber-future": replace(
        rubber(commodity("shanghai-rubber", "5", (10,), "3%", "1%", "1.5%")),
        has_no_cancel_minutes=NOT_KNOWN,
    ),
    "corn-future": commodity("corn", "10", (8,), "750", "250", "500"),
    "soybean-future": commodity("soybean", "10", (10,), "1500", "500", "1000"),
    "azuki-future": commodity("azuki", "10", (8,), "300", "100", "200"),
    "cme-petroleum-future": given(
        commodity("cme-petroleum", "0.05", (10, 20, 30), "3%", "1%", "1.5%"), "dcb_reference"
    ),
}
