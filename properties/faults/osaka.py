"""Misreadings of Osaka's orders, bands, breakers and eras."""

from .patching import Fault


def fault(name: str, file: str, old: str, new: str, era: str = "2014", needs: int = 0) -> Fault:
    return Fault(name, f"ose-{era}", f"ose/{file}.py", old, new, needs)


OSAKA_FAULTS = [
    fault(
        "securities-option-tick-row-wrong",
        "tables",
        '1_000: "0.5", 3_000: 1,',
        '1_000: "0.5", 3_000: 5,',
    ),
    fault(
        "dcb-edge-excluded",
        "dcb",
        '"fixed": price in fixed,',
        '"fixed": price in fixed and price != fixed.high,',
    ),
    fault(
        "dcb-option-halt-thirty-seconds",
        "products",
        "timedelta(seconds=15)",
        "timedelta(seconds=30)",
    ),
    fault("dcb-does-not-repeat", "eras", "dcb_repeats=True", "dcb_repeats=False"),
    fault("dcb-repeats-in-2011", "eras", "dcb_repeats=False", "dcb_repeats=True", "2011"),
    fault(
        "dcb-reference-jumps-to-price",
        "dcb",
        "contract.band(dcb, contract.dcb_reference).nearest(price)",
        "price",
    ),
    fault("dcb-ignores-midpoint", "dcb", 'contract.product.dcb_reference != "midpoint"', "True"),
    fault("dcb-at-opening-in-2014", "eras", "dcb_at_opening=False", "dcb_at_opening=True"),
    fault(
        "closing-band-as-zaraba-in-2024",
        "auctions",
        "product.dcb_closing or product.dcb",
        "product.dcb",
        "2024",
    ),
    fault(
        "close-ignores-band", "auctions", "            price = None\n", "            pass\n", "2011"
    ),
    fault(
        "auction-centre-always-base",
        "auctions",
        "contract.last or contract.bases.base",
        "contract.bases.base",
    ),
    fault("fak-outlives-auction", "auctions", ' or o.condition == "ioc"', ""),
    fault("limit-rounded-outward", "contract", "self.ticks.inside(", "self.ticks.around("),
    fault("breaker-widens-both-sides", "breaker", 'contract.product.kind == "option" and ', ""),
    fault("breaker-spares-linked-contracts", "breaker", "in central.family:", "in [central]:"),
    fault("breaker-trips-near-close", "eras", "exempt_for=20 * MINUTE", "exempt_for=19 * MINUTE"),
    fault("breaker-any-trade-calms", "eras", "any_trade_calms=False", "any_trade_calms=True"),
    fault(
        "breaker-trade-halts-ten-minutes", "eras", "halt=15 * MINUTE", "halt=10 * MINUTE", "2011"
    ),
    fault(
        "widening-outlives-trading-day",
        "day",
        '        contract.widenings = {"buy": 0, "sell": 0}\n',
        "",
    ),
    Fault(
        "stop-trigger-inverted",
        "ose-2011",
        "stops.py",
        "beyond(stop.side, stop.stop_price, price)",
        "beyond(stop.side, price, stop.stop_price)",
    ),
    Fault(
        "stop-needs-price-beyond",
        "ose-2011",
        "stops.py",
        "not beyond(stop.side, stop.stop_price, price)",
        "beyond(stop.side, price, stop.stop_price)",
    ),
    fault(
        "stops-do-not-cascade",
        "zaraba",
        '        contract.tape.cite("ose.stop")\n',
        "        if not triggered:\n"
        "            dcb.follow_midpoint(contract, traded=bool(trade_prices))\n"
        "            return breaker.observe(contract, trade_prices)\n",
        "2011",
    ),
    fault(
        "market-to-limit-sweeps",
        "zaraba",
        'order.type == "market-to-limit" and',
        "False and",
        "2011",
    ),
    fault("day-orders-lapse-at-lunch", "day", 'if bell.session.name != "morning":', "if True:"),
    fault(
        "dated-orders-last-a-day-longer",
        "dated_orders",
        "o.valid_until < next_day",
        "o.valid_until < next_day - DAY",
    ),
    fault(
        "no-cancel-minute-a-second-short", "orders", "<= NO_CANCEL_TIME", "< NO_CANCEL_TIME", "2024"
    ),
    fault("bond-spread-legs-reversed", "strategies", "if near.product.is_bond:", "if False:"),
    fault(
        "jnet-range-five-percent", "jnet", "whole * terms.percent", "whole * min(terms.percent, 5)"
    ),
]
