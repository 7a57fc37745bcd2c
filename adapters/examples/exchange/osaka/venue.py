"""The Osaka venue: contracts grouped by underlying, and its own ops."""

from collections import defaultdict

from ..market import RefusedError
from ..prices import parse_price
from ..tape import Message, Tape
from ..venue import ScheduledVenue
from .breaker import Breaker
from .contract import Contract
from .jnet import check_leg
from .matching import Haltable
from .products import Era
from .strategy import Leg, Strategy, calendar_spread, option_combination
from .terms import Terms


class Osaka(ScheduledVenue[Haltable]):
    def __init__(self, tape: Tape, era: Era, instruments: list[Message]) -> None:
        super().__init__(tape)
        self._contracts = {spec["symbol"]: Contract(tape, Terms(era, spec)) for spec in instruments}
        self.markets.update(self._contracts)
        self._families: defaultdict[str, list[Haltable]] = defaultdict(list)
        for contract in self._contracts.values():
            self._families[contract.terms.underlying].append(contract)
        self._breakers: list[Breaker] = []
        self._centrals: list[Haltable] = []
        for underlying, family in self._families.items():
            if central := self._central(underlying):
                central.breaker = Breaker(central, family)
                self._breakers.append(central.breaker)
                self._centrals.append(central)

    def _central(self, underlying: str) -> Contract | None:
        family = [
            contract
            for contract in self._contracts.values()
            if contract.terms.underlying == underlying
        ]
        named = [relative for relative in family if relative.terms.spec.get("central")]
        futures = [relative for relative in family if relative.terms.kind == "future"]
        first = [future for future in futures[:1] if "central" not in future.terms.spec]
        return next(iter(named + first), None)

    def _contract(self, symbol: str) -> Contract:
        if symbol not in self._contracts:
            raise RefusedError("no such contract")
        return self._contracts[symbol]

    def other_op(self, op: str, request: Message) -> Message | None:
        if op == "settle":
            self._contracts[request["symbol"]].begin_trading_day(parse_price(request["price"]))
        elif op == "strategy":
            self._define_strategy(request)
        elif op == "jnet":
            for leg in request["legs"]:
                check_leg(self._contract(leg["symbol"]), parse_price(leg["price"]), leg["qty"])
            self.tape.accept(request["id"])
        else:
            return super().other_op(op, request)
        return None

    def _define_strategy(self, request: Message) -> None:
        if request["id"] in self.markets:
            raise RefusedError("the symbol is taken")
        if "legs" in request:
            legs = option_combination(
                [(self._contract(leg["symbol"]), leg["side"] == "buy") for leg in request["legs"]]
            )
        else:
            legs = calendar_spread(self._contract(request["near"]), self._contract(request["far"]))
        self._list_strategy(request, legs)
        self.tape.accept(request["id"])

    def _list_strategy(self, definition: Message, legs: list[Leg]) -> None:
        strategy = self.markets[definition["id"]] = Strategy(definition, legs)
        self._families[legs[0][0].terms.underlying].append(strategy)

    def due(self) -> int:
        return min([super().due(), *(breaker.due() for breaker in self._breakers)])

    def wake(self) -> None:
        for breaker in self._breakers:
            breaker.wake()
        # Central contracts go last: an auction of theirs that trips the breaker must not stop the
        # auctions that the others hold at the same instant.
        others = [
            market for market in reversed(self.markets.values()) if market not in self._centrals
        ]
        for market in others + self._centrals:
            market.wake()

    def save(self) -> Message:
        strategies = (market for market in self.markets.values() if isinstance(market, Strategy))
        return super().save() | {
            "strategies": [strategy.definition() for strategy in strategies],
            "breakers": [breaker.save() for breaker in self._breakers],
        }

    def load(self, state: Message) -> None:
        for row in state["strategies"]:
            legs = [(self._contracts[leg["symbol"]], leg["bought"]) for leg in row["legs"]]
            self._list_strategy(row, legs)
        super().load(state)
        for breaker, armed in zip(self._breakers, state["breakers"], strict=True):
            breaker.load(armed)
