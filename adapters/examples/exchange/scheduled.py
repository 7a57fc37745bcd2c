"""A market that keeps hours."""

from .book import Order
from .market import Market, RefusedError
from .prices import Ladder
from .tape import Message, Tape
from .timetable import DAY, Bell, Session, bells_from


class ScheduledMarket(Market):
    def __init__(
        self, tape: Tape, symbol: str, lot: int, ladder: Ladder, sessions: tuple[Session, ...]
    ) -> None:
        super().__init__(tape, symbol, lot, ladder)
        self.sessions = sessions
        self._bells = bells_from(sessions, tape.now // DAY - 1)
        self.bell = Bell(0, "closed", "night")  # the last one rung
        self.next_bell = next(self._bells)
        while self.next_bell.time <= tape.now:
            self.bell, self.next_bell = self.next_bell, next(self._bells)
        self.phase = self.bell.phase  # as published: a halt shows here and not in `bell`

    def read_order(self, request: Message) -> Order:
        if self.phase == "closed":
            raise RefusedError("the market is closed")
        return super().read_order(request)

    def changeable(self, id_: str) -> Order:
        if self.phase == "closed":
            raise RefusedError("the market is closed")
        return super().changeable(id_)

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
