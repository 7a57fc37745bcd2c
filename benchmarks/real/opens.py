"""Real opening prices against the oracle's, from the real orders that came before them."""

from collections.abc import Iterator

from itayose.oracle.exchange import Oracle
from itayose.oracle.prices import Price

from ..measuring import Result
from .controls import Case, against_next_ticks
from .files import rows_of
from .orders import session


def opens() -> Iterator[Result]:
    real = {row["symbol"]: Price(row["open"]) for row in rows_of("tse-opens-2024-11-05.csv")}
    oracle = Oracle()
    *_, at_the_bell = (oracle.answer(request) for request in session())
    ours = {
        event["symbol"]: Price(event["price"])
        for event in at_the_bell.expect["events"]
        if event["event"] == "cross" and event["symbol"] in real
    }

    def case(symbol: str) -> Case:
        return real[symbol], oracle.markets[symbol].ticks, lambda price: price == ours.get(symbol)

    yield against_next_ticks("opening prices from real orders", [*map(case, real)])
    worst = max(abs(price / real[symbol] - 1) for symbol, price in ours.items())
    yield Result(
        "the misses",
        f"{len(real) - len(ours)} do not trade at 9:00; the others are off by up to {worst:.1%}",
    )
