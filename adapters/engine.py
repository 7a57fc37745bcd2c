"""An engine under test: started, greeted, spoken to, and started again when it breaks down."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import cast

from itayose.oracle.messages import Request, Unchecked
from itayose.protocol.errors import InputError, printable
from itayose.protocol.jsontext import BadJson, parse_objects

from .engine_scope import WHOLE, EngineScope
from .exact import Tap
from .gateway import RemarkedReply, RemarkingLink
from .hello import HELLO, Hello
from .integer_ids import with_integer_ids, with_own_ids
from .interrupts import check_for_interrupt
from .link import EngineFailure, Link
from .process import ProcessLink
from .recording import Recorder
from .stdio import encode, encode_each

KILL: Request = {"op": "kill"}
SHORTEST_START_UP = 5.0
LAST_WORD = 0.03
"""How long to listen for a reply too many, when that is being looked for."""
MAX_HISTORY = 20_000
"""In requests. Each order in the book of an `auction` request counts as one more."""


class EngineGone(InputError):
    """It answered `hello` once, and can no longer be started."""


@dataclass
class Transcript:
    requests: list[Request]
    replies: Sequence[Unchecked] = field(default_factory=list)
    """As the engine gave them."""
    engine_failure: EngineFailure | None = None
    """What happened in place of the next reply."""
    log_tail: str = ""


class Engine:
    def __init__(
        self,
        open_link: Callable[[], Link],
        timeout: float,
        recorder: Recorder | None = None,
        scope: EngineScope = WHOLE,
    ) -> None:
        """`scope` is added to the one that the engine declares."""
        self._open_link, self.timeout = open_link, timeout
        self.recorder: Recorder | Tap | None = recorder
        self._link: Link | None = None
        self._stray = b""
        self.history: list[list[Request]] = []
        """The latest scenarios that this run of the engine has been sent."""
        self._history_size = 0
        self._on_the_wire: tuple[list[Request], dict[str, str]] = [], {}
        self._scope = WHOLE
        hello = Hello.read(self._start())
        self._scope = hello.scope | scope
        self.hello = replace(hello, scope=self._scope)
        self.can_be_killed = "durable" in hello.features and isinstance(self._link, ProcessLink)

    def _has_a_kill(self, requests: list[Request]) -> bool:
        return self.can_be_killed and KILL in requests

    def _as_sent(self, requests: list[Request]) -> tuple[list[Request], dict[str, str]]:
        """With the id that each number stands for, where one had to be put in."""
        return (
            with_integer_ids(requests) if "integer-ids" in self.hello.features else (requests, {})
        )

    def _start(self) -> Unchecked:
        link = self._link = self._open_link()
        self._is_remarking = isinstance(link, RemarkingLink)
        self.history, self._history_size = [], 0
        try:
            link.send([encode(HELLO)])
            greeting = self._collect(link, [HELLO], max(self.timeout, SHORTEST_START_UP), {})
            if greeting.engine_failure:
                log = " | ".join(filter(None, map(str.strip, greeting.log_tail.splitlines())))
                said = f"; its log ends: {printable(log[-400:], 400)}"
                cause = printable(greeting.engine_failure.detail) + (
                    said if greeting.log_tail else ""
                )
                hint = (
                    " (does it flush each line?)" if greeting.engine_failure.kind == "hang" else ""
                )
                raise InputError(f"no handshake with the engine: {cause}{hint}")
            Hello.read(greeting.replies[0])
        except BaseException:
            self.stop()
            raise
        return greeting.replies[0]

    def _running(self) -> Link:
        check_for_interrupt()
        if self._link is None:
            try:
                self._start()
            except InputError as error:
                raise EngineGone(f"the engine could not be started again: {error}") from None
        assert self._link is not None
        return self._link

    def stop(self, politely: bool = False) -> None:
        """The next request starts it afresh."""
        link, self._link = self._link, None
        if link is not None:
            link.close(politely)

    def begin(self, requests: list[Request]) -> None:
        """Send a whole scenario. The caller may do other work before it calls `finish`."""
        link = self._running()
        self._stray = link.stray_output(0)
        if not self._stray:
            self._on_the_wire = self._as_sent(requests)
            if not self._has_a_kill(requests):
                link.send(encode_each(self._on_the_wire[0]))

    def is_busy(self) -> bool:
        """With the scenario that was begun, so that `finish` would have to wait."""
        return not self._stray and self._running().is_busy(len(self._on_the_wire[0]))

    def finish(self, requests: list[Request], timeout: float | None = None) -> Transcript:
        link = self._running()
        if self._stray:
            return self._broken(link, Transcript(requests), _one_too_many(self._stray))
        self._remember(requests)
        sent, ids = self._on_the_wire
        collect = self._in_parts if self._has_a_kill(requests) else self._collect
        return replace(collect(link, sent, timeout or self.timeout, ids), requests=requests)

    def _in_parts(
        self, link: Link, requests: list[Request], timeout: float, ids: dict[str, str]
    ) -> Transcript:
        """Send the requests between one kill and the next, and carry out each kill."""
        replies: list[Unchecked] = []
        for is_a_kill, run in groupby(requests, key=KILL.__eq__):
            for part in ([kill] for kill in run) if is_a_kill else [list(run)]:
                if is_a_kill:
                    cast(ProcessLink, link).kill_and_start()
                    transcript = self._greet_again(link)
                else:
                    link.send(encode_each(part))
                    transcript = self._collect(link, part, timeout, ids)
                replies += transcript.replies
                if transcript.engine_failure:
                    return replace(transcript, requests=requests, replies=replies)
        return Transcript(requests, replies)

    def _greet_again(self, link: Link) -> Transcript:
        """Return the transcript of a kill, which has succeeded if the engine says hello."""
        link.send([encode(HELLO)])
        _, failure = link.receive(1, max(self.timeout, SHORTEST_START_UP))
        replies: list[Unchecked] = [] if failure else [{"events": []}]
        if self.recorder:
            self.recorder.write([KILL], list(map(encode, replies)), replies, failure)
        transcript = Transcript([KILL], replies)
        if failure is None:
            return transcript
        failure = replace(failure, detail=f"started again on its files, {failure.detail}")
        return self._broken(link, transcript, failure)

    def ask_and_kill_in_flight(
        self, requests: list[Request], index: int, after: float
    ) -> tuple[Transcript, bool]:
        """Kill it `after` seconds from sending the request at `index`, which a kill must follow.

        Return the transcript, and whether that request was answered. If not, it has no events.
        Nothing is recorded, since a log could not say whether it took effect.
        """
        link, (sent, ids) = cast(ProcessLink, self._running()), self._as_sent(requests)
        recorder, self.recorder = self.recorder, None
        try:
            before = self._in_parts(link, sent[:index], self.timeout, ids)
            if before.engine_failure:
                return replace(before, requests=requests), True
            lines = link.kill_and_start(encode(sent[index]), after)
            own = self._read(link, [sent[index]], lines or [b'{"events":[]}'], None, ids)
            parts = [before, own] if own.engine_failure else [before, own, self._greet_again(link)]
            if not parts[-1].engine_failure:
                parts.append(self._in_parts(link, sent[index + 2 :], self.timeout, ids))
        finally:
            self.recorder = recorder
        replies = [reply for part in parts for reply in part.replies]
        return replace(parts[-1], requests=requests, replies=replies), bool(lines)

    def ask(self, requests: list[Request], timeout: float | None = None) -> Transcript:
        self.begin(requests)
        return self.finish(requests, timeout)

    def ask_one_by_one(self, requests: list[Request], timeout: float | None = None) -> Transcript:
        """Slower, but it pins a missing or an extra reply, or a crash, on the right request."""
        link = self._running()
        self._remember(requests)
        replies: list[Unchecked] = []
        whole = Transcript(requests, replies)
        sent, ids = self._as_sent(requests)
        for number, request in enumerate(sent, 1):
            one = self._in_parts(link, [request], timeout or self.timeout, ids)
            if one.engine_failure:
                return Transcript(requests, whole.replies, one.engine_failure, one.log_tail)
            pause = 0.001 if len(requests) < 50 else 0
            if stray := link.stray_output(LAST_WORD if number == len(requests) else pause):
                return self._broken(link, whole, _one_too_many(stray))
            replies += one.replies
        whole.log_tail = link.log_tail()
        return whole

    def has_more_to_say(self, wait: float) -> bool:
        return self._link is not None and bool(self._link.stray_output(wait))

    def _remember(self, requests: list[Request]) -> None:
        self.history.append(requests)
        self._history_size += _size(requests)
        while len(self.history) > 2 and self._history_size > MAX_HISTORY:
            self._history_size -= _size(self.history.pop(0))

    def _collect(
        self, link: Link, requests: list[Request], timeout: float, ids: dict[str, str]
    ) -> Transcript:
        return self._read(link, requests, *link.receive(len(requests), timeout), ids)

    def _read(
        self,
        link: Link,
        requests: list[Request],
        lines: list[bytes],
        engine_failure: EngineFailure | None,
        ids: dict[str, str],
    ) -> Transcript:
        replies: list[Unchecked] = []
        transcript = Transcript(requests, replies)
        try:
            replies.extend(parse_objects(lines))
        except BadJson as error:
            line = lines[len(transcript.replies)]
            engine_failure = EngineFailure(
                "malformed", f"{error}: {_quoted(line)} (stdout is for replies; log to stderr)"
            )
        if ids:
            replies[:] = [with_own_ids(reply, ids) for reply in replies]
        if self._is_remarking:
            replies[:] = map(RemarkedReply, replies, cast(RemarkingLink, link).remarks)
        if self._scope.unreported:
            replies[:] = map(self._scope.as_reported, replies)
        if self.recorder:
            self.recorder.write(requests, lines, replies, engine_failure)
        return self._broken(link, transcript, engine_failure) if engine_failure else transcript

    def _broken(
        self, link: Link, transcript: Transcript, engine_failure: EngineFailure
    ) -> Transcript:
        transcript.engine_failure, transcript.log_tail = engine_failure, link.log_tail()
        self.stop()
        return transcript


def _quoted(line: bytes) -> str:
    return "'" + printable(line[:121].decode(errors="backslashreplace"), 120) + "'"


def _one_too_many(line: bytes) -> EngineFailure:
    return EngineFailure("extra-reply", f"a line that no request asked for: {_quoted(line)}")


def _size(requests: list[Request]) -> int:
    return len(requests) + sum(
        len(request["orders"]) for request in requests if "orders" in request
    )
