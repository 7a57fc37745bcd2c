"""What both venues' scenarios share: a clock that stops just before, on and after each timer."""

from datetime import date, datetime, time, timedelta
from functools import partial
from typing import TypeVar

from itayose.oracle.clock import DAY, FRIDAY, Calendar
from itayose.oracle.exchange import read_calendar
from itayose.oracle.messages import Instrument, Request
from itayose.oracle.ose.contract import Contract
from itayose.oracle.prices import OPPOSITE, SIDES
from itayose.oracle.schedule import Session, bells_of
from itayose.oracle.timeline import TIMELINE
from itayose.oracle.tse.stock import Stock

from .base import SIGN, Generator, ScenarioEnds

S = TypeVar("S", Stock, Contract)

SECOND = timedelta(seconds=1)

SURVEYED = 12
LAST_SECONDS = (1, 1, 30, 59, 60, 60, 61)
"""Before a bell or a timer: its last second, and the edges of its last minute."""


class DayGenerator(Generator[S]):
    seconds_before_bells: tuple[int, ...] = (0, 1)
    first_day: date
    last_day: date
    days_off: Request

    @property
    def now(self) -> datetime:
        return self.scenario.oracle.clock.now

    def choose_days(self, may_close: bool = False, monday: date | None = None) -> None:
        """Mostly a Monday; or the eve of a weekend, of holidays, or of both. `may_close` is
        whether a holiday may be one with no holiday trading."""
        monday = monday or TIMELINE[self.scenario.rulebook].quiet_monday
        self.first_day = monday + DAY * self.pick((0, 0, 0, 1, 2))
        self.last_day, self.days_off = monday + 4 * DAY, {}
        if "weekends" in self.features and self.chance(0.4 if "ex-date" in self.settings else 0.15):
            self.first_day, self.last_day = monday + DAY * self.pick((4, 4, 3)), monday + 9 * DAY
        wants_one = "holiday" in self.settings
        if "holidays" in self.features and (wants_one or self.chance(0.15)):
            first = Calendar().business_day_from(self.first_day + DAY)
            holidays = [(first + n * DAY).isoformat() for n in range(self.pick((1, 1, 1, 2)))]
            self.days_off["holidays"] = holidays
            if may_close and self.chance(0.2):
                self.days_off["closed_holidays"] = holidays[-1:]

    @property
    def meets_a_break(self) -> bool:
        return bool(self.days_off or self.last_day.weekday() != FRIDAY)

    @property
    def second_day(self) -> date:
        return read_calendar(self.days_off).business_day_from(self.first_day + DAY)

    def start(self, instruments: list[Instrument], sessions: tuple[Session, ...]) -> None:
        bells = list(bells_of(sessions, self.first_day))
        at = self.pick([bell for bell in bells if bell.phase == "continuous"]).time
        if "survey" in self.settings and self.chance(0.8):
            at += SECOND * 600
        elif self.chance(0.3 if self.settings else 0.12):
            at = bells[0].time + SECOND * self.between(0, 24 * 3600 - 1)
        elif self.chance(0.35):
            at = self.pick(bells[1:]).time - SECOND * self.pick((200, 400, 900, 1700))
        else:
            at += SECOND * self.pick((-300, -300, -61, 0, 600))
        if self.meets_a_break and self.chance(0.7 if "holiday" in self.settings else 0.15):
            at += DAY
        self.reset(instruments, {"time": at.isoformat(), **self.days_off})

    def resume(self, reset: Request) -> None:
        super().resume(reset)
        self.first_day, self.days_off = self.now.date(), {}
        self.last_day = self.first_day + 7 * DAY

    def can_follow(self, request: Request) -> bool:
        is_past = request["op"] == "clock" and datetime.fromisoformat(request["time"]) <= self.now
        return not is_past and super().can_follow(request)

    def some_length(self) -> int:
        if "survey" in self.settings:
            return 1
        return self.between(40, 100) if self.swarm.long else self.between(15, 45)

    def before_a_favourite(self) -> None:
        """So that what it starts runs across a bell."""
        if self.chance(0.12) and self.scenario.requests[1:]:
            bell = self.some_market().schedule.next.time
            self.move_clock(bell - SECOND * self.pick((5, 20, 50, 150, 500)))

    def move_clock(self, to: datetime) -> None:
        if to > datetime.combine(self.last_day, time(16)):
            raise ScenarioEnds
        if to > self.now:
            # Whatever was being set up, an amendment may be the last thing before the clock moves.
            if self.swarm.amends and "amend" in self.features and self.chance(0.08):
                self.pick((self.amend, self.amend_to_best))()
            self.send({"op": "clock", "time": to.isoformat()})

    def timers(self, market: S) -> list[datetime]:
        raise NotImplementedError

    def pass_time(self) -> None:
        self.move_clock(self.now + SECOND * self.pick((1, 2, 5, 10, 20, 30, 45, 60, 200)))

    def reach_timer(self) -> None:
        market: S = self.some_market()
        if market.phase == "closed" or (market.phase != "continuous" and self.chance(0.25)):
            return self.move_clock(min([market.schedule.next.time, *self.timers(market)]))
        if due := [timer for timer in self.timers(market) if timer > self.now]:
            timer = self.pick(due)
            if self.chance(0.4):
                self.move_clock(timer - SECOND)
            if self.chance(0.8):
                self.move_clock(timer + SECOND * self.pick((0, 0, 0, 1)))

    def reach_bell(self) -> None:
        bell = self.some_market().schedule.next.time
        if self.chance(0.5):
            bell = min(bell, datetime.combine(self.now.date() + DAY, time()))
        self.move_clock(bell - SECOND * self.pick(self.seconds_before_bells))
        if self.chance(0.4):
            self.try_each_op()

    def reach_last_seconds(self, market: S) -> None:
        """Of the state that it is in."""
        end = min([market.schedule.next.time, *self.timers(market)])
        self.move_clock(end - SECOND * self.pick(LAST_SECONDS))

    def try_last_seconds(self, market: S | None = None) -> None:
        market = market or self.some_market()
        self.reach_last_seconds(market)
        self.try_each_op(market)

    def walk_the_bells(self) -> None:
        """Each op on either side of each bell, and of the start of its last minute."""
        market = self.some_market()
        for _ in range(self.between(2, 5)):
            bell = market.schedule.next.time
            for seconds in (
                seconds for seconds in (61, 60, 1, 0) if seconds == 60 or self.chance(0.3)
            ):
                self.move_clock(bell - SECOND * seconds)
                self.try_each_op(market)
            self.move_clock(bell)

    def try_each_op(self, market: S | None = None) -> None:
        """Whether orders are taken, changed and cancelled at this very second."""
        market, side = market or self.some_market(), self.pick(SIDES)
        price = self.step_from(market, self.centre(market), -SIGN[side] * self.pick((0, 3)))
        self.new(market, side, price, 2 * market.lot)
        order: Request = {"op": "cancel", "id": self.issued[-1][0], "symbol": market.symbol}
        for request in (order | {"op": "amend", "qty": market.lot}, order):
            if request["op"] in self.features and self.chance(0.7):
                self.send(request)

    def try_limits(self, market: S | None = None) -> None:
        """At each and a tick beyond, or one of the two."""
        market = market or self.some_market()
        for side in (side for side in SIDES if market.limits.edge(side).is_finite()):
            for ticks in self.pick(((0,), (1,), (1, 0))):
                price = self.step_from(market, market.limits.edge(side), SIGN[side] * ticks)
                self.new(market, OPPOSITE[side], price, market.lot)

    def survey(self) -> None:
        """Many instruments, each tried only against the tables, which have many rows."""
        for market in self.markets:
            self.attempt(partial(self.try_tables, market))

    def try_tables(self, market: S) -> None:
        centre, ticks = self.centre(market), market.ticks
        prices = [self.pick((ticks.below, ticks.above))(centre)]
        prices += [centre + ticks.size(centre) / 2] * self.validates("tick")
        for price in prices:
            self.new(market, "buy", price, market.lot)
        if self.chance(0.3):
            self.try_limits(market)

    def reach_phase(self, market: S, phase: str) -> None:
        while market.schedule.last.phase != phase:
            self.move_clock(market.schedule.next.time)

    def reach_phase_before(self, market: S, phase: str) -> None:
        while market.schedule.next.phase != phase:
            self.move_clock(market.schedule.next.time)

    def pair(self) -> None:
        """A trade at or near the centre."""
        market = self.some_market()
        self.trade_at(market, self.step_from(market, self.centre(market), self.between(-1, 1)))

    def straddle(self, chosen: S | None = None) -> None:
        """At the next auction, a range of prices that tie. The one taken shows what the engine
        remembers as its last price, which no other reply does."""
        market: S = chosen or self.some_market()
        while market.phase == "closed" or (market.phase == "continuous" and self.chance(0.7)):
            self.move_clock(market.schedule.next.time)
        self.clear_book(market)
        centre = self.centre(market)
        for side in SIDES:
            price = self.step_from(market, centre, SIGN[side] * self.between(2, 6))
            self.new(market, side, market.limits.nearest(price), market.lot)
        if market.phase != "continuous":
            self.move_clock(min([market.schedule.next.time, *self.timers(market)]))

    def finish(self) -> None:
        """The close says what every order had left."""
        if "survey" in self.settings:
            return
        for market in self.markets[:2]:
            if self.queries and self.timers(market):
                self.query(market)
            self.move_clock(max(self.timers(market), default=self.now))
        if self.chance(0.7):
            self.final_sweep()
        if self.chance(0.6):
            self.reach_phase(self.some_market(), "closed")
