// Validates, decodes and cleans untrusted run-length images. docs/javascript.md is the manual.
import { checkedString } from "./arguments.js";
import { Engine } from "./engine.js";
import { FOR_CLEAN, FOR_IMAGES, FOR_VALIDATE } from "./options.js";
import { Refused } from "./refused.js";
import type { Bytes, Cleaned, CleanOptions, Image, ImagesOptions, Report, ValidateOptions } from "./types.js";
import { Walk } from "./walk.js";

export { Refused };
export type {
  Bytes, Cleaned, CleanOptions, Finding, Image, ImagesOptions, Limit, Options, Region, Report,
  ValidateOptions, Verdict,
} from "./types.js";

/** Checks a file. A bad one throws nothing: accept it only if the report's verdict is "valid". */
export function validate(file: Bytes, options?: ValidateOptions): Report {
  try {
    return new Walk(file, options, FOR_VALIDATE).validate();
  } catch (error) {
    if (error instanceof Refused) return error.report;
    throw error;
  }
}

function* decodeEach(walk: Walk): Generator<Image, undefined, undefined> {
  try {
    for (let image = walk.nextImage(); image; image = walk.nextImage()) yield image;
  } finally {
    walk.end();
  }
}

/**
 * Checks the whole file, and then decodes each image when the iterator reaches it.
 *
 * The call itself throws Refused unless the file is valid. `timeout` covers the check and all the
 * decoding, but not your own time between images. Images without pixels are left out.
 */
export function images(file: Bytes, options?: ImagesOptions): Generator<Image, undefined, undefined> {
  const walk = new Walk(file, options, FOR_IMAGES);
  walk.startDecoding();
  return decodeEach(walk);
}

/**
 * Writes the file again, in its own format, from its picture alone. Throws Refused unless the file
 * is valid and is no archive.
 */
export function clean(file: Bytes, options?: CleanOptions): Cleaned {
  return new Walk(file, options, FOR_CLEAN).clean();
}

/** Returns a short paragraph on what a finding's code means. */
export function explain(code: string): string {
  checkedString("code", code);
  const engine = Engine.take();
  const isKnown = engine.native.explain(engine.putString(code));
  const text = engine.text();
  engine.giveBack();
  if (!isKnown) throw new RangeError(text);
  return text;
}
