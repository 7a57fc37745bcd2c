"""The log of a run: JSON lines, each a request with its reply."""

import gzip
import io
import os
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import IO, cast

from itayose.oracle.messages import JsonObject, Request, Unchecked
from itayose.protocol.errors import InputError
from itayose.protocol.jsontext import MAX_LINE, BadJson, parse_object

from .gateway import KEY, RemarkedReply, Remarks, remarks_on
from .link import EngineFailure
from .stdio import encode

FORMAT = 1
HEADING = encode({"format": FORMAT}) + b"\n"


class Recorder:
    """Logs that it writes can be joined end to end, compressed or not."""

    def __init__(self, path: Path, compressed: bool) -> None:
        self._path = path
        try:
            self._file: io.BufferedIOBase
            if str(path) == "-":
                self._file = os.fdopen(os.dup(1), "wb")
            else:
                path.parent.mkdir(parents=True, exist_ok=True)
                self._file = (
                    gzip.GzipFile(path, "wb", 1, mtime=0) if compressed else path.open("wb")
                )
        except OSError as error:
            raise self._unwritable(error) from None
        self._append(HEADING)

    def write(
        self,
        requests: list[Request],
        lines: list[bytes],
        replies: list[Unchecked],
        end: EngineFailure | None,
    ) -> None:
        """Log each reply that could be read, as the line that it came in."""
        entries = [
            b'{"request":%b,"reply":%b%b}\n'
            % (encode(request), line.replace(b"\r", b""), _beside(reply))
            for request, line, reply in zip(requests, lines, replies, strict=False)
        ]
        if end is not None and len(replies) < len(requests):
            entries.append(encode({"request": requests[len(replies)], "breakdown": asdict(end)}))
            entries.append(b"\n")
        self._append(b"".join(entries))

    def close(self) -> None:
        try:
            self._file.close()
        except OSError as error:
            raise self._unwritable(error) from None

    def _append(self, data: bytes) -> None:
        try:
            self._file.write(data)
        except OSError as error:
            raise self._unwritable(error) from None

    def _unwritable(self, error: OSError) -> InputError:
        return InputError(f"cannot write the log {self._path}: {error.strerror}")


def _beside(reply: Unchecked) -> bytes:
    """The transport's remarks. If the engine has used their key, it is said that there are none."""
    remarks = remarks_on(reply).to_json()
    return b',"%b":%b' % (KEY.encode(), encode(remarks)) if remarks or KEY in reply else b""


@dataclass(slots=True)
class Entry:
    line: int
    request: Request
    """The oracle checks it as it answers it."""
    reply: Unchecked | EngineFailure
    ignore: Sequence[str] = ()
    """In an exact scenario, the keys that were left out of the reply, as they do not repeat."""


def read_lines(path: Path, name: str) -> Iterator[tuple[int, str]]:
    """Yield each line of a file, plain or gzipped, with its number."""
    number = 0
    try:
        with path.open("rb") as raw:
            lines = _as_text(raw)
            while line := lines.readline(2 * MAX_LINE):
                number += 1
                if len(line) == 2 * MAX_LINE:
                    raise InputError(
                        f"{name}, line {number}: it is longer than {2 * MAX_LINE >> 20} MiB"
                    )
                yield number, line
    except (OSError, EOFError, zlib.error, UnicodeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{name}{f', after line {number}' if number else ''}: {cause}") from None


def read_log(path: Path, name: str) -> Iterator[Entry]:
    remarks = _RemarkReader()
    for number, line in read_lines(path, name):
        try:
            if not line.isspace() and (entry := _entry(number, line, remarks)):
                yield entry
        except BadJson as error:
            hint = "; a FIX log needs --fix CONFIG" * ("8=FIX" in line)
            raise InputError(f"{name}, line {number}: {error}{hint}") from None


def _as_text(raw: io.BufferedReader) -> IO[str]:
    stream = gzip.GzipFile(fileobj=raw) if raw.peek(2)[:2] == b"\x1f\x8b" else raw
    is_utf16 = stream.peek(2)[:2] in (b"\xff\xfe", b"\xfe\xff")
    return io.TextIOWrapper(stream, "utf-16" if is_utf16 else "utf-8-sig", "surrogateescape")


class _RemarkReader:
    """Finds the transport's remarks, in a log whose `hello` shows that it came over FIX.

    They stand beside each reply. In a log of itayose 0.2.0 they stand inside it.
    """

    def __init__(self) -> None:
        self._is_over_fix = self._are_inside = False

    def reply_in(self, entry: JsonObject) -> Unchecked:
        reply: JsonObject = entry["reply"]
        if entry["request"].get("op") == "hello":
            self._are_inside = KEY not in entry
            stated = entry.get(KEY, {"gateway": reply.get(KEY)})
            self._is_over_fix = isinstance(stated, dict) and bool(stated.get("gateway"))
        else:
            stated = (reply if self._are_inside else entry).get(KEY)
        if not (self._is_over_fix and stated):
            return reply
        try:
            return RemarkedReply(reply, Remarks.from_json(stated))
        except (TypeError, KeyError):
            raise BadJson(f"'{KEY}' is not as the FIX transport writes it") from None


def _entry(number: int, line: str, remarks: _RemarkReader) -> Entry | None:
    data = parse_object(line if line.isascii() else line.encode(errors="surrogateescape"))
    request, reply, end = data.get("request"), data.get("reply"), data.get("breakdown")
    if request is None and "format" in data:
        if data["format"] != FORMAT:
            raise BadJson(f"'format' must be the number {FORMAT}: this itayose reads no other")
        return None
    if isinstance(request, dict) and isinstance(reply, dict):
        if not isinstance(ignore := data.get("ignore", []), list):
            raise BadJson("'ignore' must be a list of keys")
        return Entry(number, cast(Request, request), remarks.reply_in(data), ignore)
    if isinstance(request, dict) and isinstance(end, dict):
        kind = end["kind"] if end.get("kind") in ("hang", "malformed", "extra-reply") else "crash"
        return Entry(
            number, cast(Request, request), EngineFailure(kind, str(end.get("detail", "")))
        )
    raise BadJson("it must hold a 'request' object and a 'reply' object")
