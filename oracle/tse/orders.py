"""Which orders Tokyo takes, and where each goes (TSE-GUIDE Q3 to Q7, Q27, Q29)."""

from ..book import Order
from ..open_points import tokyo
from . import short_sales, undefined, zaraba
from .amendments import refuse_banned, refuse_new_condition, refuse_new_type, refuse_unpriced_funari
from .quotes import review, trade_at_once
from .stock import Stock
from .tables import STOCK_TICKS

CONDITIONS = (None, "ioc", "on-open", "on-close", "funari")


def refuse_order(stock: Stock, order: Order) -> str | None:
    is_known = order.type in ("limit", "market") and order.condition in CONDITIONS
    return (
        stock.trace.refusal("core.order-kind", not is_known)
        or refuse_unpriced_funari(stock, order)
        or refuse_out_of_hours(stock)
        or refuse_price(stock, order)
        or short_sales.refuse(stock, order, None)
        or refuse_banned(stock, order)
        or refuse_condition(stock, order)
    )


def refuse_change(stock: Stock, order: Order, amended: Order | None) -> str | None:
    rule = refuse_out_of_hours(stock)
    if rule or amended is None:
        return rule
    rule = refuse_new_type(stock, order, amended) or refuse_new_condition(stock, order, amended)
    rule = rule or refuse_price(stock, amended)
    undefined.check_amended_account(stock, amended)
    return rule or short_sales.refuse(stock, amended, order)


def refuse_out_of_hours(stock: Stock) -> str | None:
    undefined.check_closing_window(stock)
    return stock.trace.refusal("tse.hours", stock.phase == "closed")


def refuse_price(stock: Stock, order: Order) -> str | None:
    """Refuse a price beyond the daily limits (Q7), or a new listing's range (Q29)."""
    if order.price is None:
        return None
    if stock.tick_rule != "tse.tick" and not STOCK_TICKS.holds(order.price):
        stock.trace.cite(stock.tick_rule)
    rule, limits = (
        "tse.listing-order-range" if stock.today.listing else "tse.daily-limit",
        stock.limits,
    )
    if order.price in (limits.low, limits.high):
        stock.trace.cite(rule)
    return stock.trace.refusal(rule, order.price not in limits)


def refuse_condition(stock: Stock, order: Order) -> str | None:
    """Refuse a condition that comes too late to take effect, under the readings that do (Q5)."""
    readings = stock.readings
    if order.condition == "funari" and stock.schedule.last.phase == "pre-close":
        return "tse.funari" if readings[tokyo.LATE_FUNARI] == "rejected" else None
    if rule := check_void(stock, order):
        lapses = readings[tokyo.VOID_ORDER] in ("lapses", f"{order.condition}-lapses")
        return None if lapses else rule
    if order.condition == "ioc" and stock.today.trades_by_itayose:
        return "tse.ioc-void" if readings[tokyo.IOC_IN_ITAYOSE] == "rejected" else None
    return None


def check_void(stock: Stock, order: Order) -> str | None:
    """Check whether an order could ever take effect, and return the rule by which not (Q5)."""
    if order.condition == "ioc":
        return stock.trace.refusal("tse.ioc-void", stock.phase != "continuous")
    if order.condition == "on-open":
        return stock.trace.refusal("tse.on-open", stock.today.opened)
    return None


def enter(stock: Stock, order: Order) -> None:
    pre_closing = stock.schedule.last.phase == "pre-close"
    if rule := check_void(stock, order):
        stock.lapse(order, rule)
    elif order.condition == "on-close" and not pre_closing:
        stock.trace.cite("tse.on-close")
        stock.off_book_orders.append(order)
    elif order.condition == "ioc":
        enter_ioc(stock, order)
    else:
        if order.condition == "funari" and pre_closing:
            order.price = None
        place(stock, order)


def place(stock: Stock, order: Order) -> None:
    if stock.today.trades_by_itayose:
        add_to_book(stock, order)
        review(stock)
    else:
        before = zaraba.sweep(stock, order)
        if order.qty:
            zaraba.rest_and_quote(stock, order, before)


def add_to_book(stock: Stock, order: Order) -> None:
    if stock.today.simultaneous_batch is not None:
        stock.trace.cite("tse.pre-closing" if stock.phase == "pre-close" else "tse.orders-gather")
        order.turn = stock.today.simultaneous_batch
    stock.book.add(order)


def enter_ioc(stock: Stock, order: Order) -> None:
    """Trade what an IOC order can at once, and lapse the rest (Q5)."""
    if stock.today.trades_by_itayose and stock.readings[tokyo.IOC_IN_ITAYOSE] == "lapses":
        return stock.lapse(order, "core.ioc")
    if stock.today.trades_by_itayose:
        add_to_book(stock, order)
        if not trade_at_once(stock) and stock.readings[tokyo.IOC_QUOTE] == "yes":
            review(stock)
    else:
        before = zaraba.sweep(stock, order)
        if order.qty and stock.readings[tokyo.IOC_QUOTE] == "no":
            return stock.lapse(order, "core.ioc")
        if order.qty:
            zaraba.rest_and_quote(stock, order, before)
    if order.qty:
        stock.lapse_waiting([order], "core.ioc")
        review(stock)


def on_withdrawal(stock: Stock, order: Order) -> None:
    """Rank the members again after a cancel or a reduction, under the readings that do."""
    if order.slot is None:
        return
    queue = stock.book.queues[order.side]
    tier = [other for other in queue if (other.price, other.turn) == (order.price, order.turn)]
    dealt = any(other.slot and other.slot.units_served for other in (order, *tier))
    if len(tier) > 1 and tokyo.MEMBER_RANKING.choose(
        stock.readings, {"kept": False, "kept-once-dealt": not dealt, "remade": True}
    ):
        for other in tier:
            other.slot = None
