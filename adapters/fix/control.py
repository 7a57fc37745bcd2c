"""The vendor's control: a program or a socket that gets what FIX has no message for."""

import time
from collections.abc import Callable

from itayose.oracle.messages import JsonObject
from itayose.protocol.errors import InputError, printable
from itayose.protocol.jsontext import BadJson, parse_object

from ..link import Link
from ..stdio import encode
from .config import Config
from .session import Session

TURN = 0.02
TO_NOTICE_A_CRASH = 0.2


class Control:
    def __init__(self, config: Config, open_link: Callable[[], Link]) -> None:
        self._config, self._open_link = config, open_link
        self._link: Link | None = None

    def ask(self, request: JsonObject, sessions: list[Session], timeout: float) -> JsonObject:
        """Reports are read in meanwhile, so that the gateway never waits on a full socket."""
        try:
            link = self._link = self._link or self._open_link()
        except InputError as error:
            raise InputError(f"{self._config.path}: 'control': {error}") from None
        link.send([encode(request)])
        deadline = time.monotonic() + timeout
        while True:
            lines, engine_failure = link.receive(1, TURN)
            if engine_failure is None:
                return self._read(request, lines[0])
            is_over = engine_failure.kind != "hang" or time.monotonic() >= deadline
            # If the engine itself has gone, this raises, and the fault is the engine's.
            for session in sessions:
                session.connection.take_in(TO_NOTICE_A_CRASH if is_over else 0)
            if is_over:
                said = (
                    f"no reply within {timeout:g} s"
                    if engine_failure.kind == "hang"
                    else engine_failure.detail
                )
                log = link.log_tail().strip()[-400:]
                raise self._failure(request, said + f"; its log ends: {log}" * bool(log))

    def close(self) -> None:
        link, self._link = self._link, None
        if link:
            link.close(politely=True)

    def _read(self, request: JsonObject, line: bytes) -> JsonObject:
        try:
            reply = parse_object(line)
        except BadJson as error:
            raise self._failure(request, f"its reply cannot be read: {error}") from None
        if "error" in reply:
            raise self._failure(request, f"it says: {reply['error']}")
        events = reply.get("events", [])
        if not isinstance(events, list) or not all(isinstance(event, dict) for event in events):
            raise self._failure(request, "its 'events' must be a list of objects")
        return reply

    def _failure(self, request: JsonObject, problem: str) -> InputError:
        self.close()
        what = f"the control failed at '{printable(request['op'])}'"
        return InputError(f"{self._config.path}: {what}: {printable(problem, 600)}")
