"""Voiding an earlier run's reports, so that a run which is refused or killed leaves no old pass."""

import re
from collections.abc import Container, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from itayose.protocol.errors import InputError

from .config_file import candidates
from .file_clashes import identity

SIGNATURES = {
    "json": rb'\A\s*\{(?=.*"verdict":)(?=.*"asked":)(?=.*"itayose":)',
    "junit": rb'\A<\?xml[^>]*>\s*<testsuites name="itayose"',
    "markdown": rb"\A## itayose: ",
    "html": rb"\A<!doctype html>.{0,1000}<title>itayose: ",
}
"""How each kind of report is told from a user's own file, which a mistyped command may name."""
MAX_BYTES_READ = 2**24
NO_VERDICT_YET = "it was refused or killed, or is still going"


def _values_of(flag: str, words: Sequence[str]) -> dict[int, str]:
    """Returns a flag's values by position, from a command line that may not parse."""
    return {
        index: word.removeprefix(f"{flag}=")
        for index, word in enumerate(words)
        if word.startswith(f"{flag}=") or (index and words[index - 1] == flag)
    }


def void_reports_named_in(words: Sequence[str], prefix: str = "--") -> None:
    """Void the reports that a command line would write, except one that it also reads."""
    named = {kind: _values_of(prefix + kind, words) for kind in SIGNATURES}
    places = {kind: [*values.values()][-1] for kind, values in named.items() if values}
    others = [w for i, w in enumerate(words) if not any(i in places for places in named.values())]
    with suppress(InputError):
        inputs = {identity(word) for word in others} if places else set()
        void_reports({kind: path for kind, path in places.items() if identity(path) not in inputs})


def void_reports_of_command(words: Sequence[str]) -> None:
    """Void the reports that `itayose` would write with these arguments."""
    void_reports_named_in(words)
    if "test" in words[:1]:
        given = next(iter(_values_of("--config", words).values()), None)
        named = [kind for kind in SIGNATURES if _values_of(f"--{kind}", words)]
        void_configured_reports(given, Path(), overridden=named)


def void_configured_reports(given: str | None, start: Path, overridden: Container[str]) -> None:
    """Void the reports that the config file names, even if it will be refused."""
    with suppress(InputError, OSError):
        for config in candidates(given, start):
            kinds = [kind for kind in SIGNATURES if kind in config.table and kind not in overridden]
            void_reports({kind: config.resolve(config.table[kind]) for kind in kinds})


def void_reports(places: Mapping[str, str | None]) -> None:
    """Replace each report of ours with one that has no verdict. `places` has a path by kind."""
    stale = {kind: path for kind, path in places.items() if path and _is_a_report(kind, path)}
    if stale:
        from itayose.properties.gate.options import Options
        from itayose.properties.gate.run import Run, unfinished

        from .reports import Outputs

        Outputs(**stale).conclude(Run(Options(engine=""), error=unfinished(NO_VERDICT_YET)))


def _is_a_report(kind: str, path: str) -> bool:
    with suppress(OSError, ValueError):
        if path != "-" and Path(path).is_file():
            with Path(path).open("rb") as file:
                return bool(re.match(SIGNATURES[kind], file.read(MAX_BYTES_READ), re.DOTALL))
    return False
