"""From pytest's options, its ini settings and the config file to a run's options."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest

from itayose.adapters.gateway import SHOWN
from itayose.properties.gate.options import (
    DEFAULT_OUT,
    DEFAULT_TIMEOUT,
    Options,
    fresh_seed,
    parse_readings,
    parse_shard,
)
from itayose.protocol.errors import InputError, printable

from ..commands.config import settings_in
from ..config_file import find_config
from ..file_clashes import PATH_FLAGS, NamedFile, check_no_clash
from ..reports import Outputs
from ..reports.language import LANGUAGES
from ..stale_reports import SIGNATURES, void_configured_reports, void_reports
from . import REPEATING_SETTINGS, SETTINGS

NOT_UNDER_PYTEST = ("jobs", "record")


def _own_settings(config: pytest.Config) -> Iterator[dict[str, Any]]:
    """Yields the command line's settings, then the ini file's, whose paths start at the root."""
    keys = {name: f"itayose_{name.replace('-', '_')}" for name in SETTINGS | REPEATING_SETTINGS}
    yield {name: value for name, key in keys.items() if (value := config.getoption(key))}
    yield {
        name: _from_root(config, value) if f"--{name}" in (*PATH_FLAGS, "--config") else value
        for name, key in keys.items()
        if (value := config.getini(key))
    }


def _from_root(config: pytest.Config, path: str) -> str:
    is_as_given = path == "-" or config.rootpath == config.invocation_params.dir
    return path if is_as_given else str(config.rootpath / path)


def _config_search(config: pytest.Config, own: dict[str, Any]) -> tuple[str | None, Path]:
    """Returns the config file that is named, and the folder from which to look for one."""
    here = config.invocation_params.dir
    return own.get("config"), here if here.is_relative_to(config.rootpath) else config.rootpath


def void_old_reports(config: pytest.Config) -> None:
    flags, ini = _own_settings(config)
    own = ini | flags
    void_reports({kind: own.get(kind) for kind in SIGNATURES})
    void_configured_reports(*_config_search(config, own), overridden=own)


class Settings:
    """A flag overrides the ini file, and that overrides the config file."""

    def __init__(self, config: pytest.Config) -> None:
        self._config = config
        flags, ini = _own_settings(config)
        self._file = find_config(*_config_search(config, ini | flags))
        filed = settings_in(self._file) if self._file else {}
        # Neither file may weaken what the other requires.
        ini["require"] = [*filed.get("require", ()), *ini.get("require", ())]
        if "time" in flags or "time" in ini:
            filed.pop("scenarios", None)
        self._values: dict[str, Any] = (
            {"out": _from_root(config, DEFAULT_OUT)} | filed | ini | flags
        )
        self.notes = [
            f"Not used under pytest: '{name}' in {printable(self._file.path)}."
            for name in NOT_UNDER_PYTEST
            if self._file and self._values.pop(name, None)
        ]

    def _number(self, name: str, kind: type, default: float | None, least: float = 0) -> Any:
        if (text := self._values.get(name)) is None:
            return default
        try:
            number = kind(text)
        except ValueError:
            number = math.nan
        if not least <= number < math.inf:
            raise InputError(f"itayose_{name} must be a number, not '{printable(text)}'")
        return number

    def options(self, run_id: str | None) -> Options:
        value = self._values.get
        if (only := value("only")) not in (None, "vectors", "fuzz"):
            raise InputError(f"itayose_only must be vectors or fuzz, not '{printable(only)}'")
        if not set(value("unreported", [])).issubset(SHOWN):
            raise InputError("itayose_unreported must be quote or phase")
        return Options(
            engine=value("engine", ""),
            seed=self._number("seed", int, fresh_seed(run_id), least=-math.inf),
            rulebooks=value("rulebook", []),
            changed_from=value("changed-from"),
            rules=value("rule", []),
            cases=value("case", []),
            only=only,
            required=value("require", []),
            time=self._number("time", float, None),
            scenarios=self._number("scenarios", int, None) or None,
            timeout=self._number("timeout", float, None) or DEFAULT_TIMEOUT,
            fail_fast=value("fail-fast", False),
            readings=parse_readings(value("reading", [])),
            omits=value("omit", []),
            unreported=value("unreported", []),
            shard=parse_shard(value("shard", "1/1")),
            out=value("out"),
            baseline=value("baseline"),
            writes_baseline="write-baseline" in self._values,
        )

    def outputs(self) -> Outputs:
        value = self._values.get
        if (lang := value("lang")) not in (None, *LANGUAGES):
            raise InputError(f"itayose_lang must be en or ja, not '{printable(lang)}'")
        paths = {kind: value(kind) for kind in SIGNATURES}
        return Outputs(**paths, lang=lang, new_baseline=value("write-baseline"))

    def check_files(self, engine: str) -> None:
        """Refuse an output, ours or pytest's JUnit file, that would overwrite another file."""
        config, junit = self._config, self._config.getoption("xmlpath", None)
        modules = (
            getattr(plugin, "__file__", None) for plugin in config.pluginmanager.get_plugins()
        )
        tests = [arg.partition("::")[0] for arg in config.args]
        own = [config.inipath, *modules, *(test for test in tests if Path(test).is_file())]
        inputs = [NamedFile("pytest's", str(path)) for path in own if path]
        inputs += [NamedFile("the config", str(self._file.path))] if self._file else []
        flags = {f"--{name}": value for name, value in self._values.items()} | {"--engine": engine}
        check_no_clash(flags, inputs, [NamedFile("--junitxml", junit)] if junit else [])
