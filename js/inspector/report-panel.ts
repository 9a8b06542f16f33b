// The verdict, the findings and the comments.
import type { Finding, Report, Verdict } from "rleguard";

import { byId, element } from "./dom.js";
import { count, hex, phrases, place, sentence, visible } from "./words.js";
import type { Checked } from "./worker.js";

interface Summary {
  title: string;
  tone: "good" | "warning" | "bad" | "plain";
  meaning: string;
}

const VERDICTS: Record<Verdict, Summary> = {
  "valid": { title: "Valid", tone: "good", meaning: "Every image was checked to its end, and no rule is broken." },
  "invalid": { title: "Invalid", tone: "bad", meaning: "The file breaks a rule of its format." },
  "unsupported": { title: "Unsupported", tone: "plain", meaning: "rleguard cannot judge this kind of file, or some part of it." },
  "over-limit": { title: "Over a limit", tone: "warning", meaning: "The file asks for more than the limits allow, so the check stopped." },
  "unreadable": { title: "Unreadable", tone: "bad", meaning: "" },
};

const TONES = { error: "bad", stop: "plain", warning: "warning", note: "plain" };

export function showSummary(name: string, { title, tone, meaning }: Summary, facts = ""): void {
  byId("summary").hidden = false;
  byId("summary").dataset.tone = tone;
  byId("verdict").textContent = title;
  byId("name").textContent = visible(name);
  byId("meaning").textContent = meaning;
  byId("facts").textContent = facts;
}

export function showUnreadable(name: string, reason: string): void {
  showSummary(name, { ...VERDICTS.unreadable, meaning: sentence(reason) });
}

function summaryOf({ verdict, findings, error }: Report): Summary {
  if (error !== undefined) return { ...VERDICTS[verdict], meaning: sentence(error) };
  if (verdict !== "valid" || findings.every(({ severity }) => severity !== "warning")) return VERDICTS[verdict];
  return {
    title: "Valid, with warnings",
    tone: "warning",
    meaning: "It can be decoded, but it bends a rule or hides bytes. A strict check would refuse it.",
  };
}

function makeFinding(finding: Finding, explanation: string, images: number, onChoose: (finding: Finding) => void): HTMLElement {
  const { severity, message, code, offset, row, omitted } = finding;
  const details = element("p", { hidden: "" }, `${explanation} `, element("span", { class: "quiet" }, `(${finding.clause})`));
  const button = element("button", { "aria-expanded": "false" },
    element("span", {}, element("b", { "data-tone": TONES[severity] }, severity), ` ${sentence(visible(message))}`),
    element("span", { class: "quiet" }, phrases(code, `at 0x${hex(offset)}`, place(finding, images),
      row !== undefined && `row ${row}`, omitted !== undefined && `and ${omitted.toLocaleString("en")} more`)));
  button.addEventListener("click", () => {
    for (const other of byId("findings").querySelectorAll("button")) other.ariaExpanded = String(other === button);
    for (const other of byId("findings").querySelectorAll("p")) other.hidden = other !== details;
    onChoose(finding);
  });
  return element("li", {}, button, details);
}

export function showReport(name: string, { report, explanations }: Checked, onChoose: (finding: Finding) => void): void {
  const { format, size, images, findings, comments = [] } = report;
  showSummary(name, summaryOf(report), phrases(
    format !== null && `Format: ${format}`,
    count(size, "byte"),
    images > 0 && count(images, "image"),
    report.unchecked_bytes > 0 && `${count(report.unchecked_bytes, "byte")} not judged`,
  ));
  byId("no-findings").hidden = findings.length > 0;
  byId("findings").replaceChildren(...findings.map((finding, index) =>
    makeFinding(finding, explanations[index] ?? "", images, onChoose)));
  byId("comments-section").hidden = comments.length === 0;
  byId("comments").replaceChildren(...comments.map((comment) =>
    element("li", {}, element("bdi", {}, comment.split("\n").map(visible).join("\n")))));
}
