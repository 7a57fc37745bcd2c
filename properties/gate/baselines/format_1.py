"""Triggers for baselines of format 1, whose entries have only an id and a case.

One case cannot show which of its details matter, so these are wider than written ones.
"""

from itayose.properties.diagnosis import FLAKY, LARGE_NUMBER, LEAK
from itayose.properties.scenarios import Condition, RequestAttributes, Trigger, observed
from itayose.vectors.rules import LEDGER
from itayose.vectors.vector import Vector

BY_SCALE: dict[str, Condition] = {
    "large-quantity": ("qty", LARGE_NUMBER),
    "far-price": ("price", LARGE_NUMBER),
    "fine-tick": ("decimals", 1),
}
TELLING_EFFECTS = {
    "core.resting-price": (["better-price"], ["trades"]),
    "core.price-priority": (["overtakes"],),
    "core.time-priority": (["part-fills", "others-behind"], ["joins-queue"]),
    "core.limit": (["stops-short", "trades"], ["own-price"], ["trades"]),
    "core.unique-id": (["used-id"],),
    "core.symbols": (["other-symbol"],),
    "itayose.nearest-centre": (["price-tie"],),
    "protocol.reply": (["trades"],),
}
"""Where nearly every request applies the rule, or a fault in it shows where it is not applied."""


def trigger_from_case(id: str, vector: Vector | None) -> Trigger | None:
    rule, last = id.partition("/")[0], id.rpartition("/")[2]
    if id in (FLAKY, LEAK) or rule == "vector":
        return None
    if last in BY_SCALE:
        return Trigger.of([BY_SCALE[last]])
    if vector is None:
        return Trigger.of([("rules", rule)]) if rule in LEDGER else None
    case = [attributes for _, attributes in observed(vector.requests, vector.readings)]
    venue: list[Condition] = [("op", "auction")] * (vector.requests[-1]["op"] == "auction")
    if rule == "scale":
        size = "queue" if _most(case, "queue") * 2 > _most(case, "orders") else "orders"
        return Trigger.of([*venue, (size, _most(case, size) * 3 // 4)])
    if rule == "core.limit" and _most(case, "trades") > 2:
        return Trigger.of([("trades", _most(case, "trades") - 1)])
    choices: list[list[Condition]] = [
        [("effects", effect) for effect in effects] for effects in TELLING_EFFECTS.get(rule, ())
    ]
    choices += [[("rules", each)] for each in (rule, *vector.rules)]
    for trigger in (Trigger.of([*venue, *conditions]) for conditions in choices):
        if any(map(trigger.is_met_by, case)):
            return trigger
    return Trigger.of(mark for mark in case[-1].marks if mark[0] in ("rulebook", "op", "rules"))


def _most(case: list[RequestAttributes], size: str) -> int:
    return max(attributes.sizes.get(size, 0) for attributes in case)
