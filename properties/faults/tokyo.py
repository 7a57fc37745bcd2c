"""Misreadings of Tokyo's quotes, bands, timers, close and eras."""

from .patching import Fault


def fault(name: str, file: str, old: str, new: str, era: str = "2024", needs: int = 0) -> Fault:
    return Fault(name, f"tse-{era}", f"tse/{file}.py", old, new, needs)


TOKYO_FAULTS = [
    Fault(
        "round-restarts-each-trade",
        "tse-2024",
        "allocation.py",
        "(member[0].units_served, member[0].rank)",
        "member[0].rank",
    ),
    Fault(
        "table-bounds-inclusive", "tse-2024", "prices.py", "if price < bound)", "if price <= bound)"
    ),
    fault("renewal-interval-row-wrong", "tables", "700: 10, 1_000: 15,", "700: 10, 1_000: 20,"),
    fault(
        "pinned-days-are-never-reset",
        "widening",
        "side] if side else []",
        "side] if side else stock.pinned",
    ),
    fault("tick-table-row-wrong", "tables", "5_000: 5, 30_000: 10", "5_000: 1, 30_000: 10"),
    fault(
        "limit-price-itself-rejected",
        "orders",
        "if amended.price not in stock.limits:",
        "if amended.price not in stock.limits or amended.price == stock.limits.low:",
    ),
    fault("renewal-every-five-minutes", "stock", "timedelta(minutes=3)", "timedelta(minutes=5)"),
    fault(
        "renewal-a-second-late",
        "display",
        "renewal_time(stock, side, price)",
        "renewal_time(stock, side, price) + (side == 'sell') * RENEWAL_TIME / 180",
    ),
    fault(
        "quote-trades-without-waiting",
        "quotes",
        "    if quote and stock.presses_past(quote.side, quote.price):\n        return False\n",
        "",
    ),
    fault("quote-passes-its-order", "quotes", "        return best\n", ""),
    fault(
        "quote-needs-a-crossed-book",
        "zaraba",
        "elif stock.presses_past(order.side, allowed.edge(order.side)):",
        "elif stopped_at is not None:",
    ),
    fault(
        "interval-from-base-price",
        "bands",
        "width = count * interval(stock, price)",
        "width = count * interval(stock, stock.base if count == 1 else price)",
    ),
    fault("sequential-ignores-the-minute", "bands", "return band.within(minute)", "return band"),
    fault(
        "sequential-bound-three-intervals",
        "bands",
        "intervals_around(stock, before_order, 2)",
        "intervals_around(stock, before_order, 3)",
    ),
    fault(
        "sequential-quote-lasts-three-minutes",
        "display",
        "return stock.tape.now + SEQUENTIAL_TIME",
        "return stock.tape.now + RENEWAL_TIME",
    ),
    fault(
        "sequential-base-cleared-after-2019",
        "eras",
        "base_outlives_itayose=True",
        "base_outlives_itayose=False",
        "2019",
        needs=9,
    ),
    fault(
        "sequential-base-kept-before-2019",
        "eras",
        "base_outlives_itayose=False",
        "base_outlives_itayose=True",
        "pre2019",
        needs=9,
    ),
    fault(
        "no-freeze-before-2019",
        "eras",
        "quote_freeze=timedelta(minutes=3)",
        "quote_freeze=None",
        "pre2019",
    ),
    fault("closing-range-one-interval", "eras", "closing_intervals=2", "closing_intervals=1"),
    fault(
        "morning-close-two-intervals", "close", "closing_range(stock, 1)", "closing_range(stock, 2)"
    ),
    fault(
        "special-execution-before-2024",
        "eras",
        "special_execution=False",
        "special_execution=True",
        "2019",
    ),
    fault(
        "special-execution-by-price",
        "close",
        "key=lambda order: order.arrival",
        "key=lambda order: 0",
    ),
    fault("stop-allocation-market-orders-first", "close", " | {side: [orders]}", ""),
    fault(
        "pre-closing-orders-by-time",
        "close",
        "    stock.gathering = turn\n",
        "    stock.gathering = turn\n    if simultaneous:\n"
        "        stock.add = stock.book.add\n"
        "        stock.book.add = lambda o: (setattr(o, 'turn', o.arrival), stock.add(o))\n",
    ),
    fault(
        "afternoon-keeps-morning-priority",
        "stock",
        "            order.turn, order.seat = self.gathering, None\n",
        "            if self.halted:\n"
        "                order.turn, order.seat = self.gathering, None\n",
    ),
    fault(
        "on-open-orders-outlive-the-open",
        "itayose",
        '    stock.lapse_waiting(stock.with_condition("on-open"), "tse.on-open")\n',
        "",
    ),
    fault(
        "funari-stays-a-limit-order",
        "close",
        "            order.price = None\n",
        "            pass\n",
    ),
    fault(
        "next-base-ignores-quote",
        "day",
        "        return stock.quote.price\n",
        "        return stock.last_or_base\n",
    ),
    fault("dividend-added", "day", "stock.base - dividend", "stock.base + dividend"),
    fault("widening-twofold-in-2024", "eras", "days=2, factor=4", "days=2, factor=2"),
    fault("halt-lasts-thirty-minutes", "day", "timedelta(minutes=15)", "timedelta(minutes=30)"),
    fault("listing-capped-at-twice", "bands", '"2.3"', '"2"'),
    fault("board-has-eleven-rows", "board", "DEPTH = 10", "DEPTH = 11", needs=11),
]
