"""How many blind faults of recovery and of the feeds a default run catches.

They are patches to the example exchange, of which each gets a copy that runs as a process.
"""

import shlex
import shutil
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from itayose.adapters.examples import exchange
from itayose.properties.faults import Fault, read_faults

from ..measuring import ITAYOSE, Result, measure
from ..sampling import some

AIM = 0.9
START = (
    "import runpy, sys; sys.path[0] = sys.argv.pop(); runpy.run_module('faulty', {}, '__main__')"
)


def findings(fault: Fault) -> list[dict[str, str]]:
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(shutil.copytree(Path(exchange.__file__).parent, Path(folder, "faulty")))
        for patch in fault.patches:
            source = (copy / patch.file).read_text(encoding="utf-8")
            if source.count(patch.old) != 1:
                raise LookupError(f"{fault.name} no longer fits {patch.file}")
            (copy / patch.file).write_text(source.replace(patch.old, patch.new), encoding="utf-8")
        engine = "exec:" + shlex.join([sys.executable, "-c", START, folder])
        flags = ["--rulebook", fault.rulebook, "--seed", 1, "--fail-fast", "--out", folder]
        run = measure(*ITAYOSE, "test", "--engine", engine, *flags, "--json", "-", may_fail=True)
    return list(run.report["failures"])


def recovery() -> Iterator[Result]:
    faults = some(read_faults(Path(__file__).with_name("recovery-1.toml")), 4)
    caught = named = 0
    with ThreadPoolExecutor(2) as pool:
        for fault, failures in zip(faults, pool.map(findings, faults), strict=True):
            said = "; ".join(f"{f['id']} in {f['requests']}: {f['summary']}" for f in failures)
            yield Result(fault.name, said or "missed")
            caught += bool(failures)
            named += bool(failures) and failures[0]["rules"][0] == fault.rule
    figure = f"{caught} of {len(faults)}; the rule named is right for {named}"
    yield Result("caught", figure, caught >= AIM * len(faults))
