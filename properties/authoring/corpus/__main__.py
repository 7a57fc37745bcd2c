"""`python -m itayose.properties.authoring.corpus [RULEBOOK...]`: search, and store the best."""

import sys
from concurrent.futures import ProcessPoolExecutor

from itayose.oracle.prices import own_arithmetic
from itayose.properties.scenarios import CAMPAIGNS, Campaign, store

from .distilling import distilled
from .feedback import watching_tables
from .search import Search

SEARCHED, KEPT = 60_000, 6_000
"""In requests. The rulebooks that most engines declare get more."""
MORE = {"tse-2025": (250_000, 9_000), "ose-2026": (250_000, 9_000), "price-time": (120_000, 4_000)}
TELL_EVERY = 20_000


def renew(campaign: Campaign) -> None:
    rulebook, search, told = campaign.rulebook, Search(campaign), 0
    budget, size = MORE.get(rulebook, (SEARCHED, KEPT))
    with own_arithmetic(), watching_tables():
        for spent in search.run(budget):
            if spent // TELL_EVERY > told:
                told = spent // TELL_EVERY
                print(
                    f"{rulebook}: {spent:,} of {budget:,}; {len(search.numbers):,} reached",
                    flush=True,
                )
        store(rulebook, distilled(search, rulebook, size))


def main(names: list[str]) -> None:
    known = {campaign.rulebook: campaign for campaign in CAMPAIGNS if campaign.kind != "auction"}
    if not known.keys() >= set(names):
        sys.exit(f"the rulebooks are {', '.join(known)}")
    longest_first = sorted(names or known, key=lambda name: MORE.get(name, (0, 0)), reverse=True)
    with ProcessPoolExecutor() as pool:
        list(pool.map(renew, (known[name] for name in longest_first)))


if __name__ == "__main__":
    main(sys.argv[1:])
