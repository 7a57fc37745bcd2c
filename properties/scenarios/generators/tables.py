"""`terms` requests on both sides of every row of a rulebook's tick and limit tables."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from decimal import Decimal
from typing import Any

from itayose.oracle.messages import Instrument, without
from itayose.oracle.ose import eras as osaka
from itayose.oracle.prices import Price, Ticks, format_price, look_up
from itayose.oracle.tse import eras as tokyo

from ..choices.random_source import SeededSource
from ..choices.swarm import PLAINEST
from ..constraints.send_constraints import SendConstraints
from ..scenario import Scenario
from .base import Generator, MoveEnds, ScenarioEnds
from .osaka.instruments import instruments_by_row, products_for
from .tokyo.instruments import BY_TABLE, LOTS


def every_row(rulebook: str, constraints: SendConstraints, readings: Mapping[str, str]) -> Scenario:
    """Return a scenario that is the same each time."""
    scenario = Scenario(rulebook, readings)
    gen = Generator[Any](scenario, PLAINEST, SeededSource(0), constraints)
    asked = _tokyo(tokyo.ERAS[rulebook]) if rulebook in tokyo.ERAS else _osaka(gen, rulebook)
    with suppress(MoveEnds):
        for instrument, price in asked:
            with suppress(ScenarioEnds):
                gen.send(
                    {
                        "op": "terms",
                        "rulebook": rulebook,
                        "instrument": without(instrument, "symbol"),
                        "price": format_price(price),
                    }
                )
    return scenario


def _either_side(ticks: Ticks, bound: Price) -> tuple[Price, ...]:
    return ticks.below(bound), bound, ticks.above(bound)


def _tokyo(era: tokyo.Era) -> Iterator[tuple[Instrument, Price]]:
    by_product: list[Instrument] = [
        {"product": product, "reference_price": "", "lot": lot}
        for product in era.ticks
        for lot in dict.fromkeys(LOTS[product][-1:] + LOTS[product][:1])
    ]
    for kind in by_product or BY_TABLE:
        ticks = era.ticks_of(kind)
        rows = [bound for bound, _ in (*ticks.table[:-1], *era.daily_limits[:-1])]
        bases = {base for bound in rows for base in _either_side(ticks, bound)}
        # From these a limit lands in the next row of ticks, and must be rounded.
        for bound, _ in ticks.table[:-1]:
            width = look_up(era.daily_limits, ticks.below(bound))
            bases |= {ticks.above(ticks.floor(max(bound - width, ticks.smallest)))}
        for base in sorted({Decimal(20), *bases}):
            if base >= 1:
                yield kind | {"reference_price": format_price(base)}, base


def _osaka(gen: Generator[Any], rulebook: str) -> Iterator[tuple[Instrument, Price]]:
    era = osaka.ERAS[rulebook]
    for name in products_for(gen, era):
        instruments = instruments_by_row(gen, era, name)
        for instrument in instruments:
            yield instrument, Decimal(instrument["reference_price"])
        ticks = era.ticks_of(instruments[0])
        for bound, _ in ticks.table[:-1]:
            yield from ((instruments[0], price) for price in _either_side(ticks, bound))
