"""Telling a gateway's own refusals from the matcher's. They say nothing of matching."""

import re

from .vocabulary import MsgType, Tag
from .wire import Incoming

THROTTLED = re.compile(r"throttl|rate.?limit|message rate|too many (messages|requests)", re.I)
TOO_DEAR = re.compile(r"notional|order value|value (limit|cap)", re.I)
THROTTLE_LIMIT_EXCEEDED, ORDER_EXCEEDS_LIMIT = "8", "3"
FIT = "Fit [tags.new], [tags.cancel], [tags.replace], [conditions], [limits] and 'features' to it"


def is_throttled(refusal: Incoming) -> bool:
    is_coded = refusal.get(Tag.BusinessRejectReason) == THROTTLE_LIMIT_EXCEEDED
    return is_coded or bool(THROTTLED.search(refusal.get(Tag.Text)))


def advice_on(refusal: Incoming, has_price_limits: bool) -> str | None:
    """Return what to change if this refusal is the gateway's own, and otherwise None."""
    is_over = refusal.get(Tag.OrdRejReason) == ORDER_EXCEEDS_LIMIT and not has_price_limits
    if is_over or TOO_DEAR.search(refusal.get(Tag.Text)):
        return "Give its cap on price times quantity as 'value' under [limits], or its 'qty'"
    return FIT if refusal.type in (MsgType.Reject, MsgType.BusinessMessageReject) else None


def reason_in(refusal: Incoming) -> str:
    """It may echo a credential, so mask it before it is shown."""
    tag = refusal.get(Tag.RefTagID)
    return (refusal.get(Tag.Text) or "no reason given") + f" (tag {tag})" * bool(tag)
