"""From instruments to contracts: a product's terms, with what the instrument gives."""

import re
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise

from .. import fields
from ..fields import BadRequest
from ..market import Context
from ..messages import Unchecked
from ..open_points import osaka
from ..schedule import Schedule, Session, bells_of
from ..trace import Trace
from . import holidays
from .contract import Contract
from .eras import Era
from .terms import Bases, Product, plus_minus, stages

CLOCK_TIME = re.compile(r"([01][0-9]|2[0-3]):[0-5][0-9]")
MINUTES_IN_A_DAY = 1_440
AUCTIONS_AND_ZARABA = ("opening", "Zaraba", "close")


def list_instruments(
    era: Era, instruments: list[Unchecked], context: Context
) -> dict[str, Contract]:
    """List the contracts, and link those on one underlying.

    Its first large future is the central contract, unless an instrument says otherwise.
    """
    context.trace.cite("ose.products")
    contracts = [new_contract(era, instrument, context) for instrument in instruments]
    families: dict[object, list[Contract]] = {}
    for contract, instrument in zip(contracts, instruments, strict=True):
        contract.family = families.setdefault(underlying_of(contract, instrument), [])
        contract.family.append(contract)
    claims = {c: i.get("central") for c, i in zip(contracts, instruments, strict=True)}
    for family in families.values():
        futures = [c for c in family if c.product.kind == "future" and claims[c] is not False]
        if futures:
            next((c for c in futures if claims[c]), futures[0]).is_central = True
    # At any one instant the central contract goes last, so that its breaker finds the others open.
    return {
        contract.symbol: contract
        for contract in sorted(contracts, key=lambda contract: contract.is_central)
    }


def underlying_of(contract: Contract, instrument: Unchecked) -> object:
    """What tells a contract's underlying from others. An unnamed security goes by its price."""
    if contract.product.underlying != "security":
        return contract.product.underlying
    named = fields.string(instrument, "underlying") if "underlying" in instrument else None
    return ("security", contract.bases.underlying if named is None else named)


def new_contract(era: Era, instrument: Unchecked, context: Context) -> Contract:
    clock, readings, trace = context
    product = with_given_terms(era.product_of(instrument), instrument)
    product = drop_unknown_terms(product, instrument, trace)
    base = fields.positive(instrument, "reference_price")
    schedule = Schedule(holidays.timetable(era, product, clock.calendar), clock.now)
    contract = Contract(
        symbol=fields.string(instrument, "symbol"),
        lot=fields.count(instrument, "lot"),
        ticks=era.ticks_of(instrument),
        tick_rule="ose.tick",
        context=context,
        era=era,
        product=product,
        schedule=schedule,
        phase=schedule.last.phase,
        bases=Bases(
            base,
            fields.optional_price(instrument, "limit_base"),
            fields.optional_price(instrument, "underlying_price"),
            fields.optional_price(instrument, "theoretical_price"),
        ),
        dcb_reference=base,
        holiday_ends=holidays.ends_after(clock.now, era, clock.calendar),
    )
    if contract.ticks is product.odd_unit_ticks and readings[osaka.ODD_UNIT_TICKS] == "usual":
        contract.ticks = product.ticks or contract.ticks
    contract.note_base_price(base)
    if "underlying_unit" in instrument:
        contract.underlying_unit = fields.count(instrument, "underlying_unit")
    if "halt_minutes" in instrument:
        minutes = fields.count(instrument, "halt_minutes", MINUTES_IN_A_DAY)
        contract.breaker_halt = timedelta(minutes=minutes)
    return contract


def with_given_terms(product: Product, instrument: Unchecked) -> Product:
    if "limit_widths" in instrument:
        product = replace(product, limit=stages(*amounts(instrument, "limit_widths")))
    if "dcb_width" in instrument:
        band = plus_minus(fields.positive(instrument, "dcb_width"))
        product = replace(product, dcb=band, dcb_opening=None, dcb_closing=None)
    if "dcb_widths" in instrument:
        bands = [plus_minus(width) for width in amounts(instrument, "dcb_widths")]
        if len(bands) != len(AUCTIONS_AND_ZARABA) or "dcb_width" in instrument:
            raise BadRequest("'dcb_widths' must list three widths, and not come with 'dcb_width'")
        product = replace(product, dcb_opening=bands[0], dcb=bands[1], dcb_closing=bands[2])
    if "max_spread" in instrument:
        product = replace(product, max_spread=fields.positive(instrument, "max_spread"))
    if "dcb_reference" in instrument:
        reference = fields.one_of(instrument, "dcb_reference", ("last", "midpoint"))
        product = replace(product, dcb_reference_kind=reference)
    if "sessions" in instrument:
        product = replace(product, sessions=sessions(fields.objects(instrument, "sessions")))
    return product


def drop_unknown_terms(product: Product, instrument: Unchecked, trace: Trace) -> Product:
    """Say what is neither known nor given, and apply no limit that would rest on it."""
    symbol = fields.string(instrument, "symbol")
    stated = set(instrument)
    stated |= {"dcb_width"} if "dcb_widths" in stated else set()
    stated |= {"underlying_price"} if "limit_base" in stated else set()
    stated |= {"limit_base"} if "limit_widths" in stated else set()
    stated |= {"underlying_price"} if {"limit_widths", "dcb_width"} <= stated else set()
    if product.has_ceased:
        trace.require_feature("ceased-products")
        trace.note(f"{symbol}: {instrument['product']} had ceased trading by 2024")
    if not stated.issuperset(product.listed):
        trace.require_feature("product-terms")
    if not stated.issuperset(product.also_listed):
        trace.require_feature("more-product-terms")
    unknown = [term for term in product.given if term not in stated]
    for term in unknown:
        trace.missing_term(symbol, term)
    return replace(product, limit=None) if {"limit_base", "limit_widths"} & {*unknown} else product


def amounts(instrument: Unchecked, key: str) -> list[Decimal]:
    if not isinstance(instrument[key], list) or not instrument[key]:
        raise BadRequest(f"'{key}' must be a list of one or more decimals")
    return fields.each(instrument, key, fields.positive)


def sessions(given: list[Unchecked]) -> tuple[Session, ...]:
    found = []
    for session in given:
        times = [fields.string(session, key) for key in ("orders", "open", "pre_close", "close")]
        if not all(CLOCK_TIME.fullmatch(time) for time in times):
            raise BadRequest("the times in 'sessions' must be written HH:MM")
        found.append(Session(fields.one_of(session, "name", ("morning", "day", "night")), *times))
    days = [*bells_of(tuple(found), date.min), *bells_of(tuple(found), date.min + timedelta(1))]
    if not found or any(first.time >= second.time for first, second in pairwise(days)):
        raise BadRequest("'sessions' must list one or more, with all their times in order")
    return tuple(found)
