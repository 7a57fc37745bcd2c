"""From pytest's options and ini settings to a run's."""

import math
from typing import Any

import pytest

from itayose.properties.gate.options import (
    DEFAULT_OUT,
    DEFAULT_TIMEOUT,
    Options,
    fresh_seed,
    parse_readings,
    parse_shard,
)
from itayose.vectors.errors import InputError, printable

from ..reports import Outputs
from ..reports.language import LANGUAGES


def _setting(config: pytest.Config, name: str) -> Any:
    return config.getoption(f"itayose_{name}") or config.getini(f"itayose_{name}")


def _path(config: pytest.Config, name: str, default: str | None = None) -> str | None:
    """In an ini file, a path is relative to the project's root."""
    if given := config.getoption(f"itayose_{name}"):
        return str(given)
    configured = config.getini(f"itayose_{name}") or default
    if configured is None or config.rootpath == config.invocation_params.dir:
        return configured
    return str(config.rootpath / configured)


def _number(config: pytest.Config, name: str, kind: type, default: float) -> Any:
    text = _setting(config, name)
    try:
        number = kind(text) if text else default
    except ValueError:
        number = math.nan
    if not 0 <= number < math.inf:
        raise InputError(f"itayose_{name} must be a number, not '{printable(text)}'")
    return number


def options_of(config: pytest.Config, run_id: str | None) -> Options:
    only = _setting(config, "only") or None
    if only not in (None, "vectors", "fuzz"):
        raise InputError(f"itayose_only must be vectors or fuzz, not '{printable(only)}'")
    return Options(
        engine=_setting(config, "engine"),
        seed=_number(config, "seed", int, fresh_seed(run_id)),
        rulebooks=_setting(config, "rulebook"),
        changed_from=_setting(config, "changed_from") or None,
        rules=_setting(config, "rule"),
        cases=_setting(config, "case"),
        only=only,
        required=_setting(config, "require"),
        time=_number(config, "time", float, 0) if _setting(config, "time") else None,
        scenarios=_number(config, "scenarios", int, 0) or None,
        timeout=_number(config, "timeout", float, DEFAULT_TIMEOUT) or DEFAULT_TIMEOUT,
        readings=parse_readings(_setting(config, "reading")),
        shard=parse_shard(_setting(config, "shard") or "1/1"),
        out=_path(config, "out", DEFAULT_OUT),
        baseline=_path(config, "baseline"),
        writes_baseline=_path(config, "write_baseline") is not None,
    )


def outputs_of(config: pytest.Config) -> Outputs:
    paths = {name: _path(config, name) for name in ("json", "markdown", "html")}
    lang = _setting(config, "lang") or None
    if lang not in (None, *LANGUAGES):
        raise InputError(f"itayose_lang must be en or ja, not '{printable(lang)}'")
    return Outputs(**paths, lang=lang, new_baseline=_path(config, "write_baseline"))
