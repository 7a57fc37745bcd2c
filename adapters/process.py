"""`exec:COMMAND`: an engine in a child process, on its standard input and output."""

import os
import shutil
import signal
import subprocess
import time
from contextlib import suppress
from io import RawIOBase
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import cast

import psutil

from itayose.protocol.errors import InputError, printable

from .pump import Pump
from .system import IS_POSIX

SECONDS_TO_EXIT = 1.0


def _enlarge(pipe: int) -> None:
    """So that the engine can work through a long scenario while the next is being made."""
    with suppress(ImportError, AttributeError, OSError):
        import fcntl

        fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, 2**20)


def _start(command: list[str], state: str) -> subprocess.Popen[bytes]:
    """In a process group of its own: Ctrl-C is for us, and what it starts is ended with it."""
    pipe = subprocess.PIPE
    # Windows itself finds neither a .cmd file nor a relative path with forward slashes.
    program = command[0] if IS_POSIX else os.path.normpath(shutil.which(command[0]) or command[0])
    try:
        return subprocess.Popen(
            [program, *command[1:]],
            stdin=pipe,
            stdout=pipe,
            stderr=pipe,
            bufsize=0,
            env={**os.environ, "ITAYOSE_STATE_DIR": state},
            start_new_session=IS_POSIX,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
    except OSError as error:
        here = isinstance(error, FileNotFoundError) and Path(command[0]).is_file()
        hint = "; write its path with ./, or put its interpreter first" if here else ""
        cause = f"{error.strerror}{hint}"
        raise InputError(f"cannot start the engine '{printable(command[0])}': {cause}") from None


class ProcessLink(Pump):
    def __init__(self, command: list[str]) -> None:
        self._command = command
        self._state = TemporaryDirectory(prefix="itayose-state-", ignore_cleanup_errors=True)
        try:
            self._run()
        except InputError:
            self._state.cleanup()
            raise

    def _run(self) -> None:
        self._process = process = _start(self._command, self._state.name)
        pipes = [cast(RawIOBase, pipe) for pipe in (process.stdin, process.stdout, process.stderr)]
        for pipe in pipes[:2]:
            _enlarge(pipe.fileno())
        super().__init__(*pipes)

    def end_of_output(self) -> str:
        try:
            status = self._process.wait(0.2)
        except subprocess.TimeoutExpired:
            return "it closed its output"
        if status < 0:
            return f"it was killed by signal {-status} ({signal.strsignal(-status)})"
        # Windows gives a crash as a code such as 0xC0000005.
        return f"it exited with status {status if status < 2**30 else f'0x{status:X}'}"

    def kill_and_start(self, line: bytes | None = None, after: float = 0) -> list[bytes]:
        """End it with no warning, and start it again on the same folder.

        With `line`, do so `after` seconds from sending that, and return any reply that it made.
        """
        descendants = self._descendants()
        if line:
            self.send([line])
            self._turn(0)
            until = time.perf_counter() + after
            while time.perf_counter() < until:  # No sleep is this short.
                pass
        self._kill(descendants)
        last_words, _ = self.receive(1, SECONDS_TO_EXIT) if line else ([], None)
        self._streams.close()
        self._run()
        return last_words

    def close(self, politely: bool) -> None:
        descendants = self._descendants()
        self._streams.end_input()
        if politely:
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(SECONDS_TO_EXIT)
        self._kill(descendants)
        self._streams.close()
        self._state.cleanup()

    def _descendants(self) -> list[psutil.Process]:
        with suppress(psutil.Error):
            if self._process.returncode is None:
                return psutil.Process(self._process.pid).children(recursive=True)
        return []

    def _kill(self, descendants: list[psutil.Process]) -> None:
        with suppress(ProcessLookupError, PermissionError):
            if IS_POSIX:
                os.killpg(self._process.pid, signal.SIGKILL)
            else:
                self._process.kill()
        # These may have left the group, and Windows cannot end a group.
        for descendant in descendants:
            with suppress(psutil.Error):
                descendant.kill()
        self._process.wait()
