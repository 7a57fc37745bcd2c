"""One general move for each sort of situation. Its words say what to do, and chance the rest."""

from collections.abc import Iterator
from typing import Any

from itayose.oracle.book import Order
from itayose.oracle.messages import Request
from itayose.oracle.prices import OPPOSITE, SIDES, Price, format_price

from .moves import SIGN, STP_TYPES, Flow
from .refusals import amend_badly
from .situations import CHANGES, KINDS, Situation
from .states import OUT_OF_RANGE_CLOSES, ZARABA
from .trading_day import SECOND, SessionFlow
from .ways_in import calm_down, go_to_the_edge, way_in

OUTLAST_A_SESSION = ("dated", "gtc")


class Aimer:
    def __init__(self, flow: Flow[Any]) -> None:
        self._flow = flow
        self._day = flow if isinstance(flow, SessionFlow) else None

    def aim_at(self, situation: Situation) -> None:
        flow, (sort, *words) = self._flow, situation
        self._market = flow.some_market() if flow.chance(0.2) else flow.markets[0]
        self._side = flow.pick(SIDES)
        moves = {"order": self._life, "op": self._op, "timers": self._race, "across": self._across}
        moves[sort](*words)  # type: ignore[operator]

    def _life(self, kind: str, history: str, state: str, fate: str) -> None:
        """A queue of three with the order in it, the change, the state, and then what shows."""
        flow, market = self._flow, self._market
        side = self._side = "sell" if kind == "short" else self._side
        way = self._prepared(market, state)
        price = self._some_price(flow.between(0, 1))
        by_account = flow.has_accounts and flow.chance(0.3)
        by_account = by_account and bool({"self-trade", "mass-cancel"} & {*flow.features})
        account = {"stp_account": "acct-P"} if by_account and kind != "stp" else {}
        if account and self._day and "mass-cancel" not in flow.features:
            account["stp"] = flow.pick(STP_TYPES)  # In Tokyo an account alone is for mass cancel.
        if state in OUT_OF_RANGE_CLOSES:
            price = market.limits.edge(side)
        shared = kind if kind in (*OUTLAST_A_SESSION, "market") or flow.chance(0.5) else "limit"
        id = self._dead_id(price) if history == "reuse-id" else flow.next_id()
        start = flow.step_from(market, price, -SIGN[side]) if history == "reprice" else price
        if kind == "market-to-limit" or flow.chance(0.15):
            # What rests is then the remainder of an order that traded as it came.
            flow.new(market, OPPOSITE[side], start, market.lot)
        elif history != "part-fill" and flow.chance(0.5):
            self._send(shared, price)
        self._send(kind, start, id=id, **account)
        self._send(shared, price)
        if changes_inside := flow.chance(0.4):
            self._go_through(way)
        if history == "part-fill":
            flow.new(market, OPPOSITE[side], price, market.lot)
        elif order := market.live.get(id):
            self._change(history, order, price)
        if flow.chance(0.4):
            self._send(shared, price)
        if not changes_inside:
            self._go_through(way)
        if by_account and id in market.live:
            flow.single_out(market, market.live[id])
        if state in OUT_OF_RANGE_CLOSES and self._day:
            flow.new(market, OPPOSITE[side], self._near(0), flow.between(1, 6) * market.lot)
            self._day.reach_phase(market, "closed")
        elif fate == "contested":
            self._contest(price, id if by_account or kind == "stp" else None)
            if self._day and flow.chance(0.15):
                self._day.straddle(market)
        elif self._day:
            for _ in range(flow.pick((2, 5, 9))):
                if id in market.live:
                    self._day.move_clock(market.schedule.next.time)

    def _op(self, op: str, state: str) -> None:
        """On a book that it can make or stop from crossing; then nothing until the next timer."""
        flow, market, side = self._flow, self._market, self._side
        way = self._prepared(market, state)
        if op == "mass-cancel" or (flow.has_mass_cancel and flow.chance(0.15)):
            flow.accounts, flow.share_with_accounts = "P", flow.pick((0.4, 0.9))
        account = {"stp_account": "acct-P"} if op == "mass-cancel" else {}
        for kind in [kind for kind in flow.resting_kinds() if flow.chance(0.7)]:
            self._send(kind, self._near(flow.between(1, 4)), **account)
            if flow.chance(0.4):
                behind = self._near(-flow.between(2, 4))
                flow.new_of_kind(kind, market, OPPOSITE[side], behind, market.lot)
        next(way, None)
        timers = self._day.timers(market) if self._day else []
        if self._day and state != ZARABA and flow.chance(0.6):
            self._linger(self._day)
        if self._day and op == "limit":
            self._day.straddle(market)
        price = self._some_price(flow.between(-1, 1))
        if flow.chance(0.7):
            self._send("limit", flow.step_from(market, price, -SIGN[side] * flow.between(0, 1)))
            flow.new(market, OPPOSITE[side], price, flow.between(1, 4) * market.lot)
        orders = list(market.live.values())
        order = flow.pick(orders[-flow.pick((2, 2, 9)) :]) if orders else None
        if op in KINDS:
            self._send(op, price)
        elif order and op in CHANGES:
            opposite = market.book.best_price(OPPOSITE[order.side])
            self._change(op, order, opposite if opposite and flow.chance(0.7) else self._near(2))
        elif order and op == "cancel":
            flow.send({"op": "cancel", "id": order.id, "symbol": market.symbol})
        elif op not in (*CHANGES, "cancel"):
            flow.send_op(op, market, side)
        if self._day:
            # A timer that the request should have ended is waited for too.
            due = [*timers, *self._day.timers(market)]
            waits = state != ZARABA or flow.chance(0.2)
            self._day.move_clock(
                max(due, default=market.schedule.next.time if waits else self._day.now)
            )
        self._contest(price)

    def _race(self, first: str, second: str) -> None:
        flow, day = self._flow, self._day
        markets = flow.markets[:2] if flow.chance(0.5) else flow.markets[1::-1]
        if day is None or len(markets) < 2:
            return
        states = (first, second) if flow.chance(0.5) else (second, first)
        ways = [
            self._prepared(market, state) for market, state in zip(markets, states, strict=True)
        ]
        for way in ways:
            next(way, None)
            day.move_clock(day.now + SECOND * flow.between(0, 9))
        for _ in range(4):
            due = [timer for market in markets for timer in day.timers(market) if timer > day.now]
            day.move_clock(flow.pick((min, min, max))(due, default=day.now))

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
            self._flow.clear_book(market)
            self._flow.trade_at(market, self._flow.centre(market))
            return iter(())
        way = way_in(self._day, market, state, self._side)
        next(way)
        return way

    def _go_through(self, way: Iterator[None]) -> None:
        """Into the state; and mostly, take back the orders that brought it on."""
        flow, market = self._flow, self._market
        before = set(market.live)
        next(way, None)
        if "cancel" in flow.features and market.phase != "closed" and flow.chance(0.7):
            for id in [id for id in market.live if id not in before]:
                flow.send({"op": "cancel", "id": id, "symbol": market.symbol})

    def _linger(self, day: SessionFlow[Any]) -> None:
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
        for op in day.looks if day.chance(0.4) else ():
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
        flow, day, market, side = self._flow, self._day, self._market, OPPOSITE[self._side]
        waits_for_close = any(
            order.condition in ("on-close", "funari") for order in market.live.values()
        )
        if day and market.phase == "closed":
            day.reach_phase(market, "pre-open")
        if day and market.phase == "continuous" and waits_for_close and flow.chance(0.8):
            flow.new(
                market,
                side,
                price,
                market.lot,
                condition=flow.pick(flow.some_of(["on-close"]) or [None]),
            )
            day.move_clock(market.schedule.next.time)
        if day and (market.phase == "pre-close" or flow.chance(0.6)):
            flow.new(market, side, price, flow.between(1, 4) * market.lot)
        if day and market.phase != "closed":
            if market.phase == "pre-close":
                return day.move_clock(market.schedule.next.time)
            calm_down(day, market)
        if own in market.live and flow.chance(0.7):
            flow.single_out(market, market.live[own])
        for _ in range(flow.between(1, 3)):
            flow.new(market, side, price, flow.between(1, 3) * market.lot)
            if day and getattr(market, "quote", None):
                day.move_clock(min(day.timers(market), default=day.now))

    def _some_price(self, ticks_back: int) -> Price:
        """Mostly near the centre; or at the edge of some band, which changes how it can trade."""
        flow = self._flow
        return (
            self._near(ticks_back) if flow.chance(0.7) else flow.far_price(self._market, self._side)
        )

    def _near(self, ticks_back: int) -> Price:
        flow, market = self._flow, self._market
        return flow.step_from(market, flow.centre(market), -SIGN[self._side] * ticks_back)

    def _send(self, kind: str, price: Price, **more: object) -> None:
        qty = self._flow.between(2, 4) * self._market.lot
        self._flow.new_of_kind(kind, self._market, self._side, price, qty, **more)

    def _dead_id(self, price: Price) -> str:
        """Of an order of some other kind, that has filled or been cancelled."""
        flow, market = self._flow, self._market
        id = flow.next_id()
        self._send(flow.pick(flow.resting_kinds()), price, id=id)
        if order := market.live.get(id):
            if flow.chance(0.5) and market.phase == "continuous":
                flow.new(market, OPPOSITE[order.side], price, order.qty)
        if id in market.live and "cancel" in flow.features:
            flow.send({"op": "cancel", "id": id, "symbol": market.symbol})
        return id

    def _change(self, change: str, order: Order, price: Price) -> None:
        flow, market = self._flow, self._market
        moved: Request = {} if order.price is None else {"price": format_price(price)}
        terms: dict[str, Request] = {
            "reduce": {"qty": max(order.qty - market.lot, market.lot)},
            "increase": {"qty": order.qty + market.lot},
            "reprice": moved,
        }
        if change == "retype":
            flow.retype(market, order)
        elif change == "refuse" and flow.may_amend(market, order):
            amend_badly(flow, market, order, price)
        elif terms.get(change) and flow.may_amend(market, order):
            flow.send({"op": "amend", "id": order.id, "symbol": market.symbol, **terms[change]})
