// Reads the library's table of formats, so that neither the inspector nor a test has a list of its own.
import { readFileSync } from "node:fs";

const table = readFileSync(new URL("../../include/rleguard/formats.def", import.meta.url), "utf8");

/** A damaged file of a loose format may be recognised only when that format alone is asked for. */
export const FORMATS = [...table.matchAll(/^ +(?:PICTURE|ARCHIVE)\(\d.*?"(.*?)".*(FIRM|LOOSE)/gm)]
  .map(([, name = "", asking]) => ({ name, isLoose: asking === "LOOSE" }));
