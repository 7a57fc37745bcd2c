"""Tokyo opens far from the last close, which should gather on the oracle's quote prices."""

from collections.abc import Iterator

from itayose.oracle.prices import Price

from ..measuring import Result
from .book import side_towards
from .controls import Case, against_next_ticks
from .files import Row, rows_of
from .tokyo import quote_path, ticks_of


def gap_opens() -> Iterator[Result]:
    cases = [case(row) for row in rows_of("tse-gap-opens.csv.gz")]
    yield against_next_ticks("opens after a gap, at a quote's price", cases)


def case(row: Row) -> Case:
    base, price = Price(row["base"]), Price(row["open"])
    path = quote_path(row["product"], base, side_towards(price, base))
    return price, ticks_of(row["product"]), path.__contains__
