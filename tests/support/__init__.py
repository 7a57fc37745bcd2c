"""What several test files share."""

import json
import random
import shlex
import subprocess
import sys
from functools import partial
from itertools import islice
from pathlib import Path

from itayose.oracle.exchange import Oracle
from itayose.oracle.open_points import OPEN_POINTS
from itayose.properties.faults import FAULTS, faulty_engine
from itayose.properties.gate.baselines.file import Baseline
from itayose.properties.gate.loop import run_cases
from itayose.properties.gate.options import Options
from itayose.properties.gate.plan import Fuzzing, whole_plan
from itayose.properties.gate.run import Run
from itayose.properties.scenarios.campaigns import CAMPAIGNS
from itayose.properties.scenarios.constraints.send_constraints import SendConstraints
from itayose.protocol.features import FEATURES

TESTS = Path(__file__).parents[1]
ROOT = TESTS.parent
ITAYOSE = [sys.executable, "-m", "itayose.runner"]
MINIMAL = "python:itayose.adapters.examples.minimal:Engine"
GENERIC = {"symbol": "X", "product": "generic", "reference_price": "100", "tick": "1", "lot": 1}
RESET = {"op": "reset", "rulebook": "price-time", "instruments": [GENERIC]}


def itayose(*arguments, stdin=None):
    command = [*ITAYOSE, *map(str, arguments)]
    result = subprocess.run(command, input=stdin, capture_output=True, text=True, timeout=240)
    assert "Traceback" not in result.stderr, result.stderr
    return result


def report_of(*arguments):
    result = itayose(*arguments, "--json", "-")
    report = json.loads(result.stdout)
    assert result.returncode == ["pass", "fail", "error"].index(report["verdict"])
    return report


def ids_in(report):
    return sorted(failure["id"] for failure in report["failures"])


def serving(*arguments):
    return "exec:" + shlex.join([*ITAYOSE, "serve", *arguments])


def misbehaving_command(*modes):
    return [sys.executable, str(TESTS / "support" / "misbehaving_engine.py"), *map(str, modes)]


def misbehaving(*modes):
    return "exec:" + shlex.join(misbehaving_command(*modes))


def new(id, side, price, qty, **more):
    terms = {"type": "market"} if price is None else {"type": "limit", "price": str(price)}
    return {"op": "new", "id": id, "symbol": "X", "side": side, **terms, "qty": qty, **more}


def reset_at(time, reference_price, rulebook="tse-2024", **terms):
    """One instrument, X: a stock with a lot of 1 unless `terms` say otherwise."""
    stock = {"symbol": "X", "product": "stock", "reference_price": reference_price, "lot": 1}
    return {"op": "reset", "rulebook": rulebook, "time": time, "instruments": [stock | terms]}


def accepted(id):
    return {"event": "accepted", "id": id}


def trade(buy, sell, qty=1, price="100"):
    return {"event": "trade", "symbol": "X", "price": price, "qty": qty, "buy": buy, "sell": sell}


def answers(*requests, readings=None):
    oracle = Oracle(readings)
    return [oracle.answer(request) for request in requests]


def campaign(rulebook, kind=None):
    return next(c for c in CAMPAIGNS if c.rulebook == rulebook and kind in (None, c.kind))


def scenarios(rulebook, count, kind=None, features=FEATURES, stream="test", readings=None):
    return list(
        islice(
            campaign(rulebook, kind).scenarios(stream, SendConstraints(features), readings or {}),
            count,
        )
    )


def with_fault(*names):
    return faulty_engine(*(FAULTS[name] for name in names))


def outcome_of(case, factory, baseline=None, **options):
    options = Options(engine="", out=None, **{"seed": 1} | options)
    (outcome,) = run_cases([case], options, baseline or Baseline(), factory=factory)
    return outcome


def altered(factory, **replies):
    """The engine, with these fields put into its reply to each op that is named."""

    def make():
        engine = factory()
        handle = getattr(engine, "handle", engine)
        return lambda request: handle(request) | replies.get(request["op"], {})

    return make


def gate(factory, baseline=None, **options):
    """A whole run, in this process."""
    options = Options(engine="", out=None, **{"seed": 1, "scenarios": 40} | options)
    run = Run(options, baseline or Baseline())
    plan, greet = whole_plan(options, run.baseline), partial(setattr, run, "hello")
    for outcome in run_cases(plan, options, run.baseline, factory=factory, on_hello=greet):
        run.add(outcome)
    run.finish()
    return run


def fuzz(factory, rulebook, scenarios, kind=None, **options):
    """Bounded by a count, not by time, so that a slow machine gives the same result."""
    case = Fuzzing(campaign(rulebook, kind))
    return outcome_of(case, factory, rulebooks=[rulebook], scenarios=scenarios, **options)


def some_readings(seed, rulebook=None):
    """Readings that are open in that rulebook, or with none named, in every one."""
    rng = random.Random(seed)
    choices = {
        id: [
            reading
            for reading in point.readings
            for eras in [[rulebook] if rulebook in point.rulebooks else point.rulebooks]
            if all(reading in point.open_readings(era) for era in eras)
        ]
        for id, point in OPEN_POINTS.items()
    }
    return {
        id: rng.choice(options[seed == 0 :]) for id, options in choices.items() if len(options) > 1
    }
