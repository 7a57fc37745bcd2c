"""The oracle's time and memory on the real pre-open orders, all of which it must accept."""

import sys
import time
from collections.abc import Iterator

from itayose.oracle.exchange import Oracle

from ..measuring import Result, measure
from .orders import auctions

REAL_SESSION = """
from benchmarks.real.orders import session
from itayose.oracle.exchange import Oracle
oracle = Oracle()
print(sum(e["event"] == "accepted" for r in session() for e in oracle.answer(r).expect["events"]))
"""


def order_flow() -> Iterator[Result]:
    books = auctions()
    traded = sum(Oracle().answer(book).expect["price"] is not None for book in books)
    yield Result("real books priced; of them, that trade", f"{len(books)}; {traded}")
    largest = max(books, key=lambda book: len(book["orders"]))
    started = time.monotonic()
    Oracle().answer(largest)
    seconds = time.monotonic() - started
    yield Result(f"the largest, {len(largest['orders']):,} orders", f"{seconds:.2f} s", seconds < 1)
    run = measure(sys.executable, "-c", REAL_SESSION)
    figure = f"{int(run.output):,} accepted, {run.seconds:.1f} s, {run.megabytes:.0f} MB"
    yield Result(
        "every real request, and the open",
        figure,
        int(run.output) == 98_546 and run.seconds < 60 and run.megabytes < 500,
    )
