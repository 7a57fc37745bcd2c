"""Choosing the few scenarios that reach most of what a search reached, the most telling first."""

import heapq
from collections.abc import Iterator

from itayose.oracle.messages import QUERIES, Request
from itayose.properties.scenarios import Entry, Scenario
from itayose.protocol.features import features_of, in_order, is_rejection

from .search import Found, Search

WORTH = {"slip": 1.0, "row": 1.0, "turned": 1.5}
WORTH_OF_ANOTHER = 0.25
WORTH_AGAIN = 0.1
"""What is left of a signal's worth each time that a vector or a chosen scenario reaches it."""
COST_OF_A_FEATURE = 0.06
"""For each that its reset calls on, since an engine that lacks one is sent none of it."""


def distilled(search: Search, rulebook: str, size: int) -> Iterator[Entry]:
    """A greedy cover, by worth for each request, of about `size` requests in all."""
    signals, pool = list(search.numbers), search.found
    worth = [WORTH.get(signal[0], WORTH_OF_ANOTHER) for signal in signals]
    reached = set(search.by_vectors)
    for number in reached:
        worth[number] *= WORTH_AGAIN
    costs = [_cost(found, rulebook) for found in pool]

    def rate(index: int) -> float:
        return sum(map(worth.__getitem__, pool[index].signals)) / costs[index]

    queue = sorted((-rate(index), index) for index in range(len(pool)))
    while queue and size > 0:
        _, index = heapq.heappop(queue)
        if queue and rate(index) < -queue[0][0]:
            heapq.heappush(queue, (-rate(index), index))
        elif new := [number for number in pool[index].signals if number not in reached]:
            needed = {step for number in new for step in pool[index].signals[number]}
            scenario = Scenario.of(_trimmed(pool[index], needed, rulebook), rulebook, {})
            rarest = signals[min(new, key=search.times.__getitem__)]
            yield Entry(
                " ".join(filter(None, rarest)), in_order(scenario.features()), scenario.requests
            )
            size -= len(scenario.requests)
            reached.update(new)
            for number in pool[index].signals:
                worth[number] *= WORTH_AGAIN


def _cost(found: Found, rulebook: str) -> float:
    reset = Scenario.of(found.requests[:1], rulebook, {})
    features = features_of(reset.requests[0], reset.answers[0])
    return len(found.requests) * (1 + COST_OF_A_FEATURE * len(features))


def _trimmed(found: Found, needed: set[int], rulebook: str) -> list[Request]:
    """Without the requests that change nothing and reach nothing new. The last query stays."""
    requests, answers = found.requests, Scenario.of(found.requests, rulebook, {}).answers
    needed |= {*[step for step, each in enumerate(requests) if each["op"] == "book"][-1:]}

    def is_idle(step: int) -> bool:
        op, ops_after = requests[step]["op"], [each["op"] for each in requests[step + 1 : step + 2]]
        return op in QUERIES or is_rejection(answers[step]) or [op] == ops_after == ["clock"]

    return [each for step, each in enumerate(requests) if step in needed or not is_idle(step)]
