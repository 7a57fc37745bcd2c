"""Scenarios for the Osaka day, steered to the DCB band, the limits and the circuit breaker."""

from datetime import datetime, timedelta
from decimal import Decimal
from itertools import pairwise

from itayose.oracle.book import Order, total
from itayose.oracle.clock import DAY
from itayose.oracle.messages import LegTerms, Request
from itayose.oracle.ose.contract import Contract
from itayose.oracle.ose.eras import ERAS
from itayose.oracle.ose.holidays import is_between_trading_days, trading_day
from itayose.oracle.ose.terms import underlying_price
from itayose.oracle.prices import OPPOSITE, SIDES, Price, Side, format_price

from ..base import SIGN
from ..trading_day import SECOND, SURVEYED, DayGenerator
from .instruments import some_instruments


class OsakaGenerator(DayGenerator[Contract]):
    seconds_before_bells = (0, 0, 0, 0, 1, 15, 30, 60, 60, 61, 1200, 1260, 1261, 1500, 1501)

    def choose_habits(self) -> None:
        self.era = ERAS[self.scenario.rulebook]
        if self.swarm.conditions:
            self.conditions = self.some_of(("ioc", "fok"))
        if "accounts" in self.settings:
            self.accounts, self.share_with_accounts = self.pick(("P", "PQ", "PQR")), 0.7

    def amendable_terms(self) -> list[str]:
        may_date = bool(self.era.amends_validity) and "amend-validity" in self.features
        return ["price", *["valid_until"] * 2 * may_date]

    def begin(self) -> None:
        era, features = self.era, self.features
        several = self.swarm.several_symbols and "multi-symbol" in features
        how_many = self.some_size(self.pick((2, 2, 3, 5)), 33) if several else 1
        if "breaker" in self.settings and "multi-symbol" in features:
            how_many = self.pick((1, 2, 3, 4))
        how_many = self.pick((2, 2, 3, 5)) if "spreads" in self.settings else how_many
        how_many = SURVEYED if "survey" in self.settings else how_many
        instruments = some_instruments(self, era, how_many, "survey" in self.settings)
        if "spreads" in self.settings and self.chance(0.8):
            near, other = instruments[:2]
            instruments[1] = near | {"symbol": other["symbol"]}
            if "central" in near:
                instruments[1]["central"] = False
        del instruments[self.at_most_listed(len(instruments)) :]
        self.choose_days(may_close=era.has_holiday_trading)
        self.start(instruments, era.products[instruments[0]["product"]].sessions)

    def try_tables(self, market: Contract) -> None:
        if market.phase == "continuous" and self.chance(0.7):
            # As far as the band allows, and from there a tick too far.
            for side, ticks in ((self.pick(SIDES), 0), (self.pick(SIDES), 1)):
                edge = self.step_from(market, self.band_edge(market, side), SIGN[side] * ticks)
                self.trade_at(market, market.limits.nearest(edge))
        else:
            super().try_tables(market)

    def some_market(self) -> Contract:
        """The first, which is the central contract if there is one, gets the most attention."""
        market: Contract = self.scenario.oracle.markets[self.symbols[0]]
        return market if self.chance(0.5) else super().some_market()

    def centre(self, market: Contract) -> Price:
        return market.dcb_reference

    def resting_kinds(self) -> list[str]:
        has_gtc = bool(self.era.has_lasting_orders) and "gtc" in self.features
        return ["limit", *["dated"] * ("gtd" in self.features), *["gtc"] * has_gtc]

    def passing_kinds(self) -> list[str]:
        types = [
            order_type
            for order_type in ("stop", "market-to-limit")
            if order_type in self.era.order_types
        ]
        return super().passing_kinds() + types

    def terms_of(self, kind: str, market: Contract, side: Side, price: Price) -> dict[str, object]:
        if kind == "gtc":
            return {"valid_until": "cancelled"}
        if kind == "dated":
            until = trading_day(market)
            for _ in range(self.pick((0, 1, 1, 2))):
                until = market.clock.calendar.business_day_from(until + DAY)
            return {"valid_until": min(until, self.last_day).isoformat()}
        if kind == "market" and "ioc" in self.features:
            return {"at_market": True, "condition": "ioc"}
        return super().terms_of(kind, market, side, price)

    def far_price(self, market: Contract, side: Side) -> Price:
        edge = self.band_edge(market, side)
        return market.limits.nearest(
            self.step_from(market, edge, SIGN[side] * self.pick((0, 1, 9)))
        )

    def timers(self, market: Contract) -> list[datetime]:
        waits = [watch.until for watch in market.countdowns.values()]
        return [*waits, market.halt.until] if market.halt else waits

    def band_edge(self, contract: Contract, side: Side) -> Price:
        product = contract.product
        dcb = {"pre-open": product.dcb_opening, "pre-close": product.dcb_closing}.get(
            contract.phase
        )
        return contract.band(dcb or product.dcb, contract.dcb_reference).edge(side)

    def some_price(self, market: Contract, side: Side) -> Price:
        roll, push = self.rng.fraction(), self.pick(SIDES)
        if roll < (0.85 if self.swarm.one_price else 0.6):
            return self.step_from(market, market.dcb_reference, -SIGN[side] * self.between(-1, 3))
        if roll > 0.96:
            return self.step_from(market, market.limits.edge(OPPOSITE[side]), self.between(-1, 1))
        return self.step_from(market, self.band_edge(market, push), self.between(-1, 1))

    def attack(self, market: Contract, side: Side, price: Price, qty: int) -> None:
        condition, at_market = self.some_kind()
        if at_market and condition is None and "ioc" in self.features and self.chance(0.9):
            condition = "ioc"
        self.new(market, side, None if at_market else price, qty, condition=condition)

    def may_amend(self, market: Contract, order: Order) -> bool:
        return super().may_amend(market, order) and not market.legs

    def quote(self) -> None:
        """A bid and an offer off the centre; some as far apart as a midpoint may be taken from."""
        contract, side = self.some_market(), self.pick(SIDES)
        if self.chance(0.5):
            self.clear_book(contract)
        near = self.step_from(contract, contract.dcb_reference, self.between(-4, 4))
        far = self.step_from(contract, near, SIGN[side] * self.pick((1, 2, 4, 5, 10, 11)))
        self.new(contract, side, near, self.some_qty(contract))
        self.new(contract, OPPOSITE[side], far, self.some_qty(contract))

    def cross_band(self) -> None:
        """Orders on the band's edge and beyond it, and one that would take them."""
        contract, side = self.some_market(), self.pick(SIDES)
        edge = self.band_edge(contract, side)
        beyond = self.step_from(contract, edge, SIGN[side] * self.pick((1, 1, 2, 12, 25)))
        beyond = contract.limits.nearest(beyond)
        for price in self.pick(([edge, beyond], [beyond], [edge])):
            self.new(contract, OPPOSITE[side], price, self.some_qty(contract))
        qty = total(contract.book.accepting(OPPOSITE[side], beyond))
        self.attack(contract, side, beyond, self.about(contract, qty))

    def cross_at_bell(self) -> None:
        """An auction at the edge of its band or beyond, with orders that must not outlast it."""
        contract, side = self.some_market(), self.pick(SIDES)
        self.reach_phase(contract, self.pick(("pre-close", "pre-close", "pre-open")))
        self.clear_book(contract)
        price = self.far_price(contract, side)
        self.new(contract, OPPOSITE[side], price, self.some_qty(contract))
        condition = "ioc" if "ioc" in self.features and self.chance(0.6) else None
        self.new(contract, side, price, self.some_qty(contract), condition=condition)
        self.move_clock(contract.schedule.next.time)

    def go_to_limit(self) -> None:
        """Trade up to a limit, and trip the breaker there: once, or until it has no stage left."""
        contract, side = self.some_market(), self.pick(SIDES)
        self.reach_phase(contract, "continuous")
        if self.chance(0.25):
            self.move_clock(contract.schedule.next.time - SECOND * self.pick((1700, 1900, 2100)))
        for _ in range(self.pick((1, 1, 2, 4))):
            side = OPPOSITE[side] if self.chance(0.25) else side
            limit = contract.limits.edge(side)
            if limit == contract.ticks.smallest:
                return
            self.wait_out_halt(contract)
            self.clear_book(contract)
            if self.chance(0.65):
                near = self.step_from(contract, limit, -SIGN[side])
                self.trade_at(contract, near, OPPOSITE[side])
                self.wait_out_halt(contract)
            if self.chance(0.5):
                self.move_clock(contract.schedule.next.time - self.about_too_late_to_trip())
            if len(contract.family) > 1 and self.chance(0.3):
                self.cross_band()
            self.new(contract, side, limit, contract.lot)
            if self.chance(0.5):
                self.new(contract, OPPOSITE[side], limit, contract.lot)
            if self.chance(0.25):
                return
            if contract.countdowns and self.chance(0.4):
                self.move_clock(self.now + SECOND * self.between(1, 50))
                self.disturb_wait(contract, side)
            self.move_clock(
                max([self.now, *(watch.until for watch in contract.countdowns.values())])
            )
            if contract.halt and self.chance(0.3):
                self.try_last_seconds(contract)
            for member in contract.family if self.chance(0.5) else ():
                if not member.legs:
                    self.try_limits(member)
            if "j-net" in self.features and self.chance(0.2):
                self.jnet()

    def wait_out_halt(self, contract: Contract) -> None:
        if contract.halt:
            self.move_clock(contract.halt.until)
        if contract.halt:
            self.move_clock(self.now + contract.product.dcb_halt * 45)

    def about_too_late_to_trip(self) -> timedelta:
        """Before a session ends: on either side of the exemption, or well inside it."""
        breaker = self.era.breaker
        wait = self.pick((breaker.on_order.wait, breaker.on_order.wait, timedelta()))
        return breaker.exempt_for + wait + SECOND * self.pick((-900, -300, 0, 0, 1, 1))

    def disturb_wait(self, contract: Contract, side: Side) -> None:
        """A trade at the limit or well inside it, in this contract or a related one."""
        member = self.pick(
            [contract, *(relative for relative in contract.family if not relative.legs)]
        )
        price = member.limits.edge(side) if member is contract else self.centre(member)
        self.trade_at(member, self.step_from(member, price, -SIGN[side] * self.pick((0, 0, 1))))

    def touch_limit(self) -> None:
        """While the breaker waits or after it has tripped: the prices that decide what follows."""
        contract = self.some_market()
        for side in list(contract.countdowns):
            limit, width = contract.limits.edge(side), contract.limit_width(side) or Decimal()
            calm = limit - SIGN[side] * width / 10
            if contract.product.is_bond:
                calm = contract.band(contract.product.dcb, limit).edge(OPPOSITE[side])
            self.clear_book(contract)
            if self.chance(0.7):
                self.trade_at(contract, self.step_from(contract, calm, self.between(-1, 1)))
        if contract.halt or any(contract.widenings.values()):
            side = self.pick(SIDES)
            price = self.step_from(contract, contract.limits.edge(side), self.between(-1, 1))
            self.new(contract, OPPOSITE[side], price, contract.lot)

    def settle(self) -> None:
        contract = self.some_market()
        while not is_between_trading_days(contract):
            self.move_clock(contract.schedule.next.time)
        price = self.step_from(
            contract, contract.bases.base, self.between(-9, 9) * self.pick((1, 1, 4))
        )
        self.send({"op": "settle", "symbol": contract.symbol, "price": format_price(price)})
        self.reach_phase(contract, "pre-open")
        self.try_limits(contract)

    def stop(self) -> None:
        contract = self.some_market()
        at_market = self.market_orders and "ioc" in self.features and self.chance(0.4)
        conditions = self.some_of(("ioc", "fok") if contract.phase == "continuous" else ("ioc",))
        condition = self.pick([None, *conditions]) if self.chance(0.4) else None
        self.stop_order(
            contract,
            contract.last or contract.dcb_reference,
            at_market,
            contract.limits,
            trigger=self.pick(("last", "last", "last", "bid", "offer")),
            condition="ioc" if at_market else condition,
        )

    def chain_of_stops(self) -> None:
        """Each trades at the price that triggers the next."""
        contract, side = self.some_market(), self.pick(SIDES)
        self.reach_phase(contract, "continuous")
        self.clear_book(contract)
        last = contract.last or contract.dcb_reference
        # A tick apart, or most of a band, so that each is in reach only from the one before.
        reach = contract.limits.nearest(self.band_edge(contract, side)) - last
        step = reach * Decimal("0.7") if reach.is_finite() and self.chance(0.4) else 0
        prices = [
            contract.limits.nearest(self.step_from(contract, last + step * n, SIGN[side] * n))
            for n in (1, 2, 3)
        ]
        for price in prices:
            self.new(contract, OPPOSITE[side], price, 1)
        for trigger, price in pairwise(prices):
            self.new(contract, side, price, 1, type="stop", stop_price=format_price(trigger))
        self.new(contract, side, prices[0], 1)

    def market_to_limit(self) -> None:
        contract = self.some_market()
        condition = self.pick([None, *self.conditions])
        qty = self.some_qty(contract)
        self.new(contract, self.pick(SIDES), None, qty, type="market-to-limit", condition=condition)

    def dated_order(self) -> None:
        contract, side = self.some_market(), self.pick(SIDES)
        until = trading_day(contract) + DAY * self.pick((0, 0, 1, 1, 2, 3))
        is_usual = contract.clock.calendar.is_business_day(until)
        is_lasting = bool(self.era.has_lasting_orders) and "gtc" in self.features
        terms = ["cancelled"] * is_lasting
        if "gtd" in self.features and (is_usual or self.era.has_lasting_orders):
            terms += [until.isoformat()] * 2 * (until <= self.last_day)
        if terms:
            price, qty = self.some_price(contract, side), self.some_qty(contract)
            self.new(contract, side, price, qty, valid_until=self.pick(terms))

    def amend_validity(self) -> None:
        """Make a day order outlast its session, or a lasting one end with it."""
        contract = self.some_market()
        order = self.some_order(contract)
        if order and order.price is not None and not order.condition:
            kind = "limit" if order.valid_until else self.pick(self.resting_kinds())
            until = self.terms_of(kind, contract, order.side, order.price).get("valid_until")
            named: Request = {"op": "amend", "id": order.id, "symbol": contract.symbol}
            self.send(named | {"valid_until": None if until is None else str(until)})

    def next_session(self) -> None:
        """Leave orders behind, and come back when trading next begins: after any break."""
        contract = self.some_market()
        for _ in range(self.between(0, 2)):
            self.dated_order()
        if contract.phase == "continuous":
            self.pair()
        self.reach_phase(contract, "closed")
        self.reach_phase(contract, self.pick(("pre-open", "continuous", "continuous")))
        if contract.phase == "pre-open" and self.chance(0.5):
            self.straddle(contract)
        self.try_limits(contract)

    def send_a_foreign_kind(self) -> None:
        """One that Tokyo has, or that Osaka had in another era."""
        contract, side = self.some_market(), self.pick(SIDES)
        for kind in self.some_of(("on-close", "stop", "market-to-limit"))[:1]:
            self.new_of_kind(kind, contract, side, self.some_price(contract, side), 1)

    def amend_market_order(self) -> None:
        contract, side = self.some_market(), self.pick(SIDES)
        if contract.phase not in ("continuous", "closed"):
            self.new(contract, side, None, 1, condition="ioc")
            price = format_price(self.some_price(contract, side))
            self.send(
                {"op": "amend", "id": self.issued[-1][0], "symbol": contract.symbol, "price": price}
            )

    def amend_to_market(self) -> None:
        contract = self.some_market()
        if (order := self.some_order(contract)) and order.type == "limit":
            self.send({"op": "amend", "id": order.id, "symbol": contract.symbol, "type": "market"})

    def jnet(self) -> None:
        terms = self.some_market().product.jnet
        if terms and self.chance(0.1):
            edge = datetime.fromisoformat(f"{self.now.date()}T{self.pick(self.pick(terms.hours))}")
            self.move_clock(edge + SECOND * self.between(-1, 1))
        family = [relative for relative in self.some_market().family if not relative.legs]
        chosen = self.rng.sample(family, min(self.pick((1, 1, 2, 3)), len(family)))
        legs = [self.jnet_leg(contract) for contract in chosen]
        self.send({"op": "jnet", "id": self.next_id(), "legs": legs})

    def jnet_leg(self, contract: Contract) -> LegTerms:
        terms, bases, price = contract.product.jnet, contract.bases, contract.dcb_reference
        if terms and terms.percent and self.chance(0.7):
            whole = (underlying_price(bases) if terms.of_underlying else None) or bases.base
            width = whole * terms.percent / 100
            price = (bases.theoretical if terms.around_theoretical else None) or price
            price += self.pick((-1, 1)) * width
        price = self.step_from(contract, price, self.between(-1, 1))
        if terms and terms.tick and self.chance(0.3):
            price += terms.tick / self.pick((1, 2))
        return {
            "symbol": contract.symbol,
            "price": format_price(price),
            "qty": self.pick((0, *range(1, 12))),
        }
