"""Osaka instruments for scenarios. Every term that the engine need not know is stated outright."""

from collections.abc import Callable, Collection
from dataclasses import asdict
from decimal import Decimal
from typing import Any, cast

from itayose.oracle.messages import Instrument, SessionTimes
from itayose.oracle.ose.contract import Contract
from itayose.oracle.ose.eras import OSE_2011, Era
from itayose.oracle.ose.tables import (
    NIKKEI_OPTION_DCB,
    NIKKEI_OPTION_TICKS_2026,
    SECURITIES_OPTION_DCB,
)
from itayose.oracle.ose.terms import Bases, Product
from itayose.oracle.prices import Price, Ticks, format_price
from itayose.oracle.tse.tables import STOCK_TICKS

from ...choices.ids import symbols
from ..base import Generator, MoveEnds

# A price at which each underlying has stood.
LEVELS = {
    "nikkei225": (10_000, 15_000, 28_780, 38_000),
    "djia": (16_000,),
    "nikkei-vi": (25, 40),
    "nikkei-dividend": (250, 600),
    "topix-dividend": (25,),
    "core30-dividend": (20,),
    "banks": (180,),
    "jgb5": (115,),
    "jgb10": (145,),
    "jgb20": (160,),
    "tona": (99,),
    "jpx400": (25_000, 32_000),
    "growth250": (650, 900),
    "gold": (15_000, 24_000),
    "platinum": (5_000, 9_000),
    "silver": (200, 400),
    "palladium": (6_000,),
    "rss3": (350,),
    "tsr20": (270,),
    "shanghai-rubber": (15_000,),
    "corn": (38_000,),
    "soybean": (64_000,),
    "azuki": (12_300,),
    "cme-petroleum": (200,),
}
OTHER_LEVELS = (800, 1_200, 2_700)


PREMIUM_TIERS = {"nikkei225": (50, 200, 500), "topix": (5, 20, 50), "jpx400": (50, 200, 500)}


def products_for(gen: Generator[Any], era: Era) -> dict[str, Product]:
    """The era's products that the engine may be sent."""
    wants_all, scope = "ceased-products" in gen.features, gen.constraints.scope
    products = {
        name: terms
        for name, terms in era.products.items()
        if scope.lists(name) and (wants_all or not terms.has_ceased)
    }
    if not products:
        raise MoveEnds
    return products


def some_level(gen: Generator[Any], product: Product) -> Price:
    if product.underlying != "security":
        return Decimal(gen.pick(LEVELS.get(product.underlying, OTHER_LEVELS)))
    bound = gen.pick(SECURITIES_OPTION_DCB[:-1])[0]
    return gen.pick((bound, STOCK_TICKS.below(bound)))


def some_instruments(
    gen: Generator[Contract], era: Era, how_many: int, unrelated: bool = False
) -> list[Instrument]:
    """Mostly products on one underlying, so that they halt together and can form strategies.
    Futures come first."""
    products = products_for(gen, era)
    chosen = (_by_rows if unrelated else _some_products)(gen, products, how_many)
    chosen.sort(key=lambda name: products[name].kind != "future")
    underlyings: dict[str, _Underlying] = {}
    instruments: list[Instrument] = []
    for symbol, name in zip(symbols(len(chosen)), chosen, strict=True):
        product = products[name]
        key = product.underlying
        if key == "security" and "underlying" in gen.features:
            key = gen.pick(("7203", "7203", "7203", "6758"))
        is_first = key not in underlyings
        if is_first:
            underlyings[key] = _Underlying(gen, era, product)
        instrument = underlyings[key].instrument(symbol, name)
        if key != product.underlying:
            instrument["underlying"] = key
        if product.kind == "future":
            instrument["central"] = is_first
        instruments.append(instrument)
    return instruments


def instruments_by_row(gen: Generator[Any], era: Era, name: str) -> list[Instrument]:
    """One product; if it is an option, at a base price on either side of each tier of premium."""
    product = era.products[name]
    instrument = _Underlying(gen, era, product).instrument("X", name)
    ticks, tiers = era.ticks_of(instrument), PREMIUM_TIERS.get(product.underlying, ())
    is_tiered = product.kind == "option" and era.dcb_at_opening
    bases = [base for tier in tiers * is_tiered for base in (ticks.below(Decimal(tier)), tier)]
    return [
        instrument,
        *(instrument | {"reference_price": str(b), "theoretical_price": str(b)} for b in bases),
    ]


def _by_rows(gen: Generator[Contract], products: dict[str, Product], how_many: int) -> list[str]:
    """Each product once, and once more for either side of each bound in its tables."""
    rows = [name for name, terms in products.items() for _ in range(2 * len(_bounds_of(terms)) + 1)]
    return [gen.pick(rows) for _ in range(how_many)]


def _bounds_of(product: Product) -> list[Price]:
    """The prices at which its tick or its DCB width changes."""
    tables = [product.ticks.table] if product.ticks else []
    tables += [NIKKEI_OPTION_DCB] * (product.ticks == NIKKEI_OPTION_TICKS_2026)
    return [bound for table in tables for bound, _ in table[:-1]]


def _some_products(
    gen: Generator[Contract], products: dict[str, Product], how_many: int
) -> list[str]:
    """The first suits the scenario's settings."""
    names = list(products)
    needs: dict[str, Callable[[Product], bool]] = {
        "large-book": lambda product: product is products[names[0]],
        "breaker": lambda product: product.kind == "future",
        "settlement": lambda product: product.underlying in PREMIUM_TIERS,
        "spreads": lambda product: product.has_known_spreads,
        "holiday": lambda product: product.sessions[0].name == "day",
    }
    fitting = names
    for fits in filter(None, map(needs.get, gen.settings)):
        fitting = [name for name in fitting if fits(products[name])] or fitting
    sorts: dict[tuple[object, ...], list[str]] = {}
    for name in fitting:
        sorts.setdefault(_sort_of(products[name]), []).append(name)
    # The first three are the most traded, and have some rules to themselves.
    is_main = gen.chance(0.1 if "spreads" in gen.settings else 0.3)
    first = gen.pick(fitting[:3] if is_main else gen.pick(list(sorts.values())))
    related = [name for name in names if products[name].underlying == products[first].underlying]
    chosen = [first]
    near = related if "breaker" in gen.settings else [first, first, *related]
    while len(chosen) < how_many:
        chosen.append(gen.pick(near if gen.chance(0.85) else names))
    return chosen


def _sort_of(product: Product) -> tuple[object, ...]:
    """Products of one sort differ in little but their figures, which a survey tries."""
    return product.kind, product.is_bond, product.is_commodity, product.underlying == "security"


class _Underlying:
    """The figures that contracts on one underlying share, and those that one product's do."""

    def __init__(self, gen: Generator[Contract], era: Era, first: Product) -> None:
        self._gen, self._era = gen, era
        self._level = some_level(gen, first)
        self._unit = gen.pick((100, 100, 1))
        # A round figure, so that nothing turns on how the widths are rounded.
        self._limit_base = self._level // 1000 * 1000 + 1000 * gen.pick((1, 1, 0)) or Decimal(1000)
        if self._level < min(OTHER_LEVELS) and first.is_commodity:
            self._limit_base = self._level // 100 * 100
        self._choices: dict[str, tuple[bool, int, str]] = {}

    def instrument(self, symbol: str, name: str) -> Instrument:
        gen, era, level = self._gen, self._era, self._level
        product = era.products[name]
        if name not in self._choices:
            omits = "product-terms" in gen.features and gen.chance(0.8)
            self._choices[name] = omits, gen.pick((5, 10)), gen.pick(("last", "last", "midpoint"))
        omits_listed = self._choices[name][0]
        stated = product.given if omits_listed else product.given + product.listed
        if not (omits_listed and "more-product-terms" in gen.features):
            stated += product.also_listed
        terms: Instrument = {"symbol": symbol, "product": name, "lot": 1, "reference_price": ""}
        if "tick" in stated:
            terms["tick"] = format_price((product.ticks or Ticks.of("0.5")).smallest)
        if product.underlying == "security":
            terms["underlying_unit"] = self._unit
            if self._unit == 1 and "tick" in terms:
                terms["tick"] = "1"
        ticks = era.ticks_of(terms)
        base = level + ticks.smallest * gen.pick((0, 0, gen.between(-30, 30)))
        if product.kind == "option":
            base = self._some_premium(product, ticks)
            terms |= {
                "underlying_price": format_price(level),
                "theoretical_price": format_price(base),
            }
        if self._takes_limit_base(product):
            terms["limit_base"] = format_price(self._limit_base)
        if product.kind == "future" and era is not OSE_2011:
            terms["halt_minutes"] = 10
        terms["reference_price"] = format_price(base)
        return terms | self._limits(product, stated, base) | self._dcb(name, stated, ticks, base)

    def _some_premium(self, product: Product, ticks: Ticks) -> Price:
        gen, level = self._gen, self._level
        constraints = [bound for bound, _ in ticks.table[:-1] if bound < level]
        if self._era.dcb_at_opening:
            constraints += map(Decimal, PREMIUM_TIERS.get(product.underlying, ()))
        constraints += [
            bound for bound in _bounds_of(product) if bound < level and bound not in constraints
        ]
        base = gen.pick([*constraints, ticks.floor(level / 40), ticks.floor(level / 200)])
        return ticks.floor(max(base + ticks.size(base) * gen.between(-8, 4), 3 * ticks.smallest))

    def _takes_limit_base(self, product: Product) -> bool:
        """From 2024 a large index future's widths go by its own base price."""
        if product.is_commodity:
            return True  # How its widths are rounded was not found.
        if product.is_bond or product.underlying == "security" or self._level < min(OTHER_LEVELS):
            return False
        return product.kind != "future" or not self._era.dcb_at_opening

    def _limits(self, product: Product, stated: Collection[str], base: Price) -> Instrument:
        terms = cast(Instrument, {})
        if "sessions" in stated:
            terms["sessions"] = [
                cast(SessionTimes, asdict(session)) for session in product.sessions
            ]
        if product.underlying == "security":
            if "limit_widths" in stated or self._level % 4:
                terms["limit_widths"] = [format_price(self._level // 4 + 1)]
        elif "limit_widths" in stated:
            bases = Bases(base, self._limit_base, None, None)
            own = [product.limit(bases, stage) if product.limit else None for stage in range(3)]
            widths = [width for width in own if width] or [Decimal(each) for each in (1, 2, 3)]
            terms["limit_widths"] = [format_price(width) for width in widths]
        return terms

    def _dcb(self, name: str, stated: Collection[str], ticks: Ticks, base: Price) -> Instrument:
        product, (has_terms, so_many, reference) = self._era.products[name], self._choices[name]
        terms = cast(Instrument, {})
        if "dcb_width" in stated:
            width = ticks.size(base) * so_many
            if product.kind != "option":
                width = max(width, ticks.floor(self._level / 100 if not product.is_bond else width))
            if has_terms and self._era.dcb_at_opening:
                terms["dcb_widths"] = [
                    format_price(width * 3),
                    format_price(width),
                    format_price(width * 2),
                ]
            else:
                terms["dcb_width"] = format_price(width)
        if "dcb_reference" in stated:
            own = product.dcb_reference_kind if "dcb_reference" in product.listed else reference
            terms["dcb_reference"] = "last" if own == "last" else "midpoint"
        if has_terms and terms.get("dcb_reference", product.dcb_reference_kind) == "midpoint":
            terms["max_spread"] = format_price(ticks.size(base) * so_many)
        return terms
