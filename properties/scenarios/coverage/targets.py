"""Which situations a campaign can reach, and which it should aim at next."""

import json
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from functools import cache
from itertools import cycle, islice
from pathlib import Path
from random import Random

from itayose.oracle.timeline import TIMELINE, of_its_venue

from .situations import Situation, needs_of

REACHABLE = Path(__file__).with_name("reachable.json")
"""Generated: each situation that a long run reached, with the rulebooks in which it did."""

AIMS_IN_A_SCENARIO = 4
TRIES_AT_A_SITUATION = 3
ALL_TRACKED_AT_FIRST = 200
MAX_TRACKED = 30
"""Scenarios that aim at one situation, in vain."""
SHARE_AIMED = {True: 0.5, False: 0.3}
"""Of scenarios, by whether any situation is still to be tried for."""


@cache
def _listed() -> dict[str, list[Situation]]:
    by_rulebook: dict[str, list[Situation]] = {}
    for name, rulebooks in json.loads(REACHABLE.read_bytes()).items():
        for rulebook in rulebooks:
            by_rulebook.setdefault(rulebook, []).append(tuple(name.split()))
    return by_rulebook


def reachable(rulebook: str, features: Collection[str]) -> list[Situation]:
    """A rulebook that the list does not have yet takes the one before it."""
    line = of_its_venue(rulebook) if rulebook in TIMELINE else (rulebook,)
    known = next(era for era in line[line.index(rulebook) :] if era in _listed())
    declared = set(features)
    return [each for each in _listed()[known] if needs_of(each, rulebook) <= declared]


class Coverage:
    """It goes by what has been generated, never by the clock, so that a seed repeats."""

    def __init__(self, situations: list[Situation], seed: int) -> None:
        self._situations, self._rng = situations, Random(seed)
        self._unreached = set(situations)
        self._to_try = [
            situation
            for _ in range(TRIES_AT_A_SITUATION)
            for situation in self._rng.sample(situations, len(situations))
        ]
        self._scenarios = 0
        self._tracked: Counter[Situation] = Counter()
        self._put_off: list[Situation] = []
        # An order lapses in much the same way each time, so those are not gone over again.
        varied = [situation for situation in situations if situation[-1] != "lapses"] or situations
        varied += [
            situation for situation in situations if situation[0] in ("timers", "across")
        ] * 3
        self._again = cycle(self._rng.sample(varied, len(varied)))

    def next_aims(self) -> list[Situation]:
        """Those not yet reached; and the others in turn, for each can be reached in many ways."""
        self._scenarios += 1
        if not self._situations or self._rng.random() > SHARE_AIMED[bool(self._to_try)]:
            return []
        aims, self._put_off = self._put_off, []
        while self._to_try and len(aims) < AIMS_IN_A_SCENARIO // 2:
            if (situation := self._to_try.pop()) in self._unreached:
                aims.append(situation)
        return aims + list(islice(self._again, AIMS_IN_A_SCENARIO - len(aims)))

    def put_off(self, aims: Sequence[Situation]) -> None:
        """Their scenario ended before it came to them."""
        self._put_off += aims

    def is_worth_tracking(self, aims: list[Situation]) -> bool:
        """Tracking takes time."""
        is_early = self._scenarios <= ALL_TRACKED_AT_FIRST
        self._tracked.update(new := self._unreached.intersection(aims))
        is_hopeful = any(self._tracked[aim] <= MAX_TRACKED for aim in new)
        return bool(self._unreached) and (is_early or is_hopeful)

    def note(self, reached: Iterable[Situation]) -> None:
        self._unreached.difference_update(reached)
