"""What a run tested and what it did not, and whether that is enough for a verdict."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from itayose.adapters.hello import Hello
from itayose.oracle.rulebooks import RULEBOOKS
from itayose.properties.diagnosis import Finding
from itayose.properties.scenarios import CAMPAIGNS, Campaign
from itayose.protocol.errors import printable
from itayose.protocol.features import EVERY_FEATURE, FEATURES, OPERATIONAL, in_order, lacking
from itayose.vectors.parts import PART_OF, PARTS
from itayose.vectors.rules import LEDGER

from .campaign_shares import gets_a_large_book, sendable
from .options import Options
from .outcome import Outcome
from .plan import is_named
from .rule_results import RuleJudge, RuleResult, needs_of

TO_DO = ("failed", "known", "omitted")
WHY_NOT_PASSED = {
    "known": "it is known to be broken",
    "blocked": "a known fault stands in its way",
    "omitted": "the engine omits it",
}
MAX_UNJUDGED_FOR_ONE_JUDGED = 9
LARGE_BOOK = 16_384


@dataclass(frozen=True)
class Scope:
    options: Options
    hello: Hello | None
    outcomes: list[Outcome]
    failures: list[Finding]
    known: list[Finding]
    unjudged: Counter[str]

    @cached_property
    def rules(self) -> dict[str, list[RuleResult]]:
        """For each rulebook that was tested."""
        evidence = self.hello, self.outcomes, self.failures, self.known
        tested = {outcome.rulebook for outcome in self.outcomes if outcome.requests}
        return {
            rulebook: [*RuleJudge(rulebook, *evidence).results()]
            for rulebook in RULEBOOKS
            if rulebook in tested
        }

    @property
    def next_rules(self) -> list[str]:
        """The rules to mend and then to build, each in the order of the rulebook's parts.

        A broken foundation of a part comes first, since other findings often follow from it.
        """
        status = {
            r.id: r.status for results in self.rules.values() for r in results if r.status in TO_DO
        }
        order = {rule: place for place, rule in enumerate(PART_OF)}
        first = {part.foundation(rulebook) for part in PARTS.values() for rulebook in self.rules}
        return sorted(
            status,
            key=lambda id: (
                TO_DO.index(status[id]),
                status[id] == "omitted" or id not in first,
                order.get(id, -1),
            ),
        )

    @property
    def vectors(self) -> Counter[str]:
        """How many vectors have each status, in the rulebooks tested."""
        return Counter(
            o.status for o in self.outcomes if o.kind == "vector" and o.rulebook in self.rules
        )

    def credits(self, key: str) -> bool:
        """Whether to believe a `rulebook:point`'s reading: an unbuilt rule can pass for one."""
        rulebook, _, point = key.partition(":")
        results = (r for r in self.rules.get(rulebook, ()) if point in LEDGER[r.id].open_points)
        return all(result.status in ("passed", "untested") for result in results)

    @property
    def examples(self) -> Counter[str]:
        """How many of the exchange's own examples have each status, in the rulebooks tested."""
        return Counter(o.status for o in self.outcomes if o.is_example and o.rulebook in self.rules)

    @property
    def untested_rulebooks(self) -> list[str]:
        return [rulebook for rulebook in RULEBOOKS if rulebook not in self.rules]

    @property
    def idle_rulebooks(self) -> dict[str, list[str]]:
        """Declared and selected, but sent nothing for want of these features."""
        offered = self.hello.rulebooks if self.hello else ()
        return {
            rulebook: missing
            for rulebook in self.untested_rulebooks
            if rulebook in offered and rulebook in (self.options.rulebooks or offered)
            if (missing := self._lacking_for(rulebook))
        }

    @property
    def undeclared_features(self) -> list[str]:
        """Those that matter to a rulebook that was tested."""
        wanted = {f for rulebook in self.rules for id in LEDGER for f in needs_of(id, rulebook)}
        wanted |= {*OPERATIONAL} if self.rules and "limit" in self._declared else set()
        return lacking(wanted, self._declared)

    @property
    def unused_features(self) -> list[str]:
        """Declared, but called on by nothing that was sent."""
        used = {feature for outcome in self.outcomes for feature in outcome.used}
        return (
            in_order(self.hello.features.intersection(EVERY_FEATURE) - used) if self.hello else []
        )

    @property
    def thin_campaigns(self) -> dict[str, tuple[int, int]]:
        """Each that checked fewer replies than its floor, with both figures."""
        thin = {}
        for id, campaign in sendable(self.options, self.hello).items() if self.hello else ():
            streams = [o for o in self.outcomes if o.is_a_stream_of(id)]
            has_no_change = campaign.only_changes and all(stream.skipped for stream in streams)
            checked = sum(outcome.work for outcome in streams)
            if streams and checked < campaign.floor and not has_no_change:
                thin[id] = checked, campaign.floor
        return thin

    @cached_property
    def situations(self) -> dict[str, tuple[int, list[str]]]:
        """For each rulebook that was fuzzed, how many can be reached, and those that were not."""
        found = {}
        for campaign in CAMPAIGNS:
            streams = [o for o in self.outcomes if o.is_a_stream_of(campaign.id) and o.requests]
            if streams and (listed := campaign.situations(self._declared)):
                reached = {name for outcome in streams for name in outcome.situations}
                missed = [name for name in listed if name not in reached]
                found[campaign.rulebook] = len(listed), missed
        return found

    @property
    def most_resting(self) -> int:
        return max((outcome.most_resting for outcome in self.outcomes), default=0)

    @property
    def lacks_a_large_book(self) -> bool:
        """Though one was due."""
        due = self.hello and gets_a_large_book(self.options, self.hello)
        return bool(due and due.rulebook in self.situations) and self.most_resting <= LARGE_BOOK

    @property
    def rules_out_of_reach(self) -> dict[str, list[str]]:
        """For each rulebook, the rules that fuzzing met only in requests that it left out."""
        found = {
            rulebook: [
                r.id for r in results if not r.by_fuzzing and r.id in self._avoided(rulebook)
            ]
            for rulebook, results in self.rules.items()
        }
        return {rulebook: rules for rulebook, rules in found.items() if rules}

    def shortfall(self) -> str | None:
        """Why a run in which nothing failed is still no pass."""
        return next(self._shortfalls(), None)

    @property
    def _declared(self) -> frozenset[str]:
        return self.hello.features if self.hello else frozenset(FEATURES)

    def _lacking_for(self, rulebook: str) -> list[str]:
        return lacking(_main_campaign(rulebook).needs, self._declared)

    def _avoided(self, rulebook: str) -> set[str]:
        return {id for o in self.outcomes if o.rulebook == rulebook for id in o.avoided_rules}

    def _shortfalls(self) -> Iterator[str]:
        options, outcomes = self.options, self.outcomes
        for rulebook in options.rulebooks:
            if why := _all_skipped(
                [outcome for outcome in outcomes if outcome.rulebook == rulebook]
            ):
                yield f"nothing to test for {rulebook}: {why}"
        counted = [
            outcome for outcome in outcomes if options.only != "fuzz" or outcome.kind == "fuzz"
        ]
        checked = sum(outcome.requests for outcome in counted)
        if not checked:
            relevant = [o for o in counted if self.hello and o.rulebook in self.hello.rulebooks]
            reasons = Counter(o.skipped for o in relevant or counted if o.skipped).most_common(1)
            avoided = "the baseline puts it all out of reach" * any(o.avoided for o in counted)
            why = avoided or (reasons[0][0] if reasons else "no case matches the selection")
            yield f"nothing to test: {why}"
        for pattern in options.cases if self._is_whole else ():
            if why := _all_skipped(
                [outcome for outcome in outcomes if is_named(outcome.id, pattern)]
            ):
                yield f"nothing to test for the case {printable(pattern)}: {why}"
        for name in (*options.rules, *options.required):
            if why := self._why_untested(name):
                yield f"{name} is required, but {why}"
        if undecided := sum(outcome.undecided for outcome in outcomes):
            yield (
                f"no verdict on {undecided} of the scenarios: no permitted readings were found to "
                "explain them, and too many were left to try. State the engine's readings, in "
                "hello or with --reading; `itayose probe` prints them"
            )
        if self.unjudged.total() > MAX_UNJUDGED_FOR_ONE_JUDGED * checked:
            yield (
                f"too little to test: {checked:,} replies could be judged and "
                f"{self.unjudged.total():,} could not ({self.unjudged.most_common(1)[0][0]})"
            )

    @property
    def _is_whole(self) -> bool:
        """A shard is held only to what the engine declares. Merging its report checks the rest."""
        return self.options.shard[1] == 1

    def _why_no_orders(self, rulebook: str) -> str | None:
        """Its auctions alone do not test a rulebook, nor do resets and clock steps."""
        if rulebook not in self.rules:
            return "nothing tested it"
        if RULEBOOKS[rulebook].venue is None:
            return None
        ran = [o for o in self.outcomes if o.rulebook == rulebook and not o.skipped]
        fuzzed = [o for o in ran if o.is_a_stream_of(_main_campaign(rulebook).id)]
        if any(outcome.orders for outcome in fuzzed or ran):
            return None
        limits = self.hello and self.hello.limits
        within = f" within the engine's limits ({limits})" if limits else ""
        return f"no order was {'fuzzed' if fuzzed else 'judged'} under it{within}"

    def _why_untested(self, name: str) -> str | None:
        offered = self.hello.rulebooks if self.hello else ()
        if name in RULEBOOKS:
            if name not in offered:
                return "the engine does not declare it"
            if missing := self._lacking_for(name):
                return f"the engine does not declare {', '.join(missing)}"
            return self._why_no_orders(name) if self._is_whole else None
        if name in EVERY_FEATURE:
            implied = name == "limit-auction" and "auction" in self._declared
            if lacking([name], self._declared) and not implied:
                return "the engine does not declare it"
            return "nothing used it" if self._is_whole and name in self.unused_features else None
        selected = self.options.rulebooks or offered
        homes = [
            rulebook
            for rulebook in LEDGER[name].rulebooks
            if rulebook in offered and rulebook in selected
        ]
        if not homes:
            return "no rulebook in this run has it"
        results = [r for home in homes for r in self.rules.get(home, ()) if r.id == name]
        statuses = {result.status for result in results}
        if "passed" in statuses and "known" not in statuses:
            return None
        if reasons := [why for status, why in WHY_NOT_PASSED.items() if status in statuses]:
            return reasons[0]
        if missing := min(
            (lacking(needs_of(name, home), self._declared) for home in homes), key=len
        ):
            return f"the engine does not declare {', '.join(missing)}"
        why = results[0].why_untested if results else "nothing was sent"
        return f"it went untested ({why})" if self._is_whole else None


def _main_campaign(rulebook: str) -> Campaign:
    """The one that sends orders, or for a rulebook that has only an auction, that one."""
    return next(campaign for campaign in CAMPAIGNS if campaign.rulebook == rulebook)


def _all_skipped(outcomes: list[Outcome]) -> str | None:
    return (
        outcomes[-1].skipped if outcomes and all(outcome.skipped for outcome in outcomes) else None
    )
