"""The moves that every rulebook's scenarios are made of, each aimed at the oracle's state."""

from collections.abc import Callable, Collection, Iterable, Sequence
from decimal import Decimal
from functools import partial
from string import ascii_uppercase
from typing import Generic, Literal, cast

from itayose.oracle.book import Order, total
from itayose.oracle.fields import BadRequest
from itayose.oracle.market import M
from itayose.oracle.messages import QUERIES, STATELESS, Instrument, Request, without
from itayose.oracle.prices import ANY_PRICE, OPPOSITE, SIDES, Band, Price, Side, format_price
from itayose.oracle.trace import Answer
from itayose.protocol.features import features_of, is_rejection, lacking, validation_in

from ..choices.ids import UNUSED_INTEGER, id_maker
from ..choices.random_source import RandomSource
from ..choices.swarm import SwarmConfig
from ..constraints.attributes import Observer
from ..constraints.send_constraints import SendConstraints
from ..scenario import Scenario

MEMBERS = [*ascii_uppercase, *(f"M{number}" for number in range(27, 301))]
LARGER_SIZES = (9, 9, 17, 17, 33, 70, 130, 260)
SIGN: dict[Side, int] = {"buy": 1, "sell": -1}
STP_TYPES: tuple[Literal["cancel-old", "cancel-new"], ...] = ("cancel-old", "cancel-new")
MAX_ROLL_CALL = 1500
MAX_ROLLBACKS = 40
"""To take a request back, the oracle is copied. This bounds that work."""
# A declared limit is reached as far as these, which keep within what the protocol promises.
LARGEST_QTY, HIGHEST_PRICE, MAX_DECIMALS, LARGEST_BOOK = 2**40, Decimal(10**10 - 1), 6, 2**16 + 1


class ScenarioEnds(Exception):
    """The last request went where the engine may not be judged, and was dropped."""


class MoveEnds(ScenarioEnds):
    """The last request was out of bounds and has been taken back. Another move may follow."""


class Generator(Generic[M]):
    has_mass_cancel = has_board = False
    """Whether the rulebook does."""
    settings: Collection[str] = ()
    """What the actions that this scenario dwells on need of its instruments and its days."""

    def __init__(
        self,
        scenario: Scenario,
        swarm: SwarmConfig,
        rng: RandomSource,
        constraints: SendConstraints,
        edge: str | None = None,
    ) -> None:
        """`edge` is the engine's limit that it must reach."""
        self.scenario, self.swarm, self.constraints = scenario, swarm, constraints
        features = self.features = constraints.features
        self.limits = constraints.limits or None
        self.is_limited = bool(constraints.limits or constraints.gateway)
        self.observer = Observer() if constraints.triggers else None
        self.omitted = constraints.scope.avoided_rules
        self.rollbacks, self.checks_features = 0, False
        self.rng = rng
        self.chance, self.pick, self.between = rng.chance, rng.pick, rng.between
        self.symbols: list[str] = []
        self.issued: list[tuple[str, str]] = []
        """The id and symbol of every order sent."""
        self.members = MEMBERS[: self.some_size(self.pick((2, 3, 4, 6)))]
        self.next_id = id_maker(rng, "integer-ids" in features)
        self.unknown_id = UNUSED_INTEGER if "integer-ids" in features else "unknown"
        self.reuses_ids = swarm.bad_input and self.validates("id") and self.chance(0.3)
        self.amends_in = swarm.amends and "amend" in features and self.chance(0.3)
        self.queries = [
            op for op in QUERIES if op in features and (op != "board" or self.has_board)
        ]
        self.queries_often = bool(self.queries) and self.chance(0.08)
        self.most_lots = 2 if swarm.unit_sizes else self.pick((3, 5, 10, 100))
        self.lot_scale = 1
        self.pads_prices = self.chance(0.08)
        self.market_orders = swarm.market_orders and "market" in features
        self.conditions: list[str] = []
        self.accounts = ""
        """Those that orders may carry, a letter each."""
        self.share_with_accounts = 0.4
        self.edge = edge
        if self.limits and not edge and swarm.extreme and self.chance(0.3):
            edge = self.pick(list(self.limits.to_json()))
            # A full book takes far longer than any other scenario.
            self.edge = edge if edge != "orders" or self.chance(0.02) else None

    # Choosing

    def some_of(self, features: Sequence[str]) -> list[str]:
        return [feature for feature in features if feature in self.features and self.chance(0.7)]

    def validates(self, term: str) -> bool:
        """Whether the engine declares that it checks ticks, lots or ids."""
        return "validation" in self.features or f"{term}-validation" in self.features

    def some_size(self, usual: int, most: int = LARGER_SIZES[-1]) -> int:
        """Now and then, past some power of two: nothing may be fixed small."""
        is_large = self.rng.wants_batches and self.chance(0.04)
        return min(self.pick(LARGER_SIZES), most) if is_large else usual

    def at_most_listed(self, symbols: int) -> int:
        return min(symbols, len(self.constraints.listed) or symbols)

    @property
    def markets(self) -> list[M]:
        return [self.scenario.oracle.markets[symbol] for symbol in self.symbols]

    def centre(self, market: M) -> Price:
        raise NotImplementedError

    def resting_kinds(self) -> list[str]:
        """Of order, as `terms_of` takes them."""
        return ["limit"]

    def passing_kinds(self) -> list[str]:
        """The others that it has: those that do not wait in the book at a price of their own."""
        return ["market", "ioc", "fok"]

    def order_kinds(self) -> list[str]:
        passing = [kind for kind in self.passing_kinds() if kind in self.features]
        return self.resting_kinds() + passing

    def terms_of(self, kind: str, market: M, side: Side, price: Price) -> dict[str, object]:
        """What makes an order of that kind, for `new`; and `at_market` if it has no price."""
        if kind.endswith("stop"):
            at = self.step_from(market, market.last or price, SIGN[side] * self.between(0, 1))
            return {"type": "stop", "stop_price": format_price(at)}
        if kind == "market-to-limit":
            return {"type": kind, "at_market": True}
        if kind in ("limit", "market"):
            return {"at_market": kind == "market"}
        return {"condition": kind}

    def some_market(self) -> M:
        market: M = self.scenario.oracle.markets[self.pick(self.symbols)]
        return market

    def some_qty(self, market: M) -> int:
        lots = self.between(1, self.most_lots)
        if self.edge == "qty" and self.chance(0.5):
            return self.largest_qty(market.lot)
        if self.lot_scale > 1 and self.chance(0.7):
            lots = lots * self.lot_scale + self.between(-1, 1)
        return lots * market.lot

    def largest_qty(self, lot: int) -> int:
        return max(min(self.constraints.limits.qty or lot, LARGEST_QTY) // lot, 1) * lot

    def about(self, market: M, qty: int) -> int:
        """That quantity exactly, or one lot more or fewer."""
        return self.at_most(market, max(qty + self.pick((-1, 0, 0, 1)) * market.lot, market.lot))

    def at_most(self, market: M, qty: int) -> int:
        return min(qty, self.largest_qty(market.lot)) if self.constraints.limits.qty else qty

    def step_from(self, market: M, price: Price, ticks: int) -> Price:
        price = market.ticks.floor(max(price, market.ticks.smallest))
        for _ in range(abs(ticks)):
            price = market.ticks.above(price) if ticks > 0 else market.ticks.below(price)
            price = max(price, market.ticks.smallest)
        return price

    def some_price(self, market: M, side: Side) -> Price:
        raise NotImplementedError

    def far_price(self, market: M, side: Side) -> Price:
        """As far as that side may push, by one rule or another, or just further."""
        return self.some_price(market, side)

    def some_order(self, market: M) -> Order | None:
        """The head, the middle or the tail of a queue, or any live order."""
        queue = market.book.queues[self.pick(SIDES)]
        if market.off_book_orders and self.chance(0.3):
            queue = market.off_book_orders
        if not queue:
            return None
        return self.pick(queue) if self.chance(0.6) else queue[self.pick((0, len(queue) // 2, -1))]

    # Sending

    def send(self, request: Request) -> None:
        scenario, triggered = self.scenario, None
        if request["op"] not in ("reset", "auction", "clock") and not self.rng.keeps():
            return
        if self.is_limited and self.constraints.limit_met_by(scenario.oracle, request):
            raise MoveEnds
        if self.constraints.scope.products and self.constraints.scope.unlisted_in(request):
            raise MoveEnds
        if self.rollbacks:
            scenario.keep_a_checkpoint()
        if self.observer:
            answer, attributes = self.observer.answer(
                scenario.oracle, request, self.constraints.could_trigger
            )
            triggered = self.constraints.triggered_by(attributes)
        else:
            answer = scenario.oracle.answer(request)
        unwelcome = bool(answer.undefined or scenario.oracle.trace.unknown_terms)
        if answer.needs and not all(feature in self.features for feature in answer.needs):
            unwelcome = True
        if "validation" not in self.features and lacking(validation_in(answer), self.features):
            unwelcome = True
        if self.checks_features and lacking(features_of(request, answer), self.features):
            self.rollback(request, answer)
        elif unwelcome:
            if not is_rejection(answer):
                raise ScenarioEnds
        elif self.goes_too_far(answer):
            self.rollback(request, answer)
        elif triggered:
            scenario.avoided.append((triggered, answer.rules))
            if self.chance(1 / len(scenario.avoided)):
                before = [] if request["op"] in STATELESS else scenario.requests
                scenario.provocation = triggered, [*before, request]
            self.rollback(request, answer)
        else:
            scenario.requests.append(request)
            scenario.answers.append(answer)
            if self.observer:
                self.observer.keep(request, answer)
            if self.queries_often and request["op"] in ("new", "cancel", "amend"):
                self.query(scenario.oracle.markets[request["symbol"]])

    def goes_too_far(self, answer: Answer) -> bool:
        """Whether a reply passes one of the engine's limits, or turns on a rule that it omits."""
        if self.omitted and not self.omitted.isdisjoint(answer.at_work):
            return True
        return bool(self.limits and self.constraints.limit_passed_by(self.scenario.oracle, answer))

    def rollback(self, request: Request, answer: Answer) -> None:
        if request["op"] in (*QUERIES, *STATELESS) or is_rejection(answer):
            return
        self.rollbacks += 1
        if self.rollbacks > MAX_ROLLBACKS or request["op"] == "reset":
            raise ScenarioEnds
        self.scenario.rollback()
        raise MoveEnds

    def reset(self, instruments: list[Instrument], calendar: Request | None = None) -> None:
        self.symbols = [instrument["symbol"] for instrument in instruments]
        request: Request = {
            "op": "reset",
            "rulebook": self.scenario.rulebook,
            "instruments": instruments,
        }
        self.send(request | (calendar or {}))

    def follow(self, requests: Iterable[Request], checks_features: bool = True) -> None:
        """Send requests that were made for another engine, or to follow others. Skip the unfit."""
        scenario, queries_often = self.scenario, self.queries_often
        self.checks_features, self.queries_often = checks_features, False
        try:
            for request in filter(self.can_follow, requests):
                self.attempt(partial(self.send, request))
                if not scenario.requests:
                    raise ScenarioEnds
                if request["op"] == "reset":
                    self.resume(request)
                elif request["op"] == "new":
                    self.issued.append((request["id"], request["symbol"]))
        except BadRequest:
            raise ScenarioEnds from None
        self.checks_features, self.queries_often = False, queries_often

    def keep_clear_of(self, requests: list[Request]) -> None:
        """Make no id that they have."""
        taken = {request.get("id") for request in requests}
        self.next_id = (id for id in iter(self.next_id, None) if id not in taken).__next__

    def can_follow(self, request: Request) -> bool:
        if "symbol" in request and request["symbol"] not in self.scenario.oracle.markets:
            return False
        may_repeat = request["op"] != "new" or self.validates("id")
        return may_repeat or all(id != request["id"] for id, _ in self.issued)

    def resume(self, reset: Request) -> None:
        """Take up a reset that `begin` did not make."""
        self.symbols = [instrument["symbol"] for instrument in reset["instruments"]]

    def spell(self, price: Price) -> str:
        plain = format_price(price)
        if self.pads_prices and self.chance(0.5):
            padded = plain + ("0" if "." in plain else ".0")
            return (
                plain if self.constraints.limits.exceeded_by_prices({"price": padded}) else padded
            )
        return plain

    def new(self, market: M, side: Side, price: Price | None, qty: int, **more: object) -> None:
        request: Request = {
            "op": "new",
            "id": self.dead_id(market) if self.reuses_ids else self.next_id(),
            "symbol": market.symbol,
            "side": side,
            "type": "market" if price is None else "limit",
            "qty": qty,
            "member": self.pick(self.members),
        }
        if price is not None:
            request["price"] = self.spell(price)
        if self.accounts and self.chance(self.share_with_accounts):
            request |= self.some_account(more.get("type"))
        if more:
            request |= cast(Request, {key: value for key, value in more.items() if value})
        self.issued.append((request["id"], market.symbol))
        if self.amends_in and self.chance(0.3):
            return self.send_by_amendment(market, request)
        self.send(request)

    def new_of_kind(
        self, kind: str, market: M, side: Side, price: Price, qty: int, **more: object
    ) -> None:
        terms = self.terms_of(kind, market, side, price) | more
        self.new(market, side, None if terms.pop("at_market", False) else price, qty, **terms)

    def send_by_amendment(self, market: M, order: Request) -> None:
        """Whatever a new order can set off, an amendment can. So one term comes by amendment."""
        terms = [key for key in self.amendable_terms() if order.get(key)]
        if not terms or order["type"] not in ("limit", "market"):
            return self.send(order)
        term, side = self.pick(terms), order["side"]
        aside = format_price(self.step_from(market, self.centre(market), -3 * SIGN[side]))
        if term == "type" and order["type"] == "limit":
            term = "price"
        first = without(order, term)
        self.send(first | {"type": "limit", "price": aside} if term in ("price", "type") else first)
        if order["id"] in market.live:
            named: Request = {"op": "amend", "id": order["id"], "symbol": market.symbol}
            self.send(named | cast(Request, {term: order.get(term)}))

    def amendable_terms(self) -> list[str]:
        return ["price"]

    def dead_id(self, market: M) -> str:
        """Often that of a recent order in this market that has gone, and otherwise a new one."""
        id, symbol = self.pick(self.issued[-8:] or [("", "")])
        return id if symbol == market.symbol and id not in market.live else self.next_id()

    def some_account(self, type: object) -> Request:
        terms: Request = {"stp_account": "acct-" + self.pick(self.accounts)}
        if self.scenario.rulebook.startswith("ose"):
            return terms | {"stp": "cancel-old"}
        may_go_without = self.scenario.rulebook == "price-time" or "mass-cancel" in self.features
        prevents = "self-trade" in self.features and not type
        if prevents and not (may_go_without and self.chance(0.2)):
            return terms | {"stp": self.pick(STP_TYPES)}
        return terms if may_go_without else {}

    def choose_habits(self) -> None:
        """Choose what its orders may carry, before `begin` or `follow`."""

    def begin(self) -> None:
        """Choose the instruments, and send the reset."""
        raise NotImplementedError

    def some_length(self) -> int:
        """How many requests its actions should come to."""
        raise NotImplementedError

    def before_a_favourite(self) -> None:
        """Do what may come before an action that the scenario dwells on."""

    def finish(self) -> None:
        """Bring to light what the actions have left behind."""
        self.final_sweep()

    def attempt(self, action: Callable[[], object]) -> None:
        try:  # noqa: SIM105 (suppress costs as much as a move)
            action()
        except MoveEnds:
            pass

    # Moves

    def attack(self, market: M, side: Side, price: Price, qty: int) -> None:
        """An order meant to trade, of any kind that is turned on."""
        condition, at_market = self.some_kind()
        waiting = market.book.queues[OPPOSITE[side]]
        if self.scenario.rulebook == "price-time" and waiting and waiting[0].price is None:
            at_market = False  # Nothing fixes what two market orders do there.
        self.new(market, side, None if at_market else price, qty, condition=condition)

    def some_kind(self) -> tuple[str | None, bool]:
        """A condition, and whether to go to market."""
        condition = self.pick(self.conditions) if self.conditions and self.chance(0.5) else None
        if condition == "fok" and "market-fok" not in self.features:
            return condition, False
        if condition == "funari":
            return condition, self.market_orders and self.chance(0.05)
        return condition, self.market_orders and self.chance(0.3)

    def place(self) -> None:
        market, side = self.some_market(), self.pick(SIDES)
        send = self.attack if self.chance(0.2) else self.new
        send(market, side, self.some_price(market, side), self.some_qty(market))

    def place_any_kind(self) -> None:
        market, side = self.some_market(), self.pick(SIDES)
        price = self.some_price(market, side)
        price = self.far_price(market, self.pick(SIDES)) if self.chance(0.4) else price
        self.new_of_kind(self.pick(self.order_kinds()), market, side, price, self.some_qty(market))

    def join_queue(self) -> None:
        market = self.some_market()
        order = self.some_order(market)
        if order and order.price is not None:
            self.new(market, order.side, order.price, self.some_qty(market))

    def take(self) -> None:
        """Aim at exactly the orders down to some point in the queue, or one lot either side."""
        market, side = self.some_market(), self.pick(SIDES)
        queue = market.book.queues[OPPOSITE[side]]
        if not queue:
            return self.attack(market, side, self.some_price(market, side), self.some_qty(market))
        depth = self.between(1, min(len(queue), self.pick((1, 2, 3, 6, 6, len(queue)))))
        price = queue[depth - 1].price or self.some_price(market, side)
        qty = total(
            market.book.accepting(OPPOSITE[side], price) if self.chance(0.3) else queue[:depth]
        )
        if self.chance(0.25):
            price = self.step_from(market, price, self.pick((-1, 1)))
        self.attack(market, side, price, self.about(market, qty))

    def ask_too_much(self) -> None:
        """A FOK for one lot more than there is. It changes nothing, and shows a stale total."""
        market, side = self.some_market(), self.pick(SIDES)
        queue = market.book.queues[OPPOSITE[side]][:12]
        if queue and (price := self.pick(queue).price) is not None:
            qty = total(market.book.accepting(OPPOSITE[side], price)) + market.lot
            if {"market", "market-fok"} <= {*self.features} and self.chance(0.2):
                price, qty = None, total(market.book.queues[OPPOSITE[side]]) + market.lot
            self.new(market, side, price, self.at_most(market, qty), condition="fok")

    def target(self) -> tuple[M, str, Order | None]:
        """Mostly a live order, often the one last named; sometimes one that is gone or unknown."""
        market, last = self.some_market(), self.scenario.requests[-1]
        if self.chance(0.2) and last.get("symbol") == market.symbol and "id" in last:
            return market, last["id"], market.live.get(last["id"])
        if self.chance(0.85) and (order := self.some_order(market)):
            return market, order.id, order
        id, symbol = self.pick(self.issued[-self.pick((3, 30)) :] or [("", "")])
        if symbol not in self.symbols or self.chance(0.1):
            return market, self.unknown_id, None
        market = self.scenario.oracle.markets[symbol]
        return market, id, market.live.get(id)

    def cancel(self) -> None:
        market, id, _ = self.target()
        self.send({"op": "cancel", "id": id, "symbol": market.symbol})

    def may_amend(self, market: M, order: Order) -> bool:
        return order.type != "stop"

    def stop_order(
        self, market: M, near: Price, at_market: bool, within: Band = ANY_PRICE, **more: object
    ) -> None:
        """Mostly on one side and just out of reach, so that one trade can set off a chain."""
        side = market.off_book_orders[0].side if market.off_book_orders else self.pick(SIDES)
        stop_price = within.nearest(self.step_from(market, near, SIGN[side] * self.between(-1, 3)))
        price = self.step_from(market, stop_price, SIGN[side] * self.between(0, 2))
        price = self.far_price(market, side) if self.chance(0.2) else price
        more |= {"type": "stop", "stop_price": format_price(stop_price)}
        self.new(market, side, None if at_market else price, self.some_qty(market), **more)

    def amend(self) -> None:
        market, id, order = self.target()
        if order and not self.may_amend(market, order):
            return
        request: Request = {"op": "amend", "id": id, "symbol": market.symbol}
        side = order.side if order else "buy"
        if self.chance(0.45) and (order is None or order.price is not None):
            other = self.some_order(market) if self.chance(0.6) else None
            request["price"] = self.spell((other and other.price) or self.some_price(market, side))
        if "price" not in request or self.chance(0.3):
            near = order is not None and self.chance(0.7)
            qty = order.qty + self.pick((-1, 1)) * market.lot if order and near else 0
            request["qty"] = qty if qty > 0 else self.some_qty(market)
        self.send(request)

    def single_out(self) -> None:
        """Ask for an order by its account and its price as they now stand, or by a tick more."""
        order = self.some_order(market := self.some_market())
        if order is None or order.stp_account is None or market.phase == "closed":
            return
        edge = order.price or self.far_price(market, order.side)
        price = self.step_from(market, edge, SIGN[order.side] * self.pick((0, 0, 1)))
        if "mass-cancel" in self.features and self.has_mass_cancel and self.chance(0.6):
            named: Request = {"op": "mass-cancel", "id": self.next_id(), "symbol": market.symbol}
            scope: Request = {"side": order.side, "stp_account": order.stp_account}
            self.send(named | scope | {"price": format_price(price)})
        elif self.scenario.rulebook.startswith("ose"):
            own = {"stp_account": order.stp_account, "stp": "cancel-old"}
            self.new(market, OPPOSITE[order.side], price, order.qty, **own)
        elif "self-trade" in self.features:
            own = {"stp_account": order.stp_account, "stp": self.pick(STP_TYPES)}
            self.new(market, OPPOSITE[order.side], price, order.qty, **own)

    def amend_to_best(self) -> None:
        """Onto the best price of either side; often for a single lot."""
        market = self.some_market()
        order = self.some_order(market)
        if order and order.price is not None and self.may_amend(market, order):
            if (price := market.book.best_price(self.pick(SIDES))) is not None:
                request: Request = {"op": "amend", "id": order.id, "symbol": market.symbol}
                request["price"] = self.spell(price)
                self.send(request | {"qty": market.lot} if self.chance(0.4) else request)

    def query(self, market: M | None = None) -> None:
        market = market or self.some_market()
        if len(market.live) < 40 or self.chance(0.05):
            self.send({"op": self.pick(self.queries), "symbol": market.symbol})

    def trade_at(
        self, market: M, price: Price, first: Side | None = None, swept: float = 0.08
    ) -> None:
        """With a chance of `swept`, as the end of a sweep over two prices."""
        first = first or self.pick(SIDES)
        sweeps = market.phase == "continuous" and self.chance(swept)
        if sweeps:
            self.new(market, first, self.step_from(market, price, SIGN[first]), market.lot)
        self.new(market, first, price, market.lot)
        self.new(market, OPPOSITE[first], price, (1 + sweeps) * market.lot)

    def clear_book(self, market: M) -> None:
        """Make room for a set piece."""
        if "cancel" in self.features and len(market.live) <= 12 and market.phase != "closed":
            for id in list(market.live):
                self.send({"op": "cancel", "id": id, "symbol": market.symbol})

    def cancel_all_ids(self) -> None:
        """Cancel every id that has been used, live or gone: each must be found, or not found."""
        named = list(dict.fromkeys(self.issued))
        self.rng.shuffle(named)
        for id, symbol in named[:MAX_ROLL_CALL]:
            self.attempt(partial(self.send, {"op": "cancel", "id": id, "symbol": symbol}))

    def final_sweep(self) -> None:
        """Trade with all that rests, which shows its queue order even with no `book` op."""
        if "cancel" in self.features and self.chance(0.25 if self.swarm.long else 0.04):
            self.cancel_all_ids()
        for symbol in self.symbols:
            for op in self.queries:
                self.send({"op": op, "symbol": symbol})
            for side in SIDES if self.chance(0.5) else SIDES[::-1]:
                self.attempt(partial(self.sweep, symbol, side))

    def sweep(self, symbol: str, side: Side) -> None:
        market = self.scenario.oracle.markets[symbol]
        queue = market.book.queues[OPPOSITE[side]]
        if queue and queue[-1].price is not None:
            # A remainder would be one order too many for a full book.
            more = 0 if self.edge == "orders" else market.lot
            self.new(market, side, queue[-1].price, self.at_most(market, total(queue) + more))
