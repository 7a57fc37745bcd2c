"""The protocol's messages, as types. A test keeps them in step with the JSON Schemas."""

from collections.abc import Mapping
from typing import Any, Literal, NotRequired, Required, TypedDict, TypeVar, cast

from .prices import Side

JsonObject = dict[str, Any]
Unchecked = Mapping[str, Any]
"""A message from outside, before anything has read it."""

Op = Literal[
    "hello", "reset", "new", "cancel", "amend", "clock", "book", "auction", "halt", "disclose",
    "board", "settle", "strategy", "jnet", "mass-cancel", "depth", "terms", "restart", "kill",
]  # fmt: skip
QUERIES: tuple[Op, ...] = ("book", "depth", "board")
"""The ops that look at a book, and change nothing."""
STATELESS: tuple[Op, ...] = ("auction", "terms")
"""The ops that name their own rulebook and instrument, and need no `reset`."""
INTERRUPTIONS: tuple[Op, ...] = ("restart", "kill")
"""The ops after which an engine must be as it was. The suite carries out a `kill` itself."""
OrderType = Literal["limit", "market", "market-to-limit", "stop"]
OrderCondition = Literal["ioc", "fok", "on-open", "on-close", "funari"]


# Requests


class Dividend(TypedDict):
    ex_date: str
    amount: str


class ExRights(TypedDict):
    ex_date: str
    base_price: str


class NewListing(TypedDict, total=False):
    step: str
    renewal_seconds: int


class SessionTimes(TypedDict):
    name: Literal["morning", "day", "night"]
    orders: str
    open: str
    pre_close: str
    close: str


class Instrument(TypedDict, total=False):
    symbol: str
    product: Required[str]
    reference_price: Required[str]
    lot: Required[int]
    tick: str
    listed: bool
    """Whether these terms are a FIX gateway's own, and not the suite's choice."""
    # Tokyo
    upper_limit: str
    lower_limit: str
    dividends: list[Dividend]
    ex_rights: list[ExRights]
    new_listing: NewListing
    tick_table: Literal["A", "B", "C", "O"]
    short_restricted: bool
    closing_times: list[str]
    # Osaka
    limit_base: str
    limit_widths: list[str]
    dcb_width: str
    dcb_widths: list[str]
    max_spread: str
    dcb_reference: Literal["last", "midpoint"]
    underlying: str
    underlying_price: str
    underlying_unit: int
    theoretical_price: str
    halt_minutes: int
    central: bool
    sessions: list[SessionTimes]


class LegTerms(TypedDict, total=False):
    """A leg: of a strategy, with a side, or of a J-NET trade, with a price and a quantity."""

    symbol: Required[str]
    side: Side
    price: str
    qty: int


class Request(TypedDict, total=False):
    """A request, of any op. The schema says which op needs which fields.

    An order in an `auction` is a `new` request with no op and no symbol.
    """

    op: Op
    protocol: Literal[1]
    rulebook: str
    instruments: list[Instrument]
    instrument: Instrument
    orders: "list[Request]"
    time: str
    holidays: list[str]
    closed_holidays: list[str]
    symbol: str
    id: str
    side: Side
    type: OrderType
    price: str
    qty: int
    member: str
    condition: OrderCondition | None
    """None only in an `amend`, where it takes the condition away."""
    stop_price: str
    trigger: Literal["last", "bid", "offer"]
    valid_until: str | None
    """None only in an `amend`, where it makes the order a day order."""
    short_sale: bool
    stp_account: str
    stp: Literal["cancel-old", "cancel-new"]
    near: str
    far: str
    tick: str
    legs: list[LegTerms]


# Events


class _Timed(TypedDict):
    time: NotRequired[str]


class Accepted(_Timed):
    event: Literal["accepted"]
    id: str


class Rejected(_Timed):
    event: Literal["rejected"]
    id: str
    reason: NotRequired[str]


class Trade(_Timed):
    event: Literal["trade"]
    symbol: str
    price: str
    qty: int
    buy: str
    sell: str


class Cross(_Timed):
    """Only in an expectation: trades at one price, whose pairings are free."""

    event: Literal["cross"]
    symbol: str
    price: str
    qty: int
    buy: dict[str, int]
    sell: dict[str, int]
    pools: NotRequired[list[dict[str, int]]]


class Expired(_Timed):
    event: Literal["expired"]
    id: str
    qty: int


class QuoteShown(_Timed):
    event: Literal["quote"]
    symbol: str
    kind: str
    side: Side | None
    price: str | None


class PhaseChanged(_Timed):
    event: Literal["phase"]
    symbol: str
    phase: str


class LegTraded(_Timed):
    event: Literal["leg"]
    symbol: str
    qty: int
    buy: str
    sell: str


Event = Accepted | Rejected | Trade | Cross | Expired | QuoteShown | PhaseChanged | LegTraded


# Replies


class Row(TypedDict):
    """An order in the reply to `book`, or a price in the reply to `depth` or `board`."""

    id: NotRequired[str]
    price: str | None
    qty: int
    group: NotRequired[int]


class Reply(TypedDict, total=False):
    """The reply to any op but `hello`. `group` and `pools` stand only in an expectation."""

    events: list[Event]
    # From the oracle alone
    notes: list[str]
    undefined: str
    open_points: dict[str, str]
    # book, depth and board
    buy: list[Row]
    sell: list[Row]
    over: int
    under: int
    market_sell: int
    market_buy: int
    # auction
    price: str | None
    qty: int
    fills: dict[str, int]
    pools: list[dict[str, int]]
    # terms
    tick: str
    lower_limit: str
    upper_limit: str | None


M = TypeVar("M", Request, Instrument, Row)


def without(message: M, *keys: str) -> M:
    return cast(M, {key: value for key, value in message.items() if key not in keys})
