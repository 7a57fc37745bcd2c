"""A reply is not held wrong if a term that nobody knows could explain it."""

from itayose.oracle.trace import Trace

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
