"""Every theorem of fills, continuous trading and the bands, in English."""

from itayose.properties.proofs.models.steps import MAX_MEMBERS, Dcb, Fills, Renewal, Rounds, Zaraba
from itayose.properties.proofs.theorems import step_claims as claims
from itayose.properties.proofs.theorems.kinds import Lemma

_FILLS, _ROUNDS = ("ose.time-priority",), ("itayose.member-rounds",)
_FEW_MEMBERS = f"up to {MAX_MEMBERS} members at one price, with any quantities"
_ANY_TABLE = "any table of ticks and intervals, and either way of rounding"

LEMMAS = (
    Lemma(
        "fills-unique",
        "There is one way only to share the volume so that nobody is served before an order ahead"
        " is filled.",
        _FILLS,
        Fills,
        claims.fills_unique,
    ),
    Lemma(
        "fills-conserve",
        "No fill is negative or more than its order, and each side's fills add up to the volume.",
        _FILLS,
        Fills,
        claims.fills_conserve,
    ),
    Lemma(
        "fills-by-price-then-time",
        "If an order gets anything, every order at a better price, and every earlier one at its"
        " own, is filled. Market orders count as the best price.",
        _FILLS,
        Fills,
        claims.fills_by_price_then_time,
    ),
    Lemma(
        "rounds-unique",
        "The volume fixes each member's total.",
        _ROUNDS,
        Rounds,
        claims.rounds_unique,
        _FEW_MEMBERS,
        is_bounded=True,
    ),
    Lemma(
        "rounds-fair",
        "The totals add up to the volume. No member gets over one lot more than a member who is"
        " left unfilled, and none gets less than a smaller member, or an equal and later one.",
        _ROUNDS,
        Rounds,
        claims.rounds_fair,
        _FEW_MEMBERS,
        is_bounded=True,
    ),
    Lemma(
        "rounds-reach-every-volume",
        "Any volume from none to all can be dealt.",
        _ROUNDS,
        Rounds,
        claims.rounds_reach_every_volume,
        _FEW_MEMBERS,
        is_bounded=True,
    ),
    Lemma(
        "zaraba-stays-uncrossed",
        "What is left of an order rests exactly when it has a limit that crosses no opposite"
        " order. So a book that is uncrossed stays so.",
        ("core.limit", "core.market"),
        Zaraba,
        claims.zaraba_stays_uncrossed,
    ),
    Lemma(
        "zaraba-conserves",
        "A trade takes the same from both orders, no more than either has, and ends one of them.",
        ("core.limit",),
        Zaraba,
        claims.zaraba_conserves,
    ),
    Lemma(
        "zaraba-passes-nobody-over",
        "An order trades exactly when it crosses some opposite order, and then with the best"
        " priced, and of those the earliest.",
        ("core.price-priority", "core.time-priority"),
        Zaraba,
        claims.zaraba_passes_nobody_over,
    ),
    Lemma(
        "dcb-bounds-trades",
        "No trade leaves the band. An order that would trade outside it halts the contract, and"
        " nothing else does.",
        ("ose.dcb-band",),
        Dcb,
        claims.dcb_bounds_trades,
        "books of any size, and a band of any width",
    ),
    Lemma(
        "dcb-halt-ends",
        "Each repeat of a halt brings the reference a whole width nearer the price, and never past"
        " it. So the halt ends, if the book stands and the band is a tick wide or more.",
        ("ose.dcb-repeats",),
        Dcb,
        claims.dcb_halt_ends,
        "any distance, and a width that may change at each repeat",
    ),
    Lemma(
        "renewal-is-bounded",
        "No renewal takes a quote past its order or the daily limit, or moves it by more than its"
        " interval, except outward to the next tick where that is not on one.",
        ("tse.quote-renewal", "tse.quote-stops-at-limit", "tse.quote-stops-at-order"),
        Renewal,
        claims.renewal_is_bounded,
        _ANY_TABLE,
    ),
    Lemma(
        "renewal-reaches-the-limit",
        "Each renewal moves the quote a whole step, or all that is left. So an unmet market order"
        " takes it to the daily limit, and a limit order to its own price, given time.",
        ("tse.quote-renewal", "tse.quote-stops-at-limit", "tse.quote-stops-at-order"),
        Renewal,
        claims.renewal_reaches_the_limit,
        _ANY_TABLE,
    ),
)
