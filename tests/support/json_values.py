"""Hypothesis strategies for JSON that looks like a message, and may be anything."""

from hypothesis import strategies as st

KEYS = st.sampled_from(
    [
        "events",
        "event",
        "id",
        "qty",
        "price",
        "buy",
        "sell",
        "fills",
        "time",
        "kind",
        "symbol",
        "op",
    ]
)
JSON = st.recursive(
    st.none()
    | st.booleans()
    | st.integers()
    | st.text(max_size=5)
    | st.sampled_from(["trade", "quote", "1.50", "none"]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=6),
    max_leaves=12,
)
