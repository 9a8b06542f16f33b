// What the tests share. RLG_BUILD_DIR has the tools, and RLG_SHARED_DIR may have samples/.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

import { Refused } from "rleguard";

import { avi, bmp, rle8 } from "../build/writers.js";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const TOOLS = resolve(process.env.RLG_BUILD_DIR ?? join(ROOT, "build"));
export const SHARED = process.env.RLG_SHARED_DIR;

export const fromRoot = (path) => readFileSync(join(ROOT, path));

export function filesUnder(folder) {
  return readdirSync(folder, { recursive: true }).sort()
    .filter((name) => statSync(join(folder, name)).isFile())
    .map((name) => ({ name, bytes: readFileSync(join(folder, name)) }));
}

/** Makes a folder outside the checkout, which lasts until the test ends. */
export function temporaryFolder(t) {
  const folder = mkdtempSync(join(tmpdir(), "rleguard-"));
  t.after(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** Runs a program that must succeed, and returns its output. */
export function run(program, args, options) {
  const { status, stdout, stderr, error } = spawnSync(program, args, { encoding: "utf8", ...options });
  assert.equal(status, 0, `${program} ${args.join(" ")}: ${error ?? stdout + stderr}`);
  return stdout;
}

/** Returns the report of the Refused that the call must throw. */
export function refusalOf(call) {
  let report;
  assert.throws(call, (error) => error instanceof Refused && Boolean(report = error.report));
  return report;
}

export const codesOf = (report) => report.findings.map(({ code }) => code);

export async function launchChromium() {
  const { chromium } = await import("playwright-core");
  const executablePath = process.env.RLG_CHROMIUM ?? process.env.PATH.split(delimiter)
    .map((folder) => join(folder, "chromium")).find((path) => statSync(path, { throwIfNoEntry: false }));
  assert.ok(executablePath, "these tests need chromium on PATH, or its path in RLG_CHROMIUM");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"], ignoreDefaultArgs: ["--hide-scrollbars"] });
}

const CANVAS = { width: 2, height: 2, palette: [0x102030, 0x405060] };

/** Its top left and bottom right pixels have the first colour. */
export const SMALL = bmp(CANVAS, rle8(CANVAS, (x, y) => x ^ y));
export const SMALL_PIXELS = [16, 32, 48, 255, 64, 80, 96, 255, 64, 80, 96, 255, 16, 32, 48, 255];
export const WITH_GAP = bmp(CANVAS, rle8(CANVAS, (x, y) => x ^ y), { gap: Buffer.from("a secret") });

/** Every pixel of frame N has N % 256 as its blue. */
export function movie(frames, side = 5) {
  const canvas = { width: side, height: side, palette: Array.from({ length: 256 }, (_, blue) => blue) };
  const distinct = Array.from({ length: Math.min(frames, 256) }, (_, blue) => rle8(canvas, () => blue));
  return avi(canvas, Array.from({ length: frames }, (_, frame) => distinct[frame % 256]));
}

/** An uncompressed bitmap of three bytes a pixel, with upright stripes. `side` is a multiple of 4. */
export function largeBitmap(side) {
  const row = Buffer.from(Array.from({ length: side }, (_, x) => [160, x >> 4, x >> 9 & 1 ? 60 : 200]).flat());
  return bmp({ width: side, height: side, palette: [] }, Buffer.alloc(side * row.length, row), { depth: 24 });
}
