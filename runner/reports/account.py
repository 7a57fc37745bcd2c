"""The oracle's account of a scenario, step by step, for a terminal or a page to lay out."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from itayose.oracle.exchange import Oracle
from itayose.oracle.ladder import Decision
from itayose.oracle.market import Market
from itayose.oracle.messages import QUERIES, STATELESS, Request
from itayose.oracle.open_points import OPEN_POINTS
from itayose.oracle.prices import own_arithmetic
from itayose.oracle.trace import Answer
from itayose.properties.judging import disagreement
from itayose.properties.scenarios import Scenario
from itayose.protocol.errors import printable
from itayose.vectors.rules import LEDGER
from itayose.vectors.vector import Vector

from .language import ENGLISH, Language
from .ranges import band_of, limits_of
from .story import BoardRow, board_of


@dataclass(frozen=True)
class Standing:
    """One symbol, as a step has left it."""

    symbol: str
    ranges: list[str]
    board: list[BoardRow]


@dataclass(frozen=True)
class Stage:
    request: list[str]
    events: list[str]
    rules: list[str]
    """Each with its clause. A rule is stated in full only the first time."""
    marks: list[str]
    """What is open or undefined."""
    decision: Decision | None
    standings: list[Standing]
    """Only those that have changed."""


@dataclass(frozen=True)
class Account:
    title: str
    rulebook: str
    stages: list[Stage]
    contradiction: str | None
    """Where the file's own expectation is not the oracle's."""


@own_arithmetic()
def account_of(vector: Vector, readings: Mapping[str, str], say: Language = ENGLISH) -> Account:
    teller = _Teller(Oracle(readings), say)
    stages = [teller.stage(request) for request in vector.requests]
    differs = disagreement(vector, Scenario.of(vector.requests, vector.rulebook, readings))
    contradiction = differs and printable(differs.replace("; got ", "; the oracle gives "), 1000)
    return Account(printable(vector.title), vector.rulebook, stages, contradiction)


class _Teller:
    def __init__(self, oracle: Oracle, say: Language) -> None:
        self._oracle, self._say = oracle, say
        self._stated: set[str] = set()
        self._shown: dict[str, Standing] = {}
        self._undefined: str | None = None

    def stage(self, request: Request) -> Stage:
        oracle, words, op = self._oracle, self._say.words, request["op"]
        answer = oracle.answer(request)
        if op == "reset":
            self._shown, self._undefined = {}, None
        asked = [words.describe_request(request, len(oracle.markets) > 1)]
        asked += map(words.describe_order, request.get("orders", ()))
        has_traded = answer.expect.get("fills") or any(
            event["event"] == "cross" for event in answer.expect.get("events", ())
        )
        markets = () if op in (*STATELESS, *QUERIES) else oracle.markets.values()
        standings = (self._standing(market) for market in markets)
        changed = [each for each in standings if each != self._shown.get(each.symbol)]
        self._shown |= {each.symbol: each for each in changed}
        return Stage(
            [printable(line, 2000) for line in asked],
            [printable(line, 2000) for line in words.describe_reply(answer.expect)]
            * (op != "reset"),
            [*self._rules(answer)],
            [printable(mark, 1000) for mark in self._marks(request, answer)],
            answer.decision if has_traded and answer.decision and answer.decision.price else None,
            changed,
        )

    def _rules(self, answer: Answer) -> Iterator[str]:
        """The particular rules that acted, or with none, the general ones."""
        acted = [rule for rule in dict.fromkeys(answer.rules) if rule != "core.symbols"]
        for rule in [rule for rule in acted if not LEDGER[rule].general] or acted:
            statement = "" if rule in self._stated else f": {self._say.statement(rule)}"
            self._stated.add(rule)
            yield f"{self._say.named(rule)}{statement} ({LEDGER[rule].citation})"

    def _marks(self, request: Request, answer: Answer) -> Iterator[str]:
        say, readings = self._say, self._oracle.readings
        if answer.undefined and not self._undefined:
            self._undefined = answer.undefined
            yield say("account.undefined", why=answer.undefined)
        elif self._undefined and request["op"] not in STATELESS:
            yield say("account.still-undefined")
        elif not answer.compared:
            yield say("account.unfixed")
        for point, taken in readings.just_consulted.items():
            permitted = OPEN_POINTS[point].open_readings(request.get("rulebook", readings.rulebook))
            if others := [reading for reading in permitted if reading != taken]:
                reading, question = f"{point}={taken}", say.question(point)
                yield say("account.open", reading=reading, others=say.joined(others), asks=question)
        yield from answer.notes

    def _standing(self, market: Market) -> Standing:
        band = band_of(market, []) if market.phase != "closed" else None
        ranges = [each.described(self._say) for each in (band, limits_of(market)) if each]
        return Standing(printable(market.symbol), ranges, board_of(market, self._say))
