"""Which cases a run is made of, and which of them an engine may be sent."""

from dataclasses import dataclass, replace
from difflib import get_close_matches
from fnmatch import fnmatchcase
from pathlib import Path

from itayose.adapters.hello import Hello
from itayose.adapters.recording import Entry
from itayose.oracle.messages import INTERRUPTIONS, Op
from itayose.oracle.rulebooks import RULEBOOKS
from itayose.oracle.terms import WITH_TABLES
from itayose.oracle.timeline import TIMELINE, of_its_venue, since
from itayose.properties.scenarios import CAMPAIGNS, Campaign, Scenario, first_change
from itayose.protocol.errors import InputError, printable
from itayose.protocol.features import BY_OP, EVERY_FEATURE, THIRDS, lacking
from itayose.vectors.carrying import UNDER
from itayose.vectors.deciding import deciding_ids
from itayose.vectors.library import under_every_rulebook
from itayose.vectors.parts import PARTS
from itayose.vectors.rules import LEDGER
from itayose.vectors.vector import Vector, read_vector

from .baselines.file import Baseline
from .options import Options

TABLE_RULES = (
    "tse.tick", "tse.fund-tick", "tse.tick-by-liquidity", "tse.daily-limit",
    "ose.tick", "ose.price-limit",
)  # fmt: skip


@dataclass(frozen=True)
class Fuzzing:
    campaign: Campaign
    stream: int = 1
    """Workers and shards each take a stream of their own, so no scenario is run twice."""
    kind = "fuzz"

    @property
    def id(self) -> str:
        return self.campaign.id + (f"-{self.stream}" if self.stream > 1 else "")

    @property
    def rulebook(self) -> str:
        return self.campaign.rulebook

    @property
    def features(self) -> tuple[str, ...]:
        return self.campaign.needs

    @property
    def rules(self) -> tuple[str, ...]:
        return tuple(id for id, rule in LEDGER.items() if self.rulebook in rule.rulebooks)


@dataclass(frozen=True)
class LargeBook:
    """It takes many requests and finds few faults, so it comes last."""

    id, rulebook, kind, rules = "large-book", "", "fuzz", ()


@dataclass(frozen=True)
class PinCheck:
    """Whether the engine still declares what its baseline pins."""

    id, rulebook, kind, rules = "baseline-pins", "", "baseline", ("protocol.baseline",)


@dataclass(frozen=True)
class Baselining:
    """Writing a baseline. It is one case, so that one worker does all of it."""

    vectors: list[Vector]
    earlier: Baseline
    id, rulebook, kind, rules = "write-baseline", "", "baseline", ()


@dataclass(frozen=True)
class Given:
    """A caller's own requests, judged as they stand."""

    scenario: Scenario
    id, kind, features, rules = "given-requests", "vector", (), ()

    @property
    def rulebook(self) -> str:
        return self.scenario.rulebook


@dataclass(frozen=True)
class Tables:
    """Every row of a rulebook's tick and limit tables, asked for with `terms`."""

    rulebook: str
    kind, features = "vector", ("terms",)

    @property
    def id(self) -> str:
        return f"terms-{self.rulebook}"

    @property
    def rules(self) -> tuple[str, ...]:
        return tuple(id for id in TABLE_RULES if self.rulebook in LEDGER[id].rulebooks)


@dataclass(frozen=True)
class Recorded:
    """Requests with the replies that an engine once gave, to be sent again."""

    id: str
    rulebook: str
    entries: list[Entry]
    kind, features, rules = "vector", (), ()


@dataclass(frozen=True)
class Recovery:
    """Scenarios with restarts in them, or kills."""

    campaign: Campaign
    op: Op
    kind, rules = "fuzz", ()

    @property
    def id(self) -> str:
        return f"{self.op}s-{self.rulebook}"

    @property
    def rulebook(self) -> str:
        return self.campaign.rulebook

    @property
    def features(self) -> tuple[str, ...]:
        return (BY_OP.get(self.op, self.op), *self.campaign.needs)


def recoveries(options: Options) -> list[Recovery]:
    every = (Recovery(c, op) for c in CAMPAIGNS if c.kind != "auction" for op in INTERRUPTIONS)
    return [case for case in every if options.only != "vectors" and is_selected(case, options)]


Case = Vector | Fuzzing | LargeBook | Recovery | PinCheck | Baselining | Given | Tables | Recorded


def check_names(options: Options) -> None:
    for kind, names, known in (
        ("rulebook", options.rulebooks, RULEBOOKS),
        ("rule", options.rules, LEDGER),
        ("part or rule", options.omits, [*PARTS, *LEDGER]),
    ):
        for name in names:
            if name not in known:
                hint = (
                    "see `itayose rules`"
                    if kind == "rule"
                    else "there are " + ", ".join(name for name in known if name not in LEDGER)
                )
                raise InputError(f"no {kind} is called '{printable(name)}'; {hint}")
    if options.changed_from:
        check_comparable(options.changed_from, options.rulebooks)
    requirable = [
        *EVERY_FEATURE,
        *RULEBOOKS,
        *(id for id, rule in LEDGER.items() if rule.rulebooks),
    ]
    for name in options.required:
        if name not in requirable:
            unknown = (
                f"cannot require '{printable(name)}': it is no feature, rulebook or testable rule"
            )
            raise InputError(unknown + _suggestion(name, requirable))


WHERE_THE_IDS_ARE = (
    "`itayose rules RULE` names a rule's vectors, and a --json report has every id in `cases`"
)


def check_patterns(options: Options, first: list[Vector]) -> None:
    """Each `--case` must name something that the other flags leave in the run."""
    if options.cases:
        whole = replace(options, shard=(1, 1))
        ids = [case.id for case in (*first, *cases(whole, range(1, 2)))]
        for pattern in options.cases:
            if not any(is_named(id, pattern) for id in ids):
                every = [case.id for case in cases(Options(engine=""), range(1, 2))]
                left_out = any(is_named(id, pattern) for id in every)
                hint = "; the other flags leave it out" if left_out else _suggestion(pattern, every)
                raise InputError(
                    f"nothing to test: no case matches '{printable(pattern)}'{hint}"
                    + ("" if left_out else f" ({WHERE_THE_IDS_ARE})")
                )


def is_named(id: str, pattern: str) -> bool:
    """Whether `--case` names a case. A vector's id names it under every rulebook."""
    return fnmatchcase(id, pattern) or fnmatchcase(id.partition(UNDER)[0], pattern)


def _suggestion(name: str, known: list[str]) -> str:
    return "".join(f"; did you mean {match}?" for match in get_close_matches(name[:100], known, 1))


def is_selected(case: Vector | Fuzzing | Tables | Recovery, options: Options) -> bool:
    return (
        (not options.rulebooks or case.rulebook in options.rulebooks)
        and (not options.rules or not set(options.rules).isdisjoint(case.rules))
        and (not options.cases or any(is_named(case.id, pattern) for pattern in options.cases))
        and (not options.changed_from or _may_have_changed(case, options.changed_from, options))
    )


def _may_have_changed(
    case: Vector | Fuzzing | Tables | Recovery, earlier: str, options: Options
) -> bool:
    if case.rulebook not in (options.rulebooks or since(earlier)[:-1]):
        return False
    if not isinstance(case, Vector):
        return isinstance(case, Fuzzing)
    return (
        first_change(Scenario.of(case.requests, case.rulebook, case.readings), earlier) is not None
    )


def check_comparable(earlier: str, rulebooks: list[str]) -> None:
    """With no rulebook named, every later one is meant."""
    if earlier not in TIMELINE:
        raise InputError(f"'{printable(earlier)}' is no era; there are {', '.join(TIMELINE)}")
    others = [era for era in of_its_venue(earlier) if era != earlier]
    for rulebook in rulebooks:
        if rulebook not in others:
            raise InputError(f"{earlier} can be compared with {', '.join(others)}; not {rulebook}")
    if not rulebooks and since(earlier) == (earlier,):
        raise InputError(f"no rulebook is later than {earlier}; name one with --rulebook")


def earlier_failures(options: Options, baseline: Baseline) -> list[Vector]:
    """The baseline's cases, and those that earlier runs saved. They run first."""
    found = {entry.vector.id: entry.vector for entry in baseline.entries.values() if entry.vector}
    for path in sorted(Path(options.out).glob("found-*.json")) if options.out else ():
        vector = read_vector(path)
        if vector.id in found and found[vector.id].requests != vector.requests:
            vector = replace(vector, id=f"{vector.id}-saved")
        found.setdefault(vector.id, vector)
    return [vector for vector in found.values() if is_selected(vector, options)]


def opening_cases(
    options: Options, baseline: Baseline, first: list[Vector], earlier: Baseline | None = None
) -> list[Case]:
    """What comes before the shipped vectors. A baseline is written whole, even by a shard. It
    starts from `earlier`, or else from the run's own."""
    opening: list[Case] = [PinCheck()] if baseline.pins else []
    if options.writes_baseline:
        every = cases(replace(options, shard=(1, 1), only="vectors"), range(0))
        vectors = [*first, *(case for case in every if isinstance(case, Vector))]
        opening.insert(0, Baselining(vectors, earlier or baseline))
    return [*opening, *first]


def whole_plan(options: Options, baseline: Baseline) -> list[Case]:
    """For a run with one worker."""
    check_names(options)
    first = earlier_failures(options, baseline)
    check_patterns(options, first)
    return [*opening_cases(options, baseline, first), *cases(options, range(1, 2))]


def cases(options: Options, streams: range) -> list[Case]:
    """This shard's share of the shipped vectors, then the given streams of every campaign."""
    index, count = options.shard
    chosen: list[Case] = []
    # No other flag leaves out the vectors that decide a rule which is asked for.
    deciding = deciding_ids([*options.rules, *options.required], options.rulebooks)
    if options.only != "fuzz" or deciding:
        selected = [
            vector
            for vector in under_every_rulebook()
            if vector.id in deciding or (options.only != "fuzz" and is_selected(vector, options))
        ]
        chosen += selected[index - 1 :: count]
    if options.only != "fuzz":
        tables = [case for case in map(Tables, WITH_TABLES) if is_selected(case, options)]
        chosen += tables[index - 1 :: count]
    fuzzed = [
        c for c in CAMPAIGNS if options.only != "vectors" and is_selected(Fuzzing(c), options)
    ]
    chosen += [Fuzzing(c, (stream - 1) * count + index) for c in fuzzed for stream in streams]
    chosen += recoveries(options)[index - 1 :: count]
    is_wanted = any(is_named(LargeBook.id, pattern) for pattern in options.cases)
    is_wanted |= any(campaign.kind != "auction" for campaign in fuzzed)
    if is_wanted and options.only != "vectors" and index == 1 and 1 in streams:
        chosen.append(LargeBook())
    return chosen


def reason_to_skip(
    case: Vector | Fuzzing | Given | Tables | Recorded | Recovery, hello: Hello
) -> str | None:
    if case.rulebook not in hello.rulebooks:
        return f"the engine does not declare the rulebook {case.rulebook}"
    requests = case.requests if isinstance(case, Vector) else ()
    # Which third of `validation` a vector needs is seen only once the oracle has run it.
    declared = hello.features | {"validation"} if hello.features & THIRDS else hello.features
    if missing := lacking(case.features, declared, requests):
        return f"the engine does not declare {', '.join(missing)}"
    era = RULEBOOKS[case.rulebook].era
    if era and not any(map(hello.scope.lists, era.product_names)):
        return f"the engine lists no product of {case.rulebook}"
    return None
