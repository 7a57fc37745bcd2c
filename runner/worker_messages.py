"""What passes between a controller and its workers, as text: they may be on other machines."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field

from itayose.adapters.hello import Hello
from itayose.adapters.interrupts import Interrupted
from itayose.properties.diagnosis import Finding
from itayose.properties.gate.baselines.file import Baseline, read_baseline
from itayose.properties.gate.baselines.rewriting import starting_point
from itayose.properties.gate.options import Options
from itayose.properties.gate.outcome import INTERRUPTED, Outcome
from itayose.properties.gate.plan import (
    Case,
    check_names,
    check_patterns,
    earlier_failures,
    opening_cases,
)
from itayose.properties.gate.run import Run, own_fault
from itayose.protocol.errors import InputError, printable
from itayose.protocol.jsontext import compact
from itayose.vectors.vector import Vector


@dataclass(frozen=True)
class Brief:
    """All that a worker needs, with every file already read."""

    options: Options
    baseline: Baseline
    first: list[Vector]
    earlier: Baseline | None
    """What a new baseline starts from, if one is to be written."""

    @staticmethod
    def prepare(options: Options, new_baseline: str | None) -> "Brief":
        check_names(options)
        baseline = read_baseline(options.baseline)
        first = earlier_failures(options, baseline)
        check_patterns(options, first)
        earlier = starting_point(baseline, new_baseline) if new_baseline else None
        return Brief(options, baseline, first, earlier)

    @property
    def opening(self) -> list[Case]:
        return opening_cases(self.options, self.baseline, self.first, self.earlier)

    def to_text(self) -> str:
        first = [each.to_json() for each in self.first]
        earlier = self.earlier and self.earlier.to_json()
        return compact([asdict(self.options), self.baseline.to_json(), first, earlier])

    @staticmethod
    def from_text(text: str) -> "Brief":
        options, baseline, first, earlier = json.loads(text)
        return Brief(
            Options(**options | {"shard": tuple(options["shard"])}),
            Baseline.from_json(baseline),
            [Vector.from_json(each) for each in first],
            earlier and Baseline.from_json(earlier),
        )


@dataclass
class WorkerResult:
    """What a worker sends back."""

    hello: Hello | None = None
    outcomes: list[Outcome] = field(default_factory=list)
    error: str | None = None
    engine: str = ""
    seed: int = 0
    """With `engine`, for a controller that did not choose them."""

    def greet(self, hello: Hello) -> None:
        self.hello = hello

    @property
    def was_interrupted(self) -> bool:
        return any(outcome.stopped == INTERRUPTED for outcome in self.outcomes)

    @contextmanager
    def catching(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.error = printable(error, 2000)
        except Interrupted:
            self.outcomes.append(Outcome("start", "", "vector", stopped=INTERRUPTED))
        except Exception as error:
            self.error = own_fault(error)

    def deliver(self, run: Run, report: Callable[[Finding], object]) -> None:
        run.hello = run.hello or self.hello
        run.error = run.error or self.error
        for outcome in self.outcomes:
            for finding in outcome.findings:
                report(finding)
            run.add(outcome)

    def to_text(self) -> str:
        hello = self.hello and self.hello.to_json()
        outcomes = [outcome.to_json() for outcome in self.outcomes]
        return compact([hello, outcomes, self.error, self.engine, self.seed])

    @staticmethod
    def from_text(text: str) -> "WorkerResult":
        hello, outcomes, *rest = json.loads(text)
        greeting = hello and Hello.from_json(hello)
        return WorkerResult(greeting, [Outcome.from_json(outcome) for outcome in outcomes], *rest)
