"""Every trade of one Tokyo issue on two days, each of which the oracle must let happen."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from random import Random

from itayose.oracle.prices import Price

from ..measuring import Result
from .book import Book, Trade, at, instrument, side_towards
from .controls import against
from .files import rows_of
from .tokyo import RENEWAL, RULEBOOK, press

BASES = {"20260212": Price(15_580), "20260213": Price(16_130)}
CLOSES = (at("11:30"), at("15:30"))
PAUSE = timedelta(minutes=1)
"""The issue trades so often that a gap this long is taken for a quote."""


@dataclass(frozen=True)
class Tape:
    base: Price
    trades: list[Trade]
    readings: dict[str, str] = field(default_factory=dict)


def tapes() -> Iterator[Result]:
    days = [read(day) for day in BASES]
    real = replay(*days)
    controls = {
        "prices shuffled": replay(*map(shuffled, days)),
        "moves doubled": replay(*map(doubled, days)),
    }
    yield against("trades of two days", real, controls)
    trades = [trade for day in days for trade in day.trades]
    misses = [trade for trade, agrees in zip(trades, real, strict=True) if not agrees]
    yield Result("the misses", "; ".join(f"{p} at {t:%X}" for t, p in misses[:10]) or "none")
    binds = replay(*(replace(day, readings={"minute-boundary": "binds"}) for day in days))
    yield Result("under minute-boundary=binds", f"{sum(binds):,} of {len(binds):,}")
    pauses = [pause for day in days for pause in up_to_each_pause(day)]
    yield against(
        "trades that end a pause",
        [replay(pause)[-1] for pause in pauses],
        {"three minutes earlier": [replay(ended_early(pause))[-1] for pause in pauses]},
    )


def read(day: str) -> Tape:
    rows = rows_of(f"tse-tape-6269-{day}.csv.gz")
    return Tape(BASES[day], [(at(row["time"]), Price(row["price"])) for row in rows])


def replay(*days: Tape) -> list[bool]:
    """Whether the oracle makes each trade. After a miss it starts afresh from that trade."""
    outcomes = []
    for day in days:
        book, last = book_from(day, at("08:00"), day.base), day.base
        for time, price in day.trades:
            traded = trade(book, last, time, price)
            outcomes.append(traded is not None)
            book, last = traded or book_from(day, time, price), price
    return outcomes


def book_from(day: Tape, time: datetime, base: Price) -> Book:
    return Book(RULEBOOK, time, instrument("topix500", base), readings=day.readings)


def trade(book: Book, last: Price, time: datetime, price: Price) -> Book | None:
    """The book after that trade, or None if the oracle does not make it."""
    side = side_towards(price, last)
    if time in CLOSES:
        book.cross(price, side, condition="on-close")
        book.wait_until(time)
    elif time - book.now >= PAUSE:
        if book.now in CLOSES:
            book.wait_until(at("12:05"))
        return press(book, side, price, time, time)
    else:
        book.wait_until(time)
        book.cross(price, side)
    return book if book.take_trades() == [(time, price)] else None


def up_to_each_pause(day: Tape) -> Iterator[Tape]:
    """The tape up to each trade that ends a pause inside a session."""
    for index, (time, _) in enumerate(day.trades[1:], 1):
        before, _ = day.trades[index - 1]
        if time - before >= PAUSE and before not in CLOSES and time not in CLOSES:
            yield replace(day, trades=day.trades[: index + 1])


def ended_early(day: Tape) -> Tape:
    *others, (time, price) = day.trades
    return replace(day, trades=[*others, (time - RENEWAL, price)])


def shuffled(day: Tape) -> Tape:
    others = Random(1).sample(day.trades, len(day.trades))
    trades = [(time, price) for (time, _), (_, price) in zip(day.trades, others, strict=True)]
    return replace(day, trades=trades)


def doubled(day: Tape) -> Tape:
    return replace(day, trades=[(time, 2 * price - day.base) for time, price in day.trades])
