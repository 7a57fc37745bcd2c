"""Ctrl-C and SIGTERM as a request to stop, so that a run can end in good order."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

SIGNAL_NAMES = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")

_requested = threading.Event()
_tidying = threading.Event()
_flag_file: Path | None = None


class Interrupted(Exception):
    pass


def check_for_interrupt() -> None:
    if _tidying.is_set():
        return
    if _requested.is_set() or (_flag_file is not None and _flag_file.exists()):
        raise Interrupted


@contextmanager
def uninterrupted() -> Iterator[None]:
    """For tidying up, which is wanted most after an interrupt."""
    _tidying.set()
    try:
        yield
    finally:
        _tidying.clear()


def _signals() -> list[int]:
    """Those that this system has. Under `nohup`, a hang-up stays ignored."""
    known = {name: getattr(signal, name) for name in SIGNAL_NAMES if hasattr(signal, name)}
    return [
        number
        for name, number in known.items()
        if name != "SIGHUP" or signal.getsignal(number) != signal.SIG_IGN
    ]


@contextmanager
def deferred_interrupts(flag_file: Path | None = None) -> Iterator[None]:
    """While inside, a signal is only noted. Processes that share `flag_file` all stop together."""
    global _flag_file

    def note(number: int, frame: object) -> None:
        _requested.set()
        if flag_file is not None:
            flag_file.touch()

    in_main_thread = threading.current_thread() is threading.main_thread()
    before = {number: signal.signal(number, note) for number in _signals() if in_main_thread}
    _flag_file = flag_file
    try:
        yield
    finally:
        _flag_file = None
        _requested.clear()
        for number, handler in before.items():
            signal.signal(number, handler)
