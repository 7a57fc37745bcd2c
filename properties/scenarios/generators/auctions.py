"""Books for the `auction` op. Small quantities on few prices, so that ties are common."""

from decimal import Decimal
from typing import Any, cast

from itayose.adapters.gateway import TICKS_ABOUT_AN_OPENING
from itayose.oracle.market import Market
from itayose.oracle.messages import Instrument, Request
from itayose.oracle.ose.eras import Era as OsakaEra
from itayose.oracle.prices import OPPOSITE, SIDES, Price, Ticks, format_price
from itayose.oracle.rulebooks import RULEBOOKS

from ..choices.ids import id_maker
from .base import HIGHEST_PRICE, LARGEST_BOOK, Generator, MoveEnds
from .osaka.instruments import products_for, some_instruments, some_level
from .tokyo.instruments import some_product

BOOKS_IN_A_SCENARIO = 16


class AuctionGenerator(Generator[Market]):
    def begin(self) -> None:
        """Auctions stand alone, so this is all that there is."""
        for _ in range(BOOKS_IN_A_SCENARIO if self.rng.wants_batches else 1):
            self.attempt(lambda: self.send(self.some_auction()))

    def some_auction(self) -> Request:
        swarm = self.swarm
        self.next_id = id_maker(self.rng, "integer-ids" in self.features)
        instrument, ticks = self.some_instrument()
        era = RULEBOOKS[self.scenario.rulebook].era
        product = era.product_of(instrument) if isinstance(era, OsakaEra) else None
        at_market = swarm.market_orders and "auction" in self.features
        at_market = at_market and (product is None or product.takes_market_orders)
        is_future = product is not None and product.kind != "option"
        if instrument["reference_price"]:
            ladder = self.ladder_around(ticks, Decimal(instrument["reference_price"]))
        else:
            level = some_level(self, product) if product and is_future else None
            ladder = self.some_ladder(ticks, level)
            centre = self.pick(ladder)
            if "off-tick-base" in self.features and swarm.bad_input and self.chance(0.1):
                centre += ticks.size(centre) * Decimal(self.pick(("0.2", "0.5", "0.8")))
            instrument["reference_price"] = format_price(centre)
        prices = self.rng.sample(
            ladder, self.between(1, 3) if swarm.one_price else self.between(3, 7)
        )
        size = self.between(8, 30) if swarm.long and self.chance(0.4) else self.between(1, 8)
        size = max(size, len(self.members) * (len(self.members) > 6) * self.chance(0.2))
        if swarm.long and self.chance(0.004):
            size = self.pick((150, 1100))
        if self.edge == "orders" and not self.scenario.requests:
            size = min(self.constraints.limits.orders or 0, LARGEST_BOOK)
        scale = self.pick((1, 2**16, 2**31, 2**32)) if swarm.extreme and size < 100 else 1
        scale = 1 if self.edge == "price" else scale
        orders = []
        for _ in range(size):
            order: Request = {"id": self.next_id(), "side": self.pick(SIDES), "type": "market"}
            if not (at_market and self.chance(0.2)):
                order |= {"type": "limit", "price": self.spell(self.pick(prices))}
            lots = self.between(1, self.most_lots) * scale + (scale > 1) * self.between(0, 1)
            qty = lots * instrument["lot"]
            if self.constraints.limits.qty:
                largest = self.largest_qty(instrument["lot"])
                qty = largest if self.edge == "qty" and self.chance(0.3) else min(qty, largest)
            orders.append(order | {"qty": qty, "member": self.pick(self.members)})
        if size < 9 and self.chance(0.3):
            orders = self.mirrored(orders[:4], ladder)
        return {
            "op": "auction",
            "rulebook": self.scenario.rulebook,
            "instrument": instrument,
            "orders": [order for order in orders if self.rng.keeps()] or orders[:1],
        }

    def mirrored(self, orders: list[Request], ladder: list[Price]) -> list[Request]:
        """Each order with its opposite, so that volumes and imbalances tie across the middle."""
        opposites = []
        for order in orders:
            opposite = order | {"id": self.next_id(), "side": OPPOSITE[order["side"]]}
            if "price" in order:
                opposite["price"] = format_price(ladder[-1 - ladder.index(Decimal(order["price"]))])
            opposites.append(opposite)
        return orders + opposites

    def some_instrument(self) -> tuple[Instrument, Ticks]:
        """A real opening needs every term, and so has its base price already."""
        era = RULEBOOKS[self.scenario.rulebook].era
        assert era is not None
        instrument: Instrument
        if fixed := [listed.instrument for listed in self.constraints.listed if listed.instrument]:
            instrument = self.pick(fixed)
        elif isinstance(era, OsakaEra) and self.constraints.gateway:
            [instrument] = some_instruments(cast(Any, self), era, 1)
        elif isinstance(era, OsakaEra):
            products = products_for(self, era).items()
            known = [
                name
                for name, product in products
                if "tick" not in product.given + product.listed + product.also_listed
            ]
            if not known:
                raise MoveEnds
            product = self.pick(known if self.swarm.extras else known[:3])
            instrument = {"symbol": "X", "product": product, "lot": 1, "reference_price": ""}
        else:
            instrument = some_product(self, era, "X")
        return instrument, era.ticks_of(instrument)

    def some_ladder(self, ticks: Ticks, level: Price | None) -> list[Price]:
        """Nine ticks, with gaps or without, often across a change of tick size."""
        constraints = [bound for bound, _ in ticks.table[:-1]]
        price = ticks.floor(ticks.smallest * self.pick((600, 1000, self.between(50, 9000))))
        if level:
            price = ticks.floor(level) + ticks.smallest * self.between(-30, 30)
        elif constraints and self.chance(0.4):
            price = self.pick(constraints if self.swarm.extreme else constraints[:2])
        highest = self.constraints.limits.price
        if highest and (self.edge == "price" or price > highest):
            return self.ladder_up_to(ticks, min(highest, HIGHEST_PRICE))
        for _ in range(4):
            price = ticks.below(price)
        ladder = []
        for _ in range(9):
            ladder.append(price)
            for _ in range(1 if self.chance(0.8) else 3):
                price = ticks.above(price)
        return ladder

    def ladder_around(self, ticks: Ticks, centre: Price) -> list[Price]:
        ladder = [centre]
        for _ in range(TICKS_ABOUT_AN_OPENING):
            ladder = [max(ticks.below(ladder[0]), ticks.smallest), *ladder, ticks.above(ladder[-1])]
        return ladder

    def ladder_up_to(self, ticks: Ticks, highest: Price) -> list[Price]:
        ladder = [ticks.floor(max(highest, 9 * ticks.smallest))]
        while len(ladder) < 9:
            ladder.insert(0, ticks.below(ladder[0]))
        return ladder
