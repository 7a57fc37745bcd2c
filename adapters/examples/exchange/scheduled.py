"""A market that keeps hours."""

from collections.abc import Iterator

from .book import Order
from .market import Market, RefusedError
from .prices import Ladder
from .tape import Message, Tape
from .timetable import Bell


class ScheduledMarket(Market):
    def __init__(
        self, tape: Tape, symbol: str, lot: int, ladder: Ladder, bells: Iterator[Bell]
    ) -> None:
        super().__init__(tape, symbol, lot, ladder)
        self._bells = bells
        self.bell = Bell(0, "closed", "night")  # the last one rung
        self.next_bell = next(self._bells)
        self._skip_past_bells()
        self.phase = self.bell.phase  # as published: a halt shows here and not in `bell`

    def _skip_past_bells(self) -> None:
        while self.next_bell.time <= self.tape.now:
            self.bell, self.next_bell = self.next_bell, next(self._bells)

    def read_order(self, request: Message) -> Order:
        self.require_open()
        return super().read_order(request)

    def changeable(self, id_: str) -> Order:
        self.require_open()
        return super().changeable(id_)

    def require_open(self) -> None:
        if self.phase == "closed":
            raise RefusedError("the market is closed")

    def set_phase(self, phase: str) -> None:
        if phase != self.phase:
            self.phase = phase
            self.tape.events.append({"event": "phase", "symbol": self.symbol, "phase": phase})

    def due(self) -> int:
        return min(self.timer(), self.next_bell.time)

    def wake(self) -> None:
        """Run what is due now."""
        while self.timer() <= self.tape.now:  # timer-at-bell=runs
            self.on_timer()
        while self.next_bell.time <= self.tape.now:
            self.bell, self.next_bell = self.next_bell, next(self._bells)
            self.on_bell()

    def timer(self) -> int:
        raise NotImplementedError

    def on_timer(self) -> None:
        raise NotImplementedError

    def on_bell(self) -> None:
        raise NotImplementedError

    def save(self) -> Message:
        return super().save() | {"phase": self.phase}

    def load(self, state: Message) -> None:
        super().load(state)
        self._skip_past_bells()  # they follow from the time, which the tape has loaded
        self.phase = state["phase"]
