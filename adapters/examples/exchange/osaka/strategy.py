"""Strategies: books of their own whose trades are reported leg by leg (OSE-MERGER 1(8))."""

from ..book import Order
from ..market import RefusedError
from ..prices import UNBOUNDED, Ladder, format_price, parse_price
from ..tape import Message
from ..uncross import osaka_price
from .contract import Contract
from .matching import Haltable

Leg = tuple[Contract, bool]  # and whether the strategy's buyer buys it


def calendar_spread(near: Contract, far: Contract) -> list[Leg]:
    if near is far or near.terms.name != far.terms.name or near.terms.kind == "option":
        raise RefusedError("a calendar spread takes two months of one future")
    buys_near = near.terms.is_rate or near.terms.is_commodity  # only index spreads are reversed
    return [(near, buys_near), (far, not buys_near)]


def option_combination(legs: list[Leg]) -> list[Leg]:
    contracts = {contract for contract, _ in legs}
    if not 2 <= len(legs) <= 4 or len(contracts) < len(legs):
        raise RefusedError("a strategy takes two to four different legs")
    first = legs[0][0].terms
    if first.era.year >= 2026:
        raise RefusedError("there are no strategies of options")
    kinds = {(contract.terms.kind, contract.terms.underlying) for contract in contracts}
    if kinds != {("option", first.underlying)}:
        raise RefusedError("the legs must be options on one underlying")
    return legs


class Strategy(Haltable):
    """There is no implied matching, and there are no limits and no DCB."""

    types = ("limit",)

    def __init__(self, request: Message, legs: list[Leg]) -> None:
        first = legs[0][0]
        tick = parse_price(request.get("tick", first.terms.product.spread_tick or "0"))
        if tick <= 0:
            raise RefusedError("a strategy needs a tick")
        super().__init__(first.tape, first.terms, request["id"], 1, Ladder.uniform(tick))
        self.lower = -UNBOUNDED
        self._legs = legs
        # OSE-SPREADS: from 2012 a calendar spread gathers orders for an opening auction.
        gathers = first.terms.kind != "option" and first.terms.era.year > 2011
        self._order_phases = ("pre-open", "continuous") if gathers else ("continuous",)
        if first.halt_cause == "breaker":
            self.phase, self.halt_cause, self.resume_at = "halted", "breaker", first.resume_at

    def definition(self) -> Message:
        """What a snapshot needs to list it again, since the reset does not."""
        return {
            "id": self.symbol,
            "tick": format_price(self.ladder.smallest),
            "legs": [{"symbol": leg.symbol, "bought": bought} for leg, bought in self._legs],
        }

    def read_order(self, request: Message) -> Order:
        self._require_order_phase()
        order = super().read_order(request)
        if order.condition == "fok" and self.phase != "continuous":
            raise RefusedError("only taken in Zaraba")
        return order

    def amend(self, request: Message) -> None:
        self._require_order_phase()
        super().amend(request)

    def _require_order_phase(self) -> None:
        if self.phase not in self._order_phases:
            raise RefusedError("the strategy takes no orders now")

    def enter(self, order: Order) -> None:
        if self.phase == "continuous":
            super().enter(order)
        else:
            order.side.add(order)

    def _open(self) -> None:
        centre = UNBOUNDED  # so the highest of the prices left (JPX-QUOTED)
        limits = (self.lower, self.upper) if self.terms.era.every_tick else None
        if found := osaka_price(self.buys, self.sells, self.ladder, centre, limits):
            price, qty = found
            self.cross(price, self.buys.take(qty), self.sells.take(qty))
        self.lapse_all(order for order in self.live.values() if order.condition)

    def report(self, price: int, qty: int, buy: Order, sell: Order) -> None:
        super().report(price, qty, buy, sell)
        for contract, bought in reversed(self._legs):
            buyer, seller = (buy, sell) if bought else (sell, buy)
            self.tape.events.append(
                {
                    "event": "leg",
                    "symbol": contract.symbol,
                    "qty": qty,
                    "buy": buyer.id,
                    "sell": seller.id,
                }
            )

    def on_timer(self) -> None:
        self.end_halt()

    def on_bell(self) -> None:
        self.end_halt()
        if self.phase == "continuous":
            self._open()
        elif self.phase == "pre-open":
            self.lapse_after_holiday()
        elif self.phase == "closed" and self.bell.session != "morning":
            self.lapse_session_orders()
