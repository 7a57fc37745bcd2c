"""Moves for Osaka's calendar spreads and option strategies."""

from itayose.oracle.book import Order, total
from itayose.oracle.messages import Request
from itayose.oracle.ose.contract import Contract
from itayose.oracle.ose.strategies import listed_tick
from itayose.oracle.ose.undefined import net_base_price
from itayose.oracle.prices import OPPOSITE, SIDES, Price, format_price

from .trading_day import SessionFlow

Day = SessionFlow[Contract]


def trade_strategies(flow: Day) -> None:
    """First of all, while the legs' books are empty and implied matching cannot arise."""
    markets = flow.script.oracle.markets
    first = markets[flow.symbols[0]]
    if first.era.spreads_trade_at_the_opening and first.product.kind != "option":
        flow.reach_phase(first, flow.pick(("pre-open", "pre-open", "continuous", "pre-close")))
    elif first.phase == "closed" or first.product.kind == "option" or flow.chance(0.5):
        flow.reach_phase(first, "continuous")
    elif flow.chance(0.4):
        flow.reach_phase(first, "pre-close")
    used = []
    for name in ("S", "T"):
        legs = flow.dice.sample(flow.symbols, flow.between(2, min(len(flow.symbols), 5)))
        is_calendar = (
            flow.chance(0.2 if first.product.kind == "option" else 0.8)
            or not first.era.has_option_strategies
        )
        if flow.chance(0.05 if is_calendar else 0.35):
            legs.insert(flow.between(0, len(legs)), flow.pick(legs))
        legs = legs[:2] if is_calendar else legs
        if set(legs) not in used:
            used.append(set(legs))
            _define_strategy(flow, name, legs, is_calendar)
        if strategy := markets.get(name):
            _trade_strategy(flow, strategy)


def _define_strategy(flow: Day, name: str, legs: list[str], is_calendar: bool) -> None:
    request: Request = {"op": "strategy", "id": name}
    if is_calendar:
        request |= {"near": legs[0], "far": legs[1]}
    else:
        request["legs"] = [{"symbol": leg, "side": flow.pick(SIDES)} for leg in legs]
    first = flow.script.oracle.markets[legs[0]]
    tick = listed_tick(first)
    is_known = first.product.underlying == "jgb20" or "product-terms" in flow.features
    if not (tick and is_known):
        request["tick"] = format_price(tick or first.ticks.smallest)
    flow.send(request)


def _trade_strategy(flow: Day, strategy: Contract) -> None:
    tick = strategy.ticks.smallest
    centre = net_base_price(strategy) // tick * tick
    if strategy.phase != "continuous":
        flow.new(strategy, "buy", centre, 1)
        for _ in range(flow.between(3, 6) * bool(strategy.era.spreads_trade_at_the_opening)):
            price = centre + tick * flow.between(-3, 3)
            flow.new(strategy, flow.pick(SIDES), price, flow.between(1, 5))
        flow.reach_phase(strategy, "continuous")
    for _ in range(flow.between(2, 6)):
        price = centre + tick * flow.between(-2, 2)
        flow.new(strategy, flow.pick(SIDES), price, flow.some_qty(strategy))
        if (order := flow.some_order(strategy)) and flow.chance(0.4):
            _change_strategy_order(flow, strategy, order, price + tick * flow.between(-1, 1))
    flow.trade_at(strategy, centre)
    if strategy.product.implied:
        _empty_strategy(flow, strategy)


def _change_strategy_order(flow: Day, strategy: Contract, order: Order, price: Price) -> None:
    named: Request = {"op": "amend", "id": order.id, "symbol": strategy.symbol}
    changes: list[Request] = [
        {"price": format_price(price)},
        {"qty": order.qty + 1},
        {"op": "cancel"},
    ]
    request = named | flow.pick(changes)
    if request["op"] in flow.features:
        flow.send(request)


def _empty_strategy(flow: Day, strategy: Contract) -> None:
    for side in SIDES:
        if queue := strategy.book.queues[OPPOSITE[side]]:
            flow.new(strategy, side, queue[-1].price, total(queue))
