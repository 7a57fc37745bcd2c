"""JUnit XML, as the schema `junit-10.xsd` of Jenkins' xUnit plugin has it."""

from collections import Counter
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from itayose.properties.gate.outcome import Outcome
from itayose.properties.gate.run import Run
from itayose.protocol.errors import printable

from .story import plain_text
from .summary import headline, summary_lines


def render(run: Run) -> str:
    root = Element("testsuites", name="itayose", time=f"{run.seconds:.3f}")
    told: set[str] = set()
    declared = run.hello.rulebooks if run.hello else run.rulebooks
    for rulebook in dict.fromkeys(
        o.rulebook for o in run.outcomes if o.rulebook in declared or o.requests
    ):
        outcomes = [outcome for outcome in run.outcomes if outcome.rulebook == rulebook]
        suite = _suite(
            root, run, f"itayose.{rulebook}", sum(outcome.seconds for outcome in outcomes)
        )
        for outcome in outcomes:
            _add_case(suite, run, outcome, told)
        SubElement(suite, "system-out").text = "\n".join(summary_lines(run))
    # So that no consumer reads an unfinished run as a pass.
    untold = [finding for finding in run.failures if finding.id not in told]
    if run.error or untold:
        suite = _suite(root, run, "itayose", 0)
        _add_case(suite, run, Outcome("run", "", "run", findings=untold), told)
        if run.error:
            SubElement(suite[-1], "error", message=printable(run.error, 2000), type="no-verdict")
    for element in (*root, root):
        tags = Counter(each.tag for each in element.iter())
        counts = {
            "tests": "testcase",
            "failures": "failure",
            "errors": "error",
            "skipped": "skipped",
        }
        for attribute, tag in counts.items():
            if element is not root or tag != "skipped":
                element.set(attribute, str(tags[tag]))
    indent(root)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + tostring(root, encoding="unicode") + "\n"


def _suite(root: Element, run: Run, name: str, seconds: float) -> Element:
    suite = SubElement(root, "testsuite", name=name, time=f"{seconds:.3f}")
    properties = SubElement(suite, "properties")
    SubElement(properties, "property", name="seed", value=str(run.options.seed))
    SubElement(properties, "property", name="scope", value=headline(run))
    if run.hello:
        SubElement(
            properties, "property", name="engine", value=f"{run.hello.name} {run.hello.version}"
        )
    return suite


def _add_case(suite: Element, run: Run, outcome: Outcome, told: set[str]) -> None:
    case = SubElement(
        suite,
        "testcase",
        classname=suite.attrib["name"],
        name=outcome.id,
        time=f"{outcome.seconds:.3f}",
    )
    status = outcome.status
    if status == "failed":
        findings = [run.findings[f.id] for f in outcome.findings]
        failure = SubElement(case, "failure", message=findings[0].summary, type=findings[0].id)
        failure.text = "\n\n".join(
            f"{finding.id}: reported with an earlier case"
            if finding.id in told
            else plain_text(finding, run.replay_command(finding))
            for finding in findings
        )
        told.update(finding.id for finding in findings)
    elif status == "known":
        reasons = "; ".join(run.baseline.entries[f.id].reason for f in outcome.known)
        SubElement(case, "skipped", message=printable(f"known failure: {reasons}", 1000))
    elif status == "skipped":
        SubElement(case, "skipped", message=printable(outcome.skipped or outcome.stopped))
