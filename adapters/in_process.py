"""`python:module:factory`: an engine in this process, on a thread of its own in case it hangs."""

import ctypes
import importlib
import json
import sys
import threading
import time
import traceback
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path
from queue import SimpleQueue
from typing import Any

import orjson

from itayose.protocol.errors import InputError

from .interrupts import check_for_interrupt
from .link import EngineFailure, no_reply

Factory = Callable[[], Any]
"""Makes an engine: an object with `handle(request) -> reply`, or such a function itself."""


def load_factory(module: str, name: str) -> Factory:
    if str(Path.cwd()) not in sys.path:
        sys.path.append(str(Path.cwd()))
    try:
        factory: Factory = getattr(importlib.import_module(module), name)
    except (Exception, SystemExit) as error:
        cause = f"{type(error).__name__}: {error}"
        raise InputError(f"cannot load the engine {module}:{name}: {cause}") from None
    return factory


def _decimal_as_text(value: object) -> str:
    if isinstance(value, Decimal):
        return str(value)
    raise TypeError(f"a {type(value).__name__} is not JSON")


def _encode(reply: object) -> bytes:
    try:
        line = orjson.dumps(reply, default=_decimal_as_text)
    except TypeError:
        line = b"null"
    # orjson writes NaN as null, and refuses what json would write as a subprocess would.
    return json.dumps(reply, default=_decimal_as_text).encode() if b"null" in line else line


class InProcessLink:
    def __init__(self, factory: Factory) -> None:
        self._batches: SimpleQueue[list[bytes] | None] = SimpleQueue()
        self._replies: list[bytes] = []
        self._idle = threading.Event()
        self._engine_failure: EngineFailure | None = None
        self._traceback = ""
        self._thread = threading.Thread(target=self._serve, args=(factory,), daemon=True)
        self._thread.start()

    def _serve(self, factory: Factory) -> None:
        kind = "crash"
        try:
            engine = factory()
            handle = engine.handle if hasattr(engine, "handle") else engine
            while (batch := self._batches.get()) is not None:
                for line in batch:
                    reply = handle(orjson.loads(line))
                    kind = "malformed"
                    self._replies.append(_encode(reply))
                    kind = "crash"
                self._idle.set()
        except BaseException as error:
            self._traceback = "".join(traceback.format_exception(error, limit=-8)[1:])
            self._engine_failure = EngineFailure(kind, f"it raised {type(error).__name__}: {error}")
            self._idle.set()

    def send(self, lines: list[bytes]) -> None:
        self._idle.clear()
        self._batches.put(lines)

    def receive(self, count: int, timeout: float) -> tuple[list[bytes], EngineFailure | None]:
        seen, deadline = 0, time.monotonic() + timeout
        while self._engine_failure is None and not self._idle.wait(min(timeout, 0.05)):
            check_for_interrupt()
            if len(self._replies) > seen:
                seen, deadline = len(self._replies), time.monotonic() + timeout
            elif time.monotonic() > deadline:
                return list(self._replies), no_reply(timeout)
        lines, self._replies = self._replies, []
        return lines, self._engine_failure

    def is_busy(self, count: int) -> bool:
        return False

    def stray_output(self, wait: float) -> bytes:
        return b""

    def log_tail(self) -> str:
        return self._traceback

    def close(self, politely: bool) -> None:
        self._batches.put(None)
        if not self._idle.is_set() and self._thread.is_alive():
            # A thread cannot be killed, but one that spins in Python code can be made to raise.
            ident = ctypes.c_ulong(self._thread.ident or 0)
            ctypes.pythonapi.PyThreadState_SetAsyncExc(ident, ctypes.py_object(SystemExit))
