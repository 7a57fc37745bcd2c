"""Stories: a scenario may be given over to one thing that a mix of all moves seldom builds."""

from collections.abc import Collection, Mapping
from typing import Literal

from .dice import Dice

PriceTimeStory = Literal["plain-stops", "own-orders"]
DayStory = Literal["survey", "bells"]
TokyoStory = Literal[
    "short-sales",
    "accounts",
    "pinned-days",
    "quotes",
    "rounds",
    "close",
    "halts",
    "listing",
    "ex-date",
]
OsakaStory = Literal["spreads", "stops", "breaker", "bands", "holiday", "j-net"]
Story = PriceTimeStory | DayStory | TokyoStory | OsakaStory

NEEDS: dict[Story, tuple[str, ...]] = {
    "survey": ("multi-symbol",),
    "short-sales": ("short-sale",),
    "halts": ("halt",),
    "listing": ("new-listing",),
    "ex-date": ("multi-day",),
    "pinned-days": ("limit-widening", "multi-day"),
    "spreads": ("multi-symbol", "strategy"),
    "stops": ("stop",),
    "plain-stops": ("core-stop",),
    "own-orders": ("self-trade",),
    "j-net": ("j-net",),
    "holiday": ("holidays",),
}


def some_story(
    dice: Dice, features: Collection[str], shares: Mapping[Story, float]
) -> Story | None:
    """Each has its share of the scenarios, if the engine has the features for it."""
    left = 1.0
    for story, share in shares.items():
        is_declared = all(each in features for each in NEEDS.get(story, ()))
        if share and is_declared and dice.chance(share / left):
            return story
        left -= share
    return None
