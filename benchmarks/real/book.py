"""An invented book in one instrument, which the oracle keeps by requests."""

from collections.abc import Mapping
from datetime import date, datetime, time

from itayose.oracle.exchange import Oracle
from itayose.oracle.messages import JsonObject
from itayose.oracle.prices import OPPOSITE, Price, Side, Ticks

DAY = date(2026, 6, 1)
"""The Monday on which every case is set. Its rulebook, not its date, decides the rules."""

Trade = tuple[datetime, Price]


def at(time_of_day: str) -> datetime:
    return datetime.combine(DAY, time.fromisoformat(time_of_day))


def instrument(product: str, base: Price, **terms: object) -> JsonObject:
    return {"symbol": "X", "product": product, "reference_price": str(base), "lot": 1, **terms}


def side_towards(price: Price, start: Price) -> Side:
    """The side that pushes the market from `start` to `price`."""
    return "buy" if price >= start else "sell"


class Book:
    """Orders of one lot in the instrument `X`, and the events that they have led to."""

    def __init__(
        self,
        rulebook: str,
        now: datetime,
        *instruments: JsonObject,
        readings: Mapping[str, str] | None = None,
    ) -> None:
        self.oracle, self.now, self.orders = Oracle(readings), now, 0
        self.events: list[JsonObject] = []
        self.send(op="reset", rulebook=rulebook, time=now.isoformat(), instruments=[*instruments])

    @property
    def ticks(self) -> Ticks:
        ticks: Ticks = self.oracle.markets["X"].ticks
        return ticks

    def limit(self, side: Side, symbol: str = "X") -> Price:
        """The furthest price that an order may have, which no request asks for."""
        return Price(self.oracle.markets[symbol].limits.edge(side))

    def send(self, **request: object) -> None:
        events = self.oracle.answer(request).expect["events"]
        self.events += ({"time": self.now.isoformat(), **event} for event in events)

    def wait_until(self, moment: datetime) -> None:
        if moment > self.now:
            self.now = moment
            self.send(op="clock", time=moment.isoformat())

    def order(self, side: Side, price: Price | None, **terms: object) -> None:
        """Enter a limit order, or with no price a market order."""
        self.orders += 1
        terms |= {"type": "market"} if price is None else {"type": "limit", "price": str(price)}
        self.send(op="new", id=f"o{self.orders}", symbol="X", side=side, qty=1, **terms)

    def cross(self, price: Price, taker: Side, **terms: object) -> None:
        """Enter a resting order, and then one from the side `taker` that meets it."""
        self.order(OPPOSITE[taker], price, **terms)
        self.order(taker, price, **terms)

    def take(self, *kinds: str) -> list[JsonObject]:
        """The events of these kinds since the last call. All others are forgotten."""
        events, self.events = self.events, []
        return [event for event in events if event["event"] in kinds]

    def take_trades(self) -> list[Trade]:
        return [
            (datetime.fromisoformat(event["time"]), Price(event["price"]))
            for event in self.take("trade", "cross")
        ]
