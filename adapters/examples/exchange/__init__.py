"""A complete matching engine for Tokyo and Osaka, written as a vendor would write one.

It follows the rule text and the manual and shares no code with the oracle. Where the rules leave a
choice it often chooses differently, so a suite that demands more than the rules do will fail it.

Free choices: an auction pairs the best buys with the worst sells; a member's simultaneous orders
fill newest first; orders lapse newest first; instruments take the clock in reverse order.

It has `restart`, `order-feed` and `level-feed`, and `durable` when it is given a folder. Leave any
of them out with `Engine(without=["restart"])`, or as a process with `--without restart`. Each class
that has state writes it with `save`, and reads it with `load` into an object fresh from the reset.

It declares no readings. It follows the default of every open point but these, each marked where it
is coded:

    amend-no-change=rejected   off-tick-centre=lower      timer-at-bell=runs
    void-order=lapses          minute-boundary=binds      stop-sequence=price
    dcb-ticks=reference-size   midpoint-rounding=exact    breaker-bid-withdrawn=runs
    etf-closing-quote=ignored  holiday-lapse=next-orders  competing-quotes=sequential-if-crossed
    fok-self-trade=lapses
"""

from .engine import Engine

__all__ = ["Engine"]
