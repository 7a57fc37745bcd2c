"""Shrinking concrete requests: try smaller and plainer ones for as long as any still fails."""

from collections.abc import Callable, Iterator

from itayose.protocol.jsontext import compact
from itayose.protocol.progress import tell
from itayose.vectors.vector import size_of

from . import moved_prices
from . import shrink_passes as shrink_passes
from .shrink_passes import Requests

Check = Callable[[Requests], Requests | None]
"""Returns the requests as far as the one that fails, or None if they do not fail as wanted."""

SMALL = 40
"""Above this many requests, only whole chunks are worth trying to remove."""


MAX_WORK = 300_000
"""In requests tried. It is never a time, so that a slow engine gets as small a case."""
WORK_OF_AN_ATTEMPT = 20


class _OutOfWork(Exception):
    pass


class Shrinker:
    def __init__(self, requests: Requests, check: Check) -> None:
        self.best = requests
        self._check = check
        self._work = 0
        self._length_at_half_way = shrink_passes.length(requests)
        self.was_cut_short = False
        """Whether it was still getting smaller when the work ran out."""
        self._tried: set[int] = set()

    def shrink(self, integer_ids: bool = False) -> Requests:
        """With `integer_ids`, the case ends with the very ids that the engine is sent."""
        try:
            if any(request["op"] == "terms" for request in self.best):
                # Each stands alone, and is as plain as it can be.
                self._attempt(self.best[-1:])
                self._remove_chunks()
                return self.best
            self._until_stuck()
            for candidate in shrink_passes.renamings(self.best, integer_ids):
                if candidate == self.best or self._attempt(candidate):
                    break
        except _OutOfWork:
            left = shrink_passes.length(self.best)
            self.was_cut_short = left <= 4 * SMALL or left < 0.9 * self._length_at_half_way
        return self.best

    def charge(self, work: int) -> None:
        if self._work < MAX_WORK / 2:
            self._length_at_half_way = shrink_passes.length(self.best)
        self._work += work

    def _until_stuck(self) -> None:
        self._each(shrink_passes.snapshots)
        self._each(shrink_passes.wholesale_removals)
        self._each(shrink_passes.smaller_sweeps)
        before = None
        while before != self.best:
            before = self.best
            self._remove_chunks()
            self._each(shrink_passes.snapshots)
            self._each(shrink_passes.plainer_numbers)
            if len(shrink_passes.orders_in(self.best)) > SMALL:
                if len(shrink_passes.orders_in(self.best)) > 0.95 * len(
                    shrink_passes.orders_in(before)
                ):
                    return
            else:
                self._each(shrink_passes.plainer_requests)
                if before == self.best:
                    self._each(shrink_passes.shortcuts)
                    self._each(shrink_passes.paired_changes)
                if before == self.best:
                    self._each(moved_prices.removals)

    def _attempt(self, candidate: Requests) -> bool:
        if self._work > MAX_WORK:
            raise _OutOfWork
        key = hash(compact(candidate))
        if candidate == self.best or key in self._tried:
            return False
        self._tried.add(key)
        tell(f"shrinking a failure: {len(self.best):,} requests")
        self.charge(WORK_OF_AN_ATTEMPT + size_of(candidate))
        failing = self._check(candidate)
        if failing is not None:
            self.best = failing
        return failing is not None

    def _each(self, candidates: Callable[[Requests], Iterator[Requests]]) -> None:
        while any(map(self._attempt, candidates(self.best))):
            pass

    def _remove_chunks(self) -> None:
        size = max(shrink_passes.length(self.best) // 2, 1)
        while True:
            end = shrink_passes.length(self.best)
            misses = 0
            while end > 0:
                start = max(end - size, 0)
                misses = (
                    0
                    if self._attempt(shrink_passes.leaving_out(self.best, start, end))
                    else misses + 1
                )
                end = min(start, shrink_passes.length(self.best))
                # In a case that needs its size, every removal fails alike.
                if misses >= 12 and shrink_passes.length(self.best) > 4 * SMALL:
                    break
            if size == 1:
                return
            size = (size + 1) // 2 if size > 2 else 1
