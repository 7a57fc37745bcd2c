from support import answers, new, reset_at

from itayose.properties.diagnosis.moved_prices import removals
from itayose.properties.diagnosis.shrink_passes import shortcuts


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
    assert [len(shortcut) for shortcut in shortcuts(case) if check(shortcut)] == [5]


def test_days_can_be_left_out_with_the_later_prices_kept_at_the_limit():
    case = [reset_at("2024-11-11T13:00:00", "1000")]
    for day, limit in zip(range(12, 16), (1300, 1600, 3200, 6000), strict=True):
        case += [
            new(f"b{day}", "buy", limit, 1),
            {"op": "clock", "time": f"2024-11-{day}T13:00:00"},
        ]
    case.append(new("probe", "sell", 10_010, 1))
    assert answers(*case)[-1].expect["events"][0]["reason"] == "tse.daily-limit"
    prices = [[each["price"] for each in smaller if "price" in each] for smaller in removals(case)]
    assert ["1300", "1600", "3205"] in prices
