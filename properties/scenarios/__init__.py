"""What to send. The way in is `Campaign.scenarios`: scenarios, each with the oracle's answers."""

from .campaigns import CAMPAIGNS, Campaign
from .choices.hypothesis_home import temporary_hypothesis_home
from .choices.random_source import SeededSource
from .choices.swarm import short_swarms, swarms_and_seeds
from .constraints.attributes import RequestAttributes, observed
from .constraints.gateways import on_listed_symbols
from .constraints.send_constraints import SendConstraints
from .constraints.triggers import BASE_BOUNDS, BadTrigger, Condition, Trigger
from .corpus import Entry, store
from .generators.tables import every_row
from .recovery.interruptions import aimed_places, every_place, interrupted, without_triggers
from .recovery.state import Piece, default_of, forget, pieces_of, records_in
from .rule_changes import first_change
from .scenario import Scenario, after, rulebook_of, under_rulebook
from .workers import ALLOCATIONS_BETWEEN_COLLECTIONS, Workers

__all__ = [
    "ALLOCATIONS_BETWEEN_COLLECTIONS",
    "BASE_BOUNDS",
    "CAMPAIGNS",
    "BadTrigger",
    "Campaign",
    "Condition",
    "Entry",
    "Piece",
    "RequestAttributes",
    "Scenario",
    "SeededSource",
    "SendConstraints",
    "Trigger",
    "Workers",
    "after",
    "aimed_places",
    "default_of",
    "every_place",
    "every_row",
    "first_change",
    "forget",
    "interrupted",
    "observed",
    "on_listed_symbols",
    "pieces_of",
    "records_in",
    "rulebook_of",
    "short_swarms",
    "store",
    "swarms_and_seeds",
    "temporary_hypothesis_home",
    "under_rulebook",
    "without_triggers",
]
