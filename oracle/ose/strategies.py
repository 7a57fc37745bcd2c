"""Strategy trades, as far as the text fixes them (OSE-MERGER 1(8), annex III.4(5))."""

from dataclasses import replace
from decimal import Decimal

from ..book import Order
from ..constants import NOT_KNOWN
from ..open_points import osaka
from ..prices import Ticks
from ..schedule import Schedule
from ..trace import Trace
from . import undefined
from .contract import Contract, Leg

MAX_LEGS = 4


def calendar_legs(near: Contract, far: Contract) -> tuple[Leg, ...]:
    """A spread's legs. Its buyer buys an index's far month, or a JGB's near month (1(8)a)."""
    if buys_the_near_month(near):
        return (Leg(near, "buy"), Leg(far, "sell"))
    return (Leg(near, "sell"), Leg(far, "buy"))


def buys_the_near_month(leg: Contract) -> bool:
    if leg.product.is_commodity or leg.product.underlying == "tona":
        return leg.readings[osaka.SPREAD_DIRECTION] == "near"
    return leg.product.is_bond


def refuse_legs(legs: tuple[Leg, ...], is_calendar: bool, trace: Trace) -> str | None:
    """Check a new strategy's legs (1(8)b).

    A calendar spread joins two months of one future. Any other strategy joins two to four options
    on one underlying, and never a future.
    """
    contracts = [leg.contract for leg in legs]
    kinds = {contract.product.kind for contract in contracts}
    if is_calendar:
        undefined.check_spread_products(contracts)
        allowed = kinds in ({"future"}, {"mini"}, {"micro"})
    else:
        allowed = kinds == {"option"} and 2 <= len(legs) <= MAX_LEGS
    distinct = len(set(contracts)) == len(contracts)
    one_underlying = all(contract in contracts[0].family for contract in contracts)
    spreads_only = any(contract.era.has_option_strategies is NOT_KNOWN for contract in contracts)
    if allowed and not is_calendar and contracts[0].era.has_option_strategies is False:
        allowed = contracts[0].readings[osaka.OPTION_STRATEGIES] == "accepted"
    rule = "ose.calendar-spread" if is_calendar or spreads_only else "ose.option-strategy"
    if trace.check(rule, not (allowed and distinct and one_underlying)):
        return rule
    undefined.check_new_strategy(contracts, is_calendar)
    trace.cite(rule)
    return None


def refuse_order(strategy: Contract, order: Order) -> str | None:
    """Refuse a spread's order in pre-closing, and at first before the open too (OSE-SPREADS)."""
    if not undefined.check_strategy_order(strategy, order) and strategy.phase != "continuous":
        is_closed = strategy.phase == "pre-close" or not strategy.era.spreads_have_an_opening
        if rule := strategy.trace.refusal("ose.spread-hours", is_closed):
            return rule
        strategy.trace.cite("ose.spread-hours")
    undefined.check_strategy_price(strategy, order)
    return None


def listed_tick(leg: Contract) -> Decimal | None:
    listed = leg.era.spread_ticks.get((leg.product.underlying, leg.product.kind))
    return None if listed is None else Decimal(listed)


def new_strategy(symbol: str, legs: tuple[Leg, ...], tick: Decimal | None) -> Contract:
    """Open a strategy's own book, on its legs' hours. No limit or DCB is applied to it."""
    first = legs[0].contract
    if tick is None and first.product.underlying != "jgb20":
        first.trace.require_feature("product-terms")
    tick = tick or listed_tick(first)
    if tick is None:
        first.trace.missing_term(symbol, "tick")
        tick = first.ticks.smallest
    product = replace(
        first.product, kind="strategy", limit=None, dcb=None, dcb_opening=None, dcb_closing=None,
        dcb_reference_kind="last", has_no_cancel_minutes=False, jnet=None,
    )  # fmt: skip
    strategy = Contract(
        symbol=symbol,
        lot=1,
        ticks=Ticks.of(tick),
        tick_rule="ose.tick",
        context=first.context,
        era=first.era,
        product=product,
        schedule=Schedule(first.schedule.timetable, first.clock.now),
        phase=first.schedule.last.phase,
        bases=first.bases,
        dcb_reference=first.dcb_reference,
        family=first.family,
        legs=legs,
    )
    first.family.append(strategy)
    return strategy


def report_legs(contract: Contract, trades: list[tuple[str, str, int]]) -> None:
    """Report each unit of a strategy's trades as one of every leg. The text gives no leg prices."""
    for leg in contract.legs:
        contract.trace.cite("ose.strategy-legs")
        for buyer, seller, qty in trades:
            buy, sell = (buyer, seller) if leg.side == "buy" else (seller, buyer)
            contract.trace.emit(
                {
                    "event": "leg",
                    "symbol": leg.contract.symbol,
                    "qty": qty,
                    "buy": buy,
                    "sell": sell,
                }
            )
