"""Tokyo instruments for scenarios, mostly priced at the edge of some table's row."""

from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any

from itayose.oracle.clock import DAY
from itayose.oracle.messages import Instrument, NewListing
from itayose.oracle.prices import SIDES, Price, Ticks, format_price, look_up
from itayose.oracle.tse.eras import Era
from itayose.oracle.tse.tables import TOPIX500_TICKS
from itayose.oracle.tse.timetable import EARLIEST_CLOSE

from ..base import Generator, MoveEnds

LOTS = {"stock": (100, 100, 1), "topix500": (100,), "etf": (1, 1, 10, 100), "reit": (1,)}
# Each table, with the products and lots that TSE-2027 gives it to.
BY_TABLE: tuple[Instrument, ...] = (
    {"product": "stock", "lot": 100, "tick_table": "A", "reference_price": ""},
    {"product": "stock", "lot": 100, "tick_table": "B", "reference_price": ""},
    {"product": "stock", "lot": 100, "tick_table": "C", "reference_price": ""},
    {"product": "etf", "lot": 10, "tick_table": "A", "reference_price": ""},
    {"product": "etf", "lot": 1, "tick_table": "O", "reference_price": ""},
    {"product": "reit", "lot": 1, "tick_table": "O", "reference_price": ""},
)
MAX_DRAWS = 40
FIRST_MONDAY_OF_THE_RANDOM_CLOSE = date(2027, 10, 18)


def some_product(gen: Generator[Any], era: Era, symbol: str) -> Instrument:
    """Choose a product that the engine lists, with no base price yet."""
    for _ in range(MAX_DRAWS):
        if gen.constraints.scope.lists((instrument := _any_product(gen, era, symbol))["product"]):
            return instrument
    raise MoveEnds


def _any_product(gen: Generator[Any], era: Era, symbol: str) -> Instrument:
    if era.tick_tables:
        kinds = BY_TABLE[:-1] if "pinned-days" in gen.settings else BY_TABLE
        return {"symbol": symbol, **gen.pick((*BY_TABLE[:3], *kinds))}
    product = gen.pick(["stock", *era.ticks, *era.one_unit_ticks, *era.one_unit_ticks])
    product = "stock" if "listing" in gen.settings else product
    lot = gen.pick(LOTS[product])
    if "pinned-days" in gen.settings and (product != "etf" or gen.chance(0.3)):
        # With a lot of one it could be a fund in disguise, whose limits widen otherwise.
        product, lot = "stock", 100
    return {"symbol": symbol, "product": product, "reference_price": "", "lot": lot}


def some_instrument(
    gen: Generator[Any], era: Era, symbol: str, ex_date: date, on_any_row: bool = False
) -> Instrument:
    instrument = some_product(gen, era, symbol)
    ticks = era.ticks_of(instrument)
    base = Decimal(gen.pick((100, 120, 150, 500, 1000)))
    if on_any_row:
        # Another product's rows too, since an engine may take one table for another.
        rows = gen.pick((ticks, ticks, TOPIX500_TICKS)).table[:-1]
        base = ticks.below(ticks.below(gen.pick(rows[:3] if gen.chance(0.5) else rows)[0]))
    elif gen.chance(0.55):
        table = gen.pick((ticks.table, era.daily_limits, era.renewal_intervals))[:-1]
        base = gen.pick(table if gen.swarm.extreme else table[:8])[0]
        for _ in range(gen.pick((0, 1, 1, 3, 12))):
            base = ticks.below(base)
    elif instrument["product"] == "stock" and gen.chance(0.1):
        base = Decimal(gen.between(8, 40))
    instrument["reference_price"] = format_price(base)
    if gen.swarm.extras or {"listing", "ex-date"} & {*gen.settings}:
        _add_extras(gen, instrument, ticks, look_up(era.daily_limits, base), ex_date)
    return instrument


def _add_extras(
    gen: Generator[Any], instrument: Instrument, ticks: Ticks, width: Price, ex_date: date
) -> None:
    features, base = gen.features, Decimal(instrument["reference_price"])
    is_share = instrument["product"] in ("stock", "topix500")
    lists = 1 if "listing" in gen.settings else 0.05 if gen.settings else 0.25
    pays = 0.8 if "ex-date" in gen.settings else 0.35
    if "new-listing" in features and is_share and base >= 100 and gen.chance(lists):
        step = format_price(Ticks.of(ticks.size(base)).ceiling(base / 20))
        seconds = gen.pick((60, 600))
        listings: list[NewListing] = [
            {},
            {"step": step, "renewal_seconds": seconds},
            {"step": step},
        ]
        instrument["new_listing"] = gen.pick(listings)
        return
    if "announced-limits" in features and is_share and gen.chance(0.15):
        if gen.pick(SIDES) == "buy":
            instrument["lower_limit"] = "1"
        else:
            instrument["upper_limit"] = format_price(ticks.ceiling(base + width * gen.pick((2, 4))))
    if "multi-day" not in features or base < 100:
        return
    # On one day or on two, and now and then both on the same.
    days = [ex_date, ex_date, ex_date + DAY]
    if "ex-rights" in features and gen.chance(pays / 2):
        adjusted = ticks.floor(base * Decimal(gen.pick(("0.5", "0.9", "2"))))
        instrument["ex_rights"] = [
            {"ex_date": gen.pick(days).isoformat(), "base_price": format_price(adjusted)}
        ]
    if "dividend" in features and gen.chance(pays):
        part_of_a_tick = ticks.size(base) * gen.pick((0, 0, 0, 0, 2, 5, 8)) / 10
        instrument["dividends"] = [
            {
                "ex_date": day.isoformat(),
                "amount": format_price(ticks.size(base) * gen.between(1, 9) + part_of_a_tick),
            }
            for day in sorted(set(gen.rng.sample(days, gen.between(1, 2))))
        ]


def some_closing_times(gen: Generator[Any], days: list[date]) -> list[str]:
    """The ends of the window may not be drawn, and one time may serve every issue."""
    drawn = (
        datetime.combine(day, EARLIEST_CLOSE) + timedelta(seconds=gen.between(1, 29))
        for day in days
    )
    return [moment.isoformat() for moment in drawn]
