"""A reply is not held wrong if a term that nobody knows, or a discretion, could explain it."""

from itayose.oracle.exchange import Oracle
from itayose.oracle.trace import Trace
from itayose.oracle.tse.stock import Stock

from .compare import Difference

BY_LIMITS = frozenset({"acceptance", "halt", "phase"})
BY_BANDS = frozenset({"halt", "phase", "volume", "expiry"})
COULD_CHANGE = {
    "tick": BY_LIMITS | BY_BANDS | {"price"},
    "sessions": BY_LIMITS | BY_BANDS,
    "limit_widths": BY_LIMITS,
    "limit_base": BY_LIMITS,
    "underlying_price": BY_LIMITS | BY_BANDS,
    "dcb_width": BY_BANDS,
    "dcb_reference": BY_BANDS,
}


def unknown_term_behind(difference: Difference, trace: Trace) -> str | None:
    unknown = trace.unknown_terms.items()
    return next((note for term, note in unknown if difference.aspect in COULD_CHANGE[term]), None)


DISCRETION = "TSE may leave a new listing's step at its discretion"
BY_DISCRETION = frozenset({"quote", "price", "volume"})


def is_on_a_listing_step(oracle: Oracle) -> bool:
    stocks = (market for market in oracle.markets.values() if isinstance(market, Stock))
    return any(stock.today.listing and stock.today.listing.step for stock in stocks)
