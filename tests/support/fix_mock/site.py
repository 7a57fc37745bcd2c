"""A venue that is listening, and the suite run on it from the command line."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from support import itayose
from support.fix_mock.acceptor import FEATURES
from support.fix_mock.control_port import control_port
from support.fix_mock.venue import Venue


@dataclass
class Result:
    status: int
    said: str
    report: dict

    @property
    def failures(self) -> list[str]:
        return sorted(failure["id"] for failure in self.report["failures"])


@dataclass
class Site:
    venue: Venue
    folder: Path
    port: int
    deliver: Callable

    def engine(self, **keys) -> str:
        """Writes the config, with these keys laid over the least that will do."""
        habits = self.venue.habits
        config = {"host": "127.0.0.1", "port": self.port, "version": habits.version}
        config |= {"sender_comp_id": "SUITE", "target_comp_id": "VENUE", "features": FEATURES}
        config |= (
            {"symbols": habits.listed} if habits.listed else {"symbol": "{fresh}/{tick}/{lot}"}
        )
        pairs = [f"{key} = {toml(v)}\n" for key, v in (config | keys).items() if v is not None]
        path = self.folder / "venue.toml"
        path.write_text("".join(pairs))
        return f"fix:{path}"

    def test(self, *flags, control=None, **keys) -> Result:
        if control and not isinstance(control, str):
            with control_port(control, self.deliver) as address:
                return self.test(*flags, control=address, **keys)
        path = self.folder / "report.json"
        path.unlink(missing_ok=True)
        engine = self.engine(control=control, **keys)
        done = itayose("test", "--engine", engine, "--seed", 1, "--json", path, *flags)
        report = json.loads(path.read_text()) if path.exists() else {}
        return Result(done.returncode, " ".join((done.stdout + done.stderr).split()), report)


def toml(value) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f'"{key}" = {toml(item)}' for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(toml, value)) + "]"
    return json.dumps(value)
