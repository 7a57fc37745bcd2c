"""Which rule a mismatch breaks.

In a shrunk case every request matters. So the rule to name is the most particular one that governs
what differed: at the failing request if there is one, and otherwise at the latest before it.
"""

from itayose.properties.judging import BREAKDOWNS, IMPOSSIBLE, ORDER_STATE, Trial
from itayose.properties.scenarios import Script
from itayose.vectors.rules import LEDGER

MOST_RULES = 4

# For when the engine does something unasked, so that the oracle applied no rule about it.
UNASKED = {
    "price": "core.resting-price",
    "price-order": "core.price-priority",
    "time-order": "core.time-priority",
    "book": "core.book",
    "quote": "tse.special-quote",
}
# None stands for the instrument's tick rule.
GATES = {
    "tse": ["tse.daily-limit", None, "tse.hours"],
    "ose": ["ose.price-limit", None, "ose.hours"],
}
UNASKED_AT_A_BELL = {("tse", "expiry"): "tse.day-orders", ("ose", "expiry"): "ose.good-for-day"}


def _ranked(rules: list[str], aspect: str, general: bool) -> list[str]:
    """Those that name the aspect, then those that govern anything; the latest first in each."""
    latest_first = [
        r for r in reversed(rules) if LEDGER[r].general == general and r != "core.symbols"
    ]
    naming = [rule for rule in latest_first if aspect in LEDGER[rule].governs]
    return naming + [rule for rule in latest_first if not LEDGER[rule].governs]


def _gates(script: Script) -> list[str]:
    """What lets an order in at a venue. Shrinking moves its price to the base price if it can."""
    *_, last = script.requests
    market = script.oracle.markets[last["symbol"]]
    gates = [gate or market.tick_rule for gate in GATES.get(script.rulebook[:3], [])]
    instruments = (each for request in script.requests for each in request.get("instruments", ()))
    at_base = any(last.get("price") in (None, each["reference_price"]) for each in instruments)
    return gates[-1:] if at_base else gates


def rules_to_blame(trial: Trial) -> list[str]:
    """The likeliest first."""
    script, aspect = trial.script, trial.aspect
    *earlier, last = script.requests
    now = script.answers[-1].rules
    if aspect in BREAKDOWNS:
        return [*[rule for rule in now if not LEDGER[rule].general][-1:], "protocol.reply"]
    if aspect == ORDER_STATE:
        return [rule for rule in trial.remarks.misreports if rule in LEDGER] or ["protocol.reply"]
    if aspect == IMPOSSIBLE:
        return ["protocol.possible-price"]
    if aspect == "depth":
        return ["core.depth"]
    before = [rule for answer in script.answers[:-1] for rule in answer.rules]
    ranked = _ranked(now, aspect, general=False)
    if aspect == "acceptance" and last["op"] == "new":
        ranked += ["core.unique-id"] * any(r.get("id") == last["id"] for r in earlier)
        ranked += (
            _gates(script) if script.answers[-1].expect["events"][0]["event"] == "accepted" else []
        )
    if last["op"] == "clock":
        ranked += filter(None, [UNASKED_AT_A_BELL.get((script.rulebook[:3], aspect))])
        # The hours do not depend on what happened earlier.
        ranked += _ranked(now, aspect, general=True) if aspect == "phase" else []
    ranked += _ranked(before, aspect, general=False)
    if aspect == "halt" and script.rulebook.startswith("ose") and last["op"] != "clock":
        ranked += ["ose.dcb-band"]
    ranked += ["core.symbols"] * ("core.symbols" in now + before)
    ranked += _ranked(now, aspect, general=True) + _ranked(before, aspect, general=True)
    ranked = ranked or ([UNASKED[aspect]] if aspect in UNASKED else now[::-1]) or ["core.limit"]
    return list(dict.fromkeys(ranked))[:MOST_RULES]
