import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { runInNewContext } from "node:vm";

import { clean, explain, images, Refused, validate } from "rleguard";

import { codesOf, fromRoot, largeBitmap, movie, refusalOf, SMALL, SMALL_PIXELS, WITH_GAP } from "./support.js";

const blueOf = (image) => image.data[2];

describe("the calls", () => {
  test("the package has the library's version", () => {
    const [, version] = /define RLG_VERSION "(.*)"/.exec(fromRoot("include/rleguard/rleguard.h"));
    assert.equal(JSON.parse(fromRoot("package.json")).version, version);
    assert.equal(JSON.parse(fromRoot("package-lock.json")).version, version);
  });

  test("the lock file names no registry", () => {
    assert.doesNotMatch(fromRoot("package-lock.json").toString(), /"resolved"/);
  });

  test("the module can reach nothing but a clock", () => {
    const module = new WebAssembly.Module(fromRoot("js/dist/rleguard.wasm"));
    assert.deepEqual(WebAssembly.Module.imports(module).map(({ name }) => name), ["is_late"]);
  });

  test("the types name every field and kind of the schema", () => {
    const { properties, $defs } = JSON.parse(fromRoot("docs/report.schema.json"));
    const ofTheTools = ["path_base64", "skipped", "known", "file_access", "status", "outputs", "fixed"];
    const types = fromRoot("js/src/types.ts").toString();
    for (const [name, fields] of [["Report", properties], ["Finding", $defs.finding.properties], ["Region", $defs.region.properties]]) {
      const [body] = new RegExp(`interface ${name} {.*?\n}`, "s").exec(types);
      const declared = [...body.matchAll(/^ {2}(\w+)\??:/gm)].map(([, field]) => field);
      assert.deepEqual(declared.sort(), Object.keys(fields).filter((field) => !ofTheTools.includes(field)).sort());
    }
    for (const word of [...$defs.region.properties.kind.enum, ...properties.verdict.enum]) {
      assert.ok(types.includes(`"${word}"`), word);
    }
  });

  test("an image is straight RGBA with the top row first", () => {
    assert.deepEqual([...images(SMALL)], [{
      width: 2, height: 2, data: Uint8ClampedArray.from(SMALL_PIXELS), format: "bmp", index: 0, picture: 0,
      tile: 0, tiles: 1, tileType: 0, dpi: 0, duration: 0, premultiplied: false, damaged: false,
    }]);
  });

  test("images say where they belong", () => {
    const ninePatch = fromRoot("corpus/valid/rle-dib-nine-patch.bin");
    const facts = (options) => [...images(ninePatch, options)].map(({ index, tile, tiles, tileType, premultiplied }) =>
      [index, tile, tiles, tileType, premultiplied]);
    assert.deepEqual(facts({ straightAlpha: false }).at(-1), [8, 8, 1, 15, true]);
    assert.deepEqual(facts({ compose: true, start: 4 }), [[0, 0, 9, 15, false]]);
    assert.equal(images(movie(2)).next().value.duration, 100_000);
    assert.match(images(fromRoot("corpus/valid/pe-64-bit.dll"), { archives: true }).next().value.member, /^\w+\/\w+\/\d+$/);
  });

  test("a file may be any kind of bytes, from any realm", () => {
    const padded = Uint8Array.from([1, 2, ...SMALL, 3]);
    const shared = new Uint8Array(new SharedArrayBuffer(SMALL.length));
    shared.set(SMALL);
    const foreign = runInNewContext("Uint8Array.from(bytes)", { bytes: SMALL });
    for (const file of [padded.subarray(2, -1), new DataView(padded.buffer, 2, SMALL.length), padded.slice(2, -1).buffer,
      new Uint16Array(padded.buffer, 2, SMALL.length / 2), shared, shared.buffer, foreign, foreign.buffer]) {
      assert.deepEqual(validate(file), validate(SMALL));
    }
    assert.equal(validate(new Uint8Array()).verdict, "unsupported");
  });

  test("what is not bytes is named in a TypeError", () => {
    for (const [file, name] of [["a.bmp", "string"], [undefined, "undefined"], [null, "null"], [[1], "Array"],
      [new Blob(), "Blob"], [Promise.resolve(SMALL), "Promise"]]) {
      for (const call of [validate, images, clean]) {
        assert.throws(() => call(file), { name: "TypeError", message: new RegExp(`must be bytes.*not ${name}$`) });
      }
    }
  });

  test("a fault in the last frame refuses the file before its first image", () => {
    const file = movie(3);
    file[file.length - 4] = 200;
    assert.deepEqual(refusalOf(() => images(file)), validate(file));
    assert.throws(() => clean(file), (error) => error instanceof Refused && error.name === "Refused" &&
      /^invalid: .* \[run-past-row-end, at byte \d+\]$/.test(error.message));
    assert.deepEqual([...images(file, { salvage: true })].map(({ damaged }) => damaged), [false, false, true]);
    assert.equal(refusalOf(() => images(Buffer.from("text"), { salvage: true })).verdict, "unsupported");
  });

  test("a clean copy comes with its losses and the original's report", () => {
    const { data, dropped, report } = clean(WITH_GAP);
    assert.deepEqual([dropped, report.dropped, codesOf(report)], [["hidden-bytes"], ["hidden-bytes"], ["unused-bytes"]]);
    assert.equal(Buffer.from(data).includes("secret"), false);
    assert.deepEqual([...images(data, { strict: true }).next().value.data], SMALL_PIXELS);
  });

  test("results own their memory, and outlast later calls", () => {
    const [image] = images(SMALL);
    const { data } = clean(SMALL);
    const copy = data.slice();
    assert.equal([...images(largeBitmap(1200))].length, 1);
    clean(movie(3));
    assert.deepEqual([[...image.data], data], [SMALL_PIXELS, copy]);
    assert.deepEqual([image.data.buffer.byteLength, data.buffer.byteLength], [16, data.length]);
  });

  test("iterators stay right among other calls, abandoned iterators and changes to their input", () => {
    const file = movie(5);
    const [first, second] = [images(file), images(file, { start: 2 })];
    file.fill(0);
    const seen = [];
    for (const image of first) {
      images(movie(4));
      images(movie(4)).next();
      for (const other of images(movie(4))) if (other.index === 1) break;
      assert.equal(validate(WITH_GAP, { strict: true }).verdict, "invalid");
      refusalOf(() => clean(file));
      seen.push([image, second.next().value]);
    }
    assert.deepEqual(seen.map((pair) => pair.map((image) => image && blueOf(image))),
      [[0, 2], [1, 3], [2, 4], [3, undefined], [4, undefined]]);
  });

  test("an iterator that ends late does not disturb the one that has its engine", () => {
    const single = images(SMALL);
    single.next();
    const frames = images(movie(3));
    assert.equal(single.next().done, true);
    validate(SMALL);
    assert.deepEqual([...frames].map(blueOf), [0, 1, 2]);
  });

  test("a call may be made from inside another's options", () => {
    const report = validate(WITH_GAP, { get strict() { return validate(SMALL).verdict === "valid"; } });
    assert.deepEqual(report, validate(WITH_GAP, { strict: true }));
  });

  test("a code is explained", () => {
    assert.match(explain("header-truncated"), /^The input.*\.$/);
    assert.throws(() => explain("header-truncate"), { name: "RangeError", message: /did you mean 'header-truncated'/ });
  });
});
