// Takes a file from a drop, the file dialog or an example, and fills the panels.
import type { Finding, Verdict } from "rleguard";

import { BytesPanel } from "./bytes-panel.js";
import { showCleanStatus, showCopy } from "./clean-panel.js";
import { byId, element } from "./dom.js";
import { FileWorker } from "./jobs.js";
import { PicturePanel } from "./picture-panel.js";
import { showReport, showSummary, showUnreadable } from "./report-panel.js";
import type { Input } from "./worker.js";

/** The build puts them here. */
declare const EXAMPLES: { title: string; name: string; base64: string }[];
declare const LOOSE_FORMATS: string[];

interface Opened {
  file: File;
  format: string | undefined;
}

const bytesPanel = new BytesPanel();
const picturePanel = new PicturePanel();
/** Each opening makes a new object, so that an earlier one of the same file can tell that it is over. */
let current: Opened | undefined;
const workers: FileWorker[] = [];

function startWorker(input: Input): FileWorker {
  const worker = new FileWorker(input);
  workers.push(worker);
  return worker;
}

function chooseFinding({ code, offset, length = 1, image }: Finding): void {
  bytesPanel.choose({ offset, length }, code);
  if (image !== undefined) picturePanel.choose(image);
  byId("bytes").scrollIntoView({ block: "nearest" });
}

/** Cleaning can take long, so it has a worker of its own. */
async function offerCopy(name: string, input: Input, verdict: Verdict): Promise<void> {
  showCleanStatus("It is being written…");
  const worker = startWorker(input);
  const copy = await worker.run("clean", verdict !== "valid").catch((error: unknown) => ({ refusal: (error as Error).message }));
  worker.stop();
  showCopy(name, copy, verdict);
}

async function inspect(opened: Opened): Promise<void> {
  const { file, format } = opened;
  const bytes = new Uint8Array(await file.arrayBuffer());
  if (opened !== current) return;
  const worker = startWorker({ bytes, format });
  const checked = await worker.run("check");
  const { images, verdict } = checked.report;
  byId("result").hidden = false;
  showReport(file.name, checked, chooseFinding);
  byId("read-as").hidden = checked.report.format !== null && format === undefined;
  bytesPanel.show(file.name, bytes, images);
  picturePanel.show(worker, images);
  if (images > 0) void offerCopy(file.name, { bytes, format }, verdict);
  else showCleanStatus("There is none, since no picture was found.");
  await worker.run("map").then(
    (table) => { bytesPanel.showMap(table); },
    (error: unknown) => { byId("region-count").textContent = `could not be listed: ${(error as Error).message}`; },
  );
}

function open(file: File | undefined, format?: string): void {
  if (!file) return;
  const opened = { file, format };
  current = opened;
  for (const worker of workers.splice(0)) worker.stop();
  byId("welcome").hidden = byId("result").hidden = true;
  showSummary(file.name, { title: "Checking…", tone: "plain", meaning: "" });
  inspect(opened).catch((error: unknown) => {
    // A browser's own words for a folder, or for a file that is too large, name neither.
    const reason = error instanceof DOMException
      ? "the browser could not read it. It may be a folder, be too large, or have been moved."
      : (error as Error).message;
    if (opened === current) showUnreadable(file.name, reason);
  });
}

const input = byId("file", HTMLInputElement);
byId("open").addEventListener("click", () => { input.click(); });
input.addEventListener("change", () => {
  open(input.files?.[0]);
  input.value = ""; // Otherwise the same file could not be chosen again after an edit.
});

for (const type of ["dragover", "dragleave", "drop"] as const) {
  addEventListener(type, (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", type === "dragover");
    if (type === "drop") open(event.dataTransfer.files[0]);
  });
}

for (const { title, name, base64 } of EXAMPLES) {
  const button = element("button", {}, title);
  button.addEventListener("click", () => {
    open(new File([Uint8Array.from(atob(base64), (character) => character.charCodeAt(0))], name));
  });
  byId("examples").append(button);
}

for (const format of LOOSE_FORMATS) {
  const button = element("button", {}, format);
  button.addEventListener("click", () => { open(current?.file, format); });
  byId("formats").append(button);
}
