"""Deciding whether a pytest session has the gate, and counting the gate's tests."""

from collections.abc import Generator, Sequence
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from .gate import Gate

FIXTURE = "itayose_engine"
DEMANDS = ("itayose_require", "itayose_rule", "itayose_config")
"""Settings with which a session must have the gate."""


@dataclass
class Tally:
    """How many tests the gate has in this session, before and after deselection."""

    collected: int = 0
    selected: int = 0


class Doorway:
    """Watches for each way of asking for the gate, and imports it only then."""

    def __init__(self, config: pytest.Config) -> None:
        self._config, self._tally = config, Tally()
        self._gate: Gate | None = None
        self._conftest_folders: set[Path] = set()
        self._directories: dict[Path, pytest.Directory] = {}
        self._is_demanded = any(
            config.getoption(demand) or config.getini(demand) for demand in DEMANDS
        )
        # Paths from `testpaths` or `addopts` are not a choice that was made for this run.
        typed = set(map(str, config.invocation_params.args))
        self._names_paths = config.args_source is config.ArgsSource.ARGS and bool(
            typed.intersection(config.args)
        )
        names_files = self._names_paths and all(
            Path(arg.partition("::")[0]).is_file() for arg in config.args
        )
        by_ini = config.getini(FIXTURE) and (self._is_demanded or not names_files)
        self._by_setting = bool(config.getoption(FIXTURE) or by_ini)

    def _open(self) -> "Gate":
        from .gate import Gate

        if self._gate is None:
            self._gate = Gate(self._config, self._tally, self._is_demanded)
            self._config.pluginmanager.register(self._gate, "itayose-gate")
        return self._gate

    def pytest_sessionstart(self) -> None:
        # pytest writes its JUnit file even after a refusal during collection, so check it now.
        may_clash = self._conftest_folders and self._config.getoption("xmlpath", None)
        if self._by_setting or self._is_demanded or may_clash:
            self._open()

    def pytest_plugin_registered(self, plugin: object) -> None:
        if isinstance(plugin, ModuleType) and FIXTURE in vars(plugin) and plugin.__file__:
            self._conftest_folders.add(Path(plugin.__file__).parent)

    def pytest_pycollect_makeitem(self, collector: pytest.Collector, name: str) -> object:
        wanted = name == FIXTURE and not self._by_setting
        return self._open().collector(collector) if wanted else None

    @pytest.hookimpl(wrapper=True)
    def pytest_make_collect_report(
        self, collector: pytest.Collector
    ) -> Generator[None, pytest.CollectReport, pytest.CollectReport]:
        report = yield
        if isinstance(collector, pytest.Directory) and collector.path in self._conftest_folders:
            self._directories[collector.path] = collector
        return report

    @pytest.hookimpl(tryfirst=True)
    def pytest_collection_modifyitems(
        self, session: pytest.Session, items: list[pytest.Item]
    ) -> None:
        parents: list[pytest.Collector] = [session]
        if not self._by_setting:
            parents = [
                directory for directory in self._directories.values() if self._is_covered(directory)
            ]
            has_a_fixture = parents or self._count(items)
            if self._is_demanded and not has_a_fixture and self._open().has_an_engine:
                parents = [session]
        for parent in parents:
            items += session.genitems(self._open().collector(parent))
        self._tally.collected = self._count(items)

    def _is_covered(self, directory: pytest.Directory) -> bool:
        """Returns whether the session takes in the gate of this folder's `conftest.py`."""
        config, path = self._config, directory.path
        is_narrowed = self._names_paths or config.args_source is config.ArgsSource.INVOCATION_DIR
        is_named = any(map(directory.session.isinitpath, (path, *path.parents)))
        return self._is_demanded or is_named or not is_narrowed

    def _count(self, items: list[pytest.Item]) -> int:
        return self._gate.count_tests(items) if self._gate else 0

    def pytest_collection_finish(self, session: pytest.Session) -> None:
        self._tally.selected = self._count(session.items)
        if hasattr(self._config, "workeroutput"):
            self._config.workeroutput["itayose_collected"] = self._tally.collected

    # An xdist controller collects nothing, so it hears of a fixture only from its workers.

    @pytest.hookimpl(optionalhook=True)
    def pytest_xdist_node_collection_finished(self, ids: Sequence[str]) -> None:
        self._tally.selected = sum("itayose" in each.split("::")[-2:-1] for each in ids)
        self._note_collected(self._tally.selected)

    @pytest.hookimpl(optionalhook=True)
    def pytest_testnodedown(self, node: Any) -> None:
        self._note_collected(getattr(node, "workeroutput", {}).get("itayose_collected", 0))

    def _note_collected(self, count: int) -> None:
        if count > self._tally.collected:
            self._tally.collected = count
            self._open()

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if hasattr(report, "itayose") and not hasattr(self._config, "workerinput"):
            self._open().receive(report)
