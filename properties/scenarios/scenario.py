"""A scenario with the oracle's answer to each request."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from copy import deepcopy
from itertools import chain
from typing import Any

from itayose.adapters.oracle_engine import as_reply
from itayose.oracle.exchange import Oracle
from itayose.oracle.messages import Reply, Request, Unchecked
from itayose.oracle.timeline import caveat
from itayose.oracle.trace import Answer
from itayose.protocol.features import as_stored, features_of, lacking
from itayose.vectors.rules import citation_of
from itayose.vectors.vector import Step, Vector

CHECKPOINT_EVERY = 16


class Scenario:
    def __init__(self, rulebook: str, readings: Mapping[str, str]) -> None:
        self.rulebook = rulebook
        self.oracle = Oracle(readings)
        self.requests: list[Request] = []
        self.answers: list[Answer] = []
        self.avoided: list[tuple[list[str], list[str]]] = []
        """For each request left out because of a trigger: the triggers' names, and its rules."""
        self.provocation: tuple[list[str], list[Request]] | None = None
        """One of those requests: its triggers, and the scenario up to and including it."""
        self.is_of_the_corpus = False
        self.situation: str | None = None
        """If it is an entry of the corpus that the engine has every feature for, its name."""
        self.most_resting = 0
        """How many orders it had resting at once, if it was made to have many."""
        self._checkpoint: tuple[Oracle, int] | None = None
        """A copy of the oracle, and how many requests it had answered."""

    def packed(self) -> tuple[Any, ...]:
        """What sending and judging need of it: the answers, but not the oracle's markets."""
        kept = {
            k: v for k, v in vars(self).items() if k not in ("oracle", "answers", "_checkpoint")
        }
        answers = [(a.expect, a.rules, a.needs, a.compared) for a in self.answers]
        return kept, answers, self.oracle.readings.chosen, self.consulted

    def keep_a_checkpoint(self) -> None:
        """Copy the oracle now and then. The larger its books, the longer between copies."""
        since = len(self.requests) - (self._checkpoint[1] if self._checkpoint else 0)
        orders = sum(len(market.live) for market in self.oracle.markets.values())
        if self._checkpoint is None or since > CHECKPOINT_EVERY + orders:
            self._checkpoint = deepcopy(self.oracle), len(self.requests)

    def rollback(self) -> None:
        """Undo a request that the oracle has answered but that was not added to the scenario."""
        oracle, answered = self._checkpoint or (Oracle(self.oracle.readings.chosen), 0)
        self.oracle = deepcopy(oracle)
        for request in self.requests[answered:]:
            self.oracle.answer(request)

    @staticmethod
    def of(requests: Iterable[Request], rulebook: str, readings: Mapping[str, str]) -> "Scenario":
        scenario = Scenario(rulebook, readings)
        scenario.requests = list(requests)
        scenario.answers = [scenario.oracle.answer(request) for request in scenario.requests]
        return scenario

    @property
    def consulted(self) -> dict[str, str]:
        return self.oracle.readings.consulted

    def replies(self) -> list[Reply]:
        """The oracle's answers, as an engine would give them."""
        return [as_reply(answer.expect) for answer in self.answers]

    def exchanges(self) -> list[tuple[Request, Reply]]:
        return list(zip(self.requests, self.replies(), strict=True))

    def fired(self) -> Counter[str]:
        return Counter(chain.from_iterable(a.rules for a in self.answers if a.compared))

    def at_work(self) -> set[str]:
        """The rules that its replies may turn on."""
        return {rule for answer in self.answers for rule in answer.at_work}

    def features(self) -> set[str]:
        needed: set[str] = set()
        used: set[str] = set()
        for request, answer in zip(self.requests, self.answers, strict=True):
            needed |= features_of(request, answer)
            if request["op"] == "reset":
                used = set()
            elif request["op"] == "new":
                needed |= {"id-validation"} if request["id"] in used else set()
                used.add(request["id"])
        return needed

    def is_fair_to(self, features: Collection[str]) -> bool:
        """Whether an engine may be sent this: declared, defined, and naming only listed symbols."""
        if self.oracle.trace.unknown_terms:
            return False
        for request, answer in zip(self.requests, self.answers, strict=True):
            reasons = [event.get("reason") for event in answer.expect.get("events", [])[:1]]
            if answer.undefined or ("symbol" in request and reasons == ["core.symbols"]):
                return False
        return not lacking(self.features(), features, self.requests)

    def expectations(self) -> Iterator[Reply | None]:
        """None for each reply that the text does not fix."""
        undefined = False
        for request, answer in zip(self.requests, self.answers, strict=True):
            undefined = bool(answer.undefined) or (undefined and request["op"] != "reset")
            yield answer.expect if answer.compared and not undefined else None

    def as_vector(self, id: str, title: str, origin: str, rules: list[str], notes: str) -> Vector:
        return Vector(
            id=id,
            title=title,
            origin=origin,
            citation=citation_of(rules[:3]),
            rulebook=self.rulebook,
            rules=tuple(rules),
            features=tuple(as_stored(self.features())),
            notes=f"{notes} {warning}." if (warning := caveat(self.rulebook)) else notes,
            readings=dict(sorted(self.consulted.items())),
            steps=tuple(map(Step, self.requests, self.expectations())),
        )


def unpacked(
    kept: dict[str, Any], answers: list[Any], chosen: Mapping[str, str], consulted: dict[str, str]
) -> Scenario:
    scenario = Scenario(kept["rulebook"], chosen)
    vars(scenario).update(kept)
    scenario.answers = [Answer(expect, rules, [], *more) for expect, rules, *more in answers]
    scenario.oracle.readings.consulted = consulted
    return scenario


def rulebook_of(requests: list[Request]) -> str:
    named = (request["rulebook"] for request in reversed(requests) if "rulebook" in request)
    return str(next(named, "price-time"))


def after(reset: Unchecked) -> Oracle:
    oracle = Oracle()
    oracle.answer(reset)
    return oracle


def under_rulebook(requests: list[Request], rulebook: str) -> list[Request]:
    return [
        request | {"rulebook": rulebook} if "rulebook" in request else request
        for request in requests
    ]
