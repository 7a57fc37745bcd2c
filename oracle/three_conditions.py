"""Tokyo's Itayose (TSE-GUIDE Q12), which Osaka also used before J-GATE (OSE-JGATE 2(2))."""

from .book import Book
from .ladder import Decision
from .price_rule import nearest_centre
from .prices import Band, Price, Ticks
from .readings import Readings


def three_conditions(
    book: Book, centre: Price, ticks: Ticks, limits: Band, readings: Readings
) -> Decision:
    """Decide an Itayose's price by the three conditions.

    The prices that pass form one interval. It ends at limit prices, so these will do as candidates.
    Condition 3, that one side fills whole at the price, needs no step: the volume at a price is
    the smaller side's total.
    """
    near = ticks.around(centre, max(centre, ticks.smallest))
    decision = Decision.begin(book, centre, [near.low, near.high])
    market_orders = max(decision.market_sell, decision.market_buy)
    decision.keep("itayose.one-side-fills", lambda level: level.volume > 0)
    decision.keep("itayose.market-orders-fill", lambda level: market_orders <= level.volume)
    decision.keep("itayose.better-orders-fill", lambda level: level.fills_better_orders)
    if decision.candidates:
        decision.take("itayose.nearest-centre", nearest_centre(decision, ticks, readings))
    return decision
