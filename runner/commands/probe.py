"""`itayose probe`"""

import json
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from typing import Any

import click

from itayose.oracle.open_points import OPEN_POINTS
from itayose.properties.authoring.probes import Question, search
from itayose.properties.gate.options import Options
from itayose.properties.gate.plan import Case, cases, is_selected
from itayose.properties.gate.rule_results import needs_of
from itayose.properties.gate.run import Run
from itayose.properties.judging import EVERY_READING, for_rulebook
from itayose.properties.scenarios import Scenario
from itayose.protocol.features import lacking
from itayose.vectors.library import collection
from itayose.vectors.rules import LEDGER
from itayose.vectors.writing import check_writable, write_output

from ..console import human_console
from ..reports import Outputs
from . import config, flags
from .running import concluding, reporter, run_with_progress

SCENARIOS = 40
SCENARIOS_TO_SEARCH = 1500


@click.command("probe")
@config.option("engine", "timeout", "rulebook")
@flags.engine
@flags.rulebooks
@click.option("--json", "json_file", metavar="FILE", help='Write {"readings": ...}; - is stdout.')
def command(json_file: str | None, **rest: Any) -> None:
    """Find which reading of each open point an engine follows, ready for its hello."""
    run = Run(
        Options(
            out=None, only="fuzz", scenarios=SCENARIOS, learns_from_every_scenario=True, **rest
        ),
        command="probe",
    )
    console = human_console(json_file)
    check_writable(json_file)
    with concluding(run, Outputs(), console):
        probes = [vector for vector in collection("probes") if is_selected(vector, run.options)]
        # A probe can miss when another point is read unusually, so a little fuzzing follows.
        run_with_progress(
            run, [*probes, *cases(run.options, range(1, 2))], console, reporter(run, console)
        )
        readings, unsettled = for_hello(run)
        before = None
        # Each reading that is settled may unmask another point.
        while unsettled and unsettled != before and not (run.failures or run.stopped):
            made, before = [*made_to_measure(run, unsettled)], unsettled
            run.options = replace(run.options, readings=readings)
            run_with_progress(run, made, console, reporter(run, console))
            readings, unsettled = for_hello(run)
        if run.requests:
            for name, reading in readings.items():
                meaning = OPEN_POINTS[name.rpartition(":")[2]]
                console.print(f"{name} = {reading}: {meaning.question} {meaning.readings[reading]}")
            if unsettled:
                run.notes.append(
                    f"Nothing that the engine was sent settles: {', '.join(unsettled)}."
                )
            console.print(f'\n"readings": {json.dumps(readings)}', soft_wrap=True)
            if json_file:
                write_output(json_file, json.dumps({"readings": readings}, indent=2) + "\n")


def made_to_measure(run: Run, unsettled: list[str]) -> Iterator[Case]:
    """Search for cases that tell each point's readings apart, given the engine's other readings."""
    assert run.hello is not None
    likeliest = {key: left[0] for key, left in run.readings.items()}
    for point in unsettled:
        rulebook = next(r for r in OPEN_POINTS[point].rulebooks if can_arise(point, r, run))
        key, others = f"{rulebook}:{point}", for_rulebook(likeliest, rulebook)
        for pair in combinations(run.readings.get(key, EVERY_READING[key]), 2):
            question = Question(rulebook, point, pair, others)
            if found := search(question, run.hello.features, SCENARIOS_TO_SEARCH):
                scenario = Scenario.of(found, rulebook, question.readings)
                rules = list(scenario.fired())[-1:]
                yield scenario.as_vector(f"probe-{key}-{pair[0]}", point, "generated", rules, "")


def can_arise(point: str, rulebook: str, run: Run) -> bool:
    features = run.hello.features if run.hello else frozenset()
    rules = [
        rule.id
        for rule in LEDGER.values()
        if point in rule.open_points and rulebook in rule.rulebooks
    ]
    return rulebook in run.rulebooks and any(
        not lacking(needs_of(rule, rulebook), features) for rule in rules
    )


def for_hello(run: Run) -> tuple[dict[str, str], list[str]]:
    """A point is named by itself if the engine reads it alike in every rulebook that has it."""
    readings, unsettled, left = {}, [], run.readings
    declared = run.hello.rulebooks if run.hello else ()
    for id, point in OPEN_POINTS.items():
        keys = [f"{rulebook}:{id}" for rulebook in point.rulebooks if rulebook in declared]
        if all(len(EVERY_READING[key]) == 1 and key not in left for key in keys):
            continue
        settled = {key: left[key][0] for key in keys if len(left.get(key, ())) == 1}
        if len(settled) == len(keys) and len(set(settled.values())) == 1:
            readings[id] = settled[keys[0]]
        else:
            readings |= settled
        if not settled and any(can_arise(id, key.partition(":")[0], run) for key in keys):
            unsettled.append(id)
    return readings, unsettled
