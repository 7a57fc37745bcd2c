"""Running a command, and saying how it did against a target."""

import json
import shlex
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from typing import Any

ITAYOSE = [sys.executable, "-m", "itayose.runner"]
ORACLE = "exec:" + shlex.join([*ITAYOSE, "serve"])
MINIMAL = "exec:" + shlex.join([sys.executable, "-m", "itayose.adapters.examples.minimal"])
EXCHANGE = "exec:" + shlex.join([sys.executable, "-m", "itayose.adapters.examples.exchange"])
SEEDS = range(1, 6)

# A child's peak size starts from its parent's, so the parent must be a small one.
WATCHER = """
import os, sys
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ), 0)
print(usage.ru_maxrss, file=sys.stderr)
sys.exit(os.waitstatus_to_exitcode(status))
"""


class CommandFailed(Exception):
    pass


@dataclass(frozen=True)
class Result:
    what: str
    figure: str
    met: bool | None = None
    """None where there is no target."""


@dataclass(frozen=True)
class Measured:
    output: str
    seconds: float
    megabytes: float
    """The peak resident size of the command or of any process that it waited for."""

    @property
    def report(self) -> Any:
        return json.loads(self.output)

    @property
    def rate(self) -> float:
        return float(self.report["requests"] / self.report["seconds"])


def measure(*command: object, may_fail: bool = False) -> Measured:
    started = time.monotonic()
    done = subprocess.run(
        [sys.executable, "-S", "-c", WATCHER, *map(str, command)], capture_output=True, text=True
    )
    seconds = time.monotonic() - started
    if done.returncode not in (0, may_fail):
        raise CommandFailed(f"{command} ended with {done.returncode}: {done.stderr[-3000:]}")
    per_megabyte = 2**20 if sys.platform == "darwin" else 2**10
    return Measured(done.stdout, seconds, int(done.stderr.split()[-1]) / per_megabyte)


def fuzz(engine: str, seconds: float, *flags: object, may_fail: bool = False) -> Measured:
    with tempfile.TemporaryDirectory() as out:
        command = ["test", "--engine", engine, "--only", "fuzz", "--time", seconds, "--out", out]
        measured = measure(*ITAYOSE, *command, "--json", "-", *flags, may_fail=True)
    if (failures := measured.report["failures"]) and not may_fail:
        raise CommandFailed(f"{engine} failed: {json.dumps(failures)}")
    return measured
