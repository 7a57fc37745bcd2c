"""What differs between Osaka's eras, beyond their products."""

from dataclasses import dataclass, replace
from datetime import timedelta

from .. import fields
from ..constants import NOT_KNOWN, Constant, Unknown
from ..messages import Unchecked
from ..price_rule import PriceRule
from ..prices import Ticks
from .five_conditions import on_either, on_every_tick, on_limit_prices
from .products import PRODUCTS_2011, PRODUCTS_2014
from .products_2024 import PRODUCTS_2024
from .products_2026 import PRODUCTS_2026
from .terms import Product

MINUTE = timedelta(minutes=1)


@dataclass(frozen=True)
class BreakerCondition(Constant):
    """One way to trip the circuit breaker: how long it waits, then how long it halts."""

    rule: str
    wait: timedelta
    halt: timedelta


@dataclass(frozen=True)
class Breaker:
    on_trade: BreakerCondition
    on_order: BreakerCondition
    any_trade_cancels: bool
    """Whether any trade ends the wait, or only one that has moved away from the limit."""
    exempt_for: timedelta
    """How long before the end of the day's and the night's Zaraba it no longer trips."""


@dataclass(frozen=True)
class Era(Constant):
    products: dict[str, Product]
    order_types: tuple[str, ...]
    itayose: PriceRule
    breaker: Breaker
    dcb_repeats: bool
    """Whether a reopening beyond the band halts again (OSE-MERGER 1(7)a(b))."""
    dcb_at_opening: bool

    spread_ticks: dict[tuple[str, str], str]
    """By the underlying and kind of the legs (OSE-SPREADS)."""
    spreads_have_an_opening: bool
    has_option_strategies: bool | Unknown = True
    spreads_trade_at_the_opening: bool | Unknown = NOT_KNOWN
    has_holiday_trading: bool = False
    has_lasting_orders: bool | Unknown = NOT_KNOWN
    """GTC orders, and dates that are no business day."""
    has_self_trade_prevention: bool | Unknown = NOT_KNOWN
    has_jnet_terms: bool = False
    """Whether the ticks, least quantities and evenings of JPX-JNET apply."""
    amends_validity: bool | Unknown = NOT_KNOWN

    @property
    def product_names(self) -> tuple[str, ...]:
        return tuple(self.products)

    def product_of(self, instrument: Unchecked) -> Product:
        return fields.named(instrument, "product", self.products)

    def ticks_of(self, instrument: Unchecked) -> Ticks:
        product = self.product_of(instrument)
        if "tick" in instrument or product.ticks is None:
            return Ticks.of(fields.positive(instrument, "tick"))
        if product.odd_unit_ticks and "underlying_unit" in instrument:
            if fields.count(instrument, "underlying_unit") % 2:
                return product.odd_unit_ticks
        return product.ticks


SPREAD_TICKS = {
    ("nikkei225", "future"): "1",
    ("nikkei225", "mini"): "1",
    ("nikkei225", "option"): "1",
    ("topix", "future"): "0.1",
    ("topix", "mini"): "0.05",
    ("nikkei300", "future"): "0.1",
    ("rnp", "future"): "0.1",
    ("nikkei-vi", "future"): "0.01",
    ("djia", "future"): "1",
}


OSE_2011 = Era(
    products=PRODUCTS_2011,
    order_types=("limit", "market", "market-to-limit", "stop"),
    itayose=on_limit_prices,
    breaker=Breaker(
        on_trade=BreakerCondition("ose.breaker-trade", wait=0 * MINUTE, halt=15 * MINUTE),
        on_order=BreakerCondition("ose.breaker-five-minutes", wait=5 * MINUTE, halt=10 * MINUTE),
        any_trade_cancels=True,
        exempt_for=25 * MINUTE,
    ),
    dcb_repeats=False,
    dcb_at_opening=False,
    spread_ticks=SPREAD_TICKS | {("nikkei225", "future"): "5"},
    spreads_have_an_opening=False,
)

AFTER_A_MINUTE = BreakerCondition("ose.breaker-one-minute", wait=MINUTE, halt=10 * MINUTE)
OSE_2014 = replace(
    OSE_2011,
    products=PRODUCTS_2014,
    breaker=Breaker(
        AFTER_A_MINUTE, AFTER_A_MINUTE, any_trade_cancels=False, exempt_for=20 * MINUTE
    ),
    itayose=on_either,
    dcb_repeats=True,
    spread_ticks=SPREAD_TICKS | {("jgb20", "future"): "0.01"},
    spreads_have_an_opening=True,
)

AT_ONCE = BreakerCondition("ose.breaker-at-once", wait=0 * MINUTE, halt=10 * MINUTE)
OSE_2024 = replace(
    OSE_2014,
    products=PRODUCTS_2024,
    order_types=("limit", "market"),
    itayose=on_every_tick,
    breaker=replace(OSE_2014.breaker, on_trade=AT_ONCE, on_order=AT_ONCE),
    dcb_at_opening=True,
    spread_ticks=SPREAD_TICKS,
    has_option_strategies=NOT_KNOWN,
    has_holiday_trading=True,
    has_lasting_orders=True,
    has_self_trade_prevention=True,
)

OSE_2026 = replace(
    OSE_2024,
    products=PRODUCTS_2026,
    has_option_strategies=False,
    spreads_trade_at_the_opening=True,
    has_jnet_terms=True,
    amends_validity=True,
)

ERAS = {"ose-2026": OSE_2026, "ose-2024": OSE_2024, "ose-2014": OSE_2014, "ose-2011": OSE_2011}
