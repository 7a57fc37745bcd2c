"""The oracle with the outcome of a rule's check forced: an engine that has that rule wrong."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

from itayose.oracle.exchange import Oracle
from itayose.oracle.trace import Trace

MAX_CHECKS = 200_000
Switch = Callable[[int, bool], bool]
"""From the number of a rule's check, counting from 0, and its true outcome, to the one taken."""


@dataclass
class SwitchingTrace(Trace):
    rule: str = ""
    switch: Switch = lambda number, is_met: is_met
    count: int = 0

    def check(self, rule: str, is_met: bool) -> bool:
        if rule == self.rule:
            is_met, self.count = self.switch(self.count, is_met), self.count + 1
            if self.count > MAX_CHECKS:
                raise RecursionError(f"with {rule} forced, the oracle does not come to an end")
        return super().check(rule, is_met)


def switched_oracle(rule: str, switch: Switch, readings: Mapping[str, str] | None = None) -> Oracle:
    """An oracle that may raise anything, since a forced check can leave it in any state."""
    return Oracle(readings, partial(SwitchingTrace, rule=rule, switch=switch))
