"""One pass of the oracle over a stream of replies, under one set of readings."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import islice

from itayose.adapters.engine import Transcript
from itayose.adapters.gateway import Remarks, remarks_on
from itayose.adapters.link import EngineFailure
from itayose.adapters.stdio import encode
from itayose.oracle import fields
from itayose.oracle.exchange import NO_SPLIT, Oracle
from itayose.oracle.messages import STATELESS, Reply, Request, Unchecked
from itayose.oracle.prices import SIDES
from itayose.oracle.readings import Split
from itayose.oracle.rulebooks import RULEBOOKS
from itayose.oracle.trace import Answer
from itayose.properties.scenarios import Scenario
from itayose.protocol.features import (
    FEATURES,
    FEEDS,
    OPERATIONAL,
    UNUSUAL,
    features_of,
    is_rejection,
    lacking,
)
from itayose.protocol.replies import Malformed, read_reply

from .checked_run import IMPOSSIBLE, Exchange, Judgement, Mismatch
from .compare import Comparer, Difference
from .fix_remarks import (
    UNCLEAR_SPLIT,
    AtAnyTime,
    as_far_as_seen,
    has_an_unclear_split,
    misreport_in,
    on_time,
)
from .possible_trades import FOK, impossible_trades
from .readings import Choices, for_rulebook, qualified
from .subscriber import Subscriber
from .unknown_terms import (
    BY_DISCRETION,
    DISCRETION,
    is_on_a_listing_step,
    unknown_term_behind,
)

MAX_NOTES = 20
MATCHING = ("new", "auction", "jnet", "terms")
NEVER_LACKING = UNUSUAL.union(OPERATIONAL)
NOT_IN_A_REPLY = re.compile(rb'":(?:true|false|"cross")')


@dataclass(frozen=True)
class Remit:
    """What an engine is to be judged on."""

    features: Collection[str]
    omitted_rules: frozenset[str] = frozenset()
    may_intervene: bool = False
    """Whether the replies may be a real day's, in which the exchange uses its discretion."""
    tolerance: timedelta = timedelta(0)
    """How far from its time an event may be."""
    known_misreports: set[str] = field(default_factory=set)
    """Rules of FIX that the engine has been found to break. Its trades are judged all the same."""

    @property
    def feeds(self) -> list[str]:
        return [feed for feed in FEEDS if feed in self.features]


def judge_once(
    stream: Callable[[], Iterable[Exchange]], choices: Choices, remit: Remit
) -> Judgement:
    """Follow the stream to its first mismatch."""
    judgement = _follow(stream(), choices, remit)
    if judgement.unjudged:
        _check_unjudged(judgement, stream())
    return judgement


def _follow(stream: Iterable[Exchange], choices: Choices, remit: Remit) -> Judgement:
    judgement, comparer, features = Judgement(), Comparer(), remit.features
    oracles: dict[str, Oracle] = {}
    rulebook = scenario_rulebook = "price-time"
    stopped: str | None = None
    declares_everything = not lacking(set(FEATURES) - {"limit-auction"}, features)
    subscriber, drift = Subscriber(remit.feeds) if remit.feeds else None, None
    for index, (request, reply) in enumerate(stream):
        op = request.get("op", "")
        if op in STATELESS:
            rulebook = fields.one_of(request, "rulebook", RULEBOOKS)
        elif op == "reset":
            rulebook = scenario_rulebook = fields.one_of(request, "rulebook", RULEBOOKS)
            stopped = None
        elif stopped:
            judgement.unjudged[stopped] += 1
            continue
        else:
            rulebook = scenario_rulebook
        if rulebook not in oracles:
            oracles[rulebook] = Oracle(for_rulebook(choices, rulebook))
            judgement.fired[rulebook] = Counter()
        oracle = oracles[rulebook]
        # The oracle follows the engine in a member's split, or a waiting market order's price.
        follows = RULEBOOKS[rulebook].simultaneous or (
            oracle.readings.chosen.get("market-remainder") == "rests"
        )
        has_discretion = op == "clock" and remit.may_intervene and is_on_a_listing_step(oracle)
        answer, difference = _step(oracle, comparer, request, reply, follows, remit)
        if answer.notes and len(judgement.notes) < MAX_NOTES:
            judgement.notes |= dict.fromkeys(answer.notes)
        if answer.undefined:
            stopped = answer.undefined
        elif remit.omitted_rules and (omitted := remit.omitted_rules & answer.at_work):
            stopped = f"the engine omits {min(omitted)}"
        elif not declares_everything and (
            lacks := lacking(features_of(request, answer) - NEVER_LACKING, features, [request])
        ):
            stopped = f"the engine does not declare {min(lacks)}"
        elif difference and (unknown := unknown_term_behind(difference, oracle.trace)):
            stopped = unknown
        elif difference and has_discretion and difference.aspect in BY_DISCRETION:
            stopped = DISCRETION
        elif difference:
            judgement.mismatch = Mismatch(index, difference, answer)
            break
        else:
            if subscriber and not drift and op not in STATELESS and isinstance(reply, dict):
                wrong = subscriber.take(request, reply, oracle)
                drift = Mismatch(index, wrong, answer) if wrong else None
            if not answer.compared:
                judgement.unjudged["the text does not fix this reply"] += 1
                continue
            judgement.checked[rulebook] += 1
            judgement.orders[rulebook] += op == "new"
            judgement.has_matching |= op in MATCHING
            judgement.fired[rulebook].update(answer.rules)
            continue
        judgement.unjudged[stopped] += 1
    # A wrong book shows in the feed first, so the feed is blamed only if all else is right.
    judgement.mismatch = judgement.mismatch or drift
    for name in sorted(oracles, key=rulebook.__eq__):  # The last one judged goes last.
        judgement.consulted |= qualified(oracles[name].readings.consulted, name)
    return judgement


def _check_unjudged(judgement: Judgement, stream: Iterable[Exchange]) -> None:
    """Replies that were passed over must still hold no trade that is impossible."""
    judged = islice(stream, judgement.mismatch.index if judgement.mismatch else None)
    for violation in islice(impossible_trades(judged), 1):
        difference = Difference(IMPOSSIBLE, violation.text)
        rules = ["core.fok"] if violation.invariant == FOK else []
        judgement.mismatch = Mismatch(violation.step, difference, Answer({}, rules))


def _step(
    oracle: Oracle,
    comparer: Comparer,
    request: Request,
    said: Unchecked | EngineFailure,
    splits: bool,
    remit: Remit,
) -> tuple[Answer, Difference | None]:
    op = request.get("op", "")
    if isinstance(said, EngineFailure):
        return oracle.answer(request), Difference(said.kind, said.detail)
    answer = None if splits else oracle.answer(request)
    try:
        reply = answer.expect if answer and _is_verbatim(said, answer) else read_reply(op, said)
    except Malformed as error:
        return answer or oracle.answer(request), Difference("malformed", str(error))
    remarks, split = remarks_on(said), NO_SPLIT if answer else split_in(reply)
    answer = answer or oracle.answer(
        request, AtAnyTime(split) if "time" in remarks.unseen or remit.tolerance else split
    )
    if op == "reset":
        comparer.begin(request)
    reply = on_time(reply, answer.expect, remit.tolerance) if remit.tolerance else reply
    difference = _compare(comparer, request, answer, reply, remarks, remit)
    if difference and not remarks.misreports and has_an_unclear_split(answer.expect, remarks):
        oracle.trace.mark_undefined(UNCLEAR_SPLIT)
    return answer, difference


def _compare(
    comparer: Comparer,
    request: Request,
    answer: Answer,
    reply: Reply,
    remarks: Remarks,
    remit: Remit,
) -> Difference | None:
    if misreport := misreport_in(remarks, remit.known_misreports):
        return misreport
    if reply == answer.expect:
        comparer.follow(request, reply)
        return None
    if not answer.compared:
        return comparer.compare_unfixed(request, reply)
    expect = as_far_as_seen(answer.expect, remarks, request.get("time"))
    return comparer.compare(request, expect, reply)


def split_in(reply: Reply) -> Split:
    trades = [event for event in reply.get("events", ()) if event["event"] == "trade"]
    if not trades:
        return NO_SPLIT
    split: Counter[tuple[str, Decimal | None, datetime | None]] = Counter()
    for trade in trades:
        time = datetime.fromisoformat(trade["time"]) if "time" in trade else None
        for side in SIDES:
            split[trade[side], Decimal(trade["price"]), time] += trade["qty"]
    return split


def follows_scenario(scenario: Scenario, transcript: Transcript, remit: Remit) -> bool:
    """With no second run of the oracle. False only means that the readings must be searched."""
    if transcript.engine_failure:
        return False
    comparer = Comparer()
    for request, answer, said in zip(
        scenario.requests, scenario.answers, transcript.replies, strict=True
    ):
        if request["op"] == "reset":
            comparer.begin(request)
        if _is_verbatim(said, answer):
            comparer.follow(request, answer.expect)
            continue
        try:
            reply = read_reply(request["op"], said)
        except Malformed:
            return False
        if _compare(comparer, request, answer, reply, remarks_on(said), remit):
            return False
    return True


def _is_verbatim(said: Unchecked, answer: Answer) -> bool:
    """Whether a reply is the expected one as it stands, so that it need not be read."""
    if type(said) is not dict:
        return False
    if said == answer.expect:
        # Python takes `true` for 1, and only an expectation may have a cross.
        return not NOT_IN_A_REPLY.search(encode(said))
    match said:
        # A rejection's reason is the engine's own.
        case {"events": [{"event": "rejected", "id": id}]} if is_rejection(answer):
            return bool(id == answer.expect["events"][0].get("id"))
    return False
