"""Slips: one field of the oracle's state made wrong after one request, to see if that shows.

Reaching a state is not enough. A scenario tests a field only if a later reply turns on it.
"""

from collections.abc import Iterator
from copy import deepcopy
from dataclasses import MISSING, is_dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from itayose.oracle.book import Book, Order
from itayose.oracle.exchange import Oracle
from itayose.properties.scenarios import Piece, Scenario, default_of, pieces_of, records_in

FIXED = {"book", "off_book_orders", "phase", "arrivals", "schedule", "family", "legs", "tick_rule"}
FIXED |= {"now", "calendar", "is_moving", "member", "instrument", "today", "tomorrow"}
"""Fields that the oracle cannot go on without, or that other fields stand for."""
PLACE = ("arrival", "turn")
A_LITTLE_LATER = timedelta(seconds=20)

Values = dict[str, tuple[Any, dict[Piece, Any]]]
"""For each record, by name: the record, and each of its fields' values at one moment."""


class Slip(NamedTuple):
    sort: tuple[str, ...]
    """What it is, in words that hold for any scenario."""
    record: str
    field: str
    value: object


def values_in(oracle: Oracle) -> Values:
    return {
        name: (
            record,
            {
                p: _kept(getattr(record, p.field))
                for p in pieces_of(type(record))
                if p.field not in FIXED
            },
        )
        for name, record in records_in(oracle)
    }


def _kept(value: Any) -> Any:
    return value.copy() if isinstance(value, list | dict | set) else value


def sort_of(value: Any) -> str:
    if value is None or isinstance(value, bool | str):
        return str(value)
    if isinstance(value, dict) and all(isinstance(each, int) for each in value.values()):
        return "/".join(str(min(each, 2)) for each in value.values())
    if isinstance(value, list | dict | set):
        return ("none", "one", "several")[min(len(value), 2)]
    inner = vars(value).values() if is_dataclass(value) else ()
    return "/".join(str(each) for each in inner if each is None or isinstance(each, str))


def kind_of(record: object) -> str:
    if not isinstance(record, Order):
        return " ".join((type(record).__name__, getattr(record, "kind", ""))).strip()
    terms = ["dated"] * bool(record.valid_until) + ["short"] * record.is_short
    return " ".join(filter(None, (record.type, record.condition, *terms, "order")))


def slips_between(before: Values, after: Values, named: str | None) -> Iterator[Slip]:
    """Yield each that could follow a request. `named` is the id that it has."""
    for name, (record, values) in after.items():
        was, is_an_order = before.get(name, (None, {}))[1], isinstance(record, Order)
        kind = "the " * (is_an_order and record.id == named) + kind_of(record)
        for piece, value in values.items():
            field, wrong = piece.field, dict[str, object]()
            if was.get(piece, value) != value:
                wrong["unchanged"] = was[piece]
            elif is_an_order and field in PLACE:
                wrong["latest"] = MISSING
            elif (default := default_of(piece)) is not MISSING and value != default:
                wrong["lost"] = default
            elif value is False and not is_an_order:
                wrong["set"] = True
            if isinstance(value, datetime):
                wrong["later"] = value + A_LITTLE_LATER
            elif isinstance(value, Decimal) and not is_an_order:
                wrong["higher"] = MISSING
            said = "" if field == "stp_account" else sort_of(value)
            for how, other in wrong.items():
                yield Slip((kind, field, said, how), name, field, other)


def shown_by(scenario: Scenario, step: int, slip: Slip) -> int | None:
    """Return the first request whose reply is changed by a slip just after `step`, if any."""
    oracle = Oracle()
    for request in scenario.requests[: step + 1]:
        oracle.answer(request)
    try:
        _make(oracle, slip)
        for index in range(step + 1, len(scenario.requests)):
            answer, right = oracle.answer(scenario.requests[index]), scenario.answers[index]
            if answer.expect != right.expect and right.compared:
                return index
    except Exception:  # A slip can leave it in any state.
        return None
    return None


def _make(oracle: Oracle, slip: Slip) -> None:
    record, value = dict(records_in(oracle))[slip.record], deepcopy(slip.value)
    market = oracle.markets[slip.record.partition(" ")[0].partition(".")[0]]
    if slip.value is MISSING:
        now = getattr(record, slip.field)
        value = market.take_arrival_number() if slip.field in PLACE else market.ticks.above(now)
    object.__setattr__(record, slip.field, value)
    market.book = Book.of(market.book.orders())
