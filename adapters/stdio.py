"""Serving an engine on standard input and output."""

import io
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress

import orjson

from itayose.oracle.messages import JsonObject, Unchecked
from itayose.protocol.jsontext import MAX_LINE, BadJson, compact, parse_object

Handler = Callable[[JsonObject], Unchecked]


def serve(handle: Handler) -> None:
    """Answer every line. Replies are flushed whenever no more requests are waiting."""
    stdin, stdout = io.FileIO(sys.stdin.fileno(), closefd=False), sys.stdout.buffer
    partial = bytearray()
    with suppress(BrokenPipeError):
        while chunk := stdin.read(2**16):
            if len(partial) > MAX_LINE:
                # Keep enough to know that the line is too long, and no more.
                _, newline, rest = chunk.partition(b"\n")
                chunk = newline + rest
            partial += chunk
            if b"\n" in chunk:
                *lines, partial = partial.split(b"\n")
                stdout.write(b"".join([_answer(handle, line) for line in lines]))
                stdout.flush()
        stdout.write(_answer(handle, partial))
        stdout.flush()


def _answer(handle: Handler, line: bytearray) -> bytes:
    if not line or line.isspace():
        return b""
    try:
        if len(line) > MAX_LINE:
            raise BadJson(f"it is longer than {MAX_LINE >> 20} MiB")
        request = parse_object(bytes(line).removeprefix(b"\xef\xbb\xbf"))
    except BadJson as error:
        return encode({"error": f"cannot read the request: {error}"}) + b"\n"
    return encode(handle(request)) + b"\n"


def encode(message: Unchecked) -> bytes:
    try:
        return orjson.dumps(message, default=str)
    except TypeError:
        # An integer past 64 bits, or a lone surrogate in an id.
        return compact(message).encode()


def encode_each(messages: Sequence[Unchecked]) -> list[bytes]:
    try:
        # Copied, since each of orjson's results holds on to 4 KB.
        return [bytes(memoryview(orjson.dumps(message))) for message in messages]
    except TypeError:
        return list(map(encode, messages))
