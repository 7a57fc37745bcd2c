"""What to send. The way in is `Campaign.scenarios`: scenarios, each with the oracle's answers."""

from .campaigns import CAMPAIGNS, Campaign
from .choices.hypothesis_home import temporary_hypothesis_home
from .choices.swarm import short_swarms
from .constraints.attributes import RequestAttributes, observed
from .constraints.gateways import on_listed_symbols
from .constraints.send_constraints import SendConstraints
from .constraints.triggers import BASE_BOUNDS, BadTrigger, Condition, Trigger
from .coverage.situations import conceivable, needs_of
from .coverage.targets import REACHABLE
from .generators.tables import every_row
from .rule_changes import first_change
from .scenario import Scenario, after, rulebook_of, under_rulebook

__all__ = [
    "BASE_BOUNDS",
    "CAMPAIGNS",
    "REACHABLE",
    "BadTrigger",
    "Campaign",
    "Condition",
    "RequestAttributes",
    "Scenario",
    "SendConstraints",
    "Trigger",
    "after",
    "conceivable",
    "every_row",
    "first_change",
    "needs_of",
    "observed",
    "on_listed_symbols",
    "rulebook_of",
    "short_swarms",
    "temporary_hypothesis_home",
    "under_rulebook",
]
