"""One general move for each sort of situation. Its words say what to do, and chance the rest."""

from collections.abc import Iterator
from typing import Any

from itayose.oracle.book import Order
from itayose.oracle.messages import Request
from itayose.oracle.prices import OPPOSITE, SIDES, Price, format_price
from itayose.oracle.tse.stock import quote_of

from ..coverage.situations import CHANGES, KINDS, Situation
from ..coverage.states import OUT_OF_RANGE_CLOSES, ZARABA
from .base import SIGN, STP_TYPES, Generator
from .refusals import amend_badly
from .state_setup import calm_down, go_to_the_edge, way_in
from .trading_day import SECOND, DayGenerator

OUTLAST_A_SESSION = ("dated", "gtc")


class Aimer:
    def __init__(self, gen: Generator[Any]) -> None:
        self._gen = gen
        self._day = gen if isinstance(gen, DayGenerator) else None

    def aim_at(self, situation: Situation) -> None:
        gen, (sort, *words) = self._gen, situation
        self._market = gen.some_market() if gen.chance(0.2) else gen.markets[0]
        self._side = gen.pick(SIDES)
        actions = {
            "order": self._life,
            "op": self._op,
            "timers": self._race,
            "across": self._across,
        }
        actions[sort](*words)  # type: ignore[operator]

    def _life(self, kind: str, history: str, state: str, fate: str) -> None:
        """A queue of three with the order in it, the change, the state, and then what shows."""
        gen, market = self._gen, self._market
        side = self._side = "sell" if kind == "short" else self._side
        way = self._prepared(market, state)
        price = self._some_price(gen.between(0, 1))
        by_account = gen.has_accounts and gen.chance(0.3)
        by_account = by_account and bool({"self-trade", "mass-cancel"} & {*gen.features})
        account = {"stp_account": "acct-P"} if by_account and kind != "stp" else {}
        if account and self._day and "mass-cancel" not in gen.features:
            account["stp"] = gen.pick(STP_TYPES)  # In Tokyo an account alone is for mass cancel.
        if state in OUT_OF_RANGE_CLOSES:
            price = market.limits.edge(side)
        shared = kind if kind in (*OUTLAST_A_SESSION, "market") or gen.chance(0.5) else "limit"
        id = self._dead_id(price) if history == "reuse-id" else gen.next_id()
        start = gen.step_from(market, price, -SIGN[side]) if history == "reprice" else price
        if kind == "market-to-limit" or gen.chance(0.15):
            # What rests is then the remainder of an order that traded as it came.
            gen.new(market, OPPOSITE[side], start, market.lot)
        elif history != "part-fill" and gen.chance(0.5):
            self._send(shared, price)
        self._send(kind, start, id=id, **account)
        self._send(shared, price)
        if changes_inside := gen.chance(0.4):
            self._go_through(way)
        if history == "part-fill":
            gen.new(market, OPPOSITE[side], price, market.lot)
        elif order := market.live.get(id):
            self._change(history, order, price)
        if gen.chance(0.4):
            self._send(shared, price)
        if not changes_inside:
            self._go_through(way)
        if by_account and id in market.live:
            gen.single_out(market, market.live[id])
        if state in OUT_OF_RANGE_CLOSES and self._day:
            gen.new(market, OPPOSITE[side], self._near(0), gen.between(1, 6) * market.lot)
            self._day.reach_phase(market, "closed")
        elif fate == "contested":
            self._contest(price, id if by_account or kind == "stp" else None)
            if self._day and gen.chance(0.15):
                self._day.straddle(market)
        elif self._day:
            for _ in range(gen.pick((2, 5, 9))):
                if id in market.live:
                    self._day.move_clock(market.schedule.next.time)

    def _op(self, op: str, state: str) -> None:
        """On a book that it can make or stop from crossing; then nothing until the next timer."""
        gen, market, side = self._gen, self._market, self._side
        way = self._prepared(market, state)
        if op == "mass-cancel" or (gen.has_mass_cancel and gen.chance(0.15)):
            gen.accounts, gen.share_with_accounts = "P", gen.pick((0.4, 0.9))
        account = {"stp_account": "acct-P"} if op == "mass-cancel" else {}
        for kind in [kind for kind in gen.resting_kinds() if gen.chance(0.7)]:
            self._send(kind, self._near(gen.between(1, 4)), **account)
            if gen.chance(0.4):
                behind = self._near(-gen.between(2, 4))
                gen.new_of_kind(kind, market, OPPOSITE[side], behind, market.lot)
        next(way, None)
        timers = self._day.timers(market) if self._day else []
        if self._day and state != ZARABA and gen.chance(0.6):
            self._linger(self._day)
        if self._day and op == "limit":
            self._day.straddle(market)
        price = self._some_price(gen.between(-1, 1))
        if gen.chance(0.7):
            self._send("limit", gen.step_from(market, price, -SIGN[side] * gen.between(0, 1)))
            gen.new(market, OPPOSITE[side], price, gen.between(1, 4) * market.lot)
        orders = list(market.live.values())
        order = gen.pick(orders[-gen.pick((2, 2, 9)) :]) if orders else None
        if op in KINDS:
            self._send(op, price)
        elif order and op in CHANGES:
            opposite = market.book.best_price(OPPOSITE[order.side])
            self._change(op, order, opposite if opposite and gen.chance(0.7) else self._near(2))
        elif order and op == "cancel":
            gen.send({"op": "cancel", "id": order.id, "symbol": market.symbol})
        elif op not in (*CHANGES, "cancel"):
            gen.send_op(op, market, side)
        if self._day:
            # A timer that the request should have ended is waited for too.
            due = [*timers, *self._day.timers(market)]
            waits = state != ZARABA or gen.chance(0.2)
            self._day.move_clock(
                max(due, default=market.schedule.next.time if waits else self._day.now)
            )
        self._contest(price)

    def _race(self, first: str, second: str) -> None:
        gen, day = self._gen, self._day
        markets = gen.markets[:2] if gen.chance(0.5) else gen.markets[1::-1]
        if day is None or len(markets) < 2:
            return
        states = (first, second) if gen.chance(0.5) else (second, first)
        ways = [
            self._prepared(market, state) for market, state in zip(markets, states, strict=True)
        ]
        for way in ways:
            next(way, None)
            day.move_clock(day.now + SECOND * gen.between(0, 9))
        for _ in range(4):
            due = [timer for market in markets for timer in day.timers(market) if timer > day.now]
            day.move_clock(gen.pick((min, min, max))(due, default=day.now))

    def _across(self, state: str, edge: str) -> None:
        if day := self._day:
            way = self._prepared(self._market, state)
            go_to_the_edge(day, self._market, edge)
            next(way, None)
            timers = day.timers(self._market)
            for kind in [kind for kind in day.order_kinds() if day.chance(0.5)]:
                self._send(kind, self._some_price(day.between(-1, 1)))
            day.move_clock(day.now + SECOND * 10)
            day.try_each_op()
            day.move_clock(max(timers, default=day.now))
            self._contest(self._near(0))

    # Their parts

    def _prepared(self, market: Any, state: str) -> Iterator[None]:
        if self._day is None:
            self._gen.clear_book(market)
            self._gen.trade_at(market, self._gen.centre(market))
            return iter(())
        way = way_in(self._day, market, state, self._side)
        next(way)
        return way

    def _go_through(self, way: Iterator[None]) -> None:
        """Into the state; and mostly, take back the orders that brought it on."""
        gen, market = self._gen, self._market
        before = set(market.live)
        next(way, None)
        if "cancel" in gen.features and market.phase != "closed" and gen.chance(0.7):
            for id in [id for id in market.live if id not in before]:
                gen.send({"op": "cancel", "id": id, "symbol": market.symbol})

    def _linger(self, day: DayGenerator[Any]) -> None:
        """A state costs many requests to reach, so other ops are tried in it as its time passes."""
        market = self._market
        if day.chance(0.4):
            day.reach_last_seconds(market)
        else:
            day.move_clock(day.now + SECOND * day.between(1, 9))
        if day.chance(0.4):
            day.try_each_op(market)
        if day.chance(0.3):
            self._send(day.pick(day.order_kinds()), self._some_price(day.between(-1, 1)))
        for op in day.queries if day.chance(0.4) else ():
            day.send({"op": op, "symbol": market.symbol})
        for order in list(market.live.values())[-day.between(1, 3) :]:
            if order.id not in market.live:
                continue
            if order.stp_account and day.chance(0.5):
                day.single_out(market, order)
            elif "amend" in day.features and day.chance(0.6):
                self._change(day.pick(("reduce", "reduce", "increase")), order, self._near(0))

    def _contest(self, price: Price, own: str | None = None) -> None:
        """Too little for the whole queue, in the auction that is to come or after it; then more.
        The order `own` is met by its own account too."""
        gen, day, market, side = self._gen, self._day, self._market, OPPOSITE[self._side]
        waits_for_close = any(
            order.condition in ("on-close", "funari") for order in market.live.values()
        )
        if day and market.phase == "closed":
            day.reach_phase(market, "pre-open")
        if day and market.phase == "continuous" and waits_for_close and gen.chance(0.8):
            gen.new(
                market,
                side,
                price,
                market.lot,
                condition=gen.pick(gen.some_of(["on-close"]) or [None]),
            )
            day.move_clock(market.schedule.next.time)
        if day and (market.phase == "pre-close" or gen.chance(0.6)):
            gen.new(market, side, price, gen.between(1, 4) * market.lot)
        if day and market.phase != "closed":
            if market.phase == "pre-close":
                return day.move_clock(market.schedule.next.time)
            calm_down(day, market)
        if own in market.live and gen.chance(0.7):
            gen.single_out(market, market.live[own])
        for _ in range(gen.between(1, 3)):
            gen.new(market, side, price, gen.between(1, 3) * market.lot)
            if day and quote_of(market):
                day.move_clock(min(day.timers(market), default=day.now))

    def _some_price(self, ticks_back: int) -> Price:
        """Mostly near the centre; or at the edge of some band, which changes how it can trade."""
        gen = self._gen
        return (
            self._near(ticks_back) if gen.chance(0.7) else gen.far_price(self._market, self._side)
        )

    def _near(self, ticks_back: int) -> Price:
        gen, market = self._gen, self._market
        return gen.step_from(market, gen.centre(market), -SIGN[self._side] * ticks_back)

    def _send(self, kind: str, price: Price, **more: object) -> None:
        qty = self._gen.between(2, 4) * self._market.lot
        self._gen.new_of_kind(kind, self._market, self._side, price, qty, **more)

    def _dead_id(self, price: Price) -> str:
        """Of an order of some other kind, that has filled or been cancelled."""
        gen, market = self._gen, self._market
        id = gen.next_id()
        self._send(gen.pick(gen.resting_kinds()), price, id=id)
        if order := market.live.get(id):
            if gen.chance(0.5) and market.phase == "continuous":
                gen.new(market, OPPOSITE[order.side], price, order.qty)
        if id in market.live and "cancel" in gen.features:
            gen.send({"op": "cancel", "id": id, "symbol": market.symbol})
        return id

    def _change(self, change: str, order: Order, price: Price) -> None:
        gen, market = self._gen, self._market
        moved: Request = {} if order.price is None else {"price": format_price(price)}
        terms: dict[str, Request] = {
            "reduce": {"qty": max(order.qty - market.lot, market.lot)},
            "increase": {"qty": order.qty + market.lot},
            "reprice": moved,
        }
        if change == "retype":
            gen.retype(market, order)
        elif change == "refuse" and gen.may_amend(market, order):
            amend_badly(gen, market, order, price)
        elif terms.get(change) and gen.may_amend(market, order):
            gen.send({"op": "amend", "id": order.id, "symbol": market.symbol, **terms[change]})
