"""Mutants of the example exchange, which shares no code with the oracle: a statement deleted, or
a constant changed. Each of a seeded sample gets a default run."""

import ast
import os
import re
import shlex
import shutil
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from random import Random

from itayose.adapters.examples import exchange
from itayose.oracle.timeline import OSAKA, TOKYO
from itayose.properties.gate.baselines.file import Baseline
from itayose.properties.gate.loop import run_cases
from itayose.properties.gate.options import Options
from itayose.properties.gate.plan import whole_plan
from itayose.protocol.errors import InputError

from .measuring import Result
from .sampling import some

SOURCE = Path(exchange.__file__).parent
OF_EACH_KIND = 50
DELETABLE = (ast.Expr, ast.AugAssign, ast.Delete, ast.Break, ast.Continue, ast.If)
RULEBOOKS = {"tokyo": TOKYO, "osaka": OSAKA}


@dataclass(frozen=True)
class Mutant:
    file: Path
    kind: str
    line: int
    old: str
    new: str
    source: bytes

    def __str__(self) -> str:
        return f"{self.file}:{self.line} {' '.join(self.old.split())[:70]} -> {self.new}"


def _is_deletable(node: ast.AST) -> bool:
    """With a local name left unbound, a mutant would only crash, which is too easy."""
    if isinstance(node, ast.Assign):
        return not any(isinstance(target, ast.Name | ast.Tuple) for target in node.targets)
    is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    return isinstance(node, DELETABLE) and not is_docstring and not getattr(node, "orelse", None)


def _changed(value: object) -> str | None:
    """A number by a fifth, or by one; a time of day by a minute."""
    if type(value) is int:
        return str(value + max(value // 5, 1))
    if isinstance(value, str) and re.fullmatch(r"\d+(\.\d+)?", value):
        return repr(str(Decimal(value) * 2))
    if isinstance(value, str) and re.fullmatch(r"\d\d:\d\d", value):
        return repr(f"{value[:3]}{(int(value[3:]) + 1) % 60:02}")
    return None


def _mutants_of(file: Path) -> Iterator[Mutant]:
    source = (SOURCE / file).read_bytes()
    lines = source.splitlines(keepends=True)
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Constant) and (new := _changed(node.value)):
            kind = "constant changed"
        elif isinstance(node, ast.stmt) and _is_deletable(node):
            kind, new = "statement deleted", "pass"
        else:
            continue
        start = sum(map(len, lines[: node.lineno - 1])) + node.col_offset
        end = sum(map(len, lines[: (node.end_lineno or 1) - 1])) + (node.end_col_offset or 0)
        mutated = source[:start] + new.encode() + source[end:]
        if not source.startswith(b"elif", start):
            yield Mutant(file, kind, node.lineno, source[start:end].decode(), new, mutated)


def sample(seed: int) -> list[Mutant]:
    files = sorted(path.relative_to(SOURCE) for path in SOURCE.rglob("[!_]*.py"))
    every = [mutant for file in files for mutant in _mutants_of(file)]
    return [
        mutant
        for kind in ("statement deleted", "constant changed")
        for mutant in Random(seed).sample([m for m in every if m.kind == kind], OF_EACH_KIND)
    ]


def fate(mutant: Mutant) -> str:
    """`vector`, `fuzz`, `survived` or `cannot start`."""
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(shutil.copytree(SOURCE, Path(folder, "exchange")))
        (copy / mutant.file).write_bytes(mutant.source)
        start = f"import sys; sys.path[0] = {folder!r}; import exchange.__main__ as m; m.main()"
        options = Options(
            engine="exec:" + shlex.join([sys.executable, "-c", start]),
            rulebooks=list(RULEBOOKS.get(mutant.file.parts[0], ())),
            seed=1,
            out=None,
            fail_fast=True,
        )
        try:
            *_, last = run_cases(whole_plan(options, Baseline()), options, Baseline())
        except InputError:
            return "cannot start"
    return last.kind if last.findings else "survived"


def second_engine() -> Iterator[Result]:
    mutants = some(sample(seed=1), 3)
    with ProcessPoolExecutor(max((os.cpu_count() or 2) // 2, 1)) as pool:
        fates = dict(zip(mutants, pool.map(fate, mutants), strict=True))
    for kind in dict.fromkeys(mutant.kind for mutant in mutants):
        counts = Counter(each for mutant, each in fates.items() if mutant.kind == kind)
        yield Result(kind, ", ".join(f"{name} {count}" for name, count in counts.most_common()))
    for mutant in (mutant for mutant, each in fates.items() if each == "survived"):
        yield Result("survived", str(mutant))
