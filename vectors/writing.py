"""Writing files whole or not at all."""

import os
import secrets
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from itayose.protocol.errors import InputError


def write_output(path: str | Path, text: str) -> None:
    """`-` is standard output."""
    write_chunks(path, [text.encode(errors="backslashreplace")])


def write_chunks(path: str | Path, chunks: Iterable[bytes]) -> None:
    try:
        if str(path) == "-":
            # The real one: while an engine runs in this process, sys.stdout is turned away.
            with os.fdopen(os.dup(1), "wb") as stdout:
                stdout.writelines(chunks)
        elif Path(path).exists() and not Path(path).is_file():
            # A device or a pipe must be written to, never replaced.
            with Path(path).open("wb") as device:
                device.writelines(chunks)
        else:
            _replace(Path(path), chunks)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def _replace(path: Path, chunks: Iterable[bytes]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".itayose-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("xb") as file:
            file.writelines(chunks)
        draft.replace(path)
    finally:
        with suppress(OSError):
            draft.unlink()


def check_writable(path: str | Path | None, is_folder: bool = False) -> None:
    """Refuse before a long run what could not be written after it."""
    if path is None or str(path) == "-":
        return
    target = Path(path).absolute()
    try:
        if target.exists() and not is_folder:
            if target.is_dir():
                raise InputError(f"cannot write {path}: it is a folder")
            if not target.is_file():
                return
        start = target if is_folder else target.parent
        folder = next(folder for folder in (start, *start.parents) if folder.exists())
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    if not folder.is_dir():
        raise InputError(f"cannot write {path}: {folder} is not a folder")
    if not os.access(folder, os.W_OK | os.X_OK):
        raise InputError(f"cannot write {path}: no permission to write in {folder}")
