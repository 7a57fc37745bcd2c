"""The pytest plugin. Until it is given an engine it adds its options and does nothing else."""

from collections.abc import Generator
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, cast

import pytest

if TYPE_CHECKING:
    from .gate import Gate

FIXTURE = "itayose_engine"
SETTINGS = {
    "engine": "oracle, exec:COMMAND, python:module:factory, tcp://HOST:PORT or fix:CONFIG_FILE",
    "only": "vectors or fuzz",
    "changed-from": "only what differs from this rulebook",
    "seed": "repeat a run's scenarios",
    "time": "the whole fuzzing budget, in seconds",
    "scenarios": "run this many a campaign, in place of a time",
    "timeout": "how long to wait for one reply, in seconds",
    "shard": "I/N: run the Ith of N shares of the cases",
    "out": "folder for failing vectors",
    "baseline": "file of failures that are known",
    "write-baseline": "find each fault's trigger, and list it as known in this file",
    "json": "write the JSON report",
    "markdown": "write a CI job summary",
    "html": "write one self-contained page",
    "lang": "en or ja: the language of the page and the job summary",
}
REPEATING_SETTINGS = {
    "rulebook": "only this rulebook",
    "rule": "only cases for this rule",
    "case": "only this case; * matches",
    "require": "no verdict unless this feature, rulebook or rule is tested",
    "reading": "POINT=READING",
}


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("itayose", "conformance of a matching engine")
    for name, meaning in (SETTINGS | REPEATING_SETTINGS).items():
        repeats = name in REPEATING_SETTINGS
        group.addoption(f"--itayose-{name}", action="append" if repeats else "store", help=meaning)
        key = f"itayose_{name.replace('-', '_')}"
        if repeats:
            parser.addini(key, meaning, type="args")
        else:
            parser.addini(key, meaning)


def gate_for(config: pytest.Config) -> "Gate":
    from .gate import Gate

    if not config.pluginmanager.has_plugin("itayose-gate"):
        config.pluginmanager.register(Gate(config), "itayose-gate")
    return cast(Gate, config.pluginmanager.get_plugin("itayose-gate"))


def pytest_configure(config: pytest.Config) -> None:
    config.pluginmanager.register(_Doorway(config), "itayose-doorway")


class _Doorway:
    """Watches for each way of asking for the gate."""

    def __init__(self, config: pytest.Config) -> None:
        self._config = config
        self._folders: set[Path] = set()
        # With the ini setting alone, someone who names test files wants only those.
        only_files = all(Path(each.partition("::")[0]).is_file() for each in config.args)
        by_ini = config.getini("itayose_engine") and not only_files
        self._by_setting = bool(config.getoption("itayose_engine") or by_ini)

    def pytest_sessionstart(self) -> None:
        if self._by_setting:
            gate_for(self._config)

    def pytest_plugin_registered(self, plugin: object) -> None:
        if isinstance(plugin, ModuleType) and FIXTURE in vars(plugin) and plugin.__file__:
            self._folders.add(Path(plugin.__file__).parent)

    def pytest_pycollect_makeitem(self, collector: pytest.Collector, name: str) -> object:
        wanted = name == FIXTURE and not self._by_setting
        return gate_for(self._config).collector(collector) if wanted else None

    @pytest.hookimpl(wrapper=True)
    def pytest_make_collect_report(
        self, collector: pytest.Collector
    ) -> Generator[None, pytest.CollectReport, pytest.CollectReport]:
        report = yield
        if isinstance(collector, pytest.Directory) and collector.path in self._folders:
            if not self._by_setting:
                report.result.append(gate_for(self._config).collector(collector))
        return report

    @pytest.hookimpl(tryfirst=True)
    def pytest_collection_modifyitems(
        self, session: pytest.Session, items: list[pytest.Item]
    ) -> None:
        if self._by_setting:
            items += session.genitems(gate_for(self._config).collector(session))

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        # An xdist controller collects nothing, so it may first hear of a fixture from a worker.
        if hasattr(report, "itayose") and not hasattr(self._config, "workerinput"):
            gate_for(self._config).receive(report)
