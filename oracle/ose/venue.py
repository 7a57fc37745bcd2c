"""Osaka's rules, joined to the protocol."""

from .. import fields
from ..market import Clockwork, Context, Venue
from ..messages import Unchecked
from ..prices import SIDES
from . import day, jnet, orders, strategies
from .contract import Contract, Leg
from .instruments import list_instruments


def settle_op(contracts: dict[str, Contract], request: Unchecked, context: Context) -> None:
    day.settle(fields.named(request, "symbol", contracts), fields.positive(request, "price"))


def strategy_op(contracts: dict[str, Contract], request: Unchecked, context: Context) -> None:
    symbol, is_calendar = fields.string(request, "id"), "legs" not in request
    if is_calendar:
        near, far = (fields.named(request, key, contracts) for key in ("near", "far"))
        legs = strategies.calendar_legs(near, far)
    else:
        legs = tuple(
            Leg(fields.named(leg, "symbol", contracts), fields.one_of(leg, "side", SIDES))
            for leg in fields.objects(request, "legs")
        )
    tick = fields.optional_price(request, "tick")
    rule = context.trace.refusal("core.symbols", symbol in contracts)
    if rule := rule or strategies.refuse_legs(legs, is_calendar, context.trace):
        return context.trace.reject(symbol, rule)
    contracts[symbol] = strategies.new_strategy(symbol, legs, tick)
    context.trace.accept(symbol)


def jnet_op(contracts: dict[str, Contract], request: Unchecked, context: Context) -> None:
    """Take a J-NET trade of one leg, or a combination of several, whole or not at all."""
    id, legs = fields.string(request, "id"), fields.objects(request, "legs")
    if not legs:
        raise fields.BadRequest("'legs' must list one or more")
    named = [fields.named(leg, "symbol", contracts) for leg in legs]
    if len(set(named)) < len(named) or any(contract not in named[0].family for contract in named):
        context.trace.mark_uncompared()
    for leg, contract in zip(legs, named, strict=True):
        if rule := jnet.refuse(contract, fields.decimal(leg, "price"), fields.integer(leg, "qty")):
            return context.trace.reject(id, rule)
    context.trace.accept(id)


OSAKA = Venue(
    list_instruments,
    orders.refuse_order,
    orders.refuse_change,
    orders.enter,
    review=orders.review,
    clockwork=Clockwork(day.next_due, day.run_due, day.cite_waiting),
    ops={"settle": settle_op, "strategy": strategy_op, "jnet": jnet_op},
    note_needs=orders.note_needs,
    amends_validity=True,
)
