"""From the text of `--engine` to a way of reaching that engine."""

from collections.abc import Callable
from pathlib import Path
from urllib.parse import urlsplit

from itayose.protocol.errors import InputError

from .in_process import Factory, InProcessLink, load_factory
from .link import Link
from .oracle_engine import OracleEngine
from .process import ProcessLink
from .system import split_command
from .tcp import TcpLink

FORMS = "oracle, exec:COMMAND, python:module:factory, tcp://HOST:PORT or fix:CONFIG_FILE"


def opener(spec: str | Factory, timeout: float, checks_set_up: bool = False) -> Callable[[], Link]:
    """Something that starts the engine afresh each time it is called. `checks_set_up` has a FIX
    gateway tried first with an order, a cancel and a trade."""
    if callable(spec):
        return lambda: InProcessLink(spec)
    kind, _, rest = spec.partition(":")
    try:
        if spec == "oracle":
            return lambda: InProcessLink(OracleEngine)
        if kind == "exec" and (command := split_command(rest)):
            return lambda: ProcessLink(command)
        if kind == "python" and rest.count(":") == 1:
            return opener(load_factory(*rest.split(":")), timeout)
        if kind == "tcp" and (host := urlsplit(spec).hostname) and (port := urlsplit(spec).port):
            return lambda: TcpLink(host, port, timeout)
    except ValueError as error:
        raise InputError(f"cannot read the engine {spec!r}: {error}") from None
    if kind == "fix" and rest:
        from .fix.link import fix_opener  # only FIX users pay for its imports

        return fix_opener(Path(rest), timeout, checks_set_up, opener)
    raise InputError(f"the engine must be {FORMS}, not {spec!r}")


def check_for_workers(spec: str) -> None:
    """Refuse an engine on which workers would meet each other's orders."""
    kind, _, rest = spec.partition(":")
    if kind == "fix" and rest:
        from .fix.config import read_config

        config = read_config(Path(rest))
        if config.symbols or config.control:
            raise InputError(
                f"{rest}: workers of --jobs or -n cannot share listed symbols or a control"
            )
