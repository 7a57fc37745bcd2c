"""A trigger: the conditions under which a known fault shows. A request must meet them all."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from difflib import get_close_matches
from functools import cached_property
from typing import get_args

from itayose.oracle.messages import JsonObject, Op
from itayose.oracle.prices import SIDES
from itayose.oracle.rulebooks import RULEBOOKS
from itayose.protocol.errors import printable
from itayose.vectors.rules import LEDGER

from .attributes import EFFECTS, KINDS, SIZES, Mark, RequestAttributes

Condition = tuple[str, str | int]
"""A mark that a request must have, one of `SIZES` with the least that it must be, or one of
`BASE_BOUNDS` with a price."""

BASE_BOUNDS = ("base_from", "base_below")

# fmt: off
VALUES: dict[str, Iterable[str]] = {
    "rulebook": RULEBOOKS,
    "op": get_args(Op)[1:],
    "type": ("limit", "market", "market-to-limit", "stop"),
    "condition": ("none", "ioc", "fok", "on-open", "on-close", "funari"),
    "side": SIDES,
    "phase": ("pre-open", "continuous", "pre-close", "halted", "closed"),
    "rules": LEDGER,
    "effects": EFFECTS,
}
# fmt: on


class BadTrigger(ValueError):
    pass


@dataclass(frozen=True)
class Trigger:
    marks: frozenset[Mark] = frozenset()
    alternatives: tuple[frozenset[Mark], ...] = ()
    """A request must have one mark of each."""
    at_least: Mapping[str, int] = field(default_factory=dict)
    base_from: int = 0
    base_below: int | None = None

    @staticmethod
    def of(conditions: Iterable[Condition]) -> "Trigger":
        listed = sorted(
            conditions,
            key=lambda condition: (condition[0], isinstance(condition[1], str), condition[1]),
        )
        sizes = {key: value for key, value in listed if isinstance(value, int)}
        marks = [(key, value) for key, value in listed if isinstance(value, str)]
        base_from = sizes.pop("base_from", 0)
        below = [value for key, value in listed if key == "base_below" and isinstance(value, int)]
        sizes.pop("base_below", None)
        return Trigger(frozenset(marks), (), sizes, base_from, min(below, default=None))

    def is_met_by(self, attributes: RequestAttributes) -> bool:
        return (
            self.marks <= attributes.marks
            and all(not marks.isdisjoint(attributes.marks) for marks in self.alternatives)
            and all(attributes.sizes.get(key, 0) >= least for key, least in self.at_least.items())
            and (not (self.base_from or self.base_below) or any(map(self._holds, attributes.bases)))
        )

    @cached_property
    def rules(self) -> frozenset[str]:
        return frozenset(value for key, value in self.marks if key == "rules")

    def _holds(self, base: Decimal) -> bool:
        return self.base_from <= base and (self.base_below is None or base < self.base_below)

    def includes(self, other: "Trigger") -> bool:
        """Whether it is met by all that meets the other. False where that is hard to tell."""
        ends = other.base_from, (other.base_below or 10**15) - 1
        marks = set(other.marks)
        return all(
            self.is_met_by(RequestAttributes(marks, dict(other.at_least), [Decimal(end)]))
            for end in ends
        )

    def to_json(self) -> JsonObject:
        stated: JsonObject = {}
        for key in (*KINDS, "rules", "effects"):
            marks = self.marks.union(*self.alternatives)
            if values := sorted(value for each, value in marks if each == key):
                stated[key] = values[0] if key in KINDS and len(values) == 1 else values
        numbers = {
            "at_least": dict(self.at_least),
            "base_from": self.base_from,
            "base_below": self.base_below,
        }
        return stated | {key: value for key, value in numbers.items() if value}

    @staticmethod
    def from_json(stated: JsonObject) -> "Trigger":
        marks: set[Mark] = set()
        alternatives, sizes = [], stated.get("at_least", {})
        for key, value in stated.items():
            _check_name("key", key, (*KINDS, "rules", "effects", "at_least", *BASE_BOUNDS))
            if key in BASE_BOUNDS and (type(value) is not int or value < 1):
                raise BadTrigger(f"'{key}' must be a whole number above zero")
            if key in ("at_least", *BASE_BOUNDS):
                continue
            values = value if isinstance(value, list) else [value]
            if not values or not all(isinstance(value, str) for value in values):
                raise BadTrigger(f"'{key}' must be a string, or a list of one or more")
            for each in values if key in VALUES else ():
                _check_name(f"value of '{key}'", each, VALUES[key])
            if key in KINDS and len(set(values)) > 1:
                alternatives.append(frozenset((key, value) for value in values))
            else:
                marks.update((key, value) for value in values)
        if not isinstance(sizes, dict) or any(type(size) is not int for size in sizes.values()):
            raise BadTrigger("'at_least' must map sizes to whole numbers")
        for key in sizes:
            _check_name("size", key, SIZES)
        return Trigger(
            frozenset(marks),
            tuple(alternatives),
            sizes,
            stated.get("base_from", 0),
            stated.get("base_below"),
        )

    def __str__(self) -> str:
        stated = self.to_json()
        terms = [
            f"{key} {value if isinstance(value, str) else ' or '.join(value)}"
            for key, value in stated.items()
            if key in KINDS
        ]
        terms += [f"a base price of {self.base_from:,} or more"] * bool(self.base_from)
        terms += [f"a base price below {self.base_below:,}"] if self.base_below else []
        deeds = [f"applies {rule}" for rule in stated.get("rules", ())]
        deeds += [EFFECTS[effect] for effect in stated.get("effects", ())]
        deeds += [
            f"has {SIZES[key]} of {least:,} or more"
            if key in ("qty", "price")
            else f"has {least:,} or more {SIZES[key]}"
            for key, least in self.at_least.items()
        ]
        with_terms = f" with {', '.join(terms)}" if terms else ""
        return f"any request{with_terms}" + (f" that {', and '.join(deeds)}" if deeds else "")


def _check_name(what: str, name: str, known: Iterable[str]) -> None:
    if name not in known:
        near = get_close_matches(name[:80], list(known), n=1)
        hint = f"did you mean '{near[0]}'?" if near else f"there are {', '.join(known)}"
        raise BadTrigger(f"'{printable(name, 80)}' is no {what}; {printable(hint)}")
