// Usage: node js/bench/main.js SHARED, or scripts/bench --shared SHARED js
//
// Prints the table "JavaScript" of docs/performance.md. SHARED holds samples/.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";

import { decode as decodeWithBmpTs } from "bmp-ts";
import { images, validate } from "rleguard";

const TARGET = 10;
const TURNS = 15;
const LEAST_TURN_SECONDS = 0.05;

/** @typedef {{ width: number, height: number, data: Uint8Array | Uint8ClampedArray }} Picture */
/** @typedef {(file: Buffer) => Picture | undefined} Decoder */

const require = /** @type {(name: string) => unknown} */ (createRequire(import.meta.url));

/** @type {Decoder} */
function ours(file) {
  const [image] = images(file);
  return image;
}

/**
 * `rgb` gives the places of red, green and blue in a pixel. Reordering them is not timed.
 * @type {{ name: string, decode: Decoder, rgb: number[] }[]}
 */
const RIVALS = [
  { name: "bmp-js", decode: /** @type {{ decode: Decoder }} */ (require("bmp-js")).decode, rgb: [3, 2, 1] },
  { name: "bmp-ts", decode: decodeWithBmpTs, rgb: [3, 2, 1] },
  { name: "decode-bmp", decode: /** @type {Decoder} */ (require("decode-bmp")), rgb: [0, 1, 2] },
];

/**
 * Alpha is not compared, and a level may differ by 1, since the rivals round 16-bit pixels otherwise.
 * @param {typeof RIVALS[number]} rival
 * @param {Buffer} file
 */
function readsRightly({ decode, rgb }, file) {
  const right = ours(file);
  let theirs;
  try {
    theirs = decode(file);
  } catch {
    return false;
  }
  if (!right || theirs?.width !== right.width || theirs.data.length !== right.data.length) return false;
  const { data } = theirs;
  return right.data.every((level, at) =>
    at % 4 === 3 || Math.abs(level - (data[at - (at % 4) + (rgb[at % 4] ?? 0)] ?? NaN)) <= 1);
}

/**
 * Returns the CPU seconds for one pass over the files, with those of the garbage collector.
 * @param {(file: Buffer) => unknown} decode
 * @param {Buffer[]} files
 */
function timeTurn(decode, files) {
  const start = process.cpuUsage();
  for (let passes = 1; ; passes++) {
    for (const file of files) decode(file);
    const { user, system } = process.cpuUsage(start);
    const seconds = (user + system) / 1e6;
    if (seconds >= LEAST_TURN_SECONDS) return seconds / passes;
  }
}

/**
 * @param {typeof RIVALS[number]} rival
 * @param {Buffer[]} samples
 */
function race(rival, samples) {
  const files = samples.filter((file) => readsRightly(rival, file));
  const pixels = new Map(files.map((file) => [file, ours(file)?.data]));
  const megapixels = files.reduce((sum, file) => sum + validate(file).total_pixels, 0) / 1e6;
  const speeds = { our: 0, their: 0, copy: 0 };
  for (let turn = 0; turn < TURNS; turn++) {
    speeds.our = Math.max(speeds.our, megapixels / timeTurn(ours, files));
    speeds.their = Math.max(speeds.their, megapixels / timeTurn(rival.decode, files));
    // No decoder that returns a new array can be faster than this.
    speeds.copy = Math.max(speeds.copy, megapixels / timeTurn((file) => pixels.get(file)?.slice(), files));
  }
  return { name: rival.name, files: files.length, ...speeds };
}

const shared = process.argv[2];
if (shared === undefined) throw new Error("usage: node js/bench/main.js SHARED");
const samples = readdirSync(join(shared, "samples"), { recursive: true, encoding: "utf8" })
  .map((name) => join(shared, "samples", name))
  .filter((path) => statSync(path).isFile())
  .map((path) => readFileSync(path))
  .filter((file) => validate(file, { formats: ["bmp"] }).verdict === "valid");

console.log("| BMP to RGBA in Node | Against | Ours, Mpx/s | Theirs, Mpx/s | A copy, Mpx/s | Ratio | Target |");
console.log("|---|---|--:|--:|--:|--:|--:|");
// The rival that comes closest to us is first, and has the target.
const races = RIVALS.map((rival) => race(rival, samples)).sort((a, b) => a.our / a.their - b.our / b.their);
races.forEach(({ name, files, our, their, copy }, place) => {
  const target = place > 0 ? "" : `${TARGET}×${our < TARGET * their ? " **missed**" : ""}`;
  console.log(`| the ${files} of ${samples.length} valid samples that it reads rightly | \`${name}\` | ` +
    `${our.toFixed(0)} | ${their.toFixed(1)} | ${copy.toFixed(0)} | ${(our / their).toFixed(1)}× | ${target} |`);
});
