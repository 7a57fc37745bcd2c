"""Other rules to suspect, by contrast: what a shrunk failure meets that the vectors seldom do.

Every request of a shrunk case is needed. Had a common rule been broken, a plainer case would have
shown it. The weights are rounded from a fit to the seeded faults and blind rounds 1 to 7.
"""

from collections import Counter
from collections.abc import Iterable
from functools import cache
from math import log

from itayose.oracle.messages import QUERIES
from itayose.oracle.trace import Answer
from itayose.properties.judging import CheckedRun
from itayose.properties.scenarios import Scenario
from itayose.vectors.library import vectors_of
from itayose.vectors.rules import LEDGER

from .divergence import Divergence

MARGIN = 2.0
"""How far below the best score a rule is still suspected."""

Spectrum = set[tuple[str, bool | None]]
"""Each rule that was checked, with the outcome; or that acted, with None."""


def _spectrum(answers: Iterable[Answer]) -> Spectrum:
    return {
        each for answer in answers for each in (*answer.checks, *((r, None) for r in answer.rules))
    }


@cache
def _vectors_meeting(rulebook: str) -> Counter[tuple[str, bool | None]]:
    scenarios = (Scenario.of(v.requests, rulebook, {}) for v in vectors_of(rulebook).values())
    return Counter(each for scenario in scenarios for each in _spectrum(scenario.answers))


def by_contrast(checked: CheckedRun, divergence: Divergence) -> list[str]:
    """The likeliest first."""
    scenario, now = checked.scenario, divergence.answer.rules
    looked = scenario.answers[-1].rules if scenario.requests[-1]["op"] in QUERIES else []
    meeting, scores = _vectors_meeting(scenario.rulebook), dict[str, float]()
    for rule, outcome in _spectrum(scenario.answers):
        score = -1.2 * log(meeting[rule, outcome] + 1) - LEDGER[rule].general
        score += (rule in (*now, *looked)) + 0.5 * ([rule] == now[-1:])
        if aspects := LEDGER[rule].governs:
            score += 1 if checked.aspect in aspects else -1.5
        scores[rule] = max(score, scores.get(rule, score))
    near = (rule for rule, score in scores.items() if score > max(scores.values()) - MARGIN)
    return sorted(near, key=lambda rule: (-scores[rule], rule))
