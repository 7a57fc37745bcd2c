"""Profiles: a scenario may be given over to one thing that a mix of all actions seldom builds."""

from collections.abc import Collection, Mapping
from typing import Literal

from .random_source import RandomSource

PriceTimeProfile = Literal["plain-stops", "own-orders"]
DayProfile = Literal["survey", "bells"]
TokyoProfile = Literal[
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
OsakaProfile = Literal["spreads", "stops", "breaker", "bands", "holiday", "j-net", "own-accounts"]
Profile = PriceTimeProfile | DayProfile | TokyoProfile | OsakaProfile

NEEDS: dict[Profile, tuple[str, ...]] = {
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
    "own-accounts": ("ose-self-trade",),
    "j-net": ("j-net",),
    "holiday": ("holidays",),
}


def some_profile(
    rng: RandomSource, features: Collection[str], shares: Mapping[Profile, float]
) -> Profile | None:
    """Each has its share of the scenarios, if the engine has the features for it."""
    left = 1.0
    for profile, share in shares.items():
        is_declared = all(feature in features for feature in NEEDS.get(profile, ()))
        if share and is_declared and rng.chance(share / left):
            return profile
        left -= share
    return None
