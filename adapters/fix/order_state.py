"""Whether a report's account of its order agrees with that order's own fills."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

from .orders import Order
from .vocabulary import LAPSES, REPLACED, Tag
from .wire import Incoming

STATUSES = {
    "0": "new", "1": "partially filled", "2": "filled", "3": "done for day", "4": "canceled",
    "5": "replaced", "8": "rejected", "C": "expired",
}  # fmt: skip
PENDING = {"6", "E"}
"""Pending cancel and pending replace, which outrank an order's other states."""
WAITING = {"9", "A"}
"""Suspended and pending new: for an order that waits outside the book."""
FLOATING_POINT = Fraction(1, 10**6)


def misreports(order: Order, report: Incoming, is_changing: bool) -> Iterator[tuple[str, str]]:
    """Each rule broken, and how. `order` has this report's fill. A field left out is not judged.

    `is_changing` is whether a cancel or a replace of it is outstanding.
    """
    filled, kind = order.filled, report.text(Tag.ExecType)
    total = report.quantity(Tag.OrderQty) if report.get(Tag.OrderQty) else order.terms["qty"]
    if total <= 0 or any(qty <= 0 for qty in order.fills.values()):
        return  # That such an order was taken is a fault of its own.
    left = max(total - filled, 0)
    if report.get(Tag.CumQty) and (said := report.quantity(Tag.CumQty)) != filled:
        yield "fix.cum-qty", f"{order.id} has filled {filled}, but {Tag.CumQty.label} is {said}"
    if report.get(Tag.LeavesQty) and filled <= total:
        if (said := report.quantity(Tag.LeavesQty)) not in (left, 0 if kind in LAPSES else left):
            yield (
                "fix.leaves-qty",
                f"{order.id} has {left} left, but {Tag.LeavesQty.label} is {said}",
            )
    stated = report.decimal(Tag.AvgPx) if filled and report.get(Tag.AvgPx) else None
    if stated and order.fills.keys() != {stated}:
        exact = Fraction(sum(Fraction(price) * qty for price, qty in order.fills.items()), filled)
        if not _is_rounded_from(exact, stated, is_one_price=len(order.fills) == 1):
            average = f"{Decimal(exact.numerator) / exact.denominator:.12g}"
            yield "fix.avg-px", f"{order.id} averages {average}, but {Tag.AvgPx.label} is {stated}"
    if status := report.get(Tag.OrdStatus):
        due = "2" if not left else "1" if filled else "0"
        allowed = {due} | (WAITING if not filled else set()) | (PENDING if is_changing else set())
        if kind in LAPSES:
            allowed, due = {*LAPSES} | ({"2"} if not left else set()), kind
        elif kind == REPLACED:
            allowed |= {REPLACED} | ({"4"} if not left else set())
        if status not in allowed:
            named = STATUSES.get(status, f"'{status[:8]}'")
            yield (
                "fix.ord-status",
                f"{order.id} is {STATUSES[due]}, but {Tag.OrdStatus.label} says {named}",
            )


def _is_rounded_from(exact: Fraction, stated: Decimal, is_one_price: bool) -> bool:
    error = abs(Fraction(stated) - exact)
    last_place = Fraction(10) ** int(stated.as_tuple().exponent)
    return error <= abs(exact) * FLOATING_POINT or (error < last_place and not is_one_price)


def states_an_average(report: Incoming) -> bool:
    """Some gateways always send zero, to say that they work out none."""
    return bool(report.get(Tag.AvgPx)) and report.decimal(Tag.AvgPx) != 0
