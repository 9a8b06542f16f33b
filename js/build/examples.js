// Draws the inspector's built-in examples.
import { readFileSync } from "node:fs";

import { avi, bmp, rle8, zip } from "./writers.js";

const SKY = [0x7fb2d9, 0x9cc4e0, 0xbcd6e4, 0xdde3dd, 0xf3e3c3];
const HILLS = [0x8fa9b8, 0x5f8f7b, 0x3c6e54];
const SUN = 0xf2a541;
const CANVAS = { width: 96, height: 56, palette: [...SKY, ...HILLS, SUN] };

/** @param {number} sunY */
function landscape(sunY) {
  return rle8(CANVAS, (x, y) => {
    const ridges = [31 + 5 * Math.sin(x / 9) + 2 * Math.sin(x / 4), 40 + 4 * Math.sin(x / 13 + 2), 48 + 3 * Math.sin(x / 17 + 4)];
    const hill = ridges.findLastIndex((ridge) => y > ridge);
    if (hill >= 0) return SKY.length + hill;
    if (Math.hypot(x - 66, y - sunY) < 7.5) return CANVAS.palette.indexOf(SUN);
    return Math.min(Math.floor(y / 7), SKY.length - 1);
  });
}

/** @returns {{ title: string, name: string, bytes: Buffer }[]} */
export function makeExamples() {
  const hills = bmp(CANVAS, landscape(17));
  const gap = zip("note.txt", "No viewer shows these words.\n");
  const frames = Array.from({ length: 12 }, (_, frame) => landscape(34 - 2 * frame));
  return [
    { title: "A valid bitmap", name: "hills.bmp", bytes: hills },
    { title: "A hidden ZIP", name: "postcard.bmp", bytes: bmp(CANVAS, landscape(17), { gap }) },
    { title: "A cut file", name: "cut.bmp", bytes: hills.subarray(0, Math.floor(hills.length * 0.8) | 1) },
    { title: "An animation", name: "sunrise.avi", bytes: avi(CANVAS, frames) },
    { title: "A DLL", name: "resources.dll", bytes: readFileSync("corpus/valid/pe-64-bit.dll") },
  ];
}
