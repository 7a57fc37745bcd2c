"""The terms that make up a product, and the few kinds of price limit and DCB band."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import timedelta
from decimal import Decimal
from typing import Generic, ParamSpec, TypeVar

from ..constants import Constant, Unknown
from ..open_points import osaka
from ..prices import ANY_PRICE, Band, Price, Rows, Ticks, in_words, look_up
from ..readings import Readings
from ..schedule import Session

P = ParamSpec("P")
R = TypeVar("R")


@dataclass(frozen=True)
class Bases:
    """The figures that a contract's widths are worked out from."""

    base: Price
    """The day's base price."""
    limit_base: Price | None
    underlying: Price | None
    theoretical: Price | None


@dataclass(frozen=True)
class Formula(Generic[P, R]):
    """A function that can be printed, and that equals another which reads the same."""

    words: str
    function: Callable[P, R] = field(compare=False)

    def __call__(self, *arguments: P.args, **named: P.kwargs) -> R:
        return self.function(*arguments, **named)


LimitWidth = Formula[[Bases, int], Decimal | None]
"""The width after so many widenings; None if the limit does not widen that often."""

DcbBand = Formula[[Price, Ticks, Bases, Readings], Band]
"""The band around a reference price."""


def stages(*widths: Decimal | int, then_by: Decimal | None = None) -> LimitWidth:
    """Fixed widths, and with `then_by`, that much more each time without end."""

    def width(bases: Bases, stage: int) -> Decimal | None:
        if stage < len(widths):
            return Decimal(widths[stage])
        return None if then_by is None else widths[-1] + then_by * (stage - len(widths) + 1)

    endless = f", then {then_by} more each time" if then_by else ""
    return Formula(", ".join(map(str, widths)) + endless, width)


def rounded_down(width: Decimal, unit: str | None) -> Decimal:
    return width - width % Decimal(unit) if unit else width


def percent_of_limit_base(*percents: Decimal | int, unit: str | None = None) -> LimitWidth:
    """Widths that are percentages, each rounded down to a multiple of `unit` (OSE-LIMITS)."""
    by_stage = stages(*percents)

    def width(bases: Bases, stage: int) -> Decimal | None:
        percent = by_stage(bases, stage)
        return percent and rounded_down((bases.limit_base or bases.base) * percent / 100, unit)

    rounding = f", rounded down to {unit}" if unit else ""
    return Formula(f"{by_stage.words}%{rounding}", width)


def percent_by_premium(table: Rows, unit: str) -> LimitWidth:
    """An option's widths: a percentage by its price, and a rounded 3% more at each widening."""

    def width(bases: Bases, stage: int) -> Decimal | None:
        one_percent = (bases.limit_base or bases.base) / 100
        normal = rounded_down(one_percent * look_up(table, bases.base), unit)
        step = rounded_down(one_percent * 3, unit)
        return stages(normal, normal + step, normal + 2 * step)(bases, stage)

    return Formula(f"percent by base price: {in_words(table, 'below')}; then 3 more, twice", width)


def quarter_of_underlying() -> LimitWidth:
    def width(bases: Bases, stage: int) -> Decimal | None:
        price = underlying_price(bases)
        return price / 4 if price and stage == 0 else None

    return Formula("25% of the underlying's price", width)


def underlying_price(bases: Bases) -> Price | None:
    return bases.underlying or bases.limit_base


def plus_minus(width: Decimal | int | str) -> DcbBand:
    def band(reference: Price, ticks: Ticks, bases: Bases, readings: Readings) -> Band:
        return ticks.inside(reference - Decimal(width), reference + Decimal(width))

    return Formula(str(width), band)


def plus_minus_percent(percent: str) -> DcbBand:
    def band(reference: Price, ticks: Ticks, bases: Bases, readings: Readings) -> Band:
        return plus_minus(reference * Decimal(percent) / 100)(reference, ticks, bases, readings)

    return Formula(f"{percent}%", band)


def by_reference(table: Rows) -> DcbBand:
    def band(reference: Price, ticks: Ticks, bases: Bases, readings: Readings) -> Band:
        return plus_minus(look_up(table, reference))(reference, ticks, bases, readings)

    return Formula(f"by the reference price: {in_words(table, 'below')}", band)


def by_underlying(table: Rows) -> DcbBand:
    def band(reference: Price, ticks: Ticks, bases: Bases, readings: Readings) -> Band:
        price = underlying_price(bases)
        if price is None:
            return ANY_PRICE
        return plus_minus(look_up(table, price))(reference, ticks, bases, readings)

    return Formula(f"by the underlying's price: {in_words(table, 'below')}", band)


def so_many_ticks(count: int) -> DcbBand:
    def band(reference: Price, ticks: Ticks, bases: Bases, readings: Readings) -> Band:
        low, high = ticks.ceiling(reference), ticks.floor(reference)
        for _ in range(count):
            low, high = ticks.below(low), ticks.above(high)
        by_size = plus_minus(count * ticks.size(reference))(reference, ticks, bases, readings)
        return osaka.DCB_TICKS.choose(
            readings, {"real": ticks.inside(low, high), "reference-size": by_size}
        )

    return Formula(f"{count} ticks", band)


@dataclass(frozen=True)
class JNet:
    """A product's terms for trades away from the auction (OSE-MERGER 1(9))."""

    hours: tuple[tuple[str, str], ...]
    percent: Decimal | None
    """None where the range is not known, and the hours are not certain."""
    of_underlying: bool = False
    """Whether the percentage is of the underlying's price, and not the contract's own base."""
    around_theoretical: bool = False
    """Whether the range is centred on the theoretical price, and not the DCB reference."""
    tick: Decimal | None = None
    """None where the text does not give it."""
    least_qty: int = 1
    has_a_night: bool = True
    """False if its evening ends at 19:00."""


@dataclass(frozen=True, kw_only=True)
class Product(Constant):
    underlying: str
    kind: str
    """`future`, `mini`, `micro`, `option` or `strategy`."""
    sessions: tuple[Session, ...]
    ticks: Ticks | None
    odd_unit_ticks: Ticks | None = None
    """For an option on a security whose trading unit is odd."""
    limit: LimitWidth | None
    dcb: DcbBand | None
    dcb_opening: DcbBand | None = None
    dcb_closing: DcbBand | None = None
    """None where it is the same as in Zaraba."""
    dcb_reference_kind: str = "last"
    max_spread: Decimal | None = None
    """The widest quotes that give a midpoint. OSE's own figure is not known."""
    dcb_halt: timedelta
    takes_market_orders: bool = True
    is_bond: bool = False
    """A JGB product, or one that keeps their hours and holidays."""
    is_commodity: bool = False
    has_no_cancel_minutes: bool | Unknown = False
    has_known_spreads: bool = True
    """Whether it is known if it has calendar spreads, and which leg their buyer buys."""
    implied: bool = True
    """Whether strategies may, for all the text says, match against orders in their legs."""
    jnet: JNet | None = None
    """None where its terms are not known."""
    has_jnet: bool = True
    given: tuple[str, ...] = ()
    """Instrument fields for terms that no source fixes. The suite always sends these."""
    listed: tuple[str, ...] = ()
    """Fields for terms that OSE's pages fix. The suite sends these without `product-terms`."""
    also_listed: tuple[str, ...] = ()
    """The same, for `more-product-terms`. What one feature asks an engine to know cannot grow."""
    has_ceased: bool = False
