"""A summary for a CI job's page."""

import re

from itayose.properties.gate.run import Run

from .language import ENGLISH, Language
from .overview import command_line, overview
from .story import plain_text
from .summary import coverage, headline, rules_tested, summary_lines

MAX_FAILURES = 30


def render(run: Run, say: Language = ENGLISH) -> str:
    verdict = run.verdict.upper() if say.is_english else say(run.verdict)
    scope = headline(run) if say.is_english else rules_tested(run, say)
    lines = [f"## itayose: {verdict}", "", scope, ""]
    about = [f"{say('engine')}: {run.hello.name} {run.hello.version}"] if run.hello else []
    about += [f"{say('date')}: {run.date:%Y-%m-%d %H:%M %Z}", f"{say('command')}: {command_line()}"]
    lines += _verbatim("\n".join(about))
    if run.error:
        lines += _verbatim(run.error)
    if run.rulebooks:
        summed_up = (f"{heading}\n  " + "\n  ".join(said) for heading, said in overview(run, say))
        lines += [f"### {say('summary')}", "", *_verbatim("\n".join(summed_up))]
        columns, *rows = coverage(run, say)
        lines += [_row([name.lstrip(">") for name in columns])]
        lines += [
            _row(["---:" if name[0] == ">" else "---" for name in columns]),
            *map(_row, rows),
            "",
        ]
    for finding in run.failures[:MAX_FAILURES]:
        told = plain_text(finding, run.replay_command(finding), say)
        lines += [f"### `{finding.id}`", "", *_verbatim(told)]
    if len(run.failures) > MAX_FAILURES:
        lines += [say("more-failures", count=len(run.failures) - MAX_FAILURES), ""]
    if notes := summary_lines(run):
        lines += [f"### {say('notes')}", "", *_verbatim("\n".join(notes))]
    return "\n".join(lines)


def _row(cells: list[str]) -> str:
    return "| " + " | ".join(cells) + " |"


def _verbatim(text: str) -> list[str]:
    """All outside text goes in a code block whose fence is longer than any run of backticks in it.

    An opening angle bracket is swapped for a lookalike too, for renderers that are less careful.
    """
    fence = "`" * max(3, 1 + max(map(len, re.findall("`+", text)), default=0))
    return [f"{fence}text", re.sub(r"<(?=[A-Za-z/!?])", "‹", text), fence, ""]
