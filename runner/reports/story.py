"""A finding retold step by step, for every kind of report to lay out in its own way."""

import re
from dataclasses import dataclass, field

from itayose.oracle.market import Market
from itayose.oracle.messages import Reply
from itayose.oracle.open_points import OPEN_POINTS
from itayose.oracle.prices import SIDES, Price, format_price, own_arithmetic
from itayose.oracle.tse.stock import quote_of
from itayose.properties.diagnosis import Finding, differing_events
from itayose.protocol.errors import printable
from itayose.protocol.wording import listed, named
from itayose.vectors.rules import LEDGER

from .evidence import Evidence, evidence_for
from .ladder import reasons
from .language import ENGLISH, Language

MAX_STEPS = 30
MAX_LOG_LINES = 8
NAMES_A_CRASH = re.compile(
    r"^\S.*(Exception|Error|ERROR|panic|fatal|[Aa]ssert|terminate called)|^(panic|fatal)"
)
MAX_LINES = 14
LINES_BEFORE_THE_DIFFERENCE = 3
MAX_BOARD_ROWS = 14
WITHOUT_A_BOARD = ("acceptance", "phase", "allocation", "book", "depth", "board", "legs")


@dataclass(frozen=True)
class BoardRow:
    sell: str
    price: str
    buy: str


@dataclass(frozen=True)
class Line:
    text: str
    differs: bool = False


@dataclass(frozen=True)
class Scene:
    number: int
    request: list[str]
    expected: list[Line]
    actual: list[Line] | None
    """None where the engine agreed."""


@dataclass(frozen=True)
class Story:
    scenes: list[Scene] = field(default_factory=list)
    omitted: int = 0
    evidence: Evidence | None = None
    board: list[BoardRow] = field(default_factory=list)
    """Of the symbol that went wrong, just before it did."""


def tell(finding: Finding, say: Language = ENGLISH) -> Story:
    if not finding.has_a_case:
        return Story()
    steps, words = finding.vector["steps"][: finding.step + 1], say.words
    several = len({step["request"].get("symbol") for step in steps} - {None}) > 1
    omitted, scenes = max(len(steps) - MAX_STEPS, 0), []
    for index in (0, *range(omitted + 1, len(steps))):
        request, expect = steps[index]["request"], steps[index].get("expect")
        lines = [
            words.describe_request(request, several),
            *map(words.describe_order, request.get("orders", ())),
        ]
        expected = [
            Line(each)
            for each in (words.describe_reply(expect) if expect else [say("not-compared")])
        ]
        actual = None
        if index == finding.step:
            actual = [Line(finding.aspect, differs=True)]
            if finding.actual:
                expected, actual = _side_by_side(expect or Reply(), finding.actual, expected, say)
            actual = _short(actual, say)
        request_lines = [each.text for each in _short([Line(line) for line in lines], say)]
        scenes.append(Scene(index + 1, request_lines, _short(expected, say), actual))
    evidence = evidence_for(finding)
    market = evidence.divergence.market
    has_a_board = market and not evidence.decision and finding.aspect not in WITHOUT_A_BOARD
    return Story(scenes, omitted, evidence, board_of(market, say) if has_a_board else [])


def _side_by_side(
    expect: Reply, actual: Reply, expected: list[Line], say: Language
) -> tuple[list[Line], list[Line]]:
    due, given = [each.text for each in expected], say.words.describe_reply(actual)
    if "events" in expect and "events" in actual:
        differing = set(
            map(say.words.describe_event, differing_events(expect["events"], actual["events"]))
        )
    else:
        differing = set(due) ^ set(given)
    # With the same events, it is their order that is wrong.
    differing = differing or {
        line for pair in zip(due, given, strict=False) if len(set(pair)) > 1 for line in pair
    }
    return [Line(each, each in differing) for each in due], [
        Line(each, each in differing) for each in given
    ]


def _short(lines: list[Line], say: Language) -> list[Line]:
    """It keeps the first line that differs in view."""
    first = next((index for index, line in enumerate(lines) if line.differs), 0)
    start = max(min(first - LINES_BEFORE_THE_DIFFERENCE, len(lines) - MAX_LINES), 0)
    after = len(lines) - start - MAX_LINES
    return [
        *[Line(say("lines-before", count=start))] * (start > 0),
        *(
            Line(printable(line.text, 1000), line.differs)
            for line in lines[start : start + MAX_LINES]
        ),
        *[Line(say("lines-after", count=after))] * (after > 0),
    ]


def board_of(market: Market, say: Language) -> list[BoardRow]:
    levels: dict[Price | None, dict[str, list[str]]] = {}
    for side in SIDES:
        for order in market.book.queues[side]:
            level = levels.setdefault(order.price, {"buy": [], "sell": []})
            level[side].append(printable(f"{order.qty} ({named(order.id)})", 60))
    if quote := quote_of(market):
        kind = say("special" if quote.kind == "special" else "sequential-quote")
        levels.setdefault(quote.price, {"buy": [], "sell": []})[quote.side].append(kind)
    prices = sorted((price for price in levels if price is not None), reverse=True)
    inside = next((i for i, price in enumerate(prices) if levels[price]["buy"]), len(prices))
    start = max(inside - MAX_BOARD_ROWS // 2, 0)
    shown: list[Price | None] = [
        *[None] * (None in levels),
        *prices[start : start + MAX_BOARD_ROWS],
    ]
    return [
        BoardRow(
            listed(levels[price]["sell"]),
            say("market") if price is None else format_price(price),
            listed(levels[price]["buy"]),
        )
        for price in shown
    ]


def broken_rule(finding: Finding) -> str | None:
    return (
        "protocol.reply" if finding.is_engine_failure_at_a_rule else next(iter(finding.rules), None)
    )


def clause(finding: Finding, say: Language = ENGLISH) -> str:
    if (rule := broken_rule(finding)) is None:
        return printable(f"{finding.vector['title']} ({finding.vector['citation'] or 'no clause'})")
    return f"{LEDGER[rule].term}: {say.statement(rule)} ({LEDGER[rule].citation})"


def remarks(finding: Finding, say: Language = ENGLISH) -> list[str]:
    lines = [say("invariant", text=invariant) for invariant in finding.invariants]
    others = finding.rules[:1] if finding.is_engine_failure_at_a_rule else finding.rules[1:]
    lines += [say("also", rule=rule, citation=LEDGER[rule].citation) for rule in others]
    if finding.behaves_as:
        lines.append(
            say("other-era", names=(" or " if say.is_english else "、").join(finding.behaves_as))
        )
    lines += [say("by-design")] * finding.id.startswith("scale/")
    rulebook = finding.vector.get("rulebook", "")
    for each in finding.right_with:
        point, reading = each.split("=")
        is_open = reading in OPEN_POINTS[point].open_readings(rulebook)
        key = "pinned" if point in finding.pinned else "ruled-out" if is_open else "a-departure"
        lines.append(say(key, reading=each, pinned=finding.pinned.get(point)))
    readings = finding.vector.get("readings", {}).items()
    assumed = [f"{k}={v}" for k, v in readings if (v,) != OPEN_POINTS[k].open_readings(rulebook)]
    return lines + [say("assumed", readings=", ".join(assumed))] * bool(assumed)


def log_lines(finding: Finding) -> list[str]:
    """The end of the engine's log, after the last line before it that names an error."""
    lines = [line for line in finding.log_tail.splitlines() if line.strip()]
    earlier, last = lines[:-MAX_LOG_LINES], lines[-MAX_LOG_LINES:]
    naming = [line for line in earlier if NAMES_A_CRASH.search(line)][-1:]
    return [printable(line, 200) for line in (*naming, *["..."][: len(naming)], *last)]


@own_arithmetic()
def plain_text(finding: Finding, replay: str | None, say: Language = ENGLISH) -> str:
    story = tell(finding, say)
    lines = [f"{finding.id}: {say.what_differs(finding)}", clause(finding, say), ""]
    labels = (
        ("expected:", "actual:  ")
        if say.is_english
        else (say("expected") + "：", say("actual") + "：")
    )
    for scene in story.scenes:
        lines.append(f"{scene.number:>4}  " + "\n      ".join(scene.request))
        if scene.number == 1 and story.omitted:
            lines.append(f"      ... {say('lines-after', count=story.omitted)}")
        for label, said in zip(labels, (scene.expected, scene.actual), strict=True):
            if scene.actual is not None:
                lines += [
                    f"    {'>' if line.differs else ' '} {label} {line.text}" for line in said or ()
                ]
    lines.append("")
    if evidence := story.evidence:
        lines += [f"{say('in-force')}: {each}" for each in evidence.in_force(say)]
        lines += reasons(evidence.decision, say, broken_rule(finding)) if evidence.decision else []
    lines += [*remarks(finding, say), *(f"log: {line}" for line in log_lines(finding))]
    return "\n".join(lines + [f"{say('replay')}: {printable(replay, 2000)}"] * (replay is not None))
