"""What the rulebooks' fixed terms are made of."""

from enum import Enum
from typing import Self


class Constant:
    """A value that never changes, so that copies of an oracle can share it."""

    def __deepcopy__(self, memo: object) -> Self:
        return self


class Unknown(Enum):
    """A term of which no source says whether it held. The oracle does not apply it."""

    NOT_KNOWN = "not known"

    def __bool__(self) -> bool:
        return False


NOT_KNOWN = Unknown.NOT_KNOWN
