"""Every theorem of an auction's price, in English, with the ledger rules it is about."""

from functools import partial

from itayose.properties.proofs.models import variants
from itayose.properties.proofs.models.auctions import AUCTIONS, OldOsaka, Osaka, Osaka2024, Tokyo
from itayose.properties.proofs.theorems import claims, searches
from itayose.properties.proofs.theorems.kinds import Example, Law, Theorem
from itayose.properties.proofs.theorems.step_theorems import LEMMAS

_THREE_CONDITIONS = (Tokyo, OldOsaka)
_FIVE_CONDITIONS = (Osaka, Osaka2024)
_QUALIFYING = ("itayose.market-orders-fill", "itayose.better-orders-fill", "itayose.one-side-fills")
_CANDIDATES = ("ose.condition-1", "ose.condition-1-every-tick")

THEOREMS: tuple[Theorem, ...] = (
    Law(
        "one-price",
        "At most one price satisfies the whole rule.",
        ("itayose.nearest-centre", "ose.condition-4", "ose.condition-5"),
        AUCTIONS,
        claims.one_price,
        variants.IgnoresCentre,
    ),
    Law(
        "price-near-the-book",
        "The price is at most one tick outside the range of the limit prices and the centre.",
        ("itayose.nearest-centre", "ose.condition-1-every-tick"),
        AUCTIONS,
        claims.price_near_the_book,
        variants.LooksFurther,
    ),
    Law(
        "price-inside-limits",
        "The price is inside the daily limits, and not below the lowest price that there is.",
        ("itayose.nearest-centre", "ose.price-limit"),
        AUCTIONS,
        claims.price_inside_limits,
        variants.IgnoresLimits,
    ),
    Law(
        "largest-volume",
        "No tick, whether or not it is a candidate, would trade more than the price does.",
        (*_QUALIFYING, "ose.condition-2", "ose.condition-5"),
        AUCTIONS,
        claims.largest_volume,
        variants.SkipsVolume,
    ),
    Law(
        "limits-respected",
        "When the volume is filled in price priority, no order trades beyond its limit, and none"
        " is left whose limit is better than the price.",
        ("itayose.better-orders-fill", "ose.condition-4", "ose.condition-5-exclusion"),
        AUCTIONS,
        claims.limits_respected,
        variants.TakesAnyPrice,
    ),
    Law(
        "tse-trades-when",
        "There is a price exactly when buys and sells meet, and neither side's market orders"
        " exceed the whole of the other side.",
        _QUALIFYING,
        _THREE_CONDITIONS,
        claims.tokyo_trades_when,
        variants.LeavesMarketOrders,
    ),
    Law(
        "tse-better-orders-fill",
        "Every market order, every buy above the price and every sell below it fills.",
        ("itayose.market-orders-fill", "itayose.better-orders-fill"),
        _THREE_CONDITIONS,
        claims.tokyo_better_orders_fill,
        variants.LeavesBetterOrders,
    ),
    Law(
        "tse-interval",
        "The prices that meet the three conditions form an unbroken interval.",
        _QUALIFYING,
        _THREE_CONDITIONS,
        claims.tokyo_interval,
        variants.NeedsOrderAtPrice,
    ),
    Law(
        "tse-nearest-centre",
        "Every other price that meets the three conditions is strictly further from the centre,"
        " in yen, whatever the size of each tick.",
        ("itayose.nearest-centre",),
        _THREE_CONDITIONS,
        claims.tokyo_nearest_centre,
        variants.IgnoresCentre,
    ),
    Law(
        "tse-is-old-ose",
        "Tokyo's rule and Osaka's before J-GATE, worded differently, always give the same price.",
        (*_QUALIFYING, "itayose.nearest-centre"),
        _THREE_CONDITIONS,
        claims.tokyo_is_old_osaka,
        variants.LeavesMarketOrders,
    ),
    Law(
        "ose-candidate-when",
        "Condition 1 has a candidate exactly when buys and sells meet and the book holds a limit"
        " order.",
        _CANDIDATES,
        _FIVE_CONDITIONS,
        claims.osaka_candidate_when,
        variants.NeedsMarketOrdersFilled,
    ),
    Law(
        "ose-trades-when",
        "There is a price exactly when condition 1 has a candidate.",
        ("ose.condition-1", "ose.condition-4", "ose.condition-5"),
        _FIVE_CONDITIONS,
        claims.osaka_trades_when,
        variants.ExcludesAnyRemainder,
    ),
    Law(
        "ose-better-limit-orders-fill",
        "Every limit buy above the price and every limit sell below it fills, whichever condition"
        " decides.",
        ("ose.condition-3", "ose.condition-4", "ose.condition-5-exclusion"),
        _FIVE_CONDITIONS,
        claims.osaka_better_limit_orders_fill,
        variants.SkipsProviso,
    ),
    Law(
        "ose-every-tick",
        "The candidates are the ticks that trade, from one below the lowest limit order to one"
        " above the highest, inside the daily limits.",
        ("ose.condition-1-every-tick", "ose.price-limit"),
        (Osaka2024,),
        claims.osaka_candidates_are_the_ticks,
        variants.LooksFurther,
    ),
    Law(
        "ose-least-imbalance",
        "No candidate that would trade as much as the price would leave less over.",
        ("ose.condition-3",),
        _FIVE_CONDITIONS,
        claims.osaka_least_imbalance,
        variants.SkipsImbalance,
    ),
    Law(
        "ose-leans-to-the-surplus",
        "If every tied price leaves sellers the lowest is taken, and if buyers the highest.",
        ("ose.condition-4",),
        _FIVE_CONDITIONS,
        claims.osaka_leans_to_the_surplus,
        variants.TakesAnyPrice,
    ),
    Law(
        "ose-nearest-centre",
        "Otherwise every other tick in the range that condition 5 keeps is strictly further from"
        " the centre, in yen, whatever the size of each tick.",
        ("ose.condition-5",),
        _FIVE_CONDITIONS,
        claims.osaka_nearest_centre,
        variants.TakesAnyPrice,
    ),
    Law(
        "ose-lone-price",
        "A price left alone by condition 1, 2 or 3 is the one that the later conditions choose.",
        ("ose.condition-4", "ose.condition-5"),
        _FIVE_CONDITIONS,
        claims.osaka_lone_price,
        variants.AlwaysTakesCentre,
    ),
    Law(
        "ose-condition-5-keeps-a-price",
        "Condition 5 never excludes every price.",
        ("ose.condition-5-exclusion",),
        _FIVE_CONDITIONS,
        claims.osaka_has_finalist,
        variants.ExcludesAnyRemainder,
    ),
    Law(
        "ose-condition-5-wordings-agree",
        "Narrowing to the lowest sell surplus and the highest buy surplus keeps just the prices"
        " at which every better-priced limit order fills, as J-GATE's wording has it.",
        ("ose.condition-5-exclusion",),
        (Osaka2024,),
        claims.osaka_wordings_agree,
        variants.SkipsNarrowing,
    ),
    *LEMMAS,
    Example(
        "tse-centre-needed",
        "Without the centre price, the three conditions can leave two prices.",
        ("itayose.nearest-centre",),
        _THREE_CONDITIONS,
        searches.tokyo_two_prices,
    ),
    Example(
        "ose-condition-2-needed",
        "Condition 1 can leave two prices that condition 2 separates.",
        ("ose.condition-2",),
        _FIVE_CONDITIONS,
        searches.condition_2_separates,
    ),
    Example(
        "ose-condition-3-needed",
        "Conditions 1 and 2 can leave two prices that condition 3 separates.",
        ("ose.condition-3",),
        _FIVE_CONDITIONS,
        searches.condition_3_separates,
    ),
    Example(
        "ose-condition-4-needed",
        "Conditions 1 to 3 can leave two prices that condition 4 separates.",
        ("ose.condition-4",),
        _FIVE_CONDITIONS,
        searches.condition_4_separates,
    ),
    Example(
        "ose-condition-5-needed",
        "Conditions 1 to 4 can leave two prices that condition 5 separates.",
        ("ose.condition-5",),
        _FIVE_CONDITIONS,
        searches.condition_5_separates,
    ),
    Example(
        "ose-exclusion-needed",
        "What condition 5 excludes can change the price.",
        ("ose.condition-5-exclusion",),
        _FIVE_CONDITIONS,
        searches.proviso_moves_price,
    ),
    Example(
        "ose-market-order-left",
        "An auction can trade and still leave part of a market order unfilled.",
        ("ose.condition-1",),
        _FIVE_CONDITIONS,
        searches.market_order_left,
    ),
    Example(
        "ose-limit-needed",
        "A daily limit, or the lowest price that there is, can change the price.",
        ("ose.price-limit",),
        (Osaka2024,),
        searches.limit_moves_price,
        is_limited=True,
    ),
    Example(
        "tse-and-ose-differ",
        "Tokyo and Osaka can trade one book at different prices.",
        ("ose.condition-3", "ose.condition-4"),
        _FIVE_CONDITIONS,
        partial(searches.differs_from, Tokyo),
    ),
    Example(
        "ose-2011-changed-the-price",
        "Osaka before and after J-GATE can trade one book at different prices.",
        ("ose.condition-1",),
        (Osaka,),
        partial(searches.differs_from, OldOsaka),
    ),
    Example(
        "ose-2024-changed-the-price",
        "Taking every tick as a candidate can change the price.",
        ("ose.condition-1-every-tick",),
        (Osaka2024,),
        partial(searches.differs_from, Osaka),
    ),
)
