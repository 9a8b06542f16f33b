import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { describe, test } from "node:test";

import { clean, images, validate } from "rleguard";

import { codesOf, fromRoot, largeBitmap, movie, refusalOf, SMALL, WITH_GAP } from "./support.js";

const verdictOf = (options, file = WITH_GAP) => validate(file, options).verdict;

/** Returns a clock that stands still unless it is moved, or goes on by `step` whenever it is read. */
function mockClock(t, step = 0) {
  const clock = { milliseconds: 0, step };
  t.mock.method(performance, "now", () => (clock.milliseconds += clock.step));
  return clock;
}

describe("the options", () => {
  test("every option of the Python package is one here", () => {
    const names = [...fromRoot("python/rleguard/_options.py").toString().matchAll(/^ {4}(\w+): .* \| None$/gm)]
      .map(([, name]) => name.replace(/_(.)/g, (_, letter) => letter.toUpperCase()));
    assert.ok(names.includes("maxOutputBytes") && names.includes("timeout"));
    assert.deepEqual(clean(SMALL, Object.fromEntries(names.map((name) => [name, undefined]))), clean(SMALL));
  });

  test("no option outlasts its call", () => {
    assert.equal(verdictOf({ strict: true, maxPixels: 1, formats: ["avi"] }), "invalid");
    assert.throws(() => validate(SMALL, { strict: true, maxPixels: -1 }));
    assert.equal(verdictOf({ strict: null }), "valid");
  });

  for (const [name, code, enough, file = SMALL] of [
    ["maxBytes", "limit-bytes", SMALL.length], ["maxPixels", "limit-pixels", 4], ["maxSide", "limit-side", 2],
    ["maxTotalPixels", "limit-total-pixels", 75, movie(3)], ["maxImages", "limit-images", 3, movie(3)],
  ]) {
    test(`${name} holds in every call`, () => {
      for (const limit of [enough, BigInt(enough), Infinity, 2n ** 64n - 1n]) {
        assert.equal(verdictOf({ [name]: limit }, file), "valid");
      }
      const options = { [name]: enough - 1 };
      for (const report of [validate(file, options), refusalOf(() => images(file, options)), refusalOf(() => clean(file, options))]) {
        assert.deepEqual([report.verdict, codesOf(report)], ["over-limit", [code]]);
      }
    });
  }

  test("a palette colours the images that need one", () => {
    const file = fromRoot("corpus/valid/rle-dib-palette8.bin");
    const palette = Buffer.alloc(3 << 16, Uint8Array.of(1, 2, 3));
    assert.deepEqual([...images(file, { palette }).next().value.data.subarray(0, 4)], [1, 2, 3, 255]);
  });

  test("a background has three spellings", () => {
    const file = fromRoot("corpus/valid/bmp-8-8-8-8.bmp");
    const expected = clean(file, { background: "00E5FF" });
    for (const background of ["#00e5ff", [0, 229, 255], 0xe5ff]) assert.deepEqual(clean(file, { background }), expected);
    assert.notDeepEqual(clean(file, { background: 0 }).data, expected.data);
  });

  test("the digest is right for a file of several pieces", () => {
    const file = largeBitmap(1000);
    assert.equal(validate(file, { sha256: true }).sha256, createHash("sha256").update(file).digest("hex"));
  });

  for (const [call, options, name, message] of [
    [validate, { maxPixel: 1 }, "TypeError", /unknown option 'maxPixel'; did you mean 'maxPixels'\?/],
    [validate, { max_pixels: 1 }, "TypeError", /did you mean 'maxPixels'/],
    [validate, { maxpixels: 1 }, "TypeError", /did you mean 'maxPixels'/],
    [validate, { Strict: true }, "TypeError", /did you mean 'strict'/],
    [validate, { format: ["bmp"] }, "TypeError", /did you mean 'formats'/],
    [validate, { constructor: 1 }, "TypeError", /unknown option 'constructor'/],
    [validate, { salvage: true }, "TypeError", /'salvage' is an option of images\(\) and clean\(\) only/],
    [validate, true, "TypeError", /options must be a plain object, not boolean/],
    [validate, new Map([["strict", true]]), "TypeError", /not Map/],
    [validate, { strict: "false" }, "TypeError", /strict must be true or false, not string/],
    [validate, { formats: "bmp" }, "TypeError", /formats must be an array of names, not string/],
    [validate, { formats: [1] }, "TypeError", /each name in formats must be a string/],
    [validate, { formats: [] }, "RangeError", /formats is empty/],
    [validate, { formats: ["bmpp"] }, "RangeError", /unknown format 'bmpp'; did you mean 'bmp'/],
    [validate, { formats: ["bmp\0x"] }, "RangeError", /zero character/],
    [validate, { deny: ["trailing-date"] }, "RangeError", /did you mean 'trailing-data'/],
    [validate, { allow: ["header-truncated"] }, "RangeError", /cannot be allowed/],
    [validate, { allow: ["unused-bytes"], deny: ["unused-bytes"] }, "RangeError", /both allowed and denied/],
    [validate, { maxBytes: "16M" }, "TypeError", /maxBytes must be a number, not string/],
    [validate, { maxBytes: 1 << 31 }, "RangeError", /from 0 up, not -2147483648/],
    [validate, { maxBytes: NaN }, "RangeError", /whole number/],
    [validate, { maxBytes: 1.5 }, "RangeError", /whole number/],
    [validate, { timeout: 0 }, "RangeError", /more than 0/],
    [validate, { timeout: NaN }, "RangeError", /more than 0/],
    [validate, { palette: new Uint8Array(4) }, "RangeError", /RGB triplets, not 4 bytes/],
    [validate, { sandbox: "require" }, "RangeError", /only the tools have seccomp/],
    [images, { start: -1 }, "RangeError", /start must be a whole number/],
    [clean, { background: "white" }, "RangeError", /background must be a colour/],
    [clean, { background: [0, 0, 256] }, "RangeError", /background must be a colour/],
    [clean, { background: 1 << 24 }, "RangeError", /background must be a colour/],
    [validate, { policy: "policies/upload.policy" }, "RangeError", /contents of the policy file, not its path/],
    [validate, { policy: "C:\\upload.policy" }, "RangeError", /not its path/],
    [validate, { policy: "strict\nmax-pixel = 1" }, "RangeError", /line 2: .*did you mean '--max-pixels'/],
    [validate, { policy: "# nothing\n" }, "RangeError", /no option for this call/],
    [validate, { policy: "json # a comment\rstrict" }, "RangeError", /not in CR alone/],
    [validate, { policy: "[gate]\nstrict" }, "RangeError", /no sections/],
    [validate, { policy: "palette = colours.rgb" }, "RangeError", /as the option palette/],
  ]) {
    test(`${call.name} refuses ${JSON.stringify(options)}`, () => {
      assert.throws(() => call(SMALL, options), { name, message });
    });
  }

  test("a policy reads alike however it was saved", () => {
    const text = "# Für Uploads\r\n\r\n  --STRICT ; why not\r\nformat: \"bmp\", 'avi'\r\nmax_bytes = 1K";
    const utf16 = Buffer.from(`\ufeff${text}`, "utf16le");
    for (const policy of [text, `\ufeff${text}`, Buffer.from(`\ufeff${text}`), Buffer.from(text, "latin1"), utf16, Buffer.from(utf16).swap16()]) {
      assert.deepEqual([SMALL, WITH_GAP, movie(1)].map((file) => verdictOf({ policy }, file)), ["valid", "invalid", "over-limit"]);
    }
  });

  test("options win over a policy", () => {
    const policy = fromRoot("policies/upload.policy");
    assert.equal(verdictOf({ policy }), "invalid");
    assert.equal(verdictOf({ policy, strict: false }), "valid");
    assert.equal(verdictOf({ policy: "deny = unused-bytes", allow: ["unused-bytes"] }), "valid");
    assert.equal(verdictOf({ policy, formats: ["avi"] }, movie(1)), "valid");
  });

  test("a policy's flags for converting do not change what images gives", () => {
    const policy = "max-images = 9\nsalvage\ncompose\npremultiplied\ntint = FF0000";
    const file = fromRoot("corpus/valid/rle-dib-nine-patch.bin");
    assert.deepEqual([...images(file, { policy })], [...images(file)]);
    refusalOf(() => images(SMALL.subarray(0, -3), { policy }));
  });

  test("a timeout cancels every call", (t) => {
    const file = movie(40, 500);
    mockClock(t, 1000);
    const timeout = 2.5;
    for (const report of [validate(file, { timeout }), validate(largeBitmap(1200), { timeout, sha256: true }),
      refusalOf(() => [...images(file, { timeout })]), refusalOf(() => [...images(file, { timeout, salvage: true })]),
      refusalOf(() => clean(file, { timeout }))]) {
      assert.deepEqual([report.verdict, codesOf(report), report.sha256], ["over-limit", ["cancelled"], undefined]);
    }
    assert.equal(validate(file).verdict, "valid");
  });

  test("a timeout after the check of a small picture still reports what was found", (t) => {
    const clock = mockClock(t);
    const iterator = images(WITH_GAP, { timeout: 1 });
    clock.step = 2000;
    const report = refusalOf(() => iterator.next());
    assert.deepEqual([report.verdict, report.format, codesOf(report)], ["over-limit", "bmp", ["unused-bytes", "cancelled"]]);
  });

  test("a timeout counts the decoding of all images, but not the time between them", (t) => {
    const clock = mockClock(t);
    const frames = images(movie(100), { timeout: 1 });
    for (let frame = 0; frame < 5; frame++) {
      clock.milliseconds += 5000;
      assert.equal(frames.next().value.index, frame);
    }
    clock.step = 100;
    assert.deepEqual(codesOf(refusalOf(() => [...frames])), ["cancelled"]);
  });
});
