"""The ways in which right venues differ."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Habits:
    version: str = "FIX.4.4"
    # A new order must have this tag.
    needed_tag: int | None = None
    largest_qty: int | None = None
    # An IOC, FOK or market order that would trade nothing is rejected.
    rejects_idle_orders: bool = False
    # The ExecType of a replace down to CumQty, which ends the order. With none it is rejected.
    ends_replaced_with: str | None = None
    # An order that could meet one from its own session is rejected.
    stops_self_trades: bool = False
    # Entries of the config's `symbols`. With none, any NAME/TICK/LOT is listed when first used.
    listed: list[dict] = field(default_factory=list)
