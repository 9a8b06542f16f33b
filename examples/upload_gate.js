#!/usr/bin/env node
// Usage: upload_gate.js STORE FILE...
//
// Keeps a WebP of each upload that rleguard accepts, and nothing else. sharp sees only pixels, no
// upload itself reaches the disk, and no name that a client chose is used.
// It needs `npm install rleguard sharp`. A service calls admit() with the body of each request.
import { createHash, randomUUID } from "node:crypto";
import { createReadStream } from "node:fs";
import { mkdir, rename, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";

import { images } from "rleguard";
import sharp from "sharp";

const POLICY = {
  maxBytes: 16 << 20,
  maxPixels: 16 << 20,
  maxSide: 16383, // the most that WebP can hold
  maxImages: 1024,
  timeout: 10,
};

/**
 * Stores the upload's first picture under its SHA-256, and returns that name. Throws rleguard's
 * Refused unless the whole file is valid.
 * @param {Uint8Array} upload
 * @param {string} store A folder that only the service can write to.
 */
async function admit(upload, store) {
  const [image] = images(upload, { ...POLICY, compose: true });
  if (!image) throw new Error("it has no picture");
  const { width, height, data } = image;
  const webp = await sharp(data, { raw: { width, height, channels: 4 } }).webp({ lossless: true }).toBuffer();
  const name = `${createHash("sha256").update(webp).digest("hex")}.webp`;
  // The file gets its name only once it is whole, and on the disk.
  const partial = join(store, `.partial-${randomUUID()}`);
  await writeFile(partial, webp, { flush: true });
  await rename(partial, join(store, name));
  return name;
}

const [store, ...paths] = process.argv.slice(2);
if (store === undefined || paths.length === 0) {
  console.error("usage: upload_gate.js STORE FILE...");
  process.exit(2);
}
await mkdir(store, { recursive: true });
for (const path of paths) {
  try {
    // This reads one byte more than the limit, so that a longer file is refused, not cut.
    const upload = await buffer(createReadStream(path, { end: POLICY.maxBytes }));
    console.log(`${JSON.stringify(path)}: kept as ${await admit(upload, store)}`);
  } catch (error) {
    console.log(`${JSON.stringify(path)}: refused: ${JSON.stringify(/** @type {Error} */ (error).message)}`);
    process.exitCode = 1;
  }
}
