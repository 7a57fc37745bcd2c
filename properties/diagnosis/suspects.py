"""How particular each rule is.

In a shrunk case every request is needed. Had an elementary rule been broken, a plainer case would
have shown it. So of the rules at work, the most particular is the likeliest.
"""

from itayose.vectors.rules import LEDGER

ELEMENTARY = (
    "core.market core.ioc core.cancel tse.market-waits tse.on-close tse.day-orders tse.opening "
    "tse.renewal-interval tse.daily-limit ose.price-limit ose.good-for-day ose.dcb-band "
    "itayose.market-orders-fill itayose.better-orders-fill itayose.nearest-centre ose.condition-2 "
    "ose.condition-3 ose.condition-4 ose.condition-5-exclusion ose.condition-5 ose.market-condition"
)
BUILT_ON_THOSE = (
    "core.amend-price core.amend-increase core.amend-reduce tse.special-quote tse.quote-renewal "
    "tse.quote-clears tse.quote-stops-at-limit tse.no-quote-freeze tse.morning-close "
    "tse.closing-range tse.pre-closing tse.next-base itayose.member-rounds ose.dcb-halt "
    "ose.closing-band ose.breaker-trade ose.breaker-five-minutes ose.breaker-one-minute "
    "ose.breaker-at-once core.weekend core.holiday tse.sequential-one-order "
    "tse.sequential-one-minute"
)
ON_THE_WAY = (
    "tse.hours", "tse.day-orders", "tse.quote-renewal", "tse.quote-stops-at-limit",
    "tse.quote-stops-at-order", "tse.no-quote-freeze", "tse.quote-freeze", "tse.morning-close",
    "tse.closing-range", "tse.quote-withdrawn", "tse.quote-waits", "tse.sequential-expiry",
    "ose.hours", "ose.opening", "ose.pre-closing", "ose.closing-band", "ose.good-for-day",
    "ose.dcb-halt",
)  # fmt: skip
"""Applied by the mere passing of time, with all their effects seen at once. If the replies to that
were right, they are no suspects later."""

_DEPTHS = {
    rule: depth
    for depth, rules in enumerate((ELEMENTARY, BUILT_ON_THOSE), 1)
    for rule in rules.split()
}


def depth_of(rule: str) -> int:
    return 0 if LEDGER[rule].general else _DEPTHS.get(rule, 3)
