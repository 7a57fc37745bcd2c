"""The table of actions, and how one scenario chooses among them."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any, NamedTuple

from itayose.protocol.features import lacking
from itayose.vectors.rules import LEDGER

from .base import Generator
from .continuous import ContinuousGenerator as Plain
from .osaka.day import OsakaGenerator as Osaka
from .osaka.strategies import trade_strategies
from .refusals import misbehave
from .tokyo import member_functions as members
from .tokyo.day import TokyoGenerator as Tokyo
from .trading_day import DayGenerator as Day

SHARE_DWELLING, SHARE_LEFT_ON = 0.75, 0.6
SHORT = "short-sale tse.short-kind"


class Action(NamedTuple):
    move: Callable[[Any], object]
    weight: float
    """In a scenario that does not dwell on it."""
    needs: str = ""
    """Features, or rules that the rulebook must have. With `|` between them, any one will do."""
    setting: str = ""
    """What a scenario that dwells on it needs of its instruments and its days."""
    dwelt_on: float = 1
    """Its share of those scenarios."""


# fmt: off
ACTIONS: dict[type, list[Action]] = {
    Generator: [
        Action(Generator.place, 8, dwelt_on=0),
        Action(Generator.place_any_kind, 3),
        Action(Generator.take, 4),
        Action(Generator.join_queue, 3),
        Action(Generator.cancel, 3, "cancel"),
        Action(Generator.amend, 4, "amend"),
        Action(Generator.amend_to_best, 2, "amend"),
        Action(Generator.query, 1.5, "book|depth", dwelt_on=0),
        Action(misbehave, 1.5, "tick-validation|lot-validation|id-validation"),
    ],
    Plain: [
        Action(Plain.ask_too_much, 1.5, "fok"),
        Action(Plain.single_out, 1, "self-trade", "accounts", 3),
        Action(Plain.ladder, 0.3, dwelt_on=2),
        Action(Plain.stop, 1.5, "core-stop", "stops", 3),
    ],
    Day: [
        Action(Day.pass_time, 2),
        Action(Day.reach_timer, 5),
        Action(Day.reach_bell, 1.2),
        Action(Day.try_last_seconds, 0.8),
        Action(Day.walk_the_bells, 0, setting="bells", dwelt_on=0.5),
        Action(Day.pair, 2, dwelt_on=0),
        Action(Day.try_limits, 0.2, dwelt_on=0),
        Action(Day.straddle, 0.4),
        Action(Day.survey, 0, "multi-symbol", "survey", 2),
    ],
    Tokyo: [
        Action(Tokyo.crowd, 1.5),
        Action(Tokyo.crowd_the_open, 0.3),
        Action(Tokyo.stairs, 1.5, dwelt_on=2),
        Action(Tokyo.press, 2, dwelt_on=2),
        Action(Tokyo.answer_quote, 4, dwelt_on=0),
        Action(Tokyo.press_into_close, 0.5),
        Action(Tokyo.crowd_the_close, 0.3),
        Action(Tokyo.cross_at_close, 0.3, "on-close"),
        Action(Tokyo.amend_kind, 2, "amend amend-type"),
        Action(Tokyo.next_day, 0.4, "multi-day", "ex-date", 2),
        Action(Tokyo.pin_days, 0, "multi-day limit-widening", "pinned-days", 2),
        Action(Tokyo.press_a_listing, 0, "new-listing", "listing"),
        Action(Tokyo.halt, 0.5, "halt", dwelt_on=2),
        Action(Tokyo.board, 2.5, "board"),
        Action(Tokyo.indicative_board, 0.3, "board", dwelt_on=0),
        Action(Tokyo.deep_board, 0.1, "board", dwelt_on=0),
        Action(Tokyo.send_fok, 0.05, "fok validation", dwelt_on=0),
        Action(Tokyo.single_out, 1, "self-trade|mass-cancel tse.mass-cancel", "accounts"),
        Action(members.sell_short, 1, SHORT, "short-sales"),
        Action(members.short_after_ticks, 0.3, SHORT, "short-sales"),
        Action(members.fall_to_trigger, 0.1, SHORT, "short-sales"),
        Action(members.short_into_close, 0.1, f"{SHORT} on-close", "short-sales", 0.5),
        Action(members.meet_own_orders, 0.4, "self-trade tse.self-trade-exempt", "accounts"),
        Action(members.mass_cancel, 0.3, "mass-cancel tse.mass-cancel", "accounts"),
        Action(members.wait_for_the_close, 0, "mass-cancel tse.mass-cancel", "accounts", 0.3),
    ],
    Osaka: [
        Action(Osaka.ask_too_much, 0.7, "fok", dwelt_on=0),
        Action(Osaka.single_out, 0, "ose-self-trade ose.self-trade", "accounts"),
        Action(Osaka.quote, 1.5),
        Action(Osaka.cross_band, 2, dwelt_on=2),
        Action(Osaka.cross_at_bell, 0.5, dwelt_on=2),
        Action(Osaka.go_to_limit, 0.6, setting="breaker", dwelt_on=4),
        Action(Osaka.touch_limit, 1.5, dwelt_on=0),
        Action(Osaka.settle, 0.15, "multi-day", "settlement", 2),
        Action(Osaka.next_session, 0.4, setting="holiday", dwelt_on=2),
        Action(Osaka.stop, 2, "stop ose.stop", dwelt_on=2),
        Action(Osaka.chain_of_stops, 0.3, "stop ose.stop"),
        Action(Osaka.market_to_limit, 1, "market-to-limit ose.market-to-limit"),
        Action(Osaka.dated_order, 1, "gtd|gtc"),
        Action(Osaka.amend_validity, 0.7, "amend amend-validity"),
        Action(Osaka.amend_to_market, 0.2, "amend amend-type market", dwelt_on=0),
        Action(Osaka.amend_market_order, 0.3, "amend market ioc", dwelt_on=0),
        Action(Osaka.send_a_foreign_kind, 0.1, "validation", dwelt_on=0),
        Action(Osaka.jnet, 0.5, "j-net", dwelt_on=2),
        Action(trade_strategies, 0, "multi-symbol strategy", "spreads", 3),
    ],
}
# fmt: on


@cache
def _open_to(kind: type, rulebook: str, features: frozenset[str]) -> list[Action]:
    def has(name: str) -> bool:
        return rulebook in LEDGER[name].rulebooks if "." in name else not lacking([name], features)

    rows = (row for owner, rows in ACTIONS.items() if issubclass(kind, owner) for row in rows)
    return [row for row in rows if all(any(map(has, n.split("|"))) for n in row.needs.split())]


class Swarm:
    """One scenario's actions: some are left out, and it may dwell on one or two."""

    def __init__(self, gen: Generator[Any]) -> None:
        self._gen, self._favourites = gen, list[Action]()
        kind: type = type(gen)
        self._actions = _open_to(kind, gen.scenario.rulebook, frozenset(gen.features))
        usable = [a for a in self._actions if a.setting != "survey" or gen.rng.wants_batches]
        if not gen.edge and gen.chance(SHARE_DWELLING):
            for _ in range(gen.between(1, 2)):
                self._favourites.append(gen.rng.weighted(usable, [a.dwelt_on for a in usable]))
            gen.settings = [action.setting for action in self._favourites if action.setting]

    def play(self, length: int) -> None:
        gen, favourites = self._gen, self._favourites
        weights = {
            a: a.weight for a in self._actions if a.weight and not gen.chance(1 - SHARE_LEFT_ON)
        }
        weights = weights or {self._actions[0]: 1}
        whole = sum(weights.values())
        for action in (each for each in favourites if each.weight):
            weights[action] = whole * gen.pick((0.15, 0.4, 0.8))
        end = len(gen.scenario.requests) + length

        def make(action: Action) -> bool:
            if action in favourites:
                gen.attempt(gen.before_a_favourite)
            gen.attempt(partial(action.move, gen))
            return len(gen.scenario.requests) < end

        if length and all(make(action) for action in favourites if action.setting):
            gen.rng.repeat(weights, length, make)
