"""The open points of the continuous core, and those that both venues have."""

from typing import Literal

from ..readings import OpenPoint
from ..timeline import OSAKA, TOKYO, since

CONTINUOUS = ("price-time", *TOKYO, *OSAKA)

MARKET_REMAINDER = OpenPoint[Literal["lapses", "rests"]](
    "market-remainder",
    ("price-time",),
    "What becomes of the part of a market order that cannot trade at once?",
    {"lapses": "It lapses.", "rests": "It rests, ahead of limit orders."},
    "A",
    "JPX-ORDERS has it lapse in Osaka.",
    departures=("rests",),
)
NOTHING_TO_TRADE = OpenPoint[Literal["lapses", "rejected"]](
    "nothing-to-trade",
    ("price-time",),
    "How is an IOC, FOK or market order answered that would trade nothing?",
    {"lapses": "It is accepted and lapses.", "rejected": "It is rejected."},
    "A",
    "OSE-NOTICE orders (2) has such an order lapse.",
    departures=("rejected",),
)
AMEND_TO_ZERO = OpenPoint[Literal["rejected", "zero-cancels", "cancels"]](
    "amend-to-zero",
    CONTINUOUS,
    "What does an amendment do that leaves a partly filled order nothing open?",
    {
        "rejected": "It is rejected.",
        "zero-cancels": "Zero cancels the order, and less is rejected.",
        "cancels": "Zero or less cancels the order.",
    },
    "A",
    "TSE-GUIDE Q9 has whole units. Over FIX all three pass undeclared: FIX-STATES D11 has such "
    "a replace end the order.",
    departures=("zero-cancels", "cancels"),
)
AMEND_REDUCTION = OpenPoint[Literal["keeps", "loses"]](
    "amend-reduction",
    ("price-time", *OSAKA),
    "Does an order whose quantity is reduced keep its place?",
    {"keeps": "It does.", "loses": "Every amendment is a cancel and a new order."},
    "B",
    "JPX-QUOTED says so for Osaka. In TSE-FEED 299 of 299 did, so Tokyo has no such choice.",
)
AMEND_RESTATED_PRICE = OpenPoint[Literal["keeps", "loses"]](
    "amend-restated-price",
    CONTINUOUS,
    "Does an amendment that names the order's present price count as a change of price?",
    {"keeps": "No.", "loses": "Yes: it goes to the back."},
    "C",
    "In TSE-FEED changes of condition at one price kept their place.",
)
AMEND_NO_CHANGE = OpenPoint[Literal["keeps", "loses", "rejected"]](
    "amend-no-change",
    CONTINUOUS,
    "What does an amendment that changes nothing do?",
    {"keeps": "Nothing.", "loses": "It goes to the back.", "rejected": "It is rejected."},
)
SELF_TRADE_MOMENT = OpenPoint[Literal["on-meeting", "if-reached", "on-arrival"]](
    "self-trade-moment",
    ("price-time", *since("tse-2025"), *since("ose-2024")),
    "When does self-trade prevention act?",
    {
        "on-meeting": "As the two orders meet; earlier trades stand.",
        "if-reached": "The same, but a `cancel-new` order that would get that far lapses "
        "before any trade.",
        "on-arrival": "Before any trade, on every own order that the incoming price accepts.",
    },
    "C",
    "TSE-FLEX 3.2.4 has a sweep's trades and lapses alternate, without naming the cause.",
)
FOK_SELF_TRADE = OpenPoint[Literal["uncounted", "counted", "prevents-first", "lapses", "trades"]](
    "fok-self-trade",
    ("price-time", *since("ose-2024")),
    "What becomes of a FOK order with `stp` that would meet an order of its own account?",
    {
        "uncounted": "It trades if it can fill without such orders. If not, it alone lapses.",
        "counted": "The same, but if it could have filled with them, `cancel-old` lapses them too.",
        "prevents-first": "The same, but `cancel-old` lapses them whether or not it can fill.",
        "lapses": "It lapses, and they stay.",
        "trades": "Prevention does not apply to a FOK order.",
    },
    "none",
    "Under every reading it trades whole or not at all (OSE-NOTICE orders (2)).",
)
OFF_TICK_CENTRE = OpenPoint[Literal["higher", "lower"]](
    "off-tick-centre",
    (*TOKYO, "ose-pre2011", *OSAKA),
    "Which tick does an Itayose take when its centre price is halfway between two?",
    {"higher": "The higher.", "lower": "The lower."},
)
TIMER_AT_BELL = OpenPoint[Literal["dropped", "runs"]](
    "timer-at-bell",
    (*TOKYO, *OSAKA),
    "Does a timer run if it falls due at the very instant that Zaraba ends?",
    {"dropped": "No.", "runs": "Yes, first."},
    "B",
    "Four of five listings' quotes at lunch in NIKKEI had no renewal at 11:30.",
)
