"""One self-contained page, fit to hand to a customer."""

from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from itayose.adapters.oracle_engine import suite_version
from itayose.oracle.open_points import OPEN_POINTS
from itayose.oracle.prices import format_price
from itayose.properties.gate.rule_results import WORST_FIRST
from itayose.properties.gate.run import Run
from itayose.protocol.errors import printable
from itayose.protocol.wording import named
from itayose.vectors.rules import LEDGER, STANDINGS

from . import charts, ladder, overview, story, summary
from .language import ENGLISH, Language

TEMPLATES = Path(__file__).with_name("page")


def readings_by_point(run: Run, say: Language) -> dict[tuple[str, str], list[str]]:
    """For each point and the readings left to it, the rulebooks concerned."""
    grouped: dict[tuple[str, str], list[str]] = {}
    left = run.credited_readings
    for id, point in OPEN_POINTS.items():
        for rulebook in run.rulebooks:
            key = f"{rulebook}:{id}"
            if rulebook in point.rulebooks and (
                len(point.open_readings(rulebook)) > 1 or key in left
            ):
                readings = " | ".join(left.get(key, ())) or say("unsettled")
                grouped.setdefault((id, readings), []).append(rulebook)
    return grouped


def page_environment(say: Language) -> Environment:
    environment = Environment(
        loader=FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "price": format_price,
        "printable": printable,
        "named": named,
        "thousands": "{:,}".format,
    }
    environment.globals |= {"say": say, "version": suite_version(), "ladder": ladder}
    return environment


def render(run: Run, say: Language = ENGLISH) -> str:
    environment = page_environment(say)
    environment.globals |= {
        "run": run,
        "story": story,
        "summary": summary,
        "overview": overview,
        "charts": charts,
        "readings": readings_by_point(run, say),
        "statuses": WORST_FIRST,
        "ledger": LEDGER,
        "points": OPEN_POINTS,
        "standings": STANDINGS,
    }
    return environment.get_template("report.html.j2").render()
