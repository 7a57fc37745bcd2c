"""Scenarios for the Tokyo day, steered to band edges, quotes, timers and the close."""

from datetime import datetime, time
from decimal import Decimal
from typing import cast

from itayose.oracle.book import total
from itayose.oracle.clock import DAY
from itayose.oracle.exchange import read_calendar
from itayose.oracle.messages import Op, OrderCondition, Request
from itayose.oracle.prices import OPPOSITE, SIDES, Price, Side, format_price
from itayose.oracle.tse.bands import SEQUENTIAL_TIME, interval
from itayose.oracle.tse.eras import ERAS
from itayose.oracle.tse.stock import Stock
from itayose.oracle.tse.timetable import LATEST_CLOSE, is_in_closing_window

from ...choices.ids import symbols
from ..base import SIGN
from ..trading_day import SECOND, SURVEYED, DayGenerator
from .instruments import FIRST_MONDAY_OF_THE_RANDOM_CLOSE, some_closing_times, some_instrument


class TokyoGenerator(DayGenerator[Stock]):
    has_board = True
    seconds_before_bells = (0, 0, 0, 1, 60, 100, 179, 180, 181, 360)

    def choose_habits(self) -> None:
        self.era = ERAS[self.scenario.rulebook]
        if self.swarm.conditions:
            self.conditions = self.some_of(("ioc", "on-open", "on-close", "funari"))
        self.has_mass_cancel = bool(self.era.has_member_functions)
        if self.has_mass_cancel and {"self-trade", "mass-cancel"} & {*self.features}:
            self.accounts = "PQ" * self.chance(0.6 if "accounts" in self.settings else 0.08)

    def amendable_terms(self) -> list[str]:
        return ["price", *["type", "condition", "condition"] * ("amend-type" in self.features)]

    def begin(self) -> None:
        era = self.era
        if self.swarm.extreme and self.chance(0.1):
            self.lot_scale, self.most_lots = 2**25, 3
        closes_at_random = (
            era.has_random_close and "random-close" in self.features and self.chance(0.25)
        )
        self.choose_days(monday=FIRST_MONDAY_OF_THE_RANDOM_CLOSE if closes_at_random else None)
        if "pinned-days" in self.settings and "weekends" in self.features:
            self.last_day += 7 * DAY
        several = self.swarm.several_symbols and "multi-symbol" in self.features
        how_many = self.some_size(self.pick((2, 2, 3)), 33) if several and self.chance(0.4) else 1
        surveys, sells_short = "survey" in self.settings, "short-sales" in self.settings
        how_many = SURVEYED if surveys else how_many
        names = symbols(self.at_most_listed(how_many))
        instruments = [some_instrument(self, era, name, self.second_day, surveys) for name in names]
        if closes_at_random:
            days = (self.first_day + n * DAY for n in range(10))
            is_business_day = read_calendar(self.days_off).is_business_day
            drawn = some_closing_times(
                self,
                [d for d in days if d <= self.last_day and is_business_day(d) and self.chance(0.7)],
            )
            instruments = [instrument | {"closing_times": drawn} for instrument in instruments]
        may_sell_short = "short-sale" in self.features and (self.swarm.extras or sells_short)
        if era.has_member_functions and may_sell_short and "new_listing" not in instruments[0]:
            if self.chance(0.5 if sells_short else 0.2):
                instruments[0]["short_restricted"] = True
        self.start(instruments, era.sessions)

    def move_clock(self, to: datetime) -> None:
        """No order may be sent in the window of a random close, so the clock goes on through it."""
        super().move_clock(to)
        if is_in_closing_window(self.scenario.oracle.markets[self.symbols[0]]):
            super().move_clock(datetime.combine(to.date(), LATEST_CLOSE))

    def centre(self, market: Stock) -> Price:
        return market.today.book_centre

    def resting_kinds(self) -> list[str]:
        return ["limit", *(c for c in ("on-close", "funari") if c in self.features)]

    def passing_kinds(self) -> list[str]:
        return ["market", "ioc", "on-open"]

    def far_price(self, market: Stock, side: Side) -> Price:
        return self.away(market, side, self.pick((1, 2, 3, 3, 100)))

    def timers(self, market: Stock) -> list[datetime]:
        base = market.today.sequential_base
        due = (
            market.today.quote and market.today.quote.due,
            market.halt and market.halt.until,
            base and base.time + SEQUENTIAL_TIME,
        )
        return [timer for timer in due if isinstance(timer, datetime) and timer > self.now]

    def away(
        self, stock: Stock, side: Side, intervals: str | int, centre: Price | None = None
    ) -> Price:
        """About so many renewal intervals from the centre, the way that `side` pushes."""
        centre = centre or stock.today.book_centre
        price = centre + SIGN[side] * Decimal(intervals) * interval(stock, centre)
        return stock.limits.nearest(self.step_from(stock, price, self.pick((-1, 0, 0, 1))))

    def some_price(self, market: Stock, side: Side) -> Price:
        roll, push = self.rng.fraction(), self.pick(SIDES)
        if roll < (0.8 if self.swarm.one_price else 0.5):
            return self.step_from(
                market, market.today.book_centre, -SIGN[side] * self.between(-1, 3)
            )
        if roll > 0.95:
            return self.step_from(market, market.limits.edge(push), self.between(-1, 1))
        base = market.today.sequential_base
        if base and self.chance(0.3):
            return self.away(market, push, 2, base.price)
        return self.away(market, push, self.pick(("0.5", "1", "1", "1", "2", "2", "3")))

    def push(self, stock: Stock, side: Side, price: Price, qty: int) -> None:
        at_market = (
            "market" in self.features and stock.today.days_listed is None and self.chance(0.5)
        )
        condition = "ioc" if "ioc" in self.conditions and self.chance(0.2) else None
        self.new(stock, side, None if at_market else price, qty, condition=condition)

    def crowd(self) -> None:
        """Several members at one price, then nibbles at them, to follow the round."""
        stock, side = self.some_market(), self.pick(SIDES)
        price = self.step_from(stock, stock.today.book_centre, -SIGN[side] * self.between(0, 1))
        for _ in range(self.between(2, 6) if len(self.members) < 7 else len(self.members) * 2):
            self.new(stock, side, price, self.between(1, 4) * stock.lot)
        for _ in range(self.between(0, 3)):
            lots = self.between(1, max(3, len(self.members) * (len(self.members) > 6)))
            self.new(stock, OPPOSITE[side], price, lots * stock.lot)
            if "cancel" in self.features and self.chance(0.3):
                self.cancel()

    def crowd_the_open(self) -> None:
        """Members' orders at one price, some changed or taken back; then a lot or two at a time."""
        stock, side = self.some_market(), self.pick(SIDES)
        self.reach_phase(stock, "pre-open")
        self.clear_book(stock)
        price = self.step_from(stock, stock.today.book_centre, 0)
        for _ in range(self.between(3, 6)):
            self.new(stock, side, price, self.between(1, 5) * stock.lot)
        for change, op in ((self.cancel, "cancel"), (self.amend, "amend")):
            if op in self.features and self.chance(0.5):
                change()
        for _ in range(self.between(2, 4)):
            self.new(stock, OPPOSITE[side], price, self.between(1, 4) * stock.lot)
            self.reach_phase(stock, "continuous")

    def stairs(self) -> None:
        """Orders a step apart, and a run up them by one order or by several."""
        stock, side = self.some_market(), self.pick(SIDES)
        if self.chance(0.5):
            self.clear_book(stock)
        self.reach_phase(stock, "continuous")
        if stock.today.trades_by_itayose or self.chance(0.3):
            self.trade_at(stock, self.step_from(stock, stock.today.book_centre, 0))
        prices = [stock.today.book_centre]
        for _ in range(self.between(3, 5)):
            price = prices[-1] + SIGN[side] * interval(stock, prices[-1]) * Decimal(
                self.pick(("0.6", "0.8", "1", "1"))
            )
            prices.append(stock.limits.nearest(self.step_from(stock, price, 0)))
            self.new(stock, OPPOSITE[side], prices[-1], stock.lot)
        if self.chance(0.5):
            return self.push(stock, side, prices[-1], self.between(2, 6) * stock.lot)
        for price in prices[1:]:
            self.push(stock, side, price, stock.lot)
            if stock.today.quote and self.chance(0.6):
                self.answer_quote(stock)
            elif self.chance(0.25):
                self.pick((self.pass_time, self.reach_timer))()

    def press(self) -> None:
        """More on one side than the other can meet nearby, and time for the quote to move."""
        stock, side = self.some_market(), self.pick(SIDES)
        qty = total(stock.book.queues[OPPOSITE[side]]) + self.some_qty(stock)
        reach = self.pick(("1.5", "2", "2.5", "4", "100"))
        self.push(stock, side, self.away(stock, side, reach), qty)
        if self.chance(0.5):
            self.move_clock(self.now + SECOND * 180 * self.pick((1, 2, 3, 12, 30)))

    def press_a_listing(self) -> None:
        """All day, and it may be for days, so that its quote goes as far as it can."""
        stock = next((market for market in self.markets if market.today.listing), self.markets[0])
        side = "buy" if self.chance(0.3) else self.pick(SIDES)
        for days_left in reversed(
            range(self.pick((1, 2, 3)) if "multi-day" in self.features else 1)
        ):
            if stock.phase == "closed":
                self.reach_phase(stock, "pre-open")
            self.new(stock, side, stock.limits.edge(side), self.some_qty(stock))
            self.reach_close(stock)
            if days_left:
                self.reach_phase(stock, "closed")

    def answer_quote(self, stock: Stock | None = None) -> None:
        """Meet the quote's imbalance exactly, or nearly, at its price or around it. Or join it."""
        stock = stock or self.some_market()
        if quote := stock.today.quote:
            side, book = quote.side, stock.book
            lacking = total(book.better_than(side, quote.price)) - total(
                book.accepting(OPPOSITE[side], quote.price)
            )
            price = self.step_from(stock, quote.price, self.pick((0, 0, 0, -1, 1)))
            if self.chance(0.25):
                price = self.away(stock, self.pick(SIDES), self.pick((1, 2)))
            send = self.attack if self.chance(0.3) else self.new
            if self.chance(0.2):
                return send(stock, side, price, self.some_qty(stock))
            send(stock, OPPOSITE[side], price, self.about(stock, lacking))

    def press_into_close(self) -> None:
        """An imbalance that lasts to the close: at the limit, or too late to get there."""
        stock, side = self.some_market(), self.pick(SIDES)
        self.reach_phase(stock, "continuous")
        if stock.schedule.last.session.name == "morning" and self.chance(0.7):
            self.move_clock(stock.schedule.next.time)
            self.reach_phase(stock, "continuous")
        if self.chance(0.55):
            self.move_clock(stock.schedule.next.time - SECOND * self.pick((0, 1, 100, 200)))
        limit = stock.limits.edge(side)
        self.push(stock, side, limit, total(stock.book.queues[OPPOSITE[side]]) + 4 * stock.lot)
        for _ in range(self.between(1, 4)):
            price = self.pick((limit, limit, self.away(stock, side, 2), self.away(stock, side, 3)))
            self.pick((self.push, self.attack))(stock, side, price, self.some_qty(stock))
        price = self.pick((limit, self.away(stock, side, 1), self.away(stock, side, 2)))
        self.new(stock, OPPOSITE[side], price, self.between(1, 4) * stock.lot)
        self.reach_phase(stock, "closed")

    def cross_at_close(self) -> None:
        """A price for the close alone, near the edge of either closing range."""
        stock = self.some_market()
        self.reach_phase(stock, "continuous")
        self.clear_book(stock)
        price = self.away(stock, self.pick(SIDES), self.pick(("1", "1.5", "2")))
        for side in SIDES:
            self.new(stock, side, price, stock.lot, condition="on-close")
        self.reach_phase(stock, "closed")

    def crowd_the_close(self) -> None:
        """Orders of every standing at one price, and too little to fill them at the close."""
        stock, side = self.some_market(), self.pick(SIDES)
        self.reach_phase(stock, "continuous")
        if stock.schedule.last.session.name == "morning" and self.chance(0.6):
            self.reach_phase(stock, "pre-open")
            self.reach_phase(stock, "continuous")
        price = self.step_from(stock, stock.today.book_centre, 0)
        late = [
            c
            for c in ("on-close", "on-close", "funari")
            if c in self.features and stock.today.days_listed is None
        ]
        for _ in range(2):
            for _ in range(self.between(1, 3)):
                self.new(
                    stock,
                    side,
                    price,
                    self.between(1, 3) * stock.lot,
                    condition=self.pick([None, *late]),
                )
            if stock.schedule.next.phase == "pre-close":
                self.reach_phase(stock, "pre-close")
        on_close = "on-close" if "on-close" in self.features else None
        self.new(stock, OPPOSITE[side], price, self.between(1, 5) * stock.lot, condition=on_close)
        self.reach_phase(stock, "closed")

    def next_day(self) -> None:
        stock = self.some_market()
        day = self.now.date() + DAY
        if self.meets_a_break and self.chance(0.3):
            self.move_clock(datetime.combine(day, time(10)))
            self.try_each_op()
        self.move_clock(datetime.combine(stock.clock.calendar.business_day_from(day), time(8)))
        self.try_limits(stock)
        if self.chance(0.3):
            self.straddle(stock)

    def pin_days(self) -> None:
        """Day after day at one limit, until it widens. Now and then a quiet day breaks the run."""
        stock, side = self.some_market(), self.pick(SIDES)
        for _ in range(self.between(3, 6)):
            if stock.phase == "closed":
                self.reach_phase(stock, "pre-open")
            side = OPPOSITE[side] if self.chance(0.15) and not stock.today.widened else side
            limit = stock.limits.edge(side)
            if self.chance(0.6 if stock.product == "etf" else 0.3 if stock.today.widened else 0.05):
                self.reach_phase(stock, "continuous")
                self.pair()
            if self.chance(0.7 if stock.today.widened or stock.today.pinned else 0.95):
                self.press_to_the_limit(stock, side)
            if self.chance(0.6 if stock.product == "etf" else 0.2):
                if stock.product != "etf":
                    self.reach_close(stock)
                self.new(stock, OPPOSITE[side], limit, self.pick((1, 1, 3)) * stock.lot)
            self.next_day()
            self.clear_book(stock)

    def press_to_the_limit(self, stock: Stock, side: Side) -> None:
        """A limit order comes after lunch, since its quote may not come back once it has gone."""
        if "market" in self.features and stock.today.days_listed is None and self.chance(0.7):
            return self.new(stock, side, None, 3 * stock.lot)
        while stock.schedule.last.session.name == "morning":
            self.move_clock(stock.schedule.next.time)
        self.new(stock, side, stock.limits.edge(side), 3 * stock.lot)

    def reach_close(self, stock: Stock) -> None:
        """To the last minute of the day."""
        while (stock.schedule.next.phase, stock.schedule.next.session.name) != ("closed", "day"):
            self.move_clock(stock.schedule.next.time)
        self.move_clock(stock.schedule.next.time - 60 * SECOND)

    def amend_kind(self) -> None:
        """Between limit and market, or from one condition to another."""
        stock = self.some_market()
        if (order := self.some_order(stock)) is None:
            return
        request: Request = {"op": "amend", "id": order.id, "symbol": stock.symbol}
        if order.condition == "funari":
            return self.send(request | {"type": "market"}) if "market" in self.features else None
        usable = ("on-close",) if stock.today.opened else ("on-open", "on-open", "on-close")
        others = [
            c for c in (None, *usable) if c != order.condition and (not c or c in self.features)
        ]
        if others and self.chance(0.5):
            request["condition"] = cast(OrderCondition | None, self.pick(others))
        elif order.price is None:
            request["price"] = format_price(self.some_price(stock, order.side))
            request |= {"type": "limit"} if self.chance(0.5) else {}
        elif "market" in self.features:
            request["type"] = "market"
        if self.chance(0.2):
            request["qty"] = max(order.qty + self.pick((-1, -1, 1)) * stock.lot, stock.lot)
        if "condition" in request and order.price is not None and self.chance(0.25):
            request["price"] = format_price(self.some_price(stock, order.side))
        if request.keys() - {"op", "id", "symbol"}:
            self.send(request)

    def halt(self) -> None:
        stock = self.some_market()
        if stock.schedule.last.phase in ("pre-open", "continuous"):
            op: Op = "disclose" if self.chance(0.8 if stock.halt else 0.6) else "halt"
            self.send({"op": op, "symbol": stock.symbol})

    def board(self) -> None:
        self.send({"op": "board", "symbol": self.some_market().symbol})

    def indicative_board(self) -> None:
        """Both sides on two adjacent ticks, so that the totals change places between them."""
        stock = self.some_market()
        if stock.phase in ("pre-open", "pre-close"):
            self.clear_book(stock)
            for ticks, sells, buys in ((0, 1, 3), (1, 3, 1)):
                price = self.step_from(stock, stock.today.book_centre, ticks)
                self.new(stock, "sell", price, sells * stock.lot)
                self.new(stock, "buy", price, buys * stock.lot)
            self.send({"op": "board", "symbol": stock.symbol})

    def deep_board(self) -> None:
        """More prices than the board has rows."""
        stock, side = self.some_market(), self.pick(SIDES)
        price = stock.today.book_centre
        for _ in range(self.between(10, 12)):
            price = self.step_from(stock, price, -SIGN[side])
            self.new(stock, side, price, stock.lot)
        self.send({"op": "board", "symbol": stock.symbol})

    def send_fok(self) -> None:
        stock, side = self.some_market(), self.pick(SIDES)
        self.new(stock, side, self.some_price(stock, side), stock.lot, condition="fok")
