"""An engine's input, output and log as bytes, moved so that neither side can block the other."""

import os
import selectors
import threading
from contextlib import suppress
from io import RawIOBase
from queue import Empty, Full, Queue, SimpleQueue
from typing import Protocol

from .system import IS_POSIX

CHUNK = 2**18
MAX_CHUNKS_AHEAD = 64

Arrival = tuple[RawIOBase, bytes]
"""Where from, and what. No bytes mean that this source has ended."""


class Streams(Protocol):
    """Owns the streams that it is given, and closes them."""

    is_refused: bool
    """Whether the engine has closed its input."""

    def write(self, data: bytes) -> None:
        """Start on this, without waiting."""

    def turn(self, wait: float) -> list[Arrival]:
        """What has arrived, waiting at most so long for something to happen."""

    def end_input(self) -> None: ...

    def close(self) -> None: ...


def streams_for(sink: RawIOBase, sources: list[RawIOBase]) -> Streams:
    return (PolledStreams if IS_POSIX else ThreadedStreams)(sink, sources)


class PolledStreams:
    def __init__(self, sink: RawIOBase, sources: list[RawIOBase]) -> None:
        self._sink, self._sources = sink, {source.fileno(): source for source in sources}
        self._selector = selectors.PollSelector()
        self._outgoing = memoryview(b"")
        self._writing = self.is_refused = False
        for stream in (sink, *sources):
            os.set_blocking(stream.fileno(), False)
        for source in sources:
            self._selector.register(source, selectors.EVENT_READ)

    def write(self, data: bytes) -> None:
        self._outgoing = memoryview(b"".join([self._outgoing, data]))
        self._flush()

    def turn(self, wait: float) -> list[Arrival]:
        arrivals = []
        for key, _ in self._selector.select(max(wait, 0)):
            if key.fd not in self._sources:
                self._flush()
            elif (data := _read(self._sources[key.fd])) is not None:
                arrivals.append((self._sources[key.fd], data))
                if not data:
                    self._selector.unregister(key.fd)
        return arrivals

    def end_input(self) -> None:
        self._sink.close()

    def close(self) -> None:
        for stream in (self._sink, *self._sources.values()):
            stream.close()

    def _flush(self) -> None:
        try:
            self._outgoing = self._outgoing[self._sink.write(self._outgoing) or 0 :]
        except OSError:
            self._outgoing, self.is_refused = memoryview(b""), True
        if self._outgoing and not self._writing:
            self._selector.register(self._sink, selectors.EVENT_WRITE)
        elif self._writing and not self._outgoing:
            self._selector.unregister(self._sink)
        self._writing = bool(self._outgoing)


class ThreadedStreams:
    """Windows cannot poll a pipe, so each stream has a thread. That thread also closes it, since
    closing a stream there waits for whoever is reading it."""

    def __init__(self, sink: RawIOBase, sources: list[RawIOBase]) -> None:
        self._outgoing: SimpleQueue[bytes | None] = SimpleQueue()
        self._arrivals: Queue[Arrival] = Queue(MAX_CHUNKS_AHEAD)
        self._is_closed = self.is_refused = False
        threading.Thread(target=self._keep_writing, args=(sink,), daemon=True).start()
        for source in sources:
            threading.Thread(target=self._keep_reading, args=(source,), daemon=True).start()

    def write(self, data: bytes) -> None:
        self._outgoing.put(data)

    def turn(self, wait: float) -> list[Arrival]:
        try:
            first = self._arrivals.get(timeout=max(wait, 0))
        except Empty:
            return []
        return [first, *(self._arrivals.get() for _ in range(self._arrivals.qsize()))]

    def end_input(self) -> None:
        self._outgoing.put(None)

    def close(self) -> None:
        self._is_closed = True
        self.end_input()

    def _keep_writing(self, sink: RawIOBase) -> None:
        with suppress(OSError), sink:
            while (data := self._outgoing.get()) is not None:
                rest = memoryview(data)
                while rest:
                    rest = rest[sink.write(rest) :]
            return
        self.is_refused = True

    def _keep_reading(self, source: RawIOBase) -> None:
        with suppress(OSError), source:
            while data := _read(source):
                self._pass_on((source, data))
        self._pass_on((source, b""))

    def _pass_on(self, arrival: Arrival) -> None:
        while not self._is_closed:
            with suppress(Full):
                return self._arrivals.put(arrival, timeout=0.2)


def _read(source: RawIOBase) -> bytes | None:
    """None if there is nothing yet."""
    try:
        return source.read(CHUNK)
    except OSError:
        return b""
