"""Making scenarios ahead in other processes, so that more cores feed one engine.

A scenario depends on its recipe alone, so a seed repeats whoever makes it. The workers are plain
child processes: `multiprocessing` would run the caller's main module again, or fork its engine.
"""

import gc
import multiprocessing
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from itertools import cycle, islice
from typing import IO, cast

import psutil

from itayose.oracle.prices import own_arithmetic

from .campaigns import Made, Recipe
from .constraints.triggers import Trigger
from .scenario import unpacked

MAX_WORKERS = 4
BATCH, BATCHES_AHEAD = 12, 2
SECONDS_BEFORE_WORKERS = 0.7
"""Of making scenarios here. A shorter run would be over before they had started."""
LEAST_SHARE_OF_THE_TIME = 0.25
MADE_HERE_AS_THEY_START = 100
ALLOCATIONS_BETWEEN_COLLECTIONS = 50_000

Make = Callable[[Recipe], Made]
Avoided = Mapping[str, Trigger]
"""The triggers that it steers round: all of a `Make` that can change while it is in use."""


def _usable_workers() -> int:
    """None where the run is already shared among processes."""
    if multiprocessing.parent_process() or "PYTEST_XDIST_WORKER" in os.environ:
        return 0
    process = psutil.Process()
    cores = len(process.cpu_affinity()) if hasattr(process, "cpu_affinity") else os.cpu_count()
    return min(cores, MAX_WORKERS) if cores and cores > 1 else 0


class Workers:
    def __init__(self) -> None:
        self._processes: list[subprocess.Popen[bytes]] = []
        self._unread: deque[subprocess.Popen[bytes]] = deque()
        """Each once for every batch that it has been given."""
        self._wanted = _usable_workers()

    def make_each(self, make: Make, recipes: Iterator[Recipe], avoided: Avoided) -> Iterator[Made]:
        """Like `map`. They are started once making scenarios is seen to hold the run up."""
        began, making = time.monotonic(), 0.0
        while not self._processes:
            started = time.monotonic()
            made = make(next(recipes))
            making += time.monotonic() - started
            yield made
            due = max(SECONDS_BEFORE_WORKERS, LEAST_SHARE_OF_THE_TIME * (started - began))
            if self._wanted and making > due:
                self._start()
                yield from map(make, islice(recipes, MADE_HERE_AS_THEY_START))
        yield from self._shared(make, recipes, avoided)
        yield from map(make, recipes)

    def _start(self) -> None:
        command = [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"]
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
        pipe, wanted, self._wanted = subprocess.PIPE, self._wanted, 0
        with suppress(OSError):
            for _ in range(wanted):
                self._processes.append(
                    subprocess.Popen(
                        command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, env=environment
                    )
                )

    def _shared(self, make: Make, recipes: Iterator[Recipe], avoided: Avoided) -> Iterator[Made]:
        """Ends only if a worker breaks down. Its recipes are then made here, errors and all."""
        given: deque[tuple[Avoided, list[Recipe]]] = deque()
        try:
            while self._unread:
                self._read()
            for process in cycle(self._processes):
                given.append((dict(avoided), list(islice(recipes, BATCH))))
                pickle.dump((make, given[-1][1]), stdin := cast(IO[bytes], process.stdin))
                stdin.flush()
                self._unread.append(process)
                if len(given) > BATCHES_AHEAD * len(self._processes):
                    batch = self._read()
                    as_it_was, ordered = given.popleft()
                    for made, recipe in zip(batch, ordered, strict=True):
                        # A fault that has been found since is to be steered round.
                        yield made if as_it_was == avoided else make(recipe)
        except (OSError, EOFError, pickle.PickleError):
            self.close()
        yield from (make(recipe) for _, ordered in given for recipe in ordered)

    def _read(self) -> list[Made]:
        batch = pickle.load(cast(IO[bytes], self._unread.popleft().stdout))
        return [(unpacked(*whole), part and unpacked(*part)) for whole, part in batch]

    def close(self) -> None:
        self._unread.clear()
        while self._processes:
            with suppress(OSError), self._processes.pop() as process:
                process.kill()


def serve() -> None:
    """Be a worker, until the input ends."""
    done, output = queue.SimpleQueue[bytes](), sys.stdout.buffer

    def write() -> None:
        while True:
            output.write(done.get())
            output.flush()

    # A pipe holds less than a batch, and the next is to be made while one waits.
    threading.Thread(target=write, daemon=True).start()
    gc.set_threshold(ALLOCATIONS_BETWEEN_COLLECTIONS)
    try:
        with own_arithmetic():
            while True:
                make, recipes = pickle.load(sys.stdin.buffer)
                made = map(make, recipes)
                done.put(pickle.dumps([(a.packed(), b and b.packed()) for a, b in made]))
    finally:
        os._exit(0)
