"""One distinct fault, with the smallest case that shows it."""

from dataclasses import dataclass, field
from decimal import Decimal

from itayose.oracle.tape import Message
from itayose.vectors.vector import size_of

from .simplify import orders_in

MANY_REQUESTS = 30
LARGE_NUMBER = 2**15


@dataclass
class Finding:
    """Plain data, so that it can travel from a worker."""

    id: str
    """`rule/aspect`, then what else the case needs. The same fault gets the same id in any run."""
    rules: list[str]
    aspect: str
    summary: str
    vector: Message
    step: int
    """The index of the step that fails."""
    actual: Message | None
    """The engine's reply to that step, if it gave a readable one."""
    invariants: list[str] = field(default_factory=list)
    log_tail: str = ""
    behaves_as: str | None = None
    """Another era's rulebook, under which these replies would be right."""
    rulebooks: list[str] = field(default_factory=list)
    """All in which it was seen."""
    path: str | None = None
    line: int | None = None
    """In an audited log."""

    @property
    def size(self) -> int:
        return size_of(step["request"] for step in self.vector["steps"])


def finding_id(rule: str, aspect: str, requests: list[Message]) -> str:
    """Traits that shrinking could not remove tell one fault in a rule from another."""
    parts = orders_in(requests)
    prices = [Decimal(part["price"]) for part in parts if part.get("price")]
    ticks = [Decimal(i["tick"]) for r in requests for i in r.get("instruments", ()) if "tick" in i]
    generic = requests[0].get("rulebook") == "price-time"
    traits = {
        "many-orders": size_of(requests) > MANY_REQUESTS,
        "large-quantity": any(part.get("qty", 0) >= LARGE_NUMBER for part in parts),
        "far-price": generic and any(p >= LARGE_NUMBER for p in prices),
        "fine-tick": generic and any(tick % 1 for tick in ticks),
    }
    return "/".join([rule, aspect, *[name for name, holds in traits.items() if holds][:1]])
