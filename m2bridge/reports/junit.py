"""JUnit XML, which CI services display. What could not be checked is an error, never a skip."""

from collections.abc import Mapping
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from m2bridge.analysis.report import Report, Result, versions
from m2bridge.model.source import Source
from m2bridge.reports.text import printable, value_text
from m2bridge.reports.verdicts import explanation
from m2bridge.verification.verify import Verification


def of_verification(verification: Verification) -> str:
    suite = _suite(verification.versions)
    for verdict in verification.claims:
        claim = verdict.claim
        case = _case(
            suite, f"{claim.name} over {claim.problem.field}", verdict.result, claim.source
        )
        if verdict.status != "confirmed":
            failed = verdict.status == "refuted" or verdict.result.status == "disagreement"
            fault = SubElement(
                case, "failure" if failed else "error", message=printable(verdict.reason)
            )
            fault.text = "\n".join(
                printable(f"{label}: {text}") for label, text in explanation(verdict)
            )
    return _finished(suite)


def of_report(report: Report) -> str:
    suite = _suite(versions(report.m2_version))
    for result in report.invariants.values():
        case = _case(
            suite, f"{report.source.name or 'input'} over {report.field}", result, report.source
        )
        if result.status != "exact":
            asked = result.name in report.problem.asked
            kind = "failure" if result.status == "disagreement" else "error" if asked else "skipped"
            fault = SubElement(
                case, kind, message=printable(result.reason or "only bounds are known")
            )
            fault.text = "\n".join(
                f"{engine}: {value_text(answer)}" for engine, answer in result.answers.items()
            )
    return _finished(suite)


def _add_properties(parent: Element, properties: Mapping[str, object]) -> None:
    listing = SubElement(parent, "properties")
    for name, value in properties.items():
        SubElement(listing, "property", name=name, value=printable(value))


def _suite(tool_versions: Mapping[str, str]) -> Element:
    suite = Element("testsuite", name="m2bridge")
    _add_properties(suite, {f"version.{tool}": version for tool, version in tool_versions.items()})
    return suite


def _case(suite: Element, group: str, result: Result, source: Source) -> Element:
    seconds = {
        f"seconds.{engine}": round(run.seconds, 6)
        for engine, run in result.runs.items()
        if run.method
    }
    case = SubElement(
        suite,
        "testcase",
        classname=printable(group),
        name=result.name,
        time=f"{sum(seconds.values()):.3f}",
    )
    _add_properties(
        case, {"input.sha256": source.sha256, "engines": ", ".join(result.engines), **seconds}
    )
    return case


def _finished(suite: Element) -> str:
    for attribute, tag in {
        "tests": "testcase",
        "failures": "failure",
        "errors": "error",
        "skipped": "skipped",
    }.items():
        suite.set(attribute, str(len(suite.findall(f".//{tag}"))))
    root = Element("testsuites")
    root.append(suite)
    indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{tostring(root, encoding="unicode")}\n'
