"""From a wrong reply to a finding, with its rule and its trigger. The way in is `Diagnoser`."""

from .diagnoser import Diagnoser
from .finding import FLAKY, LEAK, Finding, finding_without_a_case
from .finding_from_trial import write_up, write_up_vector
from .finding_id import LARGE_NUMBER
from .narrowest_trigger import SAMPLE, Narrower
from .parting import Parting, differing_events, parting_of
from .shrinker import Shrinker
from .simpler_cases import Requests, instruments_in, orders_in
from .undecided_readings import Undecided
from .varied_cases import random_edits, variations

__all__ = [
    "FLAKY",
    "LARGE_NUMBER",
    "LEAK",
    "SAMPLE",
    "Diagnoser",
    "Finding",
    "Narrower",
    "Parting",
    "Requests",
    "Shrinker",
    "Undecided",
    "differing_events",
    "finding_without_a_case",
    "instruments_in",
    "orders_in",
    "parting_of",
    "random_edits",
    "variations",
    "write_up",
    "write_up_vector",
]
