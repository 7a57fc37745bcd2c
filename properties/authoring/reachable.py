"""Listing the situations that can arise: aim at every conceivable one, and keep those reached.

Run as `python -m itayose.properties.authoring.reachable` after changing a rule or a move.
"""

from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from itertools import islice

from itayose.properties.scenarios import (
    CAMPAIGNS,
    REACHABLE,
    Campaign,
    SendConstraints,
    conceivable,
    needs_of,
)
from itayose.protocol.features import FEATURES
from itayose.protocol.jsontext import readable
from itayose.vectors.rules import LEDGER

STREAMS, SCENARIOS = 3, 900
LEAST_STREAMS = 2
"""One that is reached less often is a fluke, at which aiming is of no use."""


def reached_by(campaign: Campaign) -> list[str]:
    rulebook = campaign.rulebook
    rules = (rule for rule in LEDGER.values() if rulebook in rule.rulebooks)
    features = {"limit", "validation", *(feature for rule in rules for feature in rule.needs)}
    wanted = [
        situation
        for situation in conceivable(rulebook)
        if needs_of(situation, rulebook) <= features
    ]
    times: Counter[tuple[str, ...]] = Counter()
    for stream in range(STREAMS):
        scenarios = campaign.scenarios(
            f"reachable {stream}", SendConstraints(FEATURES), {}, situations=wanted
        )
        times.update(
            {
                situation
                for scenario in islice(scenarios, SCENARIOS)
                for situation in scenario.situations
            }
        )
    return [" ".join(situation) for situation in wanted if times[situation] >= LEAST_STREAMS]


if __name__ == "__main__":
    campaigns = [campaign for campaign in CAMPAIGNS if campaign.kind != "auction"]
    homes: dict[str, list[str]] = {}
    with ProcessPoolExecutor() as pool:
        for campaign, names in zip(campaigns, pool.map(reached_by, campaigns), strict=True):
            print(f"{campaign.rulebook}: {len(names)}", flush=True)
            for name in names:
                homes.setdefault(name, []).append(campaign.rulebook)
    REACHABLE.write_text(readable(dict(sorted(homes.items()))) + "\n", encoding="utf-8")
