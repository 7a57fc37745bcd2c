"""Wrong rules. Each theorem must be false of one, which shows that its proof could have failed."""

import z3

from itayose.properties.proofs.auctions import Osaka, Osaka2024, Tokyo
from itayose.properties.proofs.ladder import Term


class IgnoresCentre(Tokyo):
    name = "no centre price"

    def is_price(self, p: Term) -> Term:
        return self.qualifies(p)


class LeavesMarketOrders(Tokyo):
    name = "market orders need not fill"

    def qualifies(self, p: Term) -> Term:
        return z3.And(self.better_limit_orders_fill(p), self.one_side_fills(p))


class LeavesBetterOrders(Tokyo):
    name = "better-priced orders need not fill"

    def qualifies(self, p: Term) -> Term:
        return z3.And(self.market_orders_fill(p), self.one_side_fills(p))


class NeedsOrderAtPrice(Tokyo):
    name = "an order must rest at the price"

    def qualifies(self, p: Term) -> Term:
        return z3.And(super().qualifies(p), self.ladder.holds_limit_order(p))


class TradesLargerSide(Osaka):
    name = "the larger side sets the volume"

    def volume(self, p: Term) -> Term:
        return self.ladder.demand(p) + self.ladder.supply(p) - self.ladder.tradable(p)


class NeedsMarketOrdersFilled(Osaka):
    name = "market orders must fill"

    def condition_1(self, p: Term) -> Term:
        return z3.And(super().condition_1(p), self.market_orders_fill(p))


class SkipsVolume(Osaka):
    name = "no condition 2"

    def condition_2(self, p: Term) -> Term:
        return self.condition_1(p)


class SkipsProviso(Osaka):
    name = "condition 5 excludes nothing"

    def is_finalist(self, p: Term) -> Term:
        return self.condition_3(p)


class SkipsNarrowing(Osaka2024):
    name = "condition 5 does not narrow"

    def is_finalist(self, p: Term) -> Term:
        return self.condition_3(p)


class ExcludesAnyRemainder(Osaka):
    name = "condition 5 excludes a price that leaves any order"

    def is_finalist(self, p: Term) -> Term:
        return z3.And(self.condition_3(p), self.imbalance(p) == 0)


class AlwaysTakesCentre(Osaka):
    name = "condition 5 always takes the centre"

    def condition_5(self, p: Term) -> Term:
        return p == self.ladder.centre
