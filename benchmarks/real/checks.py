"""The `real` benchmark: every check on real data, or none if the data is absent."""

from collections.abc import Iterator

from ..measuring import Result
from .breakers import breakers
from .closes import closes
from .files import FOLDER
from .gap_opens import gap_opens
from .limit_days import limit_days
from .listings import listings
from .open_times import open_times
from .opens import opens
from .option_widths import option_widths
from .order_flow import order_flow
from .settlements import settlements
from .split_opens import split_opens
from .tapes import tapes

TOKYO = (order_flow, opens, limit_days, tapes, open_times, gap_opens, split_opens, closes, listings)
OSAKA = (settlements, option_widths, breakers)


def real() -> Iterator[Result]:
    if not FOLDER.is_dir():
        yield Result("real orders and prices", "absent, so not measured")
        return
    for check in (*TOKYO, *OSAKA):
        yield from check()
