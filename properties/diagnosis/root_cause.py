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
from itayose.oracle.messages import Request
from itayose.oracle.ose.contract import Contract
from itayose.oracle.prices import SIDES
from itayose.oracle.tse.stock import Stock
from itayose.properties.judging import BREAKDOWNS, ORDER_STATE, Trial

from . import experiments
from .broken_rule import actual_reply, parting_in, rules_to_blame
from .experiments import Experiment, at_the_limit
from .parting import Parting
from .reruns import Reruns
from .simpler_cases import FEW, Requests, plainer_numbers, plainer_requests
from .suspects import depth_of

MOST_ROUNDS = 3
# What can move a limit. Of those that a case shows, the first is the most particular.
MOVE_ONE_LIMIT = ("tse.limit-removed", "tse.listing-first-price")
MOVE_THE_BASE = ("tse.listing-first-price", "tse.ex-rights", "tse.ex-dividend", "tse.next-base")
MOVE_OSAKA_LIMITS = ("ose.holiday-trading", "ose.settlement-base", "ose.trading-day")


def root_cause(reruns: Reruns, trial: Trial) -> Trial:
    requests = trial.failing_requests
    is_an_error = trial.aspect == "malformed" and trial.transcript.breakdown is None
    if trial.aspect in (*BREAKDOWNS, ORDER_STATE) and not is_an_error:
        return trial
    if (
        len(requests) > 2 * FEW
        or requests[-1]["op"] == "reset"
        or sum("rulebook" in each for each in requests) > 1
    ):
        return trial
    trial = _at_its_first_difference(reruns, trial)
    for _ in range(MOST_ROUNDS):
        simpler = _by_experiment(reruns, trial)
        if simpler.cause:
            return simpler
        if simpler.failing_requests == trial.failing_requests:
            if simpler.aspect == "malformed" or not (plainer := _plainer(reruns, simpler)):
                return simpler
            simpler = plainer
        trial = simpler
    return trial


def _at_its_first_difference(reruns: Reruns, trial: Trial) -> Trial:
    """One step of the clock can go wrong several times over, each following from the first."""
    parting, (*earlier, last) = parting_in(trial), trial.failing_requests
    if last["op"] == "clock" and (time := parting.after.clock.now.isoformat()) != last["time"]:
        if failed := _fails(reruns, [*earlier, last | {"time": time}]):
            return _shrunk(reruns, failed)
    return trial


def _fails(reruns: Reruns, requests: Requests, aspects: tuple[str, ...] = ()) -> Trial | None:
    """By itself, under every reading that is permitted."""
    trial = reruns.trial(requests)
    if not trial.failed or trial.aspect in BREAKDOWNS or (aspects and trial.aspect not in aspects):
        return None
    afresh = reruns.judge.judge_afresh(trial.up_to_the_failure, most_tries=60)
    return trial if afresh.failed and afresh.judgement.conclusive else None


def _planned(trial: Trial, parting: Parting) -> Iterator[Iterator[Experiment]]:
    requests = trial.failing_requests
    if trial.aspect == "phase":
        return  # No price moves a bell, so a wrong table would be another fault.
    actual = actual_reply(trial)
    yield experiments.of_the_tables(requests, parting, actual)
    if trial.aspect not in ("acceptance", "malformed"):
        of_the_auction = experiments.of_the_auction(requests, parting)
        # Who fills changes no price, so a wrong share would be another fault.
        may_be_shares = trial.aspect == "allocation" or (
            trial.aspect != "price" and requests[-1]["op"] != "auction"
        )
        yield chain(
            experiments.of_plain_matching(requests, parting),
            (each for each in of_the_auction if may_be_shares or each.rule is None),
            experiments.of_the_bands(requests, parting, actual),
        )


def _by_experiment(reruns: Reruns, trial: Trial) -> Trial:
    """The same trial, with the rules that are cleared, if none fails."""
    parting, cleared, tried = parting_in(trial), set[str](), []
    for stage, planned in enumerate(_planned(trial, parting)):
        # A figure from a wrong reply may be no base price at all.
        with suppress(BadRequest):
            for experiment in planned:
                if experiment.requests in tried or not reruns.may_send(experiment.requests):
                    continue
                tried.append(experiment.requests)
                if failed := _fails(reruns, experiment.requests, experiment.aspects):
                    cause = experiment.rule if experiment.isolates else None
                    return replace(_shrunk(reruns, failed), cause=cause, cleared=frozenset(cleared))
                decision = parting.answer.decision
                of_the_price = [each.rule for each in decision.steps] if decision else []
                cleared.update([experiment.rule] if experiment.rule else of_the_price)
        if stage == 0 and (failed := _limits_as_they_stand(reruns, trial, parting)):
            return failed
    return replace(trial, cleared=frozenset(cleared))


def _shrunk(reruns: Reruns, trial: Trial) -> Trial:
    small = reruns.shrink(trial)
    return small if _fails(reruns, small.failing_requests) else trial


def _limits_as_they_stand(reruns: Reruns, trial: Trial, parting: Parting) -> Trial | None:
    """The table is right. If both limits are wrong the base price is, and if one, its widening."""
    market = parting.market
    if not isinstance(market, Stock | Contract) or market.phase == "closed":
        return None
    cases = ([*parting.lead_up, *at_the_limit(market, side)] for side in SIDES)
    wrong = [
        failed
        for case in filter(reruns.may_send, cases)
        if (failed := _fails(reruns, case, ("acceptance",)))
        and failed.mismatch.index >= len(parting.lead_up)
    ]
    if not wrong:
        return None
    small = _shrunk(reruns, wrong[0])
    shown, market = {*small.script.fired()}, parting_in(small).market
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


def _has_been_at_a_limit(trial: Trial) -> bool:
    oracle = Oracle(trial.script.oracle.readings.chosen)
    for request in trial.failing_requests:
        oracle.answer(request)
        if any(stock.today.pinned or stock.today.widened for stock in oracle.markets.values()):
            return True
    return "tse.quote-stops-at-limit" in trial.script.fired()


def _plainer(reruns: Reruns, trial: Trial) -> Trial | None:
    """Shrinking keeps to one kind of difference. A plainer case may fail in another way."""
    requests, depth = trial.failing_requests, depth_of(rules_to_blame(trial)[0])
    symbol = parting_in(trial).symbol
    look: list[Request] = (
        [{"op": "book", "symbol": symbol}] if symbol and "book" in reruns.bounds.features else []
    )
    for candidate in chain(plainer_numbers(requests), plainer_requests(requests)):
        if candidate != requests and reruns.may_send(case := candidate + look):
            failed = _fails(reruns, case)
            if failed and depth_of(rules_to_blame(failed)[0]) < depth:
                return _shrunk(reruns, failed)
    return None
