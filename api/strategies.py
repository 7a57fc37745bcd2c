"""Hypothesis strategies for the protocol's requests.

They make the same moves as the gate's fuzzer, each aimed at the oracle's state. Hypothesis draws
every choice, so it shrinks a failure by itself and replays it from its database.
"""

from collections.abc import Iterable, Mapping
from typing import Any

from hypothesis import assume
from hypothesis import strategies as st

from itayose.adapters.limits import Limits
from itayose.adapters.oracle_engine import check_readings
from itayose.oracle.fields import BadRequest
from itayose.oracle.prices import own_arithmetic
from itayose.properties.scenarios import CAMPAIGNS, Campaign, SendConstraints
from itayose.properties.scenarios.choices.hypothesis_source import HypothesisSource
from itayose.protocol.features import EVERY_FEATURE, FEATURES, interruptions_of, lacking

# `assert_conforms` is loaded now, or its first call would overrun Hypothesis's deadline.
from . import _checking  # noqa: F401
from ._arguments import as_value_errors, names

BY_DEFAULT = [feature for feature in FEATURES if feature != "integer-ids"]
"""Any engine can take ids such as o1 through `assert_conforms`, and they read better."""

__all__ = ["auctions", "scenarios"]


def scenarios(
    rulebook: str,
    *,
    features: Iterable[str] | None = None,
    limits: Mapping[str, Any] | None = None,
    readings: Mapping[str, str] | None = None,
) -> st.SearchStrategy[list[dict[str, Any]]]:
    """Lists of requests under one rulebook, each starting with a `reset`.

    The options are those of the engine's `hello`. By default `features` has all but `restart`
    and `durable`, which put restarts and kills in. It must hold
    `limit`, and for a venue `session`. Scenarios stay inside `limits`, and are steered as if the
    engine followed `readings`.
    """
    return _strategy(_campaign(rulebook, is_auction=False), features, limits, readings)


def auctions(
    rulebook: str,
    *,
    features: Iterable[str] | None = None,
    limits: Mapping[str, Any] | None = None,
) -> st.SearchStrategy[dict[str, Any]]:
    """Single `auction` requests. With `features={"limit-auction"}` they hold no market orders."""
    books = _strategy(_campaign(rulebook, is_auction=True), features, limits, None)
    return books.map(lambda requests: requests[0])


def _campaign(rulebook: str, is_auction: bool) -> Campaign:
    offered = {
        campaign.rulebook: campaign
        for campaign in CAMPAIGNS
        if (campaign.kind == "auction") == is_auction
    }
    if rulebook not in offered:
        what = "auctions" if is_auction else "scenarios"
        raise ValueError(f"there are {what} for {', '.join(offered)}; not for {rulebook!r}")
    return offered[rulebook]


def _strategy(
    campaign: Campaign,
    features: Iterable[str] | None,
    limits: Mapping[str, Any] | None,
    readings: Mapping[str, str] | None,
) -> st.SearchStrategy[list[dict[str, Any]]]:
    declared = frozenset(BY_DEFAULT if features is None else names(features, "features"))
    if unknown := sorted(declared.difference(EVERY_FEATURE)):
        raise ValueError(
            f"no feature is called {unknown[0]!r}; there are {', '.join(EVERY_FEATURE)}"
        )
    if missing := lacking(campaign.needs, declared):
        raise ValueError(f"under {campaign.rulebook}, features must hold {' and '.join(missing)}")
    try:
        constraints = SendConstraints(
            declared, Limits.read(limits or {}), interruptions=interruptions_of(declared)
        )
    except BadRequest as error:
        raise ValueError(f"in limits, {error}") from None
    with as_value_errors():
        steering = check_readings(readings or {})

    @st.composite
    def requests(draw: st.DrawFn) -> list[dict[str, Any]]:
        rng = HypothesisSource(draw)
        with own_arithmetic():
            scenario = campaign.scenario(rng.swarm(), rng, constraints, steering)
        assume(scenario.requests)
        return [dict(request) for request in scenario.requests]

    return requests()
