"""Choosing the cases that each mutant meets, and their order."""

from collections import deque
from dataclasses import dataclass
from itertools import accumulate

from .corpus import Case, Killers
from .mutants import Mutant
from .trial import Ending, try_mutant


@dataclass(frozen=True)
class Result:
    ending: str
    """The name of an `Ending`."""
    by: str | None
    """`vectors` or `fuzzing`, if it was killed."""
    case: str | None


class Hunt:
    def __init__(self, vectors: Killers, fuzzing: Killers) -> None:
        self._vectors, self._fuzzing = vectors, fuzzing
        self._recent: deque[str] = deque(maxlen=40)

    def run(self, mutant: Mutant, most_requests: int | None) -> Result:
        """Every vector that reaches it, then fuzzing that does, up to `most_requests`."""
        vectors, fuzzing = (
            self._likeliest_first(killers.reaching(mutant))
            for killers in (self._vectors, self._fuzzing)
        )
        if most_requests is not None:
            sent = accumulate(case.size for case in fuzzing)
            fuzzing = fuzzing[: sum(total <= most_requests for total in sent)]
        ending, killer = try_mutant(mutant, vectors + fuzzing)
        if killer is None:
            return Result(ending.name, None, None)
        if killer.name not in self._recent:
            self._recent.append(killer.name)
        return Result(ending.name, "vectors" if killer in vectors else "fuzzing", killer.name)

    def _likeliest_first(self, cases: list[Case]) -> list[Case]:
        """What killed one mutant often kills its neighbours."""
        recent = set(self._recent)
        return sorted(cases, key=lambda case: case.name not in recent)


def survived(result: Result) -> bool:
    return result.ending == Ending.SURVIVED.name
