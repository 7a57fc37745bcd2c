"""The terminal. Nothing printed through it is read as markup."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from rich import box
from rich.console import Console
from rich.padding import Padding
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

from itayose.protocol.progress import listening

WIDTH_IN_A_PIPE = 120
SECONDS_BETWEEN_LINES = 10


def human_console(*outputs: str | Path | None) -> Console:
    """On stderr if any of the outputs is `-`, which then has stdout to itself."""
    stream = sys.stderr if "-" in map(str, outputs) else sys.stdout
    width = None if stream.isatty() else WIDTH_IN_A_PIPE
    return Console(file=stream, markup=False, emoji=False, highlight=False, width=width)


def plain_table(*columns: str) -> Table:
    """A column whose name starts with `>` is aligned right."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for name in columns:
        table.add_column(
            name.lstrip(">"), justify="right" if name[:1] == ">" else "left", overflow="fold"
        )
    return table


def print_indented(console: Console, thing: Table | Text | str) -> None:
    console.print(Padding(thing, (0, 0, 0, 2), expand=False))


@contextmanager
def progress_bar(console: Console) -> Iterator[Progress]:
    """Show what the work is doing: as a bar on a terminal, or else in a line now and then."""
    progress = Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TimeElapsedColumn(),
        console=console,
        transient=True,
        disable=not console.is_terminal,
        redirect_stdout=False,
        redirect_stderr=False,
        refresh_per_second=4,
    )
    began = said = time.monotonic()

    def show(doing: str) -> None:
        nonlocal said
        if console.is_terminal:
            for task in progress.task_ids:
                progress.update(task, description=doing)
        elif time.monotonic() > said + SECONDS_BETWEEN_LINES:
            said = time.monotonic()
            print(f"[{said - began:.0f} s] {doing}", file=sys.stderr, flush=True)

    with progress, listening(show):
        yield progress
