"""Mass cancel: an account's orders on one side, at a price or better (JPX-FAQ 16561)."""

from ..book import priority
from ..prices import Price, Side
from . import undefined
from .orders import on_withdrawal
from .quotes import review
from .stock import Stock


def mass_cancel(stock: Stock, id: str, account: str, side: Side, price: Price) -> None:
    named = [
        order
        for order in sorted(stock.live.values(), key=priority)
        if (order.stp_account, order.side) == (account, side) and order.accepts(price)
    ]
    undefined.check_mass_cancel(stock, price, named)
    stock.trace.cite("tse.mass-cancel")
    stock.trace.accept(id)
    for order in named:
        stock.lapse_waiting([order], "tse.mass-cancel")
        on_withdrawal(stock, order)
    if named:
        review(stock)
