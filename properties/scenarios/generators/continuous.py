"""Scenarios for `price-time`: small dense books, and long, deep, wide or far-flung ones."""

from contextlib import suppress
from decimal import Decimal

from itayose.adapters.gateway import Listed
from itayose.oracle.market import Market
from itayose.oracle.messages import Instrument
from itayose.oracle.prices import SIDES, Price, Side, format_price

from ..choices.ids import symbols
from ..constraints.gateways import as_instrument
from .base import HIGHEST_PRICE, LARGEST_BOOK, MAX_DECIMALS, Action, Generator, MoveEnds
from .refusals import refusal_actions

ORDINARY_TICKS = ("1", "1", "5", "10")
FINE_TICKS = ("0.1", "0.01", "0.05", "0.25", "0.005", "0.0001")
FAR_IN_TICKS = (2, 3, 2**15, 2**16, 10**6, 2**24, 2**31, 2**32)
LARGE_IN_LOTS = (2**8, 2**15, 2**16, 2**24, 2**31, 2**32)
CROWDS = (20, 40, 70, 140, 300, 600, 1100, 1100, 2200, 4200)
LARGEST_SUM = 2**53


class ContinuousGenerator(Generator[Market]):
    has_accounts = True

    def begin(self) -> None:
        swarm = self.swarm
        self.conditions = self.some_of(("ioc", "fok")) if swarm.conditions else []
        self.spread = self.pick((0, 1, 1, 2)) if swarm.one_price else self.pick((3, 5, 12))
        # One extreme at a time: an engine may fairly refuse an order whose value overflows 64 bits.
        self.extreme = (
            self.pick(("fine", "far", "leaps", "large", "large")) if swarm.extreme else None
        )
        self.choose_profile({"plain-stops": 0.2, "own-orders": 0.15})
        if self.edge or self.profile:
            self.extreme = None
        if self.profile:
            self.spread = self.between(1, 4)
        self.middles: dict[str, int] = {}
        several = swarm.several_symbols and "multi-symbol" in self.features and not self.profile
        how_many = self.at_most_listed(self.some_size(self.between(2, 3)) if several else 1)
        if self.constraints.listed:
            self.reset(
                [
                    self.as_listed(listed)
                    for listed in self.rng.sample(self.constraints.listed, how_many)
                ]
            )
        else:
            self.list_instruments(symbols(how_many))

    def play(self) -> None:
        swarm = self.swarm
        most_orders = self.constraints.limits.orders or LARGEST_BOOK
        if self.edge == "orders":
            self.build_crowd(min(most_orders, LARGEST_BOOK))
            return self.final_sweep()
        if self.profile:
            self.play_profile()
            return self.final_sweep()
        if swarm.long and not (self.edge or self.aims) and self.chance(0.08):
            self.build_crowd(min(self.pick(CROWDS), most_orders))
        elif self.extreme == "large":
            self.lot_scale = self.pick(LARGE_IN_LOTS)
            self.most_lots = min(self.most_lots, 3)
        length = self.between(80, 300) if swarm.long else self.between(10, 60)
        if swarm.long and self.lot_scale == 1 and self.chance(0.01):
            length = 2500
        extras = self.some_of(("core-stop", "self-trade")) if swarm.extras and length < 300 else []
        extras = extras if self.chance(0.5) else []
        self.accounts = "PQ" * ("self-trade" in extras)
        self.share_with_accounts = self.pick((0.4, 0.8))
        self.run(self.common_actions() | {self.stop: 3 * ("core-stop" in extras)}, length)
        self.final_sweep()

    def play_profile(self) -> None:
        """Many stop orders, or many of one account's, among everything that can touch them."""
        features, has_stops = self.features, self.profile == "plain-stops"
        self.accounts, self.share_with_accounts = "" if has_stops else "PQ", 0.6
        self.conditions = self.some_of(("ioc", "fok"))
        actions = self.common_actions() | {
            self.stop: 10 * has_stops,
            self.take: 6,
            self.ask_too_much: 6 * ("fok" in self.conditions),
            self.cancel: 4 * ("cancel" in features),
            self.amend: 3 * ("amend" in features),
            self.amend_to_best: 3 * ("amend" in features),
        }
        self.run(actions, self.between(60, 140))

    def common_actions(self) -> dict[Action, float]:
        return super().common_actions() | refusal_actions(self)

    def passing_kinds(self) -> list[str]:
        return [*super().passing_kinds(), *["plain-stop"] * (self.profile == "plain-stops")]

    def centre(self, market: Market) -> Price:
        return market.last or self.price_of(market, self.middles[market.symbol])

    def stop(self) -> None:
        market = self.some_market()
        if market.last:
            self.stop_order(market, market.last, self.market_orders and self.chance(0.4))

    def list_instruments(self, names: list[str]) -> None:
        instruments: list[Instrument] = []
        for symbol in names:
            fine = self.extreme == "fine" or (self.extreme is not None and self.chance(0.3))
            tick = Decimal(self.pick(FINE_TICKS if fine else ORDINARY_TICKS))
            if self.extreme in ("far", "leaps"):
                tick = min(tick, Decimal(1))
            far = self.extreme == "far"
            middle = (
                self.pick(FAR_IN_TICKS)
                if far
                else self.pick((100, 100, 1000, self.between(20, 9999)))
            )
            if self.limits:
                tick, middle = self.within_limits(tick, middle)
            self.middles[symbol] = middle
            instruments.append(
                {
                    "symbol": symbol,
                    "product": "generic",
                    "reference_price": format_price(middle * tick),
                    "tick": format_price(tick),
                    "lot": 1 if self.edge == "qty" else self.pick((1, 1, 1, 100, 10)),
                }
            )
        self.reset(instruments)

    def as_listed(self, listed: Listed) -> Instrument:
        tick = Decimal(listed.tick)
        low = Decimal(listed.lowest or tick)
        high = Decimal(listed.highest or low + tick * self.pick(FAR_IN_TICKS[2:5]))
        # Evenly, or by order of magnitude: rounding goes wrong at some prices and not at others.
        share = Decimal(self.rng.fraction())
        middle = low + (high - low) * share if self.chance(0.4) else low * (high / low) ** share
        if self.edge == "price":
            middle = Decimal(listed.highest or HIGHEST_PRICE)
        middle = min(middle, self.constraints.limits.price or HIGHEST_PRICE, HIGHEST_PRICE)
        if value := self.constraints.limits.value:
            middle = min(middle, max(value / listed.lot / self.most_lots, low))
        self.middles[listed.symbol] = int(middle / tick)
        return as_instrument(listed, int(middle / tick) * tick)

    def within_limits(self, tick: Decimal, middle: int) -> tuple[Decimal, int]:
        """A tick, and a middle price in ticks: at the limit that is to be reached, if any."""
        limits = self.constraints.limits
        highest = min(limits.price or HIGHEST_PRICE, HIGHEST_PRICE)
        highest = (
            min(highest, limits.value / 1000) if limits.value and self.edge != "price" else highest
        )
        places = min(MAX_DECIMALS if limits.decimals is None else limits.decimals, MAX_DECIMALS)
        finest = Decimal(1).scaleb(-places)
        if self.edge == "decimals" or tick % finest:
            tick = finest
        if self.edge == "price":
            tick = max(Decimal(1).scaleb(-len(format_price(highest).partition(".")[2])), finest)
            return tick, int(highest / tick)
        return tick, max(min(middle, int(highest / tick) - 20), 1)

    def some_price(self, market: Market, side: Side) -> Price:
        away = self.between(-self.spread // 2, self.spread)
        if self.extreme == "leaps" and self.chance(0.2):
            away = self.pick((-1, 1)) * self.pick(FAR_IN_TICKS) + self.between(-1, 1)
        ticks = self.middles[market.symbol] + (away if side == "sell" else -away)
        return self.price_of(market, ticks)

    def price_of(self, market: Market, ticks: int) -> Price:
        price = max(ticks, 1) * market.ticks.smallest
        if self.limits and self.limits.price:
            return min(price, market.ticks.floor(min(self.limits.price, HIGHEST_PRICE)))
        return price

    def about(self, market: Market, qty: int) -> int:
        # Taking a whole book over and over would double its size each time.
        return super().about(market, min(qty, LARGEST_SUM // 4096 // market.lot * market.lot))

    def build_crowd(self, size: int) -> None:
        """Rest many orders: in one queue, on a level each, or in between."""
        market = self.some_market()
        self.symbols, self.amends_in, self.queries_often = [market.symbol], False, False
        middle = self.middles[market.symbol] = self.middles[market.symbol] + size
        sides = self.pick((SIDES, SIDES[:1], SIDES[1:]))
        levels = self.pick((1, 1, 8, size, size))
        if self.price_of(market, middle + size) < (middle + size) * market.ticks.smallest:
            # The engine's highest price leaves no room for so many levels.
            middle = self.middles[market.symbol] = middle - size
            sides, levels = sides[:1], min(levels, 8)
        distances = [1 + number % levels for number in range(size)]
        if self.chance(0.5):
            self.rng.shuffle(distances)
        # Where a known fault's trigger stops one way of building it, the next goes on.
        in_one_queue, each_further = [levels] * size, range(levels + 1, levels + 1 + size)
        for plan in (distances, in_one_queue, each_further):
            market = self.some_market()
            with suppress(MoveEnds):
                for away in plan[: size - len(market.live)]:
                    side = self.pick(sides)
                    ticks = middle + (away if side == "sell" else -away)
                    self.new(market, side, self.price_of(market, ticks), self.some_qty(market))
                return
