"""Replies checked a second, beside a peer and the bare pipe; and memory over a long run."""

import shlex
import shutil
import sys
import sysconfig
import tempfile
import time
from collections.abc import Iterator
from statistics import median

from itayose.adapters.process import ProcessLink

from .measuring import EXCHANGE, MINIMAL, Result, fuzz, measure
from .sampling import sized

ECHO = "import json, sys\nfor line in sys.stdin: print(json.dumps(json.loads(line)), flush=True)"
ORDER = b'{"op":"new","id":"o1","symbol":"X","side":"buy","type":"limit","price":"502","qty":3}'
TRACES, EVENTS = 25, 200
PEER_REFERENCE = (
    "from tracebook.conformance import ReferenceEngineAdapter, serve_stdio;"
    "raise SystemExit(serve_stdio(ReferenceEngineAdapter))"
)
MATCHING_ALONE = f"{EXCHANGE} --without restart durable order-feed level-feed"
IN_PROCESS = "python:itayose.adapters.examples.minimal:Engine"


def pipe_rate() -> float:
    """A Python process that parses each line and prints it back, pipelined."""
    link = ProcessLink([sys.executable, "-c", ECHO])
    started, batches, size = time.monotonic(), 100, 2000
    for _ in range(batches):
        link.send([ORDER] * size)
        link.receive(size, 10)
    rate = batches * size / (time.monotonic() - started)
    link.close(politely=True)
    return rate


def peer_rate() -> float | None:
    peer = shutil.which("tracebook-conformance", path=sysconfig.get_path("scripts"))
    if peer is None:
        return None
    reference = shlex.join([sys.executable, "-c", PEER_REFERENCE])
    with tempfile.TemporaryDirectory() as folder:
        sizes = ["--traces", TRACES, "--events-per-trace", EVENTS]
        run = measure(
            peer, "campaign", *sizes, "--output-dir", f"{folder}/run", "--candidate-cmd", reference
        )
    return TRACES * EVENTS / run.seconds


def speed() -> Iterator[Result]:
    # In turns, since the machine's own speed drifts.
    turns = [(fuzz(MINIMAL, 10, "--seed", 1).rate, pipe_rate()) for _ in range(sized(1, 3))]
    (ours, pipe), peer = map(median, zip(*turns, strict=True)), peer_rate()
    yield Result("price-time over stdio, replies a second", f"{ours:,.0f}", ours >= 10_000)
    yield Result("the bare pipe, and our share of it", f"{pipe:,.0f}, {ours / pipe:.0%}")
    if peer is None:
        yield Result("tracebook-conformance", "not installed; use `tox -e bench`", False)
    else:
        yield Result(
            "tracebook-conformance, and our multiple",
            f"{peer:,.0f}, {ours / peer:.0f}",
            ours >= 20 * peer,
        )
    for rulebook in ("tse-2025", "ose-2026"):
        flags = ("--case", f"fuzz-{rulebook}-session", "--seed", 1)
        rate = fuzz(MATCHING_ALONE, sized(10, 30), *flags).rate
        yield Result(f"{rulebook} trading day, replies a second", f"{rate:,.0f}", rate >= 3000)


def memory() -> Iterator[Result]:
    """A run, and one ten times as long."""
    length = sized(5, 30)
    short, long = (
        fuzz(EXCHANGE, seconds, "--seed", 1).megabytes for seconds in (length, 10 * length)
    )
    yield Result(
        f"peak MB over {length} s, and over {10 * length} s",
        f"{short:.0f}, {long:.0f}",
        long < sized(200, min(200, 1.25 * short)),
    )


def jobs() -> Iterator[Result]:
    """The engine is in process. A lone job has workers to make its scenarios, and two have none."""
    one, two = (
        fuzz(IN_PROCESS, sized(6, 15), "--seed", 1, "--jobs", n).report["requests"] for n in (1, 2)
    )
    yield Result(
        "replies with --jobs 2 over one job",
        f"{two:,} / {one:,} = {two / one:.2f}",
    )
