"""The `auction` op: one opening Itayose, with no state, no limits and no bands."""

from . import entry, fields
from .allocation import allocate, by_priority, volume_at
from .book import Book
from .fields import BadRequest
from .market import Context, Market
from .messages import Unchecked
from .ose.eras import Era as OsakaEra
from .prices import ANY_PRICE, SIDES, format_price
from .rulebooks import RULEBOOKS


def auction(request: Unchecked, context: Context) -> None:
    _, readings, trace = context
    rulebook = RULEBOOKS[readings.rulebook]
    if rulebook.era is None or rulebook.itayose is None:
        raise BadRequest(f"{rulebook.id} has no auction")
    instrument = fields.one_object(request, "instrument")
    market = Market(
        symbol="",
        lot=fields.count(instrument, "lot"),
        ticks=rulebook.era.ticks_of(instrument),
        context=context,
    )
    gather(market, fields.objects(request, "orders"), rulebook.simultaneous)
    trace.cite("itayose.simultaneous" if rulebook.simultaneous else "ose.time-priority")
    centre = fields.positive(instrument, "reference_price")
    market.note_base_price(centre)
    if isinstance(rulebook.era, OsakaEra) and rulebook.era.product_of(instrument).has_ceased:
        trace.require_feature("ceased-products")
    price = trace.record(rulebook.itayose(market.book, centre, market.ticks, ANY_PRICE, readings))
    if price is None:
        trace.answer.expect = {"price": None, "qty": 0, "fills": {}}
        return
    qty = volume_at(market, price)
    ranked = by_priority(market, price)
    sides = [allocate(market, ranked[side], qty, price) for side in SIDES]
    fills = {order.id: part for side in sides for order, part in side.fills.items()}
    trace.answer.expect = {"price": format_price(price), "qty": qty, "fills": fills}
    if pools := [pool for side in sides for pool in side.pools]:
        trace.answer.expect["pools"] = pools


def gather(market: Market, orders: list[Unchecked], simultaneous: bool) -> None:
    for message in orders:
        fields.one_of(message, "type", ("limit", "market"))
        fields.optional_price(message, "price")
        order = fields.order(message)
        is_repeated = order.id in market.live
        if rule := "core.unique-id" if is_repeated else entry.refuse_malformed(market, order):
            raise BadRequest(f"order {order.id!r:.60} breaks {rule}")
        order.arrival = market.take_arrival_number()
        order.turn = 0 if simultaneous else order.arrival
        market.live[order.id] = order
    market.book = Book.of(market.live.values())
    market.trace.answer.checks.clear()  # Its orders are valid by definition, not by any rule.
