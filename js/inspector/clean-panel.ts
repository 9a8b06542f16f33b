// Offers the clean copy, and says what it lacks.
import type { Verdict } from "rleguard";

import { byId, download, element } from "./dom.js";
import { shortSize } from "./words.js";
import type { Copy } from "./worker.js";

/** A loss that is not listed here is shown by its name. */
const LOSSES: Partial<Record<string, string>> = {
  "sound": "the sound",
  "other-streams": "other streams, such as subtitles",
  "profile": "the colour profile, gamma or primaries",
  "comments": "comments",
  "metadata": "metadata, such as names, dates or a position",
  "extra-channels": "extra channels",
  "hidden-bytes": "hidden bytes, which no structure uses",
  "palette": "unused or repeated palette entries",
  "hidden-colour": "colour that its alpha hides",
  "skipped-pixels": "the transparency of skipped pixels",
  "depth": "the original's bits for each pixel",
  "alpha": "alpha that was not meant",
  "images": "images that have no pixels, or that could not be decoded",
  "damage": "whatever the damage has destroyed",
};

export function showCleanStatus(status: string): void {
  byId("clean-status").textContent = status;
  byId("dropped").replaceChildren();
  byId("save").hidden = true;
  byId("save").onclick = null;
}

export function showCopy(name: string, copy: Copy, verdict: Verdict): void {
  if ("refusal" in copy) {
    showCleanStatus(`There is none: ${copy.refusal}.`);
    return;
  }
  const { file, dropped } = copy;
  const what = verdict === "valid" ? "It holds the picture alone" : "It holds what could be decoded";
  showCleanStatus(dropped.length > 0 ? `${what}, and drops:` : `${what}, and drops nothing.`);
  byId("dropped").append(...dropped.map((loss) => element("li", {}, LOSSES[loss] ?? loss)));
  const save = byId("save");
  save.hidden = false;
  save.textContent = `Save the ${verdict === "invalid" ? "repaired" : "clean"} copy (${shortSize(file.size)})`;
  save.onclick = () => { download(file, name.replace(/(\.[^.]*)?$/, ".clean$1")); };
}
