"""What a gateway remembers of one order, and the execution reports that state it."""

from dataclasses import dataclass
from fractions import Fraction


@dataclass
class Ticket:
    owner: str
    # The first ClOrdID, by which the engine knows it.
    id: str
    cl_ord_id: str
    symbol: str
    side: str
    terms: dict
    total: int
    filled: int = 0
    value: Fraction = Fraction(0)
    # The OrdStatus, if it has ended early.
    ended: str | None = None

    @property
    def leaves(self) -> int:
        return 0 if self.ended else self.total - self.filled

    @property
    def status(self) -> str:
        return self.ended or ("0" if not self.filled else "1" if self.leaves else "2")

    @property
    def order_id(self) -> str:
        return f"V-{self.id}"

    def fill(self, price: str, qty: int) -> None:
        self.filled += qty
        self.value += Fraction(price) * qty

    def state(self, exec_type: str, version: str) -> dict:
        status = self.status
        fields = {37: self.order_id, 11: self.cl_ord_id}
        if version == "FIX.4.2":
            fields[20] = "0"
            exec_type = status if exec_type == "F" else exec_type
            status = "5" if (exec_type, status) == ("5", "0") else status
        whole, part = divmod(round(self.value * 10**4 / (self.filled or 1)), 10**4)
        fields |= {150: exec_type, 39: status, 55: self.symbol, 54: self.side, 38: self.total}
        return fields | {151: self.leaves, 14: self.filled, 6: f"{whole}.{part:04}"}
