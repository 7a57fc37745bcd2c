"""What one run leaves for the next: the fuzzing corpus, and each mutant's result."""

import hashlib
import json
import pickle
from dataclasses import asdict
from pathlib import Path

import itayose.adapters
import itayose.oracle
import itayose.properties
import itayose.vectors
from itayose.vectors.writing import write_chunks, write_output

from . import corpus
from .hunt import Result

FOLDER = Path("build/mutation")
RESULTS = FOLDER / "results.json"
CORPUS = FOLDER / "corpus.pickle"


def fuzzing_corpus() -> corpus.Killers:
    """Made again whenever any code that it depends on has changed."""
    packages = (itayose.oracle, itayose.vectors, itayose.adapters, itayose.properties)
    paths = [
        path for package in packages for path in sorted(Path(package.__path__[0]).rglob("*.py"))
    ]
    paths += [Path(__file__).with_name(name) for name in ("corpus.py", "reach.py")]
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in paths)).digest()
    if CORPUS.exists() and (saved := CORPUS.read_bytes()).startswith(digest):
        killers: corpus.Killers = pickle.loads(saved[len(digest) :])
        return killers
    killers = corpus.Killers(corpus.fuzzing())
    write_chunks(CORPUS, [digest, pickle.dumps(killers)])
    return killers


def read_results() -> dict[str, Result]:
    if not RESULTS.exists():
        raise SystemExit(f"there is no earlier run in {RESULTS}")
    return {key: Result(**fields) for key, fields in json.loads(RESULTS.read_bytes()).items()}


def write_results(results: dict[str, Result]) -> None:
    plain = {key: asdict(result) for key, result in results.items()}
    write_output(RESULTS, json.dumps(plain, ensure_ascii=False, indent=1))
