"""FIX sessions, with their control, as a `Link`."""

from collections import deque
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from itayose.oracle.messages import JsonObject
from itayose.protocol.errors import InputError
from itayose.protocol.jsontext import parse_object

from ..engine import LAST_WORD
from ..gateway import SHOWN, Gateway, RemarkedReply, Remarks, remarks_on
from ..interrupts import uninterrupted
from ..link import EngineFailure, Link
from ..oracle_engine import PROTOCOL
from ..stdio import encode
from .config import CONTROL_FORMS, Config, read_config
from .control import Control
from .desk import Desk, Memory
from .errors import Broken, Late
from .log import Log
from .openings import opening
from .scenario import LISTEN_FOR_LATE_REPORTS
from .sessions import log_on
from .set_up import SetUp

WAIT_FOR_LOGOUT = {True: 2.0, False: 0.1}

Opener = Callable[[], Link]


def fix_opener(
    path: Path,
    timeout: float,
    checks_set_up: bool = False,
    opener: Callable[[str, float], Opener] | None = None,
) -> Opener:
    """The file is read once, now. Each call of the result is a fresh logon. `opener` reaches the
    control."""
    config = read_config(path)
    # Only trying a control shows what it reports.
    memory = Memory(is_tried_out=not (checks_set_up or config.control))
    memory.barrier = config.barrier or memory.barrier
    try:
        open_control = opener(config.control, timeout) if config.control and opener else None
    except InputError:
        raise InputError(f"{path}: 'control' {CONTROL_FORMS}") from None
    control = Control(config, open_control) if open_control else None
    return lambda: FixLink(config, memory, control, timeout)


class FixLink:
    def __init__(
        self, config: Config, memory: Memory, control: Control | None, timeout: float
    ) -> None:
        self._config, self._memory, self._control, self._timeout = config, memory, control, timeout
        self._log = Log([field for login in config.logins for field in login.credentials])
        self._requests: deque[bytes] = deque()
        self._engine_failure: EngineFailure | None = None
        self.remarks: list[Remarks] = []
        self._desk = self._log_on()

    def send(self, lines: list[bytes]) -> None:
        # Each waits for the reply before it: an amend's OrderQty depends on the fills so far.
        self._requests += lines

    def receive(self, count: int, timeout: float) -> tuple[list[bytes], EngineFailure | None]:
        replies: list[JsonObject] = []
        try:
            while len(replies) < count and not self._engine_failure:
                request = parse_object(self._requests.popleft())
                replies.append(self._answer(request, timeout))
        except (Broken, Late) as trouble:
            self._engine_failure = self._as_engine_failure(trouble)
        self.remarks = list(map(remarks_on, replies))
        return list(map(encode, replies)), self._engine_failure

    def is_busy(self, count: int) -> bool:
        return False

    def stray_output(self, wait: float) -> bytes:
        if wait >= LAST_WORD:
            # The suite listens this long before it blames an engine, so now is the time to make
            # sure that the last reply was not cut short.
            wait = max(wait, LISTEN_FOR_LATE_REPORTS, 2 * self._config.settle)
        try:
            if not (self._engine_failure or self._has_lapsed):
                self._desk.scenario.listen(wait)
        except (Broken, Late) as trouble:
            self._engine_failure = self._as_engine_failure(trouble)
        engine_failure = self._engine_failure
        return (
            engine_failure.detail.encode()
            if engine_failure and engine_failure.kind != "crash"
            else b""
        )

    def log_tail(self) -> str:
        return self._log.tail()

    def close(self, politely: bool) -> None:
        try:
            with uninterrupted(), suppress(Broken, Late, InputError):
                self._tidy_up()
        finally:
            self._log_out(politely)
            if self._control:
                self._control.close()

    def _tidy_up(self) -> None:
        if self._config.symbols and (self._memory.uncleared or self._memory.last_reset):
            if self._engine_failure or self._has_lapsed or self._desk.scenario.is_mid_reply:
                self._log_on_again()
            self._desk.leave_nothing_behind(self._timeout)

    @property
    def _has_lapsed(self) -> bool:
        return any(session.has_lapsed for session in self._desk.sessions)

    def _answer(self, request: JsonObject, timeout: float) -> JsonObject:
        op = request["op"]
        if op == "hello":
            return self._hello()
        if op in ("reset", "auction") and self._has_lapsed:
            # The suite was busy and sent no heartbeats, which is not the engine's fault.
            self._log_on_again()
        if op == "reset":
            return self._desk.reset(request, timeout)
        if op == "auction":
            return opening(self._desk, request, timeout)
        if op == "restart":
            return self._restart(request, timeout)
        is_an_order = op in ("new", "cancel", "amend")
        return (self._desk.order if is_an_order else self._desk.other)(request, timeout)

    def _restart(self, request: JsonObject, timeout: float) -> JsonObject:
        """The gateway may go down with its engine, so the sessions end first and begin anew."""
        self._desk.scenario.listen(0)
        self._log_out(politely=True)
        self._desk.use([])
        self._desk.tell(request, timeout)
        self._desk.use(log_on(self._config, self._log, self._timeout))
        return self._desk.after_a_restart(timeout)

    def _hello(self) -> JsonObject:
        config, memory = self._config, self._memory
        if not memory.is_tried_out:
            memory.is_tried_out = True
            SetUp(self._desk, memory, self._timeout).try_out()
        watched = [side for side in ("bid", "offer") if f"stop-on-{side}" in config.conditions]
        unseen = [kind for kind in SHOWN if kind not in memory.shown]
        reply = {
            "protocol": PROTOCOL,
            "name": config.name,
            "version": config.engine_version,
            "rulebooks": config.rulebooks,
            "features": config.features,
            "readings": config.readings,
            "limits": config.limits.to_json(),
            **config.scope.to_json(),
        }
        gateway = Gateway(config.symbols, ["last", *watched], unseen, memory.notes)
        return RemarkedReply(reply, Remarks(gateway=gateway))

    def _log_on(self) -> Desk:
        self._memory.names.start_logon()
        sessions = log_on(self._config, self._log, self._timeout)
        return Desk(self._config, self._memory, sessions, self._control, self._log)

    def _log_on_again(self) -> None:
        self._log_out(politely=False)
        self._desk = self._log_on()

    def _log_out(self, politely: bool) -> None:
        for session in self._desk.sessions:
            session.log_out(min(WAIT_FOR_LOGOUT[politely], self._timeout))

    def _as_engine_failure(self, trouble: Broken | Late) -> EngineFailure:
        if isinstance(trouble, Broken):
            return EngineFailure(trouble.kind, self._log.safe(trouble.detail))
        config = self._config
        remedy = "raise 'settle'" if config.settle else "set 'settle', or choose another 'barrier'"
        raise InputError(
            f"{config.path}: {trouble} came after the {self._memory.barrier} barrier had ended "
            f"the reply that it seems to belong to, so the engine cannot be judged; {remedy}"
        ) from None
