"""``transitnet check``."""

from __future__ import annotations

from transitnet.cli import console
from transitnet.cli.options import CostOptions, Json, Source, open_source, with_cost_options
from transitnet.errors import counted


@with_cost_options()
def command(source: Source, costs: CostOptions, as_json: Json = False) -> None:
    """List all that would spoil a skim, worst first.

    \b
    Example:
      transitnet check city.gpkg --date 2019-05-07 --period 07:00-09:00
    """
    from transitnet.analyses.check import check_subject
    from transitnet.analyses.check.finding import SEVERITIES
    from transitnet.analyses.check.subject import Subject

    subject = Subject.of(costs.setup(open_source(source)))
    findings, service = check_subject(subject), subject.service
    lines = []
    for finding in findings:
        lines.append(f"{finding.severity.capitalize()}: {finding.message}")
        lines += [f"  - {example}" for example in finding.examples]
        lines += [f"  {finding.fix}", ""] if finding.fix else [""]
    severities = [finding.severity for finding in findings]
    tally = ", ".join(counted(severities.count(each), each) for each in SEVERITIES)
    serious = set(severities) - {"note"}
    lines.append(f"{tally}." if serious else "Nothing was found that would spoil a skim.")
    when = {key: getattr(service, key, None) for key in ("date", "period")}
    console.finish(as_json, when | {"findings": [finding.as_json() for finding in findings]}, lines)
