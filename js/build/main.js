// Builds the package and the inspector into js/dist. `npm install` runs it.
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

import { build } from "esbuild";

import { buildInspector } from "./inspector.js";
import { compileWasm } from "./wasm.js";

async function main() {
  process.chdir(fileURLToPath(new URL("../..", import.meta.url)));
  mkdirSync("js/dist", { recursive: true });
  await compileWasm("js/dist/rleguard.wasm");

  const licence = readFileSync("node_modules/@noble/hashes/LICENSE", "utf8");
  /** @type {import("esbuild").BuildOptions} */
  const common = {
    absWorkingDir: process.cwd(),
    entryPoints: ["js/src/index.ts"],
    bundle: true,
    format: "esm",
    target: "es2022",
    loader: { ".wasm": "binary" },
    banner: { js: `/*! rleguard (MIT). Its SHA-256 is that of @noble/hashes:\n\n${licence}*/` },
  };
  await build({ ...common, platform: "node", outfile: "js/dist/node.js" });
  await build({ ...common, platform: "browser", outfile: "js/dist/rleguard.js" });
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "js/src"], { stdio: ["ignore", 2, 2] });
  writeFileSync("js/dist/inspector.html", await buildInspector());
  console.error("Built the package, and the inspector in js/dist/inspector.html.");
}

main().catch((/** @type {Error} */ error) => {
  console.error(error.message);
  process.exitCode = 1;
});
