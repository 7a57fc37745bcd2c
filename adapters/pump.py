"""Lines over file descriptors, written and read together so that neither side can block."""

import os
import selectors
import time

from itayose.vectors.jsontext import LONGEST_LINE

from .interrupts import check_for_interrupt
from .link import Breakdown, no_reply

CHUNK = 2**18
LOG_TAIL = 4096
MOST_UNREAD = 4 * LONGEST_LINE
LONGEST_SLEEP = 0.2


class Pump:
    def __init__(self, to_engine: int, from_engine: int, log: int | None = None) -> None:
        self._to, self._from = to_engine, from_engine
        self._selector = selectors.PollSelector()
        self._outgoing = memoryview(b"")
        self._partial = bytearray()
        self._lines: list[bytes] = []
        self._received = self._sent = 0
        self._writing = self._ended = self._refused = False
        self._log = b""
        os.set_blocking(to_engine, False)
        for source in (from_engine, log):
            if source is not None:
                os.set_blocking(source, False)
                self._selector.register(source, selectors.EVENT_READ)

    def send(self, lines: list[bytes]) -> None:
        self._outgoing = memoryview(b"".join([self._outgoing, b"\n".join(lines), b"\n"]))
        self._received, self._sent = 0, len(self._outgoing)
        self._write()

    def receive(self, count: int, timeout: float) -> tuple[list[bytes], Breakdown | None]:
        breakdown = None
        deadline = time.monotonic() + timeout
        while len(self._lines) < count and not (breakdown := self._trouble(deadline, timeout)):
            had = len(self._lines)
            self._turn(min(deadline - time.monotonic(), LONGEST_SLEEP))
            if len(self._lines) > had:
                deadline = time.monotonic() + timeout
        lines, self._lines = self._lines[:count], self._lines[count:]
        return lines, breakdown

    def is_busy(self, count: int) -> bool:
        self._turn(0)
        return len(self._lines) < count and not self._ended

    def stray_output(self, wait: float) -> bytes:
        deadline = time.monotonic() + wait
        while not (self._lines or self._partial or self._ended):
            self._turn(deadline - time.monotonic())
            if time.monotonic() >= deadline:
                break
        return (self._lines[0] or b"\n") if self._lines else bytes(self._partial[:LOG_TAIL])

    def log_tail(self) -> str:
        self._turn(0)
        return self._log.decode(errors="replace")

    def end_of_output(self) -> str:
        """How to describe the engine's having stopped talking."""
        return "it closed the connection"

    def _trouble(self, deadline: float, timeout: float) -> Breakdown | None:
        check_for_interrupt()
        if len(self._partial) > LONGEST_LINE:
            return Breakdown("malformed", f"a line longer than {LONGEST_LINE >> 20} MiB")
        if self._received > MOST_UNREAD + 8 * self._sent:
            return Breakdown(
                "malformed", f"over {MOST_UNREAD >> 20} MiB of replies to one scenario"
            )
        if self._ended:
            return Breakdown("crash", self.end_of_output())
        if time.monotonic() < deadline:
            return None
        if self._refused:
            return Breakdown("crash", "it closed its input")
        if self._partial:
            return Breakdown("hang", f"a line left unfinished for {timeout:g} s")
        return no_reply(timeout)

    def _turn(self, wait: float) -> None:
        for key, _ in self._selector.select(max(wait, 0)):
            if key.fd == self._to:
                self._write()
            else:
                self._read(key.fd)

    def _write(self) -> None:
        try:
            self._outgoing = self._outgoing[os.write(self._to, self._outgoing) :]
        except BlockingIOError:
            pass
        except OSError:
            self._outgoing, self._refused = memoryview(b""), True
        if self._outgoing and not self._writing:
            self._selector.register(self._to, selectors.EVENT_WRITE)
        elif self._writing and not self._outgoing:
            self._selector.unregister(self._to)
        self._writing = bool(self._outgoing)

    def _read(self, source: int) -> None:
        try:
            data = os.read(source, CHUNK)
        except BlockingIOError:
            return
        except OSError:
            data = b""
        if not data:
            self._selector.unregister(source)
            self._ended |= source == self._from
        elif source != self._from:
            self._log = (self._log + data[-LOG_TAIL:])[-LOG_TAIL:]
        else:
            self._received += len(data)
            self._partial += data
            if b"\n" in data:
                *lines, rest = bytes(self._partial).split(b"\n")
                self._lines += lines
                self._partial = bytearray(rest)
