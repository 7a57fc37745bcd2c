"""Refusing, before any work, an output that would land on an input or on another output."""

import os
import shutil
import sys
from collections.abc import Hashable, Iterable, Iterator, Mapping
from contextlib import suppress
from fnmatch import fnmatch
from itertools import permutations
from pathlib import Path
from typing import NamedTuple

from itayose.adapters.system import split_command
from itayose.protocol.errors import InputError, printable
from itayose.vectors.tomltext import read_toml

OUTPUT_FLAGS = ("--json", "--junit", "--markdown", "--html", "--record", "--write-baseline")
FOLDER_FLAGS = {"--out": "found-*.json", "--smtlib": "*.smt2"}
"""Each with the names of the files that are written in its folder."""
PATH_FLAGS = ("--baseline", *OUTPUT_FLAGS, *FOLDER_FLAGS)
CONFIG_IN_USE = "itayose.config"
"""The key in click's `Context.meta` of the config file that a command read."""
STDIN, STDOUT = 0, 1


class NamedFile(NamedTuple):
    role: str
    """The flag that names it, or what it is."""
    path: str

    def __str__(self) -> str:
        return f"{self.role} {printable(self.path)}"


def check_no_clash(
    flags: Mapping[str, object], inputs: Iterable[NamedFile], outputs: Iterable[NamedFile] = ()
) -> None:
    """Raise `InputError` if a file would be lost. `flags` has each flag's value under its name.
    The files that flags name need not be listed in `inputs` and `outputs`."""
    named = {flag: NamedFile(flag, str(flags[flag])) for flag in PATH_FLAGS if flags.get(flag)}
    written = [*(named[flag] for flag in OUTPUT_FLAGS if flag in named), *outputs]
    folders = [named[flag] for flag in FOLDER_FLAGS if flag in named]
    if not written and not folders:
        return
    read = [file for each in inputs for file in _files_under(each)]
    read += [named["--baseline"]] if "--baseline" in named else []
    read += [NamedFile("--fix", str(flags["--fix"]))] if flags.get("--fix") else []
    read += [NamedFile("the engine's", path) for path in _engine_files(flags.get("--engine"))]
    saved = [
        NamedFile(f"{folder.role}'s", str(path))
        for folder in folders
        for path in Path(folder.path).glob(FOLDER_FLAGS[folder.role])
    ]
    # Writing to a terminal or a pipe loses nothing that is read from it.
    stored = [file for file in (*read, *saved) if not _is_a_stream(file.path)]
    identities = [(file, identity(file.path, STDIN)) for file in stored]
    for output in written:
        place = identity(output.path, STDOUT)
        for file, other in identities:
            if place == other and (output.role, file.role) != ("--write-baseline", "--baseline"):
                raise InputError(f"{output} would overwrite {file}; name another file")
    for folder in folders:
        for file in (*read, *written):
            if _is_written_in(folder, file.path):
                raise InputError(f"{folder} could overwrite {file}; name another folder")
    for first, second in permutations([*written, *folders], 2):
        if first in written and _is_in_the_way(first.path, second.path):
            raise InputError(f"{first} and {second} cannot be written to the same place")


def identity(path: str, stream: int = STDOUT) -> Hashable:
    """Returns a key that all names of one file share, even if it is absent. `-` is `stream`."""
    try:
        real = Path(os.path.realpath(path))
    except ValueError:
        raise InputError(f"'{printable(path)}' cannot be the name of a file") from None
    # The name as given finds /dev/stdout's pipe, and the real one sees through `absent/..`.
    for name in (stream,) if path == "-" else (path, real):
        with suppress(OSError):
            status = os.stat(name)  # noqa: PTH116
            if status.st_ino:
                return status.st_dev, status.st_ino
    return os.path.normcase(real)


def _is_a_stream(path: str) -> bool:
    name = STDIN if path == "-" else path
    return os.path.exists(name) and not os.path.isfile(name)  # noqa: PTH110, PTH113


def _files_under(file: NamedFile) -> list[NamedFile]:
    """Returns the vectors that a folder stands for, or the file itself."""
    if not os.path.isdir(file.path):  # noqa: PTH112
        return [file]
    return [NamedFile(file.role, str(path)) for path in Path(file.path).rglob("*.json*")]


def _is_written_in(folder: NamedFile, path: str) -> bool:
    return any(
        fnmatch(each.name, FOLDER_FLAGS[folder.role])
        and identity(str(each.parent)) == identity(folder.path)
        for each in (Path(path), Path(os.path.realpath(path)))
    )


def _is_in_the_way(file: str, other: str) -> bool:
    """Returns whether a file is the other path, or one of the folders above it."""
    above = () if other == "-" else Path(os.path.realpath(other)).parents
    place = identity(file)
    return place != identity(os.devnull) and place in map(identity, (other, *map(str, above)))


def _engine_files(spec: object) -> Iterator[str]:
    """Yields the files that an engine's spec names. A bad spec is refused when it is opened."""
    kind, _, rest = str(spec).partition(":")
    paths: list[str | Path] = []
    with suppress(InputError, ValueError, IndexError):
        if kind == "exec":
            words = split_command(rest)
            paths += [shutil.which(words[0]) or "", *words, *(w.partition("=")[2] for w in words)]
        elif kind == "python":
            module = rest.partition(":")[0].replace(".", "/")
            names = (f"{module}.py", f"{module}/__init__.py")
            paths += [Path(folder, name) for folder in ("", *sys.path) for name in names]
        elif kind == "fix":
            yield rest
            table = read_toml(Path(rest))
            if str(control := table.get("control")).startswith("exec:"):
                yield from _engine_files(control)
            if isinstance(tls := table.get("tls"), dict):
                paths += [Path(rest).parent / str(tls[key]) for key in tls if key.endswith("_file")]
    yield from map(str, filter(os.path.isfile, paths))
