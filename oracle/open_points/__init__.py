"""Where engines may differ. Of the open readings of a point, an engine may take any one. A
departure is a reading that the exchange does not follow, and passes only when it is declared."""

from ..readings import OpenPoint
from . import osaka, shared, tokyo

__all__ = ["OPEN_POINTS", "OpenPoint"]

OPEN_POINTS: dict[str, OpenPoint[str]] = {
    point.id: point
    for module in (shared, tokyo, osaka)
    for point in vars(module).values()
    if isinstance(point, OpenPoint)
}
