"""From a wrong reply to a finding, with its rule and its trigger. The way in is `Diagnoser`."""

from .diagnoser import Diagnoser
from .divergence import Divergence, differing_events, divergence_of
from .finding import FLAKY, LEAK, Finding, finding_without_a_case
from .finding_from_run import write_up, write_up_vector
from .finding_id import LARGE_NUMBER
from .hints import drop_refuted_hints
from .shrink_passes import Requests, instruments_in, orders_in
from .shrinker import Shrinker
from .trigger_inference import SAMPLE, TriggerInference
from .undecided_readings import Undecided
from .varied_cases import random_edits, variations

__all__ = [
    "FLAKY",
    "LARGE_NUMBER",
    "LEAK",
    "SAMPLE",
    "Diagnoser",
    "Divergence",
    "Finding",
    "Requests",
    "Shrinker",
    "TriggerInference",
    "Undecided",
    "differing_events",
    "divergence_of",
    "drop_refuted_hints",
    "finding_without_a_case",
    "instruments_in",
    "orders_in",
    "random_edits",
    "variations",
    "write_up",
    "write_up_vector",
]
