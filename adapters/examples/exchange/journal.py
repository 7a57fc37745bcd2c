"""Where the latest snapshot, and the requests since, outlast a restart."""

from pathlib import Path
from typing import Protocol

_RESET = b"!"  # begins the line of a request after which nothing earlier counts
_LONGEST_FILE = 1 << 16  # in bytes; a longer journal is cut at the next reset


class Journal(Protocol):
    """A snapshot is one JSON text, and each request is one line of JSON."""

    def begin(self, reset: bytes) -> None:
        """Forget the snapshot and the requests, and start again from this one."""

    def append(self, request: bytes) -> None: ...

    def commit(self) -> None:
        """Make safe all that was journalled. Its replies must wait for this."""

    def replace(self, snapshot: bytes) -> None:
        """Keep a snapshot in place of all that went before it."""

    def read(self) -> tuple[bytes | None, list[bytes]]:
        """The snapshot, if there is one, and the committed requests that follow it."""


class MemoryJournal:
    """Stands for a disk, for an engine that is never killed."""

    def __init__(self) -> None:
        self._snapshot: bytes | None = None
        self._lines = bytearray()

    def begin(self, reset: bytes) -> None:
        self._snapshot, self._lines = None, bytearray(reset)

    def append(self, request: bytes) -> None:
        self._lines += request

    def commit(self) -> None:
        pass

    def replace(self, snapshot: bytes) -> None:
        self._snapshot, self._lines = snapshot, bytearray()

    def read(self) -> tuple[bytes | None, list[bytes]]:
        return self._snapshot, bytes(self._lines).splitlines()


class FileJournal:
    """Files that a kill at any moment leaves fit to recover from.

    `7.journal` holds the requests since `7.snapshot`, so the one rename that brings in `8.snapshot`
    retires both. Nothing is synced: this outlasts the process, but not the machine.
    """

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        numbers = (path.stem for path in folder.glob("*.snapshot"))
        self._number = max((int(number) for number in numbers if number.isdecimal()), default=0)
        self._retire(self._number - 1)  # a kill may have come just after the rename
        self._file = self._path("journal").open("ab")
        self._file.truncate(self._path("journal").read_bytes().rfind(b"\n") + 1)  # a torn line
        self._pending = bytearray()

    def begin(self, reset: bytes) -> None:
        # A new file costs as much as a short scenario, so most resets are only marked.
        self._pending = bytearray(_RESET + reset)
        if self._file.tell() > _LONGEST_FILE:
            self._write_whole(self._path("journal"), bytes(self._pending))
            self._reopen()

    def append(self, request: bytes) -> None:
        self._pending += request

    def commit(self) -> None:
        self._file.write(self._pending)
        self._file.flush()
        self._pending.clear()

    def replace(self, snapshot: bytes) -> None:
        self._number += 1
        self._write_whole(self._path("snapshot"), snapshot)
        self._reopen()
        self._retire(self._number - 1)

    def read(self) -> tuple[bytes | None, list[bytes]]:
        journal = b"\n" + self._path("journal").read_bytes()
        _, was_reset, lines = journal.rpartition(b"\n" + _RESET)
        snapshot = self._path("snapshot").read_bytes() if self._number and not was_reset else None
        return snapshot, lines.lstrip().splitlines()

    def _path(self, kind: str) -> Path:
        return self._folder / f"{self._number}.{kind}"

    def _write_whole(self, path: Path, data: bytes) -> None:
        partial = self._folder / "partial"
        partial.write_bytes(data)
        partial.replace(path)

    def _reopen(self) -> None:
        """Go on in the present journal, once what was pending is safe in another way."""
        self._file.close()
        self._file = self._path("journal").open("ab")
        self._pending.clear()

    def _retire(self, number: int) -> None:
        for kind in ("snapshot", "journal"):
            (self._folder / f"{number}.{kind}").unlink(missing_ok=True)
