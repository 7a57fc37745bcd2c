"""Osaka's open points."""

from typing import Literal

from ..readings import OpenPoint
from ..timeline import OSAKA, since

EARLIER_OSAKA = ("ose-2014", "ose-2011")

AUCTION_CANDIDATES = OpenPoint[Literal["limit-prices", "every-tick"]](
    "auction-candidates",
    ("ose-2014",),
    "Which prices are an Itayose's candidates? When the rule widened is not known.",
    {
        "limit-prices": "Those that hold a limit order, as in 2011.",
        "every-tick": "Every tick, as in 2024.",
    },
    "C",
    "OSE-MERGER 1(3) says 'as now'. TREASURENET hints that the wider rule is older than "
    "the merger.",
)
ODD_UNIT_TICKS = OpenPoint[Literal["whole-yen", "usual"]](
    "odd-unit-ticks",
    ("ose-2014",),
    "Does a securities option on an odd trading unit tick in whole yen?",
    {"whole-yen": "Yes.", "usual": "No."},
    "C",
    "JPX-PRODUCTS says so today, and OSE-MERGER 1(9)b says so of J-NET.",
)
MARKET_FAS = OpenPoint[Literal["rejected", "fak"]](
    "market-fas",
    OSAKA,
    "What becomes of a market order that is neither FAK nor FOK?",
    {"rejected": "It is rejected.", "fak": "It is taken as FAK."},
    "A",
    "JPX-ORDERS allows a market order only as FAK or FOK.",
    departures=("fak",),
)
LONE_MARKET_TO_LIMIT = OpenPoint[Literal["lapses", "improves"]](
    "lone-market-to-limit",
    EARLIER_OSAKA,
    "What becomes of a market-to-limit order when the opposite side is empty?",
    {"lapses": "It lapses.", "improves": "It rests one tick better than its own side's best."},
    "A",
    "JPX-ORDERS has it lapse. The other was TOCOM's rule.",
    departures=("improves",),
)
STOP_BEFORE_AUCTION = OpenPoint[Literal["accepted", "rejected"]](
    "stop-before-auction",
    EARLIER_OSAKA,
    "Is a stop order accepted while orders gather for an Itayose?",
    {"accepted": "Yes.", "rejected": "No."},
)
STOP_ALREADY_MET = OpenPoint[Literal["triggers", "next-trade", "rejected"]](
    "stop-already-met",
    ("price-time", *EARLIER_OSAKA),
    "What becomes of a stop order whose condition already holds?",
    {
        "triggers": "It triggers at once.",
        "next-trade": "If it watches the last price, it waits for another trade.",
        "rejected": "It is rejected.",
    },
)
STOP_SEQUENCE = OpenPoint[Literal["entry", "price"]](
    "stop-sequence",
    ("price-time", *EARLIER_OSAKA),
    "In what order do stop orders that trigger together enter the book?",
    {"entry": "As they were entered.", "price": "Lowest buy stop or highest sell stop first."},
)
DCB_DURING_SWEEP = OpenPoint[Literal["fixed", "moves"]](
    "dcb-during-sweep",
    OSAKA,
    "Does the DCB reference move while one order trades through several prices?",
    {"fixed": "No.", "moves": "Yes, with each trade."},
    "B",
    "JPX-QUOTED moves it only after an order's whole run of trades.",
)
DCB_FAK = OpenPoint[Literal["halts", "no-halt"]](
    "dcb-fak",
    OSAKA,
    "Does a FAK remainder that would trade beyond the DCB band start a halt as it lapses?",
    {"halts": "Yes.", "no-halt": "No."},
    "B",
    "JPX-QUOTED has it fill inside the band, halt trading, and lapse.",
)
DCB_FOK = OpenPoint[Literal["no-halt", "halts"]](
    "dcb-fok",
    OSAKA,
    "Does a FOK that could fill only beyond the DCB band start a halt as it lapses?",
    {"no-halt": "No.", "halts": "Yes."},
    "B",
    "JPX-QUOTED and KANETSU say that a FOK order does not trip the DCB.",
)
DCB_TICKS = OpenPoint[Literal["real", "reference-size"]](
    "dcb-ticks",
    ("ose-2024", *EARLIER_OSAKA),
    "How is a DCB width in ticks counted across a change of tick size?",
    {"real": "Tick by tick.", "reference-size": "As so many times the tick at the reference."},
)
DCB_HALT_REFERENCE = OpenPoint[Literal["last-trade", "unchanged"]](
    "dcb-halt-reference",
    since("ose-2014"),
    "Which reference bounds the reopening when the halting order traded before it was stopped?",
    {"last-trade": "Its last trade.", "unchanged": "The reference that stopped it."},
    "C",
    "OSE-MERGER 1(7)b makes the reference the latest trade.",
)
FAK_AT_REPEAT = OpenPoint[Literal["waits", "lapses"]](
    "fak-at-repeat",
    since("ose-2014"),
    "Do FAK and market orders outlast an opening or reopening that fails its band?",
    {"waits": "Yes, until an auction is held.", "lapses": "No."},
)
MIDPOINT_ROUNDING = OpenPoint[Literal["higher", "lower", "exact"]](
    "midpoint-rounding",
    since("ose-2014"),
    "How is the bid-offer midpoint rounded?",
    {
        "higher": "To the nearest tick, the higher of two.",
        "lower": "To the nearest tick, the lower of two.",
        "exact": "Not at all.",
    },
)
MIDPOINT_REFRESH = OpenPoint[Literal["any", "best-price", "best-size"]](
    "midpoint-refresh",
    since("ose-2014"),
    "Which changes make the midpoint the latest reference again?",
    {
        "any": "Any change to the book.",
        "best-price": "A change of the best bid or offer price.",
        "best-size": "A change of the best bid or offer price, or of the quantity there.",
    },
    "B",
    "AIGOLD has every order use the midpoint unless it follows a trade.",
)
MIDPOINT_ONE_SIDED = OpenPoint[Literal["stays", "falls-back"]](
    "midpoint-one-sided",
    since("ose-2014"),
    "What is the reference once one side of the book is empty?",
    {"stays": "What it was.", "falls-back": "The last trade, or else the base price."},
    "C",
    "AIGOLD has the earlier reference carry on when a midpoint is not adopted.",
)
MIDPOINT_AFTER_TRADE = OpenPoint[Literal["trade", "midpoint"]](
    "midpoint-after-trade",
    since("ose-2014"),
    "Which is the later reference when one order both trades and moves the best bid or offer?",
    {"trade": "The trade.", "midpoint": "The new midpoint."},
    "B",
    "AIGOLD has the order after a trade use the last price.",
)
OPENING_HALT_BAND = OpenPoint[Literal["opening", "zaraba"]](
    "opening-halt-band",
    since("ose-2024"),
    "Which band ends a DCB halt that an opening auction began?",
    {"opening": "The opening band.", "zaraba": "The Zaraba band."},
)
OPENING_HALT_REFERENCE = OpenPoint[Literal["stays", "moves"]](
    "opening-halt-reference",
    since("ose-2024"),
    "Does an opening that fails its band move the DCB reference?",
    {"stays": "No: only a repeat does.", "moves": "Yes, to the band's edge."},
    "C",
    "On 2025-04-07 `stays` gives a first trade at 8:56, and `moves` at 8:55. OSE-BREAKERS says "
    "only when the breaker's halt ended.",
)
REOPENING_BAND = OpenPoint[Literal["zaraba", "opening"]](
    "reopening-band",
    since("ose-2024"),
    "Which band ends a DCB halt that began in Zaraba?",
    {"zaraba": "The Zaraba band.", "opening": "The opening band."},
    "C",
    "JPX's page on the DCB is reported to keep the opening band for other halts; we could not "
    "open that passage. JPX-JGATE3 names auctions after halts together with the opening.",
)
BREAKER_BID_WITHDRAWN = OpenPoint[Literal["stops", "runs"]](
    "breaker-bid-withdrawn",
    ("ose-2011",),
    "Do the five minutes run on after the order at the limit is withdrawn?",
    {"stops": "No.", "runs": "Yes."},
)
BREAKER_DURING_DCB = OpenPoint[Literal["counts", "waits"]](
    "breaker-during-dcb",
    OSAKA,
    "Does an order at the limit start the circuit breaker during a DCB halt?",
    {"counts": "Yes.", "waits": "Not until trading resumes."},
    "C",
    "On 2025-04-07 it tripped at the bell, with the price beyond the opening band (OSE-BREAKERS).",
)
BREAKER_RANGE = OpenPoint[Literal["present", "normal"]](
    "breaker-range",
    ("ose-2014",),
    "Once a limit has widened, which width is the breaker's 10% taken of?",
    {"present": "The widened one.", "normal": "The normal one."},
)
BREAKER_REOPENING = OpenPoint[Literal["unbounded", "bounded"]](
    "breaker-reopening",
    ("ose-2014",),
    "Does the DCB band bound the auction that ends a circuit-breaker halt?",
    {"unbounded": "No.", "bounded": "Yes."},
    "A",
    "JPX-JGATE3 introduces a band on such auctions as new in 2021.",
    departures=("bounded",),
)
WIDENING_MOMENT = OpenPoint[Literal["start", "end"]](
    "widening-moment",
    OSAKA,
    "When, in a circuit-breaker halt, does the limit widen?",
    {"start": "As it starts.", "end": "As it ends."},
    "none",
    "OSE-NOTICE breaker says only that it is during the halt.",
)
OPTION_WIDENING = OpenPoint[Literal["both", "same-side"]](
    "option-widening",
    OSAKA,
    "Which of an option's limits widen when its future trips the circuit breaker?",
    {"both": "Both.", "same-side": "The one on the same side as the future's."},
    "A",
    "JPX-PRODUCTS says both, for 2024. Nothing was seen for earlier years.",
    departures=("same-side",),
    open_in=EARLIER_OSAKA,
)
HOLIDAY_LAPSE = OpenPoint[Literal["holiday-end", "next-orders"]](
    "holiday-lapse",
    since("ose-2024"),
    "When do dated and GTC orders lapse after holiday trading?",
    {
        "holiday-end": "At 6:00, as it ends.",
        "next-orders": "As that contract first takes orders on the business day.",
    },
    "B",
    "OSE-HOLIDAYS says only that it is between the two.",
)
AMEND_VALIDITY = OpenPoint[Literal["keeps", "loses"]](
    "amend-validity",
    since("ose-2026"),
    "Does an order keep its place when its `valid_until` is amended?",
    {"keeps": "It does.", "loses": "It goes to the back."},
    "B",
    "JPX-QUOTED says that it does.",
)
SPREAD_DIRECTION = OpenPoint[Literal["near", "far"]](
    "spread-direction",
    since("ose-2026"),
    "Which month does the buyer of a commodity or TONA calendar spread buy?",
    {"near": "The near one, as for JGB futures.", "far": "The far one, as for index futures."},
    "B",
    "JPX-QUOTED reverses only index spreads.",
)
SPREAD_CENTRE = OpenPoint[Literal["highest", "lowest", "net-base", "zero"]](
    "spread-centre",
    since("ose-2026"),
    "Which price opens a calendar spread, if the conditions leave several?",
    {
        "highest": "The highest.",
        "lowest": "The lowest.",
        "net-base": "The nearest to the legs' net base price.",
        "zero": "The nearest to zero.",
    },
    "B",
    "JPX-QUOTED takes the highest when nothing has traded that day.",
)
OPTION_STRATEGIES = OpenPoint[Literal["rejected", "accepted"]](
    "option-strategies",
    since("ose-2026"),
    "Can a strategy of options still be defined?",
    {"rejected": "No.", "accepted": "Yes. What its orders do is undefined."},
    "B",
    "JPX-QUOTED lists only spreads of futures. JPX-PRODUCTS has no strategies for mini options.",
)
COMMODITY_LIMIT_ROUNDING = OpenPoint[Literal["inward", "outward", "nearest"]](
    "commodity-limit-rounding",
    since("ose-2026"),
    "Where is a commodity's daily limit that falls between two ticks?",
    {
        "inward": "On the inner tick.",
        "outward": "On the outer.",
        "nearest": "On the nearest, the outer of two.",
    },
    "B",
    "OSE-PRICES has two limits on the inner tick, and one price on the outer. There OSE may "
    "have widened the limit once more.",
)
