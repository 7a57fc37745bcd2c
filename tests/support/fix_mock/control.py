"""What drives a venue's trading day: one control with a clock, and two with none."""

from datetime import datetime, timedelta

from support.fix_mock.venue import Report, Venue


class ClockControl:
    """It passes each request to the engine."""

    def __init__(self, venue: Venue, tells: tuple[str, ...] = ("phase", "quote")) -> None:
        self.venue, self.tells = venue, tells
        self.engine = self.now = None

    def answer(self, request: dict) -> tuple[dict, list[Report]]:
        venue = self.venue
        if request["op"] == "reset":
            dropped = venue.drop_orders()
            venue.open(request)
            venue.news.clear()
            self.engine = venue.engines[request["instruments"][0]["symbol"]]
            self.now = request.get("time")
            return {"events": []}, dropped
        reply = self.engine.handle(request)
        if "events" not in reply:
            return reply, []
        reports = venue.consequences(reply["events"])
        news = [{"time": self.now} | event for event in venue.news if event["event"] in self.tells]
        venue.news.clear()
        self.now = request.get("time", self.now)
        return {"events": news}, reports


class PhaseControl:
    """It can reset, and switch a symbol's phase.

    Unseen by the suite, it runs that symbol's engine on until the phase comes round. So each
    opening is a real one, with limits and bands.
    """

    START = datetime(2026, 6, 1, 10)

    def __init__(self, venue: Venue) -> None:
        self.venue, self.times, self.phases = venue, {}, {}

    def list_symbol(self, rulebook: str, instrument: dict) -> None:
        reset = {"rulebook": rulebook, "instruments": [instrument]}
        self.venue.open(reset | {"time": self.START.isoformat()})
        symbol = instrument["symbol"]
        self.times[symbol], self.phases[symbol] = self.START, "continuous"

    def answer(self, request: dict) -> tuple[dict, list[Report]]:
        if request["op"] == "reset":
            return {}, self.reset(request)
        if request["op"] != "phase":
            return {"error": f"no such op: {request['op']}"}, []
        symbol, reports = request["symbol"], []
        while self.phases[symbol] != request["phase"]:
            self.times[symbol] += timedelta(minutes=5)
            clock = {"op": "clock", "time": self.times[symbol].isoformat()}
            events = self.venue.engines[symbol].handle(clock)["events"]
            reports += self.venue.consequences(events)
            for event in events:
                self.phases[symbol] = event.get("phase", self.phases[symbol])
        return {}, reports

    def reset(self, request: dict) -> list[Report]:
        dropped = self.venue.drop_orders()
        for instrument in request["instruments"]:
            self.list_symbol(request["rulebook"], instrument)
        return dropped


class SwitchControl(PhaseControl):
    """It cannot even reset, so its symbols keep their listed terms and their history."""

    def __init__(self, venue: Venue, rulebook: str) -> None:
        super().__init__(venue)
        for symbol, entry in venue.listed.items():
            self.list_symbol(
                rulebook, {"symbol": symbol, "lot": entry["lot"]} | entry["instrument"]
            )

    def reset(self, request: dict) -> list[Report]:
        return []
