"""The one way into judging."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from datetime import timedelta

from itayose.adapters.engine import Transcript
from itayose.oracle.messages import INTERRUPTIONS, Request
from itayose.properties.scenarios import Scenario, rulebook_of
from itayose.protocol.features import FEEDS

from .checked_run import CheckedRun, Exchange, Judgement, exchanges
from .oracle_pass import Remit, follows_scenario, judge_once
from .reading_search import explain
from .readings import EVERY_READING, Allowed, Choices, for_rulebook, qualified

USUAL_TRIES, TRIES_AFRESH, TRIES_TO_RULE_OUT = 300, 3000, 200

Stream = Callable[[], Iterable[Exchange]]
"""Gives the exchanges anew each time, so that a log need never be held."""


class Judge:
    """For one engine. It narrows the readings as evidence comes in, to hold it to one of each."""

    def __init__(
        self,
        features: Collection[str],
        permitted: Allowed = EVERY_READING,
        omitted_rules: frozenset[str] = frozenset(),
        may_intervene: bool = False,
        tolerance: timedelta = timedelta(0),
    ) -> None:
        self.permitted = permitted
        self.remaining = dict(permitted)
        self.witnesses: dict[tuple[str, str], list[Request]] = {}
        """For each reading ruled out, requests whose replies it could not explain."""
        self._remit = Remit(features, omitted_rules, may_intervene, tolerance)
        self.known_misreports = self._remit.known_misreports

    def agrees(self, scenario: Scenario, transcript: Transcript) -> bool:
        """The quick check, against the answers that the scenario was made with."""
        taken = qualified(scenario.consulted, scenario.rulebook)
        is_admitted = all(reading in self.remaining[key] for key, reading in taken.items())
        if is_admitted and self._remit.feeds:  # It takes the oracle's book after every request.
            return not self.judge_under(taken, transcript).failed
        return is_admitted and follows_scenario(scenario, transcript, self._remit)

    def judge(self, transcript: Transcript, most_tries: int | None = None) -> CheckedRun:
        """Under whichever of the remaining readings explain it."""
        return CheckedRun(
            transcript, self.search(exchanges(transcript).copy, most_tries or USUAL_TRIES)
        )

    def judge_afresh(self, transcript: Transcript, most_tries: int = TRIES_AFRESH) -> CheckedRun:
        """As if nothing had been learnt: a mismatch here stands by itself."""
        ranked = {
            key: tuple(dict.fromkeys(self.remaining[key] + readings))
            for key, readings in self.permitted.items()
        }
        stream = exchanges(transcript)
        return CheckedRun(transcript, explain(stream.copy, ranked, self._remit, most_tries))

    def judge_under(self, choices: Choices, transcript: Transcript) -> CheckedRun:
        return CheckedRun(transcript, self.follow(exchanges(transcript).copy, choices))

    def search(self, stream: Stream, most_tries: int = TRIES_AFRESH) -> Judgement:
        return explain(stream, self.remaining, self._remit, most_tries)

    def follow(self, stream: Stream, choices: Choices) -> Judgement:
        """Under these readings alone; a point that they leave out takes its default."""
        return judge_once(stream, choices, self._remit)

    def learn(self, passed: CheckedRun) -> None:
        """A fault of recovery or of a feed can pass for a reading, so neither is evidence."""
        stream = exchanges(passed.transcript)
        if any(request["op"] in INTERRUPTIONS for request, _ in stream):
            return
        for key, taken in passed.judgement.consulted.items():
            for other in self.remaining[key]:
                if other != taken and self._rules_out(stream, key, other):
                    self.remaining[key] = tuple(r for r in self.remaining[key] if r != other)
                    self.witnesses[key, other] = [request for request, _ in stream]

    def _rules_out(self, stream: list[Exchange], key: str, reading: str) -> bool:
        allowed = self.remaining | {key: (reading,)}
        remit = replace(self._remit, features=frozenset(self._remit.features).difference(FEEDS))
        judgement = explain(stream.copy, allowed, remit, TRIES_TO_RULE_OUT)
        return judgement.mismatch is not None and judgement.conclusive

    @property
    def likeliest(self) -> dict[str, str]:
        return {key: readings[0] for key, readings in self.remaining.items()}

    def readings_for(self, requests: list[Request]) -> dict[str, str]:
        """The likeliest, as the oracle takes them, for the rulebook of these requests."""
        return for_rulebook(self.likeliest, rulebook_of(requests))

    def narrowed(self, rulebook: str) -> dict[str, list[str]]:
        return {
            key: list(readings)
            for key, readings in self.remaining.items()
            if readings != EVERY_READING[key] and key.startswith(f"{rulebook}:")
        }

    def could_learn_from(self, scenario: Scenario) -> bool:
        taken = qualified(scenario.consulted, scenario.rulebook)
        return any(len(self.remaining[key]) > 1 for key in taken)
