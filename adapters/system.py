"""What differs between POSIX systems and Windows."""

import os
import re
import shlex
import subprocess

IS_POSIX = hasattr(os, "killpg")
_PLAIN_ON_WINDOWS = re.compile(r"[\w:./\\=+-]+")


def split_command(command: str) -> list[str]:
    """Quotes of either kind group words. On Windows a backslash is part of a path."""
    words = shlex.shlex(command, posix=True)
    words.whitespace_split, words.commenters = True, ""
    if not IS_POSIX:
        words.escape = ""
    return list(words)


def join_command(words: list[str]) -> str:
    """For a person to paste into this system's shell."""
    return shlex.join(words) if IS_POSIX else " ".join(map(_quoted_for_windows, words))


def _quoted_for_windows(word: str) -> str:
    if _PLAIN_ON_WINDOWS.fullmatch(word):
        return word
    # It quotes only a word that has a space, but the shell also reads & | < > and ^.
    return '"' + subprocess.list2cmdline([f" {word}"])[2:]
