"""The kinds of theorem."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from itayose.properties.proofs.models import steps
from itayose.properties.proofs.models.auctions import Auction
from itayose.properties.proofs.theorems import claims, searches


@dataclass(frozen=True)
class Theorem:
    id: str
    statement: str
    rules: tuple[str, ...]

    @property
    def rulebooks(self) -> list[str]:
        raise NotImplementedError


@dataclass(frozen=True)
class OfAuctions(Theorem):
    auctions: tuple[type[Auction], ...]

    @property
    def rulebooks(self) -> list[str]:
        return [rulebook for auction in self.auctions for rulebook in auction.rulebooks]


@dataclass(frozen=True)
class Law(OfAuctions):
    """True of every book under each of `auctions`, and false of some book under `wrong`."""

    claim: Callable[[Any], claims.Claim]
    wrong: type[Auction]


@dataclass(frozen=True)
class Example(OfAuctions):
    """True of some book under each of `auctions`."""

    search: Callable[[Any], searches.Search]
    is_limited: bool = False


@dataclass(frozen=True)
class Lemma(Theorem):
    """True of every step of `model`."""

    model: type[steps.Model]
    claim: Callable[[Any], claims.Claim]
    scope: str = "books of any size, with any quantities and prices"
    is_bounded: bool = False

    @property
    def rulebooks(self) -> list[str]:
        return list(self.model.rulebooks)
