"""The search for readings under which every reply of a stream is right."""

import heapq
from collections.abc import Callable, Iterable
from itertools import count

from .checked_run import Exchange, Judgement
from .oracle_pass import Remit, judge_once
from .readings import Allowed, Choices


def explain(
    stream: Callable[[], Iterable[Exchange]],
    allowed: Allowed,
    remit: Remit,
    most_tries: int,
) -> Judgement:
    """Search for readings under which every reply is right; failing that, the best try.

    Only a reading that was consulted before a mismatch can have caused it, so each failed try
    branches on those alone: keep the first few as they were, and change the next.
    """
    likeliest = {key: readings[0] for key, readings in allowed.items()}
    order = count()
    queue: list[tuple[int, int, Choices, Choices]] = [(0, 0, {}, likeliest)]
    best: Judgement | None = None
    for _ in range(most_tries):
        _, _, fixed, choices = heapq.heappop(queue)
        tried = judge_once(stream, choices, remit)
        if tried.mismatch is None:
            return tried
        if best is None or (best.mismatch and tried.mismatch.index > best.mismatch.index):
            best = tried
        kept = dict(fixed)
        for key, taken in tried.consulted.items():
            if key not in fixed:
                for other in allowed[key]:
                    if other != taken:
                        change = {key: other}
                        entry = (
                            -tried.mismatch.index,
                            -next(order),
                            kept | change,
                            {**choices, **change},
                        )
                        heapq.heappush(queue, entry)
                kept[key] = taken
        if not queue:
            return best
    assert best is not None
    best.conclusive = False
    return best
