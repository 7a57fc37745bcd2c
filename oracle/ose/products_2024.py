"""Osaka's products in 2024: those of 2014, with the terms that JPX-PRODUCTS and KABUCOM give."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal

from ..prices import Ticks, rows
from .products import FUTURE_2011, PRODUCTS_2014, given, listed
from .tables import (
    BOND_HOURS_2024,
    INDEX_HOURS_2024,
    NIKKEI_OPTION_LIMITS,
    NIKKEI_OPTION_TICKS_2024,
    SECURITIES_HOURS_2024,
    VI_HOURS_2024,
)
from .terms import (
    DcbBand,
    JNet,
    Product,
    percent_by_premium,
    plus_minus,
    plus_minus_percent,
    so_many_ticks,
    stages,
)

CEASED = ("rnp-future", "topix-dividend-future", "core30-dividend-future")


def with_bands(product: Product, opening: DcbBand, zaraba: DcbBand, closing: DcbBand) -> Product:
    return replace(product, dcb_opening=opening, dcb=zaraba, dcb_closing=closing)


def with_reference(product: Product, reference: str) -> Product:
    return listed(replace(product, dcb_reference_kind=reference), "dcb_reference")


def with_limits(product: Product, normal: str, widened: str) -> Product:
    return listed(replace(product, limit=stages(Decimal(normal), Decimal(widened))), "limit_widths")


def jnet_hours(product: Product) -> JNet | None:
    """J-NET's terms in 2024: the night runs to 6:00 (JPX-JNET), and the ranges are not known."""
    if product.jnet is None:
        return None
    return JNet(tuple((a, "06:00" if b == "03:00" else b) for a, b in product.jnet.hours), None)


def in_2024(product: Product) -> Product:
    """A product of 2014 as in 2024, with the instrument to give each term that no page fixes."""
    product = replace(product, implied=True, jnet=jnet_hours(product), listed=(), also_listed=())
    product = given(product, "dcb_reference")
    if product.is_bond:
        return listed(given(replace(product, sessions=BOND_HOURS_2024), "dcb_width"), "sessions")
    if product.underlying == "security":
        product = replace(product, sessions=SECURITIES_HOURS_2024)
        return listed(given(product, "limit_widths", "dcb_width"), "sessions")
    product = replace(product, sessions=INDEX_HOURS_2024)
    if product.dcb is FUTURE_2011.dcb:
        product = replace(product, limit=FUTURE_2011.limit)
        return with_bands(product, *map(plus_minus_percent, ("3.0", "0.8", "1.5")))
    return given(product, "dcb_width")


def nikkei_future(product: Product) -> Product:
    return with_reference(replace(product, has_no_cancel_minutes=True), "last")


def nikkei_option(product: Product) -> Product:
    limit = percent_by_premium(NIKKEI_OPTION_LIMITS, unit="10")
    product = replace(product, ticks=NIKKEI_OPTION_TICKS_2024, limit=limit)
    product = with_bands(product, *map(so_many_ticks, (60, 10, 30)))
    return with_reference(listed(product, "limit_widths", "dcb_width"), "last")


def topix_option(product: Product) -> Product:
    return replace(
        product, limit=percent_by_premium(rows({5: 4, 20: 6, 50: 8}, otherwise=11), "0.5")
    )


def dow_future(product: Product) -> Product:
    product = with_bands(product, *map(plus_minus_percent, ("3.0", "1.0", "1.5")))
    return with_reference(listed(product, "dcb_width"), "midpoint")


def vi_future(product: Product) -> Product:
    product = with_bands(
        replace(product, sessions=VI_HOURS_2024), *map(so_many_ticks, (30, 10, 15))
    )
    return with_reference(listed(product, "sessions", "dcb_width"), "midpoint")


def bond_future(product: Product) -> Product:
    """A JGB future in 2024. Only the mini's closing width is certain: the others' may be 0.10."""
    product = with_bands(product, *map(plus_minus, ("0.30", "0.10", "0.15")))
    product = with_reference(with_limits(product, "2.00", "3.00"), "midpoint")
    return listed(product, "dcb_width") if product.kind == "mini" else product


def super_long_future(product: Product) -> Product:
    product = replace(bond_future(product), ticks=Ticks.of("0.01"), dcb_opening=plus_minus("0.90"))
    return listed(with_limits(product, "4.00", "6.00"), "tick")


CHANGES: dict[str, Callable[[Product], Product]] = {
    "nikkei225-future": nikkei_future,
    "nikkei225-mini": nikkei_future,
    "nikkei225-option": nikkei_option,
    "topix-future": lambda product: replace(product, has_no_cancel_minutes=True),
    "topix-option": topix_option,
    "djia-future": dow_future,
    "nikkei-vi-future": vi_future,
    "jgb5-future": bond_future,
    "jgb10-future": bond_future,
    "jgb10-mini": bond_future,
    "jgb20-future": super_long_future,
    "jgb10-option": lambda product: with_limits(product, "2.10", "3.00"),
    **dict.fromkeys(CEASED, lambda product: replace(product, has_ceased=True)),
}

PRODUCTS_2024 = {name: in_2024(product) for name, product in PRODUCTS_2014.items()}
PRODUCTS_2024 |= {name: change(PRODUCTS_2024[name]) for name, change in CHANGES.items()}
