"""The circuit breaker of one underlying (OSE-NOTICE; OSE-MERGER 1(6))."""

from ..tape import Message
from ..timetable import MINUTE, NEVER
from .contract import Contract
from .matching import Haltable

# How long an order must stand at a limit, by year.
_WAIT = {2011: 5 * MINUTE, 2014: MINUTE, 2024: 0, 2026: 0}


class Breaker:
    def __init__(self, central: Contract, family: list[Haltable]) -> None:
        self._central = central
        self._family = family  # every contract and strategy on the underlying
        self._tape = central.tape
        self._era = central.terms.era
        # For each limit that has been touched, by sign: when to trip, and the halt's minutes.
        self._armed: dict[int, tuple[int, int]] = {}

    def _limit(self, sign: int) -> int:
        return self._central.upper if sign > 0 else self._central.lower

    def _arm(self, sign: int) -> None:
        self._armed.setdefault(sign, (self._tape.now + _WAIT[self._era.year], 10))

    def see_trade(self, price: int) -> None:
        if self._central.bell.phase != "continuous":
            return
        for sign in (1, -1):
            distance = abs(price - self._limit(sign))
            if not distance and self._era.year == 2011:
                self._armed[sign] = (self._tape.now, 15)
            elif not distance:
                self._arm(sign)
            elif sign in self._armed and self._armed[sign][0] > self._tape.now:
                if distance > self._tolerance(sign):
                    del self._armed[sign]

    def _tolerance(self, sign: int) -> int:
        """How far from the limit a trade may be without calling off the wait."""
        central = self._central
        if self._era.year == 2011:
            return 0
        if central.terms.is_jgb:
            return central.terms.dcb_width(self._limit(sign))
        return central.limit_width(sign) // 10

    def see_book(self) -> None:
        # breaker-bid-withdrawn=runs: only a trade calls off the wait.
        central = self._central
        if central.bell.phase == "continuous" and central.halt_cause != "breaker":
            for side in (central.buys, central.sells):
                if side.qty_at(self._limit(side.sign) * side.sign):
                    self._arm(side.sign)
        if self._armed:
            self.wake()

    def stand_down(self) -> None:
        self._armed.clear()

    def due(self) -> int:
        return min((time for time, _ in self._armed.values()), default=NEVER)

    def wake(self) -> None:
        for sign, (time, minutes) in list(self._armed.items()):
            if time <= self._tape.now:
                del self._armed[sign]
                if self._may_trip(sign):
                    self._trip(sign, self._central.terms.spec.get("halt_minutes", minutes))
                    return

    def _may_trip(self, sign: int) -> bool:
        central = self._central
        remaining = central.next_bell.time - self._tape.now
        if central.bell.session != "morning" and remaining <= self._era.quiet_minutes * MINUTE:
            return False
        return central.terms.has_stage(central.stage[sign] + 1)

    def _trip(self, sign: int, minutes: int) -> None:
        self.stand_down()
        for market in self._family:
            if market.bell.phase == "continuous":
                market.halt("breaker", self._tape.now + minutes * MINUTE)
            if isinstance(market, Contract):
                market.widen(sign)
                if market.terms.kind == "option":
                    market.widen(-sign)

    def save(self) -> list[Message]:
        return [
            {"sign": sign, "time": time, "minutes": minutes}
            for sign, (time, minutes) in self._armed.items()
        ]

    def load(self, rows: list[Message]) -> None:
        self._armed = {row["sign"]: (row["time"], row["minutes"]) for row in rows}
