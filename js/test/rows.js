// Holds the vector code of src/pixels/rows_wasm.c to the tools, which do not have it.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { test } from "node:test";

import * as rleguard from "rleguard";

import { bmp } from "../build/writers.js";
import { comparePixels } from "./compare.js";

const noise = (seed, outputLength) => createHash("shake128", { outputLength }).update(seed).digest();

test("rows of every depth and of every width up to 50 have the tools' pixels", () => {
  const files = [1, 2, 4, 8, 16, 24, 32].flatMap((depth) => Array.from({ length: 50 }, (_, less) => {
    const [name, width, height] = [`${depth} bits, ${less + 1} wide`, less + 1, 3];
    const palette = Array.from({ length: depth <= 8 ? 1 << depth : 0 }, (_, index) => noise(`${index}`, 3).readUIntLE(0, 3));
    const bytes = bmp({ width, height, palette }, noise(name, height * 4 * Math.ceil(width * depth / 32)), { depth });
    assert.equal(rleguard.validate(bytes).verdict, "valid", name);
    return { name, bytes };
  }));
  comparePixels(rleguard, files);
});
