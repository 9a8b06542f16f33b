import type { Report } from "./types.js";

function reasons(report: Report): string {
  // With salvage, it is not the fault but a later stop that keeps a file out.
  const causes = new Set([
    report.findings.find((finding) => finding.rejects),
    report.findings.find((finding) => finding.severity === "stop"),
  ]);
  return [...causes]
    .flatMap((cause) => (cause ? `${cause.message} [${cause.code}, at byte ${cause.offset}]` : []))
    .join("; ");
}

/** A file was not accepted. `report` says why, and its verdict is never "valid". */
export class Refused extends Error {
  override readonly name = "Refused";
  readonly report: Report;

  constructor(report: Report) {
    super(`${report.verdict}: ${report.error ?? reasons(report)}`);
    this.report = report;
  }
}
