"""Stop orders: they wait outside the book until a price is reached (OSE-NOTICE orders (1))."""

from . import undefined
from .book import Order
from .market import Market
from .open_points import osaka
from .prices import Price


def watched_price(market: Market, stop: Order) -> Price | None:
    if stop.trigger == "last":
        return market.last
    return market.book.best_price("buy" if stop.trigger == "bid" else "sell")


def is_refused_as_met(market: Market, order: Order) -> bool:
    is_met_now = order.is_triggered_at(watched_price(market, order))
    return is_met_now and market.readings[osaka.STOP_ALREADY_MET] == "rejected"


def take_triggered(market: Market, trade_prices: list[Price]) -> list[Order]:
    """Take the stop orders that are now met out of waiting, in the order in which they enter."""
    if not market.off_book_orders or (market.phase != "continuous" and not trade_prices):
        return []
    met = [
        stop for stop in market.off_book_orders if stop.is_triggered_at(watched_price(market, stop))
    ]
    by_a_trade = [stop for stop in met if trade_prices or stop.trigger != "last"]
    stops = osaka.STOP_ALREADY_MET.choose(
        market.readings, {"triggers": met, "next-trade": by_a_trade, "rejected": met}
    )
    market.off_book_orders = [stop for stop in market.off_book_orders if stop not in stops]
    undefined.check_triggering(market, stops, trade_prices)
    by_price = sorted(stops, key=lambda s: (s.stop_price or 0) * (1 if s.side == "buy" else -1))
    return osaka.STOP_SEQUENCE.choose(market.readings, {"entry": stops, "price": by_price})


def activate(market: Market, stop: Order) -> None:
    """Turn a triggered stop order into a new limit or market order."""
    stop.type = "market" if stop.price is None else "limit"
    stop.arrival = stop.turn = market.take_arrival_number()
