"""Writes the solver-made vectors: a smallest book for every branch of every auction.

Run `python -m itayose.properties.proofs.solver_vectors.make_vectors FOLDER`.
"""

from collections.abc import Iterator
from pathlib import Path

import click
import z3

from itayose.oracle.messages import Reply
from itayose.oracle.timeline import caveat
from itayose.properties.proofs.crosschecks.filling import shares
from itayose.properties.proofs.crosschecks.messages import price_of, product_of, request_for
from itayose.properties.proofs.crosschecks.pricing import trades
from itayose.properties.proofs.models.auctions import AUCTIONS, Auction
from itayose.properties.proofs.models.book import Book
from itayose.properties.proofs.models.ladder import ShortLadder
from itayose.properties.proofs.solver import smallest
from itayose.properties.proofs.solver_vectors.branches import SEARCH_TICKS, Branch, branches
from itayose.properties.proofs.solver_vectors.cases import case_vectors
from itayose.vectors.vector import Step, Vector

CITATIONS = {
    "tse": "TSE-GUIDE Q12; TSE-REVISION annex board 3",
    "ose-pre2011": "OSE-JGATE 2(2), the old rule",
    "ose-2011": "OSE-JGATE 2(2)",
    "ose-2024": "JPX, trading methods; OSE-JGATE 2(2)",
}


def vector_id(rulebook: str, branch: str) -> str:
    return f"solver-{rulebook}-{branch}"


def vectors_for(auction: type[Auction]) -> Iterator[Vector]:
    ladder = ShortLadder(SEARCH_TICKS)
    rule = auction(ladder)
    tie_breaks = [
        # A book that trades away from its centre, or where no order rests, catches more engines.
        z3.If(rule.is_price(ladder.centre), 1, 0),
        z3.If(ladder.holds_limit_order(ladder.centre), 1, 0),
        # The rest leave just one book, so that the files do not depend on the solver's version.
        *reversed(ladder.quantities.values()),
        ladder.centre,
    ]
    for branch in branches(rule):
        if (model := smallest(ladder, branch.formula, tie_breaks)) is not None:
            book = ladder.book_in(model)
            yield from (_vector(auction, name, branch, book) for name in auction.rulebooks)


def _vector(auction: type[Auction], rulebook: str, branch: Branch, book: Book) -> Vector:
    request = request_for(rulebook, book)
    expect: Reply = {"price": None, "qty": 0, "fills": {}}
    if found := trades(auction, book):
        (trade,) = found
        lot = product_of(rulebook).lot
        # A side has at most one order at each price, so members play no part.
        filled = shares(book, trade.qty, by_member=False)
        fills = {f"o{int(index) + 1}": lots * lot for (_, _, index), lots in filled.items()}
        expect = {"price": price_of(rulebook, trade.tick), "qty": trade.qty * lot, "fills": fills}
    return Vector(
        id=vector_id(rulebook, branch.name),
        title=branch.description.capitalize(),
        origin="solver",
        citation=CITATIONS[auction.name],
        rulebook=rulebook,
        rules=branch.rules,
        features=("auction",),
        notes=f"{warning}." if (warning := caveat(rulebook)) else "",
        readings={"auction-candidates": "limit-prices"} if rulebook == "ose-2014" else {},
        steps=(Step(request, expect),),
    )


@click.command()
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
def main(folder: Path) -> None:
    """Write a smallest book for every branch of every auction into FOLDER."""
    folder.mkdir(parents=True, exist_ok=True)
    vectors = [vector for auction in AUCTIONS for vector in vectors_for(auction)]
    vectors += case_vectors()
    for vector in vectors:
        (folder / f"{vector.id}.json").write_text(vector.to_text(), encoding="utf-8")
    click.echo(f"Wrote {len(vectors)} vectors to {folder}")


if __name__ == "__main__":
    main()
