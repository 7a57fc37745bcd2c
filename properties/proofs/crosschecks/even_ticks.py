"""The solver against the documents and against the oracle, on auctions with even ticks."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import combinations_with_replacement, product

import hypothesis
from hypothesis import strategies as st

from itayose.oracle.messages import Reply, Request
from itayose.properties.proofs.crosschecks.comparison import (
    Answering,
    Comparison,
    Rules,
    compare,
    reporting,
)
from itayose.properties.proofs.crosschecks.messages import (
    Unmodelled,
    book_of,
    price_of,
    request_for,
)
from itayose.properties.proofs.models.auctions import AUCTION_OF
from itayose.properties.proofs.models.book import SIDES, Book, Order
from itayose.properties.scenarios import temporary_hypothesis_home
from itayose.vectors.vector import Step, Vector

SMALL_LOTS = 4  # the fewest with which condition 5's exclusion can change a price
SMALL_PRICES = 3
RANDOM_BOOKS = 200
RANDOM_ORDERS = 12
RANDOM_TICKS = 16
RANDOM_LOTS = 2**40
SEED = 2011


QUEUED_ORDERS = 3
QUEUED_LOTS = 3


def on_documents(
    vectors: Iterable[Vector], rules_for: Callable[[str], Rules | None] = lambda rulebook: None
) -> Comparison:
    """Only this ties the model to the text: the oracle could share any mistake in it."""
    result = Comparison(
        "documents", "the answers written in the golden and derived vectors", "model"
    )
    with reporting(result):
        for step, book in _auctions_in(vectors, result):
            if step.expect is not None:
                _compare(step.request, step.expect, book, result, "the vector", rules_for)
    return result


def on_vectors(pricing: Answering, vectors: Iterable[Vector]) -> Comparison:
    result = Comparison("vectors", "every auction in the golden and derived vectors")
    with reporting(result):
        for step, book in _auctions_in(vectors, result):
            _compare(step.request, pricing(step.request), book, result)
    return result


def _auctions_in(vectors: Iterable[Vector], result: Comparison) -> Iterator[tuple[Step, Book]]:
    for vector in vectors:
        # The model has each era's default candidates; the other reading is a later era's rule.
        is_default = vector.readings.get("auction-candidates") != "every-tick"
        for step in vector.steps if vector.origin in ("document", "derived") and is_default else ():
            try:
                if step.request["op"] == "auction":
                    yield step, book_of(step.request)
            except Unmodelled as error:
                # A document's own example must never drop out of the check unnoticed.
                notes = result.problems if vector.origin == "document" else result.skipped
                note = f"{vector.id} is outside the model: {error}"
                notes += [note] * (note not in notes)


def on_queues(pricing: Answering) -> Comparison:
    result = Comparison(
        "queues",
        f"every queue of {QUEUED_ORDERS} orders of up to {QUEUED_LOTS} lots at one price, of any"
        " members, against every volume",
    )
    members = ("AAA", "AAB", "ABA", "ABB", "ABC")
    sizes = product(range(1, QUEUED_LOTS + 1), repeat=QUEUED_ORDERS)
    with reporting(result):
        for number, (lots, names) in enumerate(product(sizes, members)):
            side, other = SIDES[:: 1 if number % 2 else -1]
            queue = [Order(side, 1, *each) for each in zip(lots, names, strict=True)]
            for volume in range(1, sum(lots)):
                _compare_everywhere(pricing, Book((*queue, Order(other, 1, volume)), 1), result)
    return result


def on_small_books(pricing: Answering) -> Comparison:
    result = Comparison(
        "small-books",
        f"every book of up to {SMALL_LOTS} lots, at market or on {SMALL_PRICES} adjacent ticks,"
        " with the centre on or next to them",
    )
    with reporting(result):
        for book in small_books(SMALL_LOTS):
            _compare_everywhere(pricing, book, result)
    return result


def on_random_books(pricing: Answering) -> Comparison:
    result = Comparison(
        "random-books",
        f"{RANDOM_BOOKS} Hypothesis books (seed {SEED}) of up to {RANDOM_ORDERS} orders"
        f" on {RANDOM_TICKS} ticks",
    )
    ticks = st.integers(1, RANDOM_TICKS)
    # Small quantities make the ties that the later conditions exist for.
    lots = st.integers(1, 3) | st.integers(1, 2) | st.integers(1, RANDOM_LOTS)
    limits = st.integers(0, RANDOM_TICKS).map(lambda tick: tick or None)
    orders = st.builds(Order, st.sampled_from(SIDES), limits, lots, st.sampled_from("ABCD"))
    books = st.builds(Book, st.lists(orders, min_size=2, max_size=RANDOM_ORDERS).map(tuple), ticks)

    with reporting(result), temporary_hypothesis_home():

        @hypothesis.seed(SEED)
        @hypothesis.settings(
            max_examples=RANDOM_BOOKS,
            database=None,
            deadline=None,
            phases=(hypothesis.Phase.generate, hypothesis.Phase.shrink),
            report_multiple_bugs=False,
            suppress_health_check=list(hypothesis.HealthCheck),
        )
        @hypothesis.given(books)
        def agree(book: Book) -> None:
            _compare_everywhere(pricing, book, result)

        agree()
    return result


def small_books(most_lots: int) -> Iterator[Book]:
    """Fewest lots first. The lots at one price make one order: a price depends only on totals."""
    levels = list(product(SIDES, (None, *range(1, SMALL_PRICES + 1))))
    for size in range(most_lots + 1):
        for lots in combinations_with_replacement(levels, size):
            orders = tuple(Order(side, tick, qty) for (side, tick), qty in Counter(lots).items())
            yield from (Book(orders, centre) for centre in range(SMALL_PRICES + 2))


def _compare_everywhere(pricing: Answering, book: Book, result: Comparison) -> None:
    for rulebook in AUCTION_OF:
        request = request_for(rulebook, book)
        _compare(request, pricing(request), book, result)


def _compare(
    request: Request,
    reply: Reply,
    book: Book,
    result: Comparison,
    whose: str = "the oracle",
    rules_for: Callable[[str], Rules | None] = lambda rulebook: None,
) -> None:
    rulebook = request["rulebook"]
    result.auctions += 1
    compare(request, reply, book, partial(price_of, rulebook), whose, rules_for(rulebook))
