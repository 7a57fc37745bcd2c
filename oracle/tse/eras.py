"""What differs between Tokyo's eras. Each is its neighbour, with the changes made or undone."""

from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from typing import Literal

from .. import fields
from ..constants import NOT_KNOWN, Constant, Unknown
from ..messages import Unchecked
from ..prices import Rows, Ticks
from ..schedule import Session
from . import tables

Scheme = Literal["by-date", "fourfold", "twofold"]


@dataclass(frozen=True)
class Widening:
    """After so many days pinned at one limit, that side's width is multiplied."""

    days: int
    factor: int


@dataclass(frozen=True)
class Era(Constant):
    sessions: tuple[Session, ...]
    ticks: dict[str, Ticks]
    """By product."""
    daily_limits: Rows
    renewal_intervals: Rows
    closing_intervals: int
    """How many renewal intervals the afternoon close may move."""
    special_execution: bool
    base_outlives_itayose: bool
    """Whether the sequential base survives a trade under its quote (TSE-REVISION II.1)."""
    quote_freeze: timedelta | None
    """How long before each close special quotes stop moving (TSE-REVISION annex 2)."""
    widening: dict[Scheme, Widening]
    """By reading of the open point `widening-scheme`."""
    one_unit_ticks: dict[str, Ticks] = field(default_factory=dict)
    """For the products that have others when their lot is one."""
    tick_tables: dict[str, Ticks] = field(default_factory=dict)
    """By the instrument's `tick_table`, where that has replaced the product's ticks."""
    has_member_functions: bool | Unknown = NOT_KNOWN
    """The short-sale price rule, self-trade prevention and mass cancel. They are older than the
    first era that has them here, but the sources seen are of that era."""
    has_random_close: bool = False

    @property
    def product_names(self) -> tuple[str, ...]:
        return tuple(self.ticks) or PRODUCTS

    def widening_on(self, day: date) -> dict[Scheme, Widening]:
        if len(self.widening) == 1:
            return self.widening
        in_force: Scheme = "fourfold" if day >= FOURFOLD_FROM else "twofold"
        return self.widening | {"by-date": self.widening[in_force]}

    def ticks_of(self, instrument: Unchecked) -> Ticks:
        if self.tick_tables:
            fields.one_of(instrument, "product", PRODUCTS)
            return fields.named(instrument, "tick_table", self.tick_tables)
        ticks = fields.named(instrument, "product", self.ticks)
        is_one_unit = instrument.get("lot") == 1
        return self.one_unit_ticks.get(instrument["product"], ticks) if is_one_unit else ticks


PRODUCTS = ("stock", "topix500", "etf", "reit")
MORNING = Session("morning", "08:00", "09:00", None, "11:30")
FOURFOLD: dict[Scheme, Widening] = {"fourfold": Widening(days=2, factor=4)}
FOURFOLD_FROM = date(2020, 8, 3)
TWOFOLD: dict[Scheme, Widening] = {"twofold": Widening(days=3, factor=2)}

TSE_2024 = Era(
    sessions=(MORNING, Session("day", "12:05", "12:30", "15:25", "15:30")),
    ticks={"stock": tables.STOCK_TICKS, "topix500": tables.TOPIX500_TICKS},
    daily_limits=tables.DAILY_LIMITS,
    renewal_intervals=tables.RENEWAL_INTERVALS,
    closing_intervals=2,
    special_execution=True,
    base_outlives_itayose=True,
    quote_freeze=None,
    widening=FOURFOLD,
)

TSE_2025 = replace(
    TSE_2024,
    ticks=TSE_2024.ticks | {"etf": tables.TOPIX500_TICKS, "reit": tables.STOCK_TICKS},
    one_unit_ticks={"etf": tables.ONE_UNIT_TICKS},
    has_member_functions=True,
)

TSE_2027 = replace(
    TSE_2025,
    ticks={},
    one_unit_ticks={},
    tick_tables=tables.TICKS_BY_LIQUIDITY,
    has_random_close=True,
)

TSE_2019 = replace(
    TSE_2024,
    sessions=(MORNING, Session("day", "12:05", "12:30", None, "15:00")),
    special_execution=False,
    widening=FOURFOLD | TWOFOLD,
)

TSE_PRE2019 = replace(
    TSE_2019,
    closing_intervals=1,
    base_outlives_itayose=False,
    quote_freeze=timedelta(minutes=3),
    widening=TWOFOLD,
)

ERAS = {
    "tse-2027": TSE_2027,
    "tse-2025": TSE_2025,
    "tse-2024": TSE_2024,
    "tse-2019": TSE_2019,
    "tse-pre2019": TSE_PRE2019,
}
