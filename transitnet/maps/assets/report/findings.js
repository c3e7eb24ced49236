/* The network check, at the foot of the panel. */

import { element, find, plural } from "../dom.js";

export function showFindings(findings) {
  const tally = ["error", "warning", "note"]
    .map((severity) => [findings.filter((each) => each.severity === severity).length, severity])
    .filter(([count]) => count);
  find("#findings span").textContent =
    tally.map((each) => plural(...each)).join(", ") || "nothing found";
  find("#findings").open = findings.some((each) => each.severity === "error");
  const finding = ({ severity, message, examples }) =>
    element(
      `div.finding.${severity}`,
      element("p", message),
      element("ul", ...examples.map((example) => element("li", example))),
    );
  find("#findings div").append(...findings.map(finding));
}
