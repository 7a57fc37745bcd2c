"""Speak the protocol on standard input and output.

`--without restart order-feed` leaves those features out. Where ITAYOSE_STATE_DIR names a folder,
the engine keeps its state there, and takes up whatever an earlier process left.
"""

import argparse
import os
import sys
from collections.abc import Collection
from pathlib import Path

import orjson

from .engine import OPTIONAL, Engine


def answer(engine: Engine, line: bytes) -> bytes:
    try:
        return orjson.dumps(engine.handle(orjson.loads(line)))
    except (ValueError, LookupError, TypeError) as error:
        return orjson.dumps({"error": f"{type(error).__name__}: {error}"})


def answer_all(engine: Engine, lines: list[bytes]) -> None:
    replies = bytearray()
    for line in lines:
        if line.strip():
            replies += answer(engine, line) + b"\n"
    engine.commit()  # no reply may leave before its request is safe
    sys.stdout.buffer.write(replies)
    sys.stdout.buffer.flush()


def main(without: Collection[str] = ()) -> None:
    folder = os.environ.get("ITAYOSE_STATE_DIR")
    engine = Engine(without, Path(folder) if folder else None)
    partial = b""
    # One read takes whatever is waiting, so pipelined requests share one commit and one flush.
    while chunk := os.read(sys.stdin.fileno(), 1 << 16):
        *lines, partial = (partial + chunk).split(b"\n")
        answer_all(engine, lines)
    answer_all(engine, [partial])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--without", nargs="+", action="extend", choices=OPTIONAL, default=[])
    main(parser.parse_args().without)
