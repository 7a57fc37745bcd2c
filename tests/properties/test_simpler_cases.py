from support import answers, new, reset_at

from itayose.properties.diagnosis.simpler_cases import shortcuts


def test_a_price_reached_in_steps_can_be_reached_by_one_pair_and_a_wait():
    opening = [new(side, side, 1400, 1, member="A") for side in ("buy", "sell")]
    steps = [
        new(f"{side}{price}", side, price if side == "sell" else 1400, 1, member="A")
        for price in (1380, 1360, 1340)
        for side in ("sell", "buy")
    ]
    wait = {"op": "clock", "time": "2024-11-11T11:00:00"}
    last = new("last", "buy", 1300, 1, member="A")

    def check(requests):
        events = [e for answer in answers(*requests) for e in answer.expect["events"]]
        prices = [e["price"] for e in events if e["event"] in ("trade", "cross")]
        return requests if "1340" in prices and requests[-1]["op"] == "new" else None

    case = [reset_at("2024-11-11T10:00:00", "1400"), *opening, *steps, wait, last]
    assert check(case)
    assert [len(each) for each in shortcuts(case) if check(each)] == [5]
