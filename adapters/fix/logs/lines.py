"""The messages of log files, each once, and in the order in which the engine acted."""

import heapq
import re
from collections import OrderedDict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import lru_cache
from pathlib import Path

from ...recording import read_lines
from ..vocabulary import MsgType, Tag
from ..wire import Incoming

OPENING = re.compile(r"8=FIXT?\.[0-9]\.[0-9](\x01|\||\^A)")
TIMESTAMP = re.compile(r"[0-9]{8}-[0-9]{2}:[0-9]{2}:[0-9]{2}(\.[0-9]{1,12})?")
JAPAN = timedelta(hours=9)
MAX_MISSING = 100_000
"""The most messages that a gap may have, or that resends may put back."""
REMEMBERED_REPORTS = 50_000
TAGS = {str(tag): tag for tag in range(1, 1200)}


class Logged(Incoming):
    """A message, with its place in the log and its time in Japan."""

    is_resent = False

    def __init__(self, values: dict[int, str], file: str, line: int) -> None:
        self._values, self.type, self.file, self.line = values, values.get(35, ""), file, line
        self.sent = _in_japan(values.get(52, ""))
        self.time = _in_japan(values.get(60, "")) or self.sent

    @property
    def place(self) -> str:
        return f"{self.file}:{self.line}"

    @property
    def number(self) -> int:
        """The digits that end its ExecID, which most engines count up."""
        exec_id = self.get(Tag.ExecID)
        return int(exec_id[len(exec_id.rstrip("0123456789")) :][-18:] or 0)


@lru_cache(maxsize=256)
def _in_japan(stamp: str) -> datetime | None:
    try:
        is_sound = TIMESTAMP.fullmatch(stamp)
        return datetime.fromisoformat(f"{stamp[:8]}T{stamp[9:24]}") + JAPAN if is_sound else None
    except (ValueError, OverflowError):
        return None


def _messages_in(path: Path, name: str) -> Iterator[Logged]:
    """A line that holds no whole message is passed over. If that loses one, there is a gap."""
    for number, line in read_lines(path, name):
        if opening := OPENING.search(line):
            values = {}
            # The first of a repeated tag wins: later ones belong to repeating groups.
            for part in reversed(line[opening.start() :].split(opening[1])):
                tag, _, value = part.partition("=")
                values[TAGS.get(tag) or (int(tag) if tag.isdecimal() and len(tag) < 7 else 0)] = (
                    value
                )
            if 10 in values:
                yield Logged(values, name, number)


@dataclass
class _Session:
    next: int
    missing: set[int] = field(default_factory=set)
    gap: Logged | None = None
    """The first message after those."""


class LogReader:
    def __init__(
        self, engine: str, progress: Callable[[int], object], put_back: Sequence[Logged] = ()
    ) -> None:
        """`put_back` is an earlier reader's `resent`."""
        self._engine, self._progress, self._put_back = engine, progress, put_back
        self.resent: list[Logged] = []
        """Reports that the log has only as resends, long after their place. They are left out."""
        self._sessions: dict[str, _Session] = {}
        self.count = 0
        self.senders: set[str] = set()
        self.gap: Logged | None = None
        """The first message after a gap in the engine's numbers that no resend filled."""
        self.late_start: Logged | None = None
        """A session's first message in the log, if its number is not 1."""
        self.numbers_count_up = True
        """Whether ExecIDs can order the reports of one instant."""

    def read(self, files: list[tuple[Path, str]]) -> Iterator[Logged]:
        """Yield the engine's messages, each after the request that it answers."""
        streams = [self._in_sequence(_messages_in(*file)) for file in files]
        streams += [iter(sorted(self._put_back, key=self._order))] * bool(self._put_back)
        seen: OrderedDict[tuple[str, ...], None] = OrderedDict()
        latest = datetime.min, 0
        for message in heapq.merge(*streams, key=self._order) if streams[1:] else streams[0]:
            if message.type == MsgType.ExecutionReport:
                # A drop copy, or a resend, repeats a report under its ExecID. Some engines take
                # that from the clock, so it is not enough.
                key = tuple(map(message.get, (17, 54, 37, 150, 14, 151)))
                if key in seen and len(key[0].strip("0")):
                    continue
                seen[key] = None
                if len(seen) > REMEMBERED_REPORTS:
                    seen.popitem(last=False)
                if streams[1:]:
                    before, latest = latest, self._order(message)
                    self.numbers_count_up &= latest[1] > before[1]
            yield message
        for session in self._sessions.values():
            self.gap = self.gap or session.gap

    def _order(self, message: Logged) -> tuple[datetime, int]:
        """Only reports are waited for. All else goes out as soon as its file reaches it."""
        if message.type in (MsgType.ExecutionReport, MsgType.OrderCancelReject) and message.time:
            return message.time, message.number
        return datetime.min, 0

    def _in_sequence(self, messages: Iterator[Logged]) -> Iterator[Logged]:
        for message in messages:
            self.count += 1
            if self.count % 5000 == 0:
                self._progress(self.count)
            if len(self.senders) < 10:
                self.senders.add(message.get(49))
            if message.get(49) != self._engine:
                if message.get(56) == self._engine:
                    yield message
            elif not self._is_new(message):
                continue
            elif message.get(43) != "Y" or message.type != MsgType.ExecutionReport:
                yield message
            elif len(self.resent) < MAX_MISSING:
                message.is_resent = True
                self.resent.append(message)
            else:
                self.gap = self.gap or message

    def _is_new(self, message: Logged) -> bool:
        name, stated = message.get(56), message.get(34)
        if not stated.isdecimal() or len(stated) > 18:
            return False
        number, is_a_resend = int(stated), message.get(43) == "Y"
        session = self._sessions.get(name)
        if session is None or (number == 1 and not is_a_resend):
            self.gap = self.gap or (session.gap if session else None)
            self.late_start = self.late_start or (message if number > 1 else None)
            session = self._sessions[name] = _Session(number)
        until = number + 1
        if message.type == MsgType.SequenceReset and (new := message.get(36)[:18]).isdecimal():
            until = int(new)
        if is_a_resend and (original := _in_japan(message.get(122))):
            message.time = _in_japan(message.get(60)) or original
        is_new = number >= session.next or number in session.missing
        if number > session.next:
            session.missing.update(range(session.next, min(number, session.next + MAX_MISSING)))
            session.gap = session.gap or message
        if session.missing:
            session.missing -= (
                {each for each in session.missing if number <= each < until}
                if until > number + 1
                else {number}
            )
            session.gap = session.gap if session.missing else None
        session.next = max(session.next, until)
        return is_new
