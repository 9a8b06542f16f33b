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
 * Returns the length and the value of each run in a row.
 * @param {number} width
 * @param {number} longest
 * @param {(x: number) => number} valueAt
 */
function runsOf(width, longest, valueAt) {
  /** @type {[number, number][]} */
  const runs = [];
  for (let x = 0, run = 1; x < width; x += run, run = 1) {
    while (x + run < width && run < longest && valueAt(x + run) === valueAt(x)) run++;
    runs.push([run, valueAt(x)]);
  }
  return runs;
}

/**
 * @param {Canvas} canvas
 * @param {Painter} paint
 */
export function rle8({ width, height }, paint) {
  const bytes = [];
  for (let y = height - 1; y >= 0; y--) bytes.push(...runsOf(width, 255, (x) => paint(x, y)).flat(), 0, y > 0 ? 0 : 1);
  return Buffer.from(bytes);
}

/**
 * @param {Canvas} canvas
 * @param {number} size The bytes of its pixels.
 * @param {number} [depth] That of uncompressed pixels. Without it they are RLE8.
 */
function infoHeader({ width, height, palette }, size, depth) {
  const compression = depth ? 0 : 1;
  return join(u32(40, width, height), u16(1, depth ?? 8), u32(compression, size, 0, 0, palette.length, 0, ...palette));
}

/**
 * @param {Canvas} canvas
 * @param {Uint8Array} pixels
 * @param {{ depth?: number, gap?: Uint8Array }} form `gap` is put before the pixels.
 */
export function bmp(canvas, pixels, { depth, gap = new Uint8Array() } = {}) {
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
    chunk("strf", infoHeader(canvas, 0)));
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

/**
 * @param {number} length
 * @param {(index: number) => number[]} bytesOf
 */
const repeat = (length, bytesOf) => Buffer.from(Array.from({ length }, (_, index) => bytesOf(index)).flat());

/**
 * @param {number} side
 * @param {Painter} paint It gives 0xAARRGGBB.
 */
function iconBitmap(side, paint) {
  const maskRow = 4 * Math.ceil(side / 32);
  const [pixels, mask] = [Buffer.alloc(4 * side * side), Buffer.alloc(side * maskRow)];
  for (let row = 0; row < side; row++) {
    for (let x = 0; x < side; x++) {
      const [colour, at] = [paint(x, side - 1 - row), row * maskRow + (x >> 3)];
      pixels.set(u32(colour), 4 * (row * side + x));
      if (colour >>> 24 === 0) mask[at] = mask.readUInt8(at) | 0x80 >> x % 8;
    }
  }
  return join(infoHeader({ width: side, height: 2 * side, palette: [] }, 0, 32), pixels, mask);
}

/**
 * Each entry is a square of 32-bit pixels, or the bytes of a PNG.
 * @param {{ side: number, pixels: Painter | Uint8Array }[]} entries
 */
export function icon(entries) {
  let offset = 6 + 16 * entries.length;
  const parts = entries.map(({ side, pixels }) => {
    const body = typeof pixels !== "function" ? pixels : iconBitmap(side, pixels);
    offset += body.length;
    return { body, row: join(Uint8Array.of(side, side, 0, 0), u16(1, 32), u32(body.length, offset - body.length)) };
  });
  return join(u16(0, 1, entries.length), ...parts.map(({ row }) => row), ...parts.map(({ body }) => body));
}

/**
 * @param {Canvas} canvas
 * @param {Painter} paint
 * @param {string} comment It must be ASCII.
 */
export function tga({ width, height, palette }, paint, comment) {
  const header = join(Uint8Array.of(comment.length, 1, 9), u16(0, palette.length), Uint8Array.of(24), u16(0, 0, width, height, 0x2008));
  return join(header, comment, ...palette.map((colour) => u32(colour).subarray(0, 3)),
    repeat(height, (y) => runsOf(width, 128, (x) => paint(x, y)).flatMap(([run, index]) => [127 + run, index])));
}

/**
 * @param {Canvas} canvas Its width must be even.
 * @param {Painter} paint
 */
export function pcx({ width, height, palette }, paint) {
  const header = join(Uint8Array.of(10, 5, 1, 8), u16(0, 0, width - 1, height - 1, 96, 96), Buffer.alloc(48), u16(0x100, width, 1), Buffer.alloc(58));
  return join(header,
    repeat(height, (y) => runsOf(width, 63, (x) => paint(x, y)).flatMap(([run, index]) => [192 + run, index])),
    Uint8Array.of(12), repeat(256, (index) => [...u32(palette[index] ?? 0).subarray(0, 3)].reverse()));
}

/**
 * A library of resources alone, whose bitmaps are numbered from 1.
 * @param {Uint8Array[]} bitmaps Each is a BMP file.
 */
export function dll(bitmaps) {
  const [start, address, isFolder] = [512, 0x1000, 2 ** 31];
  /** @param {number[][]} rows Each is a number and an offset. */
  const folder = (rows) => join(u32(0, 0, 0), u16(0, rows.length), u32(...rows.flat()));
  const leaves = 24 + 16 + 8 * bitmaps.length;
  const bodies = bitmaps.map((file) => file.subarray(14));
  let offset = leaves + 40 * bodies.length;
  const resources = join(folder([[2, isFolder + 24]]),
    folder(bodies.map((_, index) => [index + 1, isFolder + leaves + 40 * index])),
    ...bodies.map(({ length }, index) => {
      offset += length;
      return join(folder([[1033, leaves + 40 * index + 24]]), u32(address + offset - length, length, 0, 0));
    }), ...bodies);
  const size = resources.length;
  const headers = join("MZ", Buffer.alloc(58), u32(64), "PE\0\0", u16(0x14c, 1), u32(0, 0, 0), u16(224, 0x2102),
    u16(0x10b), Buffer.alloc(30), u32(address, start), Buffer.alloc(16), u32(address + size, start), Buffer.alloc(28),
    u32(16, 0, 0, 0, 0, address, size), Buffer.alloc(104), ".rsrc\0\0\0", u32(size, address, size, start, 0, 0, 0, 0x40000040));
  return join(Buffer.concat([headers], start), resources);
}
