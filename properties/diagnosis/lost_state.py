"""What an engine lost in a restart: the piece of state that, forgotten, gives the same reply."""

import ast
import inspect
import re
from collections.abc import Iterator
from contextlib import suppress
from copy import deepcopy
from itertools import pairwise

from itayose.oracle.exchange import Oracle
from itayose.oracle.messages import INTERRUPTIONS, Reply, Request
from itayose.properties.judging import CheckedRun, Comparer, readable_replies
from itayose.properties.scenarios import Piece, forget, pieces_of, records_in

RECOVERY = {"restart": "protocol.restart", "kill": "protocol.durable"}
MAX_REQUESTS = 20
LOOKS_BACK = 4


def interruption_in(checked: CheckedRun) -> int | None:
    """Return the index of the last restart or kill in the scenario that fails."""
    for index, request in reversed(list(enumerate(checked.failing_requests))):
        if request["op"] in (*INTERRUPTIONS, "reset"):
            return None if request["op"] == "reset" else index
    return None


def lost_in(checked: CheckedRun) -> Piece | None:
    """Return a piece of state whose loss there explains every later reply, if one does."""
    at, pairs = interruption_in(checked), readable_replies(checked.up_to_the_failure)
    if at is None or not checked.mismatch.index < len(pairs) <= MAX_REQUESTS:
        return None
    oracle, past = Oracle(checked.scenario.oracle.readings.chosen), []
    for request, _ in pairs[:at]:
        oracle.answer(request)
        past.append(deepcopy(oracle))
    kinds = dict.fromkeys(type(record) for _, record in records_in(oracle))
    for earlier in (None, past[0], *past[-2:0:-1][:LOOKS_BACK]):
        # The smaller the record, the less is said to be lost.
        for piece in (piece for kind in reversed(kinds) for piece in pieces_of(kind)):
            forgetful = deepcopy(oracle)
            with suppress(Exception):  # Forgetting can leave it in any state.
                if forget(forgetful, piece, earlier) and _gives(forgetful, pairs, at):
                    return piece
    return None


def _gives(oracle: Oracle, pairs: list[tuple[Request, Reply]], at: int) -> bool:
    comparer = Comparer(allow_any_split=True)
    for index, (request, reply) in enumerate(pairs):
        if request["op"] == "reset":
            comparer.begin(request)
        if index < at:
            comparer.follow(request, reply)
        elif comparer.compare(request, oracle.answer(request).expect, reply):
            return False
    return True


def in_words(piece: Piece) -> str:
    """Return the piece's name, with what the oracle's source says of it."""
    record = (
        re.sub("(?<=.)([A-Z])", r" \1", piece.record.__name__).lower().replace("generic", "symbol")
    )
    name = f"'{piece.field.replace('_', ' ')}' of the {record}"
    said = next(_docstrings(piece), "").partition("\n")[0].partition(". ")[0].rstrip(".")
    return f"{name} ({said[0].lower()}{said[1:]})" if said else name


def _docstrings(piece: Piece) -> Iterator[str]:
    for kind in piece.record.__mro__:
        with suppress(OSError, TypeError):
            for field, after in pairwise(
                ast.iter_child_nodes(ast.parse(inspect.getsource(kind)).body[0])
            ):
                match field, after:
                    case ast.AnnAssign(ast.Name(piece.field)), ast.Expr(ast.Constant(str(said))):
                        yield said
