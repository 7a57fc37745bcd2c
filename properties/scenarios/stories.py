"""Stories: a scenario may be given over to one thing that a mix of all moves seldom builds."""

from collections.abc import Collection, Mapping

from .dice import Dice

NEEDS = {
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


def some_story(dice: Dice, features: Collection[str], shares: Mapping[str, float]) -> str | None:
    """Each has its share of the scenarios, if the engine has the features for it."""
    left = 1.0
    for story, share in shares.items():
        is_declared = all(each in features for each in NEEDS.get(story, ()))
        if share and is_declared and dice.chance(share / left):
            return story
        left -= share
    return None
