// Small writers of valid files, for the inspector's examples and for the tests.
import { gzipSync } from "node:zlib";

/** @typedef {{ width: number, height: number, palette: number[] }} Canvas Colours are 0xRRGGBB. */
/** @typedef {(x: number, y: number) => number} Painter Gives a pixel's index. Row 0 is the top. */

/** @param {number[]} values */
export const u16 = (...values) => Buffer.from(values.flatMap((value) => [value, value >> 8]));
/** @param {number[]} values */
export const u32 = (...values) => u16(...values.flatMap((value) => [value, value >> 16]));
/** @param {(Uint8Array | string)[]} parts */
export const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));

/**
 * @param {Canvas} canvas
 * @param {Painter} paint
 */
export function rle8({ width, height }, paint) {
  const bytes = [];
  for (let y = height - 1; y >= 0; y--) {
    for (let x = 0, run = 1; x < width; x += run, run = 1) {
      while (x + run < width && run < 255 && paint(x + run, y) === paint(x, y)) run++;
      bytes.push(run, paint(x, y));
    }
    bytes.push(0, y > 0 ? 0 : 1);
  }
  return Buffer.from(bytes);
}

/**
 * @param {Canvas} canvas
 * @param {number} size The bytes of its pixels.
 * @param {number} depth 8 stands for RLE8. Any other depth is uncompressed.
 */
function infoHeader({ width, height, palette }, size, depth) {
  const compression = depth === 8 ? 1 : 0;
  return join(u32(40, width, height), u16(1, depth), u32(compression, size, 0, 0, palette.length, 0, ...palette));
}

/**
 * @param {Canvas} canvas
 * @param {Uint8Array} pixels
 * @param {{ depth?: number, gap?: Uint8Array }} form `gap` is put before the pixels.
 */
export function bmp(canvas, pixels, { depth = 8, gap = new Uint8Array() } = {}) {
  const header = join(infoHeader(canvas, pixels.length, depth), gap);
  const offset = 14 + header.length;
  return Buffer.concat([join("BM", u32(offset + pixels.length, 0, offset), header), pixels]);
}

/**
 * @param {string} tag
 * @param {Uint8Array} body Its size must be even.
 */
const chunk = (tag, body) => Buffer.concat([join(tag, u32(body.length)), body]);

/**
 * @param {Canvas} canvas
 * @param {Uint8Array[]} frames Each is RLE8.
 */
export function avi(canvas, frames) {
  const { width, height } = canvas;
  const stream = join("strl",
    chunk("strh", join("vidsmrle", u32(0, 0, 0, 1, 10, 0, frames.length, 0, 0, 0), u16(0, 0, width, height))),
    chunk("strf", infoHeader(canvas, 0, 8)));
  const header = chunk("avih", u32(100_000, 0, 0, 0, frames.length, 0, 1, 0, width, height, 0, 0, 0, 0));
  const movie = Buffer.concat([join("movi"), ...frames.map((frame) => chunk("00dc", frame))]);
  return chunk("RIFF", join("AVI ", chunk("LIST", join("hdrl", header, chunk("LIST", stream))), chunk("LIST", movie)));
}

/**
 * @param {string} name
 * @param {string} text It and the name must be ASCII.
 */
export function zip(name, text) {
  const crc = gzipSync(text).subarray(-8, -4);
  const fields = join(u16(10, 0, 0, 0, 0x21), crc, u32(text.length, text.length), u16(name.length, 0));
  const entry = join("PK\x03\x04", fields, name, text);
  const directory = join("PK\x01\x02", u16(10), fields, u16(0, 0, 0), u32(0, 0), name);
  return join(entry, directory, "PK\x05\x06", u16(0, 0, 1, 1), u32(directory.length, entry.length), u16(0));
}
