"""FIX does not mark the end of a reply. A barrier is a later question whose answer does."""

from collections.abc import Callable
from typing import Protocol

from .errors import malformed
from .orders import Listing, Orders
from .reply import ABOUT_ORDERS, refuses
from .session import Session
from .vocabulary import NEW, MsgType, Tag
from .wire import Incoming


class Barrier(Protocol):
    def is_answered_by(self, message: Incoming) -> bool: ...


class TestRequestBarrier:
    """For an acceptor that has sent every report on one message before it reads the next."""

    def __init__(self, session: Session, orders: Orders, listing: Listing) -> None:
        self._id = orders.names.fresh()
        session.test(self._id)

    def is_answered_by(self, message: Incoming) -> bool:
        return message.type == MsgType.Heartbeat and message.get(Tag.TestReqID) == self._id


class CancelBarrier:
    """For one that passes even a cancel of an unknown order down the queue to its matcher."""

    def __init__(self, session: Session, orders: Orders, listing: Listing) -> None:
        self._cancel = orders.cancel_nothing(listing, session.sender)
        self._number = session.send(self._cancel.type, self._cancel.body)

    def is_answered_by(self, message: Incoming) -> bool:
        return message.type in ABOUT_ORDERS and refuses(message, self._cancel, self._number)


class OrderBarrier:
    """For one whose gateway answers both of those itself, and leaves quantities to the matcher."""

    def __init__(self, session: Session, orders: Orders, listing: Listing) -> None:
        self._order = orders.order_nothing(listing, session.sender)
        self._number = session.send(self._order.type, self._order.body)

    def is_answered_by(self, message: Incoming) -> bool:
        if message.type in ABOUT_ORDERS and refuses(message, self._order, self._number):
            return True
        if message.get(Tag.ClOrdID) == self._order.cl_ord_id and message.get(Tag.ExecType) == NEW:
            raise malformed("it accepts an order for no shares, which the order barrier is")
        return False


BARRIERS: dict[str, Callable[[Session, Orders, Listing], Barrier]] = {
    "test-request": TestRequestBarrier,
    "cancel": CancelBarrier,
    "order": OrderBarrier,
}
