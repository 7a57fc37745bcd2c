"""Finding the project's one config file, and reading its table."""

import os
import stat
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from itayose.protocol.errors import InputError, printable
from itayose.vectors.tomltext import read_toml

OWN_FILE, PROJECT_FILE = "itayose.toml", "pyproject.toml"


@dataclass(frozen=True)
class ConfigFile:
    path: Path
    table: dict[str, Any]

    def resolve(self, path: object) -> str:
        """Returns a path that the file states, as taken from the file's folder."""
        return "-" if path == "-" else str(self.path.parent / str(path))


def find_config(given: str | None, start: Path) -> ConfigFile | None:
    """Returns the file that is given, or else the nearest in or above `start`."""
    found = candidates(given, start)
    if len(found) > 1:
        raise InputError(
            f"{found[0].path} and [tool.itayose] in {found[1].path} both configure itayose, and "
            "one would be ignored; keep all the settings in one"
        )
    return found[0] if found else None


def candidates(given: str | None, start: Path) -> list[ConfigFile]:
    """Returns every config in the nearest folder that has one."""
    if given is not None:
        if (config := _read(Path(given))) is None:
            raise InputError(f"{given}: it has no [tool.itayose] table")
        return [config]
    for folder in _project_folders(start):
        own, project = folder / OWN_FILE, folder / PROJECT_FILE
        found = [_read(own)] if os.path.lexists(own) else []
        # A project file that does not mention us is not ours to find fault with.
        if project.is_file() and b"itayose" in project.read_bytes().lower().replace(b"\0", b""):
            found.append(_read(project))
        if configs := [config for config in found if config and config.table]:
            return configs
    return []


def _project_folders(start: Path) -> Iterator[Path]:
    """Yields `start` and its parents up to the repository's root, short of a shared folder such as
    /tmp, where anyone could leave a config that names a command."""
    start = start.absolute()
    for folder in (start, *start.parents):
        if folder != start and folder.stat().st_mode & stat.S_ISVTX:
            return
        yield Path(os.path.relpath(folder)) if Path.cwd().is_relative_to(folder) else folder
        if os.path.lexists(folder / ".git"):
            return


def _read(path: Path) -> ConfigFile | None:
    document = read_toml(path)
    if path.name != PROJECT_FILE and "tool" not in document:
        return ConfigFile(path, document)
    tools = document.get("tool")
    table = tools.get("itayose") if isinstance(tools, dict) else None
    if misplaced := next(_misplaced(path, document), None):
        raise InputError(
            f"{path}: '{printable(misplaced, 80)}' would be ignored; put it under [tool.itayose]"
        )
    if table is None and path.name == PROJECT_FILE:
        return None
    if not isinstance(table, dict):
        raise InputError(f"{path}: it has no [tool.itayose] table")
    return ConfigFile(path, table)


def _misplaced(path: Path, document: dict[str, Any]) -> Iterator[str]:
    """Yields the keys that are meant for us, but stand outside `[tool.itayose]`."""
    for key, value in document.items():
        is_a_flag = path.name != PROJECT_FILE and not isinstance(value, dict)
        if is_a_flag or key.lower() == "itayose" or (path.name == OWN_FILE and key != "tool"):
            yield key
        elif key.lower() in ("tool", "tools") and isinstance(value, dict):
            names = (f"{key}.{name}" for name in value if name.lower() == "itayose")
            yield from (name for name in names if name != "tool.itayose")
