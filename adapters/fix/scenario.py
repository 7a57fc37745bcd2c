"""One request at a time: send it, and gather reports until its reply is known to be complete."""

import time
from typing import Protocol

from itayose.oracle.messages import JsonObject
from itayose.protocol.errors import InputError

from ..link import no_reply
from .barrier import BARRIERS
from .config import Config
from .errors import Broken, Late, malformed
from .log import Log
from .orders import Listing, Orders, Request
from .refusals import is_throttled, reason_in
from .reply import ABOUT_ORDERS, Reply, is_a_refusal
from .session import Session
from .vocabulary import PENDING_CHANGES, Tag
from .wire import Incoming

SPARE_REPORTS = 100_000
REPORTS_PER_REQUEST = 20
"""A scenario may bring the spare reports, and this many more for each request. More is a flood."""
LISTEN_FOR_LATE_REPORTS = 0.25
TURN = 0.002
"""How long to wait on one of two sessions before looking at the other."""


class Taker(Protocol):
    """What the reports are handed to."""

    unprompted: str | None

    @property
    def is_whole(self) -> bool: ...

    def claims(self, message: Incoming) -> bool: ...

    def take(self, message: Incoming) -> bool: ...

    def lacks(self, has_passed: bool) -> str | None: ...


class Scenario:
    def __init__(
        self,
        config: Config,
        sessions: list[Session],
        log: Log,
        orders: Orders,
        is_plain: bool,
        barrier: str,
    ) -> None:
        """In a plain one, only the order in hand can cause a trade or a lapse."""
        self._config, self._sessions, self._log, self.orders = config, sessions, log, orders
        self._is_plain, self._reports_left = is_plain, SPARE_REPORTS
        self.is_mid_reply = False
        """Whether the last reply was given up on, so that more of it may come."""
        self.barrier = barrier
        self.was_late: bool | None = None
        """While its barrier is on trial: whether a report has followed the barrier's answer."""
        orders.senders = [session.sender for session in sessions]

    def ask(self, message: JsonObject, timeout: float) -> Reply:
        self.listen(0)
        request = self.orders.translate(message)
        reply = Reply(self.orders, self._log.safe, request, self.send(request))
        self.gather(reply, timeout, request.order.listing, request.order.session)
        return reply

    def consequences(self, timeout: float) -> Reply:
        """Of what the control has just done."""
        reply = Reply(self.orders, self._log.safe)
        self.gather(reply, timeout)
        return reply

    def send(self, request: Request) -> int:
        return self._sessions[request.order.session].send(request.type, request.body)

    def gather(
        self, taker: Taker, timeout: float, listing: Listing | None = None, first: int = 0
    ) -> None:
        """The other session gets its barrier once the first has answered its own."""
        config, listing = self._config, listing or next(iter(self.orders.listings.values()))
        waiting = in_turn = sorted(self._sessions, key=lambda s: s is not self._sessions[first])
        barrier = BARRIERS[self.barrier](waiting[0], self.orders, listing)
        self._reports_left += REPORTS_PER_REQUEST
        last_news, self.is_mid_reply = time.monotonic(), True
        deadline, has_pended = last_news + timeout + config.settle, False
        while True:
            looks_whole = not waiting and taker.is_whole
            now, settled = time.monotonic(), last_news + self._settle
            if not (waiting or looks_whole) and isinstance(taker, Reply) and taker.is_acknowledged:
                # All that is lacking is one side of a trade.
                settled = last_news + max(LISTEN_FOR_LATE_REPORTS, 2 * config.settle)
                if looks_whole := now >= settled:
                    taker.give_up_on_fills()
            if looks_whole and now >= settled:
                self.is_mid_reply = False
                return
            if now >= deadline:
                pending = "; it was left pending" * has_pended
                raise Broken("hang", self._what_is_missing(taker, not waiting, timeout) + pending)
            session, incoming = self._poll(
                (settled if not waiting and settled > now else deadline) - now, waiting
            )
            if incoming is None:
                continue
            if incoming.type in ABOUT_ORDERS and is_a_refusal(incoming) and is_throttled(incoming):
                said, remedy = (
                    self._log.safe(reason_in(incoming)),
                    "Lower" if config.rate else "Set",
                )
                raise InputError(
                    f"{config.path}: the gateway throttles the suite: {said}. "
                    f"{remedy} 'rate', the most requests a second"
                )
            is_awaited = session in waiting[:1] and not taker.claims(incoming)
            has_pended |= incoming.get(Tag.ExecType) in PENDING_CHANGES
            is_owed = has_pended and not taker.is_whole
            if is_awaited and barrier.is_answered_by(incoming):
                waiting, last_news = waiting[1:], time.monotonic()
                if waiting:
                    barrier = BARRIERS[self.barrier](waiting[0], self.orders, listing)
            elif self._hand_to(taker, incoming):
                last_news = time.monotonic()
                unprompted = taker.unprompted if self._is_plain else None
                # With a settle time, the config has said how late a report can be.
                if self.was_late is not None:
                    self.was_late |= session not in waiting or bool(unprompted)
                elif is_owed and not unprompted:
                    # It said that this answer would come later, so the barrier starts again.
                    if not waiting:
                        waiting = in_turn
                        barrier = BARRIERS[self.barrier](waiting[0], self.orders, listing)
                elif not config.settle and (session not in waiting or unprompted):
                    raise Late(unprompted or "a report")

    @property
    def _settle(self) -> float:
        if self.was_late is None:
            return self._config.settle
        return max(LISTEN_FOR_LATE_REPORTS, self._config.settle) if self.was_late else 0

    def listen(self, wait: float) -> None:
        """While no request is outstanding, nothing should be said about orders."""
        reply, deadline = Reply(self.orders, self._log.safe), time.monotonic() + wait
        while True:
            _, incoming = self._poll(deadline - time.monotonic(), [])
            if incoming and self._hand_to(reply, incoming):
                if reply.unprompted or not reply.is_paired:
                    raise Late(reply.unprompted or "a fill")
                if not self._is_plain and reply.events and reply.events[0]["event"] == "expired":
                    raise Late("a lapse")
                raise Broken("extra-reply", f"a report that no request asked for: {reply.events}")
            if time.monotonic() >= deadline:
                return

    def _poll(self, wait: float, waiting: list[Session]) -> tuple[Session, Incoming | None]:
        likeliest = (waiting or self._sessions)[0]
        for other in self._sessions:
            if other is not likeliest:
                if incoming := other.poll(0):
                    return other, incoming
                wait = min(wait, TURN)
        return likeliest, likeliest.poll(wait)

    def _hand_to(self, taker: Taker, message: Incoming) -> bool:
        if message.type not in ABOUT_ORDERS:
            return False
        self._reports_left -= 1
        if self._reports_left < 0:
            raise malformed(f"a flood of over {SPARE_REPORTS:,} reports in one scenario")
        return taker.take(message)

    def _what_is_missing(self, taker: Taker, has_passed: bool, timeout: float) -> str:
        why = taker.lacks(has_passed)
        if why and any(session.connection.is_mid_message for session in self._sessions):
            why = "a message was left unfinished, or others kept coming"
        usual = "reports kept coming" if has_passed else f"the {self.barrier} barrier hung"
        return f"{no_reply(timeout).detail}: {why or usual}"
