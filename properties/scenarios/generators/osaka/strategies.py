"""Moves for Osaka's calendar spreads and option strategies."""

from itayose.oracle.book import Order, total
from itayose.oracle.constants import NOT_KNOWN
from itayose.oracle.messages import Request
from itayose.oracle.ose.contract import Contract
from itayose.oracle.ose.strategies import listed_tick
from itayose.oracle.ose.undefined import net_base_price
from itayose.oracle.prices import OPPOSITE, SIDES, Price, format_price

from ..trading_day import DayGenerator

Day = DayGenerator[Contract]


def trade_strategies(gen: Day) -> None:
    """First of all, while the legs' books are empty and implied matching cannot arise."""
    markets = gen.scenario.oracle.markets
    is_first = len(gen.scenario.requests) == 1 and len(gen.symbols) > 1
    if not (is_first and all(market.product.has_known_spreads for market in gen.markets)):
        return
    first = markets[gen.symbols[0]]
    if first.era.spreads_trade_at_the_opening and first.product.kind != "option":
        gen.reach_phase(first, gen.pick(("pre-open", "pre-open", "continuous", "pre-close")))
    elif first.phase == "closed" or first.product.kind == "option" or gen.chance(0.5):
        gen.reach_phase(first, "continuous")
    elif gen.chance(0.4):
        gen.reach_phase(first, "pre-close")
    used = []
    for name in ("S", "T"):
        legs = gen.rng.sample(gen.symbols, gen.between(2, min(len(gen.symbols), 5)))
        is_calendar = (
            gen.chance(0.2 if first.product.kind == "option" else 0.8)
            or first.era.has_option_strategies is NOT_KNOWN
        )
        if gen.chance(0.05 if is_calendar else 0.35):
            legs.insert(gen.between(0, len(legs)), gen.pick(legs))
        legs = legs[:2] if is_calendar else legs
        if set(legs) not in used:
            used.append(set(legs))
            _define_strategy(gen, name, legs, is_calendar)
        if strategy := markets.get(name):
            _trade_strategy(gen, strategy)


def _define_strategy(gen: Day, name: str, legs: list[str], is_calendar: bool) -> None:
    request: Request = {"op": "strategy", "id": name}
    if is_calendar:
        request |= {"near": legs[0], "far": legs[1]}
    else:
        request["legs"] = [{"symbol": leg, "side": gen.pick(SIDES)} for leg in legs]
    first = gen.scenario.oracle.markets[legs[0]]
    tick = listed_tick(first)
    is_known = first.product.underlying == "jgb20" or "product-terms" in gen.features
    if not (tick and is_known):
        request["tick"] = format_price(tick or first.ticks.smallest)
    gen.send(request)


def _trade_strategy(gen: Day, strategy: Contract) -> None:
    tick = strategy.ticks.smallest
    centre = net_base_price(strategy) // tick * tick
    if strategy.phase != "continuous":
        gen.new(strategy, "buy", centre, 1)
        for _ in range(gen.between(3, 6) * bool(strategy.era.spreads_trade_at_the_opening)):
            price = centre + tick * gen.between(-3, 3)
            gen.new(strategy, gen.pick(SIDES), price, gen.between(1, 5))
        gen.reach_phase(strategy, "continuous")
    for _ in range(gen.between(2, 6)):
        price = centre + tick * gen.between(-2, 2)
        gen.new(strategy, gen.pick(SIDES), price, gen.some_qty(strategy))
        if (order := gen.some_order(strategy)) and gen.chance(0.4):
            _change_strategy_order(gen, strategy, order, price + tick * gen.between(-1, 1))
    gen.trade_at(strategy, centre)
    if strategy.product.implied:
        _empty_strategy(gen, strategy)


def _change_strategy_order(gen: Day, strategy: Contract, order: Order, price: Price) -> None:
    named: Request = {"op": "amend", "id": order.id, "symbol": strategy.symbol}
    changes: list[Request] = [
        {"price": format_price(price)},
        {"qty": order.qty + 1},
        {"op": "cancel"},
    ]
    request = named | gen.pick(changes)
    if request["op"] in gen.features:
        gen.send(request)


def _empty_strategy(gen: Day, strategy: Contract) -> None:
    for side in SIDES:
        if queue := strategy.book.queues[OPPOSITE[side]]:
            gen.new(strategy, side, queue[-1].price, total(queue))
