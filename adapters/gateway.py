"""What the FIX transport adds to `hello` and to replies: what it cannot send, and what it saw."""

from dataclasses import asdict, dataclass, field
from decimal import Decimal
from typing import Any

from itayose.oracle.messages import Instrument, JsonObject, Unchecked
from itayose.oracle.prices import Price

KEY = "itayose-fix"
"""Under which both go. An engine's own replies have no use for it."""
TICKS_ABOUT_AN_OPENING = 4
"""How far an opening's orders lie from its base price."""


@dataclass(frozen=True)
class Listed:
    """A symbol that the gateway already has."""

    symbol: str
    tick: str
    lot: int
    lowest: str | None = None
    highest: str | None = None
    instrument: Instrument | None = None
    """Its terms at a venue, where no control can set them."""

    def admits(self, price: Price) -> bool:
        return Decimal(self.lowest or price) <= price <= Decimal(self.highest or price)

    def centred(self, price: Price) -> Price:
        """The middle of its range; or `price`, moved well clear of the one end that it has."""
        tick = Decimal(self.tick)
        if self.lowest and self.highest:
            price = (Decimal(self.lowest) + Decimal(self.highest)) / 2
        elif self.lowest:
            price += Decimal(self.lowest)
        elif self.highest:
            price = min(price, Decimal(self.highest) / 2)
        return max(price // tick, Decimal(1)) * tick


@dataclass(frozen=True)
class Gateway:
    symbols: list[Listed] = field(default_factory=list)
    triggers: list[str] = field(default_factory=list)
    """What a stop order can be told to watch."""
    unseen: list[str] = field(default_factory=list)
    """Kinds of event that nothing reports."""
    notes: list[str] = field(default_factory=list)

    def to_json(self) -> JsonObject:
        return asdict(self)

    @staticmethod
    def read(given: Any) -> "Gateway":
        """Raises `TypeError` or `KeyError` if the transport did not write it."""
        return Gateway(**given | {"symbols": [Listed(**each) for each in given["symbols"]]})


@dataclass(frozen=True)
class Remarks:
    """On one reply."""

    refused: str = ""
    """The session layer would not take our message, for this reason."""
    misreports: dict[str, str] = field(default_factory=dict)
    """Each rule of FIX that a report broke, and how."""
    unseen: list[str] = field(default_factory=list)
    """As for the gateway. `time` is there if the trades and lapses of a clock's step have none."""

    def added_to(self, reply: JsonObject) -> JsonObject:
        stated = {name: value for name, value in vars(self).items() if value}
        return reply | {KEY: stated} if stated else reply


NO_REMARKS = Remarks()


def remarks_on(reply: Unchecked) -> Remarks:
    if not isinstance(stated := reply.get(KEY), dict):
        return NO_REMARKS
    kinds = {name: type(value) for name, value in vars(NO_REMARKS).items()}
    return Remarks(**{k: v for k, v in stated.items() if type(v) is kinds.get(k)})
