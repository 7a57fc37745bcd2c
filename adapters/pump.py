"""Requests and replies as lines over an engine's streams, and what can go wrong with them."""

import time
from io import RawIOBase

from itayose.protocol.jsontext import MAX_LINE

from .interrupts import check_for_interrupt
from .link import EngineFailure, no_reply
from .streams import streams_for
from .system import IS_POSIX

LOG_TAIL = 16_384
MAX_UNREAD = 4 * MAX_LINE
MAX_SLEEP = 0.2
LAST_WORDS_SECONDS = 0.05


class Pump:
    def __init__(
        self, to_engine: RawIOBase, from_engine: RawIOBase, log: RawIOBase | None = None
    ) -> None:
        self._streams = streams_for(to_engine, [from_engine, log] if log else [from_engine])
        self._from = from_engine
        self._partial = bytearray()
        self._lines: list[bytes] = []
        self._received = self._sent = 0
        self._ended = False
        self._log = b""

    def send(self, lines: list[bytes]) -> None:
        data = b"\n".join(lines) + b"\n"
        self._received, self._sent = 0, len(data)
        self._streams.write(data)

    def receive(self, count: int, timeout: float) -> tuple[list[bytes], EngineFailure | None]:
        engine_failure = None
        deadline = time.monotonic() + timeout
        while len(self._lines) < count and not (engine_failure := self._trouble(deadline, timeout)):
            had = len(self._lines)
            self._turn(min(deadline - time.monotonic(), MAX_SLEEP))
            if len(self._lines) > had:
                deadline = time.monotonic() + timeout
        lines, self._lines = self._lines[:count], self._lines[count:]
        return lines, engine_failure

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
        # A thread may still be reading the last words of an engine that has ended.
        self._turn(LAST_WORDS_SECONDS if self._ended and not IS_POSIX else 0)
        return self._log.decode(errors="replace")

    def end_of_output(self) -> str:
        """How to describe the engine's having stopped talking."""
        return "it closed the connection"

    def _trouble(self, deadline: float, timeout: float) -> EngineFailure | None:
        check_for_interrupt()
        if len(self._partial) > MAX_LINE:
            return EngineFailure("malformed", f"a line longer than {MAX_LINE >> 20} MiB")
        if self._received > MAX_UNREAD + 8 * self._sent:
            return EngineFailure(
                "malformed", f"over {MAX_UNREAD >> 20} MiB of replies to one scenario"
            )
        if self._ended:
            return EngineFailure("crash", self.end_of_output())
        if time.monotonic() < deadline:
            return None
        if self._streams.is_refused:
            return EngineFailure("crash", "it closed its input")
        if self._partial:
            return EngineFailure("hang", f"a line left unfinished for {timeout:g} s")
        return no_reply(timeout)

    def _turn(self, wait: float) -> None:
        for source, data in self._streams.turn(wait):
            if source is not self._from:
                self._log = (self._log + data[-LOG_TAIL:])[-LOG_TAIL:]
            elif not data:
                self._ended = True
            else:
                self._received += len(data)
                self._partial += data
                if b"\n" in data:
                    *lines, rest = bytes(self._partial).split(b"\n")
                    self._lines += lines
                    self._partial = bytearray(rest)
