"""Messages to and from bytes. simplefix checks neither lengths nor checksums, so that is here."""

import re
from collections.abc import Iterable
from datetime import UTC, datetime
from decimal import Decimal

import simplefix  # type: ignore[import-untyped]

from itayose.protocol.replies import MAX_DIGITS

from .errors import malformed
from .vocabulary import Tag

Fields = list[tuple[int, str]]

MAX_BODY = 2**16
MAX_LENGTH_DIGITS = 10
TRAILER = re.compile(rb"\x0110=([0-9]{3})\x01")
TRAILER_LENGTH = 7
ANY_VERSION = re.compile(rb"8=(FIXT?\.[0-9]\.[0-9])\x01")
WHOLE = re.compile(r"[0-9]{1,18}")
DECIMAL = re.compile(r"-?([0-9]+\.?[0-9]*|\.[0-9]+)")


class Incoming:
    """One message from the acceptor. A field that is missing or misshapen is a breakdown."""

    def __init__(self, fields: Fields) -> None:
        self.fields = fields
        # The first of a repeated tag wins: later ones belong to repeating groups.
        self._values = dict(reversed(fields))
        self.type = self.get(Tag.MsgType)

    def get(self, tag: int) -> str:
        return self._values.get(tag, "")

    def put(self, tag: Tag, value: str) -> None:
        self._values[tag] = value

    def flag(self, tag: Tag) -> bool:
        return self.get(tag) == "Y"

    def text(self, tag: Tag) -> str:
        if tag not in self._values:
            raise malformed(f"{tag.label} is missing from a message of type {self.type}")
        return self._values[tag]

    def whole(self, tag: Tag) -> int:
        return int(self._matching(tag, WHOLE, "a whole number of up to 18 digits"))

    def decimal(self, tag: Tag) -> Decimal:
        return Decimal(self._matching(tag, DECIMAL, f"a decimal of up to {MAX_DIGITS} digits"))

    def quantity(self, tag: Tag) -> int:
        if (text := self.get(tag)).isascii() and text.isdigit() and len(text) <= MAX_DIGITS:
            return int(text)
        value = self.decimal(tag)
        if value != int(value):
            raise malformed(f"{tag.label} must be whole, not '{self.get(tag)}'")
        return int(value)

    def _matching(self, tag: Tag, shape: re.Pattern[str], wanted: str) -> str:
        value = self.text(tag)
        if len(value) > MAX_DIGITS or not shape.fullmatch(value):
            raise malformed(f"{tag.label} must be {wanted}, not '{value}'")
        return value


class Decoder:
    """Cuts a stream into messages. It never waits for more than one body of a sane length."""

    def __init__(self, version: str) -> None:
        self._version, self._opening = version, f"8={version}\x019=".encode()
        self.unread = bytearray()

    def next(self) -> Incoming | None:
        end = self._end_of_body()
        if end is None or len(self.unread) < end + TRAILER_LENGTH:
            return None
        frame = bytes(self.unread[: end + TRAILER_LENGTH])
        trailer = TRAILER.fullmatch(frame, end - 1)
        if not trailer:
            raise malformed(f"a message does not end where its {Tag.BodyLength.label} says")
        if (stated := int(trailer[1])) != (actual := sum(frame[:end]) % 256):
            raise malformed(f"{Tag.CheckSum.label} is {stated:03}, not {actual:03}")
        del self.unread[: len(frame)]
        return _parse(frame)

    def _end_of_body(self) -> int | None:
        start = len(self._opening)
        if not self._opening.startswith(self.unread[:start]):
            other = ANY_VERSION.match(self.unread)
            if other and (version := other[1].decode()) != self._version:
                raise malformed(f"it speaks {version}, not {self._version}")
            # Not quoted: a fragment could hold part of a password, which no mask would match.
            raise malformed(f"bytes that do not begin a {self._version} message")
        digits, ended, _ = self.unread[start : start + MAX_LENGTH_DIGITS + 1].partition(b"\x01")
        if not (digits or ended):
            return None
        if not digits.isdigit() or len(digits) > MAX_LENGTH_DIGITS or int(digits) > MAX_BODY:
            raise malformed(f"{Tag.BodyLength.label} must be a number up to {MAX_BODY}")
        return start + len(digits) + 1 + int(digits) if ended else None


def _parse(frame: bytes) -> Incoming:
    parser = simplefix.FixParser(allow_empty_values=True)
    parser.append_buffer(frame)
    try:
        message = parser.get_message()
    except (simplefix.errors.ParsingError, ValueError):
        message = None
    if message is None or parser.get_buffer():
        raise malformed("a message that is not a list of tag=value fields")
    fields = [(int(tag), value.decode(errors="backslashreplace")) for tag, value in message.pairs]
    if fields[2][0] != Tag.MsgType:
        raise malformed(f"{Tag.MsgType.label} is not the third field of a message")
    return Incoming(fields)


def encode(version: str, fields: Iterable[tuple[int, str]]) -> bytes:
    message = simplefix.FixMessage()
    message.append_pair(Tag.BeginString, version)
    for tag, value in fields:
        # Every source of text is checked or escaped earlier. This is the last line of defence.
        if not value or "\x01" in value:
            raise ValueError(f"the value of tag {tag} is empty or holds the field separator")
        message.append_pair(tag, value)
    return bytes(message.encode())


def timestamp() -> str:
    return datetime.now(UTC).strftime("%Y%m%d-%H:%M:%S.%f")[:-3]
