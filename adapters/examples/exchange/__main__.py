"""Speak the protocol on standard input and output."""

import json
import os
import sys

from .engine import Engine

_encode = json.JSONEncoder(separators=(",", ":")).encode


def answer(engine: Engine, line: bytes) -> str:
    try:
        return _encode(engine.handle(json.loads(line)))
    except (ValueError, LookupError, TypeError) as error:
        return _encode({"error": f"{type(error).__name__}: {error}"})


def main() -> None:
    engine = Engine()
    partial = b""
    # One read takes whatever is waiting, so pipelined requests share one flush.
    while chunk := os.read(sys.stdin.fileno(), 1 << 16):
        *lines, partial = (partial + chunk).split(b"\n")
        sys.stdout.write("".join(answer(engine, line) + "\n" for line in lines if line.strip()))
        sys.stdout.flush()
    if partial.strip():
        print(answer(engine, partial))


if __name__ == "__main__":
    main()
