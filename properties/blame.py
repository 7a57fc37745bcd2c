"""Which rule a mismatch breaks. In a shrunk case every request matters, so the last particular
rule at work that governs what differed is the one to name."""

from itayose.oracle.tape import Answer
from itayose.vectors.rules import LEDGER

BREAKDOWNS = ("crash", "hang", "malformed", "extra-reply")

# When no rule that was applied governs the aspect: the engine did something unasked.
FALLBACKS = {
    "price": "core.resting-price",
    "price-order": "core.price-priority",
    "time-order": "core.time-priority",
    "book": "core.book",
}


def _governs(rule: str, aspect: str) -> bool:
    return not LEDGER[rule].governs or aspect in LEDGER[rule].governs


def rules_to_blame(answers: list[Answer], aspect: str) -> list[str]:
    """The likeliest first. `answers` end with the one that the engine got wrong."""
    latest_first = [rule for answer in reversed(answers) for rule in reversed(answer.rules)]
    at_the_end = list(dict.fromkeys(reversed(answers[-1].rules)))
    if aspect in BREAKDOWNS:
        particular = [rule for rule in at_the_end if not LEDGER[rule].general]
        return [*particular[:1], "protocol.reply"]
    relevant = [rule for rule in dict.fromkeys(latest_first) if _governs(rule, aspect)]
    general = [rule for rule in relevant if LEDGER[rule].general and rule != "core.symbols"]
    particular = [rule for rule in relevant if not LEDGER[rule].general]
    at_hand = [rule for rule in general if rule in at_the_end]
    if aspect in ("phase", "acceptance") and at_hand and not set(particular) & set(at_the_end):
        # The hours, say, do not depend on what happened earlier.
        particular, general = at_hand, particular + general
    if not particular and "core.symbols" in latest_first:
        particular = ["core.symbols"]
    fallback = [FALLBACKS[aspect]] if aspect in FALLBACKS and not general else []
    ranked = [*particular, *fallback, *general] or at_the_end or ["core.limit"]
    return list(dict.fromkeys(ranked))[:4]
