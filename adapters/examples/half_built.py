"""The example exchange with some parts taken out, to stand for an engine that is half built.

`python -m itayose.adapters.examples.half_built special-quote close` serves it without those two.
"""

import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from unittest.mock import patch

from .exchange.__main__ import main
from .exchange.book import Level, Order
from .exchange.osaka import matching as osaka
from .exchange.osaka.breaker import Breaker
from .exchange.prices import ONE, UNBOUNDED
from .exchange.tokyo import issue
from .exchange.tokyo.limits import Limits
from .exchange.tokyo.matching import Matcher

ANY_DISTANCE = 10**9
"""In renewal intervals."""

_band, _itayose = Limits.band, Matcher.itayose


def _nothing(*arguments: object) -> None:
    return None


def _no_limits_in_osaka(contract: osaka.Matcher) -> None:
    contract.lower, contract.upper = contract.ladder.smallest, UNBOUNDED


def _zaraba_without_a_base(stock: Matcher, order: Order) -> None:
    while (price := stock.next_price(order)) is not None:
        low, high = stock.limits.band(stock.centre)
        if not low <= price <= high:
            break
        stock.hit(order)


def _close_at_any_price(stock: Matcher, *, afternoon: bool) -> None:
    for level in (*stock.buys.levels.values(), *stock.sells.levels.values()):
        level.rank_closing_group(stock.lot)
    stock.itayose(ANY_DISTANCE)


REPLACEMENTS: dict[str, list[tuple[object, str, object]]] = {
    "daily-limits": [
        (Limits, "lower", property(lambda self: ONE, _nothing)),
        (Limits, "upper", property(lambda self: UNBOUNDED, _nothing)),
        (osaka.Matcher, "_set_limits", _no_limits_in_osaka),
    ],
    "member-rounds": [
        (Level, "make_simultaneous", _nothing),
        (Level, "rank_closing_group", _nothing),
    ],
    "special-quote": [
        (Matcher, "_quote_if_pressed", _nothing),
        (Matcher, "itayose", lambda self, intervals=ANY_DISTANCE: _itayose(self, intervals)),
        (Limits, "band", lambda self, at, intervals=ANY_DISTANCE: _band(self, at, intervals)),
    ],
    "sequential-quote": [(Matcher, "zaraba", _zaraba_without_a_base)],
    "close": [(issue, "closing_auction", _close_at_any_price)],
    "dcb": [(osaka.Matcher, "band", lambda self, moment="": (self.lower, self.upper))],
    "circuit-breaker": [(Breaker, "_may_trip", _nothing)],
}


@contextmanager
def taken_out(*parts: str) -> Iterator[None]:
    """While this lasts, every example exchange in the process lacks these parts."""
    with ExitStack() as stack:
        for owner, name, new in (each for part in parts for each in REPLACEMENTS[part]):
            stack.enter_context(patch.object(owner, name, new, create=True))
        yield


if __name__ == "__main__":
    if unknown := [part for part in sys.argv[1:] if part not in REPLACEMENTS]:
        sys.exit(f"{unknown[0]!r} is not one of the parts: {', '.join(REPLACEMENTS)}")
    with taken_out(*sys.argv[1:]):
        main()
