"""Regression vectors: scenarios chosen because they cover rules and kill seeded faults."""

import heapq
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import cycle, islice, pairwise

from itayose.adapters.engine import Transcript
from itayose.adapters.oracle_engine import as_reply
from itayose.properties.faults import FAULTS, faulty_oracle
from itayose.properties.judging import Judge
from itayose.properties.scenarios import CAMPAIGNS, Bounds, Script, first_change, short_shapes
from itayose.vectors.errors import InputError
from itayose.vectors.features import FEATURES
from itayose.vectors.rules import LEDGER
from itayose.vectors.vector import Vector

MOST_STEPS = 60
BASIC = frozenset(
    {"limit", "market", "ioc", "fok", "cancel", "amend", "book", "session", "auction"}
)
ONE_RICH_IN = 4
"""One vector in so many may use any feature."""
SMALLEST_POOL = 200
DRAWS_PER_CANDIDATE = 10
TRIES_AT_HOME, TRIES_AWAY = 100, 10
"""How many scenarios are tried on a seeded fault of this rulebook, and of another."""
WORTH = {"fault": 30.0, "rule": 10.0, "pair": 1.0}


@dataclass(frozen=True)
class Wish:
    rulebook: str
    count: int
    seed: int
    rules: frozenset[str] = frozenset()
    """Each vector fires one of these."""
    features: frozenset[str] = frozenset()
    """Each vector uses one of these."""
    without: frozenset[str] = frozenset()
    changed_from: str | None = None
    """Each vector goes otherwise under this rulebook."""


@dataclass
class Candidate:
    script: Script
    covers: list[tuple[str, str]] = field(default_factory=list)
    """Faults killed, rules fired, and pairs of rules fired one after the other."""


def generate(wish: Wish) -> list[Vector]:
    """Unless the wish names what to look for, most need only the basic features."""
    every = frozenset(FEATURES) - wish.without - {"integer-ids"}
    is_aimed = bool(wish.rules or wish.features or wish.changed_from)
    is_rich = [is_aimed or number % ONE_RICH_IN == 0 for number in range(1, wish.count + 1)]
    chosen = {
        rich: _chosen(wish, every if rich else every & BASIC, is_rich.count(rich), is_aimed)
        for rich in set(is_rich)
    }
    return [_vector(next(chosen[rich]), wish, n) for n, rich in enumerate(is_rich, 1)]


def _chosen(wish: Wish, allowed: frozenset[str], count: int, is_aimed: bool) -> Iterator[Candidate]:
    size = max(0 if is_aimed else SMALLEST_POOL, count * 5 // 4 + 10)
    draws = max(size, SMALLEST_POOL) * DRAWS_PER_CANDIDATE
    pool = list(islice(_candidates(wish, allowed, draws), size))
    if len(pool) < count:
        raise InputError(
            f"only {len(pool)} scenarios of {wish.rulebook} were found that fit; "
            "ask for fewer, or for other rules, features or rulebooks"
        )
    _note_kills(pool, wish.rulebook)
    return _best_first(pool)


def _candidates(wish: Wish, allowed: frozenset[str], draws: int) -> Iterator[Candidate]:
    streams = {
        campaign.kind: campaign.scripts(
            f"generate {wish.seed}", Bounds(allowed), {}, short_shapes, situations=[]
        )
        for campaign in CAMPAIGNS
        if campaign.rulebook == wish.rulebook and allowed.issuperset(campaign.needs)
    }
    turns = [kind for kind in streams for _ in range(1 if kind == "auction" else 4)]
    for kind in islice(cycle(turns), draws):
        script = next(streams[kind])
        fires = [
            i for i, answer in enumerate(script.answers) if not wish.rules.isdisjoint(answer.rules)
        ]
        if wish.rules and not fires:
            continue
        first = fires[0] if fires else 0
        if wish.changed_from and not (kind == "auction" and fires):
            first = max(first, first_change(script, wish.changed_from) or 0)
        span = slice(first, first + 1) if kind == "auction" else slice(max(MOST_STEPS, first + 5))
        if len(script.requests[span]) < len(script.requests):
            script = Script.of(script.requests[span], script.rulebook, {})
        if wish.changed_from and first_change(script, wish.changed_from) is None:
            continue
        if not wish.features or wish.features & script.features():
            fired = [rule for answer in script.answers for rule in answer.rules[-1:]]
            pairs = dict.fromkeys(("pair", f"{a} {b}") for a, b in pairwise(fired))
            yield Candidate(script, [*(("rule", rule) for rule in script.fired()), *pairs])


def _note_kills(pool: list[Candidate], rulebook: str) -> None:
    for name, fault in FAULTS.items():
        if fault.rulebook[:3] == rulebook[:3] and fault.needs < MOST_STEPS:
            home = fault.rulebook == rulebook
            for candidate in pool[: TRIES_AT_HOME if home else TRIES_AWAY]:
                if _kills(candidate.script, name):
                    candidate.covers.append(("fault", name))
                    break


def _kills(script: Script, fault: str) -> bool:
    oracle = faulty_oracle(fault)
    try:
        expects = [oracle.answer(request).expect for request in script.requests]
    except Exception:  # A fault may well make the oracle's copy crash.
        return True
    if expects == [answer.expect for answer in script.answers]:
        return False
    return (
        Judge(FEATURES)
        .judge_under({}, Transcript(script.requests, [*map(as_reply, expects)]))
        .failed
    )


def _best_first(pool: list[Candidate]) -> Iterator[Candidate]:
    """Greedy cover, in which a thing is worth less each time that it has been covered."""
    times: Counter[tuple[str, str]] = Counter()

    def worth(index: int) -> float:
        return sum(WORTH[thing[0]] / (1 + times[thing]) ** 3 for thing in pool[index].covers)

    queue = sorted((-worth(index), index) for index in range(len(pool)))
    while queue:
        stale, index = heapq.heappop(queue)
        if worth(index) < -stale * 0.9:
            heapq.heappush(queue, (-worth(index), index))
        else:
            times.update(pool[index].covers)
            yield pool[index]


def _vector(candidate: Candidate, wish: Wish, number: int) -> Vector:
    script = candidate.script
    fired = script.fired()
    rules = sorted(fired, key=lambda id: (id not in wish.rules, LEDGER[id].general, fired[id], id))
    kills = [name for kind, name in candidate.covers if kind == "fault"]
    notes = f"Generated with seed {wish.seed}: the expectations are the oracle's."
    if wish.changed_from:
        notes += f" It goes otherwise under {wish.changed_from}."
    if kills:
        notes += f" It catches the seeded faults {', '.join(kills)}."
    id = f"generated-{wish.rulebook}-{wish.seed}-{number:05}"
    return script.as_vector(id, f"Generated scenario {number}", "generated", rules, notes)
