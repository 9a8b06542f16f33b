import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { setTimeout } from "node:timers/promises";

import { clean, images, validate } from "rleguard";

import { bmp } from "../build/writers.js";
import { codesOf, largeBitmap, movie, refusalOf, SMALL, SMALL_PIXELS } from "./support.js";

/** Returns weak references to the memories of all the instances that are made during the test. */
function watchMemories(t) {
  const memories = [];
  const { Instance } = WebAssembly;
  WebAssembly.Instance = function (...args) {
    const instance = new Instance(...args);
    memories.push(new WeakRef(instance.exports.memory));
    return instance;
  };
  t.after(() => { WebAssembly.Instance = Instance; });
  images(SMALL); // This takes away the instance that earlier tests have left.
  return memories;
}

async function liveBytes(memories) {
  for (let turn = 0; turn < 3; turn++) {
    await setTimeout();
    globalThis.gc();
  }
  return memories.reduce((sum, memory) => sum + (memory.deref()?.buffer.byteLength ?? 0), 0);
}

describe("memory and traps", () => {
  test("memory goes back after a large file, while its results are kept", async (t) => {
    const memories = watchMemories(t);
    const file = largeBitmap(3600);
    const iterator = images(file);
    assert.ok(await liveBytes(memories) > file.length);
    const kept = [iterator.next(), iterator, validate(file), clean(file)];
    assert.throws(() => images(file.subarray(0, -9)), (error) => kept.push(error) > 0);
    images(file);
    assert.equal(validate(SMALL).verdict, "valid");
    assert.ok(await liveBytes(memories) < 4 << 20);
    assert.equal(kept.length, 5);
  });

  test("many calls share one instance, which does not grow", async (t) => {
    const memories = watchMemories(t);
    const [file, policy] = [movie(3), "strict\nmax-pixels = 1M"];
    const work = (times) => {
      for (let turn = 0; turn < times; turn++) {
        validate(file, { policy, map: true, sha256: true, palette: new Uint8Array(300) });
        for (const image of images(file)) if (image.index === 1) break;
        clean(file);
        refusalOf(() => images(file.subarray(0, -3)));
      }
    };
    work(10);
    const [instances, bytes] = [memories.length, await liveBytes(memories)];
    work(2000);
    assert.ok(bytes > 0);
    assert.deepEqual([memories.length, await liveBytes(memories)], [instances, bytes]);
  });

  test("a picture that does not fit the memory is refused", () => {
    const file = bmp({ width: 40_000, height: 40_000, palette: [0] }, Uint8Array.of(1, 0, 0, 1));
    const report = refusalOf(() => [...images(file, { maxPixels: Infinity, maxTotalPixels: Infinity })]);
    assert.deepEqual([report.verdict, codesOf(report).at(-1)], ["over-limit", "out-of-memory"]);
  });

  test("a trap refuses that file, and leaves other calls sound", (t) => {
    const bystander = images(movie(3));
    const memories = watchMemories(t);
    const file = movie(40, 500);
    // The module asks for the time in the middle of its work. Wrecking its memory then makes it trap.
    t.mock.method(performance, "now", () => {
      if (new Error().stack.includes("wasm://")) new Uint8Array(memories.at(-1).deref().buffer).fill(0xff);
      return 0;
    });
    const options = { timeout: 1 };
    for (const call of [() => validate(file, options), () => refusalOf(() => [...images(file, options)]),
      () => refusalOf(() => clean(file, options))]) {
      const { verdict, error, size } = call();
      assert.deepEqual([verdict, size], ["unreadable", file.length]);
      assert.match(error, /WebAssembly trap/);
      assert.deepEqual([...images(SMALL).next().value.data], SMALL_PIXELS);
    }
    assert.deepEqual([...bystander].map(({ data }) => data[2]), [0, 1, 2]);
  });
});
