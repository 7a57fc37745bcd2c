"""From a shrunk failure to the most elementary rule that the engine can be shown to break.

A wrong tick or a wrong interval shows in quotes, closes and limits alike. So each thing that the
failure rested on is tried by itself. If that fails too, it is the better case, and names the rule.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain

from itayose.oracle.exchange import Oracle
from itayose.oracle.fields import BadRequest
from itayose.oracle.ose.contract import Contract
from itayose.oracle.prices import SIDES
from itayose.oracle.tse.stock import Stock
from itayose.properties.judging import ENGINE_FAILURES, ORDER_STATE, CheckedRun

from . import experiments
from .broken_rule import actual_reply, divergence_in
from .divergence import Divergence
from .experiments import Experiment, at_the_limit
from .reruns import Reruns
from .shrink_passes import FEW, Requests

# What can move a limit. Of those that a case shows, the first is the most particular.
MOVE_ONE_LIMIT = ("tse.limit-removed", "tse.listing-first-price")
MOVE_THE_BASE = ("tse.listing-first-price", "tse.ex-rights", "tse.ex-dividend", "tse.next-base")
MOVE_OSAKA_LIMITS = ("ose.holiday-trading", "ose.settlement-base", "ose.trading-day")


def root_cause(reruns: Reruns, checked: CheckedRun) -> CheckedRun:
    requests = checked.failing_requests
    is_an_error = checked.aspect == "malformed" and checked.transcript.engine_failure is None
    if checked.aspect in (*ENGINE_FAILURES, ORDER_STATE) and not is_an_error:
        return checked
    if (
        len(requests) > 2 * FEW
        or requests[-1]["op"] in ("reset", "terms")
        or sum("rulebook" in request for request in requests) > 1
    ):
        return checked
    return _by_experiment(reruns, _at_its_first_difference(reruns, checked))


def _at_its_first_difference(reruns: Reruns, checked: CheckedRun) -> CheckedRun:
    """One step of the clock can go wrong several times over, each following from the first."""
    divergence, (*earlier, last) = divergence_in(checked), checked.failing_requests
    if last["op"] == "clock" and (time := divergence.after.clock.now.isoformat()) != last["time"]:
        if failed := _fails(reruns, [*earlier, last | {"time": time}]):
            return _shrunk(reruns, failed)
    return checked


def _fails(reruns: Reruns, requests: Requests, aspects: tuple[str, ...] = ()) -> CheckedRun | None:
    """By itself, under every reading that is permitted."""
    checked = reruns.checked(requests)
    if (
        not checked.failed
        or checked.aspect in ENGINE_FAILURES
        or (aspects and checked.aspect not in aspects)
    ):
        return None
    afresh = reruns.judge.judge_afresh(checked.up_to_the_failure, most_tries=60)
    return checked if afresh.failed and afresh.judgement.conclusive else None


def _planned(checked: CheckedRun, divergence: Divergence) -> Iterator[Iterator[Experiment]]:
    requests = checked.failing_requests
    if checked.aspect == "phase":
        return  # No price moves a bell, so a wrong table would be another fault.
    actual = actual_reply(checked)
    yield experiments.of_the_tables(requests, divergence, actual)
    if checked.aspect not in ("acceptance", "malformed"):
        of_the_auction = experiments.of_the_auction(requests, divergence)
        # Who fills changes no price, so a wrong share would be another fault.
        may_be_shares = checked.aspect == "allocation" or (
            checked.aspect != "price" and requests[-1]["op"] != "auction"
        )
        yield chain(
            experiments.of_plain_matching(requests, divergence),
            (tried for tried in of_the_auction if may_be_shares or tried.rule is None),
            experiments.of_the_bands(requests, divergence),
        )


def _by_experiment(reruns: Reruns, checked: CheckedRun) -> CheckedRun:
    """The first experiment that fails, or else the same checked run."""
    divergence, tried = divergence_in(checked), []
    for stage, planned in enumerate(_planned(checked, divergence)):
        # A figure from a wrong reply may be no base price at all.
        with suppress(BadRequest):
            for experiment in planned:
                if experiment.requests in tried or not reruns.may_send(experiment.requests):
                    continue
                tried.append(experiment.requests)
                if failed := _fails(reruns, experiment.requests, experiment.aspects):
                    return replace(_shrunk(reruns, failed), cause=experiment.rule)
        if stage == 0 and (failed := _limits_as_they_stand(reruns, checked, divergence)):
            return failed
    return checked


def _shrunk(reruns: Reruns, checked: CheckedRun) -> CheckedRun:
    small = reruns.shrink(checked)
    return small if _fails(reruns, small.failing_requests) else checked


def _limits_as_they_stand(
    reruns: Reruns, checked: CheckedRun, divergence: Divergence
) -> CheckedRun | None:
    """The table is right. If both limits are wrong the base price is, and if one, its widening."""
    market = divergence.market
    if not isinstance(market, Stock | Contract) or market.phase == "closed":
        return None
    cases = ([*divergence.lead_up, *at_the_limit(market, side)] for side in SIDES)
    wrong = [
        failed
        for case in filter(reruns.may_send, cases)
        if (failed := _fails(reruns, case, ("acceptance",)))
        and failed.mismatch.index >= len(divergence.lead_up)
    ]
    if not wrong:
        return None
    small = _shrunk(reruns, wrong[0])
    shown, market = {*small.scenario.fired()}, divergence_in(small).market
    suspects: tuple[str, ...]
    if isinstance(market, Contract):
        suspects, otherwise = MOVE_OSAKA_LIMITS, "ose.limit-widening"
    elif market.today.listing:
        suspects, otherwise = (), "tse.listing-order-range"
    elif len(wrong) == 1 and "tse.next-base" in shown and _has_been_at_a_limit(small):
        is_etf = market.product == "etf"
        suspects, otherwise = MOVE_ONE_LIMIT, "tse.etf-widening" if is_etf else "tse.limit-widening"
    else:
        suspects = ("tse.limit-removed", *MOVE_THE_BASE)
        otherwise = "tse.announced-limits" if market.has_announced_limits else "tse.daily-limit"
    return replace(small, cause=next((rule for rule in suspects if rule in shown), otherwise))


def _has_been_at_a_limit(checked: CheckedRun) -> bool:
    oracle = Oracle(checked.scenario.oracle.readings.chosen)
    for request in checked.failing_requests:
        oracle.answer(request)
        if any(stock.today.pinned or stock.today.widened for stock in oracle.markets.values()):
            return True
    return "tse.quote-stops-at-limit" in checked.scenario.fired()
