import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";

import sharp from "sharp";

import { fromRoot, ROOT, run, SMALL, SMALL_PIXELS, temporaryFolder } from "./support.js";

const pixelsOf = async (path) => [...await sharp(path).ensureAlpha().raw().toBuffer()];
const codeIn = (page) => [...fromRoot(page).toString().matchAll(/```js\n(.*?)```/gs)].map(([, block]) => block).join("");

function runCode(code, cwd) {
  const resolved = code.replace(/from "(rleguard|sharp)"/g, (_, name) => `from "${import.meta.resolve(name)}"`);
  return run(process.execPath, ["--input-type=module", "-e", resolved], { cwd });
}

describe("the examples", () => {
  test("the gate keeps the picture of a good upload, and nothing of any other", async (t) => {
    const cwd = temporaryFolder(t);
    const uploads = { cut: SMALL.subarray(0, -3), good: SMALL, long: Buffer.concat([SMALL], 17 << 20), text: "hello" };
    for (const [name, bytes] of Object.entries(uploads)) writeFileSync(join(cwd, name), bytes);
    const gate = (...names) => spawnSync(process.execPath, [join(ROOT, "examples/upload_gate.js"), "store", ...names], { cwd, encoding: "utf8" });

    const { status, stdout } = gate(...Object.keys(uploads), "absent");
    assert.equal(status, 1);
    assert.match(stdout, /^"cut": refused: "invalid.*\n"good": kept as .*\n"long": .*limit-bytes.*\n"text": refused: "unsupported.*\n"absent": refused.*\n$/);
    assert.equal(gate("good").status, 0);
    const kept = readdirSync(join(cwd, "store"));
    assert.equal(kept.length, 1);
    assert.deepEqual(await pixelsOf(join(cwd, "store", kept[0])), SMALL_PIXELS);
  });

  test("the code in the guide runs", async (t) => {
    const cwd = temporaryFolder(t);
    writeFileSync(join(cwd, "upload.bmp"), SMALL);
    symlinkSync(join(ROOT, "policies"), join(cwd, "policies"));
    assert.equal(runCode(codeIn("docs/javascript.md"), cwd), "valid []\n[]\n");
    assert.deepEqual(await pixelsOf(join(cwd, "0.png")), SMALL_PIXELS);
  });

  test("the code in the README runs", (t) => {
    const before = `const bytes = Uint8Array.of(${[...SMALL]}, 1, 2, 3, 4);\n`;
    const after = `console.log(String.fromCharCode(data[0], data[1]), dropped.includes("hidden-bytes"));`;
    assert.equal(runCode(before + codeIn("README.md") + after, temporaryFolder(t)), "BM true\n");
  });
});
