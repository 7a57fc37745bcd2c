"""The score, and what a reader must act on."""

from collections import Counter
from collections.abc import Mapping

from .hunt import Result, survived
from .trial import Ending

TARGET = 0.95


def report(results: Mapping[str, Result], kinds: Mapping[str, str]) -> bool:
    """Whether the target is met, with nothing listed as equivalent that has been killed."""
    killed = {key: result for key, result in results.items() if result.by}
    alive = [key for key, result in results.items() if survived(result)]
    survivors = [key for key in alive if key not in kinds]
    refuted = [key for key in killed if key in kinds]
    for key in survivors:
        print(f"survived: {key}")
    for key in refuted:
        print(f"listed as equivalent, but killed by {killed[key].case}: {key}")
    by = Counter(result.by for result in killed.values())
    endings = Counter(Ending[result.ending] for result in results.values())
    equivalent = Counter(kinds[key] for key in alive if key in kinds)
    rows = {
        "mutants": len(results),
        "cannot be loaded (not scored)": endings[Ending.UNLOADABLE],
        "killed by vectors": by["vectors"],
        "killed by fuzzing": by["fuzzing"],
        "  of all killed, by a crash": endings[Ending.CRASHED],
        "  of all killed, by a hang": endings[Ending.HUNG],
        "equivalent": equivalent.total(),
        **{f"  {kind}": count for kind, count in equivalent.most_common()},
        "surviving": len(survivors),
    }
    for name, count in rows.items():
        print(f"{name:<32}{count:>6}")
    scored = len(killed) + len(survivors)
    score = len(killed) / scored if scored else 1.0
    print(f"{score:.2%} of non-equivalent mutants killed; the target is {TARGET:.0%}")
    return score >= TARGET and not refuted
