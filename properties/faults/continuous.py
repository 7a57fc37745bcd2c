"""Faults of the continuous core: the kinds that real engines have shipped, and rarer forms."""

from .patching import Fault

TRADE = 'market.tape.trade("trade", market.symbol, price, qty, parties)'
FILLED = "    if resting.qty == 0:\n        queue.remove(resting)\n"
SIGNED = '-order.price if order.side == "buy" else order.price'
REST = "        market.book.add(order)"
CANCELLED = "    del market.live[id]\n"
ENOUGH = "    return available >= incoming.qty\n"
INCREASE = '        tape.cite("core.amend-increase")\n        return "loses"'
ARRIVES = "    market.live[order.id] = order\n"
BAD_QTY = "if order.qty <= 0 or order.qty % market.lot:"
ACCEPTS = "return self.price is None or not beyond(self.side, price, self.price)"


def fault(name: str, file: str, old: str, new: str, needs: int = 0) -> Fault:
    return Fault(name, "price-time", f"{file}.py", old, new, needs)


def trades_at(name: str, price: str) -> Fault:
    return fault(name, "continuous", TRADE, TRADE.replace("price,", f"{price},"))


def requeues_maker(name: str, when: str, needs: int = 0) -> Fault:
    move = "queue.remove(resting); resting.turn = market.next_arrival(); market.book.add(resting)"
    return fault(name, "continuous", FILLED, f"{FILLED}    elif {when}:\n        {move}\n", needs)


def drops_order(name: str, when: str, needs: int = 0) -> Fault:
    new = (
        "        queue = market.book.queues[order.side]\n"
        f"        if {when}:\n            return market.live.pop(order.id)\n{REST}"
    )
    return fault(name, "continuous", REST, new, needs)


def ranks_by(name: str, key: str) -> Fault:
    new = f"signed = {SIGNED}\n    return (True, {key})"
    return fault(name, "book", f"return (True, {SIGNED}, order.turn, order.arrival)", new)


CONTINUOUS_FAULTS = [
    trades_at("incoming-price", "incoming.price or price"),
    trades_at("incoming-price-sells-only", "incoming.side == 'sell' and incoming.price or price"),
    trades_at(
        "float-prices",
        "Price(repr(int(price / market.ticks.smallest) * float(market.ticks.smallest)))",
    ),
    trades_at("price-wraps-at-32-bits", "price % 2**32"),
    fault(
        "through-the-limit",
        "price_time",
        "        trade_with_best(market, order, price)\n",
        "        trade_with_best(market, order, price)\n"
        "        queue = market.book.queues['buy' if order.side == 'sell' else 'sell']\n"
        "        if order.qty and queue:\n"
        "            trade_with_best(market, order, queue[0].price)\n",
    ),
    fault(
        "equal-prices-do-not-cross-for-sells",
        "book",
        ACCEPTS,
        ACCEPTS + " and (self.side == 'buy' or price != self.price)",
    ),
    fault(
        "sweep-stops-after-five-orders",
        "price_time",
        "    while (price := price_to_trade_at(market, order)) is not None:",
        "    while (price := price_to_trade_at(market, order)) is not None"
        " and len(market.tape.answer.expect['events']) < 6:",
    ),
    ranks_by("time-beats-price", "order.turn, signed"),
    ranks_by("newest-first", "signed, -order.turn"),
    ranks_by("largest-first", "signed, -order.qty, order.turn"),
    ranks_by(
        "prices-sorted-as-text",
        "[ord(c) * (1 if signed > 0 else -1) for c in f'{order.price:.8f}'], order.turn",
    ),
    requeues_maker("partial-fill-loses-priority", "True"),
    requeues_maker("partial-fill-loses-priority-buys-only", "resting.side == 'buy'"),
    requeues_maker(
        "last-lot-loses-priority-after-ioc",
        "resting.qty == market.lot and incoming.condition == 'ioc'",
    ),
    requeues_maker(
        "partial-fill-loses-priority-in-deep-queue",
        "len(queue) > 16 and queue[16].price == resting.price",
        needs=18,
    ),
    fault(
        "cancel-scrambles-queue",
        "entry",
        "    market.take_out(order)\n" + CANCELLED,
        "    queue = market.book.queues[order.side]\n"
        "    level = [other for other in queue if other.price == order.price]\n"
        "    last = level[-1] if order in level else order\n"
        "    market.take_out(last)\n"
        "    if last is not order:\n"
        "        last.turn, last.arrival = order.turn, order.arrival\n"
        "        queue[queue.index(order)] = last\n" + CANCELLED,
    ),
    fault(
        "cancel-leaves-order",
        "entry",
        "    market.take_out(order)\n" + CANCELLED,
        "    queue = market.book.queues[order.side]\n"
        "    if len(queue) < 3 or order is not queue[-1]:\n"
        "        market.take_out(order)\n    " + CANCELLED,
    ),
    fault(
        "emptied-level-stays-best",
        "entry",
        CANCELLED,
        CANCELLED + "    if order.price and market.book.best_price(order.side) != order.price:\n"
        "        book, best = market.book, market.book.best_price\n"
        "        if not book.better_than(order.side, order.price):\n"
        "            book.best_price = lambda side: None if side == order.side else best(side)\n",
    ),
    fault(
        "cancel-of-filled-order-accepted",
        "entry",
        'return market.tape.reject(id, "core.cancel-dead")',
        "return market.tape.accept(id)",
    ),
    fault(
        "cancel-of-filled-order-crashes",
        "entry",
        'return market.tape.reject(id, "core.cancel-dead")',
        "raise KeyError(id)",
    ),
    fault("ioc-remainder-rests", "continuous", 'if order.condition == "ioc":', "if False:"),
    fault(
        "ioc-rests-after-partial-fill",
        "continuous",
        'if order.condition == "ioc":',
        "if order.condition == 'ioc' and len(market.tape.answer.expect['events']) < 2:",
    ),
    fault(
        "market-remainder-vanishes",
        "continuous",
        'market.lapse(order, "core.market")',
        "del market.live[order.id]",
    ),
    fault(
        "fok-sees-one-maker",
        "continuous",
        "        available += resting.qty\n",
        "        available += resting.qty\n        break\n",
    ),
    fault(
        "fok-sees-one-level",
        "continuous",
        "        available += resting.qty\n",
        "        if resting.price == market.book.best_price(resting.side):\n"
        "            available += resting.qty\n",
    ),
    fault(
        "fok-needs-more-than-enough",
        "continuous",
        ENOUGH,
        "    return available > incoming.qty or available == incoming.qty < 3 * market.lot\n",
    ),
    fault("fok-ignores-its-limit", "continuous", "not incoming.accepts(resting.price)", "False"),
    fault(
        "fok-fills-one-lot-short",
        "continuous",
        ENOUGH,
        "    return available > 0 and available + market.lot >= incoming.qty\n",
    ),
    fault("increase-keeps-priority", "entry", INCREASE, INCREASE.replace("loses", "keeps")),
    fault(
        "increase-by-one-lot-keeps-priority-sells-only",
        "entry",
        "if amended.qty > order.qty:",
        "if amended.qty > order.qty + (order.side == 'sell') * market.lot:",
    ),
    fault(
        "reprice-keeps-time",
        "entry",
        "        join_the_back(venue, market, amended)\n",
        "        if amended.price == order.price:\n"
        "            return join_the_back(venue, market, amended)\n"
        "        market.live[id] = amended\n        venue.enter(market, amended)\n",
    ),
    fault(
        "reduction-loses-priority-sells-only",
        "entry",
        '        tape.cite("core.amend-reduce")\n',
        "        if order.side == 'sell':\n            return 'loses'\n",
    ),
    fault(
        "amend-leaves-book-crossed",
        "entry",
        "        join_the_back(venue, market, amended)\n",
        "        amended.turn = market.next_arrival()\n"
        "        market.live[id] = amended\n        market.book.add(amended)\n",
    ),
    fault(
        "amend-forgets-fills",
        "entry",
        ARRIVES,
        ARRIVES + "    entered = vars(market).setdefault('entered', {})\n"
        "    if not order.traded:\n"
        "        entered[order.id] = order.price, order.qty\n"
        "    elif order.price != entered[order.id][0]:\n"
        "        order.qty = max(order.qty, entered[order.id][1])\n",
    ),
    fault("zero-quantity-accepted", "entry", BAD_QTY, BAD_QTY.replace("<=", "<")),
    fault("negative-quantity-accepted", "entry", BAD_QTY, BAD_QTY.replace("<=", "==")),
    fault("odd-lot-accepted", "entry", BAD_QTY, "if order.qty <= 0:"),
    fault("amend-skips-validation", "entry", "malformed(market, amended) or ", ""),
    fault(
        "duplicate-id-accepted-on-other-side",
        "entry",
        "if order.id in market.live:",
        "if order.id in market.live and market.live[order.id].side == order.side:",
    ),
    fault(
        "reused-id-rejected",
        "entry",
        "    if order.id in market.live:",
        "    seen = vars(market).setdefault('seen', set())\n"
        "    if order.id in seen or seen.add(order.id):",
    ),
    fault(
        "quantity-wraps-at-32-bits",
        "entry",
        ARRIVES,
        ARRIVES + "    order.qty = order.qty % 2**32 or 1\n",
    ),
    fault(
        "fok-total-overflows-31-bits",
        "continuous",
        "        available += resting.qty\n",
        "        available = (available + resting.qty + 2**31) % 2**32 - 2**31\n",
    ),
    drops_order("far-prices-dropped", "queue and abs(order.price - queue[0].price) > 2**16"),
    drops_order(
        "queue-holds-32-orders",
        "sum(other.price == order.price for other in queue[:200]) >= 32",
        needs=33,
    ),
    drops_order(
        "side-holds-128-levels", "len({other.price for other in queue[:200]}) >= 128", needs=129
    ),
    drops_order("book-holds-1024-orders", "len(market.live) > 1024", needs=1025),
    fault(
        "second-symbol-shares-first-tick",
        "price_time",
        'ticks = Ticks.of(fields.positive(instrument, "tick"))',
        'ticks = Ticks.of(fields.positive(instruments[0], "tick"))',
    ),
    fault(
        "second-symbol-misreported",
        "continuous",
        TRADE,
        TRADE.replace("market.symbol", "'X' if incoming.side == 'buy' else market.symbol"),
    ),
]
