"""One mutant as the engine, in a process of its own, with the unmutated suite as the judge."""

import mmap
import os
import resource
import signal
import traceback
from collections.abc import Sequence
from enum import IntEnum
from typing import Any

import orjson

from itayose.adapters.link import EngineFailure
from itayose.adapters.oracle_engine import OracleEngine
from itayose.properties.faults.patching import patched_oracle
from itayose.properties.judging import Exchange, Judge, qualified
from itayose.protocol.features import FEATURES
from itayose.protocol.jsontext import parse_object

from .corpus import Case
from .mutants import Mutant

SECONDS_A_CASE = 1.0
SECONDS_A_REQUEST = 0.002
"""Of processor time, so that a busy machine kills nothing."""
MEMORY = 4 << 30


class Ending(IntEnum):
    SURVIVED = 0
    WRONG_REPLY = 10
    CRASHED = 11
    UNLOADABLE = 12
    HUNG = -signal.SIGPROF


def try_mutant(mutant: Mutant, cases: Sequence[Case]) -> tuple[Ending, Case | None]:
    """How it ended, and the case that killed it."""
    with mmap.mmap(-1, 8) as progress:
        child = os.fork()
        if child == 0:
            try:
                os._exit(_run(mutant, cases, progress))
            except BaseException:
                traceback.print_exc()
                os._exit(1)
        code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        begun = int.from_bytes(progress[:])
    if code not in set(Ending):
        raise RuntimeError(f"the trial of {mutant.key} ended with status {code}")
    if code == Ending.SURVIVED:
        return Ending.SURVIVED, None
    return (Ending(code), cases[begun - 1]) if begun else (Ending.UNLOADABLE, None)


def _run(mutant: Mutant, cases: Sequence[Case], progress: mmap.mmap) -> Ending:
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    signal.setitimer(signal.ITIMER_PROF, 5 * SECONDS_A_CASE)
    try:
        oracle = patched_oracle({mutant.file: mutant.source()})
    except Exception:
        return Ending.UNLOADABLE
    for begun, case in enumerate(cases, 1):
        progress[:] = begun.to_bytes(8)
        signal.setitimer(signal.ITIMER_PROF, SECONDS_A_CASE + SECONDS_A_REQUEST * case.size)
        if ending := play(oracle, case):
            return ending
    return Ending.SURVIVED


def play(oracle: Any, case: Case) -> Ending:
    """Replies that are the oracle's own need no judge. One that differs may still be permitted."""
    engine = OracleEngine(case.readings, make_oracle=oracle)
    replies: list[bytes] = []
    crash: list[EngineFailure] = []
    differs = False
    for request, usual in zip(orjson.loads(case.requests), case.replies.split(b"\n"), strict=True):
        try:
            replies.append(orjson.dumps(engine.handle(request)))
        except Exception as error:
            crash.append(EngineFailure("crash", repr(error)))
            break
        if replies[-1] != usual and not differs:
            differs = True
            if _fails(case, replies, crash):
                return Ending.WRONG_REPLY
    if (differs or crash) and _fails(case, replies, crash):
        return Ending.CRASHED if crash else Ending.WRONG_REPLY
    return Ending.SURVIVED


def _fails(case: Case, replies: list[bytes], crash: list[EngineFailure]) -> bool:
    said: list[Any] = [*map(parse_object, replies), *crash]
    stream: list[Exchange] = list(zip(orjson.loads(case.requests), said, strict=False))
    choices = qualified(case.readings, case.rulebook)
    return Judge(FEATURES).follow(stream.copy, choices).mismatch is not None
