"""The initiator's side of the FIX session layer: messages in order, each exactly once."""

import time
from collections import deque
from contextlib import suppress
from dataclasses import dataclass

from ..interrupts import Interrupted, check_for_interrupt
from ..pump import MAX_SLEEP
from .config import Config, Login
from .connection import Connection
from .errors import Broken, malformed
from .log import Log
from .tags import laid_over
from .vocabulary import MsgType, Tag
from .wire import Fields, Incoming, timestamp

RESENDABLE = (MsgType.NewOrderSingle, MsgType.OrderCancelRequest, MsgType.OrderCancelReplaceRequest)
FIX_5_0_SP2 = "9"
MAX_KEPT = 64
"""Requests go one at a time, so any older than these were answered and need no resending."""
RATE_MARGIN = 1.1
"""Messages can bunch on the way, so they are sent a little more slowly than `rate`."""
TRANSMISSION_ALLOWANCE = 1.2
"""How far past the heartbeat interval a silence may run, as FIX suggests."""


@dataclass(frozen=True)
class Sent:
    number: int
    type: MsgType
    body: Fields
    time: str


class Session:
    def __init__(self, config: Config, login: Login, sender: str, log: Log, timeout: float) -> None:
        self._config, self._login, self.sender = config, login, sender
        self._header = laid_over({}, config.tags["header"], sender=sender)
        self.connection = Connection(config, login.port, log, timeout)
        self._next_out = self._next_in = 1
        self._kept: deque[Sent] = deque(maxlen=MAX_KEPT)
        self._asked_again_from, self._next_turn = 0, 0.0
        self._test_request: str | None = None
        """The id of a TestRequest whose Heartbeat is awaited."""
        self._last_sent = self._last_heard = time.monotonic()
        self._logged_on = self._leaving = False
        self.has_spoken = False

    def log_on(self, timeout: float) -> None:
        config, deadline = self._config, time.monotonic() + timeout
        body: Fields = [(Tag.EncryptMethod, "0"), (Tag.HeartBtInt, str(config.heartbeat))]
        body.append((Tag.ResetSeqNumFlag, "Y"))
        for tag, value in self._login.credentials:
            if tag == Tag.RawData:
                body.append((Tag.RawDataLength, str(len(value.encode()))))
            body.append((tag, value))
        if config.version == "FIXT.1.1":
            body.append((Tag.DefaultApplVerID, FIX_5_0_SP2))
        self.send(MsgType.Logon, laid_over(dict(body), config.tags["logon"], sender=self.sender))
        while not self._logged_on:
            self._poll_until(deadline, f"no answer to Logon within {timeout:g} s")
        # Whatever was waiting for this session, such as cancels on disconnect, is passed over.
        self.test("logon")
        while self._test_request:
            self._poll_until(deadline, f"no answer to TestRequest within {timeout:g} s")

    def log_out(self, wait: float) -> None:
        deadline = time.monotonic() + wait
        with suppress(Broken, Interrupted):
            if self._logged_on and not self._leaving:
                self._leaving = True
                self.send(MsgType.Logout, [])
                while True:
                    self._poll_until(deadline, "no answer to Logout")
        self.connection.close()

    @property
    def has_lapsed(self) -> bool:
        """Whether we have been silent for so long that the acceptor may rightly hang up."""
        silence = time.monotonic() - self._last_sent
        return silence > self._config.heartbeat * TRANSMISSION_ALLOWANCE

    def send(self, type: MsgType, body: Fields) -> int:
        """Returns the message's sequence number."""
        if self._config.rate and type in RESENDABLE:
            time.sleep(max(self._next_turn - time.monotonic(), 0))
            self._next_turn = time.monotonic() + RATE_MARGIN / self._config.rate
        sent = Sent(self._next_out, type, body, timestamp())
        self._next_out += 1
        if type in RESENDABLE:
            self._kept.append(sent)
        self._write(sent, [(Tag.SendingTime, sent.time)])
        return sent.number

    def test(self, id: str) -> int:
        """Send a TestRequest, and again if it or its Heartbeat is lost in a gap."""
        self._test_request = id
        return self.send(MsgType.TestRequest, [(Tag.TestReqID, id)])

    def poll(self, wait: float) -> Incoming | None:
        """Keep the session going. Returns the next message in sequence, if one comes in time."""
        check_for_interrupt()
        heartbeat = self._config.heartbeat
        if self._logged_on and time.monotonic() - self._last_sent >= heartbeat:
            # A TestRequest also brings to light a loss at the very end of the stream.
            if time.monotonic() - self._last_heard >= heartbeat * TRANSMISSION_ALLOWANCE:
                self.send(MsgType.TestRequest, [(Tag.TestReqID, "idle")])
            else:
                self.send(MsgType.Heartbeat, [])
        message = self.connection.read(min(wait, MAX_SLEEP / 2))
        if message is None:
            return None
        self._last_heard, self.has_spoken = time.monotonic(), True
        return message if self._admit(message) else None

    def _poll_until(self, deadline: float, complaint: str) -> None:
        if time.monotonic() >= deadline:
            raise Broken("hang", complaint)
        self.poll(deadline - time.monotonic())

    def _write(self, sent: Sent, stamps: Fields) -> None:
        header: Fields = [
            (Tag.MsgType, sent.type.value),
            (Tag.SenderCompID, self.sender),
            (Tag.TargetCompID, self._config.target),
            (Tag.MsgSeqNum, str(sent.number)),
        ]
        self.connection.write(header + stamps + self._header + sent.body)
        self._last_sent = time.monotonic()

    def _admit(self, message: Incoming) -> bool:
        self._check_standing(message)
        number = message.whole(Tag.MsgSeqNum)
        if message.type == MsgType.SequenceReset and not message.flag(Tag.GapFillFlag):
            # In reset mode the message's own number does not count.
            self._skip_to(message.whole(Tag.NewSeqNo), least=self._next_in)
            return False
        if number < self._next_in:
            if message.flag(Tag.PossDupFlag):
                return False
            raise malformed(f"{Tag.MsgSeqNum.label} went back to {number} from {self._next_in}")
        if message.type == MsgType.ResendRequest:
            # Served even from beyond a gap, or each side would wait for the other.
            self._resend(message.whole(Tag.BeginSeqNo), message.whole(Tag.EndSeqNo))
        if number > self._next_in:
            self._ask_again()
            return False
        self._next_in += 1
        if message.type == MsgType.SequenceReset:
            self._skip_to(message.whole(Tag.NewSeqNo), least=self._next_in)
        elif message.type == MsgType.TestRequest:
            id = message.get(Tag.TestReqID)
            self.send(MsgType.Heartbeat, [(Tag.TestReqID, id)] if id else [])
        elif message.type == MsgType.Heartbeat and message.get(Tag.TestReqID) == self._test_request:
            self._test_request = None
        return True

    def _check_standing(self, message: Incoming) -> None:
        """What holds whatever the sequence number: who speaks, and whether there is a session."""
        said = f": {message.get(Tag.Text)}" if message.get(Tag.Text) else ""
        if message.type == MsgType.Logout:
            if self._logged_on and not self._leaving:
                self._leaving = True
                self.send(MsgType.Logout, [])
            raise Broken("crash", f"it logged out{said}")
        parties = {Tag.SenderCompID: self._config.target, Tag.TargetCompID: self.sender}
        for tag, wanted in parties.items():
            if message.text(tag) != wanted:
                raise malformed(f"{tag.label} must be '{wanted}', not '{message.get(tag)}'")
        if not self._logged_on and message.type != MsgType.Logon:
            raise malformed(f"it answered Logon with a message of type {message.type}{said}")
        if self._logged_on and message.type == MsgType.Logon and not message.flag(Tag.PossDupFlag):
            raise malformed("a second Logon in one session")
        self._logged_on = True

    def _ask_again(self) -> None:
        """Ask for everything from the gap on, so that nothing past it need be held meanwhile."""
        if self._asked_again_from != self._next_in:
            self._asked_again_from = self._next_in
            span: Fields = [(Tag.BeginSeqNo, str(self._next_in)), (Tag.EndSeqNo, "0")]
            self.send(MsgType.ResendRequest, span)

    def _skip_to(self, number: int, least: int) -> None:
        if number < least:
            raise malformed(f"{Tag.NewSeqNo.label} went back to {number} from {least}")
        self._next_in = number
        self._repeat_test()

    def _resend(self, first: int, last: int) -> None:
        latest = self._next_out - 1
        if not 1 <= first <= latest or 0 < last < first:
            raise malformed(f"it asks again for messages {first} to {last}, of {latest} sent")
        last = min(last or latest, latest)
        for sent in self._kept:
            if first <= sent.number <= last:
                self._fill_gap(first, sent.number)
                self._write_again(sent)
                first = sent.number + 1
        self._fill_gap(first, last + 1)
        self._repeat_test()

    def _fill_gap(self, first: int, following: int) -> None:
        if first < following:
            body: Fields = [(Tag.GapFillFlag, "Y"), (Tag.NewSeqNo, str(following))]
            self._write_again(Sent(first, MsgType.SequenceReset, body, timestamp()))

    def _write_again(self, sent: Sent) -> None:
        stamps: Fields = [(Tag.PossDupFlag, "Y"), (Tag.SendingTime, timestamp())]
        self._write(sent, [*stamps, (Tag.OrigSendingTime, sent.time)])

    def _repeat_test(self) -> None:
        """Neither side ever resends a TestRequest or a Heartbeat."""
        if self._test_request:
            self.test(self._test_request)
