"""Tokyo's open points."""

from typing import Literal

from ..readings import OpenPoint
from ..timeline import TOKYO, since

AMEND_INCREASE = OpenPoint[Literal["rejected", "loses"]](
    "amend-increase",
    ("price-time", *TOKYO),
    "Can an order's quantity be increased?",
    {"rejected": "No: the amendment is rejected.", "loses": "Yes, and it goes to the back."},
    "B",
    "None of 3,927 amendments in TSE-FEED raises a quantity, and FIDELITY refuses one. Under "
    "`price-time` the default is `loses`, and `rejected` is a departure.",
    departures_in={"price-time": ("rejected",)},
    elsewhere="loses",
)
LIMIT_ROUNDING = OpenPoint[Literal["up", "outward", "inward"]](
    "limit-rounding",
    TOKYO,
    "Where is a daily limit, or a new listing's cap or floor, that falls between two ticks?",
    {"up": "On the higher.", "outward": "On the outer tick.", "inward": "On the inner."},
    "A",
    "TSE-LISTING has a floor of 3,487.5 at 3,490. Upper limits round up in TSE-LIMITS and "
    "TSE-PRICES.",
    departures=("outward", "inward"),
)
LISTING_RANGE_ROUNDING = OpenPoint[Literal["up", "inward", "outward"]](
    "listing-range-rounding",
    TOKYO,
    "Where does a new listing's order range end, if that falls between two ticks?",
    {"up": "On the higher tick.", "inward": "On the inner tick.", "outward": "On the outer."},
    "B",
    "NAGOYA and MATSUI round both ends up.",
)
LISTING_STEP_TIE = OpenPoint[Literal["step", "interval"]](
    "listing-step-tie",
    TOKYO,
    "Which timing holds when the usual interval equals a new listing's step?",
    {"step": "The listing's own.", "interval": "The usual three minutes."},
    "B",
    "TSE-LISTING 2(2) note 3 says 'larger' in English; NAGOYA says 'equal or larger'.",
)
LISTING_FUNARI = OpenPoint[Literal["rejected", "accepted"]](
    "listing-funari",
    since("tse-2019"),
    "Is a Funari order taken while a new listing bans market orders on its side?",
    {"rejected": "No.", "accepted": "Yes."},
    "B",
    "MATSUI leaves it out of the conditions that it takes.",
)
LISTING_SPECIAL_EXECUTION = OpenPoint[Literal["no", "yes"]](
    "listing-special-execution",
    since("tse-2024"),
    "Is there special execution for a new listing that has no price yet?",
    {"no": "No.", "yes": "Yes, in the closing range cut off at its cap and floor."},
    "C",
    "MIRAIRO ended a day unpriced with a crossed book.",
)
QUOTE_ROUNDING = OpenPoint[Literal["outward", "inward"]](
    "quote-rounding",
    TOKYO,
    "Where is a quote price, or the edge of a trading range, that falls between two ticks?",
    {"outward": "On the outer tick.", "inward": "On the inner."},
    "A",
    "TSE-LISTING 2(2) note 2 rounds a buy quote up, and real opens gather on the outer "
    "tick in TSE-PRICES.",
    departures=("inward",),
)
VOID_ORDER = OpenPoint[Literal["rejected", "lapses", "ioc-lapses", "on-open-lapses"]](
    "void-order",
    TOKYO,
    "How is an order answered that cannot take effect: an IOC while nothing can trade, or "
    "an on-open order after the open?",
    {
        "rejected": "It is rejected.",
        "lapses": "It is accepted and lapses at once.",
        "ioc-lapses": "The IOC lapses; the on-open order is rejected.",
        "on-open-lapses": "The reverse.",
    },
    "B",
    "TSE-GUIDE Q5 says only that it is not valid. MONEX refuses the on-open order; "
    "NEOTRADE has the IOC lapse.",
)
IOC_QUOTE = OpenPoint[Literal["no", "yes"]](
    "ioc-quote",
    TOKYO,
    "Can an IOC raise a quote?",
    {"no": "No: the remainder lapses first.", "yes": "Yes; then it lapses and the quote goes."},
)
IOC_IN_ITAYOSE = OpenPoint[Literal["joins", "lapses", "rejected"]](
    "ioc-in-itayose",
    TOKYO,
    "Does an IOC take part in an Itayose that it makes possible, under a quote or before "
    "a late open?",
    {"joins": "It does.", "lapses": "It lapses whole.", "rejected": "It is rejected."},
    "B",
    "NEOTRADE has an IOC under a quote lapse only if it brings about no trade.",
)
WITHDRAWN_QUOTE = OpenPoint[Literal["stays", "reverts"]](
    "withdrawn-quote",
    TOKYO,
    "What is the centre price after a quote goes without a trade?",
    {"stays": "The quote's price.", "reverts": "What it was before the quote."},
    "C",
    "By analogy with lunch, over which a quote's price stays (NIKKEI).",
)
LUNCH_QUOTE = OpenPoint[Literal["goes", "resumes", "forgotten"]](
    "lunch-quote",
    TOKYO,
    "What becomes of a quote that stands at the morning close?",
    {
        "goes": "It is withdrawn, and its price stays the centre.",
        "resumes": "It returns at 12:30 as a special quote.",
        "forgotten": "It is withdrawn, and the centre is what it was before the quote.",
    },
    "A",
    "Nihon Knowledge's quote went from 2,550 at lunch to 3,450 that day (NIKKEI), so its "
    "price was not forgotten.",
    departures=("forgotten",),
)
HALT_QUOTE = OpenPoint[Literal["goes", "resumes"]](
    "halt-quote",
    TOKYO,
    "What becomes of a quote that stands when a halt begins?",
    {"goes": "It is withdrawn.", "resumes": "It returns at the reopening as a special quote."},
)
QUOTE_WITHIN_INTERVAL = OpenPoint[Literal["stays", "goes"]](
    "quote-within-interval",
    TOKYO,
    "Does a quote stay once the best order behind it is at its price, if that is within "
    "one interval of the centre before it?",
    {"stays": "Yes.", "goes": "No: it is withdrawn."},
)
BASE_AFTER_WITHDRAWAL = OpenPoint[Literal["no", "yes"]](
    "base-after-withdrawal",
    TOKYO,
    "Is a withdrawn quote that is still the centre at the close the next day's base price?",
    {"no": "No: the last trade is.", "yes": "Yes."},
    "C",
    "TSE-GUIDE Q8 names only a quote that is still shown.",
)
STALLED_QUOTE = OpenPoint[Literal["next-renewal", "at-once"]](
    "stalled-quote",
    TOKYO,
    "When does a quote that has stopped at its order's price move on for a better order?",
    {"next-renewal": "At the next three-minute mark.", "at-once": "At once, if overdue."},
)
RENEWAL_PRICE = OpenPoint[Literal["before-move", "after-move"]](
    "renewal-price",
    TOKYO,
    "Which price trades when a special quote is due for renewal, and several qualify?",
    {
        "before-move": "The nearest to the quote as it stands.",
        "after-move": "The nearest to where the quote would move.",
    },
    "C",
    "TSE-GUIDE Q24 shows the first for a sequential quote.",
)
QUOTE_REVERSAL = OpenPoint[Literal["at-once", "at-renewal"]](
    "quote-reversal",
    TOKYO,
    "When does a book trade that has turned against its special quote, and clears short of it?",
    {"at-once": "At once.", "at-renewal": "When the quote is next due."},
    "C",
    "TSE-GUIDE Q23 says so for a sequential quote.",
)
QUOTE_RETREAT = OpenPoint[Literal["withdrawn", "follows"]](
    "quote-retreat",
    TOKYO,
    "What becomes of a special quote whose order goes, if the next best order crosses "
    "nothing and still lies beyond the interval around the centre before the quote?",
    {"withdrawn": "It is withdrawn.", "follows": "It moves back to that order's price."},
)
COMPETING_QUOTES = OpenPoint[Literal["sequential", "sequential-if-crossed", "special"]](
    "competing-quotes",
    TOKYO,
    "Which quote is shown when an order presses past the renewal interval and the "
    "sequential bound is no further off?",
    {
        "sequential": "Sequential.",
        "sequential-if-crossed": "Sequential if an opposite order would trade, else special.",
        "special": "Special.",
    },
    "C",
    "TSE-GUIDE Q23 promises that prices stay inside the bound for its minute.",
)
MINUTE_BOUNDARY = OpenPoint[Literal["expired", "binds"]](
    "minute-boundary",
    TOKYO,
    "Does the sequential base still bind exactly 60 seconds after it was set?",
    {"expired": "No.", "binds": "Yes."},
    "none",
    "TSE-GUIDE Q23 says both 'within a minute' and 'after a minute'.",
)
BASE_UNDER_SPECIAL_QUOTE = OpenPoint[Literal["cleared", "kept"]](
    "base-under-special-quote",
    since("tse-2019"),
    "Does a trade under a special quote, before that quote is due, clear the sequential base?",
    {"cleared": "Yes.", "kept": "No."},
    "C",
    "TSE-GUIDE Q23 (2) sets a new base after an Itayose, but its last paragraph can be "
    "read otherwise.",
)
FREEZE_BOUNDARY = OpenPoint[Literal["frozen", "free"]](
    "freeze-boundary",
    ("tse-pre2019",),
    "Is the instant three minutes before a close inside the freeze on special quotes?",
    {"frozen": "Yes.", "free": "No."},
    "none",
    "TSE-REVISION annex 2 says both 'from' and 'after' that time.",
)
FREEZE_TRADE = OpenPoint[Literal["waits", "trades"]](
    "freeze-trade",
    ("tse-pre2019",),
    "Does a frozen quote still trade at its three-minute mark, if the price is within one "
    "interval?",
    {"waits": "No.", "trades": "Yes."},
    "C",
    "TSE-REVISION annex 2 stops the renewal, and TSE-GUIDE Q20 ties that trade to one.",
)
MEMBER_RANKING = OpenPoint[Literal["kept", "kept-once-dealt", "remade"]](
    "member-ranking",
    TOKYO,
    "Does cancelling or reducing a simultaneous order after the open change the round?",
    {
        "kept": "No: the ranking made at the open stays.",
        "kept-once-dealt": "Only if nothing has yet been allocated at that price.",
        "remade": "Yes: members are ranked again by what is open, and the round restarts.",
    },
)
CLOSING_CENTRE = OpenPoint[Literal["quote", "last-trade"]](
    "closing-centre",
    TOKYO,
    "What is the closing range centred on while a quote is shown?",
    {"quote": "The quote.", "last-trade": "The last trade, or with none the base price."},
    "A",
    "In TSE-PRICES, issue 3469 had its only price of 2024-04-10 at its limit, 573 on a "
    "base of 493. TSE-LIMITS provides for such days.",
    departures=("last-trade",),
)
ON_CLOSE_PRIORITY = OpenPoint[Literal["simultaneous", "entry"]](
    "on-close-priority",
    TOKYO,
    "Where do on-close and Funari orders rank at a close that has no pre-closing?",
    {"simultaneous": "Behind the others, as simultaneous orders.", "entry": "By entry time."},
    "C",
    "By analogy with TSE-GUIDE Q27.",
)
UNOPENED_CLOSE = OpenPoint[Literal["behind", "together"]](
    "unopened-close",
    TOKYO,
    "At the close of a session still waiting for its first price, are the closing orders "
    "simultaneous with the earlier ones?",
    {"behind": "No: they rank behind.", "together": "Yes."},
    "none",
    "TSE-GUIDE Q27 keeps the two groups apart; Q15 would make them one.",
)
LATE_FUNARI = OpenPoint[Literal["market", "rejected"]](
    "late-funari",
    since("tse-2024"),
    "What becomes of a Funari order entered during pre-closing?",
    {"market": "It is a market order at once.", "rejected": "It is rejected."},
    "A",
    "TSE-FLEX 3.3.2(1) has Funari orders arrive in pre-closing and count as market orders.",
    departures=("rejected",),
)
WIDENING_SCHEME = OpenPoint[Literal["by-date", "fourfold", "twofold"]](
    "widening-scheme",
    ("tse-2019",),
    "How are daily limits widened? The scheme changed during this era.",
    {
        "by-date": "Twofold after three days until 2020-08-02, and then fourfold after two.",
        "fourfold": "Always fourfold after two days.",
        "twofold": "Always twofold after three days.",
    },
    "B",
    "NIKKEI gives the date. TSE-LIMITS shows fourfold since.",
)
ETF_CLOSING_QUOTE = OpenPoint[Literal["counts", "ignored"]](
    "etf-closing-quote",
    since("tse-2025"),
    "Does a quote that outlasts the close say where an ETF's day ended, for widening?",
    {"counts": "Yes.", "ignored": "No: only its last trade does."},
    "C",
    "TSE-FUNDS speaks of ending at the limit, and gives days without a trade as the motive.",
)
DIVIDEND_ROUNDING = OpenPoint[Literal["nearest", "up", "down", "exact"]](
    "dividend-rounding",
    TOKYO,
    "Where is a base price that a dividend leaves between two ticks?",
    {
        "nearest": "On the nearest tick, the higher of two.",
        "up": "On the higher.",
        "down": "On the lower.",
        "exact": "It is not rounded.",
    },
    "B",
    "In TSE-PRICES, opens after a split fit the nearest tick best. The data on dividends is thin.",
)
SHORT_BEFORE_REOPENING = OpenPoint[Literal["rejected", "accepted"]](
    "short-before-reopening",
    since("tse-2025"),
    "Before the afternoon has opened, may a short sale equal the morning's last price after an "
    "uptick?",
    {"rejected": "No.", "accepted": "Yes."},
    "C",
    "KABUJITEN bars it before either session's open.",
)
