"""`audit --fix` on a made-up Tokyo day of a million messages, and of ten million."""

import tempfile
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import count
from pathlib import Path
from random import Random
from typing import TextIO

from itayose.oracle.exchange import Oracle
from itayose.oracle.messages import JsonObject
from itayose.oracle.prices import SIDES

from .measuring import ITAYOSE, Result, measure
from .sampling import sized

SYMBOLS = [str(1300 + number) for number in range(50)]
STOCK = {"product": "stock", "reference_price": "1000", "lot": 100}
MOST_RESTING = 10_000
START, OPEN, LUNCH = (datetime(2025, 6, 2, hour) for hour in (7, 9, 11))
CONFIG = 'version = "FIX.4.4"\ntarget_comp_id = "VENUE"\nrulebooks = ["tse-2025"]\n' + "".join(
    f'[[symbols]]\nsymbol = "{symbol}"\n'
    'instrument = {product = "stock", reference_price = "1000", lot = 100}\n'
    for symbol in SYMBOLS
)


class LogWriter:
    """The oracle as a venue with one session, and the log that it would keep."""

    def __init__(self, file: TextIO) -> None:
        self._file, self._oracle, self.now, self.written = file, Oracle(), START, 0
        self._numbers = {"VENUE": count(1), "A": count(1)}
        self.open: dict[str, JsonObject] = {}
        instruments = [STOCK | {"symbol": symbol} for symbol in SYMBOLS]
        reset = {"op": "reset", "rulebook": "tse-2025", "time": START.isoformat()}
        self._oracle.answer(reset | {"instruments": instruments})
        self._write("VENUE", "A", "98=0|108=30")
        self._oracle.answer({"op": "clock", "time": OPEN.isoformat()})

    def _write(self, sender: str, type: str, body: str) -> None:
        time = f"{self.now - timedelta(hours=9):%Y%m%d-%H:%M:%S.%f}"[:-3]
        names = f"49={sender}|56={'A' if sender == 'VENUE' else 'VENUE'}"
        header = f"8=FIX.4.4|9=0|35={type}|34={next(self._numbers[sender])}|{names}|52={time}"
        self._file.write(f"{time} : {header}|{body}|10=000|\n")
        self.written += 1

    def _report(self, order: JsonObject, kind: str, more: str = "", cl_ord_id: str = "") -> None:
        left = 0 if kind == "4" else order["qty"] - order["filled"]
        names = f"11={cl_ord_id or order['id']}|37={order['id']}|17={self.written}|150={kind}"
        self._write("VENUE", "8", f"{names}|{_terms(order)}|14={order['filled']}|151={left}{more}")
        if not left:
            del self.open[order["id"]]

    def enter(self, order: JsonObject) -> None:
        self._write("A", "D", f"11={order['id']}|{_terms(order)}")
        events: list[JsonObject] = self._oracle.answer({"op": "new", **order}).expect["events"]  # type: ignore[assignment]
        self.open[order["id"]] = order | {"filled": 0}
        self._report(self.open[order["id"]], "0")
        for event in (each for each in events if each["event"] in ("trade", "cross")):
            for side in SIDES:
                fills = event[side] if event["event"] == "cross" else {event[side]: event["qty"]}
                for id, qty in fills.items():
                    self.open[id]["filled"] += qty
                    self._report(self.open[id], "F", f"|31={event['price']}|32={qty}")

    def cancel_the_oldest(self) -> None:
        id, order = next(iter(self.open.items()))
        self._write("A", "F", f"11=c{id}|41={id}|{_terms(order)}")
        self._oracle.answer({"op": "cancel", "id": id, "symbol": order["symbol"]})
        self._report(order, "4", f"|41={id}", f"c{id}")


def _terms(order: JsonObject) -> str:
    side = 1 + SIDES.index(order["side"])
    return f"55={order['symbol']}|54={side}|40=2|44={order['price']}|38={order['qty']}"


def write_log(path: Path, messages: int) -> None:
    """Orders near 1,000 in 50 stocks, so that no quote is called for."""
    rng = Random(1)
    with path.open("w") as file:
        writer = LogWriter(file)
        while writer.written < messages:
            writer.now = OPEN + timedelta(seconds=5) + (LUNCH - OPEN) * writer.written / messages
            side = rng.choice(SIDES)
            price = 1000 + rng.randint(-3, 12) * (1 if side == "sell" else -1)
            names = {"id": f"o{writer.written}", "symbol": rng.choice(SYMBOLS), "member": "A"}
            terms = {"side": side, "type": "limit", "price": str(price)}
            writer.enter(names | terms | {"qty": 100 * rng.randint(1, 9)})
            if len(writer.open) > MOST_RESTING:
                writer.cancel_the_oldest()


def _audited(size: int) -> Result:
    with tempfile.TemporaryDirectory() as folder:
        log, config = Path(folder, "messages.log"), Path(folder, "venue.toml")
        config.write_text(CONFIG)
        write_log(log, size)
        run = measure(*ITAYOSE, "audit", log, "--fix", config, "--json", "-")
    judged = f"{run.report['requests']:,} requests judged"
    met = run.seconds < 120 * size / 10**6 and run.megabytes < 300
    return Result(
        f"{size:,} messages", f"{judged} in {run.seconds:.0f} s and {run.megabytes:.0f} MB", met
    )


def fix_logs() -> Iterator[Result]:
    yield from map(_audited, sized([10**5], [10**6, 10**7]))
