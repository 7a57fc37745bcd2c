"""What an engine says it leaves out: parts of a rulebook, products, and kinds of event."""

from dataclasses import dataclass, replace
from functools import cached_property

from itayose.oracle.fields import BadRequest
from itayose.oracle.messages import JsonObject, Request, Unchecked
from itayose.protocol.wording import listed
from itayose.vectors.parts import PARTS, rules_of

from .gateway import SHOWN, RemarkedReply, remarks_on

KEYS = ("omits", "products", "unreported")


@dataclass(frozen=True)
class EngineScope:
    omits: tuple[str, ...] = ()
    """Parts and rules that it has not built."""
    products: tuple[str, ...] = ()
    """The only products that it lists. Empty means all."""
    unreported: tuple[str, ...] = ()
    """Kinds of event that it does not send, though it follows their rules."""

    @staticmethod
    def read(given: Unchecked) -> "EngineScope":
        """Raises `BadRequest`, naming the key."""
        lists = {key: given.get(key) or [] for key in KEYS}
        for key, names in lists.items():
            if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
                raise BadRequest(f"'{key}' must be a list of strings")
        if not set(lists["unreported"]).issubset(SHOWN):
            raise BadRequest("'unreported' may name only quote and phase")
        return EngineScope(**{key: tuple(dict.fromkeys(names)) for key, names in lists.items()})

    def to_json(self) -> JsonObject:
        return {key: list(getattr(self, key)) for key in KEYS if getattr(self, key)}

    def __bool__(self) -> bool:
        return bool(self.omits or self.products or self.unreported)

    def __or__(self, other: "EngineScope") -> "EngineScope":
        return EngineScope.read({key: [*getattr(self, key), *getattr(other, key)] for key in KEYS})

    @cached_property
    def omitted_rules(self) -> frozenset[str]:
        return rules_of(self.omits)

    @cached_property
    def avoided_rules(self) -> frozenset[str]:
        """The omitted rules on which no reply may turn."""
        silent = (rule for name in self.omits if name in PARTS for rule in PARTS[name].silent)
        return self.omitted_rules.difference(silent)

    def lists(self, product: str) -> bool:
        return not self.products or product in (*self.products, "generic")

    def unlisted_in(self, request: Request) -> str | None:
        """Say which product a request names that the engine does not list, if any."""
        named = [request["instrument"]] if "instrument" in request else []
        products = {instrument["product"] for instrument in request.get("instruments", named)}
        unlisted = sorted(product for product in products if not self.lists(product))
        return f"the engine does not list {listed(unlisted)}" if unlisted else None

    def as_reported(self, reply: Unchecked) -> Unchecked:
        """A reply without the unreported kinds of event, and marked so that none is expected."""
        if not isinstance(events := reply.get("events"), list):
            return reply
        kept = [
            e for e in events if not (isinstance(e, dict) and e.get("event") in self.unreported)
        ]
        remarks = remarks_on(reply)
        unseen = list(dict.fromkeys([*remarks.unseen, *self.unreported]))
        return RemarkedReply({**reply, "events": kept}, replace(remarks, unseen=unseen))


WHOLE = EngineScope()
