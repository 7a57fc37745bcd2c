"""Which campaigns an engine gets, what each dwells on, and its share of the time."""

import math
from dataclasses import replace

from itayose.adapters.hello import Hello
from itayose.oracle.timeline import TIMELINE, since
from itayose.properties.scenarios import CAMPAIGNS, Campaign

from .options import Options
from .plan import Fuzzing, LargeBook, is_named, is_selected, reason_to_skip

SCENARIOS_WITH_A_LARGE_BOOK = 500
SHARE_FOR_A_LARGE_BOOK = 0.1
"""Of the time: about what it takes a quick engine. A slow one is allowed more."""


def sendable(options: Options, hello: Hello) -> dict[str, Campaign]:
    """By id."""
    chosen = [
        campaign
        for campaign in (CAMPAIGNS if options.only != "vectors" else ())
        if is_selected(Fuzzing(campaign), options) and not reason_to_skip(Fuzzing(campaign), hello)
    ]
    return {campaign.id: _aimed(campaign, chosen, options) for campaign in chosen}


def _aimed(campaign: Campaign, chosen: list[Campaign], options: Options) -> Campaign:
    """Unless rulebooks are named, an older one keeps to what differs from the next that is run."""
    if options.changed_from:
        return campaign.narrowed(options.changed_from, only_changes=True)
    if options.rulebooks or campaign.rulebook not in TIMELINE:
        return campaign
    alike = {each.rulebook for each in chosen if each.kind == campaign.kind}
    later = [era for era in since(campaign.rulebook)[:-1] if era in alike]
    return campaign.narrowed(later[-1], only_changes=False) if later else campaign


def seconds_for(campaign: Campaign, options: Options, hello: Hello) -> float:
    whole = sum(each.weight for each in sendable(options, hello).values())
    left = 1 - SHARE_FOR_A_LARGE_BOOK * bool(gets_a_large_book(options, hello))
    return options.seconds * left * campaign.weight / whole


def gets_a_large_book(options: Options, hello: Hello) -> Campaign | None:
    """The first that sends orders. A declared limit on orders is reached in another way."""
    if hello.limits.orders or options.changed_from:
        return None
    if any(is_named(LargeBook.id, pattern) for pattern in options.cases):
        options = replace(options, cases=[])
    return next((c for c in sendable(options, hello).values() if c.kind != "auction"), None)


def seconds_for_a_large_book(options: Options) -> float:
    """The most that it may take. A count of scenarios must repeat at any speed."""
    if options.scenarios:
        return math.inf if options.scenarios >= SCENARIOS_WITH_A_LARGE_BOOK else 0
    return options.seconds / (2 if options.time is None else 4)
