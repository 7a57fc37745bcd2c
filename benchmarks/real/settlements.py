"""Osaka settlement prices that lie on or beyond one of the oracle's limits.

The rows were picked for that, so the check guards the limits against change and proves little.
"""

from collections.abc import Iterator

from itayose.oracle.prices import Price

from ..measuring import Result
from .controls import against_next_ticks
from .files import rows_of
from .osaka import RULEBOOK, limit_case

PRODUCTS = {
    "225": "nikkei225-future",
    "400": "jpx400-future",
    "CORN": "corn-future",
    "GLD": "gold-future",
    "GLDM": "gold-future",  # The mini settles at the large contract's price.
    "NVI": "nikkei-vi-future",
    "SILV": "silver-future",
    "TOA3M": "tona-future",
}


def settlements() -> Iterator[Result]:
    cases = []
    for row in rows_of("settlements-at-limits.csv"):
        product = PRODUCTS[row["contract"].split("_")[1]]
        cases.append(limit_case(RULEBOOK, product, Price(row["base"]), Price(row["settlement"])))
    yield against_next_ticks("Osaka settlement prices at a limit", cases)
