"""A rulebook's hours, tables and products in words, so that two can be compared."""

from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from datetime import timedelta
from decimal import Decimal
from types import FunctionType

from itayose.oracle.ose.terms import Formula
from itayose.oracle.prices import Ticks, in_words
from itayose.oracle.rulebooks import RULEBOOKS
from itayose.oracle.schedule import Session

ABSENT = "none"
NOT_THE_EXCHANGES = ("listed", "rule")


def changed_terms(before: str, after: str) -> Iterator[tuple[str, str, str]]:
    """Each that differs: its name, and what it is in each. A product that only one has is named
    once, without its terms."""
    yield from _changes("", RULEBOOKS[before].era, RULEBOOKS[after].era)


def _changes(name: str, old: object, new: object) -> Iterator[tuple[str, str, str]]:
    old_parts, new_parts = _parts(old), _parts(new)
    if old_parts is None or new_parts is None:
        if old != new:
            yield name, _in_words(old), _in_words(new)
        return
    for key in old_parts | new_parts:
        yield from _changes(
            f"{name} {key}".strip().removeprefix("products "),
            old_parts.get(key),
            new_parts.get(key),
        )


def _parts(value: object) -> dict[str, object] | None:
    if isinstance(value, dict):
        return {k if isinstance(k, str) else " ".join(k): item for k, item in value.items()}
    if is_dataclass(value) and not isinstance(value, Ticks | Formula):
        names = (field.name for field in fields(value) if field.name not in NOT_THE_EXCHANGES)
        return {name.replace("_", " "): getattr(value, name) for name in names}
    return None


def _in_words(value: object) -> str:
    match value:
        case None:
            return ABSENT
        case bool():
            return "yes" if value else "no"
        case Formula():
            return value.words
        case Ticks():
            return in_words(value.table, "to")
        case Session():
            return "/".join(filter(None, (value.orders, value.open, value.pre_close, value.close)))
        case timedelta():
            return f"{value.total_seconds():g} s"
        case tuple():
            return ", ".join(map(_in_words, value)) or ABSENT
        case str() | int() | Decimal():
            return str(value)
        case FunctionType():
            return value.__name__.replace("_", " ")
        case _:
            return "yes"
