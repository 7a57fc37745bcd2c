"""The narrowest triggers that keep every failing case from being sent.

Every request of a shrunk case is needed for its failure, so leaving out any one of them avoids it.
The best trigger is what some request of every such case has in common, and ordinary requests
seldom have. So it is often the request that does the damage, not the later one that shows it.

A trigger costs the ordinary requests that it would put out of reach, and a little for each of its
conditions. One that spares next to nothing is likely to be an accident of the cases seen so far.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

from itayose.oracle.messages import INTERRUPTIONS
from itayose.properties.scenarios import BASE_BOUNDS, Condition, RequestAttributes, Trigger

Conditions = frozenset[Condition]

SAMPLE = 12_000
"""How many ordinary requests stand for each campaign. The costs below are in these."""
COST_OF_A_TRIGGER = 120
COST_OF_A_CONDITION = {
    "rules": 20.0,
    "effects": 22.0,
    "product": 60.0,
    "rulebook": 60.0,
    "base_from": 130.0,
    "base_below": 130.0,
}
USUAL_COST_OF_A_CONDITION = 30.0
WEIGHT_OF_A_NEAR_MISS = 40
MAX_OPTIONS = 12
MAX_BITS_IN_A_BASE = 27
CAUTION_FOR_AN_ESCAPE = 0.4
FEW_LOTS, PLAIN_PRICE, PLAIN_PRICE_AT_A_VENUE = 8, 128, 2**20


def conditions_of(attributes: RequestAttributes) -> Conditions:
    """A size meets each power of two up to it."""
    sizes = (
        (key, 2**power)
        for key, size in attributes.sizes.items()
        for power in range(key != "decimals", max(size, 0).bit_length())
    )
    # A table's row is a range of prices. With several instruments, the range that holds them all.
    powers = [int(base).bit_length() for base in attributes.bases] or [0]
    bases = [("base_from", 2**power) for power in range(4, min(powers))]
    bases += [("base_below", 2**power) for power in range(max(*powers, 4), MAX_BITS_IN_A_BASE)]
    return frozenset((*attributes.marks, *sizes, *bases))


def _telling(attributes: RequestAttributes, may_roam: bool) -> Conditions:
    """A quantity or a price says something only if shrinking has left it unusual."""
    sizes, generic = attributes.sizes, ("product", "generic") in attributes.marks
    plain = {"lots", *["qty"] * (sizes.get("lots", 0) < FEW_LOTS)}
    if sizes.get("price", 0) < (PLAIN_PRICE if generic else PLAIN_PRICE_AT_A_VENUE):
        plain |= {"price"} if generic else {"price", "decimals"}
    plain |= set(BASE_BOUNDS) if generic or may_roam else set()
    # Over some days a price can reach a table's row from a base price well outside it.
    around = replace(
        attributes, bases=[b for base in attributes.bases for b in (base / 2, base * 2)]
    )
    return frozenset(condition for condition in conditions_of(around) if condition[0] not in plain)


def _tightness(key: str, bound: int) -> float:
    """Of two bounds that spare as much, the looser is the safer."""
    return (
        MAX_BITS_IN_A_BASE - bound.bit_length() if key == "base_below" else bound.bit_length()
    ) / 2


@dataclass(frozen=True)
class _Group:
    """Cases that one trigger covers."""

    cases: tuple[frozenset[Conditions], ...]
    options: tuple[Conditions, ...]
    """Each holds of some request in every case. The cheapest comes first."""


class TriggerInference:
    def __init__(self) -> None:
        self._requests = 0
        self._caution = 1.0
        self._meeting: dict[Condition, int] = {}
        """For each condition, a bit for each ordinary request that meets it."""
        self._groups: list[_Group] = []
        self._pruned: dict[Conditions, tuple[float, Conditions]] = {}

    @property
    def triggers(self) -> list[Trigger]:
        return [Trigger.of(self._prune(group.options[0])[1]) for group in self._groups]

    def add_ordinary(self, requests: Sequence[RequestAttributes]) -> None:
        rows: dict[Condition, bytearray] = {}
        for index, attributes in enumerate(requests):
            for condition in conditions_of(attributes):
                if condition not in rows:
                    rows[condition] = bytearray(len(requests) // 8 + 1)
                rows[condition][index // 8] |= 1 << index % 8
        for condition, row in rows.items():
            bits = int.from_bytes(row, "little") << self._requests
            self._meeting[condition] = self._meeting.get(condition, 0) | bits
        self._requests += len(requests)
        self._pruned.clear()

    def add_near_misses(self, requests: Iterable[RequestAttributes]) -> None:
        """From variations that passed: a condition that rules them out has been shown to matter."""
        self.add_ordinary(
            [attributes for attributes in requests for _ in range(WEIGHT_OF_A_NEAR_MISS)]
        )

    def grow_cautious(self) -> None:
        """A fault has got round the triggers again, so fewer and wider ones are worth more."""
        self._caution += CAUTION_FOR_AN_ESCAPE
        self._pruned.clear()
        self._groups = [_Group(g.cases, self._cheapest(g.options)) for g in self._groups]

    def add_failure(self, requests: Sequence[RequestAttributes], may_roam: bool = False) -> None:
        """With `may_roam`, its prices can be any distance from the base price."""
        # Leaving out a reset loses the whole scenario, so it is the last resort.
        acting = [
            request for request in requests if ("op", "reset") not in request.marks
        ] or requests
        # A fault of recovery must not put any matching out of reach.
        acting = [r for r in acting if any(("op", op) in r.marks for op in INTERRUPTIONS)] or acting
        case = frozenset(_telling(each, may_roam) for each in acting)
        new = _Group((case,), self._cheapest(case))
        for index, group in enumerate(self._groups):
            if self._covers(group, new):
                self._groups[index] = self._joined(group, new)
                return
        self._groups.append(new)
        while self._merge_some():
            pass

    def _merge_some(self) -> bool:
        for one, other in combinations(self._groups, 2):
            merged = self._joined(one, other)
            replaced = [group for group in self._groups if self._covers(merged, group)]
            for group in replaced:
                if group is not one and group is not other:
                    merged = self._joined(merged, group)
            if self._cost(merged) < sum(map(self._cost, replaced)):
                self._groups = [*(g for g in self._groups if g not in replaced), merged]
                return True
        return False

    def _cost(self, group: _Group) -> float:
        return COST_OF_A_TRIGGER * self._caution + self._prune(group.options[0])[0]

    def _cost_of(self, condition: Condition) -> float:
        key, value = condition
        cost = COST_OF_A_CONDITION.get(key, USUAL_COST_OF_A_CONDITION)
        return self._caution * (cost + _tightness(key, value) if isinstance(value, int) else cost)

    def _covers(self, group: _Group, other: _Group) -> bool:
        _, trigger = self._prune(group.options[0])
        return all(any(trigger <= request for request in case) for case in other.cases)

    def _joined(self, one: _Group, other: _Group) -> _Group:
        first = other.cases[0] if len(other.cases) == 1 else other.options
        shared = {ours & theirs for ours in one.options for theirs in first}
        return _Group(one.cases + other.cases, self._cheapest(shared))

    def _cheapest(self, options: Iterable[Conditions]) -> tuple[Conditions, ...]:
        ranked = sorted(
            options, key=lambda option: (self._prune(option)[0], sorted(map(str, option)))
        )
        return tuple(ranked[:MAX_OPTIONS])

    def _prune(self, option: Conditions) -> tuple[float, Conditions]:
        """The conditions that are worth their cost, and what the trigger then costs."""
        if option not in self._pruned:
            kept: list[Condition] = []
            while len(kept) < len(option):
                meeting, rest = self._meeting_all(kept), option.difference(kept)
                cost, _, best = min(
                    (
                        (meeting & self._meeting.get(each, 0)).bit_count() + self._cost_of(each),
                        str(each),
                        each,
                    )
                    for each in rest
                )
                if cost >= meeting.bit_count():
                    break
                kept.append(best)
            for condition in list(kept):
                fewer = [other for other in kept if other != condition]
                kept = fewer if self._total(fewer) <= self._total(kept) else kept
            self._pruned[option] = self._total(kept), frozenset(kept)
        return self._pruned[option]

    def _meeting_all(self, conditions: list[Condition]) -> int:
        meeting = (1 << self._requests) - 1
        for condition in conditions:
            meeting &= self._meeting.get(condition, 0)
        return meeting

    def _total(self, conditions: list[Condition]) -> float:
        return self._meeting_all(conditions).bit_count() + sum(map(self._cost_of, conditions))
