"""A FIX session as a `Link`. It answers `hello` and `reset` itself, and translates the rest."""

import time
from collections import deque
from collections.abc import Callable
from pathlib import Path

from itayose.oracle.messages import JsonObject
from itayose.vectors.errors import InputError, printable
from itayose.vectors.jsontext import parse_object

from ..engine import LAST_WORD
from ..link import Breakdown, Link
from ..oracle_engine import PROTOCOL
from ..stdio import encode
from .config import RULEBOOK, Config, read_config
from .errors import Broken, Late
from .log import Log
from .orders import Names
from .scenario import Scenario
from .session import Session

PAUSES_BEFORE_LOGON = (0, 0.05, 0.25, 1.0)
"""An acceptor may hang up on a Logon until it has noticed that the last session is over."""
WAIT_FOR_LOGOUT = {True: 2.0, False: 0.1}
LISTEN_FOR_LATE_REPORTS = 0.25


def fix_opener(config: Path, timeout: float) -> Callable[[], Link]:
    """The file is read once, now. Each call of the result is a fresh logon."""
    settings, names = read_config(config), Names()
    return lambda: FixLink(settings, names, timeout)


class FixLink:
    def __init__(self, config: Config, names: Names, timeout: float) -> None:
        self._config, self._names, self._timeout = config, names, timeout
        self._log = Log(config.credentials)
        self._requests: deque[bytes] = deque()
        self._breakdown: Breakdown | None = None
        self._session = self._log_on()
        self._scenario = self._start([])

    def send(self, lines: list[bytes]) -> None:
        # Each waits for the reply before it: an amend's OrderQty depends on the fills so far.
        self._requests += lines

    def receive(self, count: int, timeout: float) -> tuple[list[bytes], Breakdown | None]:
        replies: list[bytes] = []
        try:
            while len(replies) < count and not self._breakdown:
                request = parse_object(self._requests.popleft())
                replies.append(encode(self._answer(request, timeout)))
        except (Broken, Late) as trouble:
            self._breakdown = self._as_breakdown(trouble)
        return replies, self._breakdown

    def is_busy(self, count: int) -> bool:
        return False

    def stray_output(self, wait: float) -> bytes:
        if wait >= LAST_WORD:
            # The suite listens this long before it blames an engine, so now is the time to make
            # sure that the last reply was not cut short.
            wait = max(wait, LISTEN_FOR_LATE_REPORTS, 2 * self._config.settle)
        try:
            if not (self._breakdown or self._session.has_lapsed):
                self._scenario.listen(wait)
        except (Broken, Late) as trouble:
            self._breakdown = self._as_breakdown(trouble)
        breakdown = self._breakdown
        return breakdown.detail.encode() if breakdown and breakdown.kind != "crash" else b""

    def log_tail(self) -> str:
        return self._log.tail()

    def close(self, politely: bool) -> None:
        self._session.log_out(min(WAIT_FOR_LOGOUT[politely], self._timeout))

    def _answer(self, request: JsonObject, timeout: float) -> JsonObject:
        config, op = self._config, request["op"]
        if op == "hello":
            about = {"protocol": PROTOCOL, "name": config.name, "version": config.engine_version}
            offers = {"rulebooks": [RULEBOOK], "features": config.features}
            return {**about, **offers, "readings": config.readings}
        if op == "reset" and request["rulebook"] == RULEBOOK:
            if self._session.has_lapsed:
                # The suite was busy and sent no heartbeats, which is not the engine's fault.
                self.close(politely=False)
                self._session = self._log_on()
            self._scenario = self._start(request["instruments"])
            return {"events": []}
        if op in ("new", "cancel", "amend"):
            return {"events": self._scenario.ask(request, timeout)}
        raise InputError(f"FIX carries only {RULEBOOK} orders, not this '{printable(op)}' request")

    def _start(self, instruments: list[JsonObject]) -> Scenario:
        return Scenario(self._config, self._session, self._log, self._names, instruments)

    def _log_on(self) -> Session:
        """Under the first of the comp ids that is free."""
        config = self._config
        self._names.start_logon()
        for pause in PAUSES_BEFORE_LOGON:
            time.sleep(pause)
            may_be_busy = True
            for sender in config.senders:
                try:
                    session = Session(config, sender, self._log, self._timeout)
                except InputError as error:
                    raise InputError(f"{config.path}: {error}") from None
                try:
                    session.log_on(self._timeout)
                    return session
                except BaseException as error:
                    session.log_out(0)
                    if not isinstance(error, Broken):
                        raise
                    cause = f"as {sender}: {self._log.safe(error.detail)}"
                    # A refusal in words is final: to repeat a wrong password can lock an account.
                    may_be_busy &= error.kind == "crash" and not session.has_spoken
            if not may_be_busy:
                break
        raise InputError(f"{config.path}: cannot log on to {config.host}:{config.port} {cause}")

    def _as_breakdown(self, trouble: Broken | Late) -> Breakdown:
        if isinstance(trouble, Broken):
            return Breakdown(trouble.kind, self._log.safe(trouble.detail))
        config = self._config
        remedy = "raise 'settle'" if config.settle else "set 'settle', or choose another 'barrier'"
        raise InputError(
            f"{config.path}: {trouble} came after the {config.barrier} barrier had ended the reply "
            f"that it seems to belong to, so the engine cannot be judged; {remedy}"
        ) from None
