"""The pytest plugin. Until the gate is asked for it adds its options and does nothing else."""

import pytest

from .doorway import Doorway

SETTINGS = {
    "config": "run the gate, with the settings of this TOML file",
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
    "omit": "a part of the rulebook, or a rule, that the engine has not built",
    "unreported": "quote or phase: a kind of event that the engine does not send",
}
LISTING_FLAGS = {"-h", "--help", "--version", "--co", "--collect-only", "--collectonly"}


def pytest_addoption(parser: pytest.Parser, pluginmanager: pytest.PytestPluginManager) -> None:
    # No later hook is reached if the command line does not parse.
    config = pluginmanager.get_plugin("pytestconfig")
    words = list(map(str, config.invocation_params.args)) if config else []
    if any(word.startswith("--itayose-") for word in words) and LISTING_FLAGS.isdisjoint(words):
        from ..stale_reports import void_reports_named_in

        void_reports_named_in(words, prefix="--itayose-")
    group = parser.getgroup("itayose", "conformance of a matching engine")
    for name, meaning in (SETTINGS | REPEATING_SETTINGS).items():
        repeats = name in REPEATING_SETTINGS
        group.addoption(f"--itayose-{name}", action="append" if repeats else "store", help=meaning)
        key = f"itayose_{name.replace('-', '_')}"
        if repeats:
            parser.addini(key, meaning, type="args")
        else:
            parser.addini(key, meaning)


def pytest_configure(config: pytest.Config) -> None:
    config.pluginmanager.register(Doorway(config), "itayose-doorway")
