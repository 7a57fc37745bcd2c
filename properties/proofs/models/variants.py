"""Wrong rules. Each theorem must be false of one, which shows that its proof could have failed."""

import z3

from itayose.properties.proofs.models.auctions import Osaka, Osaka2024, Tokyo
from itayose.properties.proofs.models.ladder import Term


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


class TakesAnyPrice(Osaka):
    name = "any price will do"

    def is_price(self, p: Term) -> Term:
        return z3.BoolVal(True)


class LooksFurther(Osaka2024):
    name = "candidates lie any distance from the book"

    def condition_1(self, p: Term) -> Term:
        return z3.And(self.has_limit_order, self.is_inside_limits(p), self.volume(p) > 0)


class IgnoresLimits(Osaka2024):
    name = "candidates may lie beyond the limits"

    def is_inside_limits(self, p: Term) -> Term:
        return z3.BoolVal(True)


class SkipsImbalance(Osaka):
    name = "no condition 3"

    def condition_3(self, p: Term) -> Term:
        return self.condition_2(p)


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
