"""Strategies: books of their own whose trades are reported leg by leg (OSE-MERGER 1(8))."""

from ..book import Order
from ..market import RefusedError
from ..prices import UNBOUNDED, Ladder, parse_price
from ..tape import Message
from ..timetable import parse_day
from .contract import Contract
from .matching import Haltable

Leg = tuple[Contract, bool]  # and whether the strategy's buyer buys it


def calendar_spread(near: Contract, far: Contract) -> list[Leg]:
    if near is far or near.terms.name != far.terms.name or near.terms.kind == "option":
        raise RefusedError("a calendar spread takes two months of one future")
    return [(near, near.terms.is_jgb), (far, not near.terms.is_jgb)]


def option_combination(legs: list[Leg]) -> list[Leg]:
    contracts = {contract for contract, _ in legs}
    if not 2 <= len(legs) <= 4 or len(contracts) < len(legs):
        raise RefusedError("a strategy takes two to four different legs")
    first = legs[0][0].terms
    if first.kind != "option" or any(each.terms.name != first.name for each in contracts):
        raise RefusedError("the legs must be options on one underlying")
    return legs


class Strategy(Haltable):
    """There is no implied matching, and orders are taken only in Zaraba."""

    def __init__(self, request: Message, legs: list[Leg]) -> None:
        first = legs[0][0]
        tick = parse_price(
            request.get("tick", "0.01" if first.terms.name == "jgb20-future" else "0")
        )
        if tick <= 0:
            raise RefusedError("a strategy needs a tick")
        super().__init__(first.tape, request["id"], 1, Ladder.uniform(tick), first.sessions)
        self.lower = -UNBOUNDED
        self._legs = legs
        if first.halt_cause == "breaker":
            self.phase, self.halt_cause, self.resume_at = "halted", "breaker", first.resume_at

    def read_order(self, request: Message) -> Order:
        self._require_zaraba()
        order = super().read_order(request)
        if "valid_until" in request:
            order.last_day = parse_day(request["valid_until"])
        return order

    def amend(self, request: Message) -> None:
        self._require_zaraba()
        super().amend(request)

    def _require_zaraba(self) -> None:
        if self.phase != "continuous":
            raise RefusedError("a strategy trades only in Zaraba")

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
        if self.phase == "closed" and self.bell.session != "morning":
            self.lapse_session_orders()
