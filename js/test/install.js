// Installs the package as users do, outside the checkout, and holds each copy to the tools.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { pathToFileURL } from "node:url";

import { compareWithTools } from "./compare.js";
import { filesUnder, ROOT, run, SHARED, temporaryFolder } from "./support.js";

const NO_COMPILER = { RLG_WASM_CC: "no-such-compiler" };

/** Returns the folder of a new project that depends on `source` alone. */
function install(t, source, environment) {
  const cwd = temporaryFolder(t);
  writeFileSync(join(cwd, "package.json"), JSON.stringify({ type: "module" }));
  run("npm", ["install", "--prefer-offline", "--no-audit", "--no-fund", source], { cwd, env: { ...process.env, ...environment } });
  assert.deepEqual(readdirSync(join(cwd, "node_modules")).filter((name) => !name.startsWith(".")), ["rleguard"]);
  assert.match(readFileSync(join(cwd, "node_modules/rleguard/js/dist/inspector.html"), "utf8"), /^<!doctype html>/);
  return cwd;
}

async function holdToTools(t, project) {
  writeFileSync(join(project, "entry.js"), 'export * from "rleguard";');
  const rleguard = await import(pathToFileURL(join(project, "entry.js")));
  await t.test("it gives the tools' results for the corpus", () => {
    compareWithTools(rleguard, filesUnder(join(ROOT, "corpus")));
  });
  await t.test("it gives the tools' results for the samples", { skip: !SHARED && "THE SAMPLES ARE NOT TESTED: there is no --shared" }, () => {
    compareWithTools(rleguard, filesUnder(join(SHARED, "samples")));
  });
}

describe("installing", () => {
  test("the packed package needs no compiler", async (t) => {
    const folder = temporaryFolder(t);
    run("npm", ["pack", "--ignore-scripts", "--pack-destination", folder], { cwd: ROOT });
    const project = install(t, join(folder, readdirSync(folder)[0]), NO_COMPILER);
    await holdToTools(t, project);

    await t.test("its types serve a strict program that has no others", () => {
      writeFileSync(join(project, "user.ts"), `import { clean, images, Refused, type Report, validate } from "rleguard";
        const report: Report = validate(clean(new ArrayBuffer(0)).data, { formats: ["bmp"], maxPixels: 1 << 24 });
        for (const { data } of images(new Uint8Array())) data.fill(new Refused(report).report.width);
        // @ts-expect-error A string is no list of formats.
        validate(new Uint8Array(), { formats: "bmp" });`);
      run(process.execPath, [join(ROOT, "node_modules/typescript/bin/tsc"), "--strict", "--noEmit", "--lib", "es2022", "--module", "nodenext", "user.ts"], { cwd: project });
    });
  });

  test("the git URL of the last commit builds it", async (t) => {
    const commit = run("git", ["rev-parse", "HEAD"], { cwd: ROOT }).trim();
    await holdToTools(t, install(t, `git+${pathToFileURL(ROOT)}#${commit}`));
  });

  test("a build without the compiler names the packages to install", () => {
    const { status, stderr } = spawnSync(process.execPath, [join(ROOT, "js/build/main.js")], { encoding: "utf8", env: { ...process.env, ...NO_COMPILER } });
    assert.equal(status, 1);
    assert.match(stderr, /apt-get install clang lld wasi-libc libclang-rt-dev-wasm32/);
  });
});
