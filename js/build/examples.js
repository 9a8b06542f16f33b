// Draws the inspector's built-in examples.
import { avi, bmp, dll, icon, pcx, rle8, tga, zip } from "./writers.js";

const SKY = [0x7fb2d9, 0x9cc4e0, 0xbcd6e4, 0xdde3dd, 0xf3e3c3];
const HILLS = [0x8fa9b8, 0x5f8f7b, 0x3c6e54];
const SUN = 0xf2a541;
const CANVAS = { width: 96, height: 56, palette: [...SKY, ...HILLS, SUN] };

/**
 * @param {number} sunY
 * @returns {import("./writers.js").Painter}
 */
function scene(sunY) {
  return (x, y) => {
    const ridges = [31 + 5 * Math.sin(x / 9) + 2 * Math.sin(x / 4), 40 + 4 * Math.sin(x / 13 + 2), 48 + 3 * Math.sin(x / 17 + 4)];
    const hill = ridges.findLastIndex((ridge) => y > ridge);
    if (hill >= 0) return SKY.length + hill;
    if (Math.hypot(x - 66, y - sunY) < 7.5) return CANVAS.palette.indexOf(SUN);
    return Math.min(Math.floor(y / 7), SKY.length - 1);
  };
}

/** @param {number} sunY */
const landscape = (sunY) => rle8(CANVAS, scene(sunY));

/**
 * An icon's entry, with the scene in a disc whose edge is soft.
 * @param {number} side
 */
function badge(side) {
  const [scale, centre] = [CANVAS.height / side, (side - 1) / 2];
  /** @type {import("./writers.js").Painter} */
  const pixels = (x, y) => {
    const alpha = Math.round(255 * Math.max(0, Math.min(centre - Math.hypot(x - centre, y - centre), 1)));
    return alpha && (alpha << 24 | (CANVAS.palette[scene(17)(30 + x * scale, y * scale)] ?? 0));
  };
  return { side, pixels };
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
    { title: "An icon", name: "hills.ico", bytes: icon([48, 32, 16].map(badge)) },
    { title: "A TGA", name: "hills.tga", bytes: tga(CANVAS, scene(24), "The hills at seven in the morning") },
    { title: "A PCX", name: "hills.pcx", bytes: pcx(CANVAS, scene(11)) },
    { title: "A DLL", name: "resources.dll", bytes: dll([28, 20, 12].map((sunY) => bmp(CANVAS, landscape(sunY)))) },
  ];
}
