"""A baseline that lists this run's failures as known."""

from ..baseline import baseline_text
from ..run import Run


def render(run: Run) -> str:
    return baseline_text(run.findings.values(), run.baseline)
