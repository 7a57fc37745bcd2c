"""`python -m itayose.properties.authoring.corpus [RULEBOOK...]`: search, and store the best."""

from concurrent.futures import ProcessPoolExecutor
from itertools import repeat

import click

from itayose.oracle.prices import own_arithmetic
from itayose.properties.scenarios import CAMPAIGNS, Campaign, store

from .distilling import distilled
from .feedback import watching_tables
from .search import Search

SEARCHED, KEPT = 60_000, 6_000
"""In requests. The rulebooks that most engines declare get more."""
MORE = {"tse-2025": (250_000, 9_000), "ose-2026": (250_000, 9_000), "price-time": (120_000, 4_000)}
TELL_EVERY = 20_000
WITH_ORDERS = {campaign.rulebook: campaign for campaign in CAMPAIGNS if campaign.kind != "auction"}


def renew(campaign: Campaign, requests: int | None) -> None:
    rulebook, search, told = campaign.rulebook, Search(campaign), 0
    budget, size = MORE.get(rulebook, (SEARCHED, KEPT))
    budget = requests or budget
    with own_arithmetic(), watching_tables():
        for spent in search.run(budget):
            if spent // TELL_EVERY > told:
                told = spent // TELL_EVERY
                print(
                    f"{rulebook}: {spent:,} of {budget:,}; {len(search.numbers):,} reached",
                    flush=True,
                )
        store(rulebook, distilled(search, rulebook, size))


@click.command(context_settings={"help_option_names": ["-h", "--help"]})
@click.argument("names", nargs=-1, type=click.Choice(list(WITH_ORDERS)), metavar="[RULEBOOK]...")
@click.option("--requests", type=click.IntRange(1), help="How many to try for each rulebook.")
def main(names: tuple[str, ...], requests: int | None) -> None:
    """Search on from the vectors and each rulebook's corpus, and store the best scenarios."""
    longest_first = sorted(names or WITH_ORDERS, key=lambda id: MORE.get(id, (0, 0)), reverse=True)
    with ProcessPoolExecutor() as pool:
        list(pool.map(renew, (WITH_ORDERS[id] for id in longest_first), repeat(requests)))


if __name__ == "__main__":
    main()
