"""What judging gives: one scenario as an engine answered it, with its judgement."""

from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property

from itayose.adapters.engine import Transcript
from itayose.adapters.gateway import NO_REMARKS, Remarks, remarks_on
from itayose.adapters.link import EngineFailure
from itayose.oracle.messages import QUERIES, Reply, Request, Unchecked
from itayose.oracle.trace import Answer
from itayose.properties.scenarios import Scenario, rulebook_of
from itayose.protocol.replies import Malformed, read_reply

from .compare import Difference
from .readings import for_rulebook

IMPOSSIBLE = "impossible-trade"
ENGINE_FAILURES = ("crash", "hang", "malformed", "extra-reply")
"""With the aspects that `compare` names, these are the ways in which a reply can be wrong."""

Exchange = tuple[Request, Unchecked | EngineFailure]


@dataclass(frozen=True)
class Mismatch:
    index: int
    difference: Difference
    answer: Answer


@dataclass
class Judgement:
    mismatch: Mismatch | None = None
    consulted: dict[str, str] = field(default_factory=dict)
    """The readings that mattered, in the order that they first did."""
    fired: dict[str, Counter[str]] = field(default_factory=dict)
    """For each rulebook, how often each rule was applied in a reply that agreed."""
    checked: Counter[str] = field(default_factory=Counter)
    """For each rulebook, how many replies agreed."""
    orders: Counter[str] = field(default_factory=Counter)
    """Of those, how many were to a new order."""
    has_matching: bool = False
    """Whether any was to an order, an auction or a J-NET trade."""
    unjudged: Counter[str] = field(default_factory=Counter)
    """How many replies were passed over, by reason."""
    notes: dict[str, None] = field(default_factory=dict)
    """The oracle's notes on the requests, in order."""
    conclusive: bool = True
    """False when the search gave up before it had tried every reading."""


def exchanges(transcript: Transcript) -> list[Exchange]:
    ending = [transcript.engine_failure] if transcript.engine_failure else []
    replies: list[Unchecked | EngineFailure] = [*transcript.replies, *ending]
    return list(zip(transcript.requests, replies, strict=False))


@dataclass(frozen=True)
class CheckedRun:
    transcript: Transcript
    judgement: Judgement
    is_plainest: bool = True
    """False if shrinking was cut short. What is left in it then says nothing of the fault."""
    cause: str | None = None
    """The rule broken, if an experiment has shown it."""

    @property
    def mismatch(self) -> Mismatch:
        assert self.judgement.mismatch is not None
        return self.judgement.mismatch

    @property
    def failed(self) -> bool:
        return self.judgement.mismatch is not None

    @property
    def aspect(self) -> str:
        return self.mismatch.difference.aspect

    @property
    def remarks(self) -> Remarks:
        """The FIX transport's, on the reply that failed."""
        replies, index = self.transcript.replies, self.mismatch.index
        return remarks_on(replies[index]) if index < len(replies) else NO_REMARKS

    @property
    def failing_requests(self) -> list[Request]:
        return self.transcript.requests[: self.mismatch.index + 1]

    @property
    def up_to_the_failure(self) -> Transcript:
        return replace(self.transcript, requests=self.failing_requests)

    @property
    def culprit(self) -> int:
        """The last request that acted on the market before it failed."""
        return max(i for i, r in enumerate(self.failing_requests) if r["op"] not in QUERIES)

    @property
    def outcome(self) -> object:
        return (self.mismatch.index, self.aspect) if self.failed else None

    @cached_property
    def scenario(self) -> Scenario:
        requests = self.failing_requests
        rulebook = rulebook_of(requests)
        return Scenario.of(requests, rulebook, for_rulebook(self.judgement.consulted, rulebook))


def readable_replies(transcript: Transcript) -> list[tuple[Request, Reply]]:
    pairs = []
    for request, reply in zip(transcript.requests, transcript.replies, strict=False):
        try:
            pairs.append((request, read_reply(request["op"], reply)))
        except Malformed:
            break
    return pairs
