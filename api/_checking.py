"""Checking an engine from a Python program."""

import math
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from os import PathLike, fspath
from typing import Any, Literal, Protocol, cast

from itayose.oracle.fields import BadRequest
from itayose.oracle.messages import Request
from itayose.oracle.prices import own_arithmetic
from itayose.properties.gate.baselines.file import read_baseline
from itayose.properties.gate.loop import run_cases
from itayose.properties.gate.options import DEFAULT_TIMEOUT, Options, fresh_seed
from itayose.properties.gate.plan import Given, whole_plan
from itayose.properties.gate.run import Run
from itayose.properties.judging import permitted_by
from itayose.properties.scenarios import Scenario, rulebook_of
from itayose.protocol.errors import InputError, printable
from itayose.runner.reports.story import plain_text
from itayose.runner.reports.summary import headline, summary_lines

from ._arguments import as_value_errors, names


class Handler(Protocol):
    def handle(self, request: Any, /) -> Mapping[str, Any]: ...


Engine = str | Callable[[], Handler | Callable[[Any], Mapping[str, Any]]]


@dataclass(frozen=True)
class Failure:
    """One distinct fault. `str()` gives the explanation that the command line prints."""

    id: str
    rules: list[str]
    """The ledger's ids, the likeliest first."""
    summary: str
    requests: list[dict[str, Any]]
    """The shrunk case. The last is the one that the engine got wrong."""
    explanation: str = field(repr=False)

    def __str__(self) -> str:
        return self.explanation


@dataclass(frozen=True)
class Report:
    """What `check` found. It is true only for a pass, and `str()` tells all of it."""

    verdict: Literal["pass", "fail", "error"]
    failures: list[Failure]
    error: str | None
    """Why there is no verdict."""
    scope: str
    """What the verdict covers."""
    notes: list[str] = field(repr=False)
    """What went untested, and what the baseline excused."""
    seed: int

    def __bool__(self) -> bool:
        return self.verdict == "pass"

    def __str__(self) -> str:
        ending = [*self.notes, *filter(None, [self.error]), f"{self.verdict.upper()}: {self.scope}"]
        return "\n\n".join([*map(str, self.failures), "\n".join(ending)])


@own_arithmetic()
def check(
    engine: Engine,
    *,
    rulebooks: Iterable[str] = (),
    require: Iterable[str] = (),
    seed: int | None = None,
    time: float | None = None,
    scenarios: int | None = None,
    readings: Mapping[str, str] | None = None,
    baseline: str | PathLike[str] | None = None,
    timeout: float = DEFAULT_TIMEOUT,
) -> Report:
    """Run the gate, as `itayose test` does, and return its report. It writes no file.

    `engine` is whatever `--engine` takes, or a factory: something that, when called, gives an
    object with `handle(request)`, or such a function. Each option is the flag of that name.

    Raises `ValueError` for an option that makes no sense. An engine that cannot be reached gives
    the verdict `"error"`.
    """
    if time is not None and not 0 <= time < math.inf:
        raise ValueError(f"time must be a number of seconds, not {time!r}")
    if scenarios is not None and scenarios < 1:
        raise ValueError(f"scenarios must be 1 or more, not {scenarios!r}")
    with as_value_errors():
        options = _options(
            engine,
            readings,
            timeout,
            rulebooks=names(rulebooks, "rulebooks"),
            required=names(require, "require"),
            seed=fresh_seed() if seed is None else seed,
            time=time,
            scenarios=scenarios,
            baseline=None if baseline is None else fspath(baseline),
        )
        run = Run(options, read_baseline(options.baseline))
        plan = whole_plan(options, run.baseline)
    factory = None if isinstance(engine, str) else engine
    greet = partial(setattr, run, "hello")
    try:
        with closing(
            run_cases(plan, options, run.baseline, factory=factory, on_hello=greet)
        ) as each:
            for outcome in each:
                run.add(outcome)
    except InputError as error:
        run.error = printable(error, 2000)
    run.finish()
    failures = [
        Failure(
            finding.id,
            finding.rules,
            finding.summary,
            [step["request"] for step in finding.vector["steps"]] if finding.has_a_case else [],
            plain_text(finding, None),
        )
        for finding in run.failures
    ]
    return Report(run.verdict, failures, run.error, headline(run), summary_lines(run), options.seed)


@own_arithmetic()
def assert_conforms(
    engine: Engine,
    requests: Iterable[Mapping[str, Any]] | Mapping[str, Any],
    *,
    readings: Mapping[str, str] | None = None,
    timeout: float = DEFAULT_TIMEOUT,
) -> None:
    """Send the requests, or one `auction` request, to a fresh engine, and judge its replies.

    Raises `AssertionError` with the usual explanation if no permitted reading explains them. The
    case is not shrunk: under `@given`, Hypothesis does that.

    Raises `ValueError` if there can be no verdict: the engine cannot be reached or does not declare
    what the requests need, or the requests are malformed or go where the rules fix nothing.
    """
    __tracebackhide__ = True
    listed = [requests] if isinstance(requests, Mapping) else requests
    case = Given(_scenario([cast(Request, dict(each)) for each in listed]))
    factory = None if isinstance(engine, str) else engine
    with as_value_errors():
        options = _options(engine, readings, timeout)
        (outcome,) = run_cases([case], options, read_baseline(None), factory=factory)
    for finding in outcome.findings:
        raise AssertionError(plain_text(finding, None))
    if why := outcome.skipped or outcome.stopped:
        raise ValueError(f"no verdict on these requests: {why}")
    if outcome.undecided:
        raise ValueError("no verdict: too many open points bear on these requests; pass readings=")


def _options(
    engine: Engine, readings: Mapping[str, str] | None, timeout: float, **more: Any
) -> Options:
    if not isinstance(engine, str) and not callable(engine):
        raise ValueError(
            "engine must be a spec such as 'exec:COMMAND', or a factory such as the engine's "
            f"class, so that it can be started afresh; not a {type(engine).__name__} object"
        )
    if not 0 < timeout < math.inf:
        raise ValueError(f"timeout must be a number of seconds, not {timeout!r}")
    permitted_by(readings or {})
    spec = engine if isinstance(engine, str) else ""
    return Options(engine=spec, readings=dict(readings or {}), timeout=timeout, out=None, **more)


def _scenario(requests: list[Request]) -> Scenario:
    if not requests:
        raise ValueError("there are no requests to send")
    scenario = Scenario(rulebook_of(requests), {})
    for number, request in enumerate(requests, 1):
        try:
            scenario.answers.append(scenario.oracle.answer(request))
        except BadRequest as error:
            raise ValueError(f"request {number}: {printable(error)}") from None
    scenario.requests = requests
    return scenario
