"""What the FIX transport knows: what it cannot send, and what it saw.

It travels beside a reply and never in it, so that nothing an engine writes can pass for it.
"""

from dataclasses import asdict, dataclass, field, replace
from decimal import Decimal
from typing import Any, Protocol, runtime_checkable

from itayose.oracle.messages import Instrument, JsonObject, Unchecked
from itayose.oracle.prices import Price

KEY = "itayose-fix"
"""Names it in our own files: reports, and logs."""
SHOWN = ("phase", "quote")
"""The kinds of event that only a gateway's control can report."""
UNREPORTED_FILL = "fix.fill-reported"
"""The one misreport after which an order's state is not known."""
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
    def from_json(given: Any) -> "Gateway":
        """Raises `TypeError` or `KeyError` if the transport did not write it."""
        gateway = Gateway(**given | {"symbols": [Listed(**symbol) for symbol in given["symbols"]]})
        _check_words(gateway.unseen, SHOWN)
        _check_words(gateway.notes)
        return gateway


@dataclass(frozen=True)
class Remarks:
    """What the transport has to say of one reply."""

    refused: str = ""
    """The gateway itself would not take our message, for this reason."""
    misreports: dict[str, str] = field(default_factory=dict)
    """Each rule of FIX that a report broke, and how."""
    unseen: list[str] = field(default_factory=list)
    """As for the gateway. `time` is there if the trades and lapses of a clock's step have none."""
    gateway: Gateway | None = None
    """Only with the reply to `hello`."""

    def to_json(self) -> JsonObject:
        return {name: value for name, value in asdict(self).items() if value}

    @staticmethod
    def from_json(given: Any) -> "Remarks":
        """Raises `TypeError` or `KeyError` if the transport did not write it."""
        remarks = Remarks(**given)
        _check_words(remarks.unseen, (*SHOWN, "time"))
        _check_words([remarks.refused, *dict.values(remarks.misreports)])
        gateway = given.get("gateway")
        return replace(remarks, gateway=Gateway.from_json(gateway)) if gateway else remarks


NO_REMARKS = Remarks()


def _check_words(words: object, allowed: tuple[str, ...] = ()) -> None:
    if not isinstance(words, list) or not all(isinstance(word, str) for word in words):
        raise TypeError(words)
    if allowed and not set(words).issubset(allowed):
        raise KeyError(words)


class RemarkedReply(JsonObject):
    """A reply with the transport's remarks attached. No JSON parses to one."""

    def __init__(self, reply: Unchecked, remarks: Remarks) -> None:
        super().__init__(reply)
        self.remarks = remarks


@runtime_checkable
class RemarkingLink(Protocol):
    """A link that is the FIX transport."""

    remarks: list[Remarks]
    """One for each of the replies that `receive` last gave."""


def remarks_on(reply: object) -> Remarks:
    return reply.remarks if isinstance(reply, RemarkedReply) else NO_REMARKS
