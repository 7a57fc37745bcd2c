"""Flags that several commands share."""

import math
from collections.abc import Callable
from typing import Any, TypeVar

import click

from itayose.oracle.rulebooks import RULEBOOKS
from itayose.oracle.timeline import TIMELINE
from itayose.properties.gate.options import DEFAULT_OUT, DEFAULT_TIMEOUT, parse_readings

from .config import forget_other_engine

F = TypeVar("F", bound=Callable[..., Any])


class Seconds(click.FloatRange):
    name = "number of seconds"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        seconds = super().convert(value, param, ctx)
        if not math.isfinite(seconds):
            self.fail(f"{value} is not a number of seconds.", param, ctx)
        return seconds


def together(*flags: Callable[[Any], Any]) -> Callable[[F], F]:
    def apply(function: F) -> F:
        for flag in reversed(flags):
            function = flag(function)
        return function

    return apply


rulebooks = click.option(
    "--rulebook",
    "rulebooks",
    multiple=True,
    type=click.Choice(list(RULEBOOKS)),
    callback=lambda ctx, param, value: list(value),
    help="Only this rulebook. Repeats.",
)
changed_from = click.option(
    "--changed-from",
    type=click.Choice(list(TIMELINE)),
    help="Only what differs from this rulebook.",
)
required = click.option(
    "--require",
    "required",
    multiple=True,
    metavar="NAME",
    callback=lambda ctx, param, value: list(value),
    help="No verdict unless this feature, rulebook or rule is tested. Repeats.",
)
readings = click.option(
    "--reading",
    "readings",
    multiple=True,
    metavar="POINT=READING",
    callback=lambda ctx, param, value: parse_readings(value),
    help="Take this reading of an open point. Repeats.",
)
scope = together(
    click.option(
        "--omit",
        "omits",
        multiple=True,
        metavar="NAME",
        callback=lambda ctx, param, value: list(value),
        help="A part of the rulebook, or a rule, that the engine has not built. Repeats.",
    ),
    click.option(
        "--unreported",
        multiple=True,
        type=click.Choice(["quote", "phase"]),
        callback=lambda ctx, param, value: list(value),
        help="A kind of event that the engine does not send. Repeats.",
    ),
)
timeout = click.option(
    "--timeout",
    type=Seconds(0, min_open=True),
    metavar="SECONDS",
    default=DEFAULT_TIMEOUT,
    show_default=True,
    help="How long to wait for one reply.",
)
engine = together(
    click.option(
        "--engine",
        required=True,
        metavar="SPEC",
        callback=forget_other_engine,
        help="oracle, exec:COMMAND, python:module:factory, tcp://HOST:PORT or fix:CONFIG_FILE.",
    ),
    timeout,
)
out = click.option(
    "--out", default=DEFAULT_OUT, show_default=True, metavar="DIR", help="For failing vectors."
)
baseline = click.option("--baseline", metavar="FILE", help="Failures that are known.")
record = click.option(
    "--record", metavar="FILE", help="Log every request and reply; .gz compresses."
)
reports = together(
    click.option("--json", metavar="FILE", help="Write the JSON report; - is stdout."),
    click.option("--junit", metavar="FILE", help="Write JUnit XML."),
    click.option("--markdown", metavar="FILE", help="Write a CI job summary."),
    click.option("--html", metavar="FILE", help="Write one self-contained page."),
    click.option("--lang", type=click.Choice(["en", "ja"]), help="Of --html and --markdown."),
)


def take_reports(given: dict[str, Any]) -> dict[str, str | None]:
    return {name: given.pop(name) for name in ("json", "junit", "markdown", "html", "lang")}
