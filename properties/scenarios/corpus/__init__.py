"""The scenarios that a long search found most telling, for each rulebook, the best first."""

import gzip
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import orjson

from itayose.oracle.messages import Request

FOLDER = Path(__file__).parent


class Entry(NamedTuple):
    situation: str
    """The rarest thing that it reaches and no entry before it does."""
    features: list[str]
    requests: list[Request]


@lru_cache(maxsize=1)
def corpus_of(rulebook: str) -> list[Entry]:
    """Empty for a rulebook that has not been searched yet."""
    path = FOLDER / f"{rulebook}.jsonl.gz"
    lines = gzip.decompress(path.read_bytes()).splitlines() if path.exists() else ()
    return [Entry(*orjson.loads(line)) for line in lines]


def store(rulebook: str, entries: Iterable[Entry]) -> None:
    lines = b"".join(orjson.dumps(tuple(entry)) + b"\n" for entry in entries)
    (FOLDER / f"{rulebook}.jsonl.gz").write_bytes(gzip.compress(lines, mtime=0))
