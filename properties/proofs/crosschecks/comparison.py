"""Setting the solver's answer for one auction beside somebody else's."""

import json
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from decimal import Decimal

from itayose.oracle.messages import Reply, Request
from itayose.properties.proofs.crosschecks.filling import Share, share_of, shares
from itayose.properties.proofs.crosschecks.pricing import trades
from itayose.properties.proofs.models.auctions import AUCTION_OF, Auction
from itayose.properties.proofs.models.book import Book
from itayose.properties.proofs.models.steps import Fills, Rounds
from itayose.properties.proofs.solver import Undecided

Answering = Callable[[Request], Reply]


@dataclass
class Comparison:
    id: str
    scope: str
    about: str = "oracle"
    """Or `model`, where the model is set beside the documents and the oracle has no part."""
    auctions: int = 0
    """Or whatever else was compared."""
    skipped: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Rules:
    """The models that make up an auction."""

    auction: type[Auction]
    side: type[Fills] = Fills
    tier: type[Rounds] = Rounds


class Disagreement(Exception):
    pass


def compare(
    request: Request,
    reply: Reply,
    book: Book,
    price_at: Callable[[int], str],
    whose: str = "the oracle",
    rules: Rules | None = None,
) -> None:
    """Its price must be the only one that the rule allows, and its fills the solver's."""
    rulebook, lot = request["rulebook"], request["instrument"]["lot"]
    rules = rules or Rules(AUCTION_OF[rulebook])
    found = trades(rules.auction, book)
    allowed = [(Decimal(price_at(tick)), lots * lot) for tick, lots in found]
    given = (None if reply["price"] is None else Decimal(reply["price"]), reply["qty"])
    if allowed != ([] if given == (None, 0) else [given]):
        rule = " and ".join(f"{qty} at {price}" for price, qty in allowed) or "no trade"
        theirs = "no trade" if given == (None, 0) else f"{given[1]} at {given[0]}"
        raise Disagreement(f"the rule gives {rule}, {whose} {theirs}: {json.dumps(request)}")
    by_member = rulebook in Rounds.rulebooks
    due = shares(book, found[0].qty, by_member, rules.side, rules.tier) if found else {}
    filled: Counter[Share] = Counter()
    for index, order in enumerate(request["orders"]):
        filled[share_of(book, index, by_member)] += reply["fills"].get(order["id"], 0)
    for share, qty in filled.items():
        if qty != due.get(share, 0) * lot:
            side, _, party = share
            who = request["orders"][party]["id"] if isinstance(party, int) else f"member {party}"
            raise Disagreement(
                f"the rule gives the {side} of {who} {due.get(share, 0) * lot}, {whose} {qty}: "
                + json.dumps(request)
            )


@contextmanager
def reporting(result: Comparison) -> Iterator[None]:
    """The first disagreement ends a comparison, and one that compared nothing has failed."""
    try:
        yield
    except (Disagreement, Undecided) as error:
        result.problems.append(str(error))
    if not result.auctions and not result.problems:
        result.problems.append("there was nothing to compare")
