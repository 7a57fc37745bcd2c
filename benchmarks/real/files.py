"""The files of real data, which have no licence and so are not part of the project.

They are looked for beside it. `ITAYOSE_REAL_ORDERS` names another folder.
"""

import csv
import gzip
import os
from collections.abc import Iterator
from pathlib import Path

FOLDER = Path(
    os.environ.get("ITAYOSE_REAL_ORDERS") or Path(__file__).parents[3] / "shared" / "data"
)

Row = dict[str, str]


def rows_of(name: str) -> Iterator[Row]:
    opener = gzip.open if name.endswith(".gz") else open
    with opener(FOLDER / name, "rt", encoding="utf-8") as file:
        yield from csv.DictReader(file)
