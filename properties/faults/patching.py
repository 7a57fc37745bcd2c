"""A private copy of the oracle, loaded with some of its source replaced."""

import importlib
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.abc import MetaPathFinder
from importlib.machinery import ModuleSpec, SourceFileLoader
from itertools import count
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

import itayose.oracle

ORACLE = Path(itayose.oracle.__file__).parent

_copies = count()


@dataclass(frozen=True)
class Patch:
    file: str
    old: str
    """Text that stands once in that file of the oracle."""
    new: str


@cache
def oracle_with(*patches: Patch) -> Any:
    """The `Oracle` class of a copy with these patches."""
    return patched_oracle(patched_sources(patches))


def patched_sources(patches: Sequence[Patch]) -> dict[str, str]:
    """The text of each file that is patched. Raises `LookupError` if a patch does not fit."""
    sources: dict[str, str] = {}
    for patch in patches:
        source = sources.get(patch.file) or (ORACLE / patch.file).read_text(encoding="utf-8")
        if source.count(patch.old) != 1:
            raise LookupError(f"{patch.old!r} does not stand once in {patch.file}")
        sources[patch.file] = source.replace(patch.old, patch.new)
    return sources


class _ChangedSource(SourceFileLoader):
    source: str

    def get_code(self, fullname: str) -> CodeType:
        return compile(self.source, self.path, "exec")


class _Finder(MetaPathFinder):
    def __init__(self, package: str, sources: Mapping[str, str]) -> None:
        self._package, self._sources = package, sources

    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        package, *parts = fullname.split(".")
        if package != self._package:
            return None
        is_package = ORACLE.joinpath(*parts).is_dir()
        file = "/".join([*parts, "__init__"] if is_package else parts) + ".py"
        loader = SourceFileLoader(fullname, str(ORACLE / file))
        if file in self._sources:
            loader = _ChangedSource(fullname, str(ORACLE / file))
            loader.source = self._sources[file]
        return ModuleSpec(fullname, loader, is_package=is_package)


def patched_oracle(sources: Mapping[str, str]) -> Any:
    """The `Oracle` class of a copy in which the named files have these sources."""
    package = f"_itayose_oracle_copy_{next(_copies)}"
    finder = _Finder(package, sources)
    sys.meta_path.insert(0, finder)
    try:
        return importlib.import_module(f"{package}.exchange").Oracle
    finally:
        sys.meta_path.remove(finder)
        for name in [name for name in sys.modules if name.partition(".")[0] == package]:
            del sys.modules[name]
