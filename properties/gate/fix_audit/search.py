"""Following a symbol to its end, and searching for a guess that explains each difference."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import islice, takewhile

from itayose.adapters.fix.logs.steps import History
from itayose.adapters.interrupts import check_for_interrupt
from itayose.properties.judging import Allowed

from .follower import INSTANT, Differs, Follower, Guess, Unfixed

STEPS_BETWEEN_CHECKPOINTS = 400
MAX_CHECKPOINTS = 8
RECENT_TIMERS, MAX_PLACES_FOR_A_TIMER, RECENT_STEPS, RECENT_GUESSES = 6, 12, 3, 3
RECENT_BURSTS, STEPS_IN_BURSTS = 6, 60


@dataclass
class Halt:
    """Where a follower could go no further, and why."""

    follower: Follower
    cause: Differs | Unfixed | None
    """None at the end of the log."""


Guesses = Iterator[tuple[Guess, int]]
"""Each with the first step that it bears on."""
Turn = tuple[Halt, Guesses]
"""A difference that a guess explained, and the guesses that were then left untried."""


class Search:
    def __init__(
        self, history: History, first: Follower, end: datetime, permitted: Allowed
    ) -> None:
        """`permitted` is by open point."""
        self._history, self._end, self._permitted = history, end, permitted
        self._checkpoints = [first]
        self.guess = first.guess
        self.is_exhaustive = True
        """Whether every place was tried for each timer, at the last difference."""

    def start_from(self, follower: Follower) -> None:
        self._checkpoints = [follower]

    def run(self, start: int = 2**62) -> Halt:
        """Return the first difference that no guess explains."""
        halt, turns = self._press_on(self.follow(self.guess, start, keeps_checkpoints=True))
        # A guess that explained one difference may be the wrong one, and cause a later one.
        while isinstance(halt.cause, Differs) and turns:
            before = self.guess, self.is_exhaustive
            for guess in self._passed_over(turns[-RECENT_GUESSES:]):
                self.guess = guess
                tried, later = self._press_on(self.follow(guess, 0, keeps_checkpoints=True))
                if _gets_past(tried, halt):
                    halt, turns = tried, later
                    break
            else:
                self.guess, self.is_exhaustive = before
                return self.follow(self.guess, 0, keeps_checkpoints=True)
        return halt

    def _press_on(self, halt: Halt) -> tuple[Halt, list[Turn]]:
        """Take the first guess that explains each difference, for as long as there is one."""
        turns: list[Turn] = []
        while isinstance(halt.cause, Differs):
            self.is_exhaustive = True
            others = self._other_guesses(halt.follower)
            if not (found := next(self._explaining(halt, others), None)):
                break
            self.guess, turns = found[0], [*turns[-RECENT_GUESSES:], (halt, others)]
            halt = self.follow(*found, keeps_checkpoints=True)
        return halt, turns

    def _passed_over(self, turns: list[Turn]) -> Iterator[Guess]:
        for halt, others in reversed(turns):
            afresh = ((guess, 0) for guess, _ in others)
            yield from (guess for guess, _ in self._explaining(halt, afresh))

    def _explaining(self, halt: Halt, guesses: Guesses) -> Guesses:
        """Yield those that get past a difference, if need be with a reading that they call on."""
        until, known = halt.follower.index + 2, halt.follower.oracle.readings.consulted
        for guess, first in guesses:
            if _gets_past(tried := self.follow(guess, first, until), halt):
                yield guess, first
                continue
            consulted = tried.follower.oracle.readings.consulted
            for other in self._reread(
                guess, {k: v for k, v in consulted.items() if k not in known}
            ):
                if _gets_past(self.follow(other, first, until), halt):
                    yield other, first

    def _reread(self, guess: Guess, consulted: dict[str, str]) -> Iterator[Guess]:
        for point, taken in reversed(consulted.items()):
            for reading in (each for each in self._permitted[point] if each != taken):
                yield replace(guess, readings={**guess.readings, point: reading})

    def follow(
        self,
        guess: Guess,
        start: int,
        until: int | None = None,
        keeps_checkpoints: bool = False,
        records: bool = False,
    ) -> Halt:
        """Go from the last checkpoint that is no later than step `start`, to step `until`."""
        usable = [each for each in self._checkpoints if each.index <= start] or self._checkpoints[
            :1
        ]
        follower = usable[-1].fork(guess)
        follower.exchanges = [] if records else None
        if keeps_checkpoints:
            self._checkpoints = usable
        try:
            for step in self._history.steps(follower.index):
                if follower.index == until:
                    return Halt(follower, None)
                follower.follow(step)
                if keeps_checkpoints and follower.index % STEPS_BETWEEN_CHECKPOINTS == 0:
                    self._keep(follower)
            follower.run_until(self._end, is_the_end=True)
        except (Differs, Unfixed) as cause:
            return Halt(follower, cause)
        return Halt(follower, None)

    def _keep(self, follower: Follower) -> None:
        """The larger its book, the longer between copies."""
        check_for_interrupt()
        resting = sum(len(market.live) for market in follower.oracle.markets.values())
        if follower.index - self._checkpoints[-1].index >= 2 * resting:
            first, *later = self._checkpoints
            self._checkpoints = [first, *later[-MAX_CHECKPOINTS:], follower.fork(follower.guess)]

    def _other_guesses(self, stuck: Follower) -> Guesses:
        """Yield guesses that differ in one thing."""
        guess, tolerance = self.guess, stuck.tolerance
        for due, first in reversed([*stuck.close_calls.items()][-RECENT_TIMERS:]):
            near = list(takewhile(lambda s: s.time <= due + tolerance, self._history.steps(first)))  # noqa: B023
            # It rang after some step that has trades or lapses after it, or at either end.
            likely = [n for n, step in enumerate(near, first + 1) if step.after]
            places = list(dict.fromkeys([*likely, first, *range(first + len(near), first, -1)]))
            self.is_exhaustive &= len(places) <= MAX_PLACES_FOR_A_TIMER
            for place in places[:MAX_PLACES_FOR_A_TIMER]:
                yield replace(guess, rung_before={**guess.rung_before, due: place}), first
        yield from ((other, 0) for other in self._reread(guess, stuck.oracle.readings.consulted))
        # Some rules go by the time since a trade, or until a bell, and have no timer.
        if tolerance and stuck.oracle.venue and stuck.oracle.venue.clockwork:
            for shifts in self._shifts(stuck.index, tolerance):
                yield replace(guess, shifts={**guess.shifts, **shifts}), min(shifts)

    def _shifts(self, index: int, tolerance: timedelta) -> Iterator[dict[int, timedelta]]:
        """Move one recent step, or all of a burst: steps that may have come at the same instant."""
        for recent in islice(range(index, -1, -1), RECENT_STEPS):
            yield from ({recent: shift} for shift in (tolerance, -tolerance))
        first, bursts = max(index - STEPS_IN_BURSTS, 0), list[dict[int, datetime]]()
        for number, step in enumerate(
            islice(self._history.steps(first), 2 * STEPS_IN_BURSTS), first
        ):
            if bursts and step.time - min(bursts[-1].values()) <= tolerance:
                bursts[-1][number] = step.time
            elif number <= index:
                bursts.append({number: step.time})
            else:
                break
        # The rules' own instants are whole seconds, and it may matter to be exactly on one.
        rounded = [_to_a_whole_second(burst, tolerance) for burst in bursts]
        for burst, exact in reversed([*zip(bursts, rounded, strict=True)][-RECENT_BURSTS:]):
            if exact:
                yield from (exact, {number: by - INSTANT for number, by in exact.items()})
            yield from (dict.fromkeys(burst, shift) for shift in (tolerance, -tolerance))
        if every := {number: by for exact in rounded for number, by in exact.items()}:
            yield every


def _to_a_whole_second(burst: dict[int, datetime], tolerance: timedelta) -> dict[int, timedelta]:
    """Return the shifts that take a burst there, if the tolerance allows them."""
    whole = (min(burst.values()) + timedelta(seconds=0.5)).replace(microsecond=0)
    shifts = {number: whole - time for number, time in burst.items()}
    return shifts if all(abs(by) < tolerance for by in shifts.values()) else {}


def _gets_past(tried: Halt, halt: Halt) -> bool:
    return (
        tried.cause is None
        or tried.follower.index > halt.follower.index + 1
        or (isinstance(tried.cause, Differs) and _is_later(tried, halt))
    )


def _is_later(one: Halt, other: Halt) -> bool:
    def progress(halt: Halt) -> tuple[int, datetime]:
        return halt.follower.index, halt.follower.oracle.clock.now

    (index, time), (other_index, other_time) = progress(one), progress(other)
    is_close = time <= other_time + 2 * one.follower.tolerance
    return index >= other_index and not is_close
