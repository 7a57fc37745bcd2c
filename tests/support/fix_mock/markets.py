"""Engines, listings and declarations that several tests use."""

from functools import partial

from itayose.adapters.examples import exchange, minimal
from itayose.adapters.oracle_engine import OracleEngine
from itayose.properties.faults import faulty_oracle

MATCHER, EXCHANGE = minimal.Engine, exchange.Engine
LISTED = [
    {"symbol": "7203", "tick": "0.5", "lot": 100, "lowest": "2000", "highest": "3000"},
    {"symbol": "1306", "tick": "10", "lot": 1, "lowest": "15000", "highest": "19000"},
    {"symbol": "9432", "tick": "0.1", "lot": 10, "lowest": "100", "highest": "200"},
]
MEMBERS = {"new": {1: "{member}"}, "replace": {1: "{member}"}}
# All that the example exchange has, less what FIX cannot carry.
BEYOND_FIX = {"strategy", "j-net", "mass-cancel", "self-trade", "integer-ids", "no-member"}
BEYOND_FIX |= {"ose-self-trade", "terms", "durable", "order-feed", "level-feed"}
WHOLE_DAY = [name for name in exchange.engine.FEATURES if name not in {*BEYOND_FIX, "auction"}]


def faulty(name: str):
    return partial(OracleEngine, make_oracle=partial(faulty_oracle, name))
