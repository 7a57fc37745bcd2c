"""What to send. The way in is `Campaign.scripts`: scenarios, each with the oracle's answers."""

from .bounds import Bounds
from .campaigns import CAMPAIGNS, Campaign
from .changes import first_change
from .coverage import REACHABLE
from .gateways import on_listed_symbols
from .hypothesis_home import temporary_hypothesis_home
from .script import Script, after, rulebook_of, under_rulebook
from .shapes import short_shapes
from .situations import conceivable, needs_of
from .traits import Traits, observed
from .triggers import BASE_BOUNDS, BadTrigger, Condition, Trigger

__all__ = [
    "BASE_BOUNDS",
    "CAMPAIGNS",
    "REACHABLE",
    "BadTrigger",
    "Bounds",
    "Campaign",
    "Condition",
    "Script",
    "Traits",
    "Trigger",
    "after",
    "conceivable",
    "first_change",
    "needs_of",
    "observed",
    "on_listed_symbols",
    "rulebook_of",
    "short_shapes",
    "temporary_hypothesis_home",
    "under_rulebook",
]
