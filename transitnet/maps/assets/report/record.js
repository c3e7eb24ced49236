/* The network check and the parameters, at the foot of the panel. */

import { element, find, plural } from "../dom.js";

export function showFindings(findings) {
  const tally = ["error", "warning", "note"]
    .map((severity) => [findings.filter((each) => each.severity === severity).length, severity])
    .filter(([count]) => count);
  find("#findings span").textContent =
    tally.map((each) => plural(...each)).join(", ") || "nothing found";
  find("#findings").open = findings.some((each) => each.severity === "error");
  const finding = ({ severity, message, examples, fix }) =>
    element(
      `div.finding.${severity}`,
      element("p", message),
      element("ul", ...examples.map((example) => element("li", example))),
      element("p", fix),
    );
  find("#findings div").append(...findings.map(finding));
}

export function showRecord(record) {
  const rows = (values) =>
    Object.entries(values).flatMap(([name, value]) => {
      if (value?.constructor === Object) return rows(value);
      return element("tr", element("td", name), element("td", [value ?? "none"].flat().join(", ")));
    });
  find("#record table").append(...rows(record));
}
