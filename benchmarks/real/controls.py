"""Judging a check against its controls: the same cases, altered so that they should fail."""

from collections.abc import Callable, Mapping, Sequence
from math import comb

from itayose.oracle.prices import Price, Ticks

from ..measuring import Result

ONE_IN = 20
"""A control is clearly worse if chance would do so badly less than once in this many times."""

Outcomes = Sequence[bool]
"""Whether the oracle agrees, for each case in turn."""

Case = tuple[Price, Ticks, Callable[[Price], bool]]
"""A real price, its tick table, and a test of whether the oracle gives a price."""


def is_clear(wins: int, losses: int) -> bool:
    """Whether a one-sided sign test puts so many wins beyond chance."""
    count = wins + losses
    ways = term = comb(count, losses)
    for fewer in range(losses, 0, -1):
        term = term * fewer // (count - fewer + 1)
        ways += term
    return ways * ONE_IN < 1 << count


def beats(real: Outcomes, control: Outcomes) -> bool | None:
    """Whether the control does clearly worse, or None if it fails too seldom for any data to."""
    if not is_clear(control.count(False), 0):
        return None
    pairs = list(zip(real, control, strict=True))
    return is_clear(pairs.count((True, False)), pairs.count((False, True)))


def against(what: str, real: Outcomes, controls: Mapping[str, Outcomes]) -> Result:
    """A check's figures, which are met only if every control does clearly worse."""
    verdicts = {name: beats(real, control) for name, control in controls.items()}
    remarks = {True: "", False: " (not clearly worse)", None: " (too few to tell)"}
    figures = "; ".join(
        f"{name} {sum(control):,}{remarks[verdicts[name]]}" for name, control in controls.items()
    )
    figure = f"{sum(real):,} of {len(real):,}, missing {real.count(False):,}. Control: {figures}"
    if False in verdicts.values():
        return Result(what, figure, False)
    return Result(what, figure, None if None in verdicts.values() else True)


def against_next_ticks(what: str, cases: Sequence[Case]) -> Result:
    """A check of real prices whose controls are the prices a tick either side."""
    return against(
        what,
        [fits(price) for price, _, fits in cases],
        {
            "a tick lower": [fits(ticks.below(price)) for price, ticks, fits in cases],
            "a tick higher": [fits(ticks.above(price)) for price, ticks, fits in cases],
        },
    )
